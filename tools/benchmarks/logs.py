"""The largest tables of each shape, each read in a new process whose address space is capped.

On Linux: `python -m tools.benchmarks.logs 3`, for a cap of 3 GB. Names after the cap choose tables.
"""

import io
import re
import resource
import subprocess
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import expricing_lite as ep

RANDOM = np.random.default_rng(0)


def file_of(header, row, rows):
    return "\n".join([header, *map(row, range(rows))]).encode()


def named(columns):
    return "value" + "".join(f",r{j}" for j in range(columns))


def bookings(rows):
    """A time to the second, a key, and four amounts."""
    times = np.datetime64("2024-01-01") + RANDOM.integers(3e7, size=rows).astype("m8[s]")
    amounts = {name: RANDOM.lognormal(size=rows).round(2) for name in ("value", "a", "b", "c")}
    return {"time": times, "request": np.arange(rows), **amounts}


def bookings_file(rows):
    table = bookings(rows)
    return file_of(",".join(table), lambda i: ",".join(str(x[i]) for x in table.values()), rows)


def bookings_frame(rows):
    import pandas as pd

    return pd.DataFrame(bookings(rows))


def long_form(resources):
    def row(i):
        return f"{RANDOM.integers(1, 999)},r{i % resources},1"

    return file_of("value,resource,amount", row, 100_000)


def all_different(columns):
    def row(i):
        return ",".join(str(10**6 + i * columns + j) for j in range(columns))

    return file_of(named(columns - 1), row, 49_000_000 // (8 * columns))


def workbook(rows):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(named(3).split(","))
    for row in RANDOM.lognormal(size=(rows, 4)).round(4).tolist():
        sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


TABLES = {
    "csv": partial(bookings_file, 100_000),
    "csv-50MB": partial(bookings_file, 1_050_000),
    "all-different": partial(all_different, 4),
    "short-cells": lambda: file_of(named(15), lambda _: "10" + ",10" * 15, 1_040_000),
    "empty-cells": lambda: file_of(named(23), lambda _: "1" + "," * 23, 1_999_000),
    "most-columns": lambda: file_of(named(99_999), lambda _: "1" + ",1" * 99_999, 240),
    "workbook": partial(workbook, 10**6),
    "long-900": partial(long_form, 900),
    "long-2000": partial(long_form, 2000),
    "frame": partial(bookings_frame, 10**6),
    "frame-text": lambda: dict.fromkeys(named(11).split(","), tuple(map(str, range(2 * 10**6)))),
    "frame-largest": lambda: dict.fromkeys(named(99).split(","), RANDOM.random(2 * 10**6)),
}


def outcome(name):
    table = TABLES[name]()
    began = time.process_time()
    try:
        log = ep.read_log(table)
    except ValueError as error:
        return f"refused after {time.process_time() - began:.1f} s: {error}"
    said = f"read in {time.process_time() - began:.1f} s, {peak()}"
    if name.startswith("long"):
        ep.hindsight(log, 10)
        said += f"; with hindsight {peak()}"
    return said


def peak():
    status = Path("/proc/self/status").read_text(encoding="ascii")
    space, held = (int(re.search(rf"{key}:\s*(\d+)", status)[1]) for key in ("VmPeak", "VmHWM"))
    return f"peak {held * 1024 / 1e9:.2f} GB ({space * 1024 / 1e9:.2f} GB of address space)"


if __name__ == "__main__":
    cap, *names = sys.argv[1:]
    if len(names) == 1:
        resource.setrlimit(resource.RLIMIT_AS, (int(float(cap) * 1e9),) * 2)
        warnings.simplefilter("ignore", UserWarning)
        print(f"{names[0]}: {outcome(names[0])}")
    else:
        for name in names or TABLES:
            subprocess.run([sys.executable, "-m", __spec__.name, cap, name], check=False)
