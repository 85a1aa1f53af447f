"""A user's own L, about which nothing is known: find its null space and its pseudoinverse."""

from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from nearreg._linalg import EPS, Array, Map, compact, row_sizes
from nearreg.nearness import project
from nearreg.regularizers._bases import Base
from nearreg.regularizers._factor import factor, row_scales
from nearreg.regularizers._regularizer import Splitting

_DENSE_COLUMNS = 500
_LARGEST_NULL_SPACE = 63


def split(L: Base) -> Splitting:
    n = L.shape[1]
    if L.inverse is None:
        return _split_singular(L.matrix)
    return Splitting(np.empty((n, 0)), L.inverse, n)


def _split_singular(L: Any) -> Splitting:
    """N is an orthonormal basis of null(L), and M is the pseudoinverse.

    A wide L is padded with zero rows, half of them on top, as L_{1,0} and L_{2,0} are. That keeps
    the standard form square for RRGMRES.
    """
    p, n = L.shape
    stays_sparse = sparse.issparse(L) and n > _DENSE_COLUMNS
    L = sparse.csr_array(L)
    if p < n:
        top, bottom = (n - p) // 2, (n - p + 1) // 2
        L = sparse.vstack([sparse.csr_array((top, n)), L, sparse.csr_array((bottom, n))], "csr")
    if not L.count_nonzero():
        raise ValueError("L is zero, so it regularizes nothing")
    return _by_sparse_lu(L) if stays_sparse else _by_svd(L.toarray())


def _by_svd(L: Array) -> Splitting:
    p, n = L.shape
    scales = row_scales(L)
    _, sigma, Vt = np.linalg.svd(scales[:, None] * L, full_matrices=False)
    kept = sigma > p * EPS * sigma[0]
    # L has full rank on Z. With its largest rows first, pivoted QR is accurate in every row.
    Z, order = Vt[kept].T, np.argsort(-row_sizes(L), kind="stable")
    Q, R, pivots = linalg.qr((L * (scales > 0)[:, None])[order] @ Z, mode="economic", pivoting=True)
    M = linalg.solve_triangular(R, Z[:, pivots].T, trans="T").T
    if p == n:
        M = M @ Q[np.argsort(order)].T
    else:
        # A tall L gives way to the square (LᵀL)^½, which defines the same penalty.
        U, _, Wt = np.linalg.svd(M, full_matrices=False)
        M = M @ (U @ Wt).T
    return Splitting(Vt[~kept].T, Map(M.dot, M.T.dot), n)


def _by_sparse_lu(L: Any) -> Splitting:
    """Without ℓ well-chosen columns and its zero rows, L has full column rank and factors."""
    p, n = L.shape
    scales = row_scales(L)
    L = sparse.diags_array(scales) @ L
    N, smallest = _sparse_null_space(L)
    pinned = linalg.qr(N.T, mode="r", pivoting=True)[1][: N.shape[1]] if N.size else []
    columns = np.setdiff1d(np.arange(n), pinned)
    rows = np.flatnonzero(scales)
    B, scales = L[rows][:, columns], scales[rows]
    # For a tall B the least-squares solution is the tail of an augmented system's solution. The
    # scales come back as its weights.
    weights = smallest * (scales / np.median(scales)) ** 2
    system = B if len(rows) == len(columns) else _augmented(B, weights, 0.0)
    inverse, size = factor(system), system.shape[0]
    if inverse is None:
        raise ValueError(
            "the rank of the sparse L is unclear at working precision; use a difference of lower "
            "order, or fewer unknowns"
        )

    def apply(z: Array) -> Array:
        right, x = np.zeros(size), np.zeros(n)
        right[: len(rows)] = scales * z[rows]
        x[columns] = inverse.apply(right)[-len(columns) :]
        return project(N, x)

    def transpose(x: Array) -> Array:
        right, z = np.zeros(size), np.zeros(p)
        right[-len(columns) :] = project(N, x)[columns]
        z[rows] = scales * inverse.transpose(right)[: len(rows)]
        return z

    return Splitting(N, Map(apply, transpose), p)


def _augmented(L: Any, upper: Array | float, lower: float) -> Any:
    p, n = L.shape
    blocks = [[sparse.diags_array(upper * np.ones(p)), L], [L.T, -lower * sparse.eye_array(n)]]
    return compact(sparse.block_array(blocks))


def _sparse_null_space(L: Any) -> tuple[Array, float]:
    """null(L) and the least nonzero singular value, by block inverse iteration with LᵀL + τ²I.

    The augmented system stands in for LᵀL, whose condition number would be the square of L's.
    """
    p, n = L.shape
    tau = 1e-14
    lu = splu(_augmented(L, tau, tau))
    for width in (4, 16, _LARGEST_NULL_SPACE + 1):
        X = np.random.default_rng(0).standard_normal((n, width))
        for _ in range(3):
            X = np.linalg.qr(lu.solve(np.vstack([np.zeros((p, width)), X]))[p:])[0]
        _, sigma, Vt = np.linalg.svd(L @ X, full_matrices=False)
        null = sigma < 10 * tau
        if not null.all():
            return np.asfortranarray(X @ Vt[null].T), sigma[~null][-1]
    raise ValueError(
        f"the null space of the sparse L has more than {_LARGEST_NULL_SPACE} dimensions; "
        "add rows to L, or pass it as a dense array"
    )
