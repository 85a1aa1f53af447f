"""Sparse factorizations of G + μBᵀB, for a sparse G such as KᵀK and a penalty B.

That sum is never formed: on a fine grid μ reaches 10¹⁶, and G would be lost in rounding. With
u = √μ B x − r the same equations read

    [ G      √μ Bᵀ ] [x]   [g]
    [ √μ B   −I    ] [u] = [r],

which loses only half as many digits. B = (I − WWᵀ) S (I − VVᵀ), so this is a sparse matrix with S
in place of B, bordered by a few dense columns, which a Schur complement takes care of.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from nearreg._kernel import Kernel
from nearreg._linalg import Array, compact
from nearreg.regularizers._penalty import Penalty

# Up to this half-bandwidth LAPACK's band solver beats SuperLU.
_WIDEST_BAND = 60
# The most multiply-adds to spend on forming KᵀK, which also bounds its entries.
_LARGEST_GRAM = 3e8


class Factors(NamedTuple):
    """`solve` takes g and r, of which one may be 0.0, to x and u. They may have columns.

    `log_det` is that of G + μBᵀB, up to a constant.
    """

    solve: Callable[[Array | float, Array | float], tuple[Array, Array]]
    log_det: float


def gram_matrix(kernel: Kernel) -> Any | None:
    """KᵀK, unless K is not sparse or that would be too large.

    With the correlation R it is KᵀR⁻¹K, which is dense. So the result is then [0, Kᵀ; K, −R], with
    an extra unknown for each sample, and KᵀR⁻¹K is what eliminating those would leave.
    """
    K = kernel.sparse_matrix()
    if K is None or np.sum(np.diff(K.indptr).astype(float) ** 2) > _LARGEST_GRAM:
        return None
    G = K.T @ K
    if kernel.weights is None or (R := kernel.weights.correlation) is None:
        return G
    if R.nnz > _WIDEST_BAND * R.shape[0]:
        return None
    # This factor brings all three blocks to the size of KᵀK.
    size = float(G.diagonal().max()) or 1.0
    K = math.sqrt(size) * K[kernel.weights.observed]
    return sparse.block_array([[None, K.T], [K, -size * R]])


class SparseSystem:
    """The pattern of the system, in an order that keeps it near the diagonal.

    `work` is the price of one factorization and solve, in the units of `prices`. `balance` is
    the μ at which G and μBᵀB have entries of the same size.
    """

    def __init__(self, G: Any, penalty: Penalty) -> None:
        self.penalty = penalty
        G, S = sparse.coo_array(G), sparse.coo_array(penalty.S)
        p, n = S.shape
        # The unknowns are x, then any extra ones of G, then u.
        self._n, self._first_u = n, G.shape[0]
        self._size = self._first_u + p
        self._scale = float(abs(G.diagonal()).max()) or 1.0
        self.balance = self._scale / float(abs(S.data).max()) ** 2
        self._G, self._S = G.data / self._scale, S.data
        # The entries of G, S and Sᵀ. The diagonal, which changes, is added separately.
        rows = np.concatenate([G.row, self._first_u + S.row, S.col])
        columns = np.concatenate([G.col, S.col, self._first_u + S.row])
        # Each of the other unknowns stands in the middle of the x that it couples.
        others = (rows >= n) & (columns < n)
        counts = np.bincount(rows[others], minlength=self._size)
        middles = np.bincount(rows[others], columns[others], self._size) / np.maximum(counts, 1)
        middles[:n] = np.arange(n)
        self._arrange(np.argsort(middles, kind="stable"), rows, columns)
        if self._width > _WIDEST_BAND:
            pattern = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (self._size,) * 2)
            order = reverse_cuthill_mckee(compact(pattern), symmetric_mode=True)
            self._arrange(order, rows, columns)
        width = self._width
        self._band: Array | None = None
        border = penalty.W.shape[1] + 2 * penalty.V.shape[1]
        self.work = 4e5 + self._elimination() + self._size * (400.0 + (100 + 6 * width) * border)

    def _elimination(self) -> float:
        """The price of the LU factorization alone.

        The band solver works on the whole band. SuperLU, which takes over for a wide one, keeps
        most of it sparse: it costs about as much for each diagonal as the widest band does, plus
        the factorization of one dense block whose order is the bandwidth.
        """
        size, width = self._size, float(self._width)
        return min(2 * size * width**2, 2 * _WIDEST_BAND * size * width + width**3)

    def _arrange(self, order: Any, rows: Any, columns: Any) -> None:
        """Put the unknowns in this order, and find where the entries then lie."""
        self._order = order
        self._place = np.empty(self._size, dtype=np.intp)
        self._place[order] = np.arange(self._size)
        self._rows, self._columns = self._place[rows], self._place[columns]
        self._width = int(np.abs(self._rows - self._columns).max())

    def factor(self, mu: float, shift: Array | float = 0.0) -> Factors:
        """With G + diag(shift) in place of G. The factors are valid until the next call."""
        n, first_u, scale = self._n, self._first_u, self._scale
        root = math.sqrt(mu / scale)
        coupling = root * self._S
        diagonal = np.full(self._size, -1.0)
        diagonal[:n], diagonal[n:first_u] = shift / scale, 0.0
        values = np.concatenate([self._G, coupling, coupling])
        factorize = self._band_lu if self._width <= _WIDEST_BAND else self._sparse_lu
        solve_ordered, pivots = factorize(values, diagonal[self._order])
        if not pivots.all():
            raise linalg.LinAlgError("the system is singular")

        def solve_core(right: Array) -> Array:
            return solve_ordered(right[self._order])[self._place]

        solve_whole, log_det = _with_projectors(solve_core, self.penalty, root, first_u - n)

        def solve(g: Array | float, r: Array | float) -> tuple[Array, Array]:
            right = np.zeros((self._size, *(np.shape(g) or np.shape(r))[1:]))
            right[:n], right[first_u:] = g / scale, r / math.sqrt(scale)
            whole = solve_whole(right)
            return whole[:n], whole[first_u:] * math.sqrt(scale)

        return Factors(solve, log_det + float(np.log(np.abs(pivots)).sum()))

    def _band_lu(self, values: Array, diagonal: Array) -> tuple[Callable[[Array], Array], Array]:
        width = self._width
        if self._band is None:
            self._band = np.empty((self._size, 3 * width + 1))
            self._slots = self._columns * (3 * width) + 2 * width + self._rows
        band = self._band
        band.fill(0)
        band.reshape(-1)[self._slots] = values
        band[:, 2 * width] += diagonal
        lu, swaps, _ = lapack.dgbtrf(band.T, width, width, overwrite_ab=True)
        return lambda right: lapack.dgbtrs(lu, width, width, right, swaps)[0], lu[2 * width]

    def _sparse_lu(self, values: Array, diagonal: Array) -> tuple[Callable[[Array], Array], Array]:
        matrix = sparse.csc_array((values, (self._rows, self._columns)), (self._size,) * 2)
        try:
            lu = splu(compact(matrix + sparse.diags_array(diagonal)))
        except RuntimeError as error:
            raise linalg.LinAlgError("the system is singular") from error
        return lu.solve, lu.U.diagonal()


def _with_projectors(
    solve_core: Callable[[Array], Array], B: Penalty, root_mu: float, extra: int
) -> tuple[Callable[[Array], Array], float]:
    """From a solver for the system with S to one for that with B, and the change in log det.

    The two projectors in B bring three small blocks of unknowns. a = Vᵀx is the part of x that
    I − VVᵀ removes, λ is the multiplier that holds a to that value, and t is the part that I − WWᵀ
    removes. With the sparse system C and y = (λ, a, t), the whole system is

        [ C    −E ] [x, u]   [g, r]        E = [ V   0        0 ]        D = [ 0  I  0 ]
        [ −Eᵀ   D ] [ y  ] = [ 0  ],           [ 0   √μ S V   W ],           [ I  0  0 ]
                                                                             [ 0  0  0 ].

    Eliminating (x, u) leaves a small dense system for y, whose matrix is D − EᵀC⁻¹E.
    """
    if not B.V.size and not B.W.size:
        return solve_core, 0.0
    E = linalg.block_diag(B.V, np.empty((extra, 0)), np.hstack([root_mu * (B.S @ B.V), B.W]))
    swap = np.kron([[0, 1], [1, 0]], np.eye(B.V.shape[1]))
    D = np.pad(swap, (0, B.W.shape[1]))
    response = solve_core(E)  # C⁻¹E
    small = D - E.T @ response

    def solve(right: Array) -> Array:
        without_y = solve_core(right)
        y = np.linalg.solve(small, E.T @ without_y)
        return without_y + response @ y

    return solve, float(np.linalg.slogdet(small)[1])
