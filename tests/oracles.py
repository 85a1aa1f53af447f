"""Dense reference computations, written from the definitions without the package's numerics."""

from pathlib import Path

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator

import nearreg

ROOT = Path(__file__).parents[1]


def relative(computed, expected):
    return np.linalg.norm(computed - expected) / np.linalg.norm(expected)


def polynomials(n, count):
    return np.vander(np.arange(1.0, n + 1), count, increasing=True)


def projector(V):
    return np.eye(len(V)) - V @ np.linalg.pinv(V)


def matrices(n, delta=1.0):
    """Every named regularizer."""
    identity = np.eye(n)
    L1, L2 = -np.diff(identity, axis=0) / 2, -np.diff(identity, 2, axis=0) / 4
    L1d = np.vstack([L1, identity[-1] * delta / 2])
    L2t = (2 * identity - np.eye(n, k=1) - np.eye(n, k=-1)) / 4
    P1, P2 = projector(polynomials(n, 1)), projector(polynomials(n, 2))
    return {
        "I": identity,
        "L1": L1,
        "L2": L2,
        "L1_0": np.pad(L1, ((0, 1), (0, 0))),
        "L2_0": np.pad(L2, ((1, 1), (0, 0))),
        "L1d": L1d,
        "L2t": L2t,
        "P1": P1,
        "P2": P2,
        "L1d_P1": L1d @ P1,
        "L2t_P1": L2t @ P1,
        "L2t_P2": L2t @ P2,
        "P2_L2t_P2": P2 @ L2t @ P2,
    }


def stacked(K, b, L, mu):
    """The minimizer of ‖Kx − b‖² + μ‖Lx‖²."""
    return linalg.lstsq(np.vstack([K, np.sqrt(mu) * L]), np.pad(b, (0, len(L))))[0]


def deviance(K, b, L, mu):
    """−2 log of the restricted likelihood up to a constant, and the s that goes with it."""
    rank = np.linalg.matrix_rank(L)
    freedom = len(b) - (K.shape[1] - rank)
    x = stacked(K, b, L, mu)
    q = np.sum((K @ x - b) ** 2) + mu * np.sum((L @ x) ** 2)
    log_det = 2 * np.log(linalg.svdvals(np.vstack([K, np.sqrt(mu) * L]))).sum()
    return freedom * np.log(q) + log_det - rank * np.log(mu), np.sqrt(q / freedom)


def posterior_std(K, L, mu, s):
    return s * np.linalg.norm(np.linalg.pinv(np.vstack([K, np.sqrt(mu) * L])), axis=1)


def correlated_noise(rng, length, rho=0.7):
    """AR(1) of unit deviation."""
    return linalg.cholesky(linalg.toeplitz(rho ** np.arange(length))).T @ rng.normal(size=length)


def krylov_minimizer(A, c, step, start, k):
    """min ‖Az − c‖ over span{start, step @ start, …}, whose basis comes from Householder QR."""
    basis = start[:, None] / np.linalg.norm(start)
    for _ in range(k - 1):
        basis = np.linalg.qr(np.column_stack([basis, step @ basis[:, -1]]))[0]
    return basis @ linalg.lstsq(A @ basis, c)[0]


def example(name="phillips", n=64, level=1e-3, seed=1):
    """K, b, ‖e‖ and the shifted exact solution."""
    problem = getattr(nearreg.problems, name)(n)
    x = problem.x + 1
    return problem.K, *nearreg.add_noise(problem.K @ x, level, seed), x


class Counting(LinearOperator):
    """A matrix as an operator that counts its products, with or without a transpose."""

    def __init__(self, K, transpose=True):
        super().__init__(float, K.shape)
        self.K, self.has_transpose, self.count = K, transpose, 0

    def _matvec(self, v):
        self.count += 1
        return self.K @ v

    def _rmatvec(self, u):
        if not self.has_transpose:
            raise NotImplementedError
        self.count += 1
        return self.K.T @ u
