"""A program that uses what release 0.2.0 added: its names, keywords and flags.

Each function returns numbers by name. data/0.2.0/numbers.json holds what commit 0045f81 gave for
them, so never edit a call here, and never write that file again from later code. Rules are named,
because a default may change.
"""

import contextlib
import io
import warnings

import h5py
import numpy as np
import pandas as pd
from scipy import optimize, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import nearreg
from nearreg.cli import main
from released.client import (
    DEVIATIONS,
    NOISE_NORM,
    THIRD_DIFFERENCE,
    B,
    K,
    N,
    T,
    V,
    described,
    digest,
)

GAPS = np.arange(N) % 7 == 3
BANDED = {"rule": "reml", "error_bars": True}


def with_uncertainty(result):
    bars = [] if result.x_std is None else digest(result.x_std)
    return [*described(result), result.noise_std, *bars]


def solves():
    understated = {"noise_norm": NOISE_NORM / 2}
    missing = {"b": np.where(GAPS, np.nan, B), "noise_std": np.where(GAPS, np.inf, DEVIATIONS)}
    calls = {
        "reml": {"rule": "reml"},
        "reml, I": {"rule": "reml", "L": "I"},
        "reml, own L": {"rule": "reml", "L": THIRD_DIFFERENCE},
        "reml, frame": {"rule": "reml", "K": pd.DataFrame(K), "b": pd.Series(B)},
        "reml, operator": {"rule": "reml", "K": aslinearoperator(K)},
        "bars, reml": BANDED,
        "bars, gcv": BANDED | {"rule": "gcv"},
        "bars, discrepancy": BANDED | {"rule": "discrepancy", "noise_norm": NOISE_NORM},
        "bars, mu": {"mu": 3.0, "error_bars": True},
        "bounds, numbers": {"mu": 3.0, "bounds": (1, 1.9)},
        "bounds, vector": {"rule": "reml", "bounds": (np.linspace(0.99, 1.01, N), None)},
        "bounds, SciPy": {"mu": 3.0, "bounds": optimize.Bounds(1), "error_bars": False},
        "floor, lsqr": understated,
        "floor, rrgmres": understated | {"K": LinearOperator(K.shape, K.dot, dtype=float)},
        "missing, lsqr": missing | {"method": "lsqr", "eta": 1.1},
        "missing, reml": missing | {"rule": "reml", "bounds": None},
    }
    with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
        return {
            name: with_uncertainty(nearreg.solve(**{"K": K, "b": B} | keywords))
            for name, keywords in calls.items()
        }


def classes():
    fields = B, 1, 2, 3.0, B, nearreg.StopReason.NOISE_FLOOR, "lsqr", 4.0, "reml", None, 5.0, T
    reasons = ("NOISE_FLOOR", "CORRELATED", "NO_SIGNAL", "EXTRAPOLATED")
    return {
        "Solver": with_uncertainty(nearreg.Solver(K).solve(B, bounds=(1, None), **BANDED)),
        "Result": with_uncertainty(nearreg.Result(*fields)),
        "StopReason": [nearreg.StopReason[name].value for name in reasons],
        "NoiseWarning": [issubclass(nearreg.NoiseWarning, UserWarning)],
    }


def problems():
    numbers = {}
    for name in nearreg.problems.NAMES[7:9]:
        problem = getattr(nearreg.problems, name)(n=N, dense=False)
        numbers[name] = [*digest(problem.K @ B), *digest(problem.x), *digest(problem.t)]
    return numbers


def commands():
    """Run in an empty folder."""
    std = np.where(GAPS, np.inf, DEVIATIONS)
    np.savez("in.npz", K=K, b=B, t=T, low=np.ones(N), gaps=np.where(GAPS, np.nan, B), std=std)
    with h5py.File("in.h5", "w") as file:
        file["run/K"], file["run/b"] = K, B
    pd.DataFrame({"t": T, "signal": B}).to_csv("b.csv")
    pd.DataFrame(K).to_excel("K.xlsx", sheet_name="kernel")
    numbers = {}
    for line in (
        "in.npz:K in.npz:b --rule reml --error-bars",
        "in.npz:K in.npz:b --mu 3 --bounds 1 1.9",
        "in.npz:K in.npz:b --mu 3 --bounds in.npz:low inf",
        "in.npz:K in.npz:t --mu 3 --nonnegative",
        "in.npz:K in.npz:gaps --mu 3 --noise-std in.npz:std",
        "in.npz:K in.npz:b --mu 3 --grid in.npz:t --plot x.png",
        "in.h5:run/K in.h5:run/b --mu 3",
        "K.xlsx:kernel b.csv:signal --mu 3",
    ):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            status = main(f"solve {line}".split())
        table = np.loadtxt(printed.getvalue().splitlines(), delimiter=",")
        numbers[line] = [status, *digest(table)]
    return numbers


def regularizers():
    """Each kind that can be pickled."""
    base = nearreg.regularizer("L2t", N).toarray()
    made = {name: nearreg.regularizer(name, N, delta=0.5) for name in nearreg.REGULARIZERS[:13]}
    return made | {
        "nearest, named": nearreg.nearest("L2t", V),
        "nearest, dense": nearreg.nearest(base, V, symmetric=True),
        "nearest, sparse": nearreg.nearest(sparse.csr_array(base), V),
    }


PARTS = (solves, classes, problems, commands)
