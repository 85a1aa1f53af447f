"""The inverse of a user's square matrix, or the finding that it has none."""

import warnings
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import maximum_flow

from nearreg._linalg import compact, row_sizes, sparse_lu
from nearreg.core.vectors import Array, Map, norm

_SINGULAR = 1e-14
# A row this much smaller than the typical one is taken for the rounding errors of a zero row.
_NEGLIGIBLE_ROW = 1e-13


def row_scales(A: Any) -> Array:
    """Factors that bring each row to size 1, and a negligible one to 0.

    Scaling rows changes no null space, so every decision about rank is made after it.
    """
    sizes = row_sizes(A)
    typical = np.median(sizes[sizes > 0]) if sizes.any() else 0.0
    return np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > _NEGLIGIBLE_ROW * typical)


def factor(A: Any) -> Map | None:
    """A⁻¹ by an LU factorization, or None where there is no inverse."""
    if A.shape[0] != A.shape[1] or not (scales := row_scales(A)).all():
        return None
    inverse = (
        _sparse_inverse(sparse.diags_array(scales) @ A)
        if sparse.issparse(A)
        else _dense_inverse(scales[:, None] * A)
    )
    if inverse is None:
        return None
    # Inverse iteration finds a tiny singular value at once, also where no pivot is tiny.
    v = np.random.default_rng(0).standard_normal(A.shape[0])
    for step in (inverse.apply, inverse.transpose):
        v = step(v / norm(v))
        if not norm(v) * _SINGULAR < 1:
            return None
    return Map(lambda z: inverse.apply(scales * z), lambda x: scales * inverse.transpose(x))


def _dense_inverse(A: Array) -> Map:
    with warnings.catch_warnings(action="ignore", category=linalg.LinAlgWarning):
        lu = linalg.lu_factor(A)
    return Map(
        lambda z: linalg.lu_solve(lu, z, check_finite=False),
        lambda z: linalg.lu_solve(lu, z, trans=1, check_finite=False),
    )


def _sparse_inverse(A: Any) -> Map | None:
    A = compact(A)
    A.eliminate_zeros()
    # SuperLU can crash the process on a matrix that is singular by its pattern alone.
    if not _pattern_has_full_rank(A):
        return None
    try:
        lu = sparse_lu(A)
    except linalg.LinAlgError:
        return None
    return Map(lu.solve, lambda z: lu.solve(z, "T"))


def _pattern_has_full_rank(A: Any) -> bool:
    """Whether each row can be paired with a column of its own in which it has an entry.

    That is a flow of n from a source through the rows and the columns to a sink. SciPy's
    `structural_rank` asks the same, but takes exponential time on a shifted band.
    """
    if A.diagonal().all():
        return True
    n, entries = A.shape[0], A.tocoo()
    every, source, sink = np.arange(n), 2 * n, 2 * n + 1
    tails = np.concatenate([np.full(n, source), entries.row, n + every])
    heads = np.concatenate([every, n + entries.col, np.full(n, sink)])
    edges = sparse.coo_array((np.ones(len(tails), np.intc), (tails, heads)), (sink + 1, sink + 1))
    return bool(maximum_flow(sparse.csr_matrix(compact(edges)), source, sink).flow_value == n)
