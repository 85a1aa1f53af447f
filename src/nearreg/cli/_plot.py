"""The picture behind `--plot`: the solution, the fit, and how the solve got there."""

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from nearreg import Result, RuleCurve
from nearreg._linalg import Array
from nearreg.solvers.rules import RULES

_BLUE, _RED = "#0072B2", "#D55E00"
_MOST_MARKERS = 5000


def draw(result: Result, b: Array, fit: Array, path: Path) -> bytes:
    figure = Figure(figsize=(12, 3.6), layout="constrained")
    solution, data, course = figure.subplots(1, 3)
    solution.plot(result.x, color=_BLUE)
    solution.set(title="Solution", xlabel="index", ylabel="$x$")
    shown = np.arange(0, len(b), 1 + len(b) // _MOST_MARKERS)
    data.plot(shown, b[shown], ".", color="0.55", markersize=4, label="data $b$")
    data.plot(fit, color=_BLUE, label="fit $Kx$")
    data.set(title="Fit", xlabel="index")
    data.legend()
    if result.curve is None:
        _history(course, result)
    else:
        _rule(course, result, result.curve)
    verdict = "converged" if result.converged else f"not converged ({result.stop_reason})"
    figure.suptitle(f"{result.method}: {verdict}")
    buffer = io.BytesIO()
    figure.savefig(buffer, format=path.suffix[1:].lower(), dpi=150)
    return buffer.getvalue()


def _history(axes: Axes, result: Result) -> None:
    axes.plot(result.residual_history, "o-", color=_BLUE, markersize=4)
    axes.set(title="Residual history", xlabel="step", ylabel="residual norm")
    axes.set_yscale("log" if result.residual_history.min() > 0 else "linear")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def _rule(axes: Axes, result: Result, curve: RuleCurve) -> None:
    if result.rule == "lcurve":
        across, up = curve.residual_norm, curve.penalty_norm
        axes.set(title="L-curve", xlabel="residual norm", ylabel="penalty norm")
    else:
        across, up = curve.mu, curve.criterion
        axes.set(
            title=f"Rule: {result.rule}", xlabel=r"$\mu$", ylabel=RULES[str(result.rule)].label
        )
    axes.loglog(across, up, color=_BLUE)
    axes.locator_params(axis="x", numticks=6)
    # Within a decade or two, every minor tick would get a label, and they would collide.
    axes.xaxis.set_minor_locator(LogLocator(subs=[3], numticks=3))
    chosen = [np.interp(result.mu or 0.0, curve.mu, values) for values in (across, up)]
    axes.plot(*chosen, "o", color=_RED, label=rf"$\mu$ = {result.mu:.3g}")
    axes.legend()
