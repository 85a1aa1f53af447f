"""Rows of (K, b) that are listed twice. A copy seems to prove that b is free of noise."""

from dataclasses import replace

import numpy as np

from nearreg._task import Task
from nearreg.standard_form import StandardProblem

# Equal rows of K give the same product with a random vector, to within this share.
_SAME_ROW = 1e-11


def counted(problem: StandardProblem, task: Task) -> Task:
    """The task with the number of copies, where the data decide how much to regularize.

    If any two equal rows of K differ in b, the samples are replicates with noise of their own.
    Those that agree do so because b is rounded, and are no copies.
    """
    if not (task.guarded or task.error_bars or task.rule not in (None, "discrepancy")):
        return task
    b = problem.b[problem.observed]
    if np.diff(np.sort(b)).all():
        return task
    marks = problem.K.random_product()[problem.observed]
    order = np.argsort(marks)
    b, marks = b[order], marks[order]
    same_row = np.isclose(marks[1:], marks[:-1], rtol=_SAME_ROW, atol=0)
    if np.diff(b)[same_row].any():
        return task
    return replace(task, copies=int(same_row.sum()))
