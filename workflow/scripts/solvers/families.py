"""Our solvers without Kᵀ against LSQR with it, by family of kernels and kind of solution."""

import math
from collections.abc import Iterator
from statistics import fmean

from lib.comparisons import compared, gain, side_by_side
from lib.design import FAMILIES, OUR_SOLVERS
from lib.job import Job, Row, distinct, select
from scripts.solvers import digits

YARDSTICK = "lsqr"


def rows(job: Job) -> Iterator[Row]:
    every = side_by_side(job.table("runs"))
    for family in FAMILIES:
        of_family = select(every, family=family)
        groups = {kind: select(of_family, solution=kind) for kind in distinct(every, "solution")}
        for kind, cases in (groups | {"all": of_family}).items():
            for solver in OUR_SOLVERS:
                # The gain of LSQR over a solver is the solver's error over that of LSQR.
                gains = compared(cases, YARDSTICK, solver)
                row = {
                    "family": family,
                    "solution": kind,
                    "solver": solver,
                    "cases": len(cases),
                    "ratio_mean": gains["gain_mean"],
                    "ratio_median": gains["gain_median"],
                    "share_over_twice": fmean(gain(case, YARDSTICK, solver) > 2 for case in cases),
                    "products": fmean(case[f"products_{solver}"] for case in cases),
                }
                if kind != "all" and digits.is_fragile(row):
                    # Among so few cases, one run can move a mean in its second digit.
                    row |= {"ratio_mean": math.nan, "products": math.nan}
                yield digits.of_summary(row)
