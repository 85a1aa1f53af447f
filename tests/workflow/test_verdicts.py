"""The criteria, and the statements that the report makes in words about the committed tables."""

import numpy as np
import pytest

from committed import prose, table
from lib.design import PUBLISHED
from lib.job import select
from lib.verdicts import is_consistent, ranking_verdict

REPORT = prose("paper/*.typ")


@pytest.mark.parametrize(
    ("k", "error", "expected"),
    [
        (4, 1.5e-3, True),
        (5, 1.5e-3, False),
        (4, 1.0e-3, True),
        (4, 9.9e-4, False),
        (4, 2.1e-3, False),
    ],
)
def test_consistency_widens_by_the_rounding_and_needs_the_k(k, error, expected):
    errors = np.linspace(1.04e-3, 2.05e-3, 1001)
    assert is_consistent({"k": k, "error": error}, np.array([3, 4]), errors) is expected


def test_ranking_verdicts():
    shares = [[0.95, 1], [0.94, 1], [0, 0.5], [0.49, 0.49]]
    assert list(map(ranking_verdict, shares)) == ["holds", *["holds in part"] * 2, "does not hold"]


@pytest.mark.parametrize(
    ("words", "claims", "verdict"),
    [
        ("The matrix nearness results all hold", "propositions closed_forms inequalities", "holds"),
        ("#L2P clearly improves on the identity", "beats_identity_2", "holds"),
        ("the more so the larger the part of the solution", "shift", "holds"),
        ("rankings describe one noise vector", "best_5_1 worst_5_1 best_5_2", "holds in part"),
        ("a Tikhonov problem other than the stated one", "equivalence", "does not hold"),
        ("its matrix is negative definite", "indefinite", "does not hold"),
    ],
)
def test_words_about_the_claims(words, claims, verdict):
    verdicts = {row["claim"]: row["verdict"] for row in table("claims")}
    assert words in REPORT
    assert {verdicts[claim] for claim in claims.split()} == {verdict}


def test_words_about_the_discrepancies():
    found = {row["name"]: row["value"] for row in table("findings")}
    assert "With the stated solution no straight line has an error below" in REPORT
    assert found["linear_floor_x2"] < 3.1e-3 < found["linear_floor_x1"]
    assert "that of the cubic polynomials. Four dimensions go undamped" in REPORT
    assert (found["undamped_dimensions"], found["cubic_angle"] < 1e-8) == (4, True)
    assert "The operators $A$ coincide, and so do the iterates" in REPORT
    assert (found["twin_other_k"], found["twin_gap"] < 1e-8) == (0, True)
    assert f"$exp(s) + (1 - e) s - {-found['rhs_constant']}$" in REPORT

    assert "One row is far from both readings" in REPORT
    rows = select(table("replication"), reading="reconstructed")
    (far,) = [row for row in rows if not 0.5 <= row["error_median"] / row["published_error"] <= 2]
    assert (far["problem"], far["noise_level"], far["regularizer"]) == ("phillips", 1e-3, "L1d_P1")
    assert found["best_error"] > 1.25e-3
    assert not any(row["not_converged"] for row in table("replication"))

    assert "favours #PLP at the two lower noise levels" in REPORT
    in_print = [row["in_published_table"] for row in select(table("rankings"), claim="best_5_2")]
    assert in_print == ["yes", "no", "no"]


def test_words_about_the_published_products():
    def extra(*names):
        (count,) = {r["products"] - r["k"] for r in PUBLISHED if r["regularizer"] in names}
        return count

    assert f"The tables charge $k + {extra('L1_0', 'L2_0')}$ for the zero-padded" in REPORT
    assert f"For #PLP they charge $k + {extra('P2_L2t_P2')}$" in REPORT
    assert [extra(name) for name in ("I", "L1d_P1", "L2t_P2")] == [1, 2, 3]
