"""Arrival times of any kind, as numbers."""

from datetime import UTC, date, timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Floats, as_floats

# With this origin, a date equals the serial number that a spreadsheet may write in its place.
DAY_ZERO = date(1899, 12, 30)


def as_times(times: ArrayLike) -> Floats:
    """Numbers as they are, dates as days since `DAY_ZERO` (in UTC), and durations as days."""
    try:
        raw = np.asarray(times)
    except ValueError:
        return as_floats("times", times, "n")
    if raw.size and isinstance(first := raw.flat[0], str):
        mend = "give a number or a date, as from pandas.to_datetime"
        raise ValueError(f"the time {str(first)!r} is text; {mend}")
    if raw.dtype.kind == "O" and raw.ndim == 1 and raw.size:
        if all(isinstance(time, date) for time in raw):
            raw = _as_datetime64(raw.tolist())
        elif all(isinstance(time, timedelta) for time in raw):
            raw = raw.astype("timedelta64[us]")
    if raw.dtype.kind in "mM" and np.isnat(raw).any():
        raise ValueError(f"times[{np.isnat(raw).argmax()}] is missing (NaT); give it a time")
    if raw.dtype.kind == "M":
        # Whole days are split off first, so that one moment is one float in any unit.
        days = raw.astype("datetime64[D]")
        seconds = (raw - days) / np.timedelta64(1, "s")
        raw = (days - np.datetime64(DAY_ZERO)).astype(float) + seconds / 86400
    elif raw.dtype.kind == "m":
        raw = raw / np.timedelta64(1, "D")
    return as_floats("times", raw, "n", signed=True)


def as_dates(times: Floats | None) -> NDArray[np.datetime64]:
    """The dates that `as_times` turned into days, to the millisecond."""
    if times is None or not 1000 < times[0] <= times[-1] < 100_000:  # from 1902 to 2173
        raise ValueError("the requests' times are not dates; leave out dates=True")
    return np.datetime64(DAY_ZERO) + np.rint(times * 86_400_000).astype("timedelta64[ms]")


def _as_datetime64(times: list) -> NDArray[np.datetime64]:
    known = [time if time == time else None for time in times]  # pandas' NaT differs from itself
    zoned = {getattr(time, "tzinfo", None) is not None for time in known if time}
    if len(zoned) > 1:
        raise ValueError("only some of the times have a time zone; give one to all or to none")
    if True in zoned:
        known = [time and time.astimezone(UTC).replace(tzinfo=None) for time in known]
    return np.array(known, "datetime64[us]")
