"""The Tikhonov solutions of one problem for every μ. Each route has its own subclass.

Throughout this package μ is scaled, as if ‖A‖ = ‖c‖ = 1. With the singular values σ of A, the
share of each component of c that stays in the residual is w = μ/(σ² + μ).
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from nearreg._linalg import Array
from nearreg.standard_form import StandardProblem

_POINTS_PER_DECADE = 8


class Solutions(ABC):
    """Vectors are for one μ, in the user's units. Norms and traces are scaled, and take many μ.

    Attributes
    ----------
    route : its name in `Result.route`.
    size, top : ‖c‖ and ‖A‖ in the user's units.
    smallest : the least nonzero σ².
    lowest : the μ below which rounding errors decide.
    costly : whether each μ takes a factorization.
    earlier : the residual norms of the Krylov steps before the last, if there were any.
    """

    problem: StandardProblem
    route: str | None
    size: float
    top: float
    smallest: float
    lowest: float
    costly = False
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

    def rounding(self, mu: float) -> float:
        """How far the norm of `residuals` may be from the true one."""
        return 0.0

    def sees_nothing(self) -> bool:
        """Whether Aᵀc = 0, so that z = 0 for every μ."""
        return False

    def unsettled(self, mu: Array) -> NDArray[np.bool_]:
        """Whether z still depends on the newest direction of a growing projection."""
        return np.zeros(len(mu), dtype=bool)

    def grid(self, margin: float, smooth: bool = False) -> Array:
        """Values of μ that reach the factor `margin` beyond the squared singular values.

        Where each is costly, a `smooth` criterion gets by with one for each power of ten.
        """
        density = 1 if smooth and self.costly else _POINTS_PER_DECADE
        low = math.log10(max(self.smallest / margin, self.lowest))
        high = math.log10(margin)
        count = max(math.ceil((high - low) * density), 2)
        return 10 ** (high - np.arange(count, -1, -1) / density)
