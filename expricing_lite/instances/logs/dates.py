"""From a column of times to numbers. Dates become days, counted as spreadsheets count them."""

import calendar
import re

import numpy as np
import pandas as pd

from ..._support.arrays import Floats, Ints
from ..._support.times import DAY_ZERO, as_times
from .columns import Column
from .groups import firsts, one_each
from .numbers import Figures, usual_mark
from .options import Options

_YEAR, _MONTH, _DAY = r"(?:19|20)\d\d", r"(?:0?[1-9]|1[0-2])", r"(?:0?[1-9]|[12]\d|3[01])"
DATE = rf"(?=\d{{8}}$){_YEAR}{_MONTH}{_DAY}|{_MONTH}[.,]{_YEAR}"  # as 20240331 and 11.2024 are
_CLOCK = re.compile(
    r"(?:^|[t\s])(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([-+])([01]?\d):?([0-5]\d)?)?(?: utc)?$"
)
_TRIMMINGS = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(st|nd|rd|th)|\.$")
_YEAR_FIRST = re.compile(r"^(?=\d\d\W[a-z]+\W+\d(\d?[snrt]|$))")  # 24 March 12th
_MONTHS = {name[:size].lower(): name for name in calendar.month_name for size in range(3, 10)}
_LAYOUTS = "%Y %m %d|%d %B %Y|%d %B %y|%B %d %Y|%B %d %y|%Y %B %d|%m %Y|%B %Y|%Y %m|%Y %B"
_MEND = "write dates as 2024-03-31"


def read_times(
    time: Column, owners: Ints, others: list[Figures], options: Options
) -> tuple[Floats | None, bool]:
    """Each request's time, and whether times were dates. `others` may show the decimal mark."""
    time.refuse("NA|[-–—]", "is not a time; give one, or delete the row")
    given = ~time.holds("")
    words = Figures(time[np.arange(len(given)) == given.argmax()]).unreadable
    dated = bool(time.cells.dtype.kind == "M" or words or time.matches(f"|{DATE}").all())
    if dated:
        moments = np.full(len(given), np.nan)
        moments[given] = as_times(time.cells[given]) if time.typed else _days(time[given], options)
    else:
        clock = Figures(time)
        if clock.unreadable:
            problem = f"is not a number, but {time.text(given.argmax())!r} is; write times alike"
            raise time.error(clock.unreadable, problem)
        moments = clock.floats(options.decimal, usual_mark([*others, clock], options.separator), "")
    times = one_each(time, moments, owners, "time", "give a request one time, or rename one")

    steps = np.diff(times, prepend=times[0])
    if steps.min() == 0 or options.sort_times:
        return times, dated
    of_day = time.matches(r"\d\d?:.*").any()
    # A clock that goes back by over twelve hours has passed midnight.
    overnight = options.sort_times is False or steps[steps < 0].max() < -0.5
    if of_day and overnight and np.ptp(times) <= 1:
        return times + np.cumsum(steps < 0), dated
    if options.sort_times is False:
        return None, False
    if of_day or (not dated and (time.matches(r"0\d+([.,]\d+)?").any() or _may_be_coded(times))):
        mend = "pass sort_times=False to keep the file's order, or sort_times=True to sort them"
        problem = f"comes before the time above it, or else on a later day or year; {mend}"
        raise time.error(firsts(owners)[(steps < 0).argmax()], problem)
    return times, dated


def _may_be_coded(times: Floats) -> bool:
    """Whether every number could be a clock or a date, as 930, 9.30, 2024.9 and 31122024 could."""
    scales = [scale for scale in (1, 100, 10_000) if not (np.round(times * scale, 4) % 1).any()]
    if times.min() < 0 or not scales or (scales[0] > 1 and not (times % 0.25).any()):
        return False
    digits = np.round(times * scales[0])
    if 195_000 < digits.min() <= digits.max() < 206_000:  # 202409 sorts well, but 2024.9 does not
        return scales[0] > 1
    ends_in_year = digits.min() > 10_000 and (abs(digits % 10_000 - 2000) < 60).all()
    pairs_below_60 = (digits % 100 < 60).all() and (digits % 10_000 < 6000).all()
    led_by_hour_or_day = any(6 <= digits.max() / rest < 32 for rest in (100, 10_000))
    return bool(ends_in_year or (pairs_below_60 and led_by_hour_or_day))


def _days(column: Column, options: Options) -> Floats:
    """Days since 1899-12-30, in UTC where a zone is given."""
    places, texts = column.distinct
    split = pd.DataFrame(map(_split, texts), columns=["day", "seconds", "zoned"])
    numbers = _day_numbers(column, dict(zip(split["day"], texts, strict=True)), options)
    days, seconds = split["day"].map(numbers).to_numpy(), split["seconds"].to_numpy()
    mend = f"{_MEND} 14:30, or keep the file's order with ignore={[column.name]} and no time="
    column.refuse(np.isnan(days)[places], f"cannot be read as a time; {mend}")
    for what, has in ("date", split["day"] != ""), ("time zone", split["zoned"]):
        problem = f"has {'no' if has[0] else 'a'} {what}, unlike {texts[0]!r}; write times alike"
        column.refuse((has != has[0]).to_numpy()[places], problem)
    # Whole days are split off first, so that one moment is one float in any zone.
    return (days + seconds // 86400 + seconds % 86400 / 86400)[places]


def _split(cell: str) -> tuple[str, float, bool]:
    """The text of the date, the seconds since its midnight, and whether a zone was given.

    pandas would drop the zone of "10:00 EST" in some versions, and put "GMT+1" in the west.
    """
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


def _day_numbers(column: Column, cells: dict[str, str], options: Options) -> dict[str, float]:
    """Each date's number. Whether 01/02/2024 is in February goes by the rest of the column."""
    days = np.array(list(cells), object)
    dmy, mdy = _read_days(list(cells), "%d %m"), _read_days(list(cells), "%m %d")
    if (day_first := options.day_first) is None:
        short = [day for day in cells if re.fullmatch(r"\D*\d\d?(\W+\d+){2}\.?", day)]
        a, _, c = np.array([re.findall(r"\d+", day) for day in short] or [[0] * 3], float).T
        if c.max() <= 31 and np.ptp(a) <= 1 < np.ptp(c) and a.min() > 12:
            mend = f"{_MEND}, or if the day comes first pass day_first=True"
            raise column.error(cells[short[0]], f"is ambiguous: the year could come first; {mend}")
        by_day, by_month = days[np.isnan(dmy) < np.isnan(mdy)], days[np.isnan(mdy) < np.isnan(dmy)]
        if len(by_day) and len(by_month):
            problem = f"has the month first, unlike {cells[by_day[0]]!r}; {_MEND}"
            raise column.error(cells[by_month[0]], problem)
        # Where dates are written with dots, the day comes first.
        open_ = [day for day in days[abs(dmy - mdy) > 0] if "." not in day]
        if open_ and not len(by_day) + len(by_month):
            problem = "is ambiguous: the day or month may come first; pass day_first=True or False"
            raise column.error(cells[open_[0]], problem)
        day_first = not len(by_month)
    return dict(zip(cells, dmy if day_first else mdy, strict=True)) | {"": 0}


def _read_days(days: list[str], order: str) -> Floats:
    texts = (re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", day) for day in days)
    texts = (_YEAR_FIRST.sub("20", text) for text in texts)
    words = (re.split("[-/., ]+", _TRIMMINGS.sub("", text)) for text in texts)
    plain = [" ".join(_MONTHS.get(word, word) for word in each) for each in words]
    numbers = np.full(len(days), np.nan)
    for layout in f"{order} %Y|{order} %y|{_LAYOUTS}".split("|"):
        dates = pd.to_datetime(plain, format=layout, errors="coerce").to_numpy("datetime64[D]")
        found = (dates - np.datetime64(DAY_ZERO)) / np.timedelta64(1, "D")
        numbers = np.where(np.isnan(numbers) & (found > 0), found, numbers)
    return numbers
