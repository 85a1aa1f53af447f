"""Fit one noise vector to each published table. `controls.py` has the controls.

1. Each row is left out in turn. The one without which the others fit best is the table's suspect.
2. The other 17 rows are fitted. The best vector goes into recovered_noise.csv in this folder.
3. Each of those is left out as well, and predicted from the remaining 16.

Every search has a fixed seed and fresh starts, so that none has seen a row that it leaves out.
"""

import multiprocessing
from itertools import chain
from multiprocessing.pool import Pool
from pathlib import Path
from statistics import median

import numpy as np

from lib.design import EXAMPLES, PUBLISHED
from lib.job import Job, Row, select, write_csv
from lib.verdicts import agreement
from scripts.recovery.noise_model import RowModel
from scripts.recovery.noise_search import PREDICTING_FITS, STARTS, Fit, generator, search

_REPEATS = 4


def run(name: str, rows: list[Row], left_out: set[int]) -> list[Fit]:
    problem = rows[0]["problem"]
    models = [RowModel(row, "reconstructed") for i, row in enumerate(rows) if i not in left_out]
    fits = search(models, STARTS[problem], generator(problem, name))
    print(f"{problem}, {name}: misfit {fits[0].misfit:.4f}", flush=True)
    return fits


def score(rows: list[Row], fit: Fit) -> tuple[int, int]:
    """The rows that this vector gives within 2%, and to the printed digits."""
    verdicts = [agreement(r, *RowModel(r, "reconstructed").outcome(fit.noise)) for r in rows]
    return len(verdicts) - verdicts.count("no"), verdicts.count("printed digits")


def prediction_row(row: Row, misfit: float, suspect: bool, fits: list[Fit]) -> Row:
    """What the best few fits, none of which has seen this row, make of it."""
    model = RowModel(row, "reconstructed")
    steps, errors = zip(*(model.outcome(fit.noise) for fit in fits[:PREDICTING_FITS]), strict=True)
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


def recover(problem: str, pool: Pool) -> tuple[Fit, list[Row]]:
    """The best fit and the predictions of one table."""
    rows = select(PUBLISHED, problem=problem)
    places = range(len(rows))
    without = pool.starmap(run, [(f"without {place}", rows, {place}) for place in places], 1)
    misfits = [fits[0].misfit for fits in without]
    suspect = int(np.argmin(misfits))

    others = [place for place in places if place != suspect]
    repeats = [(f"published {repeat + 1}", rows, {suspect}) for repeat in range(_REPEATS)]
    candidates = (fits[0] for fits in pool.starmap(run, repeats, 1))
    best = max(candidates, key=lambda fit: score([rows[place] for place in others], fit))

    blind = pool.starmap(run, [(f"predict {i}", rows, {i, suspect}) for i in others], 1)
    blind.insert(suspect, without[suspect])
    return best, [prediction_row(rows[i], misfits[i], i == suspect, blind[i]) for i in places]


def main(job: Job) -> None:
    with multiprocessing.get_context("spawn").Pool(job["processes"]) as pool:
        fits, predictions = zip(*(recover(problem, pool) for problem in EXAMPLES), strict=True)
    entries = zip(*(fit.noise.tolist() for fit in fits), strict=True)
    # In full, because a row can stop at another k if the noise is rounded.
    write_csv(
        Path("workflow/scripts/recovery/recovered_noise.csv"),
        (dict(zip(EXAMPLES, map(repr, row), strict=True)) for row in entries),
    )
    write_csv(Path("workflow/scripts/recovery/recovery_predictions.csv"), chain(*predictions))
