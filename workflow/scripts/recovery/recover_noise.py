"""Fit one noise vector to each published table, with the controls that make the fit evidence.

1. Each row is left out in turn. The one without which the others fit best is the table's suspect.
2. The other 17 rows are fitted. The best vector goes into workflow/recovered_noise.csv.
3. Each of those is left out as well, and predicted from the remaining 16.
4. The same search is run on tables that it should fit, and on tables that it should not.

Every search has a fixed seed and fresh starts, so that none has seen a row that it leaves out.
"""

import multiprocessing
import zlib
from collections.abc import Iterator
from itertools import chain
from multiprocessing.pool import Pool
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from lib.design import EXAMPLES, PAPER_SETTINGS, PUBLISHED
from lib.job import Job, Row, select, write_csv
from lib.noise_model import RowModel
from lib.noise_search import Fit, search
from lib.verdicts import agreement, as_printed

_SEED = 2016
_STARTS = {"phillips": 24, "deriv2": 18}
_REPEATS = {"published": 4, "simulated": 2, "jittered": 4, "stated reading": 2}
_JITTER = 0.1
_PREDICTING_FITS = 3


class Search(NamedTuple):
    """`name` seeds it. `rows` are all 18, and it may not see those at the places `left_out`."""

    name: str
    rows: list[Row]
    left_out: set[int]
    reading: str = "reconstructed"

    def models(self) -> list[RowModel]:
        return [RowModel(row, self.reading) for row in self.rows]

    def fitted_models(self) -> list[RowModel]:
        return [model for place, model in enumerate(self.models()) if place not in self.left_out]


def generator(problem: str, name: str) -> np.random.Generator:
    return np.random.default_rng([_SEED, zlib.crc32(f"{problem} {name}".encode())])


def run(task: Search) -> list[Fit]:
    problem = task.rows[0]["problem"]
    fits = search(task.fitted_models(), _STARTS[problem], generator(problem, task.name))
    print(f"{problem}, {task.name}: misfit {fits[0].misfit:.4f}", flush=True)
    return fits


def outcome(model: RowModel, fit: Fit) -> tuple[int, float]:
    """k and the error, by the public `solve`."""
    result = model.solve(fit.noise)
    return result.iterations, float(model.error(result.x))


def controls(rows: list[Row], suspect: int) -> Iterator[tuple[str, Search]]:
    problem = rows[0]["problem"]
    for control, repeats in _REPEATS.items():
        for repeat in range(repeats):
            name = f"{control} {repeat + 1}"
            rng, table = generator(problem, f"table for {name}"), rows
            if control == "jittered":
                factors = np.exp(_JITTER * rng.standard_normal(len(rows)))
                table = [
                    r | {"error": as_printed(r["error"] * f)}
                    for r, f in zip(rows, factors, strict=True)
                ]
            elif control == "simulated":
                draw = Fit(rng.standard_normal(int(PAPER_SETTINGS["size"])), 0, 0)
                found = [outcome(RowModel(row, "reconstructed"), draw) for row in rows]
                table = [
                    r | {"k": k, "error": as_printed(e)}
                    for r, (k, e) in zip(rows, found, strict=True)
                ]
            reading = "stated" if control == "stated reading" else "reconstructed"
            yield control, Search(name, table, {suspect}, reading)


def control_row(control: str, task: Search, fit: Fit) -> Row:
    verdicts = [agreement(model.row, *outcome(model, fit)) for model in task.fitted_models()]
    return {
        "problem": task.rows[0]["problem"],
        "table": control,
        "rows_fitted": len(verdicts),
        "rows_within_2_percent": len(verdicts) - verdicts.count("no"),
        "rows_to_printed_digits": verdicts.count("printed digits"),
        "misfit": fit.misfit,
        "sum_of_squares": fit.sum_of_squares,
    }


def prediction_row(row: Row, misfit: float, suspect: bool, fits: list[Fit]) -> Row:
    """What the best few fits, none of which has seen this row, make of it."""
    model = RowModel(row, "reconstructed")
    steps, errors = zip(*(outcome(model, fit) for fit in fits[:_PREDICTING_FITS]), strict=True)
    return {
        **{key: row[key] for key in ("problem", "noise_level", "regularizer")},
        "misfit_without_it": misfit,
        "suspect": "yes" if suspect else "no",
        "published_k": row["k"],
        "k_least": min(steps),
        "k_median": median(steps),
        "k_most": max(steps),
        "published_error": row["error"],
        "error_least": min(errors),
        "error_median": median(errors),
        "error_most": max(errors),
    }


def recover(problem: str, pool: Pool) -> tuple[Fit, list[Row], list[Row]]:
    """The best fit, the controls and the predictions of one table."""
    rows = select(PUBLISHED, problem=problem)
    places = range(len(rows))
    without = pool.map(run, [Search(f"without {place}", rows, {place}) for place in places], 1)
    misfits = [fits[0].misfit for fits in without]
    suspect = int(np.argmin(misfits))

    names, tasks = zip(*controls(rows, suspect), strict=True)
    best = [fits[0] for fits in pool.map(run, tasks, 1)]
    checks = [control_row(*arguments) for arguments in zip(names, tasks, best, strict=True)]
    chosen = max(
        (place for place, name in enumerate(names) if name == "published"),
        key=lambda place: [
            checks[place][f"rows_{kind}"] for kind in ("within_2_percent", "to_printed_digits")
        ],
    )

    others = [place for place in places if place != suspect]
    blind = pool.map(
        run, [Search(f"predict {place}", rows, {place, suspect}) for place in others], 1
    )
    blind.insert(suspect, without[suspect])
    predictions = [prediction_row(rows[i], misfits[i], i == suspect, blind[i]) for i in places]
    return best[chosen], checks, predictions


def main(job: Job) -> None:
    with multiprocessing.get_context("spawn").Pool(job["processes"]) as pool:
        fits, checks, predictions = zip(
            *(recover(problem, pool) for problem in EXAMPLES), strict=True
        )
    entries = zip(*(fit.noise.tolist() for fit in fits), strict=True)
    # In full, because a row can stop at another k if the noise is rounded.
    write_csv(
        Path("workflow/recovered_noise.csv"),
        (dict(zip(EXAMPLES, map(repr, row), strict=True)) for row in entries),
    )
    write_csv(Path("workflow/recovery_controls.csv"), chain(*checks))
    write_csv(Path("workflow/recovery_predictions.csv"), chain(*predictions))


if __name__ == "__main__":
    main(Job.parse())
