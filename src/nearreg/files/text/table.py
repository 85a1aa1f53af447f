"""Delimited text: skip the titles, find the columns, and read the numbers or say why not."""

import math
import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice
from statistics import multimode

import numpy as np

from nearreg._linalg import Array
from nearreg.files.request import Request, Role
from nearreg.files.text import layout
from nearreg.files.text.numerals import (
    COMMA,
    POINT,
    is_missing,
    is_number,
    is_word,
    parse,
    stand_in,
)

Row = tuple[int, list[str]]

_RULE_OR_DATE = re.compile(r"[-=_*+]{3,}|\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?:[\d:]+")


def read(request: Request) -> Array:
    delimiter = layout.delimiter(request)
    rows = ((number, layout.split(line, delimiter)) for number, line in layout.content(request))
    header, sample = _start(rows, request)
    columns = _columns(header, sample, request)
    width = _width(sample)
    # A point is taken for a decimal point, except beside the semicolons of decimal-comma locales.
    numbers = _Numbers(request, trust_points=delimiter != ";")
    previous = 0
    for line, cells in chain(sample, rows):
        request.skipped.extend(range(previous + 1, line))
        previous = line
        if len(cells) < width or any(cells[width:]):
            request.refuse(
                f"the row has {len(_trimmed(cells))} values, but others have {width}", line
            )
        if request.pick is None and header[:1] != [""] and any(cells[: columns.start]):
            request.refuse("the row has a value in a column that is empty in other rows", line)
        numbers.extend(cells[columns], line)
    table = numbers.finish().reshape(-1, columns.stop - columns.start)
    if request.role is Role.VECTOR and min(table.shape) > 1:
        names = f" ({', '.join(header[columns])})" if header else ""
        request.refuse(
            f"a vector is needed, but there are {len(table)} rows of {table.shape[1]} columns"
            f"{names}; pick one by name or number as {request.path}:COLUMN",
            sample[0][0],
        )
    return table


def encode(columns: dict[str, Array]) -> bytes:
    """A row a line, with the fewest digits that read back to the same doubles."""
    rows = np.column_stack(list(columns.values())).tolist()
    return "".join(",".join(map(repr, row)) + "\n" for row in rows).encode()


def _trimmed(cells: list[str]) -> list[str]:
    """The cells up to the last one that is not empty."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _width(sample: list[Row]) -> int:
    """The usual length of a row, so that the complaint goes to the odd one out."""
    return max(multimode(len(_trimmed(cells)) for _, cells in sample))


def _start(rows: Iterator[Row], request: Request) -> tuple[list[str], list[Row]]:
    """The header, if there is one, and the first rows of data."""
    titles: list[Row] = []
    for line, cells in rows:
        filled = [cell for cell in cells if cell]
        header = titles[-1][1] if titles else []
        picked = request.pick is not None and _position(header, request.pick)
        if picked and picked <= len(cells) and is_number(cells[picked - 1]):
            break  # other columns may hold dates or names
        if header[:1] == [""] and len(filled) > 1 and all(map(is_number, filled[1:])):
            break  # a row with a label
        if not any(map(is_word, filled)) and not _numbers_columns(cells):
            if not all(map(_RULE_OR_DATE.fullmatch, filled)):
                break
        else:
            titles.append((line, cells))
    else:
        request.refuse(
            f"no row holds only numbers; to read one column, name it as {request.path}:COLUMN",
            titles[-1][0] if titles else None,
        )
    sample = [(line, cells), *islice(rows, 20)]
    width = len(_trimmed(cells))
    for line, title in titles:
        title = _trimmed(title)
        # Dropping a row of data because of one bad cell would go unnoticed.
        if len(title) == width and title[0] and 2 * sum(map(is_number, title)) >= width > 1:
            word = next(filter(is_word, title))
            request.refuse(
                f"{word!r} is not a number; if this line is a title, start it with #", line
            )
    return (_trimmed(titles[-1][1]) if titles else []), sample


def _numbers_columns(cells: list[str]) -> bool:
    """Whether this is the header that pandas writes by default: an empty corner, then 0, 1, …."""
    return len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]


def _position(header: list[str], pick: str) -> int:
    """The number, from 1, of the column with this name or number, or 0 if there is none."""
    if pick.isdecimal():
        return int(pick)
    names = header if pick in header else [name.casefold() for name in header]
    wanted = pick if pick in header else pick.casefold()
    return names.index(wanted) + 1 if names.count(wanted) == 1 else 0


def _columns(header: list[str], sample: list[Row], request: Request) -> slice:
    """The columns to read: the picked one, or all but row labels and empty margins."""
    width = _width(sample)
    if request.pick is not None:
        position = _position(header, request.pick)
        if not 0 < position <= width:
            names = f", named {', '.join(header)}" if header else ""
            request.refuse(f"{request.pick!r} picks none of its {width} columns{names}")
        if not request.pick.isdecimal() and len(header) != width:
            request.refuse("the header does not match the columns; pick by number", sample[0][0])
        return slice(position - 1, position)
    start = min(next((i for i, cell in enumerate(cells) if cell), 0) for _, cells in sample)
    firsts = [cells[0] for _, cells in sample]
    counting = any(firsts == [str(i + base) for i in range(len(sample))] for base in (0, 1))
    if header[:1] == [""] and width > 1 and (counting or all(map(is_word, firsts))):
        start = 1
    line, first = sample[0]
    if width < len(header) <= len(first):
        request.refuse(f"the values of column {header[-1]!r} are missing", line)
    if not header and len(sample) > 1 and first == [str(i) for i in range(max(width, 2))]:
        later = [cell for _, cells in sample[1:] for cell in cells]
        if not any(cell.lstrip("-").isdecimal() for cell in later):
            request.refuse(
                "this row may be data or may number the columns; write 0.0 for its 0 if it is "
                "data, and start it with # if not",
                line,
            )
    return slice(start, width)


class _Numbers:
    """Collects values while it works out, from those that leave no doubt, the decimal mark."""

    def __init__(self, request: Request, trust_points: bool) -> None:
        self._request = request
        self._decimal = request.decimal
        self._trust_points = trust_points
        self._values = array("d")
        self._doubts: list[tuple[int, str, int]] = []

    def extend(self, cells: list[str], line: int) -> None:
        self._request.require_dense([len(self._values) + len(cells)])
        if self._decimal == POINT:
            try:
                values = array("d", map(float, cells))
            except ValueError:
                pass
            else:
                if math.isfinite(sum(values)):
                    self._values += values
                    return
        for cell in cells:
            self._values.append(self._value(cell, line))

    def _value(self, cell: str, line: int) -> float:
        if self._request.gaps and is_missing(cell):
            return stand_in(cell)
        marks = [self._decimal] if self._decimal else [POINT, COMMA]
        readings = {mark: value for mark in marks if (value := parse(cell, mark)) is not None}
        if not readings or not all(map(math.isfinite, readings.values())):
            if is_missing(cell):
                self._request.refuse(f"a value is missing or not finite ({cell!r})", line)
            mark = f" with a decimal {self._decimal}" if is_number(cell) and not readings else ""
            self._request.refuse(f"{cell[:40]!r} is not a finite number{mark}", line)
        if len(readings) == 1:
            (self._decimal,) = readings
        elif readings[POINT] != readings[COMMA]:
            self._doubts.append((len(self._values), cell, line))
        return next(iter(readings.values()))

    def finish(self) -> Array:
        """Settle the cells such as 1,234 or 1.234, which have a value under either mark."""
        values = np.frombuffer(self._values)
        for index, cell, line in self._doubts:
            if self._decimal is None and ("," in cell or not self._trust_points):
                self._request.refuse(
                    f"the mark in {cell!r} may set off decimals or thousands; say which with "
                    "--decimal point or --decimal comma",
                    line,
                )
            values[index] = parse(cell, self._decimal or POINT)
        return values
