"""The user's way to say where the data are in a text or a sheet: FILE:lines=3-10,columns=2-."""

import re
from typing import NamedTuple, Self

_SPAN = re.compile(r"(lines|columns)=([1-9]\d*)(-(\d*))?")


class Span(NamedTuple):
    """Counted from 1, with both ends. `last` is None for all the rest."""

    first: int
    last: int | None

    def holds(self, number: int) -> bool:
        return self.first <= number <= (self.last or number)


class Area(NamedTuple):
    """What is None is found from the file."""

    lines: Span | None = None
    columns: Span | None = None

    @classmethod
    def of(cls, pick: str | None) -> Self:
        """Any pick that is no area is the name of something."""
        spans = {}
        for part in (pick or "").split(","):
            if not (span := _SPAN.fullmatch(part)):
                return cls()
            kind, first, dash, last = span.groups()
            spans[kind] = Span(int(first), int(last) if last else None if dash else int(first))
        return cls(**spans)

    def has_line(self, number: int) -> bool:
        return self.lines is None or self.lines.holds(number)
