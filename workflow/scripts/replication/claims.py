"""The paper's claims, each with a verdict that follows from the computed evidence."""

from collections.abc import Iterator

from lib.job import Job, Row, select, write_csv
from lib.rankings import RANKINGS
from lib.tables import bound, percent, scientific
from lib.verdicts import ranking_verdict

_ROUNDING = 1e-8


def _exact(name: str, statement: str, true: bool, evidence: str) -> Row:
    verdict = "holds" if true else "does not hold"
    return {"claim": name, "statement": statement, "verdict": verdict, "evidence": evidence}


def rows(job: Job) -> Iterator[Row]:
    found = {row["name"]: row["value"] for row in job.table("findings")}
    yield _exact(
        "propositions",
        "The propositions and corollaries of Section 2",
        found["nearness_gap"] < _ROUNDING,
        f"{found['nearness_cases']} random cases differ from a constrained least-squares solve by "
        f"{bound(found['nearness_gap'])}",
    )
    yield _exact(
        "closed_forms",
        "The closed forms of P1, P2 and two distances",
        found["closed_form_gap"] < _ROUNDING,
        f"Relative error {bound(found['closed_form_gap'])}",
    )
    distances = job.table("distances")
    ordered = sum(row["L2t_P2"] < row["P2_L2t_P2"] < row["L2_0"] for row in distances)
    yield _exact(
        "inequalities",
        "L2t_P2 is nearer to L2t than P2_L2t_P2, which is nearer than L2_0",
        ordered == len(distances),
        f"True for {ordered} of the {len(distances)} orders from 3 to {distances[-1]['n']}",
    )
    paper = select(job.table("penalties"), transform="paper")
    gaps = [row["from_stated"] for row in paper]
    yield _exact(
        "equivalence",
        "The transformation of Section 3 solves the stated Tikhonov problem",
        max(gaps) < _ROUNDING,
        f"Solutions differ from it by {percent(min(gaps))} to {percent(max(gaps))}, and from the "
        f"problem with a projected penalty by {bound(max(row['from_projected'] for row in paper))}",
    )
    for name, ranking in RANKINGS.items():
        levels = select(job.table("rankings"), claim=name)
        shares = [row["share"] for row in levels]
        yield {
            "claim": name,
            "statement": ranking.statement,
            "verdict": ranking_verdict(shares),
            "evidence": f"True in {', '.join(map(percent, shares))} of the draws at noise "
            + ", ".join(scientific(row["noise_level"], 0) for row in levels),
        }
    yield _exact(
        "right_hand_side",
        "The right-hand side of Example 5.2 ends in +1",
        abs(found["rhs_constant"] - 1) < _ROUNDING,
        f"Quadrature gives {found['rhs_constant']:+.6f}; the tables do not depend on it",
    )
    yield _exact(
        "indefinite",
        "The matrix of Example 5.2 is indefinite",
        found["largest_eigenvalue"] > 0,
        f"Its largest eigenvalue is {scientific(found['largest_eigenvalue'])}",
    )


if __name__ == "__main__":
    job = Job.parse()
    write_csv(job.outputs[0], rows(job))
