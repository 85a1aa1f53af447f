"""Numbers and tables as text."""

import math
from html import escape
from itertools import groupby
from typing import Any

from lib.job import Row
from lib.names import latex, latex_number

# Numbers below this are rounding errors, which vary between machines.
ROUNDING = 1e-8
# A longer table is for programs, and a page shows only its first rows.
_MOST_ROWS, _FIRST_ROWS = 2000, 10
_YEARS = ("year", "first_year", "last_year")
_DESCRIPTIONS = {"claim": "statement", "name": "meaning"}
_PAGE_HEAD = """<!doctype html><meta charset="utf-8"><style>
table { border-collapse: collapse; font: 14px sans-serif }
th, td { padding: 3px 10px; border-bottom: 1px solid #ddd }
th { position: sticky; top: 0; background: #eee }
</style>"""


def scientific(value: float, decimals: int = 1) -> str:
    mantissa, exponent = f"{value:.{decimals}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def level(value: float) -> str:
    """A noise level, with the digits that it has."""
    mantissa, exponent = scientific(value, 5).split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{exponent}"


def percent(share: float) -> str:
    return f"{100 * share:.1f}".removesuffix(".0") + "%"


def bound(value: float) -> str:
    """A difference, by the power of ten above it."""
    if value < ROUNDING:
        return f"less than {level(ROUNDING)}"
    return f"less than 1e{math.floor(math.log10(value)) + 1}"


def cell(column: str, value: Any) -> str:
    if value == "":
        return "–"
    if isinstance(value, str):
        return value
    if column in _YEARS:
        return str(value)
    if column == "noise_level":
        return level(value)
    if column.startswith("share"):
        return percent(value)
    if is_error(column):
        return "above 1" if value > 1 else scientific(value)
    if isinstance(value, int):
        return f"{value:,}"
    if abs(value) >= 100:
        return f"{value:,.0f}" if abs(value) < 1e6 else scientific(value, 2)
    return f"{value:#.3g}" if abs(value) >= 1e-4 else scientific(value, 2)


def is_error(column: str) -> bool:
    """Whether the column holds errors, and not ratios of them."""
    words = set(column.split("_"))
    return "error" in words and words.isdisjoint(("growth", "over", "ratio"))


def is_unstable(value: Any) -> bool:
    """A script writes nan into a cell that rests on runs which rounding errors decide."""
    return isinstance(value, float) and math.isnan(value)


def reproducible_cell(row: Row, column: str) -> str:
    """The same text on any machine: rounding errors get a bound, and unstable runs no digits."""
    value = row[column]
    if is_unstable(value):
        return "unstable"
    if isinstance(value, float) and abs(value) < ROUNDING:
        return bound(0)
    if isinstance(value, float) and row.get("digits") == 2:
        return _to_two_digits(column, value)
    return cell(column, value)


def _to_two_digits(column: str, value: float) -> str:
    if column.startswith("share"):
        return f"{value:.0%}"
    return cell(column, value) if is_error(column) else f"{value:#.2g}".removesuffix(".")


def stored(row: Row) -> Row:
    """Only digits that mean something: a rounding error is stored as 0.0."""

    def value(column: str) -> Any:
        is_rounding = isinstance(row[column], float) and abs(row[column]) < ROUNDING
        return "0.0" if is_rounding else row[column]

    return {column: value(column) for column in row}


def heading(column: str) -> str:
    """Words, but the name of a regularizer keeps its underscores."""
    if column.islower():
        return column.replace("_", " ").replace("mib", "MiB")
    return column.replace("error_", "error with ")


def shown_columns(row: Row) -> list[str]:
    """A key that has a description beside it is for programs only. The description comes first."""
    columns = [name for name in row if _DESCRIPTIONS.get(name) not in row]
    return sorted(columns, key=lambda name: name not in _DESCRIPTIONS.values())


def _laid_out(rows: list[Row], measured: bool = False) -> tuple[list[list[str]], list[bool]]:
    """The heading and the rows as text, and whether each column holds words."""
    columns = shown_columns(rows[0])

    def text(row: Row, name: str) -> str:
        return cell(name, row[name]) if measured else reproducible_cell(row, name)

    def holds_words(name: str) -> bool:
        return all(isinstance(row[name], str) or is_unstable(row[name]) for row in rows)

    body = [[text(row, name) for name in columns] for row in rows]
    return [[heading(name) for name in columns], *body], [holds_words(name) for name in columns]


def markdown(rows: list[Row], measured: bool = False) -> str:
    """A table that was `measured` on one machine shows all its digits."""
    (head, *body), words = _laid_out(_excerpt(rows), measured)
    lines = [head, ["---" if left else "---:" for left in words], *body]
    rest = f"\nThese are the first {len(body)} of {len(rows):,} rows.\n" * (len(body) < len(rows))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines) + rest


def _excerpt(rows: list[Row]) -> list[Row]:
    return rows if len(rows) <= _MOST_ROWS else rows[:_FIRST_ROWS]


def html(rows: list[Row]) -> str:
    (head, *body), words = _laid_out(_excerpt(rows))

    def line(tag: str, cells: list[str]) -> str:
        sides = ("left" if left else "right" for left in words)
        pairs = zip(sides, map(escape, cells), strict=True)
        return "<tr>" + "".join(f'<{tag} align="{side}">{text}' for side, text in pairs)

    lines = [_PAGE_HEAD, "<table>", line("th", head), *(line("td", cells) for cells in body)]
    return "\n".join([*lines, "</table>", ""])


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


RENDERERS = {".md": markdown, ".tex": booktabs, ".html": html}
