"""Users' own logs, from files or tables in memory. docs/log-format.md describes the format."""

import os
import warnings
from pathlib import Path
from typing import Any

from ..._support.names import places
from ...model import Requests
from .options import Options


def read_log(path: Any, **options: Any) -> Requests:
    """A table as requests, in order of time.

    It is a .csv, .csv.gz or .xlsx file (a path, an open file or bytes), a dict of columns, or a
    pandas, polars or Arrow table. A row is an option. The column `value` is required. `time` and
    `request` (rows that share it form one menu) are optional. Every other column is a resource.

    Name your own columns as in value="fare", time="booked", resources=["seats"] or ignore=["id"].
    Where a table can be read in two ways, an error prints the argument that settles it.

    >>> ep.read_log({"fare": [90, 150], "seats": [1, 2]}, value="fare").resources
    ['seats']
    """
    return _read({"the log": path}, options)[0][0]


def read_pair(sample: Any, live: Any, **options: Any) -> tuple[Requests, Requests]:
    """Two logs, both with the sample's resources, in its order. Options are as in `read_log`."""
    logs = _read({"the sample": sample, "the live log": live}, options)
    (past, past_dated), (present, present_dated) = logs
    order = places(present.resources or (), past.resources or (), "the live log", "the sample")
    if past.times is not None and present.times is not None and past_dated != present_dated:
        numbers = present.times if past_dated else past.times
        if not 20_000 <= numbers[0] <= numbers[-1] <= 80_000:  # serial dates, from 1954 to 2119
            problem = "the times are dates in one log and plain numbers in the other"
            raise ValueError(f"{problem}; write both alike, or ignore them to go by row order")
    if order != sorted(order):
        present.consumption = present.consumption.take(order, axis=2)
    present.resources = past.resources
    return past, present


def example_pair() -> tuple[Path, Path]:
    """The paths of a made-up sample and live log: jobs for a rendering farm, a year apart."""
    data = Path(__file__).parents[2] / "data"
    return data / "example_sample.csv", data / "example_live.csv"


def _read(sources: dict[str, Any], given: dict[str, Any]) -> list[tuple[Requests, bool]]:
    """Each log, and whether its times were dates."""
    from .menus import assemble  # here, since pandas is slow to import
    from .sources import read_table

    logs, header = list[tuple[Requests, bool]](), list[str]()
    for label, source in sources.items():
        if isinstance(source, str | os.PathLike):
            label += f" {os.fspath(source)[-200:]}"
        options = Options(**given)
        try:
            columns = read_table(source, options)
            header += [column.name for column in columns]
            if len(logs) == len(sources) - 1:  # one log is enough to have a column to be ignored
                options.check_named(options.ignore, header)
            logs.append(assemble(columns, options))
        except MemoryError:
            raise ValueError(f"{label}: not enough memory; keep fewer rows or columns") from None
        except ValueError as error:
            raise ValueError(" ".join([f"{label}: {error}", *options.guesses])) from None
        for note in options.notes:
            warnings.warn(f"{label}: {note}", stacklevel=3)
    return logs
