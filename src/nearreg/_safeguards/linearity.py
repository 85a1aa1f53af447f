"""Whether a user's operator is linear, as every solver here assumes.

A solver applies K to a few vectors, and takes K of their sum to be the sum of the results. If that
is false it never finds out, because its residual comes from the same sum.
"""

from typing import NamedTuple

import numpy as np

from nearreg import _statistics as statistics
from nearreg._kernel import Kernel
from nearreg.core.vectors import Array, norm

_WAY_OUT = "A method that you name does not make this test."


class Probes(NamedTuple):
    """u and v as rows, Ku and Kv as rows, and the largest entry of Ku + Kv."""

    vectors: Array
    images: Array
    height: float


def scale_for(peak: float, height: float) -> float:
    """The factor that takes an output of this height beyond the peak of b."""
    return statistics.BEYOND_THE_DATA * abs(peak) / height if peak and height else 1.0


def require_linear(K: Kernel, peak: float) -> Probes:
    """Compare K(−su − sv) with −s(Ku + Kv). v is white noise.

    u and v have norm 1, as the solvers' smallest vectors have. The factor s takes the output beyond
    `peak`, the entry of b that is farthest from zero, so that a saturation shows. u has an offset,
    which steers that output to the side of the peak.
    """
    u, v = np.random.default_rng(0).standard_normal((2, K.shape[1]))
    u -= np.sign(peak)
    u, v = u / norm(u), v / norm(v)
    Ku, Kv = (K.apply(probe)[0].copy() for probe in (u, v))
    height = _largest(Ku + Kv)
    s = scale_for(peak, height)
    probes = Probes(np.array([u, v]), np.array([Ku, Kv]), height)
    combined = K.apply(-s * (u + v))[0]
    size = max(s * _largest(Ku), s * _largest(Kv), _largest(combined))
    departure = _largest(combined + s * (Ku + Kv))
    if departure <= statistics.INEXACT_OPERATOR * size:
        return probes

    # A constant term adds this multiple of itself to the departure.
    if (1 + 2 * s) * _largest(K.apply(np.zeros(K.shape[1]))[0]) > departure / 2:
        raise ValueError(
            "K is not linear: K·0 is not 0, as for a simulation with a boundary value or a source. "
            "Subtract that offset from K and from b: with offset = K(0), solve with the operator "
            f"v -> K(v) - offset and the data b - offset. {_WAY_OUT}"
        )
    if departure > statistics.NOT_LINEAR * size:
        raise ValueError(
            f"K is not linear: its output for a sum of two inputs is {departure / size:.0%} off "
            "the sum of their outputs. Take any clipping, absolute value or saturation out of K; "
            "give limits on x as bounds, and make saturated samples of b NaN, with "
            f"nan_policy='omit'. If K solves to a tolerance, tighten it. {_WAY_OUT}"
        )
    return probes


def _largest(v: Array) -> float:
    return float(abs(v).max())
