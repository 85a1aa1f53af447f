"""Numbers as people and programs write them."""

import math
import re
from functools import lru_cache

from nearreg.cli.files.text.date_forms import DATE

POINT, COMMA = "point", "comma"
# What stands for a formula whose value the spreadsheet does not hold.
UNCOMPUTED = "0=?"

_LOOKALIKES = str.maketrans("−–‒－＋．，\u00a0\u202f\u2009’", "----+.,   '")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_POWER = re.compile(r" ?(?:[x×*·] ?10(?:\^|\*\*|(?=[⁰¹²³⁴-⁹⁺⁻]))|\*\^)[({]?([-+⁺⁻]?\w+)[)}]?$")
_MISSING = re.compile(
    r"|[-+]?(nan|inf|infinity|∞)|n/?a|n\.[ad]\.?|null|none|nil|missing|<na>|\\n|[-–—?.*]+|#+"
    r"|#(n/a|nv|div/0!|value!|ref!|num!|name\?|null!|wert!|zahl!)",
    re.IGNORECASE,
)


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}([{other} '_])\d{{3}}(?:\1\d{{3}})*|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][-+]?\d+)?")


_PATTERNS = {POINT: _pattern(".", ","), COMMA: _pattern(",", ".")}
_PLAIN = {
    POINT: str.maketrans("dD", "ee", ", '_"),
    COMMA: str.maketrans("dD,", "ee.", ". '_"),
}


@lru_cache(maxsize=1024)
def parse(cell: str, decimal: str) -> float | None:
    """The value of a cell with this decimal mark, or None if it is no number."""
    if not _PATTERNS[decimal].fullmatch(cell):
        cell = cell.translate(_LOOKALIKES)
        cell = _POWER.sub(lambda power: "e" + power[1].translate(_SUPERSCRIPTS), cell)
        if not _PATTERNS[decimal].fullmatch(cell):
            return None
    return float(cell.translate(_PLAIN[decimal]))


def is_number(cell: str) -> bool:
    return parse(cell, POINT) is not None or parse(cell, COMMA) is not None


@lru_cache(maxsize=1024)
def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or one of the usual stand-ins for a value."""
    return _MISSING.fullmatch(cell) is not None


def stand_in(cell: str) -> float:
    """The value of a missing cell: NaN, unless it spells infinity."""
    is_infinite = re.fullmatch(r"[-+]?(inf|infinity|∞)", cell, re.IGNORECASE)
    return float(cell.replace("∞", "inf")) if is_infinite else math.nan


def is_date(cell: str) -> bool:
    """Whether the cell starts with a date, and is no number."""
    return DATE.match(cell) is not None and not is_number(cell)


@lru_cache(maxsize=1024)
def is_word(cell: str) -> bool:
    """Whether the cell is text, rather than a number, a mistyped number or a missing one."""
    # A time of day, or a ruled line.
    if is_date(cell) or re.fullmatch(r"\d\d?:[\d:.]+|[-=_+]{4,}", cell):
        return True
    if is_missing(cell) or is_number(cell) or cell.lower() in ("true", "false"):
        return False
    return not re.match(r"\W*\d|[lOI][.,]\d", cell) or bool(re.search(r"[^\W\d_]{3}", cell))


def in_order(cells: list[str]) -> list[float]:
    """Their values, if these numbers could be labels: they rise or fall, or are a lone 0."""
    for mark in (POINT, COMMA):
        values = [value for cell in cells if (value := parse(cell, mark)) is not None]
        if len(values) == len(cells) and sorted(set(values)) in (values, values[::-1]):
            return values if len(values) > 1 or values == [0] else []
    return []
