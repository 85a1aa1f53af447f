"""Figures 5.1 and 5.2: the computed solutions against the exact one."""

import numpy as np
from matplotlib.figure import Figure

from lib.design import FIGURE_LEVEL
from lib.job import Job
from lib.names import latex, latex_number
from lib.style import WIDTH, noise, run
from lib.tables import scientific


def draw(job: Job) -> Figure:
    shape, height = ((2, 2), 3.7) if len(job.inputs) == 4 else ((1, 3), 2.4)
    figure = Figure(figsize=(WIDTH, height))
    panels = figure.subplots(*shape, sharex=True, sharey=True, squeeze=False).ravel()
    for letter, axes, path in zip("abcd", panels, job.inputs, strict=False):
        with np.load(path) as data:
            index = data["levels"].tolist().index(FIGURE_LEVEL)
            axes.plot(data["t"], data["x"][index], label=f"computed $x_k$, {noise(FIGURE_LEVEL)}")
            axes.plot(data["t"], data["exact"], "k--", linewidth=0.9, label=r"exact $\hat{x}$")
            error = latex_number(scientific(data["error"][index]))
            separator = ", " if len(panels) == 4 else "\n"
            title = f"({letter}) $L = {latex(path.stem)}${separator}$k = {data['k'][index]}$"
        axes.set(title=f"{title}, error ${error}$", xlabel="$t$", ylabel="$x$")
        axes.label_outer()
    figure.legend(handles=panels[0].lines, loc="outside lower center", ncols=2)
    return figure


if __name__ == "__main__":
    run(draw)
