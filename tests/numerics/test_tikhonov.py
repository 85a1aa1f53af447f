import numpy as np
import pytest

import nearreg
from oracles import Counting, example, matrices, relative, stacked

K, b, noise_norm, _ = example()
L2 = matrices(64)["L2"]
MUS = np.logspace(-3, 5, 161)


@pytest.mark.parametrize("name", ["I", "L1", "L2t_P2", "P2_L2t_P2"])
@pytest.mark.parametrize("problem", ["phillips", "heat"])
@pytest.mark.parametrize(
    ("wrap", "tolerance"),
    [(np.asarray, 1e-10), (Counting, 1e-7), (lambda K: Counting(K, transpose=False), 1e-4)],
    ids=["svd", "golub-kahan", "arnoldi"],
)
def test_given_mu_against_a_stacked_solve(wrap, tolerance, problem, name):
    K, b, _, _ = example(problem)
    result = nearreg.solve(wrap(K), b, name, mu=0.01, transform="exact")
    assert relative(result.x, stacked(K, b, matrices(64)[name], 0.01)) < tolerance
    assert result.residual_norm == pytest.approx(np.linalg.norm(K @ result.x - b), rel=1e-8)
    assert len(result.residual_history) == result.iterations + 1
    assert (result.converged, result.mu, result.method) == (True, 0.01, "tikhonov")


@pytest.mark.parametrize("wrap", [np.asarray, Counting])
@pytest.mark.parametrize("shape", [(40, 25), (25, 40)])
def test_rectangular(shape, wrap):
    rng = np.random.default_rng(0)
    K, b = rng.standard_normal(shape), rng.standard_normal(shape[0])
    x = nearreg.solve(wrap(K), b, "L2", mu=4).x
    assert relative(x, stacked(K, b, matrices(shape[1])["L2"], 4)) < 1e-7


@pytest.mark.parametrize("scale", [1, 1e60])
@pytest.mark.parametrize(
    "K", [np.triu(np.ones((3, 3))), np.eye(3, k=1)], ids=["eigenvector", "null"]
)
def test_arnoldi_goes_on_past_an_invariant_subspace(K, scale):
    b = np.eye(3)[0]
    x = nearreg.solve(Counting(scale * K, transpose=False), b, "I", mu=scale**2).x
    assert relative(scale * x, stacked(K, b, np.eye(3), 1)) < 1e-12


def test_a_large_matrix_is_projected():
    K, b, _, _ = example(n=1600)
    result = nearreg.solve(K, b, "I", mu=0.1)
    assert 0 < result.matvecs < 100
    assert relative(result.x, np.linalg.solve(K.T @ K + 0.1 * np.eye(1600), K.T @ b)) < 1e-7


def test_discrepancy_equation():
    result = nearreg.solve(K, b, "L2", noise_norm=noise_norm, eta=1.1, method="tikhonov")
    x = stacked(K, b, L2, result.mu)
    assert np.linalg.norm(K @ x - b) == pytest.approx(1.1 * noise_norm, rel=1e-8)
    assert relative(result.x, x) < 1e-10


def gcv(mu):
    influence = K @ np.linalg.solve(K.T @ K + mu * L2.T @ L2, K.T)
    return np.sum((influence @ b - b) ** 2) / np.trace(np.eye(64) - influence) ** 2


def around(mu, step=0.01):
    return [stacked(K, b, L2, mu * np.exp(shift)) for shift in (-step, 0, step)]


def curvature(mu):
    points = np.log([[np.linalg.norm(K @ x - b), np.linalg.norm(L2 @ x)] for x in around(mu)])
    first, second = (points[2] - points[0]) / 2, points[2] - 2 * points[1] + points[0]
    return (first[0] * second[1] - first[1] * second[0]) / np.linalg.norm(first) ** 3


def quasi_optimality(mu):
    below, _, above = around(mu)
    return np.linalg.norm(L2 @ (above - below)) / 0.02


@pytest.mark.parametrize(
    ("rule", "function", "sign"),
    [("gcv", gcv, 1), ("lcurve", curvature, -1), ("quasi-optimality", quasi_optimality, 1)],
)
def test_rule_finds_the_optimum_of_its_dense_definition(rule, function, sign):
    result = nearreg.solve(K, b, "L2", rule=rule)
    values = sign * np.array([function(mu) for mu in MUS])
    dips = [i for i in range(1, len(MUS) - 1) if values[i] < min(values[i - 1], values[i + 1])]
    assert result.mu == pytest.approx(MUS[min(dips, key=values.__getitem__)], rel=0.13)
    near = np.abs(np.log(result.curve.mu / result.mu)).argmin()
    assert result.curve.criterion[near] == pytest.approx(function(result.curve.mu[near]), rel=1e-3)


@pytest.mark.parametrize("transpose", [True, False])
@pytest.mark.parametrize("rule", ["discrepancy", "gcv", "lcurve", "quasi-optimality"])
def test_projection_chooses_the_mu_of_the_svd(rule, transpose):
    K, b, noise_norm, _ = example(n=200)
    full, projected = (
        nearreg.solve(form, b, noise_norm=noise_norm, rule=rule)
        for form in (K, Counting(K, transpose))
    )
    assert projected.mu == pytest.approx(full.mu, rel=0.02)
    assert relative(projected.x, full.x) < 1e-4
    assert projected.iterations < 60


@pytest.mark.parametrize("rule", ["gcv", "lcurve", "quasi-optimality"])
@pytest.mark.parametrize("name", ["I", "P2_L2t_P2"])
@pytest.mark.parametrize("problem", ["phillips", "heat", "gravity"])
def test_rounding_errors_do_not_move_a_rule(problem, name, rule):
    K, b, _, _ = example(problem, n=200)
    mus = [nearreg.solve(scale * K, b, name, rule=rule).mu / scale**2 for scale in (1, 3, 7, 11)]
    assert mus == pytest.approx([mus[0]] * 4, rel=1e-3)


def test_gcv_damps_everything_when_only_noise_is_left():
    K, b, _, x = example("foxgood", n=200)
    assert relative(nearreg.solve(K, b, rule="gcv").x, x) < 1e-3


def test_a_curve_without_a_corner_is_no_success():
    with pytest.warns(nearreg.ConvergenceWarning, match="no optimum"):
        result = nearreg.solve(np.diag([1.0, 1.1, 1.2]), np.ones(3), "I", rule="lcurve")
    assert result.stop_reason == "no_optimum"


@pytest.mark.parametrize("limit", [0, 2])
def test_iteration_limit(limit):
    with pytest.warns(nearreg.ConvergenceWarning, match="iteration limit"):
        result = nearreg.solve(Counting(K), b, mu=1e-3, max_iterations=limit)
    assert (result.iterations, result.converged) == (limit, False)
