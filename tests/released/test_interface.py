"""Programs and files made for release 0.1.0 (commit 8611cbb) keep working.

Everything in data/ was written by that commit.
"""

import importlib
import inspect
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import nearreg
from nearreg.cli import main
from oracles import matrices, relative, stacked
from released import client

DATA = Path(__file__).with_name("data") / "0.1.0"
NUMBERS = json.loads((DATA / "numbers.json").read_text())
STORED_X = stacked(client.K, client.B, matrices(client.N)["L2"], 1.0)


def about(values):
    return [pytest.approx(v, rel=1e-5) if isinstance(v, float) else v for v in values]


def unpickled(name):
    return pickle.loads((DATA / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("part", client.PARTS, ids=lambda part: part.__name__)
def test_the_client_gets_the_released_numbers(part, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    released = NUMBERS[part.__name__]
    found = part()
    if "no transpose" in found:
        # For a symmetric K this default is LSQR. The named method keeps the released numbers.
        assert found["no transpose"][5:8] == ["lsqr", True, "discrepancy"]
        found["no transpose"] = found["rrgmres operator"]
    assert found == {name: about(values) for name, values in released.items()}


@pytest.mark.parametrize("module", NUMBERS["names"])
def test_no_public_name_is_gone(module):
    imported = importlib.import_module(module)
    assert set(NUMBERS["names"][module]) <= set(imported.__all__)
    assert all(hasattr(imported, name) for name in imported.__all__)


@pytest.mark.parametrize("function", [nearreg.solve, nearreg.Solver.solve])
def test_help_shows_each_keyword_with_its_default(function):
    shown = {name: p.default for name, p in inspect.signature(function).parameters.items()}
    unset = ("noise_norm", "noise_level", "noise_std", "rule", "mu", "max_iterations")
    assert shown.items() >= (dict.fromkeys(unset) | {"eta": 1.01, "method": "auto"}).items()


def test_the_version_flag(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"nearreg {nearreg.__version__}\n"


@pytest.mark.parametrize("suffix", ["npy", "npz", "mat", "mtx", "csv"])
def test_a_saved_solution_opens(suffix, tmp_path):
    identity, copy = tmp_path / "I.npy", tmp_path / "x.npy"
    np.save(identity, np.eye(client.N))
    line = [identity, DATA / f"x.{suffix}", "--regularizer", "I", "--mu", "1e-30", "-o", copy]
    assert main(["solve", *map(str, line)]) == 0
    assert relative(np.load(copy), STORED_X) < 1e-10


def test_a_pickled_result_opens_whole():
    result = unpickled("result")
    assert client.described(result) == about(NUMBERS["solves"]["rule gcv"])
    assert (result.iterations, result.matvecs, len(result.residual_history)) == (0, 50, 1)
    assert "tikhonov" in repr(result)  # which reads the fields that were added since, too


def test_a_pickled_problem_and_an_unused_solver_open():
    problem, measurement, solver = unpickled("objects")
    assert np.allclose(problem.K, client.K)
    assert measurement.b.sum() == 640
    assert relative(solver.solve(client.B, mu=1).x, STORED_X) < 1e-10
