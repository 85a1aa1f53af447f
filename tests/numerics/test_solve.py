"""What holds for every method."""

import itertools
import warnings

import numpy as np
import pylops
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

import nearreg
from oracles import Counting, example, matrices, relative, stacked

K, b, noise_norm, exact = example()
every_method = pytest.mark.parametrize(
    "method", ["rrgmres", "smoothed-rrgmres", "lsqr", "tikhonov"]
)


class ForwardOnly(pylops.LinearOperator):
    def _matvec(self, v):
        return K @ v


@pytest.mark.parametrize(
    ("operator", "options", "method", "rule"),
    [
        (K, {"noise_norm": noise_norm}, "tikhonov", "reml"),
        (pylops.MatrixMult(K), {"noise_norm": noise_norm}, "tikhonov", "reml"),
        (
            LinearOperator(K.shape, K.dot, dtype=float),
            {"noise_norm": noise_norm},
            "tikhonov",
            "reml",
        ),
        (pylops.FunctionOperator(K.dot, 64), {"noise_norm": noise_norm}, "tikhonov", "reml"),
        (ForwardOnly(dtype=float, shape=K.shape), {"noise_norm": noise_norm}, "tikhonov", "reml"),
        (K.dot, {}, "tikhonov", "reml"),
        (K, {}, "tikhonov", "reml"),
        (K, {"noise_norm": noise_norm, "rule": "lcurve"}, "tikhonov", "lcurve"),
        (K, {"mu": 10}, "tikhonov", None),
    ],
)
def test_auto(operator, options, method, rule):
    result = nearreg.solve(operator, b, **options)
    assert (result.method, result.rule) == (method, rule)
    assert relative(result.x, exact) < 0.02


@every_method
def test_pylops_convolution_equals_its_matrix(method):
    operator = pylops.signalprocessing.Convolve1D(64, np.hanning(15), offset=7)
    b, noise_norm = nearreg.add_noise(operator @ exact, 1e-3, 0)
    lazy, dense = (
        nearreg.solve(form, b, noise_norm=noise_norm, method=method).x
        for form in (operator, operator.todense())
    )
    assert relative(lazy, dense) < 1e-6


@every_method
def test_three_ways_to_state_the_noise_agree(method):
    first, *others = (
        nearreg.solve(K, b, method=method, **noise).x
        for noise in (
            {"noise_norm": noise_norm},
            {"noise_level": noise_norm / np.linalg.norm(b)},
            {"noise_std": noise_norm / 8},
            {"noise_std": np.full(64, noise_norm / 8)},
        )
    )
    assert max(relative(x, first) for x in others) < 1e-8


@pytest.mark.parametrize("wrap", [np.asarray, sparse.csr_array, Counting])
def test_deviations_weight_the_rows(wrap):
    std = np.geomspace(1e-3, 1e-1, 64)
    b = K @ exact + std * np.random.default_rng(0).standard_normal(64)
    result = nearreg.solve(wrap(K), b, "L2", noise_std=std, method="tikhonov")
    expected = stacked(K / std[:, None], b / std, matrices(64)["L2"], result.mu)
    assert relative(result.x, expected) < 1e-7
    assert np.linalg.norm((K @ result.x - b) / std) == pytest.approx(1.01 * 8)


@every_method
@pytest.mark.parametrize(("of_K", "of_b"), [(1, 1e-200), (1, 1e200), (1e-100, 1), (1e100, 1e30)])
def test_scaling_changes_no_decision(method, of_K, of_b):
    plain = nearreg.solve(K, b, noise_norm=noise_norm, method=method)
    scaled = nearreg.solve(of_K * K, of_b * b, noise_norm=of_b * noise_norm, method=method)
    assert (scaled.iterations, scaled.matvecs) == (plain.iterations, plain.matvecs)
    assert relative(scaled.x * of_K / of_b, plain.x) < 1e-9


@every_method
@pytest.mark.parametrize("x", [np.zeros(64), np.linspace(1, 2, 64)], ids=["zero", "fitted"])
def test_nothing_to_do(method, x):
    result = nearreg.solve(K, K @ x, noise_norm=0, method=method)
    assert (result.iterations, result.matvecs, result.converged) == (0, 2, True)
    assert_allclose(result.x, x, atol=1e-12)


@every_method
@pytest.mark.parametrize("wrap", [np.asarray, Counting])
@pytest.mark.parametrize("name", ["I", "L2t_P2"])
@pytest.mark.parametrize("problem", ["shaw", "baart", "foxgood", "gravity"])
@pytest.mark.filterwarnings("ignore::nearreg.NoiseWarning")
def test_understated_noise_is_never_a_success(problem, name, wrap, method):
    K, b, noise_norm, _ = example(problem, n=100)
    with pytest.warns(nearreg.ConvergenceWarning):
        result = nearreg.solve(wrap(K), b, name, noise_norm=noise_norm / 100, method=method)
    assert not result.converged
    assert np.isfinite(result.x).all()
    assert result.residual_norm == pytest.approx(np.linalg.norm(K @ result.x - b), rel=1e-5)


@every_method
def test_success_near_the_limit_of_precision_is_real(method):
    """Rounding decides which runs succeed: for RRGMRES few or none at 1e-13, and most at 1e-11."""
    successes = []
    for level, seed in itertools.product([1e-13, 1e-12, 1e-11], range(20)):
        K, b, noise_norm, _ = example("heat", n=40, level=level, seed=seed)
        with warnings.catch_warnings(action="ignore", category=nearreg.ConvergenceWarning):
            result = nearreg.solve(K, b, noise_norm=noise_norm, method=method)
        if result.converged:
            successes.append(np.linalg.norm(K @ result.x - b) / noise_norm)
    assert max(successes) <= 1.012  # and there is at least one


@every_method
def test_integers_lists_rows_and_columns(method):
    K, b = [[2, 1, 0, 0], [1, 3, 1, 0], [0, 1, 2, 1], [0, 0, 1, 4]], [3, 9, 1, 7]
    for data in (b, [b], np.array(b, dtype=np.uint8)[:, None]):
        x = nearreg.solve(K, data, noise_norm=1e-9, method=method).x
        assert_allclose(x, np.linalg.solve(K, b), rtol=1e-7)


@every_method
def test_inputs_are_never_written(method):
    arrays = [array.copy() for array in (K, b, matrices(64)["L2t"], exact, np.full(64, 0.02))]
    for array in arrays:
        array.flags.writeable = False
    kernel, data, base, V, std = arrays
    for L in ("I", base, nearreg.nearest(base, V)):
        assert nearreg.solve(kernel, data, L, noise_std=std, method=method).converged


@every_method
def test_an_operator_may_return_its_argument(method):
    identity = LinearOperator((64, 64), lambda v: v, lambda u: u, dtype=float)
    x, expected = (
        nearreg.solve(form, b, "P1", noise_norm=0.1, method=method).x
        for form in (identity, np.eye(64))
    )
    assert relative(x, expected) < 1e-9


@every_method
def test_solver_builds_the_standard_form_once(method):
    counting = Counting(K)
    solver = nearreg.Solver(counting)
    first, second = (solver.solve(b, noise_norm=noise_norm, method=method) for _ in range(2))
    assert (first.matvecs - second.matvecs, first.matvecs + second.matvecs) == (2, counting.count)
    assert np.array_equal(
        second.x, nearreg.solve(counting, b, noise_norm=noise_norm, method=method).x
    )


def test_solver_follows_a_change_of_weights():
    solver = nearreg.Solver(K)
    for std in (None, np.linspace(1, 9, 64), np.linspace(9, 1, 64), None):
        weights = np.ones(64) if std is None else 1 / std
        expected = stacked(weights[:, None] * K, weights * b, matrices(64)["L2"], 1)
        assert relative(solver.solve(b, noise_std=std, mu=1).x, expected) < 1e-9
