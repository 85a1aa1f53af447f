"""The Tikhonov solutions of one problem for every μ. Each route has its own subclass.

Throughout this package μ is scaled, as if ‖A‖ = ‖c‖ = 1. With the singular values σ of A, the
share of each component of c that stays in the residual is w = μ/(σ² + μ).
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from nearreg._standard_problem import StandardProblem
from nearreg.core.vectors import Array

# How far beyond the squared singular values μ may lie. Further out, z moves by less than 0.1 %.
MARGIN = 1e3
_POINTS_PER_DECADE = 8


class Solutions(ABC):
    """Vectors are for one μ, in the user's units. Norms and traces are scaled, and take many μ.

    Attributes
    ----------
    method_name, route : for `Result.method` and `Result.route`.
    size, top : ‖c‖ and ‖A‖ in the user's units.
    smallest : the least nonzero σ².
    lowest : the μ below which rounding errors decide.
    costly : whether each μ takes a factorization.
    trace_rounding : how far `residual_trace` may be off, however small it is.
    earlier : the residual norms of the Krylov steps before the last, if there were any.
    """

    problem: StandardProblem
    method_name = "tikhonov"
    route: str | None
    size: float
    top: float
    smallest: float
    lowest: float
    costly = False
    trace_rounding = 0.0
    earlier: tuple[float, ...] = ()

    @abstractmethod
    def x(self, mu: float) -> Array: ...

    @abstractmethod
    def residuals(self, mu: float) -> Array:
        """b − K x."""

    @abstractmethod
    def variance(self, mu: Array, weights: Array) -> Array:
        """The diagonal of Σ weightᵢ (KᵀK + μᵢ LᵀL)⁻¹."""

    @abstractmethod
    def deviation_along(self, x: Array, mu: float) -> float:
        """The root of uᵀ(KᵀK + μLᵀL)⁻¹u, for the unit vector u in the direction of x."""

    @abstractmethod
    def residual(self, mu: Array) -> Array:
        """‖A z − c‖."""

    @abstractmethod
    def penalty(self, mu: Array) -> Array:
        """‖z‖."""

    @abstractmethod
    def decay(self, mu: Array) -> Array:
        """−d log ‖z‖² / d log μ."""

    @abstractmethod
    def drift(self, mu: Array) -> Array:
        """‖μ dz/dμ‖."""

    @abstractmethod
    def log_det(self, mu: Array) -> Array:
        """−Σ log w, up to a constant."""

    @abstractmethod
    def residual_trace(self, mu: Array) -> Array:
        """The trace of the map from c to the residual."""

    def functional(self, mu: Array) -> Array:
        """q, the least value of ‖A z − c‖² + μ‖z‖²."""
        return self.residual(mu) ** 2 + mu * self.penalty(mu) ** 2

    def residual_norm(self, mu: float) -> float:
        """‖K x − b‖, in the user's units."""
        return self.size if math.isinf(mu) else self.size * float(self.residual(np.array(mu)))

    def undamped_variance(self) -> Array:
        """What noise of unit deviation gives x by way of the undamped components."""
        responses = (p.reduction.N @ np.linalg.inv(p.reduction.R) for p in self.problem.parts)
        return self.problem.join([(response**2).sum(axis=1) for response in responses])

    def is_accurate(self, mu: float) -> bool:
        """Whether the route has kept enough digits for this μ."""
        return True

    def rounding(self, mu: float) -> float:
        """How far the norm of `residuals` may be from the true one."""
        return 0.0

    def sees_nothing(self) -> bool:
        """Whether Aᵀc = 0, so that z = 0 for every μ."""
        return False

    def fitted(self, mu: float) -> float:
        """The effective number of directions that the solution fits, in one column of b."""
        return (
            self.problem.freedom - float(self.residual_trace(np.array(mu)))
        ) / self.problem.width

    def resolves(self, mu: float) -> bool:
        """Whether a space that is still growing is large enough for this μ."""
        return True

    def is_limit(self, mu: float) -> bool:
        """Whether z has stopped moving here. If not, a search that ends at this μ was cut short."""
        return mu <= self.smallest / MARGIN

    def settled(self, grid: Array) -> Array:
        """The part of a grid of μ on which more Krylov steps would hardly change z.

        A Krylov space adapts to the noise, which can give a criterion false minima below that.
        """
        return grid

    def grid(self, margin: float, smooth: bool = False, deepest: bool = False) -> Array:
        """Values of μ that reach the factor `margin` beyond the squared singular values.

        Where each is costly, a `smooth` criterion gets by with one for each power of ten. The
        `deepest` grid goes down as far as rounding allows.
        """
        density = 1 if smooth and self.costly else _POINTS_PER_DECADE
        low = math.log10(self.lowest if deepest else max(self.smallest / margin, self.lowest))
        high = math.log10(margin)
        count = max(math.ceil((high - low) * density), 2)
        return 10 ** (high - np.arange(count, -1, -1) / density)


def sampled_variance(
    draw: Callable[[float, np.random.Generator], Array], mu: Array, weights: Array, draws: int
) -> Array:
    """`Solutions.variance` from seeded draws of the error of x, for noise of unit deviation.

    The draws are shared out among the μ by their weights.
    """
    rng = np.random.default_rng(0)
    shares = np.diff(np.round(draws * np.cumsum(weights) / weights.sum()), prepend=0).astype(int)
    total = sum(draw(node, rng) ** 2 for node in np.repeat(mu, shares))
    return np.asarray(total) * (weights.sum() / draws)
