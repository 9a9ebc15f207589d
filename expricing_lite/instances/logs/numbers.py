"""From cells to numbers: decimal marks, thousands separators and currency signs."""

import re

import numpy as np

from ..._support.arrays import Floats
from .columns import Column

CURRENCY = (
    r"(?:[A-Z]{0,2}[$¢-¥₠-⃀฿￥]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF"
    r"|BRL|MXN|[Kk]r\.?|Fr\.|zł|Kč|Ft|円|元)"
)
_MONEY = re.compile(rf"([-+]?)({CURRENCY}) ?(.*)|(.*?) ?({CURRENCY})")
_WORDS = {"-": "0", "false": "0", "true": "1"}  # the dash is how accounting formats write zero
_TO_ASCII = str.maketrans("\u00a0\u202f\u2009’−–—．，０１２３４５６７８９", "   '---.,0123456789")


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    # Groups of two before the last group of three are the Indian style.
    grouped = rf"[1-9]\d{{0,2}}([{other} '])(?:(?:\d{{3}}\1)*|(?:\d\d\1)+)\d{{3}}"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{plain}|{grouped}(?:[{mark}]\d*)?)")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_CLEAR_FRACTION = re.compile(r"\d+([.,])(?:\d\d?|\d{4,})")


class Figures:
    """A column's cells, each read with a decimal point and with a decimal comma."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.currencies: dict[str, str] = {}  # each sign, and the first cell that has it
        self.marks: dict[str, str] = {}  # each mark, and the first cell that can have no other
        self.doubtful: str | None = None  # the first cell such as 1,234
        self.unreadable: str | None = None
        self._units = re.findall(r"[^\W\d]\w*", column.name)
        self._readings = dict.fromkeys(".,", column.cells)
        if not column.typed:
            places, texts = column.distinct
            point, comma = np.array([*map(self._read, texts)]).T
            self._readings = {".": point[places], ",": comma[places]}

    def _read(self, cell: str) -> tuple[float, float]:
        """The two readings, which are the same unless the cell is doubtful."""
        # Short cuts, for the cells that make up most logs.
        if cell.isdecimal() or cell in ("", "NA"):
            return (float(cell if cell.isdecimal() else "nan"),) * 2
        if fraction := _CLEAR_FRACTION.fullmatch(cell):
            self.marks.setdefault(fraction[1], cell)
            return (float(cell.replace(",", ".")),) * 2
        text = cell.translate(_TO_ASCII)
        if money := _MONEY.fullmatch(text):
            sign, before, after_sign, before_sign, after = money.groups("")
            self.currencies.setdefault(before or after, cell)
            text = sign + (after_sign or before_sign).strip()
        elif (words := text.rpartition(" "))[0] and words[2] in self._units:
            text = words[0]  # 180 GB, under "storage (GB)"
        text = _WORDS.get(text.lower(), text)
        fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
        plain = (re.sub("[ ',]" if mark == "." else "[ '.]", "", text) for mark in fits)
        numbers = [float(digits.replace(",", ".")) + 0.0 for digits in plain]  # never −0
        if len(fits) == 1:
            self.marks.setdefault(fits[0], cell)
        elif not fits:
            self.unreadable = self.unreadable or cell
        elif numbers[0] != numbers[1]:
            self.doubtful = self.doubtful or cell
        return (numbers[0], numbers[-1]) if fits else (np.nan, np.nan)

    def roughly(self, decimal: str | None) -> Floats:
        """The likelier reading, with 0 for any cell that is no finite number."""
        numbers = self._readings[decimal or next(iter(self.marks), ".")].astype(float)
        return np.where(abs(numbers) < 1e300, numbers, 0)

    def floats(self, decimal: str | None, usual: str | None, if_missing: str) -> Floats:
        """The column, with NaN for an empty cell. `usual` is the mark of the rest of the file."""
        column, name = self.column, self.column.name
        if column.cells.dtype.kind == "M":
            problem = f"is a date, not a number; pass time={name!r} or ignore={[name]}"
            column.refuse(~column.holds(""), problem)
        if self.unreadable:
            raise column.error(self.unreadable, self._why_unreadable(self.unreadable, if_missing))
        if len(signed := list(self.currencies.values())) > 1:
            problem = f"has another currency sign than {signed[0]!r}; convert them to one currency"
            raise column.error(signed[1], problem)
        mark = decimal or next(iter(self.marks), usual)
        if mark is None and self.doubtful is not None:
            low, high = sorted(map(abs, self._read(self.doubtful)))
            problem = f"is ambiguous: it could be {low:g} or {high:g}; pass decimal='.' or ','"
            raise column.error(self.doubtful, problem)
        for other in self.marks.keys() - {mark}:
            rival = f"decimal={decimal!r}" if decimal else repr(self.marks[str(mark)])
            problem = f"has another decimal mark than {rival}; use one mark throughout"
            raise column.error(self.marks[other], problem)
        numbers = self._readings[mark or "."].astype(float, copy=False)
        column.refuse(np.isinf(numbers), "is too large; use a finite number, or a larger unit")
        return numbers

    def amounts(self, decimal: str | None, usual: str | None, if_missing: str) -> Floats:
        numbers = self.floats(decimal, usual, if_missing)
        self.column.refuse(numbers < 0, "is negative; use at least 0, or delete a refund's row")
        return numbers

    def _why_unreadable(self, cell: str, if_missing: str) -> str:
        if re.fullmatch(r"\(.*\d.*\)", cell):
            return "is how accounts write a negative number; use numbers that are at least 0"
        if re.fullmatch(r"(?i)#?n/?a|<na>|null|none|nan", cell):
            return f"is not a number, but marks a missing one; {if_missing}"
        if 2 * self.column.matches(r"\W*[\d.,]+\W*").sum() >= (~self.column.holds("")).sum():
            return "is not a number; write a plain, finite number, or delete the row"
        return (
            "is not a number; put any unit in the header. If it holds no values or amounts, pass "
            f"ignore={[self.column.name]}, or give it its job: time=, request=, option=, resource="
        )


def usual_mark(columns: list[Figures], separator: str) -> str | None:
    """The decimal mark for a column that does not show its own; None if the file leaves it open."""
    shown = {mark for figures in columns for mark in figures.marks}
    # A library that made fractions of the other columns read them with a point.
    loaded = (each.column.cells for each in columns if each.column.cells.dtype.kind == "f")
    if any((np.floor(cells) < cells).any() for cells in loaded):
        shown.add(".")
    if shown:
        return shown.pop() if len(shown) == 1 else None
    # Commas between cells go with decimal points, and semicolons with decimal commas. That is
    # enough to take 1.234 or 1,234 for a fraction, but too little to make it a thousand times more.
    mark = {",": ".", ";": ","}.get(separator)
    for figures in columns:
        if mark and (cell := figures.doubtful):
            # Money seldom has three decimals, and 1,234 next to 950 is likely its neighbour.
            hundreds = mark == "," and figures.column.matches(r"\d{3}").any()
            if mark not in cell.translate(_TO_ASCII) or figures.currencies or hundreds:
                return None
    return mark
