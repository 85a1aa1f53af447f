"""One batch of the draws of one ensemble, solved by RRGMRES on one standard form."""

from collections.abc import Iterator

from lib.design import LEVELS
from lib.experiment import Experiment
from lib.job import Job, Row, write_csv


def rows(job: Job) -> Iterator[Row]:
    experiment = Experiment(job, job["problem"], int(job["multiple"]))
    solver = experiment.solver(job["regularizer"])
    run = {key: job[key] for key in ("problem", "multiple", "regularizer")}
    draws = range(int(job["batch"]), job["draws"], job["batches"])
    for level in LEVELS:
        results = experiment.solve(solver, level, draws, method="rrgmres")
        for draw, result in zip(draws, results, strict=True):
            yield run | {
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
