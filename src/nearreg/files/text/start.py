"""Where a table starts, below any titles, settings, names and units.

Where it is in doubt whether a row is data, the file is refused: a wrong guess would go unnoticed.
"""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from nearreg.files.request import Request
from nearreg.files.text.numerals import is_number, is_ordered, is_word
from nearreg.files.text.rows import ENOUGH, Row


class Corner(NamedTuple):
    """A header that has no names for the first columns, because they hold row labels.

    `place` is its index among the rows, and `skip` the number of columns before the data.
    """

    place: int
    skip: int


def corner_of(head: list[Row]) -> Corner | None:
    """Find a header whose corner is empty, or is missing from a row of positions."""
    for place, (row, below) in enumerate(pairwise(head)):
        if _is_short_row_of_positions(row, head[place + 1 : place + 4]):
            return Corner(place, 1)
        names = row.trimmed[row.margin :]
        if not names or not row.margin or len(row.trimmed) != len(below.trimmed):
            if row.values() and not row.has_words():
                return None  # the data have begun
            continue
        above = head[place - 1] if place else Row(0, [])
        is_units = len(above.trimmed) == len(row.trimmed) and all(above.trimmed)
        if is_units and not above.values():
            continue
        label_columns = row.margin - below.margin
        if 0 < label_columns <= len(names) and (row.has_words() or is_ordered(names[:ENOUGH])):
            return Corner(place, row.margin)
    return None


def _is_short_row_of_positions(row: Row, below: list[Row]) -> bool:
    """Whether the row counts or runs along a grid, right above rows that are one cell longer."""
    names = row.trimmed
    if len(names) < 3 or len(below) < 2 or below[0].line != row.line + 1:
        return False
    return is_ordered(names[:ENOUGH]) and all(len(data.trimmed) == len(names) + 1 for data in below)


def first_row_of_data(head: list[Row], corner: Corner | None, request: Request) -> int:
    """The table is the largest block of rows that have their numbers in the same places."""
    skip, earliest = (0, 0) if corner is None else (corner.skip, corner.place + 1)
    kinds = {
        place: (head[place].starts_with_word(skip), values[-1])
        for place in range(earliest, len(head))
        if (values := head[place].values(skip))
    }
    if not kinds:
        request.refuse("no row holds only numbers", head[-1].line if head else None)
    # Settings start with a word, so rows that do not are preferred, unless they are a lone number.
    weights: Counter[tuple[bool, int]] = Counter()
    for place in reversed(kinds):
        weights[kinds[place]] += len(head[place].values(skip))
    kind = max(weights, key=lambda kind: (not kind[0] and weights[kind] > 1, weights[kind]))

    blocks: list[list[int]] = [[]]
    for place in range(earliest, len(head)):
        if kinds.get(place) == kind:
            blocks[-1].append(place)
        elif place not in kinds and blocks[-1] and _parts_blocks(head[place], head[blocks[-1][0]]):
            blocks.append([])
    table = max(reversed(blocks), key=len)
    width = len(head[table[0]].trimmed)
    under_names = width > 1 and len(head[table[0] - 1].trimmed) == width
    if table is not blocks[0] and not kind[0] and (len(blocks[0]) > 1 or not under_names):
        table = blocks[0]  # and reading will stop at the text among the data
    return _with_odd_rows_above(head, table[0], earliest, request)


def _parts_blocks(row: Row, data: Row) -> bool:
    """Whether a row without numbers is text, and not a row like `data` whose values are missing."""
    is_gap = len(row.cells) == len(data.cells) and _has_no_other_words(row, data)
    return row.has_words() and not is_gap


def _with_odd_rows_above(head: list[Row], start: int, earliest: int, request: Request) -> int:
    """Rows directly above the table may be data with a fault, which reading them will name."""
    first = head[start]
    width, numbers = len(first.trimmed), len(first.values())
    for place in range(start - 1, earliest - 1, -1):
        row, cells = head[place], head[place].trimmed
        touches, as_wide = row.line + 1 == head[place + 1].line, len(cells) == width
        if len(cells) > 1 and set(cells) <= {"-", ""}:
            return place + 1  # the units of quantities that have none
        if not row.has_words():
            if touches or as_wide:
                continue
        elif as_wide and width > 1 and _has_no_other_words(row, first):
            continue
        elif as_wide and touches and not first.starts_with_word():
            is_setting = cells[0].endswith((":", "="))
            if 2 * sum(map(is_number, cells[:ENOUGH])) >= numbers and not is_setting:
                request.refuse(
                    f"{next(filter(is_word, cells))!r} is not a number; if this line is no data, "
                    "start it with #",
                    row.line,
                )
        return place + 1
    return earliest


def _has_no_other_words(row: Row, data: Row) -> bool:
    """Whether this row has no word in any place where the row of data has a number."""
    return not any(is_word(row.cells[place]) for place in data.values())
