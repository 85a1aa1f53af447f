"""Programs and files made for release 0.5.0 (commit 83f271d) keep working.

Everything in data/0.5.0 was written by that commit. The matrices of its features had been used
before they were pickled.
"""

import dataclasses
import importlib
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import nearreg
from oracles import relative, stacked
from released import client_0_5 as client
from released.client_0_4 import B, K, T, described
from released.test_interface import about

DATA = Path(__file__).with_name("data") / "0.5.0"
NUMBERS = json.loads((DATA / "numbers.json").read_text())


@pytest.mark.parametrize("part", client.PARTS, ids=lambda part: part.__name__)
def test_the_client_gets_the_released_numbers(part, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert part() == {name: about(values) for name, values in NUMBERS[part.__name__].items()}


@pytest.mark.parametrize("module", NUMBERS["names"])
def test_no_public_name_is_gone(module):
    assert set(NUMBERS["names"][module]) <= set(importlib.import_module(module).__all__)


@pytest.mark.parametrize("name", ["outliers", "known"])
def test_pickled_features_open_whole(name):
    found = pickle.loads((DATA / "features.pickle").read_bytes())[name]
    for own in (found, dataclasses.replace(found)):
        numbers = [*described(own), own.evidence, *own.outliers.tolist()]
        assert numbers == about(NUMBERS["pickled"][name])
    assert all(field.name in repr(found) for field in dataclasses.fields(found) if field.repr)
    L = found.L.toarray()
    assert np.allclose(L @ (T >= 30), 0)
    assert relative(nearreg.solve(K, B, found.L, mu=3).x, stacked(K, B, L, 3)) < 1e-8
