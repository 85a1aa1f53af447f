"""The Tikhonov solutions of one problem for every μ, as the rules see them.

A family is scaled so that ‖A‖ = ‖c‖ = 1. With the singular values σ of A, the share of each
component of c that stays in the residual is w = μ/(σ² + μ).
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearreg._linalg import Array
from nearreg._result import StopReason

_POINTS_PER_DECADE = 8


class Pick(NamedTuple):
    """The scaled μ that a rule has picked, and whether that was a success."""

    mu: float
    reason: StopReason


class Family(ABC):
    """Each method takes one μ or an array of them.

    Attributes
    ----------
    size, top : ‖c‖ and ‖A‖ in the user's units.
    freedom : the number of samples less the number of undamped components.
    repeats : the number of samples that are copies of others.
    smallest : the least nonzero σ².
    lowest : the μ below which rounding errors decide.
    costly : whether each μ takes a factorization.
    """

    size: float
    top: float
    freedom: int
    repeats: int
    smallest: float
    lowest: float
    costly = False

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

    def sees_nothing(self) -> bool:
        """Whether Aᵀc = 0."""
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
