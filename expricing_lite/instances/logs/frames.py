"""Tables whose numbers and dates are typed: a dict, pandas, polars, Arrow, or a workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._support.names import name_key
from .columns import NO_ROWS, UNWORKED, Column, check_extent, check_room, tidy_name
from .dates import DATE
from .delimited import HEADER_WITHIN, check_above, find_header
from .options import ROLES, Options, bare_key

MAX_TEXTS = 25_000_000  # as many cells as the largest file can fill
MAX_XML = 200_000_000
Named = list[tuple[Any, Any]]  # each column's name and cells
_FORMULA = rb'<c (r="\w+")(?![^>]*t="str")[^>]*>\s*<f\b[^<]*(</f>)?\s*(<v ?/>|<v>%s</v>)?\s*</c>'


def frame_columns(source: Any, options: Options) -> list[Column]:
    if isinstance(source, Mapping):
        named = _dict_items(source)
    elif isinstance(source, pd.DataFrame):
        columns = _columns(list(_with_index(source, options).items()), 1, options)
        for level in range(source.index.nlevels if columns else 0):
            if (labels := source.index.get_level_values(level)).dtype.kind == "O":
                rows = columns[0].rows
                options.row_labels.append(Column("", _as_words(labels[rows - 2]), rows))
        return columns
    elif hasattr(source, "__arrow_c_stream__") and not hasattr(source, "dtype"):  # as a Series has
        frame = nw.from_native(source, eager_only=True, pass_through=True)
        if not isinstance(frame, nw.DataFrame):
            frame = nw.from_arrow(source, backend="pyarrow")
        named = []
        for series in frame.iter_columns():
            plain = series.dtype.is_integer() or series.dtype.is_float()
            named.append((series.name, series.to_numpy() if plain else series.to_list()))
    else:
        raise ValueError(
            f"got a {type(source).__name__}; pass a path, an open file, bytes, a dict of columns, "
            "or a pandas, polars or Arrow table (collect a lazy one first)"
        )
    return _columns(named, 1, options)


def workbook_columns(data: bytes, options: Options) -> list[Column]:
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError as error:
        mend = "run `pip install python-calamine`, or install expricing-lite[tables]"
        raise ImportError(f"an .xlsx file needs python-calamine; {mend}") from error
    try:
        book = CalamineWorkbook.from_filelike(marked := _with_formulas_marked(data))
        has_merges = b"mergeCell " in marked.getvalue()  # looking for them reads a sheet twice
        del marked  # calamine has its own copy
        if options.sheet and options.sheet not in book.sheet_names:
            raise ValueError(f"no sheet is named {options.sheet!r}; choose from {book.sheet_names}")
        sheets, merges = {}, {}
        for name in [options.sheet] if options.sheet else book.sheet_names:
            sheet = book.get_sheet_by_name(name, load_merged_cells=has_merges)
            merges[name] = has_merges and sheet.merged_cell_ranges
            sheets[name] = sheet.to_python(False, preserve_errors=True, empty_as_none=True)
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(f"not a sound .xlsx file ({error}); save the table as CSV") from None
    logs = [name for name in sheets if find_header(_tops(sheets[name]), options) is not None]
    if len(logs) > 1:
        problem = f"the sheets {logs} each have a column {options.value_name!r}"
        raise ValueError(f"{problem}; choose one, as in sheet={logs[0]!r}")
    name = [*logs, *sheets][0]
    options.guesses.append(f"(this is sheet {name!r} of {book.sheet_names})")
    header = find_header(tops := _tops(sheets[name]), options) or 0
    check_above(tops, header, options)
    for (top, left), _ in merges[name] or ():
        if header < top < len(sheets[name]) and left < len(tops[header]):
            _check_merged(sheets[name][top][left], top + 1, tops[header][left], options)
    named = [(cells[0], cells[1:]) for cells in zip(*sheets[name][header:], strict=True)]
    return _columns(named, header + 1, options)


def _check_merged(cell: Any, row: int, name: str, options: Options) -> None:
    """Rows may share a value, a time or a label, but a shared amount has two readings."""
    jobs = {bare_key(options.roles.get(role, role)) for role in ROLES if role != "amount"}
    if isinstance(cell, int | float) and options.wants(name) and bare_key(name) not in jobs:
        mend = "unmerge them, and give each its own amount"
        raise ValueError(f"row {row}, column {name!r}: {cell:g} stands in merged cells; {mend}")


def _with_formulas_marked(data: bytes) -> io.BytesIO:
    """The workbook, with `UNWORKED` in each formula that a program wrote and none worked out."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_XML:
        raise ValueError(f"the workbook unpacks to over {MAX_XML // 10**6} MB; save it as CSV")
    parts = {name: archive.read(name) for name in archive.namelist()}
    # Such a program asks for a calculation on opening, and may leave a 0 until then.
    waiting = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")
    unworked = re.compile(_FORMULA % (b"0?" if waiting else b""))
    mark = rb'<c \1 t="inlineStr"><is><t>%s</t></is></c>' % UNWORKED.encode()
    with zipfile.ZipFile(marked := io.BytesIO(), "w") as copy:
        for name, xml in parts.items():
            _check_reach(xml)
            copy.writestr(name, unworked.sub(mark, xml) if b"<f" in xml else xml)
    return io.BytesIO(marked.getvalue())


def _check_reach(xml: bytes) -> None:
    """calamine makes room for every cell up to the farthest, and ends the process if it cannot."""
    if far := set(re.findall(rb'<c r="([A-Z]{2,})\d+"[^>/]*>', xml)):
        width = max(sum((c - 64) * 26**i for i, c in enumerate(letters[::-1])) for letters in far)
        height = max(map(int, re.findall(rb'<c r="[A-Z]+(\d+)"[^>/]*>', xml)))
        if width * height > MAX_TEXTS:
            problem = f"a sheet reaches row {height:,} and column {width:,}"
            raise ValueError(f"{problem}, over the limit of {MAX_TEXTS:,} cells; delete stray ones")


def _tops(rows: Sequence[Sequence]) -> list[list[str]]:
    return [[_as_text(cell) for cell in row] for row in rows[:HEADER_WITHIN]] or [[]]


def _columns(named: Named, header_row: int, options: Options) -> list[Column]:
    length = len(named[0][1]) if named else 0
    names = [tidy_name(_as_text(name)) for name, _ in named]
    check_extent(length, len(named))
    check_room("its rows × columns", length, sum(map(options.wants, names)))
    rows, skipped, texts = np.arange(length) + header_row + 1, np.ones(length, bool), 0
    columns: list[Column] = []
    for name, (_, series) in zip(names, named, strict=True):
        if not options.wants(name) and columns:  # it is read only for the labels of totals
            cells = pd.Series(series).to_numpy()
            columns.append(Column(name, _as_words(cells) if cells.dtype == object else cells, rows))
            continue
        cells = _cells(bare_key(name), pd.Series(series), options)
        if (texts := texts + length * (cells.dtype == object)) > MAX_TEXTS:
            raise ValueError(f"over the limit of {MAX_TEXTS:,} cells of text; make them numbers")
        columns.append(column := Column(name, cells, rows))
        if options.wants(name):
            skipped &= column.holds("") | column.holds(name)  # an empty row, or the header again
    if not any(map(options.wants, names)) and length:
        return columns
    if skipped.all():
        raise ValueError(NO_ROWS)
    return [column[~skipped] for column in columns]


def _cells(key: str, series: pd.Series, options: Options) -> NDArray:
    """Numbers or dates, if that is all that the column holds, and otherwise text."""
    kind = series.dtype.kind
    if key == bare_key(options.roles.get("resource", "resource")):
        kind = "O"  # these are names
    if key == bare_key(options.roles.get("time", "time")) and kind in "iuf":
        # Only as text does 20240331 or 11.2024 become a date.
        kind = "O" if re.fullmatch(DATE, _as_text(series.max())) else kind
    if kind == "M":
        return pd.DatetimeIndex(pd.to_datetime(series, utc=True)).tz_convert(None).to_numpy()
    if kind == "m":
        return np.asarray(pd.TimedeltaIndex(series) / pd.Timedelta(days=1))
    if kind in "iu" and not series.hasnans:
        return np.asarray(series)
    if kind in "iufb":
        return series.to_numpy(float, na_value=np.nan)
    return np.array([_as_text(cell, options.decimal) for cell in series.tolist()], object)


def _as_words(cells: Iterable[Any]) -> NDArray:
    return np.array([cell if isinstance(cell, str) else "" for cell in cells], object)


def _as_text(cell: Any, decimal: str | None = None) -> str:
    """A cell as a file would have it, on one line."""
    if not isinstance(cell, str) and pd.isna(cell) is True:
        return ""
    cell = cell / timedelta(days=1) if isinstance(cell, timedelta) else cell
    if isinstance(cell, float | np.floating | Decimal):
        # A fourth decimal shows that 1.234 is not a thousand.
        digits = re.sub(r"\.0$", "", re.sub(r"\.\d{3}$", r"\g<0>0", str(cell)))
        return digits.replace(".", decimal or ".")
    return " ".join(str(int(cell) if isinstance(cell, bool | np.bool_) else cell).split())


def _dict_items(table: Mapping) -> Named:
    named, first_labels = Named(), None
    for name, cells in table.items():
        if hasattr(cells, "keys"):  # a pandas Series, or a column of DataFrame.to_dict()
            if (labels := list(cells.keys())) != (first_labels := first_labels or labels):
                raise ValueError(f"column {name!r} labels its rows otherwise; give all one index")
            cells = pd.Series(cells)
        listed = isinstance(cells, Sequence) or hasattr(cells, "__array__")
        if not listed or np.isscalar(cells) or getattr(cells, "ndim", 1) != 1:
            raise ValueError(f"column {name!r} is no list; give it one cell for each row")
        if named and len(cells) != len(named[0][1]):
            problem = f"has {len(cells)} cells, but {named[0][0]!r} has {len(named[0][1])}"
            raise ValueError(f"column {name!r} {problem}; give all columns one length")
        named.append((name, cells))
    return named


def _with_index(frame: pd.DataFrame, options: Options) -> pd.DataFrame:
    """An index is read if it holds times or its name has a job. It is no resource unasked."""
    jobs = {*ROLES, *options.named, *options.ignored}
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        timed = labels.inferred_type.startswith(("date", "time", "period")) and options.time is None
        name = "time" if timed and name_key(name) not in jobs else name
        if name_key(name) in jobs - {*map(name_key, frame.columns)}:
            frame = frame.assign(**{str(name): labels})
    return frame
