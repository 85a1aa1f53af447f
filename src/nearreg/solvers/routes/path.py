"""What a route delivers: x for every μ, and the μ that it chose."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from nearreg._linalg import Array
from nearreg.solvers.choice import Choice
from nearreg.solvers.family import Family

# Draws one error of x for noise of unit deviation.
Sampler = Callable[[np.random.Generator], Array]


class Path(ABC):
    """μ is scaled, as in the family. Vectors are in the user's units.

    Attributes
    ----------
    family : None where z = 0 for every μ.
    earlier : the residual norms of the Krylov steps before the last.
    """

    family: Family | None
    choice: Choice
    earlier: tuple[float, ...] = ()

    @abstractmethod
    def x(self, mu: float) -> Array: ...

    @abstractmethod
    def residuals(self, mu: float) -> Array:
        """b − K x."""

    @abstractmethod
    def variance(self, mu: Array, weights: Array) -> Array:
        """The diagonal of Σ weightᵢ (KᵀK + μᵢ LᵀL)⁻¹."""

    def rounding(self, mu: float) -> float:
        """How far the norm of `residuals` may be from the true one."""
        return 0.0


def sampled_variance(
    sampler: Callable[[float], Sampler], mu: Array, weights: Array, draws: int
) -> Array:
    """The same sum from seeded draws, which are shared out among the μ by their weights."""
    rng = np.random.default_rng(0)
    shares = np.diff(np.round(draws * np.cumsum(weights) / weights.sum()), prepend=0).astype(int)
    total = np.zeros(1)
    for node, share in zip(mu[shares > 0], shares[shares > 0], strict=True):
        draw = sampler(node)
        total = total + sum(draw(rng) ** 2 for _ in range(share))
    return total * (weights.sum() / draws)
