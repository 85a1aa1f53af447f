"""Finding the null space in the data: the user names a shape, and the likelihood places it."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nearreg import _checks
from nearreg import _statistics as statistics
from nearreg._features import search
from nearreg._features.criterion import Criterion
from nearreg._features.matrix import second_difference
from nearreg._kernel import Kernel
from nearreg._linalg import Array, norm
from nearreg._result import NoiseWarning
from nearreg._solve.data import prepared
from nearreg._solve.options import DEFAULTS
from nearreg.regularizers import Regularizer
from nearreg.standard_form import Reduction, StandardProblem
from nearreg.tikhonov.routes.prices import MOST_ENTRIES

Shape = Callable[[Array], ArrayLike]

# Each is a function of t − place.
SHAPES: dict[str, Shape] = {
    "jump": lambda s: s >= 0,
    "kink": lambda s: np.maximum(s, 0),
    "spike": lambda s: s == 0,
}


@dataclass(frozen=True, eq=False)
class Features:
    """What `find_features` has found.

    Attributes
    ----------
    places, sizes : (k,) arrays
        Ascending and in the units of the grid, and the multiple of the shape at each.
    intervals : (k, 2) array
        The first and last place that the data allow for each, the others held fixed.
    evidence : float
        By how much the deviance, with its prices, beats the best explanation without features.
        If it is negative, features are reported only where `count` asked for them.
    L : Regularizer
        The second difference with these features in its null space too, for `solve`.
    """

    places: Array
    sizes: Array
    intervals: Array
    evidence: float
    L: Regularizer


def find_features(
    K: Any,
    b: ArrayLike,
    shape: str | Shape = "jump",
    *,
    count: int | None = None,
    grid: ArrayLike | None = None,
    noise_std: ArrayLike | None = None,
    noise_covariance: Any = None,
    nan_policy: str = "raise",
) -> Features:
    """Find the jumps, or other features, of an x that is smooth otherwise, from K x ≈ b.

    Parameters
    ----------
    K, b, noise_std, noise_covariance, nan_policy
        As for `solve`, with one column in b. The noise only weights the rows: its size is always
        estimated. It takes an SVD, so n² and mn may not exceed 5·10⁷.
    shape : {"jump", "kink", "spike"}, or a function of the array t − place
        A jump is 1 from its place on, a kink has the slope 1 from there, and a spike is 1 there.
    count : int, optional
        The number of features, if you know it. The data are then asked only for their places.
    grid : n values, optional
        The positions t of the entries of x, by default 0, 1, 2, … Each is a candidate place.

    Examples
    --------
    >>> import nearreg
    >>> t = np.arange(100)
    >>> b = np.sin(t / 20) + 2 * (t >= 60) + np.random.default_rng(0).normal(0, 0.1, 100)
    >>> found = nearreg.find_features(np.eye(100), b)
    >>> found.places.tolist(), found.sizes.round().tolist()
    ([60.0], [2.0])
    >>> nearreg.solve(np.eye(100), b, found.L).converged
    True
    """
    kernel = Kernel(K)
    n = kernel.shape[1]
    if max(kernel.shape) * n > MOST_ENTRIES:
        raise ValueError(
            f"finding features takes an SVD, and K of shape {kernel.shape} is too large: n * n and "
            f"m * n may not exceed {MOST_ENTRIES:,}; use a coarser grid, or a part of the data"
        )
    count = None if count is None else _checks.integer("count", count, 0)
    t = np.arange(float(n)) if grid is None else _checks.grid(grid)
    if len(t) != n:
        raise ValueError(f"grid has {len(t)} entries, but K has {n} columns")
    V = _candidates(shape, t)
    noise = {"noise_std": noise_std, "noise_covariance": noise_covariance, "nan_policy": nan_policy}
    problem = _problem(kernel, b, t, noise)

    criterion = Criterion(problem, V)
    chosen = search.best(criterion) if count is None else search.with_count(criterion, count)
    evidence = criterion.priced_without_features(_cosines(t, problem)) - criterion.priced(chosen)
    chosen = [] if count is None and evidence <= 0 else sorted(chosen, key=lambda index: t[index])
    sizes, residuals = criterion.fit(chosen)
    if chosen:
        _warn_if_correlated(residuals, problem)
    ends = np.array([_interval(criterion, chosen, index, t) for index in chosen], dtype=int)
    # Dates come back as dates.
    given = np.ravel(grid) if grid is not None and np.asarray(grid).dtype.kind in "mMO" else t
    L = second_difference(t, V[:, chosen])
    return Features(given[chosen], sizes, given[ends.reshape(-1, 2)], float(evidence), L)


def _candidates(shape: str | Shape, t: Array) -> Array:
    """A column for each place."""
    function = shape if callable(shape) else SHAPES[_checks.choice("shape", shape, SHAPES)]
    V = np.empty((len(t), len(t)), order="F")
    for index, place in enumerate(t):
        values = _checks.real_array("the result of shape", function(t - place))
        if values.shape != t.shape:
            raise ValueError(f"shape must return {len(t)} values, not an array of {values.shape}")
        _checks.require_finite(f"the result of shape for the place {place:g}", values)
        V[:, index] = values
    return V


def _problem(K: Kernel, b: ArrayLike, t: Array, noise: dict[str, Any]) -> StandardProblem:
    data = prepared(K, b, DEFAULTS | noise)
    if len(data.shape) > 1:
        raise ValueError(f"b has {data.shape[1]} columns, but features are found in one at a time")
    if data.samples < 5:
        raise ValueError(f"b has {data.samples} samples, but a line with a feature needs five")
    (part,), L = data.parts, second_difference(t, np.empty((len(t), 0)))
    return StandardProblem(Reduction(K.weighted(part.weights), L, "paper"), part.b)


def _cosines(t: Array, problem: StandardProblem) -> Array:
    """The rival. A few jumps can mimic a very smooth x better than the second difference can."""
    half_waves = 1 + np.arange(min(statistics.RIVAL_COSINES, problem.freedom // 4))
    return np.cos(np.pi * np.outer((t - t[0]) / (t[-1] - t[0]), half_waves))


def _interval(criterion: Criterion, chosen: list[int], index: int, t: Array) -> list[int]:
    deviances = criterion.with_one_more(search.without(chosen, index))
    allowed = np.flatnonzero(deviances <= deviances[index] + statistics.ALLOWED_PLACE)
    return [allowed[t[allowed].argmin()], allowed[t[allowed].argmax()]]


def _warn_if_correlated(residuals: Array, problem: StandardProblem) -> None:
    is_rounding = norm(residuals) <= statistics.ROUNDING * norm(problem.b)
    if not is_rounding and (correlation := statistics.correlation(residuals, problem)):
        warnings.warn(
            f"neighbouring residuals are correlated ({correlation:.2f}), and correlated noise can "
            "mimic features; check the shape, or give noise_covariance",
            NoiseWarning,
            stacklevel=3,
        )
