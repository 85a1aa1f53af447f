"""Collecting numbers while the decimal mark is still being worked out."""

import math
from array import array
from collections.abc import Callable
from typing import NoReturn

import numpy as np

from nearreg.cli.files.request import Request
from nearreg.cli.files.text import numerals
from nearreg.cli.files.text.numerals import COMMA, POINT, is_missing, is_number, is_word, parse
from nearreg.core.vectors import Array


class WrongGuessError(Exception):
    """A decimal comma has turned up, after values were read in bulk with a decimal point."""


class Numbers:
    """Collects values while it works out, from those that leave no doubt, the decimal mark.

    With `trust_points`, a cell such as 1.234 has a decimal point unless another shows otherwise.
    """

    def __init__(
        self, request: Request, trust_points: bool, refuse_line: Callable[[str, int], NoReturn]
    ) -> None:
        self._request, self._refuse_line = request, refuse_line
        self._decimal = request.decimal
        self._trust_points = trust_points
        self._guessed = False
        self._values = array("d")
        self._doubts: list[tuple[int, str, int]] = []

    @property
    def likely_mark(self) -> str | None:
        return self._decimal or (POINT if self._trust_points else None)

    def extend_in_bulk(self, values: Array) -> None:
        """Take values that were read with the likely mark."""
        self._request.require_dense([len(self._values) + values.size])
        self._guessed = self._guessed or self._trust_points
        self._values.frombytes(values.tobytes())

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
            return numerals.stand_in(cell)
        marks = [self._decimal] if self._decimal else [POINT, COMMA]
        readings = {mark: value for mark in marks if (value := parse(cell, mark)) is not None}
        if not readings or not all(map(math.isfinite, readings.values())):
            self._refuse(cell, line, is_number(cell) and not readings)
        if self._guessed and self._decimal is None and "," in cell:
            raise WrongGuessError
        if len(readings) == 1:
            (self._decimal,) = readings
        elif readings[POINT] != readings[COMMA]:
            self._doubts.append((len(self._values), cell, line))
        return next(iter(readings.values()))

    def _refuse(self, cell: str, line: int, has_other_mark: bool) -> NoReturn:
        request = self._request
        if cell == numerals.UNCOMPUTED:
            request.refuse("a formula has no stored value; save the file from a spreadsheet", line)
        if is_missing(cell):
            request.refuse(
                f"a value is missing or not finite ({cell!r}){request.advice_on_gaps}", line
            )
        if has_other_mark:
            request.refuse(
                f"{cell[:40]!r} is not a finite number with a decimal {self._decimal}", line
            )
        kind = "number" if is_word(cell) else "finite number"
        self._refuse_line(f"{cell[:40]!r} is not a {kind}", line)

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
