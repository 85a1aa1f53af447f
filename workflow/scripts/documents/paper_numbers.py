"""Every computed number and table of the report, as Typst markup."""

import json
import re
from collections.abc import Iterator
from typing import Any

from lib.design import EXAMPLES, PAPER_SETTINGS, PUBLISHED, READINGS
from lib.job import Job, Row, distinct, select, write_bytes
from lib.names import MATRIX_PATTERN, WORDS, typst
from lib.tables import bound, cell, level, percent, scientific

_TOKENS = re.compile(rf"({MATRIX_PATTERN})|(-?\d+(?:\.\d+)?)e(-?\d+)|([\\#$*_@<>\[\]`/~])")


def markup(value: Any) -> Any:
    """Set the names of matrices and the powers of ten as mathematics, and escape the rest."""
    if isinstance(value, dict):
        return {key: markup(item) for key, item in value.items()}
    if isinstance(value, list):
        return [markup(item) for item in value]

    def replace(token: re.Match[str]) -> str:
        name, mantissa, exponent, special = token.groups()
        if name or special:
            return f"${typst(name)}$" if name else f"\\{special}"
        factor = "" if mantissa == "1" else f'{mantissa} class("normal", dot) '
        return f"${mantissa}$" if exponent == "0" else f"${factor}10^({exponent})$"

    return _TOKENS.sub(replace, f"{value:,}" if isinstance(value, int) else str(value))


def shown(rows: list[Row], column: str, **wanted: Any) -> str:
    """The cell of the first matching row, or a dash if the config leaves that row out."""
    matches = select(rows, **wanted)
    return cell(column, matches[0][column]) if matches else "–"


def example_rows(job: Job, problem: str) -> Iterator[list[str]]:
    single = job.table(problem) if problem in job["problems"] else []
    judged = select(job.table("replication"), problem=problem)
    for published in select(PUBLISHED, problem=problem):
        key = {name: published[name] for name in ("noise_level", "regularizer")}
        readings = select(judged, **key)
        stated = readings[0]
        yield [
            level(key["noise_level"]),
            key["regularizer"],
            *(cell(column, published[column]) for column in ("k", "products", "error")),
            *(shown(single, column, **key) for column in ("k", "products", "error")),
            *(cell(c, stated[c]) for c in ("k_median", "error_median", "error_q005", "error_q995")),
            *("yes" if row["verdict"] == "consistent" else "no" for row in readings),
        ]


def replication(job: Job) -> Row:
    rows = job.table("replication")
    numbers: Row = {"rows": len(PUBLISHED), "rows_each": len(PUBLISHED) // len(EXAMPLES)}
    for reading in READINGS:
        own = select(rows, reading=reading)
        consistent = select(own, verdict="consistent")
        numbers[reading] = {
            "consistent": len(consistent),
            "close": sum(0.5 <= row["error_median"] / row["published_error"] <= 2 for row in own),
            "identity": len(select(consistent, regularizer="I")),
            **{problem: len(select(consistent, problem=problem)) for problem in EXAMPLES},
        }
    outlier = {"problem": "phillips", "noise_level": 1e-3, "regularizer": "L1d_P1"}
    linear = {"problem": "deriv2", "noise_level": 1e-2, "regularizer": "L2t_P2"}
    cubic = {"problem": "deriv2", "noise_level": 1e-4, "regularizer": "P2_L2t_P2"}
    return numbers | {
        "identity_rows": len(select(PUBLISHED, regularizer="I")),
        "outlier_published": shown(rows, "published_error", **outlier),
        "outlier_median": shown(rows, "error_median", **outlier),
        "linear_published": shown(rows, "published_error", **linear),
        "cubic_published": shown(rows, "published_error", **cubic),
        "tables": {problem: list(example_rows(job, problem)) for problem in EXAMPLES},
    }


def findings(job: Job) -> Row:
    found = {row["name"]: row["value"] for row in job.table("findings")}
    penalties, transforms = job.table("penalties"), job.table("transforms")
    paper, exact = (select(penalties, transform=name) for name in ("paper", "exact"))
    typical = {"problem": "phillips", "regularizer": "L2t_P2", "noise_level": 1e-3}
    reverse = {"problem": "deriv2", "regularizer": "L1d_P1", "noise_level": 1e-4}
    return {
        **{name: scientific(found[name], 2) for name in ("linear_floor_x1", "linear_floor_x2")},
        "best_error": scientific(found["best_error"]),
        "best_steps": found["best_steps"],
        "twin_gap": bound(found["twin_gap"], least_power=-8),
        "distances": {k: f"{v:.4f}" for k, v in job.table("distances")[-1].items() if k != "n"},
        "paper_from_stated": [
            percent(pick(r["from_stated"] for r in paper)) for pick in (min, max)
        ],
        "paper_from_projected": bound(max(row["from_projected"] for row in paper)),
        "exact_from_stated": bound(max(row["from_stated"] for row in exact)),
        "typical": [shown(transforms, c, **typical) for c in ("error_paper", "error_exact")],
        "reverse": [shown(transforms, c, **reverse) for c in ("error_paper", "error_exact")],
        "cases_each": len(transforms) // len(EXAMPLES),
        "paper_better": {
            problem: sum(r["share_paper_better"] > 0.5 for r in select(transforms, problem=problem))
            for problem in EXAMPLES
        },
    }


def study(job: Job) -> Row:
    summary, rules = job.table("study_summary"), job.table("rules_summary")
    methods, default = distinct(summary, "method"), {"regularizer": "L2t_P2"}
    columns = ("error_geometric_mean", "error_worst", "useless_cases")
    return {
        "problems": len(job["study_problems"]),
        "cases": summary[0]["cases"],
        "methods": [WORDS[method] for method in methods],
        "table": [
            [
                name,
                *(shown(summary, c, regularizer=name, method=m) for m in methods for c in columns),
            ]
            for name in job["study_regularizers"]
        ],
        "mean": {m: shown(summary, columns[0], method=m, **default) for m in methods},
        "worst": shown(summary, "error_worst", method="rrgmres", **default),
        "worst_problem": shown(summary, "worst_problem", method="rrgmres", **default),
        "failed": {
            r: shown(rules, "share_failed", rule=r, **default) for r in distinct(rules, "rule")
        },
    }


def scale(job: Job) -> Row:
    large = max(select(job.table("overhead"), product="FFT"), key=lambda row: row["n"])
    runs = job.table("accuracy")
    return {
        **{column: cell(column, large[column]) for column in large},
        "hardware": json.loads(job.input("machine").read_text())["hardware"],
        "runs": len(runs),
        "converged": len(select(runs, stop_reason="discrepancy")),
        "residual_gap": scientific(max(row["residual_gap"] for row in runs)),
        "error_growth": f"{max(row['error'] / row['error_small'] for row in runs):.2f}",
    }


def main(job: Job) -> None:
    claims = job.table("claims")
    counts = ("size", "draws", "side_draws", "study_draws")
    text = {
        **{key: job[key] for key in counts},
        **{key: f"{job[key]:g}" for key in ("eta", "delta")},
        "seed": str(job["seed"]),
        "claims": [[row["statement"], row["verdict"], row["evidence"]] for row in claims],
        "replication": replication(job),
        "findings": findings(job),
        "study": study(job),
        "scale": scale(job),
    }
    plain = {
        "problems": job["problems"],
        "changed": [
            f"{key} = {job[key]:g}" for key, value in PAPER_SETTINGS.items() if job[key] != value
        ],
    }
    write_bytes(job.outputs[0], json.dumps(markup(text) | plain, indent=1).encode())


if __name__ == "__main__":
    main(Job.parse())
