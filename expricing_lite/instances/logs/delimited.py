"""From text to columns: the separator, the header, and which rows are data."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

import numpy as np

from .columns import MAX_COLUMNS, NO_ROWS, Column, check_extent, tidy_name
from .options import Options, bare_key

HEADER_WITHIN = 100
_LETTER = re.compile(r"[^\W\d]")


def text_columns(text: str, options: Options) -> list[Column]:
    # Files joined end to end have marks in the middle, and pasted text has invisible ones.
    text = re.sub(r"\r\r?\n|\r", "\n", re.sub("[\ufeff\u200b\u200e\u200f\u2060\x1a]", "", text))
    if not text.strip():
        raise ValueError(NO_ROWS)
    check_extent(text.count("\n", 0, -1), 0)
    # The csv module allows spaces before an opening quote, but not after a closing one.
    lines = re.sub(r'" +(?=[,;\t|\n]|$)', '"', text).split("\n")
    found = {}
    for separator in ",;\t|":
        tops: list[list[str]] = [[] for _ in lines[:HEADER_WITHIN]]
        for top in range(len(tops)):
            with suppress(ValueError):
                tops[top] = next(_records(lines, top, separator))[1]
        if (header := find_header(tops, options)) is not None:
            found[separator] = sum(map(bool, tops[header])), -header, tops
    if not found:
        row, line = next((row, line) for row, line in enumerate(lines, 1) if line.strip())
        raise ValueError(
            f"no column is named {options.value_name!r} (row {row} reads {line[:200]!r}); give its "
            f"name and not its place, as in value='price', within the first {HEADER_WITHIN} rows"
        )
    options.separator = max(found, key=lambda separator: found[separator][:2])
    _, top, tops = found[options.separator]
    check_above(tops, -top, options)
    return _columns(_records(lines, -top, options.separator), options.separator)


def find_header(tops: list[list[str]], options: Options) -> int | None:
    """Of the top rows that have the value's name, the first with the most names."""
    key, names = bare_key(options.value_name), [[*filter(None, row)] for row in tops]
    found = [top for top, row in enumerate(names) if key in map(bare_key, row[:MAX_COLUMNS])]
    if not _LETTER.search(key):  # any row of data might hold such a name, so only the first will do
        first = next((top for top, row in enumerate(names) if len(row) > 1), 0)
        numbered = names[first] == [*map(str, range(len(names[first])))]  # as pandas names columns
        worded = _LETTER.search("".join(names[first]))
        return first if first in found and (numbered or worded) else None
    return max(found, key=lambda top: len(names[top]), default=None)


def check_above(tops: list[list[str]], header: int, options: Options) -> None:
    """What stands above the header is a title, unless it is the same table with fewer columns."""
    names = set(map(bare_key, tops[header]))
    for top in range(header - 1):
        above = set(map(bare_key, filter(None, tops[top])))
        if {bare_key(options.value_name)} < above <= names and any(tops[top + 1]):
            problem = f"rows {top + 1} and {header + 1} are both headers"
            raise ValueError(f"{problem}; give both parts the same columns, or delete one")
    if header:
        options.guesses.append(f"(row {header + 1} was taken for the header)")


def _records(lines: list[str], top: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row from line `top` on, with its number and its trimmed cells."""
    ended = (line + "\n" for line in islice(lines, top, None))
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    row, lines_read = top + 1, 0
    strip = lru_cache(2**16)(str.strip)  # so that equal cells share one string
    try:
        for cells in reader:
            # Two stray quotes would swallow all the rows between them.
            spans = reader.line_num > lines_read + 1
            if spans and any("\n" in c and c.count(separator) >= len(cells) - 1 for c in cells):
                raise csv.Error
            yield row, list(map(strip, cells))
            row, lines_read = row + 1, reader.line_num
    except csv.Error:
        problem = 'a quote (") is not closed at the end of its cell, or the cell is too long'
        raise ValueError(f"row {row}: {problem}; close the quote or delete it") from None


def _columns(records: Iterator[tuple[int, list[str]]], separator: str) -> list[Column]:
    """The columns under the first record, without empty rows, comments or repeated headers."""
    _, header = next(records)
    rows, body, widths = [], [], dict[int, int]()  # each width, and the first row that has it
    for row, cells in records:
        remark = len(cells) == 1 and cells[0].startswith(("# ", "```"))
        if any(cells) and cells != header and not remark:
            rows.append(row)
            body += cells
            widths.setdefault(len(cells), row)
    if not body:
        raise ValueError(NO_ROWS)
    check_extent(len(rows), max(len(header), *widths))
    named = max(index for index, name in enumerate(header, 1) if name)
    # A comma in a number may have shifted a long row, so spare separators must end all or none.
    if len(widths) > 1 or min(widths) < named:
        usual = len(header) if len(header) in widths or min(widths) < named else min(widths)
        odd, row = next(pair for pair in widths.items() if pair[0] != usual)
        mend = f"add a {separator!r} for each empty cell, and put quotes round any that holds one"
        raise ValueError(f"row {row}: expected {usual} columns, but found {odd}; {mend}")
    grid, numbers = np.array(body, object).reshape(len(rows), -1).T, np.array(rows)
    names = [*map(tidy_name, header), *[""] * len(grid)]
    return [Column(name, cells, numbers) for name, cells in zip(names, grid, strict=False)]
