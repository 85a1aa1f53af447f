"""If K is far from symmetric, RRGMRES can fit b with a useless x. Tikhonov cannot.

Without a transpose Tikhonov needs many more products, so it is asked only about a suspicious x.
"""

from dataclasses import replace

from nearreg._linalg import norm
from nearreg._statistics import SUSPICIOUS, differs_much
from nearreg._task import Answer, Task
from nearreg.safeguards import noise_floor
from nearreg.standard_form import StandardProblem


def reviewed(answer: Answer, problem: StandardProblem, task: Task) -> Answer:
    """The answer of RRGMRES, or that of Tikhonov if the two disagree."""
    if norm(answer.x) * problem.K.gain <= SUSPICIOUS * norm(problem.b):
        return answer
    second = noise_floor.tikhonov(problem, replace(task, method="tikhonov", rule="discrepancy"))
    return second if differs_much(answer.x, second.x) else answer
