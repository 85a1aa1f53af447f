"""The default solve of a dense kernel, an image, and many columns."""

import time
import warnings
from functools import partial

import numpy as np

import nearreg
from large_image import cosine_filter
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


def image(side: int, width: float, noise: str) -> Row:
    """A Gaussian blur as an operator, with L = I. Its cosine transform gives the best μ."""
    rng, cells = np.random.default_rng(SEED), np.arange(side)
    x = 1.0 + (np.hypot(cells[:, None] / side - 0.4, cells / side - 0.55) < 0.25)
    gain = np.exp(-((np.pi * width * cells / side) ** 2) / 2)
    sigma = np.outer(gain, gain)

    K = cosine_filter(sigma)
    b = K @ x.ravel() + rng.normal(0, 0.01, x.size)
    start = time.perf_counter()
    stated = {"unknown": None, "half": 0.005, "right": 0.01}[noise]
    with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
        result = nearreg.solve(K, b, "I", noise_std=stated)
    elapsed = time.perf_counter() - start
    others = (cosine_filter(sigma / (sigma**2 + mu)) @ b for mu in np.logspace(-6, 0, 61))
    error, *errors = (np.linalg.norm(own - x.ravel()) for own in (result.x, *others))
    return {
        "side": side,
        "blur_width": width,
        "noise": noise,
        "converged": "yes" if result.converged else "no",
        "products": result.matvecs,
        "seconds": elapsed,
        "error_over_best": error / min(errors),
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
