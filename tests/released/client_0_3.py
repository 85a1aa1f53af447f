"""A program that uses what release 0.3.0 added: its names, keywords and flags.

Each function returns numbers by name. data/0.3.0/numbers.json holds what commit 692dd7a gave for
them, so never edit a call here, and never write that file again from later code. Rules are named,
because a default may change.
"""

import contextlib
import io
import warnings

import numpy as np
import pandas as pd
from scipy import sparse

import nearreg
from nearreg.cli import main
from released.client import DEVIATIONS, B, K, N, T, digest
from released.client_0_2 import GAPS, with_uncertainty

GRID = np.cumsum(1.5 + np.sin(np.arange(N)))
COLUMNS = np.column_stack([B, B[::-1], B + DEVIATIONS * np.cos(np.arange(N) ** 2)])
STD = float(DEVIATIONS[0])
COVARIANCE = STD**2 * sparse.diags_array([0.3, 1, 0.3], offsets=[-1, 0, 1], shape=(N, N))
WITH_GAPS = np.where(GAPS, np.nan, B)
REML = {"rule": "reml"}


def solves():
    certain = {"noise_std": STD, "absolute_sigma": True}
    calls = {
        "omit": REML | {"b": WITH_GAPS, "nan_policy": "omit"},
        "raise": REML | {"nan_policy": "raise"},
        "masked": REML | {"b": np.ma.array(B, mask=GAPS)},
        "absolute sigma": REML | certain | {"error_bars": True},
        "upre": {"rule": "upre", "noise_std": STD},
        "covariance, sparse": REML | {"noise_covariance": COVARIANCE},
        "covariance, dense": {"method": "lsqr", "noise_covariance": COVARIANCE.toarray()},
        "covariance, gaps": REML
        | {"b": WITH_GAPS, "nan_policy": "omit", "noise_covariance": COVARIANCE},
        "one column": REML | {"b": B[:, None]},
        "columns": REML | {"b": COLUMNS, "error_bars": True},
        "columns, bounds": {"b": COLUMNS, "mu": 3.0, "bounds": (1, 1.9)},
        "columns, deviations": REML | {"b": COLUMNS, "noise_std": np.outer(DEVIATIONS, [1, 1, 2])},
        "differences": REML | {"L": nearreg.differences(GRID)},
        "differences, third": {"L": nearreg.differences(grid=GRID[::-1], order=3), "mu": 2.0},
    }
    numbers = {}
    with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
        for name, keywords in calls.items():
            result = nearreg.solve(**{"K": K, "b": B} | keywords)
            numbers[name] = [*with_uncertainty(result), *result.x.shape]
    return numbers


def classes():
    fields = B, 1, 2, 3.0, B, nearreg.StopReason.SOLVED, "tikhonov", 4.0, "reml", None, 5.0, T
    L = nearreg.differences(GRID)
    return {
        "Result": [nearreg.Result(*fields, "svd").route],
        "route": [nearreg.solve(K, B, mu=3).route in ("svd", "sparse", "projection")],
        "Solver": with_uncertainty(nearreg.Solver(K, L).solve(COLUMNS, mu=3)),
        "differences": [*digest(L @ B), *digest(L.T @ (L @ B)), *L.null_space.shape, L.distance],
    }


def commands():
    """Run in an empty folder."""
    np.savez("in.npz", K=K, b=B, B=COLUMNS, t=GRID, C=COVARIANCE.toarray())
    pd.DataFrame({"t": T, "signal": WITH_GAPS}).to_csv("gaps.csv", index=False, na_rep="NA")
    pd.DataFrame(K).to_csv("K.csv")
    pd.DataFrame(K).to_excel("K.xlsx", sheet_name="kernel")
    numbers = {}
    for line in (
        f"in.npz:K in.npz:b --rule reml --noise-std {STD:.6g} --absolute-sigma --error-bars",
        f"in.npz:K in.npz:b --rule upre --noise-std {STD:.6g}",
        "in.npz:K in.npz:b --mu 3 --noise-covariance in.npz:C",
        "in.npz:K gaps.csv:signal --mu 3 --omit-missing",
        "in.npz:K in.npz:B --mu 3 --all-columns --plot x.png",
        "in.npz:K in.npz:b --mu 3 --grid in.npz:t --differences 2",
        "K.csv:lines=2-,columns=2- in.npz:b --mu 3",
        f"K.xlsx:kernel!lines=2-{N + 1},columns=2- in.npz:b --mu 3",
    ):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            status = main(f"solve {line}".split())
        table = np.loadtxt(printed.getvalue().splitlines(), delimiter=",")
        numbers[line] = [status, *digest(table)]
    return numbers


PARTS = (solves, classes, commands)
