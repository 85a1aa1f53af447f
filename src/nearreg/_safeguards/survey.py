"""What the default finds out about K before it solves. A `Solver` keeps it for the next b."""

import math
from typing import NamedTuple

from nearreg import _statistics as statistics
from nearreg._kernel import Kernel
from nearreg._safeguards import images, symmetry
from nearreg._safeguards.linearity import require_linear
from nearreg.core.vectors import Array

# A symmetry holds to rounding if K is within this many times its precision of it, or this floor.
_ROUNDING, _LEAST_ROUNDING = 100, 1e-9
# A narrow vector can give this many times the output of a flat one with the same norm.
_NARROW = 8


class Survey(NamedTuple):
    """The findings.

    Attributes
    ----------
    linear_up_to : the size of output up to which K was found linear.
    largest_input : the norm of the vectors that stay within that range.
    image : the shape of an image, if K shows one.
    symmetry : that which gives K's transpose away, if there is one.
    random_transposed : Kᵀg for a Gaussian g, if the symmetry has given that too.
    """

    linear_up_to: float
    largest_input: float
    image: tuple[int, int] | None
    symmetry: str | None = None
    random_transposed: Array | None = None

    def inform(self, K: Kernel) -> None:
        """Tell the K of one solve."""
        K.largest_input = self.largest_input
        K.symmetry = self.symmetry
        K.random_borrowed = self.random_transposed if K.weights is None else None

    def covers(self, peak: float) -> bool:
        """Whether a b with this largest entry would show if it had saturated."""
        return abs(peak) * (1 + 2 * statistics.NOT_LINEAR) <= self.linear_up_to


def surveyed(K: Kernel, peak: float) -> Survey:
    """An operator spends three products on this. A matrix is linear, and is only looked at."""
    if K.explicit:
        return Survey(math.inf, math.inf, images.shape_shown_by(K.random_product()))
    probes = require_linear(K, peak)
    response = probes.images[1]
    survey = Survey(
        linear_up_to=statistics.BEYOND_THE_DATA * abs(peak),
        largest_input=max(probes.scale / _NARROW, 1.0),
        image=images.shape_shown_by(response),
    )
    kind, distance = symmetry.nearest(probes.vectors, probes.images)
    if distance > max(_ROUNDING * K.precision, _LEAST_ROUNDING):
        return survey
    # Kv is Kᵀv, or reversed it is Kᵀ times the reversed v.
    transposed = response if kind == "symmetric" else response[::-1]
    return survey._replace(symmetry=kind, random_transposed=len(response) ** 0.5 * transposed)


# For a method that was named, and so does what it is told.
UNSURVEYED = Survey(math.inf, math.inf, None)
