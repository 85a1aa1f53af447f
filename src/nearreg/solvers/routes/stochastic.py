"""The singular values of an operator that is too large to decompose, from random vectors.

For a vector g of random signs, gᵀ φ(AAᵀ) g estimates the trace of φ(AAᵀ). Golub–Kahan steps from g
give the nodes and weights of a Gauss rule for it, for any φ. (Golub and Meurant, Matrices, Moments
and Quadrature with Applications, 2010.)
"""

import numpy as np

from nearreg._linalg import Array, norm
from nearreg.solvers.spectrum import Density
from nearreg.standard_form import StandardProblem

_PROBES = 8


def estimated_densities(
    problem: StandardProblem, steps: int, top: float
) -> tuple[Density, Density]:
    """The σ²/top² of A, by two rules that enclose the number of fitted directions, the lower first.

    The random vectors give that number t a relative error of at most (2/(8t))^½.
    """
    rng = np.random.default_rng(0)
    bidiagonals = [_bidiagonal(problem, steps, rng) / top for _ in range(_PROBES)]

    def density(matrices: list[Array]) -> Density:
        U, sigma, _ = np.linalg.svd(matrices, full_matrices=False)
        return Density(sigma.ravel() ** 2, U[:, 0].ravel() ** 2 * problem.freedom / _PROBES)

    return density(bidiagonals), density([B[:-1] for B in bidiagonals])


def agree(lower: Density, upper: Density, mu: float) -> bool:
    """Whether the steps were enough for this μ."""
    return upper.fitted(mu) <= 1.02 * lower.fitted(mu)


def _bidiagonal(problem: StandardProblem, steps: int, rng: np.random.Generator) -> Array:
    """The quadrature needs no orthogonal basis, so only the latest vectors are kept."""
    A = problem.operator()
    signs = np.zeros(A.shape[0])
    signs[problem.observed] = rng.choice([-1.0, 1.0], problem.samples)
    u = problem.reduction.deflate(signs)[0]
    u, v, beta = u / norm(u), np.zeros(A.shape[1]), 0.0
    B = np.zeros((steps + 1, steps))
    for k in range(steps):
        v = A.rmatvec(u) - beta * v
        B[k, k] = alpha = norm(v)
        if alpha <= A.roundoff:
            break
        v /= alpha
        u = A.matvec(v) - alpha * u
        B[k + 1, k] = beta = norm(u)
        if beta <= A.roundoff:
            break
        u /= beta
    return B
