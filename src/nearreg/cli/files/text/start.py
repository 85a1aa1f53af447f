"""Where a table starts, below any titles, settings, names and units.

A row that may be data is kept. If it has a fault, reading it then refuses the file.
"""

from collections import Counter

from nearreg.cli.files.request import Request
from nearreg.cli.files.text.labels import is_numeric_header
from nearreg.cli.files.text.numerals import is_date, is_missing, is_number, is_word
from nearreg.cli.files.text.rows import ENOUGH, Row


def first_row_of_data(head: list[Row], request: Request) -> int:
    """The table is made of the rows that have most of the numbers, in the same places."""
    # The kind of a row is whether it starts with a word, and where its numbers end.
    values = [row.values for row in head]
    kinds = {i: (head[i].starts_with_word(), own[-1]) for i, own in enumerate(values) if own}
    if not kinds:
        request.refuse("no row holds only numbers", head[-1].line if head else None)
    numbers: Counter[tuple[bool, int]] = Counter()
    for place in reversed(kinds):
        numbers[kinds[place]] += len(values[place])
    # Settings start with a word, so rows that do not are preferred, unless they are a lone number.
    kind = max(numbers, key=lambda kind: (not kind[0] and numbers[kind] > 1, numbers[kind]))
    start, *others = (place for place in kinds if kinds[place] == kind)
    if kind == (True, 1) and not (start and _is_header(head[start - 1], head[start])):
        # Settings with one value look like a labelled column, which a header then sets apart.
        start = next((i for i in others if _is_header(head[i - 1], head[i])), start)
    first = head[start]

    def names_columns(place: int) -> bool:
        return is_numeric_header(head[place], head[place + 1 :][:ENOUGH], request)

    while start and not names_columns(start) and _may_be_data(head[start - 1], head[start], first):
        start -= 1
    while names_columns(start):
        start += 1
    return _with_bad_rows_above(head, start)


def _with_bad_rows_above(head: list[Row], start: int) -> int:
    """The start, moved up over the rows that have the table's dates or labels but lack its values.

    They are data if they stand under a header, or have a date or a number in a whole row of cells.
    """
    data, top = head[start], start
    header = next((i for i in reversed(range(start)) if _is_header(head[i], data)), start)
    if header + 1 < start and is_date(data.cells[0]) and is_date(head[header + 1].cells[0]):
        return header + 1  # whatever stands between that row and the table
    while top and _is_like(head[top - 1], data):
        top -= 1
    above = [_is_header(row, data) for row in head[max(top - 2, 0) : top]]
    is_marked = any(_kind(cell) in ("date", "number") for cell in head[top].cells[:ENOUGH])
    if is_marked:
        is_whole = len(head[top].cells) >= len(data.trimmed) > 1
        return top if is_whole or above[-1:] == [True] else start
    # Under several rows of names, a lone word names the column of labels.
    return top if above in ([True], [False, True]) and len(head[top].cells) > 1 else start


def _is_like(row: Row, data: Row) -> bool:
    """Whether its cells are of the kinds of those in `data`, or it has their date."""
    pairs = zip(row.cells[:ENOUGH], data.cells, strict=False)
    kinds = [(_kind(cell), _kind(other)) for cell, other in pairs if not is_missing(cell)]
    is_alike = bool(kinds) and all(own == other for own, other in kinds)
    has_room = len(row.trimmed) <= len(data.cells)
    is_no_header = not any(own == "number" for own, _ in kinds) or len(row.trimmed) < len(
        data.trimmed
    )
    return has_room and is_no_header and (is_alike or kinds[:1] == [("date", "date")])


def _kind(cell: str) -> str:
    if is_missing(cell):
        return "missing"
    return "date" if is_date(cell) else "word" if is_word(cell) else "number"


def _is_header(row: Row, data: Row) -> bool:
    return len(row.trimmed) == len(data.trimmed) and all(map(is_word, row.trimmed))


def _may_be_data(row: Row, below: Row, data: Row) -> bool:
    """Whether a row above the table could be one like `data`, with a gap or a slip in it."""
    cells, touches = row.trimmed, row.line + 1 == below.line
    if len(cells) > 1 and set(cells) <= {"-", ""}:
        return False  # the units of quantities that have none
    if len(cells) != len(data.trimmed):
        # Unless it is text, or stands apart as the sizes of a matrix may, it lacks a value.
        return touches and all(is_number(cell) or is_missing(cell) for cell in cells)
    values = [cells[place] for place in data.values]
    if not any(map(is_word, values)):
        return len(cells) > 1 or not row.starts_with_word()
    is_setting = cells[0].endswith((":", "="))
    return touches and 2 * sum(map(is_number, values)) >= len(values) and not is_setting
