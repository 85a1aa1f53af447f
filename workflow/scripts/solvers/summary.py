"""Every single run, and each solver against the best error that any reached on the same case."""

from statistics import fmean, geometric_mean, median

from lib.comparisons import LOSS, capped, labels_of, mean_error
from lib.job import Job, Row, Tables, grouped
from scripts.solvers import digits

SOLVED = "solved"


def with_ratios(runs: list[Row]) -> list[Row]:
    """Each run with its error over the best of its case. A failed one is `within` no factor."""
    best: dict[tuple[object, ...], float] = {}
    for run in runs:
        case = tuple(labels_of(run).values())
        best[case] = min(best.get(case, 1.0), capped(run["error"]))
    ratios = (capped(run["error"]) / best[tuple(labels_of(run).values())] for run in runs)
    return [
        run | {"ratio": ratio, "within": ratio if run["outcome"] == SOLVED else float("inf")}
        for run, ratio in zip(runs, ratios, strict=True)
    ]


def summary(runs: list[Row]) -> Row:
    solved = [run for run in runs if run["outcome"] == SOLVED]
    return {
        "cases": len(runs),
        "failures": len(runs) - len(solved),
        "error_geometric_mean": mean_error(run["error"] for run in runs),
        "ratio_mean": geometric_mean(run["ratio"] for run in runs),
        "ratio_median": float(median(run["ratio"] for run in runs)),
        "share_near_best": fmean(run["within"] <= LOSS for run in runs),
        "share_within_2": fmean(run["within"] <= 2 for run in runs),
        **{
            column: fmean(run[column] for run in solved) if solved else ""
            for column in ("products", "transposed_products")
        },
    }


def tables(job: Job) -> Tables:
    runs = job.table("runs")
    return {
        "solvers": map(digits.of_summary, grouped(with_ratios(runs), ("solver",), summary)),
        "solvers_by_case": map(digits.of_run, runs),
    }
