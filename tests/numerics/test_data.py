"""Gaps, covariances and many columns, alone and together, against the dense definition."""

import pickle
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize, sparse

import nearreg
from oracles import Counting, deviance, matrices, posterior_std, relative, stacked

N = 40
K, T = nearreg.problems.phillips(N).K, np.linspace(0, 1, N)
L2 = matrices(N)["L2"]
X = np.column_stack([np.sin(5 * T), np.exp(-40 * (T - 0.4) ** 2), np.cos(7 * T) + 1])
GAPS = np.arange(N) % 7 == 2
DEVIATIONS = np.linspace(0.02, 0.04, N)
BANDED = linalg.toeplitz(np.pad([1, 0.55, 0.15], (0, N - 3))) * np.outer(DEVIATIONS, DEVIATIONS)
WHITE = K @ X + 0.03 * np.random.default_rng(0).standard_normal(X.shape)
COLOURED = K @ X + np.linalg.cholesky(BANDED) @ np.random.default_rng(1).standard_normal(X.shape)
b = WHITE[:, 0]
RULES = [None, "discrepancy", "reml", "gcv", "upre", "lcurve", "quasi-optimality"]


def whitened(b, C):
    """K and b without the rows where b is NaN, times the inverse Cholesky factor of the rest."""
    kept = ~np.isnan(b)
    factor = np.linalg.cholesky(C[kept][:, kept])
    return np.linalg.solve(factor, K[kept]), np.linalg.solve(factor, b[kept])


class OtherMasked:
    """As Astropy's arrays do, it gives NumPy all of its values, the masked ones too."""

    def __init__(self, values, mask):
        self.unmasked, self.mask = values, mask

    def __array__(self, dtype=None, copy=None):
        return self.unmasked


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (np.where(GAPS, np.nan, b), {"nan_policy": "omit"}),
        (pd.Series(b, dtype="Float64").mask(GAPS), {"nan_policy": "omit"}),
        (np.ma.array(np.where(GAPS, 1e20, b), mask=GAPS), {}),
        (np.ma.array(np.where(GAPS, np.inf, b), mask=GAPS)[:, None], {}),
        ([np.ma.array(b, mask=GAPS)], {}),
        (OtherMasked(np.where(GAPS, -999, b), GAPS), {}),
    ],
)
def test_a_gap_is_a_deleted_row_and_says_nothing_of_the_noise(data, options):
    result = nearreg.solve(K, data, rule="reml", **options)
    found = optimize.minimize_scalar(
        lambda t: deviance(K[~GAPS], b[~GAPS], L2, np.exp(t))[0], bounds=(-9, 9)
    )
    assert result.mu == pytest.approx(np.exp(found.x), rel=1e-3)
    assert result.noise_std == pytest.approx(deviance(K[~GAPS], b[~GAPS], L2, result.mu)[1])
    assert relative(result.x, stacked(K[~GAPS], b[~GAPS], L2, result.mu)) < 1e-9


@pytest.mark.parametrize(
    ("way", "value", "residual"),
    [
        ("noise_norm", 0.2, 0.2),
        ("noise_level", 0.02, 0.02 * np.linalg.norm(b[~GAPS])),
        ("noise_std", 0.04, 0.04 * np.sum(~GAPS) ** 0.5),
        ("noise_std", np.where(GAPS, np.nan, 0.04), np.sum(~GAPS) ** 0.5),
    ],
)
def test_a_stated_noise_is_that_of_the_samples_that_are_there(way, value, residual):
    options = {way: value, "nan_policy": "omit", "method": "tikhonov"}
    result = nearreg.solve(K, np.where(GAPS, np.nan, b), **options)
    assert result.residual_norm == pytest.approx(1.01 * residual)


def test_no_other_argument_loses_its_mask():
    with pytest.raises(ValueError, match="K has masked"):
        nearreg.solve(OtherMasked(K, K > 0.5), b)
    with pytest.raises(ValueError, match="noise_std must be positive, but entry 2 is nan"):
        nearreg.solve(K, b, noise_std=OtherMasked(DEVIATIONS, GAPS))


@pytest.mark.parametrize("route", ["svd", "factored", "projection"])
@pytest.mark.parametrize(("name", "transform"), [("L2", "paper"), ("P2_L2t_P2", "exact")])
@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_a_covariance_whitens_what_the_gaps_leave(take, route, name, transform, store):
    take(route)
    data, L = np.where(GAPS, np.nan, COLOURED[:, 0]), matrices(N)[name]
    options = {"noise_covariance": store(BANDED), "nan_policy": "omit", "transform": transform}
    result = nearreg.solve(sparse.csr_array(K), data, name, rule="reml", **options)
    problem = *whitened(data, BANDED), L
    found = optimize.minimize_scalar(lambda t: deviance(*problem, np.exp(t))[0], bounds=(0, 15))
    assert result.route == route.replace("factored", "sparse")
    assert result.mu == pytest.approx(np.exp(found.x), rel=0.01)
    assert result.noise_std == pytest.approx(deviance(*problem, result.mu)[1], rel=1e-4)
    assert relative(result.x, stacked(*problem, result.mu)) < 1e-6


@pytest.mark.parametrize("method", ["auto", "lsqr", "rrgmres"])
def test_a_covariance_with_a_krylov_method(method):
    data = COLOURED[:, 0]
    result = nearreg.solve(K, data, noise_covariance=1.3 * BANDED, method=method)
    by_hand = nearreg.solve(*whitened(data, 1.3 * BANDED), noise_std=1, method=method)
    assert (result.converged, relative(result.x, by_hand.x) < 1e-8) == (True, True)


def test_a_covariance_that_is_banded_in_another_order():
    order = np.random.default_rng(0).permutation(N)
    C = sparse.csr_array(BANDED[order][:, order])
    x = nearreg.solve(K[order], COLOURED[order, 0], noise_covariance=C, mu=50).x
    assert relative(x, stacked(*whitened(COLOURED[:, 0], BANDED), L2, 50)) < 1e-9


def test_a_banded_covariance_stays_banded():
    m = 50_000
    white = np.random.default_rng(0).standard_normal(m + 1)
    x = np.sin(np.arange(m) / 20)
    C = sparse.diags_array([0.005, 0.0125, 0.005], offsets=[-1, 0, 1], shape=(m, m))
    tracemalloc.start()
    data = x + 0.1 * white[1:] + 0.05 * white[:-1]
    result = nearreg.solve(sparse.eye_array(m), data, noise_covariance=C, mu=1e6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.route, np.std(result.x - x) < 0.05, peak < 2000 * m) == ("sparse", True, True)


def test_a_solver_follows_a_change_of_covariance():
    solver = nearreg.Solver(K)
    for C in (BANDED, np.diag(np.diag(BANDED)), BANDED, BANDED):
        result = solver.solve(b, noise_covariance=C, mu=50)
        assert relative(result.x, stacked(*whitened(b, C), L2, 50)) < 1e-9
    assert result.matvecs == 0
    assert (
        relative(pickle.loads(pickle.dumps(solver)).solve(b, mu=1).x, stacked(K, b, L2, 1)) < 1e-9
    )


def with_own_gaps(B):
    B = B.copy()
    B[GAPS, 0], B[5:9, 2] = np.nan, np.nan
    return B


def block_problem(B, C):
    blocks, data = zip(*(whitened(column, C) for column in B.T), strict=True)
    return linalg.block_diag(*blocks), np.concatenate(data), np.kron(np.eye(B.shape[1]), L2)


@pytest.mark.parametrize("route", ["svd", "factored"])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("B", [COLOURED, with_own_gaps(COLOURED)], ids=["whole", "gaps"])
def test_many_columns_are_the_block_diagonal_problem(take, B, rule, route):
    big_K, big_b, big_L = block_problem(B, BANDED)
    options = {"rule": rule, "error_bars": True}
    expected = nearreg.solve(big_K, big_b, big_L, noise_std=1, **options)
    take(route)
    result = nearreg.solve(
        sparse.csr_array(K), B, noise_covariance=BANDED, nan_policy="omit", **options
    )
    assert (result.x.shape, result.x_std.shape) == (X.shape, X.shape)
    assert (result.rule, result.stop_reason) == (expected.rule, expected.stop_reason)
    assert result.mu == pytest.approx(expected.mu, rel=0.01)
    assert result.noise_std == pytest.approx(expected.noise_std, rel=0.01)
    assert relative(result.x.T.ravel(), stacked(big_K, big_b, big_L, result.mu)) < 1e-7
    assert relative(result.x_std.T.ravel(), expected.x_std) < (0.005 if route == "svd" else 0.06)


@pytest.mark.parametrize("wrap", [np.asarray, sparse.csr_array, Counting])
def test_everything_together(wrap):
    B, lower = with_own_gaps(COLOURED), np.tile([-1.0, 0.0, 0.01], (N, 1))
    solver = nearreg.Solver(wrap(K), nearreg.differences(T))
    options = {"noise_covariance": BANDED, "absolute_sigma": True, "error_bars": True}
    result = solver.solve(np.ma.masked_invalid(B), mu=0.01, bounds=(lower, None), **options)
    L = np.diff(np.eye(N), 2, axis=0) / T[1] ** 1.5
    for column in range(3):
        A, data = whitened(B[:, column], BANDED)
        matrix, right = np.vstack([A, 0.1 * L]), np.pad(data, (0, len(L)))
        expected = optimize.lsq_linear(matrix, right, (lower[:, column], np.inf), "bvls", 1e-14).x
        assert relative(result.x[:, column], expected) < 1e-6
        assert_allclose(result.x_std[:, column], posterior_std(A, L, 0.01, 1), rtol=1e-6)
    assert (result.x == lower).any()


def test_each_entry_of_many_columns_may_have_its_own_deviation():
    std = np.outer(DEVIATIONS, [1, 2, 1])
    x = nearreg.solve(K, WHITE, noise_std=std, mu=9).x
    for column, own in enumerate(std.T):
        assert (
            relative(x[:, column], stacked(K / own[:, None], WHITE[:, column] / own, L2, 9)) < 1e-9
        )


def test_the_safeguards_see_many_columns():
    B = WHITE.copy()
    B[17, 2] += 1
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert nearreg.solve(K, WHITE, noise_std=0.01).converged
        nearreg.solve(K, B)
    assert ["too low" in str(caught[0].message), "(17, 2)" in str(caught[1].message)] == [True] * 2


@pytest.mark.parametrize("options", [{}, {"mu": 1.0, "noise_std": 0.1, "error_bars": True}])
def test_columns_that_the_undamped_components_fit(options):
    lines = np.column_stack([T, 0 * T, 1 + 0 * T])
    assert_allclose(nearreg.solve(K, K @ lines, **options).x, lines, atol=1e-12)


def test_many_columns_of_a_large_operator_point_to_the_solver():
    big = nearreg.problems.phillips(8000, dense=False)
    with pytest.raises(ValueError, match=r"allows neither.*Solver"):
        nearreg.solve(big.K, np.column_stack([big.x, big.t**2]))


def test_a_covariance_in_single_precision_is_symmetric_enough():
    C = (BANDED * (1 + 1e-7 * np.triu(np.ones((N, N))))).astype("f4")
    x = nearreg.solve(K, b, noise_covariance=C, mu=50).x
    assert relative(x, stacked(*whitened(b, BANDED), L2, 50)) < 1e-6


def test_a_row_of_deviations_gives_one_to_each_column():
    x = nearreg.solve(K, WHITE, noise_std=[[1, 2, 4]], mu=9).x
    assert relative(x[:, 2], stacked(K / 4, WHITE[:, 2] / 4, L2, 9)) < 1e-9


def test_a_column_with_too_few_samples_and_a_transposed_b_are_named():
    B = WHITE.copy()
    B[1:, 2] = np.nan
    with pytest.raises(ValueError, match=f"column 2 of b has only 1 of its {N} samples"):
        nearreg.solve(K, B, nan_policy="omit")
    with pytest.raises(ValueError, match="pass the transpose of b"):
        nearreg.solve(K, WHITE.T)
