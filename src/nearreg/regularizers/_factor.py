"""The inverse of a user's square matrix, or the finding that it has none."""

import warnings
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import structural_rank
from scipy.sparse.linalg import splu

from nearreg._linalg import Map, norm

_SINGULAR = 1e-14


def factor(A: Any) -> Map | None:
    """A⁻¹ by an LU factorization, or None where there is no inverse."""
    if A.shape[0] != A.shape[1]:
        return None
    if sparse.issparse(A):
        A = A.tocsc(copy=True)
        A.eliminate_zeros()
        # SuperLU can crash the process on a matrix that is singular by its pattern alone.
        if structural_rank(A) < A.shape[0]:
            return None
        try:
            lu = splu(A)
        except RuntimeError:
            return None
        inverse = Map(lu.solve, lambda z: lu.solve(z, "T"))
    else:
        with warnings.catch_warnings(action="ignore", category=linalg.LinAlgWarning):
            lu = linalg.lu_factor(A)
        inverse = Map(
            lambda z: linalg.lu_solve(lu, z, check_finite=False),
            lambda z: linalg.lu_solve(lu, z, trans=1, check_finite=False),
        )
    # Inverse iteration finds a tiny singular value at once, also where no pivot is tiny.
    v = np.random.default_rng(0).standard_normal(A.shape[0])
    largest = float(abs(A).max())
    for step in (inverse.apply, inverse.transpose):
        v = step(v / norm(v))
        if not norm(v) * largest * _SINGULAR < 1:
            return None
    return inverse
