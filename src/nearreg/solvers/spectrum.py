"""How the solution of min ‖A z − c‖² + μ‖z‖² depends on μ, given the SVD of A.

Everything here is scaled so that ‖A‖ = ‖c‖ = 1. The formulas follow from the filter factors
σ²/(σ² + μ).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nearreg._linalg import Array


@dataclass(frozen=True)
class Spectrum:
    """The singular values σ, the components β of c along them, and the norm of the rest of c.

    `freedom` is the number of equations less the number of undamped components. Singular values
    below `cutoff` were dropped. For a projection that is still growing, `newest` holds the last
    entry of each right singular vector. The methods take an array of values of μ.
    """

    sigma: Array
    beta: Array
    outside: float
    freedom: int
    cutoff: float
    newest: Array | None

    def _inverse(self, mu: Array) -> Array:
        return 1 / np.add.outer(mu, self.sigma**2)

    def residual(self, mu: Array) -> Array:
        return np.sqrt(mu**2 * (self._inverse(mu) ** 2).dot(self.beta**2) + self.outside**2)

    def penalty(self, mu: Array) -> Array:
        return np.sqrt((self._inverse(mu) ** 2).dot((self.sigma * self.beta) ** 2))

    def gcv(self, mu: Array) -> Array:
        """‖r‖² over the squared trace of the map from c to r."""
        trace = max(self.freedom - len(self.sigma), 0) + mu * self._inverse(mu).sum(axis=-1)
        return (self.residual(mu) / trace) ** 2

    def curvature(self, mu: Array) -> Array:
        """The signed curvature of (log ‖r‖, log ‖z‖), positive at the corner of an L."""
        inverse = self._inverse(mu)
        terms = (inverse * (self.sigma * self.beta)) ** 2
        square = terms.sum(axis=-1)
        decay = 2 * mu * (terms * inverse).sum(axis=-1) / square  # −d log ‖z‖² / d log μ
        slope = self.residual(mu) ** 2 / (mu * square)  # −d log ‖z‖ / d log ‖r‖
        return 2 * slope * (slope / decay - slope - 1) / np.hypot(1, slope) ** 3

    def quasi_optimality(self, mu: Array) -> Array:
        """‖μ dz/dμ‖."""
        square = self._inverse(mu) ** 2
        return mu * np.sqrt((square**2).dot((self.sigma * self.beta) ** 2))

    def unsettled(self, mu: Array) -> NDArray[np.bool_]:
        """Whether z still depends on the newest direction of a growing projection.

        A Krylov space adapts to the noise, which gives a criterion false minima at such μ.
        """
        if self.newest is None:
            return np.zeros(len(mu), dtype=bool)
        share = abs(self._inverse(mu).dot(self.sigma * self.beta * self.newest))
        return share > 1e-3 * self.penalty(mu)
