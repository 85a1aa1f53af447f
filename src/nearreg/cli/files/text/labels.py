"""Whether numbers in the first row or columns of a table only label it.

They are left out on clear evidence alone: an empty corner cell, or a header that is a cell short,
over labels that are quoted or in order. Where two readings remain, the file is refused.
"""

import re
from collections.abc import Callable
from itertools import pairwise, takewhile

from nearreg.cli.files.request import Request, Role
from nearreg.cli.files.text.numerals import in_order, is_number, is_word
from nearreg.cli.files.text.rows import ENOUGH, Row


def is_numeric_header(row: Row, below: list[Row], request: Request) -> bool:
    """Whether the row has positions in order, and a corner that is empty or missing."""
    names = row.trimmed[row.margin : ENOUGH]
    # The two columns of a labelled vector could not be data both, so any number may name it.
    names_a_vector = len(names) == 1 and request.role is Role.VECTOR and request.pick is None
    if not below or not (in_order(names) or names_a_vector):
        return False
    if len(row.trimmed) == len(below[0].trimmed):
        # Fractions may be in order by chance, in a row of data whose first value is missing.
        firsts = _column([data for data in below if data.values] or below)
        is_sure = all(map(str.isdecimal, names)) or in_order(firsts) or any(map(is_word, firsts))
        return _corner(row, below[0]) > 0 and bool(is_sure)
    longer = list(takewhile(lambda data: len(data.trimmed) == len(row.trimmed) + 1, below))
    longer = [data for data in longer if data.values]
    return len(names) > 2 and len(longer) > 1 and _first_column_is_labels(row, longer)


def label_columns(titles: list[Row], rows: list[Row], width: int, request: Request) -> int:
    """The number of columns before the data, as the rows above them show it."""
    headers = list(takewhile(lambda row: len(row.trimmed) == width, reversed(titles)))
    if corners := [row for row in headers if _corner(row, rows[0])]:
        corner = corners[-1]
        if corner is headers[-1] or _counts(corner.trimmed[corner.margin : ENOUGH]):
            return corner.margin
        # Under a whole row of names, the empty cell may only lack a value or a unit.
        if not corner.has_words():
            request.refuse_layout("this row may name the columns, or may lack a value", corner.line)
        if in_order(_column(rows)):
            _refuse_first_column(rows, request)
    elif titles and len(titles[-1].trimmed) == width - 1 and all(titles[-1].trimmed):
        return int(_lacks_corner(titles[-1], rows, request))
    return 0


def _corner(header: Row, data: Row) -> int:
    """The empty cells over labels. More of them than there are names are a title's indent."""
    count = header.margin - data.margin
    return count if 0 < count <= len(header.trimmed) - header.margin else 0


def _lacks_corner(header: Row, rows: list[Row], request: Request) -> bool:
    """Whether a row with one cell too few names the columns after the labels, or is a title."""
    names, firsts = header.trimmed, _column(rows)
    # A sheet pads its titles. And over two columns, a vector will be refused anyway.
    is_padded = len(header.cells) >= len(rows[0].cells)
    if is_padded or (len(names) == 1 and request.role is Role.VECTOR and not header.quoted):
        return False
    if not header.has_words() and header.line + 1 < rows[0].line:
        return False  # numbers that stand apart, such as the sizes
    is_list = len(names) > 2 and all(map(is_word, names[:ENOUGH])) and not header.is_prose()
    stems = {name.rstrip("0123456789") for name in names}
    is_series = len(names) > 1 and (len(stems) == 1 or max(map(len, names)) == 1)
    is_header = is_list or is_series or bool(in_order(names[:ENOUGH]))
    if has_quoted_labels(header, rows) or (is_header and _first_column_is_labels(header, rows)):
        return True
    if any(map(is_word, firsts)):
        return False  # text is left out in any case
    are_whole = all(cell.isdecimal() for cell in firsts) and len(set(firsts)) == len(firsts)
    could_be_labels = are_whole or _first_column_is_labels(header, rows)
    if is_series or could_be_labels or (is_list and in_order(firsts)):
        _refuse_first_column(rows, request, header.line)
    request.notes.append(f"line {header.line} as a title, though it may name all columns but one")
    return False


def has_quoted_labels(header: Row, rows: list[Row]) -> bool:
    return header.quoted and _only_firsts_are_quoted(rows)


def _only_firsts_are_quoted(rows: list[Row]) -> bool:
    return all(row.quoted and row.text.count('"') == 2 for row in rows)


def _first_column_is_labels(header: Row, rows: list[Row]) -> bool:
    """Order can be chance, so it takes even steps too, or fewer digits than the data have."""
    firsts, others = _column(rows), [cell for row in rows for cell in row.trimmed[1:ENOUGH]]
    steps = [later - earlier for earlier, later in pairwise(in_order(firsts))]
    is_even = len(steps) > 1 and max(steps) - min(steps) <= 1e-6 * abs(steps[0])
    in_rank = is_even or _counts(firsts) or (bool(steps) and _is_coarse(firsts, others, max))
    return in_rank or all(map(is_word, firsts)) or has_quoted_labels(header, rows)


def refuse_unnamed_labels(
    rows: list[Row], columns: list[int], has_header: bool, request: Request
) -> None:
    """Without a header, the first row or column may be what a program numbered the others with."""
    table = [[row.cells[c] for c in columns[:ENOUGH] if c < len(row.cells)] for row in rows]
    if len(table) < 2 or len(columns) < 2:
        return
    top, later = table[0], [cell for cells in table[1:] for cell in cells]
    # What looks like a header may be a title, but then only a row 0, 1, 2, … is in doubt.
    if _counts(top) and _is_coarse(top, later, max) if has_header else _may_number(top, later):
        line, column = rows[0].line, columns[0] + 1
        readings = {"if it is data": (line, column), "if not": (rows[1].line, column)}
        request.refuse_layout("this row may be data or may number the columns", line, readings)
    firsts, others = _column(rows), [cell for cells in table for cell in cells[1:]]
    are_quoted = _only_firsts_are_quoted(rows)
    is_unnamed = columns[0] == rows[0].margin and not has_header
    if is_unnamed and (_may_number(firsts, others) or (are_quoted and in_order(firsts))):
        _refuse_first_column(rows, request)


def _may_number(cells: list[str], others: list[str]) -> bool:
    return _counts(cells) or (bool(in_order(cells)) and _is_coarse(cells, others, min))


def _counts(cells: list[str]) -> bool:
    return len(cells) > 1 and cells == [str(i) for i in range(len(cells))]


def _is_coarse(cells: list[str], others: list[str], of_others: Callable[[list[int]], int]) -> bool:
    """Whether the cells have under half the decimals of the least, or most, exact other number."""
    own, theirs = (
        [len(re.findall(r"[.,](\d*)|$", cell)[0]) for cell in group if is_number(cell)]
        for group in (cells, others)
    )
    return bool(theirs) and 2 * max(own) < of_others(theirs)


def _column(rows: list[Row]) -> list[str]:
    return [row.cells[min(rows[0].margin, len(row.cells) - 1)] for row in rows]


def _refuse_first_column(rows: list[Row], request: Request, title: int | None = None) -> None:
    cause = "this line may be a title or a header, so " if title else ""
    line, column = rows[0].line, rows[0].margin + 1
    readings = {"if it is data": (line, column), "if not": (line, column + 1)}
    request.refuse_layout(
        f"{cause}column {column} may be data or may label the rows", title or line, readings
    )
