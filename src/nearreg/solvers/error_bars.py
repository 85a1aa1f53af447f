"""Error bars: the root of the mean squared distance from x, over the posterior.

For one μ the posterior has the mean x(μ) and the covariance s²(KᵀK + μLᵀL)⁻¹. A μ that a rule has
chosen is itself uncertain, so the mean is also taken over log μ, weighted by the likelihood.
"""

import math

import numpy as np

from nearreg._linalg import Array, norm
from nearreg.solvers.likelihood import Likelihood
from nearreg.solvers.routes.path import Path
from nearreg.solvers.task import FITTED, Task
from nearreg.standard_form import StandardProblem


def error_bars(problem: StandardProblem, task: Task, path: Path, x: Array) -> Array:
    family, likeliest = path.family, path.choice.likeliest
    if problem.freedom < 1:
        raise ValueError("error_bars needs more samples than L has undamped components")
    if family is None or likeliest is None:
        # Either b is fitted to the last digit, or no step was taken, or K sees none of z.
        return np.full(len(x), 0.0 if norm(problem.c) <= FITTED * norm(problem.b) else math.inf)
    likelihood = Likelihood(family)
    mu, weights = (
        likelihood.quadrature(likeliest) if task.rule else (np.array([likeliest]), np.ones(1))
    )
    distance = sum(
        weight * ((path.x(node) - x) / family.size) ** 2
        for node, weight in zip(mu, weights, strict=True)
    )
    return family.size * np.sqrt(distance + path.variance(mu, weights * likelihood.variance(mu)))
