"""Numbers such as −999 that stand for a missing sample."""

import re
from collections.abc import Iterator

import numpy as np

from nearreg.core.vectors import Array

# All nines, or an end of the range of 16-bit integers.
_USUAL_CODES = re.compile(r"-?9{2,}(\.9+)?|-?9\.99+|-3276[78]|32767|65535")
# So are the fill values of climate data, from this size on.
_HUGE = 1e20


def without_codes(b: Array, codes: list[float]) -> Array:
    """b with NaN for these values, to the precision of a file in single precision."""
    is_code = np.isclose(b[..., None], codes, rtol=1e-7, atol=0).any(axis=-1)
    return np.where(is_code, np.nan, b)


def suspected_codes(b: Array) -> Iterator[str]:
    """A warning for each usual code that lies farther from the other values than their range."""
    values, counts = np.unique(b[np.isfinite(b)], return_counts=True)
    ends = {*range(len(values))[:2], *range(len(values))[-2:]}
    suspects = sorted(place for place in ends if _is_usual_code(values[place]))
    others = np.delete(values, suspects)
    for place in suspects if len(others) > 1 else []:
        code = values[place]
        if max(others[0] - code, code - others[-1]) > others[-1] - others[0]:
            yield (
                f"{code:.9g} as data in {counts[place]} of {b.size} samples, far from all others; "
                f"if it stands for a missing value, x is wrong: give --missing {code:.9g}"
            )


def _is_usual_code(value: float) -> bool:
    return abs(value) >= _HUGE or _USUAL_CODES.fullmatch(f"{value:.7g}") is not None
