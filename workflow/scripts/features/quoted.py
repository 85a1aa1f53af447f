"""What the report and its supplement quote of found features."""

import json
from statistics import geometric_mean

from lib import kernels
from lib.job import Job, Row, select
from scripts.documents.markup import markup
from scripts.documents.quoting import span, two_digits
from scripts.features.found import OTHERS
from scripts.features.jumps import BACKGROUNDS, OWN


def whole_percent(share: float) -> str:
    return f"{share:.0%}"


def gain(row: Row, other: str) -> str:
    """With its interval, if it has one."""
    middle, *ends = (row[f"gain_over_{other}{end}"] for end in ("", "_low", "_high"))
    return two_digits(middle) + (f" ({span(ends, two_digits)})" if all(ends) else "")


def pooled_table(job: Job) -> list[list[str]]:
    def label(index: int, row: Row) -> str:
        if index and row["solution"] != "mixed":
            return str(row["solution"])
        return {1: "one jump", 3: "three jumps"}[row["jumps"]] if index else "all"

    shares = ("found", "right_number", "covered_default", "covered_found")
    return [
        [
            label(index, row),
            str(row["draws"]),
            *(gain(row, other) for other in OTHERS),
            *(whole_percent(row[f"share_{name}"]) for name in shares),
        ]
        for index, row in enumerate(job.table("found_pooled"))
    ]


def false_findings(job: Job) -> Row:
    rows = job.table("false_findings")

    def totals(own: list[Row]) -> Row:
        growths = [row["largest_growth"] for row in own if row["with_false_jumps"]]
        counts = ("draws", "with_false_jumps", "of_those_warned")
        return {name: sum(row[name] for row in own) for name in counts} | {
            "growth": two_digits(max(growths, default=1))
        }

    white = [row for row in select(rows, noise_correlation=0) if row["solution"] != OWN]
    return {
        "white": totals(white),
        "smooth": totals([row for row in white if row["solution"] in BACKGROUNDS]),
        "peak": totals(select(white, solution="peak")),
        "step": totals(select(white, solution="soft step")),
        "own": totals(select(rows, solution=OWN)),
        "correlated": totals([row for row in rows if row["noise_correlation"]]),
    }


def regimes(job: Job) -> Row:
    """This is all that the report itself quotes."""
    return {
        row["kernels"]: {
            "mean": two_digits(row["gain_mean"]),
            "median": two_digits(row["gain_median"]),
            "found": whole_percent(row["share_found"]),
        }
        for row in job.table("found_regimes")
    }


def found(job: Job) -> Row:
    rows, (pooled, *_), (nile,) = map(job.table, ("found", "found_pooled", "nile"))
    return {
        "size": kernels.cells(job["size"]),
        "case_draws": rows[0]["draws"],
        **{name: pooled[name] for name in ("draws", "reported", "intervals_right")},
        "gain": {name: two_digits(pooled[f"gain_over_{name}"]) for name in OTHERS},
        "blurred_gain": two_digits(
            geometric_mean(row["gain_over_default"] for row in rows if row["kernel"] != "identity")
        ),
        "rival_ahead": two_digits(1 / pooled["gain_over_smooth_tv"]),
        "worst": two_digits(1 / min(row["gain_over_smooth_tv"] for row in rows)),
        **{
            name: two_digits(pooled[f"gain_{name}"] / pooled["gain_found"])
            for name in ("counted", "true")
        },
        "share": {
            name: whole_percent(pooled[f"share_{name}"])
            for name in ("found", "worse", "too_many", "covered_found")
        },
        "least_covered": whole_percent(min(row["share_covered_found"] for row in rows)),
        "regimes": regimes(job),
        "table": pooled_table(job),
        "false": false_findings(job),
        "nile": {name: f"{abs(value):.0f}" for name, value in nile.items()},
    }


def main(job: Job) -> None:
    job.output.write_text(json.dumps(markup(found(job)), indent=1), "utf-8")
