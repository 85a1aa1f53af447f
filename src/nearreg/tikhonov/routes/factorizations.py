"""Two ways to factor H = G + μSᵀS, for a sparse G such as KᵀK and a sparse S.

Forming H is the cheaper, but on a fine grid μ reaches 10¹⁶, and G is then lost in rounding. With
u = √μ S x − r, the equations H x = g + √μ Sᵀr also read

    [ G      √μ Sᵀ ] [x]   [g]
    [ √μ S   −I    ] [u] = [r].

This *augmented* system loses only half as many digits. It has twice the unknowns and twice the
band, and needs pivoting.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from nearreg._linalg import Array, compact, lower_band
from nearreg.tikhonov.routes import prices

# Forming H may magnify rounding errors by this factor, which still leaves x seven digits.
_MOST_LOSS = 1e9


class Factors(NamedTuple):
    """`solve` takes g and r to x and u. They may have columns, and r may be None for zero."""

    solve: Callable[[Array, Array | None], tuple[Array, Array]]
    log_det: float


class BandCholesky:
    """H itself, with the unknowns in an `order` that gives it this half-bandwidth."""

    def __init__(self, G: Any, S: Any, order: Any, width: int) -> None:
        self._S, self._order = S, order
        self._G, self._P = lower_band(G, order), lower_band(S.T @ S, order)
        self._band = np.empty((width + 1, S.shape[1]), order="F")
        # The loss grows at most as μ does, so without a shift it is measured only between these.
        self._sound_up_to, self._unsound_from = 0.0, np.inf

    def factor(self, mu: float, shift: Array | None) -> Factors | None:
        """None if too many digits are lost."""
        if shift is None and mu >= self._unsound_from:
            return None
        H, order, root = self._band, self._order, mu**0.5
        np.multiply(self._P, mu, out=H[: len(self._P)])
        H[len(self._P) :] = 0
        H[: len(self._G)] += self._G
        if shift is not None:
            H[0] += shift[order]
        diagonal = H[0].copy()
        factor, failed = lapack.dpbtrf(H, lower=True, overwrite_ab=True)
        if failed:
            return None
        if shift is not None or mu > self._sound_up_to:
            # Each row is off by about ε times its diagonal, and this is what that does to x = 1.
            loss = abs(lapack.dpbtrs(factor, diagonal, lower=True)[0]).max()
            if loss > _MOST_LOSS:
                self._unsound_from = mu
                return None
            self._sound_up_to = mu * _MOST_LOSS / loss

        def solve(g: Array, r: Array | None) -> tuple[Array, Array]:
            right = g if r is None else g + root * (self._S.T @ r)
            x = np.empty(right.shape)
            x[order] = lapack.dpbtrs(factor, right[order], lower=True)[0]
            u = root * (self._S @ x)
            return x, u if r is None else u - r

        return Factors(solve, 2 * float(np.log(factor[0]).sum()))


class Augmented:
    """The pattern of the augmented system, in an order that keeps it near the diagonal.

    The unknowns are x, then any extra ones of G, then u. `price` is that of one factorization.
    """

    def __init__(self, G: Any, S: Any) -> None:
        G, S = sparse.coo_array(G), sparse.coo_array(S)
        p, n = S.shape
        self._n, self._first_u = n, G.shape[0]
        self._size = self._first_u + p
        self._G, self._S = G.data, S.data
        # The entries of G, S and Sᵀ. The diagonal, which changes, is added separately.
        rows = np.concatenate([G.row, self._first_u + S.row, S.col])
        columns = np.concatenate([G.col, S.col, self._first_u + S.row])
        # Each of the other unknowns stands in the middle of the x that it couples.
        others = (rows >= n) & (columns < n)
        counts = np.bincount(rows[others], minlength=self._size)
        middles = np.bincount(rows[others], columns[others], self._size) / np.maximum(counts, 1)
        middles[:n] = np.arange(n)
        self._arrange(np.argsort(middles, kind="stable"), rows, columns)
        if not prices.suits_band_lu(self._size, self._width, len(rows)):
            pattern = sparse.csr_array((np.ones(len(rows)), (rows, columns)), (self._size,) * 2)
            order = reverse_cuthill_mckee(compact(pattern), symmetric_mode=True)
            self._arrange(order, rows, columns)
        self._is_band = prices.suits_band_lu(self._size, self._width, len(rows))
        self._band: Array | None = None
        self.price = prices.lu(self._size, self._width, self._is_band)

    def _arrange(self, order: Any, rows: Any, columns: Any) -> None:
        """Put the unknowns in this order, and find where the entries then lie."""
        self._order = order
        self._place = np.empty(self._size, dtype=np.intp)
        self._place[order] = np.arange(self._size)
        self._rows, self._columns = self._place[rows], self._place[columns]
        self._width = int(np.abs(self._rows - self._columns).max())

    def factor(self, mu: float, shift: Array | None) -> Factors:
        of_x, of_u = self._place[: self._n], self._place[self._first_u :]
        coupling = mu**0.5 * self._S
        diagonal = np.zeros(self._size)
        diagonal[of_u] = -1.0
        if shift is not None:
            diagonal[of_x] = shift
        factorize = self._band_lu if self._is_band else self._sparse_lu
        solve_ordered, pivots = factorize(np.concatenate([self._G, coupling, coupling]), diagonal)
        if not (sizes := abs(pivots)).all():
            raise linalg.LinAlgError("the system is singular")

        def solve(g: Array, r: Array | None) -> tuple[Array, Array]:
            right = np.zeros((self._size, *g.shape[1:]))
            right[of_x] = g
            if r is not None:
                right[of_u] = r
            whole = solve_ordered(right)
            return whole[of_x], whole[of_u]

        return Factors(solve, float(np.log(sizes).sum()))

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
