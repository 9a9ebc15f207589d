"""From dates and clock times to days, counted as spreadsheets count them."""

import math
import re
from datetime import date
from functools import cache

import numpy as np

from ..._checks import Floats
from .columns import Column

# With this origin, a date equals the serial number that a spreadsheet may write in its place.
_ORIGIN = date(1899, 12, 30)
_MONTHS = "january february march april may june july august september october november december"
_CLOCK = re.compile(
    r"(?:^|[t\s])(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([-+])([01]?\d):?([0-5]\d)?)?(?: utc)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_DAY, _MONTH, _YEAR = r"(?P<d>\d\d?)(?:st|nd|rd|th)?", r"(?P<m>[a-z]{3,})", r"(?P<y>\d{4}|\d\d)"
_NAMED = [
    re.compile(r"[-/., ]+".join(order))
    for order in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR), (_YEAR, _MONTH, _DAY))
]


def are_compact_dates(column: Column) -> bool:
    """Whether every cell is like 20240331, which would also pass for a number."""
    return all(_COMPACT.fullmatch(cell) for cell in column.cells if cell)


def read_dates(column: Column, day_first: bool | None) -> Floats:
    """Days since 1899-12-30, in UTC where a zone is given, with NaN for an empty cell."""
    split = {cell: _split(cell) for cell in dict.fromkeys(column.cells) if cell}
    if day_first is None:
        day_first = _is_day_first(column, {cell: parts[0] for cell, parts in split.items()})
    day_number = cache(lambda text: _day_number(text, day_first))
    days = {"": math.nan}
    kinds: dict[str, str] = {}
    for cell, (day, seconds, zoned) in split.items():
        try:
            # Whole days are split off first, so that one moment is one float in any zone.
            whole, rest = divmod(seconds, 86400)
            days[cell] = day_number(day) + whole + rest / 86400
        except ValueError:
            raise column.error(
                cell,
                "cannot be read as a time; use numbers throughout, or dates such as 2024-03-31, "
                "2024-03-31 14:30 or 2024-03-31 14:30+01:00",
            ) from None
        kind = ("a date" if day else "a time of day") + (" with a time zone" if zoned else "")
        kinds.setdefault(kind, cell)
    if len(kinds) > 1:
        (kind, first), (other_kind, other), *_ = kinds.items()
        raise column.error(
            other,
            f"is {other_kind}, but row {column.row_of(first)} has {kind}; write all times alike",
        )
    return np.array([days[cell] for cell in column.cells])


def _split(cell: str) -> tuple[str, float, bool]:
    """The text of the date, the seconds since its midnight, and whether a zone was given."""
    text = " ".join(cell.lower().split())
    if (clock := _CLOCK.search(text)) is None:
        return text, 0, False
    hour, minute, second, half, utc, sign, zone_hour, zone_minute = clock.groups("")
    day = text[: clock.start()].rstrip(", ")
    if int(hour) > (12 if half else 24) and (day or half):
        return text, 0, False
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    offset = int(sign + "1") * (int(zone_hour or 0) * 60 + int(zone_minute or 0))
    seconds = (hours * 60 + int(minute) - offset) * 60 + float(second.replace(",", ".") or 0)
    return day, seconds, bool(utc or sign)


def _is_day_first(column: Column, days: dict[str, str]) -> bool:
    """Whether 01/02/2024 is in February, going by the rest of the column."""
    cell_of = {day: cell for cell, day in reversed(days.items())}
    fields = {
        cell_of[day]: tuple(map(int, match.groups()))
        for day in dict.fromkeys(days.values())
        if (match := _YEAR_LAST.fullmatch(day))
    }
    if not fields:
        return True
    firsts, _, years = zip(*fields.values(), strict=True)
    if max(years) <= 31 and np.ptp(firsts) <= 1 < np.ptp(years) and min(firsts) > 12:
        raise column.error(
            next(iter(fields)),
            "is ambiguous: the year could come first or last; write dates as 2024-03-31, or pass "
            "day_first=True if it comes last",
        )
    by_day = next((cell for cell, (a, b, _) in fields.items() if b <= 12 < a), None)
    by_month = next((cell for cell, (a, b, _) in fields.items() if a <= 12 < b), None)
    if by_day and by_month:
        raise column.error(
            by_month,
            f"has the month first, but {by_day!r} in row {column.row_of(by_day)} has the day "
            "first; write all dates as 2024-03-31",
        )
    if by_day or by_month:
        return bool(by_day)
    for cell, (a, b, _) in fields.items():
        # Where dates are written with dots, the day comes first.
        if a != b and max(a, b) <= 12 and "." not in days[cell]:
            raise column.error(
                cell,
                "is ambiguous: no date in the column shows whether the day or the month comes "
                "first; pass day_first=True or day_first=False, or write dates as 2024-03-31",
            )
    return True


def _day_number(text: str, day_first: bool) -> int:
    if not text:
        return 0
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        year, month, day = map(int, match.groups())
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        day, month = (first, second) if day_first else (second, first)
    elif match := next(filter(None, (p.fullmatch(_WEEKDAY.sub("", text)) for p in _NAMED)), None):
        month = [name.startswith(match["m"]) for name in _MONTHS.split()].index(True) + 1
        year, day = int(match["y"]), int(match["d"])
    else:
        raise ValueError(text)
    if year < 100:
        year += 2000 if year < 69 else 1900
    return (date(year, month, day) - _ORIGIN).days
