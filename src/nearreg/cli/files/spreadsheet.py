"""Spreadsheets (.xlsx, .xls, .ods) through calamine. A sheet is then read as text is."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, zip_longest
from typing import Any, NamedTuple

from nearreg._linalg import Array
from nearreg.cli.files import sheet_markup
from nearreg.cli.files.request import FileError, Request, Role
from nearreg.cli.files.text import structure
from nearreg.cli.files.text.numerals import POINT, is_word
from nearreg.cli.files.text.rows import HEAD_LINES, Row
from nearreg.cli.files.text.table import Table

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MAIN_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def recognizes(request: Request) -> bool:
    if request.start(4) != b"PK\x03\x04":
        return request.start(4) == _OLD_EXCEL
    with zipfile.ZipFile(request.source) as archive:
        return not _MAIN_PARTS.isdisjoint(archive.namelist())


def read(request: Request) -> Array:
    from python_calamine import CalamineWorkbook  # other formats do without it

    markup = sheet_markup.scan(request)
    with request.source.open("rb") as stream:
        workbook = CalamineWorkbook.from_filelike(stream)
    names = enumerate(workbook.sheet_names)
    sheets = {name: _Sheet(workbook.get_sheet_by_name(name), markup[i]) for i, name in names}
    sheets = {name: sheet for name, sheet in sheets.items() if any(sheet.rows())}
    name, part = _chosen(sheets, request)
    request.notes.append(f"sheet {name}")
    request = replace(request, pick=part, sheet=name, decimal=POINT)
    try:
        return _table(sheets[name], request)
    except FileError:
        # A sheet may be named after the column that is wanted of it.
        if part or request.role is not Role.VECTOR or not sheets[name].has_name(name):
            raise
    return _table(sheets[name], replace(request, pick=name))


class _Sheet(NamedTuple):
    """calamine's sheet, and what it leaves out."""

    values: Any
    markup: sheet_markup.Markup

    def rows(self) -> Iterator[Row]:
        """Rows and columns keep their numbers in the sheet."""
        margin = [""] * (self.values.start or (0, 0))[1]
        values = self.values.iter_rows() if self.values.height else []
        for index, (own, _) in enumerate(zip_longest(values, range(self.markup.height))):
            cells = [*margin, *map(_as_text, own or [])]
            cells += [""] * (self.markup.width - len(cells))
            for column, fault in self.markup.faults.get(index + 1, {}).items():
                cells[column] = fault
            if any(cells) and not next(filter(None, cells)).startswith("# "):
                yield Row(index + 1, cells)

    def has_name(self, name: str) -> bool:
        return is_word(name) and any(name in row.cells for row in islice(self.rows(), HEAD_LINES))


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    # Text such as 1,234 would be a guess, so it must pass for neither a number nor a word.
    return re.sub(r"^[-+]?[\d.]*,[\d.,]*$", r"'\g<0>'", str(value).strip())


def _chosen(sheets: dict[str, _Sheet], request: Request) -> tuple[str, str | None]:
    """The sheet and the part of it, from a pick of the form SHEET, PART or SHEET!PART."""
    if not sheets:
        request.refuse("it has no sheet with anything in it")
    pick = request.pick or ""
    sheet, _, part = pick.rpartition("!")
    if pick in sheets or sheet in sheets:
        return (pick, None) if pick in sheets else (sheet, part or None)
    fitting = [name for name in sheets if len(sheets) == 1 or sheets[name].has_name(pick)]
    if len(fitting) != 1 or sheet:
        request.refuse(
            f"it is unclear which sheet is meant: it has {', '.join(sheets)}; pick one as "
            f"{request.path}:SHEET or {request.path}:SHEET!COLUMN"
        )
    return fitting[0], request.pick


def _table(sheet: _Sheet, request: Request) -> Array:
    rows = (row for row in sheet.rows() if request.area.has_line(row.line))
    head = list(islice(rows, HEAD_LINES))
    table = Table(structure.find(head, [], request), request, trust_points=True)
    for row in chain(head, rows):
        table.add(row)
    return table.finish()
