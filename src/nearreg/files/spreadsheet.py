"""Spreadsheets (.xlsx, .xls, .ods) through calamine. A sheet is then read as text is."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import IO, Any

from nearreg._linalg import Array
from nearreg.files.request import Request
from nearreg.files.text import structure
from nearreg.files.text.numerals import POINT
from nearreg.files.text.rows import Row
from nearreg.files.text.table import Table

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MAIN_PARTS = {"xl/workbook.xml", "content.xml"}
_HEAD_ROWS = 200

_EXCEL_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)([ />][^<]*)")
_ODS_REPEAT = re.compile(rb'-repeated="(\d+)"')


def recognizes(request: Request) -> bool:
    if request.start(4) != b"PK\x03\x04":
        return request.start(4) == _OLD_EXCEL
    with zipfile.ZipFile(request.source) as archive:
        return not _MAIN_PARTS.isdisjoint(archive.namelist())


def read(request: Request) -> Array:
    from python_calamine import CalamineWorkbook  # other formats do without it

    if request.start(4) != _OLD_EXCEL:
        _require_size(request)
    with request.source.open("rb") as stream:
        workbook = CalamineWorkbook.from_filelike(stream)
    sheets = {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        request.require_dense((sheet.height, sheet.width))
        if sheet.height:
            sheets[name] = sheet
    name, column = _chosen(sheets, request)
    request.notes.append(f"sheet {name}")
    request = replace(request, pick=column, decimal=POINT)
    head = list(islice(_rows(sheets[name]), _HEAD_ROWS))
    table = Table(structure.find(head, [], request), request, trust_points=True)
    for row in _rows(sheets[name]):
        table.add(row)
    return table.finish()


def _rows(sheet: Any) -> Iterator[Row]:
    """Rows and columns keep their numbers in the sheet."""
    margin = [""] * sheet.start[1]
    for number, values in enumerate(sheet.iter_rows(), start=1):
        if any(cells := [_as_text(value) for value in values]) and not cells[0].startswith("# "):
            yield Row(number, margin + cells)


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    # Text such as 1,234 would be a guess, so it must not pass for a number.
    return re.sub(r"^[-+]?[\d.]*,[\d.,]*$", r"\g<0> (text)", str(value).strip())


def _chosen(sheets: dict[str, Any], request: Request) -> tuple[str, str | None]:
    """The sheet and the column, from a pick of the form SHEET, COLUMN or SHEET!COLUMN."""
    if not sheets:
        request.refuse("all its sheets are empty")
    pick = request.pick or ""
    sheet, _, column = pick.rpartition("!")
    if sheet in sheets:
        return sheet, column or None
    if pick in sheets:
        return pick, pick if _has_cell(sheets[pick], pick) else None
    fitting = [name for name in sheets if len(sheets) == 1 or _has_cell(sheets[name], pick)]
    if len(fitting) != 1 or sheet:
        request.refuse(
            f"it is unclear which sheet is meant: it has {', '.join(sheets)}; pick one as "
            f"{request.path}:SHEET or {request.path}:SHEET!COLUMN"
        )
    return fitting[0], request.pick


def _has_cell(sheet: Any, text: str) -> bool:
    return bool(text) and any(text in row.cells for row in islice(_rows(sheet), _HEAD_ROWS))


def _require_size(request: Request) -> None:
    """calamine fills the whole rectangle around a sheet's cells, so measure that first."""
    with zipfile.ZipFile(request.source) as archive:
        request.require_bytes(sum(member.file_size for member in archive.infolist()))
        for member in archive.namelist():
            if member == "content.xml" or member.startswith("xl/worksheets/"):
                with archive.open(member) as stream:
                    cells = _ods_cells if member == "content.xml" else _excel_cells
                    height = width = 0
                    for row, column in cells(stream):
                        height, width = max(height, row), max(width, column)
                request.require_dense((height, width))


def _matches(pattern: re.Pattern[bytes], stream: IO[bytes]) -> Iterator[tuple[bytes, bytes]]:
    rest = b""
    while block := stream.read(2**20):
        whole, bracket, tail = (rest + block).rpartition(b"<")
        yield from pattern.findall(whole)
        rest = bracket + tail


def _excel_cells(stream: IO[bytes]) -> Iterator[tuple[int, int]]:
    for letters, row in _matches(_EXCEL_CELL, stream):
        places = enumerate(reversed(letters))
        yield int(row), sum((letter - ord("A") + 1) * 26**place for place, letter in places)


def _ods_cells(stream: IO[bytes]) -> Iterator[tuple[int, int]]:
    """The last row and column that each cell with a value is repeated to."""
    row = column = 0
    for tag, attributes in _matches(_ODS_TAG, stream):
        repeats = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        if tag == b"table":
            row = 0
        elif tag == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type" in attributes:
                yield row, column
