"""The default μ: REML, which the predictive risk may raise, with the noise unknown or certain."""

import warnings
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

import nearreg
from oracles import Counting, deviance, matrices, posterior_std, relative, stacked

N = 100
T = np.linspace(0, 1, N)
IDENTITY, L2 = np.eye(N), matrices(N)["L2"]
SMOOTH = np.sin(6 * np.pi * T)
MUS = np.logspace(-5, 5, 201)


def noisy(b, std, seed=0):
    return b + std * np.random.default_rng(seed).standard_normal(len(b))


def residual_and_trace(K, b, mu):
    to_residual = np.eye(len(b)) - K @ np.linalg.solve(K.T @ K + mu * L2.T @ L2, K.T)
    return np.linalg.norm(to_residual @ b), np.trace(to_residual)


@cache
def by_definition(data, std):
    """The rule that decides for K = I, its μ on a fine grid, and s."""
    K, b, f = IDENTITY, np.array(data), len(data) - 2
    r, trace = np.transpose([residual_and_trace(K, b, mu) for mu in MUS])
    deviances, s = np.transpose([deviance(K, b, L2, mu) for mu in MUS])
    risks, raised_s = f * np.log((r / trace) ** 2), r / np.sqrt(trace)
    if std:
        deviances += f * s**2 / std**2 - f * np.log(f * s**2)
        risks, s, raised_s = (r / std) ** 2 - 2 * trace, 0 * s + std, 0 * s + std
    likeliest = deviances.argmin()
    least = likeliest + risks[likeliest:].argmin()
    safest = least + np.argmin(abs(risks[least:] - risks[least] - 1))
    if risks[least] < risks[likeliest] - 2:
        return "upre" if std else "gcv", MUS[safest], raised_s[safest]
    is_idle = trace[safest] - trace[likeliest] < 0.5
    return "reml", MUS[likeliest if is_idle else safest], s[likeliest]


@pytest.mark.parametrize("route", ["svd", "factored", "projection"])
@pytest.mark.parametrize(
    ("x", "std", "certain", "rule"),
    [
        (SMOOTH, 0.01, False, "gcv"),
        (SMOOTH, 0.01, True, "upre"),
        (np.cumsum(np.cumsum(noisy(0 * T, 0.05, 3))), 0.3, False, "reml"),
        (noisy(0 * T, 1, 3), 0.1, True, "reml"),
    ],
)
def test_against_the_dense_definition(take, route, x, std, certain, rule):
    take(route)
    b = noisy(x, std)
    options = {"noise_std": std, "absolute_sigma": True} if certain else {}
    if route == "projection":
        options["method"] = "tikhonov"  # whose projection does not end early
    result = nearreg.solve(sparse.eye_array(N), b, error_bars=True, **options)
    decided, mu, s = by_definition(tuple(b), std if certain else None)
    assert (result.rule, decided, result.converged) == (rule, rule, True)
    assert (result.mu, result.noise_std) == (pytest.approx(mu, rel=0.1), pytest.approx(s, rel=0.02))
    assert relative(result.x, stacked(IDENTITY, b, L2, result.mu)) < 1e-6
    assert relative(result.x_std, posterior_std(IDENTITY, L2, mu, s)) < (
        0.15 if rule == "reml" else 0.06
    )


def test_named_rules_are_not_raised():
    b = noisy(SMOOTH, 0.05)
    likeliest = MUS[np.argmin([deviance(IDENTITY, b, L2, mu)[0] for mu in MUS])]
    r, trace = np.transpose([residual_and_trace(IDENTITY, b, mu) for mu in MUS])
    safest = MUS[np.argmin((r / 0.05) ** 2 - 2 * trace)]
    for rule, mu in (("reml", likeliest), ("upre", safest)):
        assert nearreg.solve(IDENTITY, b, rule=rule, noise_std=0.05).mu == pytest.approx(
            mu, rel=0.1
        )


@pytest.mark.parametrize("wrap", [np.asarray, sparse.csr_array, Counting])
@pytest.mark.parametrize("std", [1e-4, 1e-9])
def test_a_tall_fit_at_low_noise_is_least_squares(wrap, std):
    rng = np.random.default_rng(0)
    K, x = rng.standard_normal((300, 10)), rng.standard_normal(10)
    b = noisy(K @ x, std, 1)
    result = nearreg.solve(wrap(K), b, error_bars=True)
    fit, squares, *_ = np.linalg.lstsq(K, b)
    s = np.sqrt(squares[0] / 290)
    assert (result.converged, relative(result.x, fit) < 0.01 * std) == (True, True)
    assert result.noise_std == pytest.approx(s, rel=0.01)
    assert_allclose(result.x_std, s * np.sqrt(np.diag(np.linalg.inv(K.T @ K))), rtol=0.02)


def test_a_clean_seasonal_series_stays_on_the_banded_route():
    months = np.arange(3000)
    x = np.sin(2 * np.pi * months / 12) + months / 500
    result = nearreg.solve(sparse.eye_array(3000), noisy(x, 0.02))
    assert (result.route, result.converged) == ("sparse", True)
    assert np.std(result.x - x) < 0.02


@pytest.mark.parametrize("certain", [False, True])
def test_bands_cover_a_smooth_x_under_a_mild_k(certain):
    solver, covered = nearreg.Solver(IDENTITY), []
    for seed in range(20):
        options = {"noise_std": 0.01, "absolute_sigma": certain, "error_bars": True}
        result = solver.solve(noisy(SMOOTH, 0.01, seed), **options)
        covered.append(abs(result.x - SMOOTH) < 1.96 * result.x_std)
    assert 0.92 < np.mean(covered) < 0.995


def test_a_rejected_estimate_never_scales_the_bands():
    b = noisy(SMOOTH, 1e-4)
    with pytest.warns(nearreg.ConvergenceWarning, match="no optimum"):
        assert np.isinf(nearreg.solve(IDENTITY, b, error_bars=True).x_std).all()
    stated = nearreg.solve(IDENTITY, b, noise_std=1e-4, error_bars=True)
    assert (stated.converged, stated.noise_std) == (True, pytest.approx(1e-4))
    assert_allclose(stated.x_std, 1e-4, rtol=0.1)


@pytest.mark.parametrize(("mu", "dense_mu"), [(None, 1e16), (3.0, 3.0)])
def test_constant_data_have_the_bands_of_the_stated_noise(mu, dense_mu):
    result = nearreg.solve(IDENTITY, np.ones(N), noise_std=0.1, mu=mu, error_bars=True)
    assert_allclose(result.x_std, posterior_std(IDENTITY, L2, dense_mu, 0.1), rtol=1e-5)


def test_a_certain_noise_scales_the_bands_of_a_given_mu():
    options = {"mu": 3, "noise_std": 7, "absolute_sigma": True, "error_bars": True}
    result = nearreg.solve(IDENTITY, noisy(SMOOTH, 0.01), **options)
    assert_allclose(result.x_std, posterior_std(IDENTITY, L2, 3, 7), rtol=1e-8)


def test_a_certain_noise_is_kept_and_a_contradiction_is_named():
    K = nearreg.problems.phillips(N).K
    b = noisy(K @ SMOOTH, 0.01)
    with pytest.warns(nearreg.NoiseWarning, match="too low.*absolute_sigma=True"):
        assert nearreg.solve(K, b, noise_std=0.004).noise_std == pytest.approx(0.01, rel=0.1)
    with pytest.warns(nearreg.NoiseWarning, match=r"too low: the data suggest 2\.\d+ times"):
        result = nearreg.solve(K, b, noise_std=0.004, absolute_sigma=True)
    assert result.noise_std == pytest.approx(0.004)


@pytest.mark.parametrize("steps", [100, 300])
def test_more_steps_do_not_ruin_an_estimated_determinant(steps):
    n = 2000
    K = LinearOperator(
        (n, n), lambda v: np.cumsum(v) / n, lambda u: np.cumsum(u[::-1])[::-1] / n, dtype=float
    )
    x = np.sin(np.linspace(0, 6, n)) + np.linspace(0, 1, n)
    result = nearreg.solve(K, noisy(K @ x, 1e-3), "L1", max_iterations=steps)
    assert (result.converged, relative(result.x, x) < 0.03) == (True, True)


def test_without_a_transpose_more_steps_do_not_ruin_x_either():
    n = 600
    column = np.exp(-(np.arange(-6, 7) ** 2) / 2) / 2.5
    K = sparse.diags_array(list(column), offsets=range(-6, 7), shape=(n, n))
    x = np.sin(np.linspace(0, 6, n))
    with warnings.catch_warnings(action="ignore"):
        result = nearreg.solve(Counting(K, False), noisy(K @ x, 0.1), "L1", max_iterations=300)
    assert relative(result.x, x) < 0.1
