"""A user's own L that is badly conditioned, badly scaled or oddly stored."""

import math

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.sparse.linalg import spsolve

import nearreg
from oracles import example, matrices, polynomials, projector, relative, stacked


def difference(order, n):
    stencil = [(-1.0) ** j * math.comb(order, j) for j in range(order + 1)]
    return sparse.diags_array(stencil, offsets=range(order + 1), shape=(n - order, n), format="csr")


@pytest.mark.parametrize(("order", "n"), [(4, 10_000), (6, 1000)])
def test_differences_of_high_order(order, n):
    K, L = sparse.eye_array(n, format="csr"), difference(order, n)
    x = np.sin(np.linspace(0, 9, n))
    b = x + 0.1 * np.random.default_rng(0).standard_normal(n)
    assert relative(nearreg.solve(K, b, L, mu=100).x, spsolve(K + 100 * L.T @ L, b)) < 1e-9
    assert relative(nearreg.solve(K, b, L).x, x) < 0.03


@pytest.mark.parametrize(("n", "store"), [(100, np.array), (600, sparse.csr_array)])
@pytest.mark.parametrize("tall", [False, True])
def test_rows_of_very_different_scale(n, store, tall):
    t, identity = np.logspace(-7, 0, n), np.eye(n)
    slopes = np.diff(identity, axis=0) / np.diff(t)[:, None]
    L = 2 * np.diff(slopes, axis=0) / (t[2:] - t[:-2])[:, None]
    L = np.vstack([L, np.diff(identity, axis=0)]) if tall else L
    b = np.sin(3 * t) + 0.01 * np.random.default_rng(0).standard_normal(n)
    # Householder QR with the largest rows first, and pivoting, is accurate in every row.
    matrix, right = np.vstack([1e-3**0.5 * L, identity]), np.pad(b, (len(L), 0))
    order = np.argsort(-abs(matrix).max(axis=1))
    Q, R, pivots = linalg.qr(matrix[order], mode="economic", pivoting=True)
    expected = linalg.solve_triangular(R, Q.T @ right[order])[np.argsort(pivots)]
    form = nearreg.StandardForm(identity, store(L))
    assert form.undamped.shape[1] == (1 if tall else 2)
    assert relative(nearreg.solve(identity, b, store(L), mu=1e-3).x, expected) < 1e-9
    # The standard form has the penalty of L, whichever route the solve took.
    z = form.A.T @ np.cos(9 * t)
    x = form.recover(z, b)
    assert np.linalg.norm(L[n // 2 :] @ x) <= 1.001 * np.linalg.norm(z)


def test_rows_of_rounding_errors_count_as_zero():
    K, b, _, _ = example()
    base = matrices(64)["L2t"]
    L = projector(base @ polynomials(64, 2)) @ base
    assert 0 < abs(L[0]).max() < 1e-14
    assert relative(nearreg.solve(K, b, L, mu=2).x, stacked(K, b, matrices(64)["L2"], 2)) < 1e-9


@pytest.mark.parametrize("seed", range(20))
def test_a_singular_pattern_without_an_empty_row_or_column(seed):
    rng = np.random.default_rng(seed)
    L = np.diag(1 + rng.random(64)) + rng.random((64, 64)) * (rng.random((64, 64)) < 0.1)
    L[:3] = 0
    L[:3, :2] = 1 + rng.random((3, 2))  # three rows share two columns
    L = rng.permutation(L)
    K, b, _, _ = example()
    assert relative(nearreg.solve(K, b, sparse.csr_array(L), mu=2).x, stacked(K, b, L, 2)) < 1e-7


@pytest.mark.parametrize("name", ["L2", "L2t"])
def test_indices_of_64_bits(name):
    K, b, _, _ = example(n=520)
    L = sparse.csr_array(matrices(520)[name])
    L.indices, L.indptr = L.indices.astype(np.int64), L.indptr.astype(np.int64)
    assert relative(nearreg.solve(K, b, L, mu=2).x, stacked(K, b, L.toarray(), 2)) < 1e-7
