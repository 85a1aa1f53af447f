"""The marginal likelihood, and the error bars that rest on it."""

import warnings
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse

import nearreg
from oracles import (
    Counting,
    correlated_noise,
    deviance,
    example,
    matrices,
    posterior_std,
    relative,
    stacked,
)

K, b, noise_norm, exact = example(level=1e-2)
L2 = matrices(64)["L2"]


@pytest.mark.parametrize("rows", [slice(None), slice(None, None, 2)], ids=["square", "wide"])
@pytest.mark.parametrize("name", ["I", "L1", "L2", "P2_L2t_P2"])
def test_mu_and_noise_against_the_dense_likelihood(name, rows):
    problem = K[rows], b[rows], matrices(64)[name]
    found = optimize.minimize_scalar(lambda t: deviance(*problem, np.exp(t))[0], bounds=(-9, 12))
    result = nearreg.solve(K[rows], b[rows], name, transform="exact", rule="reml")
    assert (result.rule, result.converged) == ("reml", True)
    assert result.mu == pytest.approx(np.exp(found.x), rel=1e-3)
    assert result.noise_std == pytest.approx(deviance(*problem, result.mu)[1], rel=1e-8)
    assert relative(result.x, stacked(*problem, result.mu)) < 1e-9


def test_against_mgcv():
    """R's mgcv 1.8-41 gave these as sp, sqrt(sig2), coef and sqrt(diag(Vp)) of
    gam(b ~ K - 1, paraPen = list(K = list(S)), method = "REML"), where S = LᵀL.
    """
    K = nearreg.problems.phillips(80).K[:, ::2]
    b = K @ np.exp(-30 * (np.linspace(0, 1, 40) - 0.4) ** 2) + 0.01 * np.sin(
        np.arange(1.0, 81) ** 2
    )
    result = nearreg.solve(K, b, rule="reml")
    x_std = nearreg.solve(K, b, mu=result.mu, error_bars=True).x_std
    some = [0, 15, 39]
    assert_allclose([result.mu, result.noise_std], [0.5927231687, 0.0073534148], rtol=1e-4)
    assert_allclose(result.x[some], [0.0032714986, 1.0002790743, 0.0292336956], rtol=1e-4)
    assert_allclose(x_std[some], [0.0463693184, 0.0269109686, 0.0448706115], rtol=1e-4)


def test_a_draw_on_which_gcv_fails():
    problem = nearreg.problems.foxgood(100)
    b, _ = nearreg.add_noise(problem.K @ problem.x, level=1e-2, rng=148)
    with pytest.warns(nearreg.ConvergenceWarning, match="the data contradict"):
        assert relative(nearreg.solve(problem.K, b, rule="gcv").x, problem.x) > 1e4
    assert relative(nearreg.solve(problem.K, b).x, problem.x) < 0.05


def test_data_without_noise_are_no_success():
    with pytest.warns(nearreg.ConvergenceWarning, match="no optimum"):
        result = nearreg.solve(K, K @ exact)
    assert (relative(result.x, exact) < 1e-6, result.noise_std) == (True, None)


def test_data_that_look_like_pure_noise_are_no_success():
    rng = np.random.default_rng(0)
    K = rng.standard_normal((100, 100))
    with pytest.warns(nearreg.ConvergenceWarning, match="cannot be told from white noise"):
        assert nearreg.solve(K, K @ rng.standard_normal(100)).stop_reason == "no_signal"


@pytest.mark.parametrize("wrap", [np.asarray, sparse.csr_array, Counting])
@pytest.mark.parametrize(
    "options", [{}, {"noise_std": 0.7 * noise_norm / 8}], ids=["unknown", "too low"]
)
def test_rows_that_are_listed_twice_count_once(wrap, options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        once = nearreg.solve(K, b, **options)
        twice = nearreg.solve(wrap(np.vstack([K, K])), np.tile(b, 2), **options)
    assert sum("64 rows of K and b are exact repeats" in str(w.message) for w in caught) == 1
    assert relative(twice.x, once.x) < (2e-3 if wrap is Counting else 1e-4)
    assert twice.noise_std == pytest.approx(once.noise_std, rel=0.02)


@pytest.mark.parametrize(
    ("stated", "wrap"), [(True, np.array), (False, np.array), (False, Counting)]
)
def test_a_solution_that_is_mostly_extrapolated_is_no_success(stated, wrap):
    problem = nearreg.problems.i_laplace(200)
    useless, first_difference = [], []
    for seed in range(10):
        b, noise_norm = nearreg.add_noise(problem.K @ problem.x, 1e-2, seed)
        options = {"noise_norm": noise_norm} if stated else {}
        with warnings.catch_warnings(action="ignore"):
            result = nearreg.solve(wrap(problem.K), b, **options)
            first_difference.append(
                relative(nearreg.solve(problem.K, b, "L1", **options).x, problem.x)
            )
        if relative(result.x, problem.x) > 1:
            useless.append(result.stop_reason)
    assert np.median(first_difference) < 0.5
    assert set(useless) == {"extrapolated"}


def test_interpolation_is_no_extrapolation():
    x = np.sin(np.linspace(0, 6, 401))
    K = np.eye(401)[::10]
    assert relative(nearreg.solve(K, nearreg.add_noise(K @ x, 1e-2, 0)[0]).x, x) < 0.02


def test_equal_values_in_other_rows_are_no_repeats():
    assert nearreg.solve(K, b.round(1)).converged  # and gives no warning


def test_correlated_noise_is_named_and_most_of_its_harm_is_caught():
    rng, outcomes = np.random.default_rng(0), []
    problem = nearreg.problems.foxgood(200)
    solver = nearreg.Solver(problem.K)
    for _ in range(100):
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = solver.solve(problem.K @ problem.x + 0.02 * correlated_noise(rng, 200))
        named = any("residuals are correlated" in str(w.message) for w in caught)
        outcomes.append((named, relative(result.x, problem.x) > 1, result.converged))
    named, useless, converged = np.transpose(outcomes)
    assert named.all()
    assert (useless & converged).sum() < useless.sum() / 2


@pytest.mark.parametrize("wrap", [np.asarray, sparse.csr_array, Counting])
@pytest.mark.parametrize("options", [{"method": "lsqr"}, {"rule": "reml"}, {"rule": "gcv"}, {}])
def test_a_missing_sample_is_a_deleted_row(wrap, options):
    kept = np.arange(64) % 5 != 0
    std = np.linspace(1, 1.2, 64) * noise_norm / 8
    gaps = nearreg.solve(
        wrap(K), np.where(kept, b, np.nan), noise_std=np.where(kept, std, np.inf), **options
    )
    deleted = nearreg.solve(wrap(K[kept]), b[kept], noise_std=std[kept], **options)
    assert relative(gaps.x, deleted.x) < 1e-5
    assert gaps.residual_norm == pytest.approx(deleted.residual_norm, rel=1e-5)


@pytest.mark.parametrize(
    ("route", "tolerance"), [("svd", 1e-7), ("projection", 1e-3), ("factored", 0.15)]
)
@pytest.mark.parametrize(
    ("name", "transform", "penalty"),
    [("I", "paper", "I"), ("L2t_P2", "paper", "L2"), ("L2t_P2", "exact", "L2t_P2")],
)
def test_error_bars_for_one_mu(take, route, tolerance, name, transform, penalty):
    take(route)
    L, form = matrices(64)[penalty], sparse.csr_array(K[::2])
    result = nearreg.solve(form, b[::2], name, transform=transform, mu=3, error_bars=True)
    expected = posterior_std(K[::2], L, 3, deviance(K[::2], b[::2], L, 3)[1])
    assert_allclose(result.x_std, expected, rtol=tolerance)


@cache
def posteriors():
    """For each μ of a fine grid: its deviance, and the mean and the deviation of x."""
    mus = np.logspace(-2, 5, 141)
    deviances, s = np.transpose([deviance(K, b, L2, mu) for mu in mus])
    stds = [posterior_std(K, L2, mu, own) for mu, own in zip(mus, s, strict=True)]
    return deviances, np.array([stacked(K, b, L2, mu) for mu in mus]), np.array(stds)


@pytest.mark.parametrize(
    ("route", "tolerance"), [("svd", 0.01), ("projection", 0.01), ("factored", 0.15)]
)
@pytest.mark.parametrize("options", [{}, {"rule": "reml"}, {"rule": "discrepancy"}], ids=str)
def test_error_bars_average_over_mu(take, route, tolerance, options):
    take(route)
    result = nearreg.solve(
        sparse.csr_array(K), b, noise_norm=noise_norm, error_bars=True, **options
    )
    deviances, means, stds = posteriors()
    squares = stds**2 + (means - result.x) ** 2
    expected = np.average(squares, axis=0, weights=np.exp((deviances.min() - deviances) / 2))
    assert result.rule == options.get("rule", "reml")
    assert_allclose(result.x_std, np.sqrt(expected), rtol=tolerance)


def test_error_bars_of_many_unknowns_come_from_seeded_draws():
    K, b, _, _ = example("gravity", n=1100)
    first, second = (nearreg.solve(K, b, "I", mu=1e-3, error_bars=True) for _ in range(2))
    covariance = np.linalg.inv(K.T @ K + 1e-3 * np.eye(1100))
    assert_allclose(first.x_std, first.noise_std * np.sqrt(np.diag(covariance)), rtol=0.15)
    assert np.array_equal(first.x_std, second.x_std)


def test_no_error_bars_unless_asked_for():
    assert nearreg.solve(K, b).x_std is None
