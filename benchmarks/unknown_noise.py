"""The default solve when the noise is not stated: a dense kernel, and many columns."""

import warnings
from functools import partial

import numpy as np

import nearreg
from timing import SEED, Row, seconds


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
