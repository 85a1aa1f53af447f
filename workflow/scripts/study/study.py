"""One problem of the study: every method, and every rule against the best possible μ."""

from collections.abc import Callable

import numpy as np

import nearreg
from lib.experiment import Array, Experiment
from lib.job import Job, Row, write_csv

ITERATIVE = ("rrgmres", "lsqr")
RULES = ("discrepancy", "gcv", "lcurve", "quasi-optimality")


def least_error(experiment: Experiment, name: str) -> Callable[[Array], float]:
    """For data b, the least error of a Tikhonov solution over twenty values of μ a decade."""
    form = nearreg.StandardForm(experiment.K, experiment.regularizer(name))
    n = len(experiment.x)
    U, sigma, Vt = np.linalg.svd(form.A @ np.eye(n))
    directions = np.array([form.recover(v, np.zeros(n)) for v in Vt])
    mu = sigma[0] ** 2 * np.logspace(-24, 6, 601)
    filters = sigma / np.add.outer(mu, sigma**2)

    def best(b: Array) -> float:
        offset = form.recover(np.zeros(n), b) - experiment.x
        errors = (filters * (form.project(b) @ U)) @ directions + offset
        return float(np.linalg.norm(errors, axis=1).min() / np.linalg.norm(experiment.x))

    return best


def main(job: Job) -> None:
    experiment = Experiment(job, job["problem"])
    draws = range(job["study_draws"])
    by_method: list[Row] = []
    by_rule: list[Row] = []
    for name in job["study_regularizers"]:
        solver, best = experiment.solver(name), least_error(experiment, name)
        for level in job["noise_levels"]:
            key = {"problem": job["problem"], "noise_level": level, "regularizer": name}
            floors = [best(experiment.data(level, draw)[0]) for draw in draws]
            settings = [{"method": method} for method in ITERATIVE]
            for setting in settings + [{"method": "tikhonov", "rule": rule} for rule in RULES]:
                results = experiment.solve(solver, level, draws, **setting)
                for floor, result in zip(floors, results, strict=True):
                    error = experiment.error(result.x)
                    outcome = {"error": error, "converged": int(result.converged)}
                    if result.rule in (None, "discrepancy"):
                        by_method.append(key | {"method": result.method} | outcome)
                    if result.rule:
                        ratio = max(error / floor, 1.0)  # a rule may beat the grid by a little
                        by_rule.append(key | {"rule": result.rule, "ratio": ratio} | outcome)
    write_csv(job.outputs[0], by_method)
    write_csv(job.outputs[1], by_rule)


if __name__ == "__main__":
    main(Job.parse())
