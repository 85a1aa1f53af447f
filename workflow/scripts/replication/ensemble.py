"""One batch of the draws of all ensembles that share a problem and a shift, solved by RRGMRES."""

from collections.abc import Iterator
from itertools import product

from lib.design import LEVELS, ensembles
from lib.experiment import Experiment
from lib.job import Job, Row, write_csv


def rows(job: Job) -> Iterator[Row]:
    problem, multiple = job["problem"], int(job["multiple"])
    experiment = Experiment(job, problem, multiple)
    runs = [run for run in ensembles() if (run.problem, run.multiple) == (problem, multiple)]
    draws = range(int(job["batch"]), job["draws"], job["batches"])
    for run, level in product(runs, LEVELS):
        results = experiment.solve(
            experiment.solver(run.regularizer), level, draws, method="rrgmres"
        )
        for draw, result in zip(draws, results, strict=True):
            yield run._asdict() | {
                "noise_level": level,
                "draw": draw,
                "k": result.iterations,
                # In full, so that ties between regularizers can be recognized.
                "error": repr(experiment.error(result.x)),
                "converged": int(result.converged),
            }


if __name__ == "__main__":
    job = Job.parse()
    write_csv(job.outputs[0], rows(job))
