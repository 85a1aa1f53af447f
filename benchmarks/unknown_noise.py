"""The default solve when the noise is not stated: smoothing, a dense kernel, many columns."""

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse
from scipy.interpolate import make_smoothing_spline

import nearreg
from timing import SEED, Array, Row, seconds, traced

_HELD_OUT = 0.1


def _smooth(b: Array) -> nearreg.Result:
    return nearreg.solve(sparse.eye_array(len(b)), b, nan_policy="omit")


def _spline(b: Array) -> Array:
    t = np.arange(float(len(b)))
    return make_smoothing_spline(t[~np.isnan(b)], b[~np.isnan(b)])(t)


def mauna_loa(splits: int) -> Iterator[Row]:
    """Hide a random tenth of the weeks, and predict them from the rest."""
    co2 = np.loadtxt("notebooks/co2.csv", delimiter=",", usecols=1)
    solvers = {"nearreg": lambda b: _smooth(b).x, "make_smoothing_spline": _spline}
    rng = np.random.default_rng(SEED)
    misses: dict[str, list[float]] = {name: [] for name in solvers}
    for _ in range(splits):
        hidden = (rng.random(len(co2)) < _HELD_OUT) & ~np.isnan(co2)
        b = np.where(hidden, np.nan, co2)
        for name, solver in solvers.items():
            misses[name] += (solver(b) - co2)[hidden].tolist()
    times = seconds({name: partial(solver, co2) for name, solver in solvers.items()}, 11)
    for name in solvers:
        yield {
            "solver": name,
            "weeks": len(co2),
            "rms_miss_ppm": float(np.sqrt(np.mean(np.square(misses[name])))),
            "seconds": np.median(times[name]),
            "relative_time": np.median(times[name] / times["nearreg"]),
        }


def _wave(n: int) -> tuple[Array, Array]:
    """A wave with a narrow peak, and its data: noise of deviation 0.1, and a twentieth missing."""
    rng, t = np.random.default_rng(SEED), np.linspace(0, 1, n)
    x = np.sin(12 * t) + np.exp(-(((t - 0.5) / 0.02) ** 2))
    return x, np.where(rng.random(n) < 0.05, np.nan, x + 0.1 * rng.standard_normal(n))


def smoothing(sizes: tuple[int, ...], repeats: int) -> Iterator[Row]:
    """The sizes take turns, so that their ratio does not suffer from the machine's drift."""
    cases = {n: _wave(n) for n in sizes}
    times = seconds({str(n): partial(_smooth, b) for n, (_, b) in cases.items()}, repeats)
    for smaller, (n, (x, b)) in zip((None, *sizes), cases.items(), strict=False):
        result, peak = traced(partial(_smooth, b))
        yield {
            "n": n,
            "stop_reason": result.stop_reason,
            "seconds": np.median(times[str(n)]),
            "time_over_row_above": np.median(times[str(n)] / times[str(smaller)])
            if smaller
            else "",
            "peak_mib": peak,
            "error": float(np.linalg.norm(result.x - x) / np.linalg.norm(x)),
        }


def dense(name: str, n: int) -> Row:
    problem = getattr(nearreg.problems, name)(n)
    b, _ = nearreg.add_noise(problem.K @ problem.x, 1e-3, SEED)
    solve = partial(nearreg.solve, problem.K, b)
    times = seconds({"solve": solve, "svd": partial(np.linalg.svd, problem.K)}, 5)
    return {
        "problem": name,
        "n": n,
        "products": solve().matvecs,
        "seconds": np.median(times["solve"]),
        "svd_seconds": np.median(times["svd"]),
        "ratio": np.median(times["solve"] / times["svd"]),
    }


def columns(n: int, count: int) -> Row:
    problem, rng = nearreg.problems.gravity(n), np.random.default_rng(SEED)
    B = np.outer(problem.K @ problem.x, rng.uniform(1, 2, count)) + rng.normal(0, 0.01, (n, count))

    def loop() -> None:
        solver = nearreg.Solver(problem.K)
        with warnings.catch_warnings(action="ignore"):  # among so many, a few are false alarms
            for b in B.T:
                solver.solve(b)

    times = seconds({"at once": partial(nearreg.solve, problem.K, B), "loop": loop}, 5)
    return {
        "n": n,
        "columns": count,
        "seconds": np.median(times["at once"]),
        "loop_seconds": np.median(times["loop"]),
        "ratio": np.median(times["at once"] / times["loop"]),
    }
