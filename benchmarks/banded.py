"""Smoothing and a short blur, a dense covariance, and whether the prices find the best route."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any
from unittest import mock

import numpy as np
from scipy import linalg, sparse

import nearreg
from nearreg._tikhonov.routes import default_projection, table
from timing import SEED, Array, Row, seconds, traced


def blur(n: int, taps: int) -> Any:
    """A Gaussian of this many taps. One tap is the identity."""
    offsets = np.arange(taps) - taps // 2
    weights = np.exp(-0.5 * (8 * offsets / taps) ** 2)
    return sparse.diags_array(list(weights / weights.sum()), offsets=offsets, shape=(n, n)).tocsr()


def wave(K: Any, period: float) -> tuple[Array, Array]:
    """A sine with a period of so many samples, and its data with noise of deviation 0.1."""
    x = np.sin(2 * np.pi * np.arange(K.shape[1]) / period)
    return x, K @ x + 0.1 * np.random.default_rng(SEED).standard_normal(K.shape[0])


def _solve(*arguments: Any, **options: Any) -> nearreg.Result:
    with warnings.catch_warnings(action="ignore"):
        return nearreg.solve(*arguments, **options)


def _band_solve(K: Any, b: Array) -> partial[Array]:
    n = K.shape[1]
    L = sparse.diags_array([-0.25, 0.5, -0.25], offsets=[0, 1, 2], shape=(n - 2, n))
    H = sparse.tril(K.T @ K + L.T @ L, format="coo")
    band = np.zeros(((H.row - H.col).max() + 1, n))
    band[H.row - H.col, H.col] = H.data
    return partial(linalg.solveh_banded, band, K.T @ b, lower=True)


def default(n: int, taps: int, period: int, extra: str = "") -> Row:
    K = blur(n, taps)
    b = wave(K, period)[1]
    unit = _band_solve(K, b)
    extras: dict[str, Row] = {
        "": {},
        "gaps": {"b": np.where(np.arange(n) % 20, b, np.nan), "nan_policy": "omit"},
        "weights": {"noise_std": np.linspace(0.08, 0.12, n), "absolute_sigma": True},
        "noise stated": {"noise_std": 0.1},
        "discrepancy": {"noise_std": 0.1, "rule": "discrepancy"},
        "4 columns": {"b": b[:, None] + np.random.default_rng(0).normal(0, 0.1, (n, 4))},
        "error bars": {"error_bars": True},
        "bounds": {"bounds": (-0.99, 0.99)},
    }
    solve = partial(_solve, K, **{"b": b} | extras[extra])
    result, peak = traced(solve)
    turns = 9 if n * taps < 10**6 else 1
    times = seconds({"solve": solve, "units": lambda: [unit() for _ in range(10)]}, turns)
    return {
        "taps": taps,
        "n": n,
        "period": period,
        "with": extra,
        "mu": result.mu,
        "seconds": np.median(times["solve"]),
        "band_solves": round(np.median(10 * times["solve"] / times["units"])),
        "peak_mib": peak,
    }


def covariance(n: int, noise: str, taps: int) -> Iterator[Row]:
    """The covariance is an array: of an autoregression, or of white noise with a common offset."""
    correlations = {"autoregression": 0.7 ** np.arange(n), "offset": np.r_[1, np.full(n - 1, 0.3)]}
    C, K = linalg.toeplitz(0.01 * correlations[noise]), blur(n, taps)
    white = np.random.default_rng(SEED).standard_normal(n)
    b = K @ np.sin(np.arange(n) / 100) + linalg.cholesky(C, lower=True) @ white

    def by_hand(**options: Any) -> nearreg.Result:
        whiten = partial(linalg.solve_triangular, linalg.cholesky(C, lower=True), lower=True)
        return _solve(whiten(K.toarray()), whiten(b), noise_std=1, **options)

    for name, options in (("LSQR", {"method": "lsqr"}), ("Tikhonov", {"absolute_sigma": True})):
        given = partial(_solve, K, b, noise_covariance=C, **options)
        times = seconds({"given": given, "hand": partial(by_hand, **options)}, 3)
        yield {
            "noise": noise,
            "taps": taps,
            "method": name,
            "seconds": np.median(times["given"]),
            "over_by_hand": np.median(times["given"] / times["hand"]),
        }


def _kernel(kind: str, n: int) -> tuple[Any, Any]:
    """K and L."""
    if kind in nearreg.problems.NAMES:
        return getattr(nearreg.problems, kind)(n).K, "L2t_P2"
    if kind == "image":
        side = round(n**0.5)
        D, one = sparse.csr_array(np.diff(np.eye(side), axis=0)), sparse.eye_array(side)
        L = sparse.vstack([sparse.kron(D, one), sparse.kron(one, D)])
        return sparse.kron(blur(side, 5), blur(side, 5)), L
    if kind == "scattered":
        pattern = np.random.default_rng(SEED).random((n, n)) < 4 / n
        return sparse.csr_array(pattern) + sparse.eye_array(n), "L2t_P2"
    return blur(n, int(kind.split()[0])), "L2t_P2"


def _by(route: str, *arguments: Any) -> nearreg.Result | None:
    """None if that route is not open, or does not settle."""
    attempt = getattr(table.Attempts, route)
    only = mock.patch.dict(table._ATTEMPTS, dict.fromkeys(table._ATTEMPTS, (attempt,)))
    unsettled = mock.patch.object(
        default_projection.DefaultProjection, "last_resort", side_effect=LookupError
    )
    with only, unsettled, suppress(LookupError):
        return _solve(*arguments)
    return None


def routes(kind: str) -> Iterator[Row]:
    for n in (150, 500, 1500):
        K, L = _kernel(kind, n)
        arguments = K, wave(K, n / 3)[1], L
        tasks = {name: partial(_by, name, *arguments) for name in ("svd", "sparse", "projection")}
        tasks = {name: task for name, task in tasks.items() if task()}
        times = seconds(tasks | {"default": partial(_solve, *arguments)}, 5 if n < 1000 else 1)
        best = min(tasks, key=lambda name: np.median(times[name]))
        yield {
            "K": kind,
            "n": n,
            "chosen": _solve(*arguments).route,
            "fastest": best,
            "seconds": np.median(times["default"]),
            "ratio": np.median(times["default"] / times[best]),
        }
