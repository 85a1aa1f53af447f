"""Programs and files made for release 0.3.0 (commit 692dd7a) keep working.

Everything in data/0.3.0 was written by that commit. Its solver and regularizers had been used
before they were pickled.
"""

import importlib
import inspect
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import io

import nearreg
from nearreg.cli import main
from oracles import matrices, relative, stacked
from released import client_0_3 as client
from released.client import B, K, N
from released.test_interface import about

DATA = Path(__file__).with_name("data") / "0.3.0"
NUMBERS = json.loads((DATA / "numbers.json").read_text())


def unpickled(name):
    return pickle.loads((DATA / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("part", client.PARTS, ids=lambda part: part.__name__)
def test_the_client_gets_the_released_numbers(part, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert part() == {name: about(values) for name, values in NUMBERS[part.__name__].items()}


@pytest.mark.parametrize("module", NUMBERS["names"])
def test_no_public_name_is_gone(module):
    assert set(NUMBERS["names"][module]) <= set(importlib.import_module(module).__all__)


@pytest.mark.parametrize("function", [nearreg.solve, nearreg.Solver.solve])
def test_help_shows_each_keyword_with_its_default(function):
    shown = inspect.signature(function).parameters
    released = {"noise_covariance": None, "absolute_sigma": False, "nan_policy": "raise"}
    assert {name: shown[name].default for name in released} == released


@pytest.mark.parametrize("name", ["x.npz:x", "x.mat:x", "x.csv:columns=1-3"])
def test_a_saved_solution_with_many_columns_opens(name, tmp_path):
    identity, copy = tmp_path / "I.npy", tmp_path / "copy.npy"
    np.save(identity, np.eye(N))
    line = [identity, DATA / name, "--all-columns", "--mu", "1e-30"]
    assert main(["solve", *map(str, line), "-o", str(copy)]) == 0
    expected = np.column_stack([stacked(K, b, matrices(N)["L2"], 3) for b in client.COLUMNS.T])
    assert relative(np.load(copy), expected) < 1e-7


@pytest.mark.parametrize(("suffix", "load"), [("npy", np.load), ("mtx", io.mmread)])
def test_many_columns_are_still_saved_before_their_error_bars(suffix, load, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savez("in.npz", K=K, B=client.COLUMNS)
    line = f"solve in.npz:K in.npz:B --all-columns --mu 3 --error-bars -o x.{suffix}"
    assert main(line.split()) == 0
    assert relative(load(f"x.{suffix}"), load(DATA / f"x.{suffix}")) < 1e-7


def test_a_pickled_result_opens_whole():
    result = unpickled("result")
    numbers = [*client.with_uncertainty(result), *result.x.shape]
    assert numbers == about(NUMBERS["solves"]["columns"])
    assert "route='svd'" in repr(result)


def test_pickled_differences_open_whole():
    for order, L in unpickled("differences").items():
        made = nearreg.differences(client.GRID, order).toarray()
        assert np.allclose(L.toarray(), made)
        assert relative(nearreg.solve(K, B, L, mu=3).x, stacked(K, B, made, 3)) < 1e-9


def test_a_pickled_solver_opens_whole():
    L = nearreg.differences(client.GRID).toarray()
    assert relative(unpickled("solver").solve(B, mu=3).x, stacked(K, B, L, 3)) < 1e-9
