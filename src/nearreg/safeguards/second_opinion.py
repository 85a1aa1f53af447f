"""If K is far from symmetric, RRGMRES can fit b with a useless x. Tikhonov cannot.

Without a transpose Tikhonov needs many more products, so it is asked only about a suspicious x.
"""

from dataclasses import replace

from nearreg._statistics import SUSPICIOUS, damped_size, differs_much, least_size
from nearreg._task import Answer, Task
from nearreg.safeguards import noise_floor
from nearreg.standard_form import StandardProblem


def reviewed(answer: Answer, problem: StandardProblem, task: Task) -> Answer:
    """The answer of RRGMRES, or that of Tikhonov if the two disagree."""
    size = damped_size(answer.x, problem)
    if size <= SUSPICIOUS * least_size(problem):
        return answer
    second = noise_floor.tikhonov(problem, replace(task, method="tikhonov", rule="discrepancy"))
    # RRGMRES goes wrong by adding to x what K hardly sees, which makes x the larger of the two.
    is_wrong = size > damped_size(second.x, problem) and differs_much(answer.x, second.x, problem)
    return second if is_wrong else answer
