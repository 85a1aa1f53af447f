"""Numbers and tables as text."""

import math
from itertools import groupby
from typing import Any

from lib.job import Row
from lib.names import latex, latex_number


def scientific(value: float, decimals: int = 1) -> str:
    mantissa, exponent = f"{value:.{decimals}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def level(value: float) -> str:
    """A noise level, with the digits that it has."""
    mantissa, exponent = scientific(value, 5).split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{exponent}"


def percent(share: float) -> str:
    return f"{100 * share:.1f}".removesuffix(".0") + "%"


def bound(value: float, least_power: int = -10) -> str:
    """A difference. Rounding errors vary between machines, so they get one common bound."""
    power = least_power if value < 10.0**least_power else math.floor(math.log10(value)) + 1
    return f"less than 1e{power}"


def cell(column: str, value: Any) -> str:
    if value == "":
        return "–"
    if isinstance(value, str):
        return value
    if column == "noise_level":
        return level(value)
    if column.startswith("share"):
        return percent(value)
    if "error" in column.split("_") and column != "error_growth":
        return scientific(value)
    if isinstance(value, int):
        return f"{value:,}"
    if value >= 100:
        return f"{value:,.0f}"
    return f"{value:#.3g}" if value >= 1e-4 else scientific(value, 2)


def markdown(rows: list[Row]) -> str:
    columns = list(rows[0])
    lines = [
        [
            name.replace("_", " ").replace("mib", "MiB") if name.islower() else name
            for name in columns
        ],
        ["---" if all(isinstance(row[name], str) for row in rows) else "---:" for name in columns],
        *([cell(name, row[name]) for name in columns] for row in rows),
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def booktabs(rows: list[Row]) -> str:
    """An example's table in the paper's layout, for \\input with the booktabs package."""
    lines = [
        r"\begin{tabular}{lrrrrrr}",
        r"\toprule",
        r" & \multicolumn{3}{c}{recomputed} & \multicolumn{3}{c}{published} \\",
        r"\cmidrule(lr){2-4} \cmidrule(lr){5-7}",
        r"$L$ & $k$ & products & error & $k$ & products & error \\",
    ]
    for noise, group in groupby(rows, lambda row: row["noise_level"]):
        title = rf"noise level $\nu = {latex_number(level(noise))}$"
        lines += [r"\midrule", rf"\multicolumn{{7}}{{c}}{{{title}}} \\"]
        for row in group:
            note = "" if row["stop_reason"] == "discrepancy" else " (not converged)"
            cells = [f"${latex(row['regularizer'])}${note}"]
            for side in ("", "published_"):
                k, products, error = (row[side + name] for name in ("k", "products", "error"))
                cells += (
                    ["--"] * 3 if k == "" else [k, products, f"${latex_number(scientific(error))}$"]
                )
            lines.append(" & ".join(map(str, cells)) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


RENDERERS = {".md": markdown, ".tex": booktabs}
