"""Which columns of a table are wanted: the picked one, or all but labels, margins and text."""

import re
from statistics import multimode
from typing import NamedTuple

from nearreg.files.request import ALL_COLUMNS, Request, Role
from nearreg.files.text.numerals import is_number, is_ordered, is_word
from nearreg.files.text.rows import ENOUGH, Row
from nearreg.files.text.start import corner_of, first_row_of_data

_UNIT = re.compile(r"\s*(\(.*\)|\[.*\]|/.*)$")


class Structure(NamedTuple):
    """Columns count from 0. Those in `empty` and in `text` must stay so in every row."""

    first_line: int
    width: int
    columns: list[int]
    empty: list[int]
    text: list[int]


def find(head: list[Row], comments: list[Row], request: Request) -> Structure:
    """`comments` are the comment lines, split into cells, for they may name the columns."""
    corner = corner_of(head)
    start = first_row_of_data(head, corner, request)
    titles, first = head[:start], head[start]
    sample = [row for row in head[start : start + ENOUGH] if row is first or row.values()]
    width = _width(sample)
    if request.pick is not None:
        names = sorted([*titles, *(row for row in comments if row.line < first.line)], reverse=True)
        width = _width_with_sparse_columns(width, names, sample)
        return Structure(first.line, width, [_picked(names, sample, width, request)], [], [])

    header = titles[-1].trimmed if titles else []
    if width < len(header) <= len(first.cells):
        request.refuse(f"the values of column {header[-1]!r} are missing", first.line)
    skip = corner.skip if corner else int(_lacks_corner(titles, sample, width, request))
    if not titles:
        _refuse_numbered_columns(sample, width, request)
    others = range(skip, width)
    margin = min(row.margin for row in sample)
    empty = [column for column in others if column < margin]
    text = [column for column in others if _is_text(sample, column)]
    columns = sorted(set(others) - {*empty, *text})
    if not columns:
        request.refuse("no column holds only numbers", first.line)
    if request.role is Role.VECTOR and len(columns) > 1 and len(sample) > 1:
        listed = f" ({', '.join(header[c] for c in columns[:8])})" if len(header) == width else ""
        request.refuse(
            f"a vector is needed, but there are {len(columns)} columns{listed}; pick one by name "
            f"or number as {request.path}:COLUMN{ALL_COLUMNS}",
            first.line,
        )
    return Structure(first.line, width, columns, empty, text)


def _width(sample: list[Row]) -> int:
    """The usual length of a row, so that the complaint goes to the odd one out."""
    return max(multimode(len(row.trimmed) for row in sample))


def _is_text(sample: list[Row], column: int) -> bool:
    """Whether a column has words, and no number. One row alone does not show that."""
    words = 0
    for row in sample:
        cell = row.cells[column] if column < len(row.cells) else ""
        if is_number(cell):
            return False
        words += is_word(cell)
    return words > 0 and len(sample) > 1


def _lacks_corner(titles: list[Row], sample: list[Row], width: int, request: Request) -> bool:
    """Whether the header is a cell short because the first column holds labels, as in R."""
    if not titles or len(names := titles[-1].trimmed) != width - 1 or not all(names):
        return False
    header = titles[-1]
    if not header.quoted and not header.has_words():
        return False
    if _is_plainly_a_header(header, sample):
        return True
    if len(names) == 1 and request.role is Role.VECTOR:
        return False  # and the two columns will be refused
    if _first_column_numbers_the_rows(sample):
        request.refuse(
            "this line may be a title, or may name all columns but a first one of row labels; "
            "start a title with #, or give the labels an empty corner cell",
            header.line,
        )
    request.notes.append(f"line {header.line} as a title, though it may name all columns but one")
    return False


def _is_plainly_a_header(row: Row, sample: list[Row]) -> bool:
    """Whether its names form a series, are quoted like the labels, or are listed by a program."""
    names = row.trimmed
    stems = {name.rstrip("0123456789") for name in names}
    in_series = len(names) > 1 and (len(stems) == 1 or max(map(len, names)) == 1)
    # Two cells may be a setting and its value.
    listed = len(names) > 2 and all(map(is_word, names[:ENOUGH])) and not row.is_prose()
    is_short = len(row.cells) < len(sample[0].cells)
    return in_series or _has_labels(row, sample) or (listed and is_short)


def _first_column_numbers_the_rows(sample: list[Row]) -> bool:
    """Whether it holds whole numbers that are in order, or are all different beside fractions."""
    firsts = [row.cells[0] for row in sample]
    if not all(cell.isdecimal() for cell in firsts):
        return False
    others = (cell for row in sample for cell in row.trimmed[1:ENOUGH])
    beside_fractions = not all(cell.lstrip("-").isdecimal() for cell in others)
    return is_ordered(firsts) or (len(set(firsts)) == len(firsts) and beside_fractions)


def _refuse_numbered_columns(sample: list[Row], width: int, request: Request) -> None:
    first, *later = sample
    counts = first.cells[:ENOUGH] == [str(i) for i in range(min(max(width, 2), ENOUGH))]
    integers = any(cell.lstrip("-").isdecimal() for row in later for cell in row.cells[:ENOUGH])
    if counts and later and not integers:
        request.refuse(
            "this row may be data or may number the columns; write 0.0 for its 0 if it is data, "
            "and start it with # if not",
            first.line,
        )


def _width_with_sparse_columns(width: int, names: list[Row], sample: list[Row]) -> int:
    """A last column of remarks may be empty in most rows. Its name shows that it is there."""
    room = min(len(row.cells) for row in sample)
    return max([width, *(len(row.trimmed) for row in names if len(row.trimmed) <= room)])


def _picked(names: list[Row], sample: list[Row], width: int, request: Request) -> int:
    """The column with the pick for its number, or for its name in the nearest row that has it."""
    pick = str(request.pick)
    if pick.isdecimal() and 0 < int(pick) <= width:
        return int(pick) - 1
    mismatched = None
    for row in [] if pick.isdecimal() else names:
        # Split at spaces, a unit such as [s] is a cell of its own.
        cells = row.trimmed if len(row.trimmed) == width else _without_units(row.trimmed)
        if (place := _position(cells, pick)) is None:
            continue
        if len(cells) == width:
            return place
        if len(cells) == width - 1 and (_is_text(sample, 0) or _has_labels(row, sample)):
            return place + 1
        mismatched = mismatched or row
    if mismatched:
        request.refuse("the header does not match the columns; pick by number", mismatched.line)
    headers = [row.trimmed for row in names if len(row.trimmed) == width]
    listed = f", named {', '.join(headers[-1][:ENOUGH])}" if headers else ""
    request.refuse(f"{pick!r} picks none of its {width} columns{listed}")


def _has_labels(header: Row, sample: list[Row]) -> bool:
    return header.quoted and all(row.quoted for row in sample)


def _without_units(cells: list[str]) -> list[str]:
    return [cell for cell in cells if not cell or not _UNIT.fullmatch(cell)]


def _position(cells: list[str], pick: str) -> int | None:
    """The place of the one cell with this name: exactly, or but for its case and its unit."""
    for simplified in (str, str.casefold, lambda name: _UNIT.sub("", name).casefold()):
        names = [simplified(cell) for cell in cells]
        if names.count(simplified(pick)) == 1:
            return names.index(simplified(pick))
    return None
