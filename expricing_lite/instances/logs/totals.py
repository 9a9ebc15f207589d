"""Rows that are no requests: units below the header, and totals or averages of the other rows."""

import re

import numpy as np

from .columns import Column, Mask
from .jobs import Roles
from .numbers import CURRENCY, Figures
from .options import Options

_TOTAL = r"(grand |sub-? ?)?(totals?|totale|totaal|totaux|sum|summe|suma|gesamt|итого|合计|合計)"
_MEAN = r"averages?|avg|mean|moyenne|mittelwert|durchschnitt|promedio"
_UNIT = r" ?([(\[].*[)\]])? ?:?"
_SUMS_UP = rf"(?i)(?![\d.,]*$)(.*\W)?({_TOTAL}|{_MEAN})(\W.*)?|(all|overall)( .*|:)?"
_MAY_SUM_UP = rf"{_SUMS_UP}|(count|median|min|minimum|max|maximum|stdev|std\.? dev\.?){_UNIT}"


def rows_of_data(first: Column, roles: Roles, amounts: list[Column], options: Options) -> Mask:
    """A row is left out unasked if both its label and its value say that it sums up the others."""
    value, time = roles["value"], roles.get("time")
    columns = [value, *amounts, *(roles[role] for role in ("request", "time") if role in roles)]
    kept = np.ones(len(value.rows), bool)
    if len(kept) > 1 and re.fullmatch(rf"{CURRENCY}|[-–—]|[(\[].+[)\]]", value.text(0)):
        kept[0] = any(re.search(r"\b\d", column.text(0)) for column in columns)

    def saying(pattern: str, among: Mask) -> Mask:
        found = among.copy()
        found[among] = np.any([c[among].matches(pattern) for c in (first, *columns)], axis=0)
        return found

    timed = np.zeros_like(kept) if time is None else ~time.matches(r"\D*")
    labelled = saying(_MAY_SUM_UP, kept & ~timed)
    if "request" in roles:  # a menu may give its time on one row only
        labelled &= ~np.isin(owners := roles["request"].distinct[0], owners[timed])
    if not len(rows := np.flatnonzero(kept & ~labelled)):
        return kept
    worth = Figures(value).roughly(options.decimal)
    varied = np.ptp(worth[rows]) > 0  # where all are equal, any row is the average
    total = np.isclose(worth, worth[rows].sum()) & (len(rows) > 1)
    sure = saying(
        _SUMS_UP, labelled & (total | varied & (abs(worth - worth[rows].mean()) < 0.0051))
    )
    sure[-1] |= saying(f"(?i){_TOTAL}{_UNIT}", labelled)[-1]
    doubtful = labelled & ~sure

    # An end row may sum up under a date, or an unknown label. Among very few, that may be chance.
    for row, others in (rows[0], rows[1:]), (rows[-1], rows[:-1]):
        named = saying(_SUMS_UP, np.arange(len(kept)) == row)[row]
        enough = (2, 2) if named else (3, 4 if varied and not timed[row] else np.inf)
        for over, least in zip((1, len(others)), enough, strict=True):  # a sum, then a mean
            numbers = (worth if c is value else Figures(c).roughly(None) for c in (value, *amounts))
            fits = (np.isclose(x[row], x[others].sum() / over, 1e-4, 0) for x in numbers)
            doubtful[row] |= np.count_nonzero(worth[others]) >= least and all(fits)
    if options.skip_totals is None:
        which = f"skip_totals=True to leave out rows {value.rows[doubtful][:9].tolist()}"
        problem = f"may be a total or an average; pass {which}, or skip_totals=False to keep them"
        value.refuse(doubtful, problem)
    return kept & ~sure & ~(doubtful & bool(options.skip_totals))
