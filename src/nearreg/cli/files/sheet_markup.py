"""What calamine does not tell of a sheet: its size before it is loaded, and its faulty cells.

It gives an error, or a formula that was never computed, as an empty cell.
"""

import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from xml.etree import ElementTree

from nearreg.cli.files.request import Request
from nearreg.cli.files.text.numerals import UNCOMPUTED

# The index of a sheet, a row and a column from 1, and what is wrong with that cell, if anything.
_Cell = tuple[int, int, int, str]

# calamine spends this many bytes on each cell of the rectangle around a sheet's content.
_CELL_BYTES = 32
_ERROR = "#VALUE!"
_XLSX_CELL = re.compile(rb'(<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>.*?c>)', re.DOTALL)
_FORMULA, _VALUE = re.compile(rb"<(\w+:)?f[ />]"), re.compile(rb'v>[^<]|t="str"|is>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)([ />][^<]*)")
_ODS_REPEAT = re.compile(rb'-repeated="(\d+)"')
# The records of .xls that begin a sheet, that hold an error, and whose formula has given one.
_XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00")
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(.{4}).{3}\x01|\x06\x00..(.{4})..\x02\x00.\x00{3}\xff\xff", re.DOTALL
)


class Markup:
    """How far the cells of one sheet reach, and for each row the faults by their column."""

    def __init__(self) -> None:
        self.height = self.width = 0
        self.faults: dict[int, dict[int, str]] = {}

    def add(self, row: int, column: int, fault: str) -> None:
        self.height, self.width = max(self.height, row), max(self.width, column)
        if fault:
            self.faults.setdefault(row, {})[column - 1] = fault


def scan(request: Request) -> dict[int, Markup]:
    """For each sheet, by its index. A workbook that would take too much memory is refused."""
    sheets: dict[int, Markup] = defaultdict(Markup)
    for index, row, column, fault in _cells(request):
        sheets[index].add(row, column, fault)
    size = 0
    for sheet in sheets.values():
        size += _CELL_BYTES * sheet.height * sheet.width
        cause = f"its cells reach to row {sheet.height:,} and column {sheet.width:,}, so "
        request.require_bytes(size, cause)
    return sheets


def _cells(request: Request) -> Iterator[_Cell]:
    if request.start(2) != b"PK":
        yield from _xls_errors(request)
        return
    with zipfile.ZipFile(request.source) as archive:
        request.require_bytes(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.bin" in archive.namelist():
            request.refuse("it is an .xlsb workbook, which is not supported; save it as .xlsx")
        yield from (_ods_cells if "content.xml" in archive.namelist() else _xlsx_cells)(archive)


def _xls_errors(request: Request) -> Iterator[_Cell]:
    """This format bounds the size of a sheet, so only its errors are looked for."""
    content = request.source.read_bytes()
    if "EncryptedPackage".encode("utf-16-le") in content:
        request.refuse("it is encrypted; save it without a password")
    for index, records in enumerate(_XLS_SHEET.split(content)[1:]):
        for place in _XLS_ERROR.findall(records):
            row, column = struct.unpack("<HH", b"".join(place))
            yield index, row + 1, column + 1, _ERROR


def _xlsx_cells(archive: zipfile.ZipFile) -> Iterator[_Cell]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")
    for index, sheet in enumerate(sheets):
        (key,) = (value for name, value in sheet.attrib.items() if name.endswith("}id"))
        member = "xl/" + targets[key].removeprefix("/").removeprefix("xl/")
        for text, letters, row in _found(_XLSX_CELL, archive, member, b"row>"):
            column = 0
            for letter in letters:
                column = 26 * column + letter - ord("A") + 1
            uncomputed = UNCOMPUTED if _FORMULA.search(text) and not _VALUE.search(text) else ""
            yield index, int(row), column, _ERROR if b't="e"' in text else uncomputed


def _ods_cells(archive: zipfile.ZipFile) -> Iterator[_Cell]:
    """A repeated cell is given at the last row and column that it reaches."""
    index, row, column = -1, 0, 0
    for tag, attributes in _found(_ODS_TAG, archive, "content.xml", b"<"):
        repeats = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        if tag == b"table":
            index, row = index + 1, 0
        elif tag == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type" in attributes:
                yield index, row, column, _ERROR if b'value-type="error"' in attributes else ""
            elif b"formula=" in attributes:
                yield index, row, column, UNCOMPUTED


def _found(
    pattern: re.Pattern[bytes], archive: zipfile.ZipFile, member: str, end: bytes
) -> Iterator[tuple[bytes, ...]]:
    """The member is read in blocks. They are cut before `end`, which no match has inside it."""
    rest = b""
    with archive.open(member) as stream:
        while block := stream.read(2**20):
            whole, mark, tail = (rest + block).rpartition(end)
            yield from pattern.findall(whole)
            rest = mark + tail
