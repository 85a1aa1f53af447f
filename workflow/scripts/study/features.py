"""A known feature in the null space: a smooth curve plus a jump, a kink, a peak or a ripple."""

from collections.abc import Callable
from itertools import product

import numpy as np

import nearreg
from lib.design import FEATURE_PROBLEMS
from lib.experiment import Array, Experiment
from lib.job import Job, write_csv

_LEVEL = 1e-3
_PLACE = 0.6
# The control has the feature this share of the interval too far to the right.
_MISPLACED = 0.02

# Each is a function of the distance from its place.
_FEATURES: dict[str, Callable[[Array], Array]] = {
    "jump": lambda s: 1.0 * (s > 0),
    "kink": lambda s: 4 * np.maximum(s, 0),
    "peak": lambda s: np.exp(-((s / 0.02) ** 2)),
    "ripple": lambda s: 0.4 * np.sin(2 * np.pi * 9 * s),
}


def solvers(K: Array, t: Array, feature: Callable[[Array], Array]) -> dict[str, nearreg.Solver]:
    right, wrong = (
        nearreg.nearest("L2t", np.column_stack([np.ones(len(t)), t, feature(t - place)]))
        for place in (_PLACE, _PLACE + _MISPLACED)
    )
    return {
        "differences": nearreg.Solver(K, "L2"),
        "paper": nearreg.Solver(K, right),
        "exact": nearreg.Solver(K, right, transform="exact"),
        "misplaced": nearreg.Solver(K, wrong),
    }


def main(job: Job) -> None:
    """The table of median errors, and the first draw's solutions on the first problem."""
    table, curves = [], []
    for problem, (name, feature) in product(FEATURE_PROBLEMS, _FEATURES.items()):
        experiment = Experiment(job, problem)
        t = (np.arange(len(experiment.x)) + 0.5) / len(experiment.x)
        experiment = experiment.with_solution(1 + np.sin(4 * t) + feature(t - _PLACE))
        row = {"problem": problem, "feature": name, "noise_level": _LEVEL, "draws": job["draws"]}
        first = {"t": t, "true": experiment.x}
        for label, solver in solvers(experiment.K, t, feature).items():
            results = list(experiment.solve(solver, _LEVEL, range(job["draws"]), method="tikhonov"))
            row[f"error_{label}"] = float(np.median([experiment.error(r.x) for r in results]))
            first[label] = results[0].x
        table.append(row)
        if problem == FEATURE_PROBLEMS[0]:
            points = zip(*(values.round(4).tolist() for values in first.values()), strict=True)
            curves += [{"feature": name} | dict(zip(first, p, strict=True)) for p in points]
    write_csv(job.outputs[0], table)
    write_csv(job.outputs[1], curves)


if __name__ == "__main__":
    main(Job.parse())
