"""What the package reads off a Krylov method: its x, its residuals, and whether it has stalled."""

from nearreg import _statistics as statistics
from nearreg._linalg import unit_vector
from nearreg._result import StopReason
from nearreg._standard_problem import StandardProblem
from nearreg._task import Answer
from nearreg.core.krylov import KrylovMethod
from nearreg.core.vectors import Array, norm, stack_columns


def next_check(steps: int) -> int:
    """A check takes the SVD of H, at O(steps³), so it is made only after a tenth more steps."""
    return steps + steps // 10 + 1


def has_stalled(method: KrylovMethod, problem: StandardProblem) -> bool:
    """Whether the last two steps removed no more than they might have of noise."""
    if method.steps < 2:
        return False
    removed = 1 - (method.residual_norms[-1] / method.residual_norms[-3]) ** 2
    return removed * problem.freedom < statistics.STALLED


def residuals(method: KrylovMethod) -> Array:
    """c − A z = U (‖c‖ e₁ − H y) for the last iterate, which is also b − K x."""
    columns, step = method.small.columns, method.steps
    H = stack_columns(columns, len(columns[-1]) if columns else 1)
    return method.U.vector(method.residual_norms[0] * unit_vector(len(H)) - H.dot(method.y(step)))


def answer(method: KrylovMethod, problem: StandardProblem, reason: StopReason) -> Answer:
    """The last iterate."""
    y = method.y(method.steps)
    x = problem.recover(method.A, *method.z(y))
    return Answer(method.name, x, method.residual_norms, reason, rounding=method.roundoff * norm(y))
