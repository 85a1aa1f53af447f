"""What a solver is asked to do, and what it answers."""

from dataclasses import dataclass

from nearreg._linalg import Array
from nearreg._result import RuleCurve, StopReason


@dataclass(frozen=True)
class Task:
    """The options of `solve`, checked and reduced to what the solvers need.

    `target` is the residual norm at which to stop, and `limit` the most Krylov steps. For Tikhonov,
    either `rule` chooses μ and `mu` is ∞, or `rule` is None and `mu` is the user's.
    """

    method: str
    rule: str | None
    mu: float
    target: float
    limit: int


@dataclass(frozen=True)
class Solution:
    """x, with the residual norm at each step from step 0.

    The solvers get those norms for free from a small projected problem. `rounding` says by how
    much rounding errors may have parted the last one from the true ‖Kx − b‖.
    """

    method: str
    x: Array
    history: list[float]
    reason: StopReason
    rounding: float = 0.0
    mu: float | None = None
    curve: RuleCurve | None = None
