"""What the report quotes of the comparison. A reader's solvers never enter here."""

from lib import kernels
from lib.design import FAMILIES, OUR_SOLVERS
from lib.job import Job, Row, distinct, select
from lib.names import SOLVERS
from lib.tables import is_unstable
from scripts.documents.quoting import span, two_digits
from scripts.solvers.families import YARDSTICK


def _ratio(value: float) -> str:
    return f"{value:.2f}" if value < 2 else two_digits(value)


def _cell(row: Row, column: str) -> str:
    """With no more digits than are stored."""
    value = row[column]
    if is_unstable(value):
        return "–"
    return two_digits(value) if row["digits"] == 2 else _ratio(value)


def numbers(job: Job) -> Row:
    rows = job.table("solvers_by_family")
    cells: Row = {family: {kind: {} for kind in distinct(rows, "solution")} for family in FAMILIES}
    for row in rows:
        cells[row["family"]][row["solution"]][row["solver"]] = {
            "mean": _cell(row, "ratio_mean"),
            "median": _cell(row, "ratio_median"),
            "products": f"{row['products']:.0f}",
        }
    pooled = {solver: select(rows, solution="all", solver=solver) for solver in OUR_SOLVERS}
    pairs = zip(pooled["default"], pooled[YARDSTICK], strict=True)
    return {
        "size": kernels.cells(job["size"]),
        "cases": sum(row["cases"] for row in pooled[YARDSTICK]),
        "cell_cases": rows[0]["cases"],
        "names": {solver: SOLVERS[solver] for solver in OUR_SOLVERS},
        "cells": cells,
        "range": {
            solver: span((row["ratio_mean"] for row in pooled[solver]), _ratio)
            for solver in ("rrgmres", "modes", "default")
        },
        "default_cost": span(
            (one["products"] / other["products"] for one, other in pairs), two_digits
        ),
    }
