"""The solve against its bare products, and its accuracy, as n grows."""

import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

import nearreg
from timing import Case, Row, bare_products, case, seconds, traced, with_plain_fft

LARGEST = 2**20
TENTH = round(LARGEST / 10)
SMALL = 2**10
DENSE = 4000


def overhead(n: int, kind: str, repeats: int) -> Row:
    problem = case(n, dense=kind == "dense")
    problem = with_plain_fft(problem) if kind == "plain FFT" else problem
    result = problem.solve()
    times = seconds(
        {"solve": problem.solve, "bare": bare_products(problem, result.matvecs)}, repeats
    )
    low, median, high = np.quantile(times["solve"] / times["bare"], [0.25, 0.5, 0.75])
    return {
        "product": kind,
        "n": n,
        "products": result.matvecs,
        "seconds": np.median(times["solve"]),
        "bare_seconds": np.median(times["bare"]),
        "ratio": median,
        "ratio_q25": low,
        "ratio_q75": high,
        "peak_mib": traced(problem.solve)[1],
        "error": problem.error(result.x),
    }


def solvers(name: str, L: str) -> Iterator[Row]:
    """The three Krylov methods and the default at the largest size, all told the noise."""
    problem = case(LARGEST, name)
    solve = partial(nearreg.solve, problem.K, problem.b, L, noise_norm=problem.noise_norm)
    runs = {m: partial(solve, method=m) for m in ("rrgmres", "smoothed-rrgmres", "lsqr", "auto")}
    for method, times in seconds(dict(runs), 3).items():
        result, peak = traced(runs[method])
        yield {
            "problem": name,
            "regularizer": L,
            "method": method,
            "converged": "yes" if result.converged else "no",
            "products": result.matvecs,
            "seconds": np.median(times),
            "peak_mib": peak,
            "error": problem.error(result.x),
        }


def accuracy(name: str) -> Iterator[Row]:
    """Every regularizer, transform and method at the largest size, and at a small one."""
    small, large = case(SMALL, name), case(LARGEST, name)
    methods = ("rrgmres", "lsqr", "tikhonov")
    for L, transform, method in product(nearreg.REGULARIZERS, ("paper", "exact"), methods):
        yield {"problem": name} | _compare(small, large, L, transform, method)


def low_noise() -> Iterator[Row]:
    """Where rounding starts to matter."""
    for level in (1e-6, 1e-9, 1e-12):
        small, large = case(SMALL, level=level), case(LARGEST, level=level)
        for method in ("rrgmres", "lsqr"):
            yield {"noise_level": level} | _compare(small, large, "L2t_P2", "paper", method)


def _compare(small: Case, large: Case, L: str, transform: str, method: str) -> Row:
    def solve(problem: Case) -> nearreg.Result:
        with warnings.catch_warnings(action="ignore", category=nearreg.ConvergenceWarning):
            return nearreg.solve(
                problem.K,
                problem.b,
                L,
                noise_norm=problem.noise_norm,
                transform=transform,
                method=method,
                max_iterations=250,
            )

    result, peak = traced(partial(solve, large))
    true_residual = np.linalg.norm(large.K @ result.x - large.b)
    return {
        "regularizer": L,
        "transform": transform,
        "method": method,
        "stop_reason": result.stop_reason,
        "k": result.iterations,
        "peak_mib": peak,
        "residual_gap": abs(result.residual_norm / true_residual - 1),
        "error": large.error(result.x),
        "error_small": small.error(solve(small).x),
    }
