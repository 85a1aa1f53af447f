"""Figures in the common style, saved without dates or versions."""

from collections.abc import Callable
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from lib.job import Job
from lib.names import latex, latex_number
from lib.tables import level

WIDTH = 6.3  # inches: the text width of the report
MARKERS = "osD^vP*X<>ph8"

_NO_STAMPS = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
}


def matrix(name: str) -> str:
    return f"${latex(name)}$"


def noise(value: float) -> str:
    return rf"$\nu = {latex_number(level(value))}$"


def save(draw: Callable[[Job], Figure], job: Job) -> None:
    # "default" first, so that a personal matplotlibrc changes nothing.
    matplotlib.style.use(["default", Path(__file__).parents[1] / "style.mplstyle"])
    figure = draw(job)
    for path in job.outputs:
        figure.savefig(path, metadata=_NO_STAMPS[path.suffix[1:]])
        # The layout takes longer than the drawing, so the other formats keep that of the first.
        figure.set_layout_engine("none")
