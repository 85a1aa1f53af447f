"""The moments that a column of dates stands for, under each strptime pattern that fits it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from itertools import pairwise

import numpy as np

from nearreg.cli.files.text.date_forms import MONTHS

# Nanoseconds since 1970. A time without a zone is taken as UTC.
Moments = list[int]
DAY = 86_400 * 10**9
# A date without a year is put into this one. It is strptime's choice, and no leap year.
NO_YEAR = 1900

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_ORDERS = ("Ymd", "dmY", "mdY", "dmy", "mdy", "ymd", "Ym", "mY", "my")
_ORDERS_WITHOUT_YEAR = ("md", "dm")


def patterns(day: str) -> list[str]:
    """Every order of day, month and year, with the separators of this example."""
    if day.isdecimal():
        return ["%Y%m%d%H%M%S"[: len(day) - 2]]
    gaps = re.split(r"\d+|[a-zA-Z]+", _abbreviated(day))[1:]
    orders: tuple[str, ...] = _ORDERS
    if re.search("[a-zA-Z]", day):
        orders = tuple(order.replace("m", "b") for order in _ORDERS + _ORDERS_WITHOUT_YEAR)
    return ["".join(map("%{}{}".format, o, gaps)) for o in orders if len(o) == len(gaps)]


def has_year(pattern: str) -> bool:
    return bool(re.search("%[yYGxc]", pattern))


def is_in_order(moments: Moments) -> bool:
    """Whether they never fall, or never rise."""
    return sorted(moments) in (moments, moments[::-1])


def have_like_steps(first: Moments, second: Moments) -> bool:
    """Whether the two differ only by a shift and by leap days."""
    shifts = [one - other for one, other in zip(first, second, strict=True)]
    return all(abs(later - earlier) <= DAY for earlier, later in pairwise(shifts))


def read(dates: list[re.Match[str]], pattern: str) -> Moments:
    """The moments of the dates, up to the first that this pattern does not fit."""
    days = list(_days([date[1] for date in dates], pattern))
    if "%y" not in pattern or not days:
        return list(_moments(days, dates))
    # Two digits leave the century open. Let the years run on, as from 99 to 00, and keep them
    # near 2000. If that leaves the rows out of order, each year is taken between 1950 and 2049.
    years = np.array([day.year for day in days])
    running = np.unwrap(years, period=100)
    running -= 100 * round(((running.min() + running.max()) / 2 - 2000) / 100)
    moments = list(_moments(_in_years(days, running.tolist()), dates))
    if len(moments) == len(days) and is_in_order(moments):
        return moments
    return list(_moments(_in_years(days, ((years - 1950) % 100 + 1950).tolist()), dates))


def _abbreviated(day: str) -> str:
    """The text with September, Sept or Sept. as Sep, and so for each month."""

    def short(word: re.Match[str]) -> str:
        is_month = any(month.startswith(word[1].lower()) for month in MONTHS.split())
        return word[1][:3] if is_month else word[0]

    return re.sub(r"([a-zA-Z]{3,})\.?", short, day)


def _days(texts: list[str], pattern: str) -> Iterator[datetime]:
    pattern, year = re.sub(r"%[bB]\.?", "%b", pattern), ""
    if not has_year(pattern):
        has_leap_day = any(re.search(r"(?i)feb\D*29|29\D*feb", text) for text in texts)
        pattern, year = f"{pattern} %Y", f" {NO_YEAR + 4 * has_leap_day}"
    known: dict[str, datetime] = {}
    with suppress(ValueError, re.error):
        for text in texts:
            if text not in known:
                known[text] = datetime.strptime(_abbreviated(text) + year, pattern)
            yield known[text]


def _in_years(days: list[datetime], years: list[int]) -> Iterator[datetime]:
    return (day.replace(year=year) for day, year in zip(days, years, strict=True))


def _moments(
    days: Iterator[datetime] | list[datetime], dates: list[re.Match[str]]
) -> Iterator[int]:
    with suppress(ValueError):
        for moment, (_, clock, noon, zone) in zip(days, map(re.Match.groups, dates), strict=False):
            # Python's times end at microseconds, so the fraction is kept apart.
            whole, _, fraction = (clock or "").partition(".")
            if clock:
                own = time.fromisoformat("0" * (whole[1:2] == ":") + whole + (zone or ""))
                hour = own.hour % 12 + 12 * (noon.lower() == "pm") if noon else own.hour
                moment = datetime.combine(moment, own.replace(hour=hour))
            since = moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH
            yield 1000 * (since // timedelta(microseconds=1)) + int(fraction[:9].ljust(9, "0"))
