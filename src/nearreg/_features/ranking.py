"""Rank first: sets to start from, found by adding candidates whether they pay or not.

Of forty steps no single one pays for itself, because the others make a rough background likely.
At a μ that is too large for the data, each of them stands out.
"""

from typing import Any

import numpy as np

from nearreg._features.candidates import Feature
from nearreg._features.criterion import FLAT, ROUNDING, Criterion, first_best
from nearreg.core.vectors import Array

_ROWS = 5


def starts(criterion: Criterion, prices: Array, most: int) -> list[list[Feature]]:
    """The best beginning of the ranking, for a few rows from the flat one to the likeliest."""
    rows = np.unique(np.linspace(FLAT, criterion.likeliest, _ROWS).round().astype(int))
    scores = {}
    for ranking in _rankings(criterion, rows, np.flatnonzero(np.isfinite(prices)), most):
        paid = np.cumsum([0.0, *prices[ranking]])
        prefixes = (
            criterion.nested(criterion.G[:, ranking], criterion.likeliest + 1).min(axis=1) + paid
        )
        scores[tuple(sorted(ranking[: prefixes.argmin()]))] = prefixes.min()
    return [[Feature(column) for column in own] for own in sorted(scores, key=scores.__getitem__)]


def _rankings(criterion: Criterion, rows: Any, columns: Any, most: int) -> list[list[int]]:
    """A candidate lowers q by ⟨g, c⟩²/⟨g, g⟩, once both are orthogonal to those before it."""
    # A slice spares the copy of a matrix that is several times as large as K.
    is_run = columns[-1] - columns[0] + 1 == len(columns)
    G = criterion.G[:, slice(columns[0], columns[-1] + 1) if is_run else columns]
    w, each = criterion.w[rows], np.arange(len(rows))
    gc, gg = (w * criterion.c) @ G, np.array([criterion.products(row)[0][columns] for row in rows])
    least_gg = ROUNDING * gg
    # The products of every candidate with an orthonormal basis of the chosen ones.
    Z = np.zeros((len(rows), most, len(columns)))
    rankings: list[list[int]] = [[] for _ in rows]
    for step in range(most):
        new_gg = np.where(gg > least_gg, gg, np.inf)
        best = first_best(gc**2 / new_gg - np.isinf(new_gg))
        length = np.sqrt(new_gg[each, best])[:, None]
        explained = (Z[each, None, :step, best] @ Z[:, :step])[:, 0]
        Z[:, step] = z = ((w * G[:, best].T) @ G - explained) / length
        gc, gg = gc - z * gc[each, best, None] / length, gg - z**2
        for index in np.flatnonzero(np.isfinite(length)):
            rankings[index].append(int(columns[best[index]]))
    return rankings
