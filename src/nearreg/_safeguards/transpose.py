"""Whether the transpose that a user has given is that of K.

For the true one, gᵀ(Kv) = (Kᵀg)ᵀv. With a Gaussian g and a random v, the difference of the two
sides over ‖Kv‖ estimates the relative distance of the given transpose from the true one.
"""

import numpy as np

from nearreg import _statistics as statistics
from nearreg._kernel import Kernel
from nearreg._safeguards.linearity import Probes
from nearreg.core.vectors import norm

# One vector tells a right transpose from a wrong one. So many tell how wrong it is.
_VECTORS = 8


def checked(K: Kernel, probes: Probes) -> str | None:
    """Refuse a transpose that is far off, and return a warning for one that is nearly right."""
    rng, squares = np.random.default_rng(1), []
    sizes = np.array([norm(image) or 1.0 for image in probes.images])
    for _ in range(_VECTORS):
        g = rng.standard_normal(K.shape[0])
        differences = probes.vectors @ K.apply_transpose(g) - probes.images @ g
        squares += list((differences / sizes) ** 2)
        if (distance := np.mean(squares) ** 0.5) <= statistics.INEXACT_OPERATOR:
            return None
    finding = (
        f"the rmatvec of K is not the transpose of its matvec, but about {distance:.0%} off it"
    )
    if distance > statistics.NEARLY_SYMMETRIC:
        raise ValueError(f"{finding}; correct it, or leave it out, since solve can do without")
    return f"{finding}; x can be less accurate than with the true transpose"
