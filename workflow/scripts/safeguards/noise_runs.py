"""One problem of the study, solved with the defaults by a user who does not know the exact ‖e‖."""

import re
from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import linalg

import nearreg
from lib.cases import Case, correlated, noisy
from lib.experiment import Experiment
from lib.job import Job, Row
from lib.kernels import FINER, cell_means, kernel
from lib.runs import BestMu, of_package

_CORRELATION = 0.7
_UNDERSTATED = 0.8


def from_finer_grid(job: Job, experiment: Experiment) -> Iterator[Experiment]:
    """The problem's own two solutions, with data for which K is not the model."""
    name, n = job["problem"], job["size"]
    (fine, K), own = kernel(name, n), getattr(nearreg.problems, name)(FINER * n, dense=False).x
    # Galerkin coefficients are box means times the root of the box width.
    own = own * FINER**0.5 if name in ("phillips", "deriv2") else own
    for solution, x in (("shifted", own + job["shift"]), ("unshifted", own)):
        yield experiment.with_problem(K, cell_means(x), fine @ x, solution=solution)


def cases(job: Job, experiment: Experiment, data: str) -> Iterator[Case]:
    """The user knows at most the deviation of the noise, so its norm is left to chance."""
    for level, draw in product(job["noise_levels"], range(job["study_draws"])):
        labels = experiment.labels | {"data": data, "noise_level": level, "draw": draw}
        noise = correlated(experiment.gaussian(draw), _CORRELATION * (data == "correlated"))
        yield noisy(labels, experiment.K, experiment.x, experiment.exact_data, noise, exactly=False)


def settings(case: Case) -> Iterator[tuple[str, str, Row]]:
    """What the user says of the noise, the name of the settings, and the options."""
    data, std = case.labels["data"], case.noise_std
    yield "exact norm", "default", {"noise_norm": case.noise_norm}
    yield "true deviation", "default", {"noise_std": std}
    # The unguarded controls are what the defaults replace: plain LSQR, and GCV.
    if data != "finer grid":
        yield "true deviation", "unguarded", {"noise_std": std, "method": "lsqr"}
    yield "deviation 20% low", "default", {"noise_std": _UNDERSTATED * std}
    yield "unknown", "default", {"error_bars": data == "white"}
    if data != "finer grid":
        yield "unknown", "unguarded", {"rule": "gcv"}
    if data == "correlated":
        covariance = std**2 * linalg.toeplitz(_CORRELATION ** np.arange(len(case.b)))
        yield "covariance", "default", {"noise_covariance": covariance}


def rows(job: Job) -> Iterator[Row]:
    shifted = Experiment(job, job["problem"])
    own, finer = list(shifted.with_each_solution()), list(from_finer_grid(job, shifted))
    for data, experiments in (("white", own), ("correlated", own), ("finer grid", finer)):
        # A solver keeps only its latest weights, so the covariance gets its own.
        plain, whitening = (experiments[0].solver("L2t_P2") for _ in range(2))
        best = BestMu(experiments[0].K, "L2t_P2")
        for case in (case for experiment in experiments for case in cases(job, experiment, data)):
            least = best.error(case)
            for noise, name, options in settings(case):
                solver = whitening if noise == "covariance" else plain
                run = of_package(solver, case, eta=job["eta"], **options)
                blamed = any(re.search("outliers|too high", text) for text in run.warnings)
                signs = {"warned": int(bool(run.warnings)), "blamed": int(blamed)}
                yield run.row(noise=noise, settings=name, least_error=least, **signs)
