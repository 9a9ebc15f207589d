"""From text to named columns of cells: the separator, the header, and which rows are data."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

MAX_ROWS = 2_000_000
_HEADER_WITHIN = 100
_SEPARATORS = ",;\t|"
_UNIT = re.compile(r"[(\[].*[)\]]$")
_NOTES = re.compile(r"(note|comment|remark|description)s?")


@dataclass(frozen=True)
class Column:
    name: str
    cells: Sequence[str]
    rows: Sequence[int]  # as a spreadsheet would number them

    def error(self, cell: str | int, problem: str) -> ValueError:
        """An error about the cell at an index, or the first one that holds a given text."""
        index = self.cells.index(cell) if isinstance(cell, str) else cell
        text = self.cells[index]
        shown = repr(text if len(text) <= 40 else text[:40] + "…") if text else "the cell"
        return ValueError(f"row {self.rows[index]}, column {self.name!r}: {shown} {problem}")

    def row_of(self, cell: str) -> int:
        return self.rows[self.cells.index(cell)]

    def __getitem__(self, which: slice) -> "Column":
        return Column(self.name, self.cells[which], self.rows[which])


def name_key(name: str) -> str:
    """What two spellings of a name share, whatever their case and spaces."""
    return "".join(unicodedata.normalize("NFC", name).casefold().split())


def read_columns(text: str, ignore: Sequence[str]) -> tuple[dict[str, Column], str]:
    """The columns, under "value", "time", "request" or a resource's `name_key`; the separator."""
    if not text.strip():
        raise ValueError("the file is empty; save a header and at least one row in it")
    if text.count("\n") > MAX_ROWS:
        raise ValueError(f"the file is over the limit of {MAX_ROWS:,} rows; keep a shorter period")
    # The csv module allows spaces before an opening quote, but not after a closing one.
    lines = re.sub(r'" +(?=[,;\t|\n]|$)', '"', text).split("\n")
    top, separator = _find_header(lines)
    records = _records(lines, top, separator)
    header_row, header = next(records)
    rows, body = _body(records, header, separator)

    columns: dict[str, Column] = {}
    ignored = {name_key(name) for name in ignore}
    for index, cells in enumerate(zip(*body, strict=False)):
        name = header[index] if index < len(header) else ""
        name = " ".join(unicodedata.normalize("NFC", name).split())
        key = name_key(name)
        if key in ignored or _is_spare(key, index, cells):
            continue
        if not key:
            filled = next(row for row, cell in zip(rows, cells, strict=True) if cell)
            raise ValueError(
                f"row {filled}, column {index + 1}: this entry has no name above it in row "
                f"{header_row}; name the column, delete it, or put quotes round any cell that "
                f"holds a {separator!r}"
            )
        if key in columns:
            raise ValueError(
                f"row {header_row}, column {index + 1}: {name!r} names two columns; "
                "rename or delete one"
            )
        columns[key] = Column(name, cells, rows)
    for role in "value", "time", "request":
        with_unit = [key for key in columns if _UNIT.sub("", key) == role]
        if role not in columns and len(with_unit) == 1:
            columns[role] = columns.pop(with_unit[0])
    if "value" not in columns:
        raise ValueError(f"row {header_row}: name exactly one column 'value', and do not ignore it")
    return columns, separator


def _find_header(lines: list[str]) -> tuple[int, str]:
    """The line and separator that give the most names, one of them `value`.

    Whatever is above that line is skipped: titles, export details, Excel's `sep=;`.
    """
    best, found = 0, None
    for top in range(min(len(lines), _HEADER_WITHIN)):
        for separator in _SEPARATORS:
            try:
                _, cells = next(_records(lines, top, separator))
            except ValueError:
                continue
            keys = [_UNIT.sub("", name_key(cell)) for cell in cells if cell]
            if "value" in keys and len(keys) > best:
                best, found = len(keys), (top, separator)
    if found is None:
        row, line = next((row, line) for row, line in enumerate(lines, 1) if line.strip())
        raise ValueError(
            f"no column is named 'value' (row {row} reads {line[:80]!r}); put a header such as "
            f"'time,value,seats' in the first {_HEADER_WITHIN} rows, with commas, semicolons or "
            "tabs between the names"
        )
    return found


def _records(lines: list[str], top: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row from line `top` on, with its number and its trimmed cells."""
    ended = (line + "\n" for line in islice(lines, top, None))
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    row, lines_read = top + 1, 0
    try:
        for cells in reader:
            # Two stray quotes would swallow all the rows between them.
            if reader.line_num > lines_read + 1 and any(
                "\n" in cell and cell.count(separator) >= len(cells) - 1 for cell in cells
            ):
                raise csv.Error
            yield row, list(map(str.strip, cells))
            row, lines_read = row + 1, reader.line_num
    except csv.Error:
        raise ValueError(
            f'row {row}: a quote (") is not closed at the end of its cell, or the cell is too '
            "long; close the quote or delete it"
        ) from None


def _body(
    records: Iterator[tuple[int, list[str]]], header: list[str], separator: str
) -> tuple[list[int], list[tuple[str, ...]]]:
    """The rows of data and their numbers, without empty rows, comments or repeated headers."""
    rows, body = [], []
    for row, cells in records:
        remark = len(cells) == 1 and cells[0].startswith(("# ", "```"))
        if any(cells) and cells != header and not remark:
            rows.append(row)
            body.append(tuple(cells))
    if not body:
        raise ValueError("there are no rows below the header; add one row for each option")
    named = max(index for index, name in enumerate(header, 1) if name)
    widths = set(map(len, body))
    # A row longer than the others may have been shifted by a comma in a number, even if its last
    # cell is empty. So spare separators must end every row or none.
    if len(widths) > 1 or min(widths) < named:
        usual = len(header) if len(header) in widths or min(widths) < named else min(widths)
        row, odd = next(pair for pair in zip(rows, body, strict=True) if len(pair[1]) != usual)
        mend = (
            f"add a {separator!r} for each empty cell, or delete the row if it is not an option"
            if len(odd) < usual
            else f"delete the spare cells, or put quotes round a cell that holds a {separator!r}"
        )
        raise ValueError(f"row {row}: expected {usual} columns, but found {len(odd)}; {mend}")
    return rows, body


def _is_spare(key: str, index: int, cells: Sequence[str]) -> bool:
    """An empty column with no name, the row numbers that pandas and R write, or notes in words."""
    if _NOTES.fullmatch(key):
        return not any(re.fullmatch(r"[\d.,]*\d", cell) for cell in set(cells))
    if index == 0 and key in ("", "unnamed:0") and all(map(str.isdigit, cells)):
        return len(set(cells)) == len(cells)
    return not key and not any(cells)
