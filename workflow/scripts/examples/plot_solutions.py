"""Figures 5.1 and 5.2: the computed solutions against the exact one, and their errors."""

import numpy as np
from matplotlib.figure import Figure

from lib.design import FIGURE_LEVEL
from lib.job import Job
from lib.names import latex, latex_number
from lib.style import WIDTH, noise
from lib.tables import scientific


def draw(job: Job) -> Figure:
    figure, paths = Figure(figsize=(WIDTH, 2.6)), job.files("*.npz")
    solutions, errors = figure.subplots(2, len(paths), sharex=True, sharey="row")
    typical = []
    for letter, above, below, path in zip("abcd", solutions, errors, paths, strict=False):
        with np.load(path) as data:
            index = data["levels"].tolist().index(FIGURE_LEVEL)
            # The digits that are cut off depend on the processor, and would change the PDF's bytes.
            t, x, exact = data["t"], data["x"][index].round(7), data["exact"].round(7)
            k, error = data["k"][index], latex_number(scientific(data["error"][index]))
        above.plot(t, x, label=f"computed $x_k$, {noise(FIGURE_LEVEL)}")
        above.plot(t, exact, "k--", linewidth=0.9, label=r"exact $\hat{x}$")
        above.set_title(f"({letter}) ${latex(path.stem)}$, $k = {k}$")
        below.semilogy(t, abs(x - exact), linewidth=0.9)
        typical.append(np.median(abs(x - exact)))
        below.set(title=f"error ${error}$", xlabel="$t$")
    solutions[0].set_ylabel("$x$")
    # The dips where an error changes its sign would stretch the scale.
    errors[0].set(ylabel=r"$|x_k - \hat{x}|$")
    errors[0].set_ylim(bottom=min(typical) / 20)
    figure.legend(handles=solutions[0].lines, loc="outside lower center", ncols=2)
    return figure
