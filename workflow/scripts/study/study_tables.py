"""Summarize the study, case by case and over all cases."""

from collections import defaultdict
from collections.abc import Callable
from statistics import geometric_mean, median

from lib.job import Job, Row, read_csv, write_csv

_CASE = ("problem", "noise_level", "regularizer")
# The error above which a solution is useless, and the factor over the best at which a rule fails.
_USELESS, _FAILED = 0.5, 10


def grouped(
    rows: list[Row], keys: tuple[str, ...], summary: Callable[[list[Row]], Row]
) -> list[Row]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return [dict(zip(keys, key, strict=True)) | summary(group) for key, group in groups.items()]


def _of_method(draws: list[Row]) -> Row:
    return {
        "error_median": float(median(row["error"] for row in draws)),
        "not_converged": sum(not row["converged"] for row in draws),
    }


def _over_cases(cases: list[Row]) -> Row:
    worst = max(cases, key=lambda row: row["error_median"])
    return {
        "error_geometric_mean": geometric_mean(row["error_median"] for row in cases),
        "error_worst": float(worst["error_median"]),
        "worst_problem": worst["problem"],
        "cases": len(cases),
        "useless_cases": sum(row["error_median"] > _USELESS for row in cases),
        "not_converged": sum(row["not_converged"] for row in cases),
    }


def _of_rule(draws: list[Row]) -> Row:
    return {
        "ratio_median": float(median(row["ratio"] for row in draws)),
        "share_within_2": sum(row["ratio"] <= 2 for row in draws) / len(draws),
        "share_failed": sum(row["ratio"] > _FAILED for row in draws) / len(draws),
        "not_converged": sum(not row["converged"] for row in draws),
    }


def main(job: Job) -> None:
    methods, rules = (
        [row for path in job.inputs if path.stem == part for row in read_csv(path)]
        for part in ("methods", "rules")
    )
    cases = grouped(methods, (*_CASE, "method"), _of_method)
    tables = (
        cases,
        grouped(cases, ("regularizer", "method"), _over_cases),
        grouped(rules, (*_CASE, "rule"), _of_rule),
        grouped(rules, ("regularizer", "rule"), _of_rule),
    )
    for path, rows in zip(job.outputs, tables, strict=True):
        write_csv(path, rows)


if __name__ == "__main__":
    main(Job.parse())
