"""The default without Kᵀ and with the noise unknown, against the SVD of the whole matrix."""

from statistics import fmean

import nearreg
from lib.comparisons import compared
from lib.job import Job, Row, grouped
from lib.runs import of_package
from scripts.solvers.problems import problems


def summary(cases: list[Row]) -> Row:
    """Rounding errors decide a few of the runs, and with them any further digit."""
    gains = compared(cases, "svd", "default")
    return {
        "cases": len(cases),
        "ratio_mean": round(gains["gain_mean"], 2),
        "ratio_median": round(gains["gain_median"], 2),
        "products": round(fmean(case["products"] for case in cases)),
    }


def rows(job: Job) -> list[Row]:
    cases = []
    for problem in problems(job):
        if problem.labels["regularizer"] == "L2t_P2":
            case = problem.case()
            ours, svd = (of_package(nearreg.Solver(K, case.L), case) for K in (case.K.dot, case.K))
            errors = {"error_default": ours.error, "error_svd": svd.error}
            cases.append(case.labels | errors | {"products": ours.result.matvecs})
    return grouped(cases, ("family",), summary)
