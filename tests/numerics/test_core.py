"""The paper's method by itself, and the limits that keep it small."""

import csv
import sys
from pathlib import Path

import numpy as np
import pytest

import nearreg
from nearreg import core
from oracles import ROOT, Counting, example, relative

CHECK_VALUES = list(csv.DictReader((ROOT / "tests/data/check_values.csv").read_text().splitlines()))
NAMES = ("I", "L1_0", "L1d_P1", "L2_0", "L2t_P2", "P2_L2t_P2")


@pytest.mark.parametrize("row", [row for row in CHECK_VALUES if row["regularizer"] in NAMES])
def test_against_the_code_of_neuman_reichel_and_sadok(row):
    problem = getattr(nearreg.problems, row["problem"])(200)
    b, e = problem.K @ (problem.x + 1), np.sin(np.arange(1.0, 201) ** 2)
    e *= float(row["noise_level"]) * np.linalg.norm(b) / np.linalg.norm(e)
    found = core.solve(problem.K, b + e, core.splitting(row["regularizer"], 200), np.linalg.norm(e))
    assert found.steps == int(row["iterations"])
    assert relative(found.x, problem.x + 1) == pytest.approx(float(row["relative_error"]), rel=1e-4)


@pytest.mark.parametrize("name", NAMES)
def test_solve_gives_the_same_bits_and_counts(name):
    K, b, noise_norm, _ = example()
    found = core.solve(counted := Counting(K, False), b, core.splitting(name, 64), noise_norm)
    result = nearreg.solve(K, b, name, noise_norm=noise_norm, method="rrgmres")
    assert np.array_equal(found.x, result.x)
    assert found.products == counted.count == result.matvecs


def test_a_failure_and_bad_input_are_named():
    K, b, noise_norm, _ = example()
    L = core.splitting("I", 64)
    assert core.solve(K, b, L, noise_norm, most_steps=1).stop_reason == "iteration_limit"
    with pytest.raises(ValueError, match="not 'L9'"):
        core.splitting("L9", 64)
    for arguments in ((K[1:], b[1:], L), (K, b[1:], L), (K, b * np.nan, L), (K * np.nan, b, L)):
        with pytest.raises(ValueError, match="finite"):
            core.solve(*arguments, noise_norm)


def test_the_core_has_at_most_700_lines_and_a_solve_enters_nothing_else():
    files = list((ROOT / "src/nearreg/core").glob("*.py"))
    assert sum(len(file.read_text("utf-8").splitlines()) for file in files) <= 700
    K, b, noise_norm, _ = example()
    entered = set()
    sys.setprofile(lambda frame, *_: entered.add(Path(frame.f_code.co_filename)))
    try:
        core.solve(K, b, core.splitting("P2_L2t_P2", 64), noise_norm)
    finally:
        sys.setprofile(None)
    package = Path(nearreg.__file__).parent
    assert {path.parent for path in entered if package in path.parents} == {package / "core"}
