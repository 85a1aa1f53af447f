"""How near the default μ comes to the best one, for mild, tall and ill-posed kernels."""

from collections.abc import Iterator
from itertools import product
from statistics import fmean, geometric_mean

import numpy as np

import nearreg
from lib.cases import noisy, rng_for
from lib.comparisons import share_useless_success
from lib.job import Job, Row, grouped
from lib.kernels import Array
from lib.runs import BestMu, of_package

_SIZE = 120
_LEVELS = (1e-1, 1e-2, 1e-3)
# The kind of kernel, the shape of the solution, and the regularizer.
_CASES = [
    *product(("mild", "tall", "ill-posed"), ("smooth", "rough"), ["L2t_P2"]),
    ("ill-posed", "smooth", "I"),
    ("ill-posed", "own", "I"),
]


def blur(n: int, width: float) -> Array:
    """A Gaussian of this deviation, in grid points."""
    K = np.exp(-0.5 * (np.subtract.outer(np.arange(n), np.arange(n)) / width) ** 2)
    return K / K.sum(axis=1, keepdims=True)


def kernels(n: int, rng: np.random.Generator) -> dict[str, list[Array]]:
    named = [getattr(nearreg.problems, name)(n).K for name in ("phillips", "gravity", "heat")]
    return {
        "mild": [np.eye(n), blur(n, 0.7)],
        "tall": [rng.standard_normal((3 * n, n)), np.tile(np.eye(n), (3, 1))],
        "ill-posed": [*named, blur(n, n / 24)],
    }


def solutions(n: int, rng: np.random.Generator) -> dict[str, list[Array]]:
    t = (np.arange(n) + 0.5) / n
    return {
        "smooth": [np.sin(2 * np.pi * t) + t, np.exp(-(((t - 0.4) / 0.15) ** 2))],
        "rough": [np.select([t < 0.3, t < 0.7], [1, -0.5], 0.5), rng.standard_normal(n).cumsum()],
    }


def classical(n: int) -> Iterator[tuple[Array, list[Array]]]:
    """Test problems with their own solutions."""
    for name in ("phillips", "deriv2", "shaw", "baart", "gravity", "foxgood", "heat"):
        problem = getattr(nearreg.problems, name)(n)
        yield problem.K, [problem.x]


def settings(std: float) -> dict[str, Row]:
    return {
        "REML alone": {"rule": "reml"},
        "default": {},
        "noise stated": {"noise_std": std},
        "absolute sigma": {"noise_std": std, "absolute_sigma": True},
        "noise 2.5 times too low": {"noise_std": std / 2.5},
    }


def runs(job: Job) -> Iterator[Row]:
    n, seed = min(job["size"], _SIZE), job["seed"]
    all_kernels, all_solutions = (
        kernels(n, rng_for(seed, "tall")),
        solutions(n, rng_for(seed, "rough")),
    )
    for kind, shape, L in _CASES:
        problems = (
            classical(n) if shape == "own" else product(all_kernels[kind], [all_solutions[shape]])
        )
        for index, (K, xs) in enumerate(problems):
            solver, best = nearreg.Solver(K, L), BestMu(K, L)
            for (which, x), level, draw in product(
                enumerate(xs), _LEVELS, range(job["study_draws"])
            ):
                labels = {"kernel": kind, "solution": shape, "regularizer": L, "noise_level": level}
                gaussian = rng_for(seed, *labels.values(), index, which, draw).standard_normal(
                    len(K)
                )
                case = noisy(labels, K, x, K @ x, gaussian, exactly=False)
                least = best.error(case)
                for name, options in settings(case.noise_std).items():
                    run = of_package(solver, case, error_bars=True, **options)
                    yield run.row(settings=name, least_error=least)


def summary(rows: list[Row]) -> Row:
    """A run that fails may have bands of infinite width, so only successes count as covering."""
    successes = [row for row in rows if row["converged"]]
    banded = [row["covered"] for row in successes if row["covered"] != ""]
    return {
        "runs": len(rows),
        "ratio_to_best": geometric_mean(row["error"] / row["least_error"] for row in rows),
        "share_not_converged": 1 - len(successes) / len(rows),
        "share_useless_success": share_useless_success(rows),
        "share_covered": fmean(banded) if banded else "",
    }


def rows(job: Job) -> list[Row]:
    return grouped(list(runs(job)), ("kernel", "solution", "regularizer", "settings"), summary)
