"""Solve the first draw of one problem with one regularizer, at every noise level."""

import numpy as np

from lib.design import FIGURE_LEVEL
from lib.experiment import Experiment
from lib.job import Job


def main(job: Job) -> None:
    experiment = Experiment(job, job["problem"])
    levels = sorted({*job["noise_levels"], FIGURE_LEVEL})
    solve = experiment.papers_solver(job["regularizer"])
    results = [solve(experiment.case(level, 0)) for level in levels]
    np.savez(
        job.output,
        t=experiment.t,
        exact=experiment.x,
        levels=levels,
        x=[result.x for result in results],
        k=[result.steps for result in results],
        products=[result.products for result in results],
        error=[experiment.error(result.x) for result in results],
        stop_reason=[result.stop_reason for result in results],
    )
