"""The two transforms: which problem each solves, and how accurate each is."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lib.design import EXAMPLES, NEAREST
from lib.job import Job, select
from lib.style import MARKERS, WIDTH, matrix, run


def draw(job: Job) -> Figure:
    figure = Figure(figsize=(WIDTH, 2.8))
    stated, projected, accuracy = figure.subplots(1, 3)
    projected.sharey(stated)
    handles = []
    for index, name in enumerate(NEAREST):
        colour, marker = f"C{index}", MARKERS[index]
        handles.append(
            Line2D([], [], color=colour, marker=marker, linestyle="", label=matrix(name))
        )
        for transform, line in (("paper", "-"), ("exact", ":")):
            rows = select(job.table("penalties"), regularizer=name, transform=transform)
            for axes, column in ((stated, "from_stated"), (projected, "from_projected")):
                points = [row["mu"] for row in rows], [row[column] for row in rows]
                axes.loglog(*points, marker + line, color=colour, ms=3, markevery=(index, 3), lw=1)
        for problem, face in zip(EXAMPLES, (colour, "none"), strict=True):
            rows = select(job.table("transforms"), regularizer=name, problem=problem)
            points = [row["error_exact"] for row in rows], [row["error_paper"] for row in rows]
            accuracy.loglog(*points, marker, color=colour, markerfacecolor=face)
    stated.set(title="(a) from the stated problem", xlabel=r"$\mu$", ylabel="relative difference")
    projected.set(title="(b) from the projected penalty", xlabel=r"$\mu$")
    projected.tick_params(labelleft=False)
    ends = (
        min(*accuracy.get_xlim(), *accuracy.get_ylim()),
        max(*accuracy.get_xlim(), *accuracy.get_ylim()),
    )
    accuracy.plot(ends, ends, color="0.6", linewidth=0.6, zorder=0)
    accuracy.set(title="(c) median error", xlabel="exact transform", ylabel="paper's transform")
    handles += [
        Line2D([], [], color="k", linestyle="-", linewidth=1, label="paper's transform"),
        Line2D([], [], color="k", linestyle=":", linewidth=1, label="exact transform"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=5, columnspacing=1.2)
    return figure


if __name__ == "__main__":
    run(draw)
