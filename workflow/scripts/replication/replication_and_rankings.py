"""Merge the batches, and judge each published row and each ranking against the draws."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from lib.design import LEVELS, POWER_FACTOR, PUBLISHED, READINGS, UNSPECIFIED, Run, run_for
from lib.job import Job, Row, Tables, select
from lib.verdicts import LEVEL, RowTest, share_verdict
from scripts.replication.comparisons import RANKINGS, Errors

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


def calibration(k: Any, errors: Any) -> Row:
    """How often a test from half of the draws rejects the rest: as they are, and when wrong."""
    test, trial_k, trials = RowTest(k[::2], errors[::2]), k[1::2], errors[1::2]
    if not test.can_reject:
        return {"share_false_alarm": "", "share_power": ""}
    rejected = [
        np.mean(test.p_values(trial_k, trials * f) <= LEVEL)
        for f in (1, POWER_FACTOR, 1 / POWER_FACTOR)
    ]
    return {"share_false_alarm": float(rejected[0]), "share_power": float(np.mean(rejected[1:]))}


def judged_rows(ensembles: Ensembles) -> Iterator[Row]:
    for reading in READINGS:
        for published in PUBLISHED:
            run = run_for(published, reading)
            draws = ensembles[run, published["noise_level"]]
            k, errors = draws["k"], draws["error"]
            test = RowTest(k, errors)
            (p_value,) = test.p_values([published["k"]], [published["error"]])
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
                "verdict": test.verdict(p_value),
                "specified": "no" if published["regularizer"] in UNSPECIFIED else "yes",
                "p_value": float(p_value),
                **calibration(k, errors),
            }


def ranking_rows(ensembles: Ensembles, draws: int, shift: float) -> Iterator[Row]:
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
            # All multiples of no shift are the same experiment, so no draw can compare them.
            telling = 0 if name == "shift" and not shift else draws
            yield _ranking_row(name, ranking.statement, level, share, telling, in_print)


def growth_rows(ensembles: Ensembles) -> Iterator[Row]:
    """From each noise level to the next, over all runs of the stated experiment."""
    runs = [run_for(row, "stated") for row in select(PUBLISHED, noise_level=LEVELS[0])]
    for louder, level in pairwise(LEVELS):
        share = np.mean([ensembles[run, level]["k"] >= ensembles[run, louder]["k"] for run in runs])
        # Without a step at the higher noise the claim cannot fail.
        draws = int(np.any([ensembles[run, louder]["k"] for run in runs], axis=0).sum())
        rows = zip(*(select(PUBLISHED, noise_level=at) for at in (louder, level)), strict=True)
        in_print = "yes" if all(before["k"] <= after["k"] for before, after in rows) else "no"
        statement = "Ten times less noise takes at least as many steps"
        yield _ranking_row("k_grows", statement, level, float(share), draws, in_print)


def _ranking_row(
    name: str, statement: str, level: float, share: float, draws: int, in_print: str
) -> Row:
    return {
        "claim": name,
        "noise_level": level,
        "share": share,
        "in_published_table": in_print,
        "verdict": share_verdict(share, draws),
        "statement": statement,
        "draws": draws,
    }


def tables(job: Job) -> Tables:
    merged = merge(job.files("shift_x*/*.csv"), job["draws"])
    rankings = ranking_rows(merged, job["draws"], job["shift"])
    return {"replication": judged_rows(merged), "rankings": [*rankings, *growth_rows(merged)]}
