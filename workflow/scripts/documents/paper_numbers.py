"""Every computed number and table of the report, as Typst markup."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from statistics import fmean, median

from lib.design import EXAMPLES, LEVELS, PAPER_SETTINGS, POWER_FACTOR, PUBLISHED, READINGS
from lib.job import Job, Row, distinct, select, write_bytes
from lib.markup import markup
from lib.names import WORDS
from lib.tables import bound, cell, level, percent, reproducible_cell, scientific
from lib.verdicts import LEVEL

_ROW = ("problem", "noise_level", "regularizer")


def shown(rows: list[Row], column: str, **wanted: object) -> str:
    """The cell of the first matching row, or a dash if the config leaves that row out."""
    matches = select(rows, **wanted)
    return reproducible_cell(matches[0], column) if matches else "–"


def span(values: Iterable[float], text: Callable[[float], str] = str) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(text, (ordered[0], ordered[-1]))))


def example_rows(job: Job, problem: str) -> Iterator[list[str]]:
    single = job.table(problem) if problem in job["problems"] else []
    for published in select(PUBLISHED, problem=problem):
        key = {name: published[name] for name in _ROW}
        (stated,) = select(job.table("replication"), reading="stated", **key)
        (fitted,) = select(job.table("recovered"), **key)
        (predicted,) = select(job.table("recovery_predictions"), **key)
        del key["problem"]
        mark = {"printed digits": "", "within 2%": " ≈", "no": " ≠"}[fitted["agreement"]]
        yield [
            level(key["noise_level"]),
            key["regularizer"],
            *(cell(column, published[column]) for column in ("k", "products", "error")),
            *(shown(single, column, **key) for column in ("k", "products", "error")),
            "yes" if stated["verdict"] == "consistent" else "no",
            fitted["k"],
            scientific(fitted["error"], 2) + mark,
            predicted["k_median"],
            scientific(predicted["error_median"]),
        ]


def replication(job: Job) -> Row:
    rows = job.table("replication")
    numbers: Row = {"rows": len(PUBLISHED), "rows_each": len(PUBLISHED) // len(EXAMPLES)}
    for reading in READINGS:
        consistent = select(rows, reading=reading, verdict="consistent")
        numbers[reading] = {
            "consistent": len(consistent),
            "specified": len(select(consistent, specified="yes")),
            "unspecified": len(select(consistent, specified="no")),
            **{
                problem: len(select(consistent, problem=problem, specified="yes"))
                for problem in EXAMPLES
            },
        }
    stated = select(rows, reading="stated")
    linear = {"problem": "deriv2", "noise_level": 1e-2, "regularizer": "L2t_P2"}
    cubic = {"problem": "deriv2", "noise_level": 1e-4, "regularizer": "P2_L2t_P2"}
    return numbers | {
        "specified": len(select(stated, specified="yes")),
        "unspecified": len(select(stated, specified="no")),
        "level": percent(LEVEL),
        "false_alarms": percent(fmean(row["share_false_alarm"] for row in stated)),
        "power": f"{fmean(row['share_power'] for row in stated):.0%}",
        "power_factor": POWER_FACTOR,
        "borderline": sum(LEVEL / 2 < row["p_value"] < 2 * LEVEL for row in stated),
        "linear_published": shown(rows, "published_error", **linear),
        "cubic_published": shown(rows, "published_error", **cubic),
        "tables": {problem: list(example_rows(job, problem)) for problem in EXAMPLES},
    }


def _typical_miss(pairs: Iterable[tuple[float, float]]) -> str:
    return f"{math.expm1(median(abs(math.log(ours / theirs)) for ours, theirs in pairs)):.0%}"


def suspect(job: Job, problem: str) -> Row:
    rows = select(job.table("recovery_predictions"), problem=problem)
    (row,) = select(rows, suspect="yes")
    return {
        "regularizer": row["regularizer"],
        "noise_level": level(row["noise_level"]),
        "published_k": row["published_k"],
        "published_error": scientific(row["published_error"]),
        "k": span([row["k_least"], row["k_most"]]),
        "error": span([row["error_least"], row["error_most"]], scientific),
        "stored_error": shown(job.table("recovered"), "error", problem=problem, in_the_fit="no"),
        "misfit": f"{row['misfit_without_it']:.3f}",
        "next_misfit": f"{min(r['misfit_without_it'] for r in select(rows, suspect='no')):.3f}",
    }


def recovery(job: Job) -> Row:
    rows, controls = job.table("recovered"), job.table("recovery_controls")
    blind = select(job.table("recovery_predictions"), suspect="no")
    unfitted = [
        select(job.table("replication"), reading="reconstructed", **{k: row[k] for k in _ROW})[0]
        for row in blind
    ]
    plausibility = {row["problem"]: row for row in job.table("recovery_plausibility")}

    def counts(table: str, problem: str, column: str) -> str:
        return ", ".join(str(row[column]) for row in select(controls, table=table, problem=problem))

    return {
        "matched": len(rows) - len(select(rows, agreement="no")),
        "exact": len(select(rows, agreement="printed digits")),
        "fitted_each": controls[0]["rows_fitted"],
        "coordinates": {p: plausibility[p]["fitted_coordinates"] for p in EXAMPLES},
        "squares": {p: f"{plausibility[p]['sum_of_squares']:.0f}" for p in EXAMPLES},
        "largest": f"{max(row['largest_coordinate'] for row in plausibility.values()):.1f}",
        "controls": [
            [
                table,
                *(
                    counts(table, p, f"rows_{c}")
                    for p in EXAMPLES
                    for c in ("within_2_percent", "to_printed_digits")
                ),
            ]
            for table in distinct(controls, "table")
        ],
        "predicted": len(blind),
        "predicted_k": sum(row["k_median"] == row["published_k"] for row in blind),
        "predicted_miss": _typical_miss((r["error_median"], r["published_error"]) for r in blind),
        "unfitted_k": sum(row["k_median"] == row["published_k"] for row in unfitted),
        "unfitted_miss": _typical_miss((r["error_median"], r["published_error"]) for r in unfitted),
        "suspects": {problem: suspect(job, problem) for problem in EXAMPLES},
    }


def findings(job: Job) -> Row:
    found = {row["name"]: row["value"] for row in job.table("findings")}
    penalties, transforms = job.table("penalties"), job.table("transforms")
    paper, exact = (select(penalties, transform=name) for name in ("paper", "exact"))
    phillips = select(transforms, problem="phillips", regularizer="L2t_P2")
    reverse = {"problem": "deriv2", "regularizer": "L1d_P1", "noise_level": 1e-4}
    return {
        **{name: scientific(found[name], 2) for name in ("linear_floor_x1", "linear_floor_x2")},
        "best_error": scientific(found["best_error"]),
        "best_steps": found["best_steps"],
        "twin_gap": bound(found["twin_gap"]),
        "distances": {k: f"{v:.4f}" for k, v in job.table("distances")[-1].items() if k != "n"},
        "paper_from_stated": span((row["from_stated"] for row in paper), percent),
        "paper_from_projected": bound(max(row["from_projected"] for row in paper)),
        "exact_from_stated": bound(max(row["from_stated"] for row in exact)),
        "paper_wins": [percent(row["share_paper_beats_identity"]) for row in phillips],
        "exact_wins": [percent(row["share_exact_beats_identity"]) for row in phillips],
        "reverse": [shown(transforms, c, **reverse) for c in ("error_paper", "error_exact")],
    }


def study(job: Job) -> Row:
    summary, rules, noise = (
        job.table(name) for name in ("study_summary", "rules_summary", "noise")
    )
    methods = distinct(summary, "method")
    columns = ("error_shifted", "error_geometric_mean", "products")

    def useless(data: str, told: str, settings: str) -> str:
        return shown(noise, "share_useless_success", data=data, noise=told, settings=settings)

    default = select(noise, settings="default")
    return {
        "problems": len(job["study_problems"]),
        "methods": [WORDS[method] for method in methods],
        "table": [
            [
                name,
                *(shown(summary, c, regularizer=name, method=m) for m in methods for c in columns),
            ]
            for name in job["study_regularizers"]
        ],
        "failed": {
            name: {
                r: shown(rules, "share_failed", rule=r, regularizer=name) for r in ("reml", "gcv")
            }
            for name in ("I", "L2t_P2")
        },
        "runs": noise[0]["runs"],
        "plain_lsqr": useless("white", "true deviation", "unguarded"),
        "gcv_correlated": useless("correlated", "unknown", "unguarded"),
        "useless": {
            data: percent(max(row["share_useless_success"] for row in select(default, data=data)))
            for data in distinct(default, "data")
        },
        "refused": shown(default, "share_not_converged", data="white", noise="unknown"),
        "ratio": shown(default, "ratio_to_exact_norm", data="white", noise="unknown"),
        "covered": {
            s: shown(job.table("bands"), "share_covered", shape=s) for s in ("smooth", "rough")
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
    by_level = [f"at_{level(at)}" for at in LEVELS]
    counts = ("size", "draws", "side_draws", "study_draws")
    text = {
        **{key: job[key] for key in counts},
        **{key: f"{job[key]:g}" for key in ("eta", "delta")},
        "seed": str(job["seed"]),
        "exact_claims": [
            [row["statement"], row["verdict"], row["evidence"]]
            for row in claims
            if not row[by_level[-1]]
        ],
        "noisy_claims": [
            [row["statement"], *(cell(column, row[column]) for column in by_level)]
            for row in claims
            if row[by_level[-1]]
        ],
        "recovery": recovery(job),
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
