"""Relatives of RRGMRES that only the comparison needs. None of them uses Kᵀ.

Each minimizes ‖K x − b‖ over the undamped components N and a growing Krylov subspace, until the
discrepancy principle holds. As in the paper, K N = Q R, and M undoes L.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np

import nearreg
from nearreg.core.arnoldi import Basis, LeastSquares
from nearreg.core.nearness import project
from nearreg.core.vectors import EPS, Array, norm

# A direction for x, and its product with K.
Pair = tuple[Array, Array]


def freed(K: Any, b: Array, L: nearreg.Regularizer, noise_norm: float, eta: float = 1.01) -> Array:
    """The paper's solver without its conditions Qᵀz = 0: z may also have a part along Q."""
    N, M, _ = L.splitting()
    undamped, Q = _undamped(K, N)
    along_q = ((y, K @ y) for y in map(M.apply, Q.T))
    krylov = _range_restricted(K, b, M.apply, Q)
    return _fitted(b, eta * noise_norm, undamped, chain(along_q, krylov))


def r3gmres(
    K: Any, b: Array, L: nearreg.Regularizer, noise_norm: float, eta: float = 1.01
) -> Array:
    """Dong, Garde and Hansen's: N beside span{Kb, K²b, …}. Of L it knows only the null space."""
    undamped, Q = _undamped(K, L.null_space)
    krylov = _range_restricted(K, b, np.asarray, Q[:, :0])
    return _fitted(b, eta * noise_norm, undamped, krylov)


def oblique(
    K: Any, b: Array, L: nearreg.Regularizer, noise_norm: float, eta: float = 1.01
) -> Array:
    """Smoothed RRGMRES with Hansen and Jensen's projector I − Q(NᵀQ)⁻¹Nᵀ for I − NNᵀ."""
    N, M, _ = L.splitting()
    undamped, Q = _undamped(K, N)

    def smoothed(u: Array) -> Array:
        return M.apply(M.transpose(u - Q @ np.linalg.solve(N.T @ Q, N.T @ u)))

    return _fitted(b, eta * noise_norm, undamped, _range_restricted(K, b, smoothed, Q))


def _undamped(K: Any, N: Array) -> tuple[list[Pair], Array]:
    KN = K @ N
    return list(zip(N.T, KN.T, strict=True)), np.linalg.qr(KN)[0]


def _range_restricted(K: Any, b: Array, to_x: Callable[[Array], Array], Q: Array) -> Iterator[Pair]:
    """By Arnoldi's process for A = (I − QQᵀ) K `to_x`, which starts from A (I − QQᵀ) b."""
    basis, image = Basis(len(b)), K @ to_x(project(Q, b))
    while basis.add(project(Q, image), 4 * EPS * norm(image))[-1]:
        direction = to_x(basis.rows[-1])
        image = K @ direction
        yield direction, image


def _fitted(b: Array, target: float, undamped: list[Pair], more: Iterable[Pair]) -> Array:
    """The best x in all the undamped directions, and as few more as reach the target."""
    U, small, directions = Basis(len(b)), LeastSquares(norm(b)), []
    U.add(b)
    for count, (direction, image) in enumerate(chain(undamped, more), start=1):
        if small.add(U.add(image), 4 * EPS * norm(image)):
            directions.append(direction)
        elif count > len(undamped):
            break
        if count >= len(undamped) and small.residual <= target:
            break
    return np.asarray(small.solution(len(directions)) @ directions)
