"""Reading the rows of a table whose structure is known, down to its end or its footer."""

import re
from itertools import groupby

import numpy as np

from nearreg._linalg import Array
from nearreg.files.request import Request
from nearreg.files.text.decimal_mark import Numbers
from nearreg.files.text.numerals import COMMA, is_missing, is_number, is_word
from nearreg.files.text.rows import COMMENT_SIGNS, NOTHING, SPACE, Row
from nearreg.files.text.structure import Structure

_SUMMARY = re.compile(r"\W*(end|eof|total|sum|mean|average|min|max|std|checksum)\b", re.IGNORECASE)


class Table:
    """Takes the rows of a file in order, one by one or in bulk."""

    def __init__(self, structure: Structure, request: Request, trust_points: bool) -> None:
        self._structure, self._request = structure, request
        self._numbers = Numbers(request, trust_points)
        self._last_line = 0
        self._footer: Row | None = None
        self._has_labels = False

    def add(self, row: Row) -> None:
        structure, request = self._structure, self._request
        if row.line < structure.first_line:
            return
        if row.line == structure.first_line:
            self._has_labels = row.starts_with_word()
        elif self._is_footer(row):
            self._footer = self._footer or row
            return
        if self._footer:
            text = " ".join(self._footer.trimmed)[:40]
            request.refuse(
                f"{text!r} stands among the data, which go on in line {row.line}; start it with #, "
                "or keep one table in a file",
                self._footer.line,
            )
        cells, width = row.cells, structure.width
        if len(cells) < width or any(cells[width:]):
            request.refuse(
                f"the row has {len(row.trimmed)} values, but others have {width}", row.line
            )
        if any(cells[column] for column in structure.empty):
            request.refuse("the row has a value in a column that is empty in other rows", row.line)
        if any(is_number(cells[column]) for column in structure.text):
            request.refuse("the row has a number in a column that is text in other rows", row.line)
        self._numbers.extend([cells[column] for column in structure.columns], row.line)
        self._passed(row.line, row.line)

    def _is_footer(self, row: Row) -> bool:
        """A row of text that could not be a row of data with one bad cell."""
        cells = row.trimmed
        first, odd = next(filter(None, cells), ""), len(cells) != self._structure.width
        if not is_word(first):
            return odd and (bool(self._footer) or sum(map(is_word, cells)) > len(cells) / 2)
        if self._has_labels:
            # Here a row of data starts with text too, so a footer needs to look less like one.
            numbers = sum(map(is_number, cells))
            return (not numbers and not self._is_gap(row)) or (
                odd and numbers > 0 and (numbers < 2 or bool(self._footer))
            )
        if odd or not any(char.isalnum() for char in first):
            return True
        no_numbers = len(cells) > 1 and not any(map(is_number, cells))
        return bool(self._footer) or no_numbers or " " in first or self._sums_up(cells, first)

    def _is_gap(self, row: Row) -> bool:
        """A label whose values are missing. Empty cells alone may also follow a footer's text."""
        if len(row.cells) < self._structure.width or _SUMMARY.match(row.cells[0]):
            return False
        values = [row.cells[column] for column in self._structure.columns]
        return all(map(is_missing, values)) and (any(values) or self._request.gaps)

    def _sums_up(self, cells: list[str], first: str) -> bool:
        """A lone word may stand for a value, unless it plainly marks the end."""
        word = _SUMMARY.match(first)
        return word is not None and (len(cells) > 1 or word[1].lower() in ("end", "eof"))

    def add_in_bulk(self, first_line: int, text: str, delimiter: str) -> bool:
        """Let NumPy read these lines, if they are nothing but regular rows. Say whether it did."""
        structure, mark = self._structure, self._numbers.likely_mark
        if self._footer or first_line <= structure.first_line or structure.empty:
            return False
        if not text.isascii() or any(sign in text for sign in COMMENT_SIGNS.replace("/", "")):
            return False
        if "//" in text or not text.strip() or (mark is None and ("." in text or "," in text)):
            return False
        if mark == COMMA:
            if "." in text or delimiter == ",":
                return False
            text = text.replace(",", ".")
        lines = text.split("\n")
        values = self._load(lines, delimiter)
        if values is None or len(values) != len(lines) or not np.isfinite(values).all():
            return False
        self._numbers.extend_in_bulk(values)
        self._passed(first_line, first_line + len(lines) - 1)
        return True

    def _load(self, lines: list[str], delimiter: str) -> Array | None:
        """Other columns are read as one letter each, so that NumPy still counts the cells."""
        structure = self._structure
        trailing = delimiter != SPACE and lines[0].endswith(delimiter)
        wanted = set(structure.columns)
        runs = groupby(column in wanted for column in range(structure.width + trailing))
        fields = [
            (f"{i}", float if is_wanted else "U1", (len(list(run)),))
            for i, (is_wanted, run) in enumerate(runs)
        ]
        separator = None if delimiter in (SPACE, NOTHING) else delimiter
        try:
            records = np.loadtxt(lines, fields, None, separator, quotechar='"', ndmin=1)
        except ValueError:
            return None
        letters = [records[name] for name, kind, _ in fields if kind == "U1"]
        if trailing and (letters[-1][:, -1] != "").any():
            return None
        if (
            structure.text
            and not self._has_labels
            and any(np.char.isdigit(part).any() for part in letters)
        ):
            return None
        return np.hstack([records[name] for name, kind, _ in fields if kind is float])

    def _passed(self, first: int, last: int) -> None:
        self._request.skipped.extend(range(self._last_line + 1, first))
        self._last_line = last

    def finish(self) -> Array:
        structure, request = self._structure, self._request
        columns = structure.columns
        request.notes.append(f"lines {structure.first_line} to {self._last_line}")
        if len(columns) == 1 < structure.width:
            request.notes.append(f"column {columns[0] + 1}")
        elif left_out := sorted(set(range(structure.width)) - set(columns)):
            request.notes.append(f"without column {', '.join(str(c + 1) for c in left_out[:8])}")
        if self._footer:
            request.notes.append(f"a footer from line {self._footer.line}")
        return self._numbers.finish().reshape(-1, len(columns))
