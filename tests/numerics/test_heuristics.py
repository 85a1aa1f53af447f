"""For each heuristic that no other test needs, a problem that goes wrong without it."""

import warnings

import numpy as np
import pytest
from scipy import sparse

import nearreg
from oracles import Counting, relative


def gaussian(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def seasons(n, cycles):
    """A trend, and a cycle that a Krylov space reaches only after a long plateau."""
    t = np.linspace(0, 1, n)
    x = 50 * t**2 + 1.5 * np.sin(2 * np.pi * cycles * t)
    return sparse.eye_array(n, format="csr"), x + 0.1 * gaussian(n), x


def test_lsqr_goes_past_a_floor_that_leaves_correlated_residuals():
    K, b, x = seasons(600, 70)
    with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
        assert np.std(nearreg.solve(K, b, noise_std=0.74).x - x) < 0.74


def test_a_projection_does_not_settle_while_its_leftover_is_correlated():
    K, b, _ = seasons(8000, 800)
    with warnings.catch_warnings(action="ignore"):
        result = nearreg.solve(Counting(K), b, rule="reml", max_iterations=70)
    assert result.stop_reason == "iteration_limit"


def test_a_projection_keeps_gcv_from_the_mu_that_have_not_settled():
    problem = nearreg.problems.foxgood(100)
    b, _ = nearreg.add_noise(problem.K @ problem.x, level=1e-2, rng=10)
    assert relative(nearreg.solve(Counting(problem.K), b, rule="gcv").x, problem.x) < 0.1


def test_gcv_takes_no_dip_beyond_which_it_falls_to_zero():
    K = np.tile(np.eye(60), (2, 1))
    x = np.sin(np.linspace(0, 6, 60)) + 0.01 * (-1) ** np.arange(60)
    K[60:] = np.diff(np.eye(61), axis=0)[:, :60] * 1e-3
    with warnings.catch_warnings(action="ignore"):
        assert relative(nearreg.solve(K, K @ x, rule="gcv").x, x) < 1e-6


def test_with_many_samples_a_slight_deviation_gives_no_warning():
    n = 40_000
    problem = nearreg.problems.phillips(n, dense=False)
    white = gaussian(n + 1)
    b = problem.K @ problem.x + 1e-3 * (white[1:] + 0.05 * white[:-1])
    with warnings.catch_warnings(action="error"):
        assert nearreg.solve(problem.K, b, noise_std=0.97e-3).converged


def test_noise_as_large_as_the_data_is_no_extrapolation():
    problem = nearreg.problems.phillips(24)
    std = 3 * np.linalg.norm(problem.K @ problem.x) / 24**0.5
    b = problem.K @ problem.x + std * gaussian(24)
    with pytest.warns(nearreg.ConvergenceWarning):
        assert nearreg.solve(problem.K, b, noise_std=std).stop_reason == "no_signal"


def test_an_estimated_spectrum_does_not_excuse_a_z_that_still_moves():
    n, column = 400, np.exp(-(np.arange(-20, 21) ** 2) / 8) / 5
    K = sparse.diags_array(list(column), offsets=range(-20, 21), shape=(n, n))
    b = K @ gaussian(n, 1) + 0.1 * gaussian(n, 2)
    with pytest.warns(nearreg.ConvergenceWarning, match="iteration limit"):
        nearreg.solve(Counting(K), b, "I", rule="reml", max_iterations=12)


def test_a_rule_that_fails_on_the_sparse_route_gets_the_svd():
    n, column = 700, np.exp(-(np.arange(-12, 13) ** 2) / 16) / 5
    K = sparse.diags_array(list(column), offsets=range(-12, 13), shape=(n, n))
    b = K @ gaussian(n, 1) + 1e-9 * gaussian(n, 2)
    with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
        result = nearreg.solve(K, b, "I", noise_std=1e-9, method="tikhonov", max_iterations=20)
    assert (result.route, result.converged) == ("svd", True)
