"""A column of a user's table, which can say in which row something is wrong."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import SupportsIndex

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._support.arrays import Ints, check_size

MAX_ROWS = 2_000_000
MAX_COLUMNS = 100_000
NO_ROWS = "the table is empty, with no rows below a header; add one row for each option"
UNWORKED = "=FORMULA"  # stands for a workbook's formula that has no saved result
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Column:
    name: str
    cells: NDArray  # strings as objects, or else typed: numbers or dates, with NaN where empty
    rows: Ints  # as a spreadsheet would number them

    @property
    def typed(self) -> bool:
        return self.cells.dtype != object

    def holds(self, text: str) -> Mask:
        return np.isnan(self.cells) & (not text) if self.typed else self.cells == text

    @cached_property
    def distinct(self) -> tuple[Ints, NDArray]:
        """For each row the number of its cell, in order of first appearance, and those cells."""
        return pd.factorize(self.cells, use_na_sentinel=False)

    def text(self, index: SupportsIndex) -> str:
        cell = self.cells[int(index)]
        return "" if self.typed and np.isnan(cell) else str(cell)

    def matches(self, pattern: str) -> Mask:
        """The only text of a typed column is its empty cell."""
        match = re.compile(pattern).fullmatch
        if self.typed:
            return self.holds("") & bool(match(""))
        places, texts = self.distinct
        return np.array([bool(match(text)) for text in texts], bool)[places]

    def error(self, cell: str | SupportsIndex, problem: str) -> ValueError:
        """An error about the cell at an index, or the first one that holds a given text."""
        index = self.holds(cell).argmax() if isinstance(cell, str) else int(cell)
        text = self.text(index)
        shown = repr(text if len(text) <= 40 else text[:40] + "…") if text else "the cell"
        return ValueError(f"row {self.rows[index]}, column {self.name!r}: {shown} {problem}")

    def refuse(self, which: str | Mask, problem: str) -> None:
        """Raise an error about the first cell that a pattern or a mask picks, if there is one."""
        if (picked := self.matches(which) if isinstance(which, str) else which).any():
            raise self.error(picked.argmax(), problem)

    def __getitem__(self, which: Mask) -> "Column":
        return self if which.all() else Column(self.name, self.cells[which], self.rows[which])


def tidy_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def check_extent(rows: int, columns: int) -> None:
    for count, limit, what in (rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns"):
        if count > limit:
            raise ValueError(f"the table is over the limit of {limit:,} {what}; keep fewer")


def check_room(name: str, *shape: int) -> None:
    """Refuse a log that is over the limit, or that this process has no memory to solve."""
    check_size(name, *shape)
    try:
        np.empty((3, *shape))  # as much as `hindsight` holds; only asked for, and never touched
    except MemoryError:
        problem = f"{name} need {24e-9 * math.prod(shape):.1f} GB, over the memory limit here"
        raise ValueError(f"{problem}; use fewer requests or resources") from None
