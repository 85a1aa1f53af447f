"""What users stored with any release opens, whole. Each release wrote its own folder in data/.

Beside a pickle of results lies a JSON file, with the fields that the same release read from it.
"""

import dataclasses
import json
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose
from scipy import io

import nearreg
from nearreg.cli import main
from oracles import deviance, matrices, posterior_std, projector, relative, stacked

DATA = Path(__file__).with_name("data")
RESULTS = [f"0.{minor}.0/result" for minor in (1, 2, 3)]
RESULTS += ["0.4.0/features", "0.5.0/features", "0.6.0/solution", "0.7.0/results"]
THIRD = {n: np.diff(np.eye(n), 3, axis=0) for n in (24, 48)}

needs_old_scipy = pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) >= "1.18.0",
    reason="holds SciPy's own LinearOperator, and SciPy 1.18 opens none that 1.17 pickled",
)


def example(n):
    """The K and b of all stored files, and the null vectors of their own matrices."""
    problem = nearreg.problems.phillips(n)
    b, _ = nearreg.add_noise(problem.K @ (problem.x + 1), level=1e-3, rng=7)
    return problem.K, b, np.column_stack([np.ones(n), np.exp(-(problem.t**2))])


def grid(n):
    return np.cumsum(1.5 + np.sin(np.arange(n)))


def dense_regularizers(n):
    """By the names under which they were stored."""
    named, P = matrices(n, delta=0.5), projector(example(n)[2])
    base, forgiven = named["L2t"], named["L2t"] @ example(n)[2]
    cubics = np.vander(np.linspace(-1, 1, n), 4)
    return named | {
        **{f"nearest, {kind}": base @ P for kind in ("named", "sparse", "inverse", "operator")},
        "nearest, first": named["L1d"] @ P,
        "nearest, identity": P,
        "nearest, dense": P @ base @ P,
        "nearest, singular": named["L1"] @ projector(example(n)[2][:, 1:]),
        "effective": projector(forgiven) @ base,
        "effective, symmetric": projector(base @ cubics) @ base,
        "differences": nearreg.differences(grid(n), 3).toarray(),
        "differences, falling": nearreg.differences(grid(n)[::-1], 1).toarray(),
        **{order: nearreg.differences(grid(n), order).toarray() for order in (1, 2, 3)},
    }


@pytest.fixture(params=["as stored", "pickled again"])
def opened(request):
    def load(name):
        stored = pickle.loads((DATA / f"{name}.pickle").read_bytes())
        return stored if request.param == "as stored" else pickle.loads(pickle.dumps(stored))

    return load


def assert_holds(value, stored):
    if isinstance(stored, dict):
        for name, part in stored.items():
            assert_holds(value[name] if isinstance(value, dict) else getattr(value, name), part)
    elif isinstance(value, nearreg.Regularizer):
        assert relative(value.T @ (value @ np.cos(np.arange(value.shape[1]))), stored) < 1e-10
    elif isinstance(value, np.ndarray):
        assert (value.astype(str) if value.dtype.kind == "M" else value).tolist() == stored
    else:
        assert value == stored
    if dataclasses.is_dataclass(value):  # the fields that were added since are there too
        assert repr(dataclasses.replace(value)) == repr(value)


@pytest.mark.parametrize("name", RESULTS)
def test_results_hold_every_field(opened, name):
    assert_holds(opened(name), json.loads((DATA / f"{name}.json").read_text()))


@pytest.mark.parametrize("name", ["0.2.0/regularizers", "0.3.0/differences", "0.7.0/regularizers"])
def test_regularizers_are_the_same_matrices_and_still_solve(opened, name):
    for key, L in opened(name).items():
        (K, b, _), expected = example(L.shape[1]), dense_regularizers(L.shape[1])[key]
        assert relative(L.toarray(), expected) < 1e-9, key
        if key != "nearest, singular":
            x = nearreg.solve(K, b, L, mu=3, transform="exact").x
            assert relative(x, stacked(K, b, expected, 3)) < 1e-8, key
        if key in nearreg.REGULARIZERS:
            assert L.distance == pytest.approx(nearreg.regularizer(key, len(b), delta=0.5).distance)


def test_the_matrices_of_features_still_solve(opened):
    for name in ("0.4.0/features", "0.5.0/features"):
        for found in opened(name).values():
            K, b, _ = example(found.L.shape[1])
            x = nearreg.solve(K, b, found.L, mu=3).x
            assert relative(x, stacked(K, b, found.L.toarray(), 3)) < 1e-7


def test_solvers_still_solve(opened):
    small, large = (matrices(n, delta=0.5) for n in (24, 48))
    second, seventh = opened("0.2.0/solvers")[0], opened("0.7.0/solvers")
    solvers = [
        (opened("0.1.0/objects")[2], large["L2"]),
        (opened("0.1.0/used")["dense"], small["L2"]),
        (second["dense"], large["L2"]),
        (second["sparse"], THIRD[48]),
        (second["regularizer"], large["L1d_P1"]),
        (opened("0.3.0/solver"), dense_regularizers(48)[2]),
        (opened("0.6.0/objects")[0], dense_regularizers(48)["effective"]),
        *((seventh[key], small["L2"]) for key in ("dense", "function", "unused function")),
        (seventh["sparse"], THIRD[24]),
        (seventh["regularizer"], small["L1d_P1"]),
    ]
    for solver, L in solvers:
        K, b, _ = example(L.shape[1])
        assert relative(solver.solve(b, mu=3).x, stacked(K, b, L, 3)) < 1e-4
    K, b, V = example(24)
    expected = stacked(K @ projector(V[:, 1:]), b, small["L1"], 3)
    assert relative(seventh["operator"].solve(b, mu=3).x, expected) < 1e-4


def test_standard_forms_have_their_penalty(opened):
    dense, first = dense_regularizers(24), opened("0.1.0/used")
    forms = [(first[name], dense[name]) for name in ("I", "P1", "L2t")]
    forms += [(first["P2_L2t_P2"], dense["effective, symmetric"])]
    forms += [(opened("0.7.0/solvers")["form"], dense["P2_L2t_P2"])]
    K, b, _ = example(24)
    for form, L in forms:
        z = stacked(form.A @ np.eye(24), form.project(b), np.eye(24), 3)
        assert relative(form.recover(z, b), stacked(K, b, L, 3)) < 1e-8
    (K, b, _), form = example(48), opened("0.2.0/solvers")[1]
    assert_allclose(form.A @ b - form.project(b), K @ form.recover(b, b) - b, atol=1e-8)


@pytest.mark.parametrize("name", ["0.6.0/splittings", "0.7.0/splittings"])
def test_splittings_still_give_the_papers_solution(opened, name):
    for key, L in opened(name).items():
        K, b, _ = example(L.length)
        if (own := key.removeprefix("of ")) in nearreg.REGULARIZERS:
            made = nearreg.regularizer(own, L.length, delta=0.5)
        else:
            made = opened("0.7.0/regularizers")[own]
        expected = nearreg.solve(K, b, made, noise_norm=0.1, method="rrgmres").x
        assert relative(nearreg.core.solve(K, b, L, 0.1).x, expected) < 1e-8, key


@needs_old_scipy
@pytest.mark.parametrize("name", ["0.2.0/problems", "0.7.0/operators"])
def test_operators_are_their_matrices(opened, name):
    for key, stored in opened(name).items():
        if key == "base":
            assert_allclose(stored.toarray(), dense_regularizers(24)["nearest, named"], atol=1e-12)
            continue
        dense = getattr(nearreg.problems, key)(len(stored.x))
        assert relative(stored.K @ stored.x, dense.K @ dense.x) < 1e-10
        assert key == "advection" or relative(stored.K.T @ stored.t, dense.K.T @ dense.t) < 1e-10


def test_a_problem_and_a_measurement_of_the_first_release(opened):
    problem, measurement, _ = opened("0.1.0/objects")
    assert_allclose(problem.K, example(48)[0], atol=1e-14)
    assert measurement.b.sum() == 640


def test_a_new_pickle_names_nothing_private_but_the_function_that_rebuilds_it():
    objects = [
        pickle.loads((DATA / f"0.7.0/{name}.pickle").read_bytes())
        for name in ("regularizers", "results", "solvers")
    ]
    objects += [getattr(nearreg.problems, name)(8, dense=False) for name in nearreg.problems.NAMES]
    words = (str(word) for _, word, _ in pickletools.genops(pickle.dumps(objects)))
    assert {word for word in words if "nearreg" in word} == {"nearreg._pickling", "nearreg.core"}


def saved_solution(version):
    """The columns that the command wrote: x, and then any error bars."""
    (K, b, _), L = example(48), matrices(48)["L2"]
    if version == "0.1.0":
        return stacked(K, b, L, 1)[:, None]
    bars = posterior_std(K, L, 3, deviance(K, b, L, 3)[1])
    return np.column_stack([stacked(K, b, L, 3), bars])


def read_back(name, folder, *flags):
    """Through the command, as the data of a problem whose solution they are."""
    line = ["I", DATA / name, "--regularizer", "I", "--mu", "1e-30", "-o", folder / "copy.npy"]
    assert main(["solve", *map(str, line), *flags]) == 0
    return np.load(folder / "copy.npy")


@pytest.mark.parametrize("suffix", ["npy", "npz", "mat", "mtx", "csv"])
def test_a_saved_solution_opens(suffix, tmp_path):
    assert relative(read_back(f"0.1.0/x.{suffix}", tmp_path), saved_solution("0.1.0")[:, 0]) < 1e-9


@pytest.mark.parametrize("version", ["0.2.0", "0.7.0"])
def test_a_saved_solution_opens_with_its_error_bars(version, tmp_path):
    expected = saved_solution(version)
    for names in (("npz:x", "npz:x_std"), ("mat:x", "mat:x_std"), ("csv:1", "csv:2")):
        for name, column in zip(names, expected.T, strict=True):
            assert relative(read_back(f"{version}/x.{name}", tmp_path), column) < 1e-7
    for suffix in ("npy", "mtx"):
        both = read_back(f"{version}/x.{suffix}", tmp_path, "--all-columns")
        assert relative(both, expected) < 1e-7


@pytest.mark.parametrize("name", ["x.npz:x", "x.mat:x", "x.csv:columns=1-3"])
def test_a_saved_solution_with_many_columns_opens(name, tmp_path):
    (K, b, _), L = example(48), matrices(48)["L2"]
    expected = np.column_stack([stacked(K, column, L, 3) for column in (b, b[::-1])])
    found = read_back(f"0.3.0/{name}", tmp_path, "--all-columns")
    assert found.shape == (48, 3) and relative(found[:, :2], expected) < 1e-7


@pytest.mark.parametrize(("suffix", "load"), [("npy", np.load), ("mtx", io.mmread)])
def test_the_command_writes_what_the_last_release_wrote(suffix, load, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    K, b, _ = example(48)
    np.savez("in.npz", K=K, b=b)
    assert main(f"solve in.npz:K in.npz:b --mu 3 --error-bars -o x.{suffix}".split()) == 0
    assert relative(load(f"x.{suffix}"), load(DATA / f"0.7.0/x.{suffix}")) < 1e-7
