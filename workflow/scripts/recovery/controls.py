"""How much the fit of the noise proves: controls, and predictions of whole groups of rows.

Every control gets the same search, with the same freedom to drop the one row that fits it worst.
The results go into recovery_controls.csv and recovery_groups.csv in this folder.
"""

import multiprocessing
from collections.abc import Iterator
from itertools import chain, product
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from lib.design import EXAMPLES, LEVELS, PAPER_SETTINGS, PUBLISHED, REGULARIZERS
from lib.job import Job, Row, read_csv, select, write_csv
from lib.verdicts import agreement, as_printed
from scripts.recovery.noise_model import RowModel
from scripts.recovery.noise_search import PREDICTING_FITS, STARTS, generator, search

_REPEATS = 3
_JITTER = 0.1
_SHIFTS = (1, 1.8, 2.2, 2.5)
_ROW = ("problem", "noise_level", "regularizer")
_SUSPECTS = select(
    read_csv(Path("workflow/scripts/recovery/recovery_predictions.csv")), suspect="yes"
)


class Control(NamedTuple):
    """A table and how it is read. `multiple` is that of the shift."""

    name: str
    repeat: int
    rows: list[Row]
    multiple: float
    reading: str = "reconstructed"


def suspected(row: Row) -> list[Row]:
    return select(_SUSPECTS, **{key: row[key] for key in _ROW})


def corrected(row: Row) -> Row:
    """The least change that mends a suspect: its exponent, or else its k."""
    for suspect in suspected(row):
        if suspect["k_median"] == row["k"]:
            return row | {"error": as_printed(10 * row["error"])}
        return row | {"k": suspect["k_median"]}
    return row


def simulated(rows: list[Row], noise: dict[float, np.ndarray]) -> list[Row]:
    """The table that this noise for each level gives."""
    found = (RowModel(row, "reconstructed").outcome(noise[row["noise_level"]]) for row in rows)
    return [r | {"k": k, "error": as_printed(e)} for r, (k, e) in zip(rows, found, strict=True)]


def controls(problem: str, repeat: int) -> Iterator[Control]:
    rows, rng = select(PUBLISHED, problem=problem), generator(problem, f"tables {repeat}")
    multiple = 2 if problem == "deriv2" else 1
    draws = {level: rng.standard_normal(int(PAPER_SETTINGS["size"])) for level in LEVELS}
    tables = {
        "published": rows,
        "corrected": [corrected(row) for row in rows],
        "simulated": simulated(rows, dict.fromkeys(LEVELS, draws[LEVELS[0]])),
        "simulated, a draw for each level": simulated(rows, draws),
        "jittered": [
            row | {"error": as_printed(row["error"] * np.exp(_JITTER * rng.standard_normal()))}
            for row in rows
        ],
    }
    for name, table in tables.items():
        yield Control(name, repeat, table, multiple)
    yield Control("without the projectors", repeat, rows, multiple, "stated")
    if problem == "deriv2":
        yield from (Control(f"shift {shift:g}", repeat, rows, shift) for shift in _SHIFTS)


def fitted(control: Control) -> Row:
    problem = control.rows[0]["problem"]
    models = [RowModel(row, control.reading, control.multiple) for row in control.rows]
    rng = generator(problem, f"{control.name} {control.repeat}")
    fit = search(models, STARTS[problem], rng, may_drop=control.name != "corrected")[0]
    dropped = None if fit.dropped is None else models.pop(fit.dropped).row
    verdicts = [agreement(model.row, *model.outcome(fit.noise)) for model in models]
    print(f"{problem}, {control.name}: misfit {fit.misfit:.4f}", flush=True)
    return {
        "problem": problem,
        "table": control.name,
        "rows_fitted": len(verdicts),
        "rows_within_2_percent": len(verdicts) - verdicts.count("no"),
        "rows_to_printed_digits": verdicts.count("printed digits"),
        "misfit": fit.misfit,
        "sum_of_squares": fit.sum_of_squares,
        "dropped_a_suspect": "yes" if dropped and suspected(dropped) else "no",
    }


def predicted(problem: str, column: str, value: object) -> list[Row]:
    """The rows with this value, from a fit to all others. The suspect takes no part."""
    rows = [row for row in select(PUBLISHED, problem=problem) if not suspected(row)]
    models = [RowModel(row, "reconstructed") for row in rows if row[column] != value]
    fits = search(models, STARTS[problem], generator(problem, f"hold out {value}"))
    print(f"{problem}, without {value}: misfit {fits[0].misfit:.4f}", flush=True)
    found = []
    for row in select(rows, **{column: value}):
        outcomes = [RowModel(row, "reconstructed").outcome(f.noise) for f in fits[:PREDICTING_FITS]]
        k, error = map(median, zip(*outcomes, strict=True))
        found.append(
            {key: row[key] for key in _ROW}
            | {"held_out": column, "published_k": row["k"], "k_median": k}
            | {"published_error": row["error"], "error_median": error}
        )
    return found


def main(job: Job) -> None:
    tasks = chain(*(controls(*case) for case in product(EXAMPLES, range(_REPEATS))))
    groups = [*product(["regularizer"], REGULARIZERS), *product(["noise_level"], LEVELS)]
    with multiprocessing.get_context("spawn").Pool(job["processes"]) as pool:
        checks = pool.map(fitted, tasks, 1)
        blind = pool.starmap(predicted, [(p, *group) for p in EXAMPLES for group in groups], 1)
    write_csv(Path("workflow/scripts/recovery/recovery_controls.csv"), checks)
    write_csv(Path("workflow/scripts/recovery/recovery_groups.csv"), chain(*blind))
