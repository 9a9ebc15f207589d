"""Which rows belong together: in one request, in one option, or to one resource."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd

from ..._support.arrays import Floats, Ints
from .columns import Column, Mask

_SLIPS = re.compile(r"^0+(?=\d)|\s|[-_](?=\D)|\.0?$")


def numbered(*keys: Ints | Floats) -> Ints:
    """For each row, the number of its combination of keys, in order of first appearance."""
    return pd.Series(keys[0]).groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()


def labels(column: Column, key: Callable[[str], str] = str) -> Ints:
    """For each row, the number of its label. Texts with the same `key` are one label."""
    places, cells = column.distinct
    return places if column.typed else pd.factorize(np.array([*map(key, cells)], object))[0][places]


def firsts(groups: Ints) -> Ints:
    """The first row of each group."""
    return np.unique(groups, return_index=True)[1]


def repeats(*keys: Ints) -> Mask:
    """The rows whose combination of keys has come before."""
    return pd.Series(numbered(*keys)).duplicated().to_numpy()


def grouped(column: Column, owners: Ints, values: Floats, exact_labels: bool | None) -> Ints:
    """The rows of each owner, by label. Two spellings are in doubt unless their values differ."""
    exact, loose = numbered(owners, labels(column)), labels(column, _folded)
    # An empty cell may stand for the one above it, as a merged cell does.
    above = np.maximum.accumulate(np.where(column.holds(""), 0, np.arange(len(owners))))
    loose = numbered(owners, np.where(owners[above] == owners, loose[above], loose))
    if exact_labels is not None:
        return exact if exact_labels else loose
    alike = numbered(loose, values)
    for row in np.flatnonzero(exact != exact[leaders := firsts(alike)[alike]]):
        other = f"{column.text(leaders[row])!r} of row {column.rows[leaders[row]]}"
        mend = "pass exact_labels=True if they are two, or exact_labels=False if they are one"
        raise column.error(row, f"may or may not be the {other}; {mend}")
    return exact


def _folded(label: str) -> str:
    return _SLIPS.sub("", unicodedata.normalize("NFKC", label).casefold())


def one_each(column: Column, numbers: Floats, groups: Ints, what: str, mend: str = "") -> Floats:
    """One number for each group. Its rows may leave the number out, but may not disagree."""
    given = np.flatnonzero(~np.isnan(numbers))
    column.refuse(~np.isin(groups, groups[given]), f"is empty, so the row has no {what}; give one")
    sources = given[firsts(groups[given])]
    for row in given[numbers[given] != numbers[sources][groups[given]]]:
        first = sources[groups[row]]
        problem = f"differs from {column.text(first)!r} in row {column.rows[first]}"
        raise column.error(row, f"{problem}; {mend}")
    return numbers[sources]
