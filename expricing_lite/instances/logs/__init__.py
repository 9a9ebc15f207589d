"""Users' own logs, from CSV files. docs/log-format.md describes the format."""

import os
from collections.abc import Sequence
from pathlib import Path

from ...model import Requests
from .columns import name_key, read_columns
from .menus import assemble
from .text import Source, decode, read_bytes

# Numbers in this range can be a spreadsheet's serial numbers, for dates from 1954 to 2119.
_SERIALS = (20_000, 80_000)


def read_log(
    path: Source,
    *,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    ignore: Sequence[str] = (),
) -> Requests:
    """A CSV file, given by its path or its bytes, as requests in order of time.

    A row is an option. The column `value` is required. `time` (numbers or dates) and `request`
    (rows that share it form one menu) are optional. Every other column is a resource, unless
    `ignore` names it. Dates become days since 1899-12-30.

    `decimal` ("." or ","), `day_first` and `encoding` are worked out from the file. Where it leaves
    one open, a ValueError names the cell and asks for it.
    """
    return _read(path, "the log", decimal, day_first, encoding, ignore)[0]


def read_pair(
    sample: Source,
    live: Source,
    *,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    ignore: Sequence[str] = (),
) -> tuple[Requests, Requests]:
    """Two logs, both with the sample's resources, in its order and spelling.

    Names are matched whatever their case and spaces. A resource that only one log has is an error,
    since a misspelt name would otherwise become a second resource. Options are as in `read_log`.
    """
    options = decimal, day_first, encoding, ignore
    past, past_dated = _read(sample, "the sample", *options)
    present, present_dated = _read(live, "the live log", *options)
    ours, theirs = ({name_key(name): name for name in r.resources or ()} for r in (past, present))
    if ours.keys() != theirs.keys():
        lone = [
            f"only {log} has {', '.join(repr(names[key]) for key in names if key not in others)}"
            for log, names, others in (("the sample", ours, theirs), ("the live log", theirs, ours))
            if names.keys() - others.keys()
        ]
        raise ValueError(
            f"the logs' resources differ: {' and '.join(lone)}; spell the names alike, add an "
            "empty column to the log that never uses a resource, or leave it out with ignore=[…]"
        )
    if past.times is not None and present.times is not None and past_dated != present_dated:
        numbers = present.times if past_dated else past.times
        if not _SERIALS[0] <= numbers[0] <= numbers[-1] <= _SERIALS[1]:
            raise ValueError(
                "column 'time' has dates in one log and plain numbers in the other, so they cannot "
                "be lined up; write both alike, or pass ignore=['time'] to go by row order"
            )
    places = {key: place for place, key in enumerate(theirs)}
    consumption = present.consumption.take([places[key] for key in ours], axis=2)
    return past, Requests(present.values, consumption, present.times, resources=past.resources)


def example_pair() -> tuple[Path, Path]:
    """The paths of a made-up sample and live log: jobs for a rendering farm, a year apart."""
    data = Path(__file__).parents[2] / "data"
    return data / "example_sample.csv", data / "example_live.csv"


def _read(
    source: Source,
    role: str,
    decimal: str | None,
    day_first: bool | None,
    encoding: str | None,
    ignore: Sequence[str],
) -> tuple[Requests, bool]:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal is {decimal!r}; use '.' or ','")
    if day_first not in (None, True, False):
        raise ValueError(f"day_first is {day_first!r}; use True or False")
    try:
        text = decode(read_bytes(source), encoding)
        names = [ignore] if isinstance(ignore, str) else ignore
        return assemble(*read_columns(text, names), decimal, day_first)
    except ValueError as error:
        named = f" {os.fspath(source)[-200:]}" if isinstance(source, str | os.PathLike) else ""
        raise ValueError(f"{role}{named}: {error}") from None
