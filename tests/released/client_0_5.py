"""A program that uses what release 0.5.0 added: its names, keywords and flags.

Each function returns numbers by name. data/0.5.0/numbers.json holds what commit 83f271d gave for
them, so never edit a call here, and never write that file again from later code. The features are
plain to see, and their sizes are rounded, because the search may improve.
"""

import contextlib
import io
import re
import warnings
from pathlib import Path

import numpy as np

import nearreg
from nearreg.cli import main
from released.client import digest
from released.client_0_4 import DAYS, JUMPS, NOISE, B, K, N, T, described

SEASON = 1.0 * (T[:, None] % 7 == np.arange(7))
WEEKLY = JUMPS + SEASON @ np.array([0, 1, 3, 2, 0, -2, -4]) + NOISE
SPOILED = B + 5 * (T == 12) - 4 * (T == 75)


def with_outliers(K, b, **keywords):
    with warnings.catch_warnings(action="ignore", category=nearreg.NoiseWarning):
        return nearreg.find_features(K, b, **keywords)


def features():
    found = {
        "known": with_outliers(np.eye(N), WEEKLY, known=SEASON),
        "outliers": with_outliers(K, SPOILED),
    }
    return {name: [*described(own), *own.outliers.tolist()] for name, own in found.items()}


def classes():
    fields = np.array([3.0]), np.array([2.0]), np.array([[2.0, 4.0]]), 5.0, nearreg.differences(T)
    return {"Features": nearreg.Features(*fields, outliers=np.array([7])).outliers.tolist()}


def commands():
    """Run in an empty folder."""
    days, y = DAYS.tolist(), JUMPS + NOISE
    months = (np.datetime64("2019-01") + T).tolist()
    grids = {
        "dots": [f"{day:%d.%m.%Y}" for day in days],
        "slashes": [f"{day:%m/%d/%y}" for day in days],
        "words": [f"{day:%d %b %Y}" for day in days],
        "digits": [f"{day:%Y%m%d}" for day in days],
        "months": [f"{month:%Y%m}" for month in months],
        "rare": [f"{day:%Y_%j}" for day in days],
        "times": [f"2026-03-01 {i // 4:02}:{i % 4 * 15:02}:00+01:00" for i in T],
        "uneven": (T + T**2 / 90).round(3),
        "repeats": T // 3,
        "unsorted": T * 7 % N,
    }
    for name, grid in grids.items():
        rows = zip(grid, y[grid] if name == "unsorted" else y, strict=True)
        Path(f"{name}.csv").write_text("t,y\n" + "".join(f"{t},{v}\n" for t, v in rows))
    np.savez("in.npz", K=K, weekly=WEEKLY, season=SEASON, spoiled=SPOILED)
    numbers = {}
    for line in (
        *(f"I {name}.csv:y --grid {name}.csv:t --find jump" for name in list(grids)[:5]),
        "I dots.csv:y --grid dots.csv --find jump",
        "I rare.csv:y --grid rare.csv:t --date-format %Y_%j --find jump",
        "I digits.csv:y --grid digits.csv:t --date-format none --differences 2 --mu 3",
        "I times.csv:y --grid times.csv:t --find jump",
        "I uneven.csv:y --grid uneven.csv:t --mu 3",
        "I repeats.csv:y --grid repeats.csv:t --mu 3",
        "I unsorted.csv:y --grid unsorted.csv:t --mu 3",
        "I in.npz:weekly --find jump --known in.npz:season",
        "in.npz:K in.npz:spoiled --find jump",
    ):
        printed, said = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(said):
            status = main(f"solve {line}".split())
        x = np.loadtxt(printed.getvalue().splitlines())
        places = re.findall(r"^jump +at (\S+)", said.getvalue(), re.MULTILINE)
        numbers[line] = [status, *(places or digest(x))]
    return numbers


PARTS = (features, classes, commands)
