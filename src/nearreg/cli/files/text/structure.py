"""Which lines and columns of a table are wanted: those asked for, or all but labels and text."""

import re
from statistics import multimode
from typing import NamedTuple

from nearreg.cli.files.request import ALL_COLUMNS, Request, Role
from nearreg.cli.files.text import labels
from nearreg.cli.files.text.numerals import is_number, is_word
from nearreg.cli.files.text.rows import ENOUGH, Row
from nearreg.cli.files.text.start import first_row_of_data

_UNIT = re.compile(r"\s*(\(.*\)|\[.*\]|/.*)$")


class Structure(NamedTuple):
    """Columns count from 0. Those in `text` are empty or words, and may never hold a number."""

    first_line: int
    width: int
    columns: list[int]
    text: list[int]


def find(head: list[Row], comments: list[Row], request: Request) -> Structure:
    """`comments` are the comment lines, split into cells, for they may name the columns."""
    area = request.area
    start = 0 if area.lines and head else first_row_of_data(head, request)
    titles, first = head[:start], head[start]
    rows = [row for row in head[start : start + ENOUGH] if row is first or row.values]
    # The usual length of a row, so that the complaint goes to the odd one out.
    width = max(multimode(len(row.trimmed) for row in rows))
    rows = [row for row in rows if row is first or len(row.cells) >= width]
    # Beside columns that were asked for, there may be remarks in a few rows.
    room = max(width, min(len(row.cells) for row in rows))
    if area.columns:
        last = area.columns.last or width
        if not area.columns.first <= last <= room:
            request.refuse(f"it has only {room} columns", first.line)
        return Structure(first.line, room, list(range(area.columns.first - 1, last)), [])
    if request.pick is not None and not area.lines:
        names = sorted([*titles, *(row for row in comments if row.line < first.line)], reverse=True)
        return Structure(first.line, room, [_picked(names, rows, {width, room}, request)], [])

    header = titles[-1].trimmed if titles else []
    if width < len(header) <= len(first.cells):
        request.refuse_layout(f"the values of column {header[-1]!r} are missing", first.line)
    others = range(labels.label_columns(titles, rows, width, request), width)
    # An indent has no name. An empty column that has one is data that are missing.
    has_header = len(header) == width
    margin = min(row.margin for row in ([*rows, titles[-1]] if has_header else rows))
    text = [column for column in others if column < margin or _is_text(rows, column)]
    columns = sorted(set(others) - set(text))
    if not columns:
        request.refuse_layout("no column holds only numbers", first.line)
    if request.role is Role.VECTOR and len(columns) > 1 and len(rows) > 1:
        listed = f" ({', '.join(header[c] for c in columns[:8])})" if has_header else ""
        request.refuse(
            f"a vector is needed, but there are {len(columns)} columns{listed}; pick one by name "
            f"or number as {request.prefix}COLUMN{ALL_COLUMNS}",
            first.line,
        )
    if not area.lines:
        labels.refuse_unnamed_labels(rows, columns, has_header or others.start > 0, request)
    return Structure(first.line, width, columns, text)


def _is_text(rows: list[Row], column: int) -> bool:
    """Whether a column has words, and no number. One row alone does not show that."""
    cells = [row.cells[column] for row in rows if column < len(row.cells)]
    return len(rows) > 1 and not any(map(is_number, cells)) and any(map(is_word, cells))


def _picked(names: list[Row], rows: list[Row], widths: set[int], request: Request) -> int:
    """The column with the pick for its number, or for its name in the nearest row that has it."""
    pick, width = str(request.pick), min(widths)
    if pick.isdecimal() and 0 < int(pick) <= max(widths):
        return int(pick) - 1
    for row in [] if pick.isdecimal() else names:
        cells = row.trimmed
        if not width <= len(cells) <= max(widths):
            # Split at spaces, a unit such as [s] is a cell of its own.
            cells = [cell for cell in cells if not cell or not _UNIT.fullmatch(cell)]
        if (place := _position(cells, pick)) is None:
            continue
        if width <= len(cells) <= max(widths):
            return place
        if len(cells) == width - 1 and (_is_text(rows, 0) or labels.has_quoted_labels(row, rows)):
            return place + 1
        request.refuse_layout("the header does not match the columns", row.line)
    headers = [row.trimmed for row in names if len(row.trimmed) == width]
    listed = f", named {', '.join(headers[-1][:ENOUGH])}" if headers else ""
    request.refuse(f"{pick!r} picks none of its {width} columns{listed}")


def _position(cells: list[str], pick: str) -> int | None:
    """The place of the one cell with this name: exactly, or but for its case and its unit."""
    for simplified in (str, str.casefold, lambda name: _UNIT.sub("", name).casefold()):
        names = [simplified(cell) for cell in cells]
        if names.count(simplified(pick)) == 1:
            return names.index(simplified(pick))
    return None
