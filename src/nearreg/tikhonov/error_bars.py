"""Error bars: the root of the mean squared distance from x, over the posterior.

For one μ the posterior has the mean x(μ) and the covariance s²(KᵀK + μLᵀL)⁻¹. A μ that a rule has
chosen is itself uncertain, so the mean is also taken over log μ, weighted by the likelihood.
"""

import math
from collections.abc import Callable

import numpy as np

from nearreg._linalg import Array, norm
from nearreg._task import FITTED, Task
from nearreg.tikhonov.likelihood import Likelihood
from nearreg.tikhonov.solutions import Solutions


def error_bars(solutions: Solutions, task: Task, x: Array, centre: float | None) -> Array:
    """`centre` is the given μ, or the likeliest. It is None where z = 0 for every μ."""
    problem = solutions.problem
    if problem.freedom < 1:
        raise ValueError("error_bars needs more samples than L has undamped components")
    if centre is None:
        # Either b is fitted to the last digit, or no step was taken, or K sees none of z.
        return np.full(len(x), 0.0 if norm(problem.c) <= FITTED * norm(problem.b) else math.inf)
    likelihood = Likelihood(solutions, task)
    mu, weights = likelihood.quadrature(centre) if task.rule else (np.array([centre]), np.ones(1))
    distance = sum(
        weight * ((solutions.x(node) - x) / solutions.size) ** 2
        for node, weight in zip(mu, weights, strict=True)
    )
    spread = solutions.variance(mu, weights * likelihood.variance(mu))
    return solutions.size * np.sqrt(distance + spread)


def sampled_variance(
    draw: Callable[[float, np.random.Generator], Array], mu: Array, weights: Array, draws: int
) -> Array:
    """`Solutions.variance` from seeded draws of the error of x, for noise of unit deviation.

    The draws are shared out among the μ by their weights.
    """
    rng = np.random.default_rng(0)
    shares = np.diff(np.round(draws * np.cumsum(weights) / weights.sum()), prepend=0).astype(int)
    total = sum(draw(node, rng) ** 2 for node in np.repeat(mu, shares))
    return np.asarray(total) * (weights.sum() / draws)
