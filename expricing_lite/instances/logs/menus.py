"""From columns to requests: totals are set aside, rows are grouped into menus and put in order."""

import re

import numpy as np

from ..._checks import Floats, Ints, check_size
from ...model import Requests
from .columns import Column
from .dates import are_compact_dates, read_dates
from .numbers import CURRENCY, Figures, usual_mark

_NO_NAME = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_DASHES = ("-", "–", "—")
_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|gesamt) ?:?", re.I)
_VALUE_UNIT = re.compile(rf"{CURRENCY}|[-–—]|[(\[].+[)\]]")
_ROUNDED = re.compile(r"\d[.,]\d{1,5}E\+\d\d")


def assemble(
    columns: dict[str, Column], separator: str, decimal: str | None, day_first: bool | None
) -> tuple[Requests, bool]:
    """The requests, and whether their times were written as dates."""
    if _ends_in_labelled_total(columns):
        columns = {key: column[:-1] for key, column in columns.items()}
    if _starts_with_units(columns):
        columns = {key: column[1:] for key, column in columns.items()}
    value = columns["value"]
    time, request = (
        columns[role] if role in columns and any(columns[role].cells) else None
        for role in ("time", "request")
    )
    resources = [c for key, c in columns.items() if key not in ("value", "time", "request")]
    if not resources:
        raise ValueError("there is no resource column; add one, with the amount each option uses")
    owners = _owners(request, time is not None) if request else np.arange(len(value.cells))
    sizes = np.bincount(owners)
    check_size("its requests × longest menu × resources", len(sizes), sizes.max(), len(resources))

    figures = [Figures(column) for column in (value, *resources)]
    clock = Figures(time) if time else None
    usual = usual_mark([*figures, clock] if clock else figures, separator)
    amounts = np.column_stack([_amounts(each, decimal, usual) for each in figures])
    _check_values(value, amounts, last_has_time=bool(time and time.cells[-1]))

    times, dated = None, False
    if clock:
        dated = _holds_dates(clock)
        moments = read_dates(clock.column, day_first) if dated else clock.floats(decimal, usual)
        times = _request_times(clock.column, moments, owners)
        order = np.argsort(times, kind="stable")
        times, owners, sizes = times[order], np.argsort(order)[owners], sizes[order]

    values = np.zeros((len(sizes), sizes.max()))
    consumption = np.zeros((*values.shape, len(resources)))
    # Filling the used places in order leaves each menu's options as the file has them.
    used = np.arange(sizes.max()) < sizes[:, None]
    amounts = amounts[np.argsort(owners, kind="stable")]
    values[used], consumption[used] = amounts[:, 0], amounts[:, 1:]
    return Requests(values, consumption, times, resources=[c.name for c in resources]), dated


def _starts_with_units(columns: dict[str, Column]) -> bool:
    """A first row such as "EUR, hours, m3", which holds no number."""
    values = columns["value"].cells
    return (
        len(values) > 1
        and _VALUE_UNIT.fullmatch(values[0]) is not None
        and not any(re.search(r"\b\d", column.cells[0]) for column in columns.values())
    )


def _ends_in_labelled_total(columns: dict[str, Column]) -> bool:
    """A last row that says "Total" and has no time of its own."""
    last = {key: column.cells[-1] for key, column in columns.items()}
    return (
        len(columns["value"].cells) > 1
        and any(map(_TOTAL.fullmatch, last.values()))
        and not re.search(r"\d", last.get("time", ""))
    )


def _check_values(value: Column, amounts: Floats, last_has_time: bool) -> None:
    """Every row needs a value, and the last must not be a total without a label."""
    for cell in "", *_DASHES:
        if cell in value.cells:
            raise value.error(cell, "has no value; write one (0 is allowed), or delete the row")
    # With fewer rows than four, as in 1, 2, 3, a sum comes about by chance.
    if last_has_time or np.count_nonzero(amounts[:, 0]) < 4:
        return
    with np.errstate(over="ignore"):
        sums = amounts[:-1].sum(axis=0)
    if np.allclose(amounts[-1], sums, rtol=1e-4, atol=0):
        raise value.error(
            -1,
            "and the rest of its row are the sums of the rows above; delete the row if it is a "
            "total, or give it a time if it is an option",
        )


def _amounts(figures: Figures, decimal: str | None, usual: str | None) -> Floats:
    amounts = np.nan_to_num(figures.floats(decimal, usual))
    if (amounts < 0).any():
        raise figures.column.error(
            int((amounts < 0).argmax()),
            "is negative; use a number that is at least 0, or delete the row if it is a refund",
        )
    return amounts


def _holds_dates(clock: Figures) -> bool:
    time = clock.column
    first = next(filter(None, time.cells))
    if clock.unreadable is not None and clock.unreadable != first:
        raise time.error(
            clock.unreadable,
            f"is not a number, but {first!r} in row {time.row_of(first)} is; write all times alike",
        )
    return clock.unreadable is not None or are_compact_dates(time)


def _owners(request: Column, timed: bool) -> Ints:
    """For each row, the number of its request, in order of first appearance."""
    numbers: dict[str, int] = {}
    spellings: dict[str, str] = {}
    for cell in dict.fromkeys(request.cells):
        key = " ".join(cell.casefold().split())
        if key in _NO_NAME:
            raise request.error(cell, "names no request; name it on each row, or delete the row")
        if _ROUNDED.fullmatch(cell):
            raise request.error(cell, "was rounded by a spreadsheet; export the column as text")
        # With times, these two are settled by whether the rows have times that agree.
        if not timed and _TOTAL.fullmatch(cell):
            raise request.error(cell, "looks like a subtotal; delete the row, or rename it")
        first = spellings.setdefault(key, cell)
        if not timed and first != cell:
            raise request.error(
                cell,
                f"may or may not be the request {first!r} of row {request.row_of(first)}; "
                "spell them alike, or rename one",
            )
        numbers[cell] = len(spellings) - 1 if first == cell else numbers[first]
    return np.array([numbers[cell] for cell in request.cells])


def _request_times(time: Column, moments: Floats, owners: Ints) -> Floats:
    """One time for each request. Its rows may leave the time out, but may not disagree."""
    for cell in _DASHES:
        if cell in time.cells:
            raise time.error(cell, "is not a time; give one, or delete the row")
    given = np.flatnonzero(~np.isnan(moments))
    timed, firsts = np.unique(owners[given], return_index=True)
    untimed = ~np.isin(owners, timed)
    if untimed.any():
        raise time.error(int(untimed.argmax()), "is empty; give a time, or delete the row")
    sources = given[firsts]
    clashes = given[moments[given] != moments[sources][owners[given]]]
    if len(clashes):
        source = sources[owners[clashes[0]]]
        raise time.error(
            int(clashes[0]),
            f"differs from {time.cells[source]!r} in row {time.rows[source]}, of the same request; "
            "give a request's rows one time, or name the two requests differently",
        )
    return moments[sources]
