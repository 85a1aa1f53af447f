"""The default: Tikhonov's problem with the default μ, by a route that suits K.

    K has a transpose, or a symmetry supplies one    the cheapest of `routes.table`
    K has none, and a few smooth modes are enough    the modes
    they are not, and K is nearly symmetric          as in the first row, with that symmetry
    otherwise                                        more modes, or else directions made from b

`_tikhonov.choice` has the choice of μ. The modes are not tried on an image.
"""

from dataclasses import replace

from nearreg import _statistics as statistics
from nearreg._kernel.operators import NoTransposeError
from nearreg._result import StopReason
from nearreg._safeguards import symmetry
from nearreg._standard_problem import StandardProblem
from nearreg._task import Task
from nearreg._tikhonov.choice import Fit
from nearreg._tikhonov.routes import by_modes, table

# Beyond so many modes another way may be the cheaper, unless all of them are not many more.
_FEW_MODES, _ALL_MODES = 60, 250


def fit(problem: StandardProblem, task: Task, acts_on_image: bool) -> Fit:
    K = problem.parts[0].K
    if K.has_transpose:
        return table.fit(problem, task)
    if not acts_on_image:
        few = task.limit if K.shape[1] <= _ALL_MODES else min(task.limit, _FEW_MODES)
        found = by_modes.fit(problem, replace(task, max_iterations=few))
        if found.choice.reason is not StopReason.ITERATION_LIMIT or few == task.limit:
            return found
    kind, distance = symmetry.measured(K)
    if distance <= statistics.NEARLY_SYMMETRIC:
        # It only supplies directions, so the residual stays true.
        K.symmetry, K.has_transpose = kind, True
    elif not acts_on_image:
        found = by_modes.fit(problem, task)
        if found.choice.reason is not StopReason.ITERATION_LIMIT or task.max_iterations:
            return found
    try:
        return table.fit(problem, task)
    except NoTransposeError:
        # K is not square, and too large for an SVD.
        return by_modes.fit(problem, task)
