"""How accurate RRGMRES is with each transform, on the paper's examples."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from lib.design import EXAMPLES, LEVELS, NEAREST
from lib.experiment import Experiment
from lib.job import Job, Row, write_csv


def rows(job: Job) -> Iterator[Row]:
    draws = range(job["side_draws"])
    for problem, name in product(EXAMPLES, NEAREST):
        experiment = Experiment(job, problem)
        solvers = [experiment.solver(name, transform) for transform in ("paper", "exact")]
        for level in LEVELS:
            paper, exact = np.array(
                [
                    [
                        experiment.error(r.x)
                        for r in experiment.solve(s, level, draws, method="rrgmres")
                    ]
                    for s in solvers
                ]
            )
            yield {
                "problem": problem,
                "regularizer": name,
                "noise_level": level,
                "error_paper": float(np.median(paper)),
                "error_exact": float(np.median(exact)),
                # With k = 0 the two can coincide, and rounding must not decide a tie.
                "share_paper_better": float(np.mean(paper < (1 - 1e-6) * exact)),
            }


if __name__ == "__main__":
    job = Job.parse()
    write_csv(job.outputs[0], rows(job))
