"""The faulty cells of a sheet. calamine gives an error, or a formula never computed, as empty."""

import re
import struct
import zipfile
from collections.abc import Iterator
from functools import reduce
from xml.etree import ElementTree

from nearreg.cli.files.request import Request
from nearreg.cli.files.text.numerals import UNCOMPUTED

# The index of a sheet, a row and a column from 1, and what is wrong with that cell.
_Fault = tuple[int, int, int, str]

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


def faults(request: Request) -> Iterator[_Fault]:
    if request.start(2) != b"PK":
        yield from _xls_errors(request)
        return
    with zipfile.ZipFile(request.source) as archive:
        request.require_bytes(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.bin" in archive.namelist():
            request.refuse("it is an .xlsb workbook, which is not supported; save it as .xlsx")
        yield from (_ods_cells if "content.xml" in archive.namelist() else _xlsx_cells)(archive)


def _xls_errors(request: Request) -> Iterator[_Fault]:
    content = request.source.read_bytes()
    if "EncryptedPackage".encode("utf-16-le") in content:
        request.refuse("it is encrypted; save it without a password")
    for index, records in enumerate(_XLS_SHEET.split(content)[1:]):
        for place in _XLS_ERROR.findall(records):
            row, column = struct.unpack("<HH", b"".join(place))
            yield index, row + 1, column + 1, _ERROR


def _xlsx_cells(archive: zipfile.ZipFile) -> Iterator[_Fault]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")
    for index, sheet in enumerate(sheets):
        (key,) = (value for name, value in sheet.attrib.items() if name.endswith("}id"))
        member = "xl/" + targets[key].removeprefix("/").removeprefix("xl/")
        for text, letters, row in map(re.Match.groups, _XLSX_CELL.finditer(archive.read(member))):
            is_error = b't="e"' in text
            if is_error or (_FORMULA.search(text) and not _VALUE.search(text)):
                column = reduce(lambda sum, letter: 26 * sum + letter - ord("A") + 1, letters, 0)
                yield index, int(row), column, _ERROR if is_error else UNCOMPUTED


def _ods_cells(archive: zipfile.ZipFile) -> Iterator[_Fault]:
    """A repeated cell is given at the last row and column that it reaches."""
    index, row, column = -1, 0, 0
    for tag, attributes in map(re.Match.groups, _ODS_TAG.finditer(archive.read("content.xml"))):
        repeats = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        if tag == b"table":
            index, row = index + 1, 0
        elif tag == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b'value-type="error"' in attributes:
                yield index, row, column, _ERROR
            elif b"formula=" in attributes and b"value-type" not in attributes:
                yield index, row, column, UNCOMPUTED
