"""Rows of (K, b) that are listed twice. A copy seems to prove that b is free of noise."""

from dataclasses import replace

import numpy as np

from nearreg._standard_problem import StandardProblem
from nearreg._task import Task

# Equal rows of K give the same product with a random vector, to within this share.
_SAME_ROW = 1e-11


def counted(problem: StandardProblem, task: Task) -> Task:
    """The task with the number of copies, where the data decide how much to regularize."""
    if not (task.error_bars or task.rule not in (None, "discrepancy")):
        return task
    return replace(task, copies=sum(map(_copies, problem.parts)))


def _copies(problem: StandardProblem) -> int:
    """If any two equal rows of K differ in b, the samples are replicates with noise of their own.

    Those that agree do so because b is rounded, and are no copies.
    """
    b = problem.b[problem.observed].reshape(-1, problem.width)
    if np.diff(np.sort(b[:, 0])).all():
        return 0
    marks = problem.K.random_product()[problem.observed]
    order = np.argsort(marks)
    b, marks = b[order], marks[order]
    same_row = np.isclose(marks[1:], marks[:-1], rtol=_SAME_ROW, atol=0)
    return 0 if np.diff(b, axis=0)[same_row].any() else int(same_row.sum()) * problem.width
