"""From the lines of a text file to rows of cells."""

import csv
import re
from typing import NamedTuple

import numpy as np

from nearreg.cli.files.text.numerals import is_missing, is_word

# Delimiters that are no single character: runs of white space, and none at all.
SPACE, NOTHING = " ", "\0"
COMMENT_SIGNS = "#%/!`"
# So many cells of a row, and so many rows of a column, are enough to judge by.
ENOUGH = 32
# A table must start within this many lines.
HEAD_LINES = 300

# A per cent sign straight after a number, or with nothing after it, starts no comment.
_COMMENT = re.compile(r"^\s*\"?(#|%|//|!|```)|#|\s(%\s*[^\W\d]|//)")


class Row(NamedTuple):
    """`text` is the line from which the cells were split. A spreadsheet has none."""

    line: int
    cells: list[str]
    text: str = ""
    delimiter: str = NOTHING

    @property
    def quoted(self) -> bool:
        """Whether the first cell stood in quotation marks."""
        return self.text.lstrip(" ").startswith('"')

    @property
    def margin(self) -> int:
        """The number of empty cells at its start."""
        return next((place for place, cell in enumerate(self.cells) if cell), len(self.cells))

    @property
    def trimmed(self) -> list[str]:
        """The cells up to the last one that is not empty."""
        end = len(self.cells)
        while end and not self.cells[end - 1]:
            end -= 1
        return self.cells[:end]

    @property
    def values(self) -> list[int]:
        """The places of the cells that are numbers, or mistyped ones."""
        cells = enumerate(self.cells[:ENOUGH])
        return [place for place, cell in cells if not is_missing(cell) and not is_word(cell)]

    def has_words(self) -> bool:
        return any(map(is_word, self.cells[:ENOUGH]))

    def is_prose(self) -> bool:
        """Whether the cells are set apart as in a sentence, and not as programs write a header."""
        has_phrases = any(" " in cell for cell in self.cells)
        gaps = (" ", ", ", "; ") if has_phrases else (" ",)
        return any(self.text.rstrip() == gap.join(self.cells) for gap in gaps)

    def starts_with_word(self) -> bool:
        return is_word(next(filter(None, self.cells[:ENOUGH]), ""))


def row_of(number: int, line: str, delimiter: str) -> Row:
    return Row(number, split(line, delimiter), line, delimiter)


def content(line: str) -> str:
    """The line without its comment, or "" if nothing is left but delimiters."""
    comment = _COMMENT.search(line) if any(sign in line for sign in COMMENT_SIGNS) else None
    if comment and not _is_spreadsheet_error(line, comment.start()):
        line = line[: comment.start()].rstrip(" \t")
    return line if line.strip(" \t,;|\u00a0") and not re.fullmatch(r'("",|"";)+""', line) else ""


def _is_spreadsheet_error(line: str, start: int) -> bool:
    first = re.split(r'[\s,;|"]', line[start:].lstrip(' \t"'))[0]
    return bool(first.strip("#")) and is_missing(first)


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == NOTHING:
        return [line.strip().strip('"')]
    if delimiter == SPACE:
        if line.isascii() and '"' not in line:
            return line.split()
        # A no-break space groups digits, and separates nothing.
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', line.strip())]
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def count_cells(line: str, delimiter: str) -> int:
    """About the length of `split`, without the memory that the cells would take."""
    if delimiter != SPACE:
        return line.count(delimiter) + 1
    blank = np.frombuffer(line.encode(errors="replace"), np.uint8) <= ord(" ")
    return 1 + int(np.count_nonzero(blank[:-1] > blank[1:]))
