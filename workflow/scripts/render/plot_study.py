"""The study: the error of each method on each problem, and how often each rule is near the best."""

import math
from statistics import geometric_mean

from matplotlib.figure import Figure, FigureBase

from lib.job import Job, Row, distinct, select
from lib.names import WORDS
from lib.style import MARKERS, WIDTH, matrix, run

_EDGE = 3.0


def _methods(figure: FigureBase, rows: list[Row]) -> None:
    problems, names = distinct(rows, "problem"), distinct(rows, "regularizer")
    panels = figure.subplots(1, len(names), sharex=True, sharey=True, squeeze=False)[0]
    handles = {}
    for axes, name in zip(panels, names, strict=True):
        for index, method in enumerate(distinct(rows, "method")):
            cases = (select(rows, regularizer=name, method=method, problem=p) for p in problems)
            errors = [geometric_mean(row["error_median"] for row in case) for case in cases]
            heights = [place + 0.22 * (index - 1) for place in range(len(problems))]
            style: Row = {"color": f"C{index}", "markersize": 3.5, "clip_on": False}
            inside = [error if error <= _EDGE else math.nan for error in errors]
            handles[method] = axes.semilogx(inside, heights, MARKERS[index], **style)[0]
            axes.plot(
                [_EDGE if error > _EDGE else math.nan for error in errors], heights, ">", **style
            )
        axes.set(title=matrix(name), xlabel="relative error", ylim=(len(problems) - 0.5, -0.5))
        axes.set_yticks(range(len(problems)), problems)
        axes.grid()
    panels[0].set_xlim(right=_EDGE)
    figure.legend(
        list(handles.values()),
        [WORDS[name] for name in handles],
        loc="outside upper center",
        ncols=3,
    )


def _rules(figure: FigureBase, rows: list[Row]) -> None:
    names = distinct(rows, "regularizer")
    panels = figure.subplots(1, len(names), sharex=True, sharey=True, squeeze=False)[0]
    for axes, name in zip(panels, names, strict=True):
        own = select(rows, regularizer=name)
        rules = [WORDS[row["rule"]] for row in own]
        good, failed = (
            [100 * row[key] for row in own] for key in ("share_within_2", "share_failed")
        )
        axes.barh(rules, good, 0.7, label="within a factor 2 of the best")
        axes.barh(rules, 100, 0.7, color="0.88", zorder=0, label="between")
        axes.barh(
            rules, failed, 0.7, [100 - f for f in failed], color="k", label="over 10 times the best"
        )
        axes.set(title=matrix(name), xlabel="% of runs", xlim=(0, 100), ylim=(len(own) - 0.5, -0.5))
    figure.legend(handles=panels[0].containers, loc="outside lower center", ncols=3)


def draw(job: Job) -> Figure:
    figure = Figure(figsize=(WIDTH, 4.3))
    top, bottom = figure.subfigures(2, 1, height_ratios=[3, 2], squeeze=False)[:, 0]
    _methods(top, job.table("study"))
    _rules(bottom, job.table("rules_summary"))
    return figure


if __name__ == "__main__":
    run(draw)
