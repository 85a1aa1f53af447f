"""The discrepancy principle, (4.3): stop at the first iterate with ‖A z − c‖ ≤ η‖e‖."""

from nearreg._result import StopReason
from nearreg.krylov.method import KrylovMethod


def iterate(method: KrylovMethod, target: float, limit: int) -> StopReason:
    """Take steps until the residual norm meets the target, or the method has taken `limit`."""
    while method.residual_norms[-1] > target:
        if method.steps >= limit:
            return StopReason.ITERATION_LIMIT
        if not method.step():
            return StopReason.BREAKDOWN
    return StopReason.DISCREPANCY
