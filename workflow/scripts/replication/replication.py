"""Merge the batches, and judge each published row and each ranking against the draws."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from lib.design import LEVELS, PUBLISHED, READINGS, Run, run_for
from lib.job import Job, Row, write_csv
from lib.rankings import RANKINGS, Errors
from lib.verdicts import is_consistent

# For each ensemble and noise level, a record array in the order of the draws.
Ensembles = dict[tuple[Run, float], Any]

_QUANTILES = {"q005": 0.005, "q25": 0.25, "median": 0.5, "q75": 0.75, "q995": 0.995}
_FIELDS = {"draw": int, "k": int, "error": float, "converged": int}


def merge(batches: list[Path], draws: int) -> Ensembles:
    records = defaultdict(list)
    for path in batches:
        for row in csv.DictReader(path.read_text().splitlines()):
            run = Run(row["problem"], int(row["multiple"]), row["regularizer"])
            values = tuple(kind(row[name]) for name, kind in _FIELDS.items())
            records[run, float(row["noise_level"])].append(values)
    merged = {key: np.array(sorted(rows), list(_FIELDS.items())) for key, rows in records.items()}
    for key, ensemble in merged.items():
        if ensemble["draw"].tolist() != list(range(draws)):
            raise ValueError(f"the batches of {key} do not hold each of the {draws} draws once")
    return merged


def judged_rows(ensembles: Ensembles) -> Iterator[Row]:
    for reading in READINGS:
        for published in PUBLISHED:
            run = run_for(published, reading)
            draws = ensembles[run, published["noise_level"]]
            k, errors = draws["k"], draws["error"]
            yield {
                "reading": reading,
                **{key: published[key] for key in ("problem", "noise_level", "regularizer")},
                "computed_with": run.regularizer,
                "shift_multiple": run.multiple,
                "published_k": published["k"],
                **{
                    f"k_{n}": int(np.quantile(k, q, method="inverted_cdf"))
                    for n, q in _QUANTILES.items()
                },
                "share_with_published_k": float(np.mean(k == published["k"])),
                "published_error": published["error"],
                **{f"error_{n}": float(np.quantile(errors, q)) for n, q in _QUANTILES.items()},
                "draws": len(draws),
                "not_converged": int(np.sum(draws["converged"] == 0)),
                "verdict": "consistent" if is_consistent(published, k, errors) else "inconsistent",
            }


def ranking_rows(ensembles: Ensembles) -> Iterator[Row]:
    for name, ranking in RANKINGS.items():
        for level in LEVELS:
            ours: Errors = {
                run: draws["error"] for (run, at), draws in ensembles.items() if at == level
            }
            printed: Errors = {
                run_for(row, "stated"): np.array(row["error"])
                for row in PUBLISHED
                if row["noise_level"] == level
            }
            try:
                in_print = "yes" if ranking.holds(printed) else "no"
            except KeyError:
                in_print = "not shown"
            share = float(np.mean(ranking.holds(ours)))
            yield {
                "claim": name,
                "noise_level": level,
                "share": share,
                "in_published_table": in_print,
            }


if __name__ == "__main__":
    job = Job.parse()
    merged = merge(job.inputs, job["draws"])
    write_csv(job.outputs[0], judged_rows(merged))
    write_csv(job.outputs[1], ranking_rows(merged))
