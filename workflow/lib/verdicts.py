"""The criteria by which published rows and rankings are judged."""

import math
from typing import Any

import numpy as np

from lib.job import Row

LEVEL = 0.01
UNDECIDED = "undecided"
_NEIGHBOURS = 3
# A claim holds if it is true in this share of the draws.
_NEARLY_ALL = 0.95
# With fewer draws, a claim that is true less often could be true in all of them by chance.
FEWEST_DRAWS = math.ceil(math.log(LEVEL) / math.log(_NEARLY_ALL))


def rounding_interval(printed: float) -> tuple[float, float]:
    """The values that round to this one of two significant digits."""
    unit = 10.0 ** (math.floor(math.log10(printed) + 1e-9) - 1)
    # Below 1.0 the digits are ten times as fine.
    below = unit / 10 if round(printed / unit) == 10 else unit
    return printed - below / 2, printed + unit / 2


class RowTest:
    """Is a printed pair of k and error one that the draws produce?

    Its *remoteness* is how far its rounding interval must be widened, in the logarithm, to hold
    three draws that stopped at the same k. Its p-value is the share of the draws that are as remote
    from the others, once they are rounded as in print. So k and the error are judged together, and
    a row that does come from this experiment fails with a chance of at most `LEVEL`.
    """

    def __init__(self, k: Any, errors: Any) -> None:
        self._logs = {int(steps): np.log(errors[k == steps]) for steps in np.unique(k)}
        # A draw is in its own interval, so it needs one neighbour more.
        self._usual = np.sort(self._remoteness(k, errors, _NEIGHBOURS + 1))

    @property
    def can_reject(self) -> bool:
        """Whether even a k that no draw has would fail. With too few draws nothing can."""
        return bool(self.p_values([-1], [1.0])[0] <= LEVEL)

    def verdict(self, p_value: float) -> str:
        if not self.can_reject:
            return UNDECIDED
        return "consistent" if p_value > LEVEL else "inconsistent"

    def p_values(self, k: Any, errors: Any) -> Any:
        as_remote = len(self._usual) - np.searchsorted(
            self._usual, self._remoteness(k, errors, _NEIGHBOURS)
        )
        return (1 + as_remote) / (1 + len(self._usual))

    def _remoteness(self, k: Any, errors: Any, neighbours: int) -> Any:
        pairs = [(int(steps), as_printed(error)) for steps, error in zip(k, errors, strict=True)]
        known = {pair: self._widening(*pair, neighbours) for pair in set(pairs)}
        return np.array([known[pair] for pair in pairs])

    def _widening(self, k: int, printed: float, neighbours: int) -> float:
        logs = self._logs.get(k, np.empty(0))
        if len(logs) < neighbours:
            return math.inf
        low, high = np.log(rounding_interval(printed))
        return float(np.sort(np.abs(logs - np.clip(logs, low, high)))[neighbours - 1])


def share_verdict(share: float, draws: int) -> str:
    """For a claim that is true in this share of the `draws` that could have gone either way."""
    if draws < FEWEST_DRAWS:
        return UNDECIDED
    if share >= _NEARLY_ALL:
        return "holds"
    if share <= 0.05:
        return "does not hold"
    return "mostly" if share >= 0.5 else "seldom"


def agreement(published: Row, k: int, error: float) -> str:
    """How a computed row compares with the published one."""
    low, high = rounding_interval(published["error"])
    if k != published["k"] or not low / 1.02 <= error <= high * 1.02:
        return "no"
    return "printed digits" if low <= error <= high else "within 2%"


def as_printed(error: float) -> float:
    return float(f"{error:.1e}")
