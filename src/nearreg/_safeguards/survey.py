"""What the default finds out about K before it solves. A `Solver` keeps it for the next b."""

import math
from typing import NamedTuple

from nearreg import _statistics as statistics
from nearreg._kernel import Kernel
from nearreg._kernel.operators import NoTransposeError
from nearreg._safeguards import images, symmetry, transpose
from nearreg._safeguards.linearity import require_linear, scale_for

# A symmetry holds to rounding within this distance, in double precision and in single.
_ROUNDING = {False: 1e-9, True: 1e-5}
# A narrow vector can give this many times the output of a flat one with the same norm.
_NARROW = 8


class Survey(NamedTuple):
    """The findings.

    Attributes
    ----------
    linear_up_to : the size of output up to which K was found linear.
    height : that of the output for a probe of norm 1. It is None if K takes any input.
    image : the shape of an image, if K shows one.
    has_transpose : whether K has one of its own.
    symmetry : that which gives K's transpose away, if it has none.
    advice : the text of a warning.
    """

    linear_up_to: float
    height: float | None = None
    image: tuple[int, int] | None = None
    has_transpose: bool = False
    symmetry: str | None = None
    advice: str | None = None

    def inform(self, K: Kernel, peak: float) -> None:
        """Tell the K of one solve, whose b has this largest entry."""
        if self.height is not None:
            K.largest_input = max(scale_for(peak, self.height) / _NARROW, 1.0)
        K.symmetry = self.symmetry
        K.has_transpose |= self.has_transpose or self.symmetry is not None

    def covers(self, peak: float) -> bool:
        """Whether a b with this largest entry would show if it had saturated."""
        return abs(peak) * (1 + 2 * statistics.NOT_LINEAR) <= self.linear_up_to


def surveyed(K: Kernel, peak: float) -> Survey:
    """An operator spends three products on this, and one on a transpose. A matrix is looked at."""
    if K.explicit:
        return Survey(math.inf, image=images.shape_shown_by(K.random_product()))
    probes = require_linear(K, peak)
    image = images.shape_shown_by(probes.images[1])
    survey = Survey(statistics.BEYOND_THE_DATA * abs(peak), probes.height, image)
    try:
        return survey._replace(has_transpose=True, advice=transpose.checked(K, probes))
    except NoTransposeError:
        kind, distance = symmetry.nearest(probes.vectors, probes.images)
        return survey._replace(symmetry=kind if distance <= _ROUNDING[K.is_single] else None)


# For a method that was named, and so does what it is told.
UNSURVEYED = Survey(math.inf)
