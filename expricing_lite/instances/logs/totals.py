"""Rows that are no requests: units below the header, and totals or averages of the other rows."""

import re

import numpy as np

from ..._support.arrays import Floats, Ints, cumulative
from .columns import Column, Mask
from .jobs import Roles
from .numbers import CURRENCY, Figures
from .options import Options

_TOTAL = r"(grand|sub|zwischen|ins)?-? ?(tota(ls?|le|al|ux)|summe|gesamt\w*|razem|итого|合[计計])"
_MEAN = r"averages?|avg|moyenne|mittelwert|durchschnitt|promedio"
_UNIT = r" ?([(\[].*[)\]])? ?:?"
# These words are also names, or parts of one: Max, All Saints, Dim Sum House.
_COMMON = r"sum|suma|summa|mean|all|overall"
_STATISTIC = rf"(?i:count|median|(min|max)(imum)?|highest|lowest|stdev|std( ?dev)?){_UNIT}"
_SUMS_UP = rf"(?i)(.*[\W_])?({_TOTAL}|{_MEAN}|{_COMMON})([\W_].*)?"
_SUSPECT = rf"(?i)(.*[\W_])?({_TOTAL}|{_MEAN})([\W_].*)?|({_COMMON})({_UNIT}| of .*)"


def rows_of_data(
    table: list[Column], roles: Roles, figures: list[Figures], options: Options
) -> Mask:
    """A row is left out unasked if both its label and its value say that it sums up the others."""
    value, time = roles["value"], roles.get("time")
    numeric = [each.column for each in figures]
    keys = [roles[role] for role in ("request", "time") if role in roles]
    labels, table = [table[0], *options.row_labels, *keys], table + options.row_labels
    kept = np.ones(len(value.rows), bool)
    if len(kept) > 1 and re.fullmatch(rf"{CURRENCY}|[-–—]|[(\[].+[)\]]", value.text(0)):
        kept[0] = any(re.search(r"\b\d", c.text(0)) for c in (*numeric, *keys))
    timed = np.zeros_like(kept) if time is None else ~time.matches(r"\D*")
    if "request" in roles:  # a menu may give its time on one row only
        timed = np.isin(owners := roles["request"].distinct[0], owners[timed])

    def saying(pattern: str, among: Mask, columns: list[Column] = labels) -> Mask:
        found = among.copy()
        found[among] = np.any([column[among].matches(pattern) for column in columns], axis=0)
        return found

    named = saying(f"{_SUMS_UP}|{_STATISTIC}", kept & ~timed)
    at_foot = np.logical_and.accumulate(named[::-1])[::-1]
    suspect = saying(_SUSPECT, named) | saying(_STATISTIC, at_foot)
    if not len(rows := np.flatnonzero(kept & ~suspect)):
        return kept
    numbers = [each.roughly(options.decimal) for each in figures]
    worth = numbers[0]
    sure = saying(_SUMS_UP, suspect & (_is_sum(worth, worth[rows]) | _is_mean(worth, worth[rows])))
    sure[-1] |= saying(f"(?i)({_TOTAL}|sum){_UNIT}", suspect)[-1]
    doubtful = suspect & ~sure
    # A subtotal may bear a date, or have its label in any column. It sums a run of rows above it.
    above = np.cumsum(worth) - worth
    run = np.isin((above - worth).round(2), above.round(2)) & (worth > np.roll(worth, 1))
    texts = [c for c in table if not c.typed and all(c is not other for other in numeric)]
    if saying(_SUSPECT, run & ~suspect, texts).any():
        doubtful |= saying(_SUSPECT, kept & ~suspect, texts)
    doubtful[_subtotals(numbers, rows)] = True
    for size in range(1, min(3, len(rows) - 1)):
        for ends, others in (rows[:size], rows[size:]), (rows[-size:], rows[:-size]):
            doubtful[ends] |= all(_sums_up(row, others, numbers, table, timed) for row in ends)
    if options.skip_totals is None:
        which = f"skip_totals=True to leave out rows {value.rows[doubtful][:9].tolist()}"
        problem = f"may be a total or an average; pass {which}, or skip_totals=False to keep them"
        value.refuse(doubtful, problem)
    return kept & ~sure & ~(doubtful & bool(options.skip_totals))


def _subtotals(numbers: list[Floats], rows: Ints) -> Ints:
    """Whatever their labels: a row below or above each group that sums it, and a grand total."""
    for body, grand in (rows, rows[:0]), (rows[:-1], rows[-1:]), (rows[1:], rows[:1]):
        if _is_sum(2 * numbers[0][grand], numbers[0][body]).all():
            for order in body, body[::-1]:
                if found := _ends_of_groups(numbers, order):
                    return np.append(found, grand)
    return rows[:0]


def _ends_of_groups(numbers: list[Floats], rows: Ints) -> list[int]:
    """From the last row up, each must sum the run above it, and the runs must fill the table."""
    worth, ends, last = numbers[0][rows], [], len(rows) - 1
    above = np.cumsum(worth) - worth
    starts = np.searchsorted(above, above - worth * (1 + 1e-6))
    while last > 0 and starts[last] < last:
        ends.append(last)
        last = int(starts[last]) - 1
    if last >= 0 or not 1 < len(ends) < len(rows) / 2:  # equal pairs show nothing
        return []
    for column in numbers:
        before, own = cumulative(column[rows, None])[:, 0], column[rows[ends]]
        if not ((own == 0) | np.isclose(own, before[ends] - before[starts[ends]], 1e-4, 0)).all():
            return []
    return rows[ends].tolist()


def _sums_up(
    row: int, others: Ints, numbers: list[Floats], table: list[Column], timed: Mask
) -> bool:
    """Whether an end row may sum up under any label. The fewer the rows, the likelier is chance."""
    texts = [column.text(row) for column in table if not column.typed]
    worth, rest = numbers[0][row], numbers[0][others]
    count, uses = int(np.count_nonzero(rest)), [(x[row], x[others]) for x in numbers[1:]]
    if any(re.fullmatch(_SUMS_UP, text) for text in texts) and _is_sum(worth, rest):
        return True
    if any(re.fullmatch(f"(?i)({_MEAN}|mean){_UNIT}", text) for text in texts):
        return bool(_is_mean(worth, rest))
    if _is_sum(worth, rest):
        return (count > 3 and not timed[row]) or (
            count > 2 and all(not x or _is_sum(x, xs) for x, xs in uses)
        )
    worded = any(re.fullmatch(r"\D{3,}", text) for text in texts)
    odd = count > 3 and not timed[row] and worth not in rest and (worded or row > others[-1])
    near = np.isclose(worth, rest.mean(), 0, min(0.5, worth / 100) if worded else 0.005)
    return bool(odd and near and all(not x or np.isclose(x, xs.mean(), 0.05) for x, xs in uses))


def _is_sum(worth: Floats, rest: Floats) -> Mask:
    return np.isclose(worth, rest.sum(), 1e-4, 0) & (len(rest) > 1)


def _is_mean(worth: Floats, rest: Floats) -> Mask:
    """Where all are equal, any row is the average, which shows nothing."""
    return (abs(worth - rest.mean()) < 0.0051) & (np.ptp(rest) > 0)
