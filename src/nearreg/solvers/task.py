"""What a solver is asked to do, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from nearreg._linalg import Array
from nearreg._result import RuleCurve, StopReason

DEFAULT_LIMIT = 500
# A residual below this multiple of ‖b‖ is zero as far as double precision can tell.
FITTED = 1e-14


@dataclass(frozen=True)
class Task:
    """The options of `solve`, checked and reduced to what the solvers need.

    Attributes
    ----------
    rule, mu : for Tikhonov, either `rule` chooses μ and `mu` is ∞, or `rule` is None.
    target : the residual norm at which to stop.
    stated_noise : ‖e‖ as the user gave it.
    heed_floor : whether the noise floor overrules a target that lies below it.
    max_iterations : the user's limit on the Krylov steps.
    """

    method: str
    rule: str | None
    mu: float
    target: float
    stated_noise: float | None
    heed_floor: bool
    max_iterations: int | None
    error_bars: bool
    bounds: tuple[Array, Array] | None

    @property
    def limit(self) -> int:
        return DEFAULT_LIMIT if self.max_iterations is None else self.max_iterations


class Noise(NamedTuple):
    """What the data say of their noise: its deviation, and the least residual norm they support."""

    std: float
    floor: float


class WhiteNoiseCheck(NamedTuple):
    """b − Kx, and the x that would have been chosen for noise with a given correlation."""

    residuals: Array
    cautious_x: Callable[[float], Array]


@dataclass(frozen=True)
class Solution:
    """x, with the residual norm at each step from step 0.

    The solvers get those norms for free from a small projected problem. `rounding` says by how
    much rounding errors may have parted the last one from the true ‖Kx − b‖. `check` is given
    where x rests on the assumption of white noise. `doubts` become warnings.
    """

    method: str
    x: Array
    history: list[float]
    reason: StopReason
    rounding: float = 0.0
    mu: float | None = None
    rule: str | None = None
    curve: RuleCurve | None = None
    noise: Noise | None = None
    check: WhiteNoiseCheck | None = None
    x_std: Array | None = None
    doubts: tuple[str, ...] = ()
