"""The criteria by which published rows and rankings are judged."""

import math
from typing import Any

import numpy as np

from lib.job import Row


def is_consistent(published: Row, k: Any, errors: Any) -> bool:
    """The printed error, widened by its rounding, meets the central 99 %, and its k occurs."""
    error = published["error"]
    rounding = 0.05 * 10 ** math.floor(math.log10(error) + 1e-9)
    low, high = np.quantile(errors, [0.005, 0.995])
    return bool(low <= error + rounding and error - rounding <= high and published["k"] in k)


def ranking_verdict(shares: list[float]) -> str:
    """By the share of draws in which the ranking is true, at each noise level."""
    if min(shares) >= 0.95:
        return "holds"
    return "holds in part" if max(shares) >= 0.5 else "does not hold"
