"""Short tables, so that results read well in a notebook and in a terminal."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
from numpy.typing import ArrayLike


def number(x: float) -> str:
    """Four significant figures, with an exponent only below 10⁻⁴ and from 10¹² on."""
    return f"{x:,.0f}" if 999.95 <= abs(x) < 1e12 else f"{x + 0:.4g}"


def numbers(array: ArrayLike, most: int = 6) -> str:
    flat = np.ravel(array)
    rest = f"  … ({len(flat)} in all)" if len(flat) > most else ""
    return "  ".join(number(x) for x in flat[:most]) + rest


def _cell_text(cell: object) -> str:
    return number(cell) if isinstance(cell, float) else str(cell)


@dataclass(frozen=True, repr=False)
class Table:
    """A header and rows. Cells are shown as text, never as markup or maths."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def _lines(self) -> list[list[str]]:
        return [[_cell_text(cell) for cell in row] for row in (self.header, *self.rows)]

    def __repr__(self) -> str:
        lines = self._lines()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def _repr_html_(self) -> str:
        def row(tag: str, cells: list[str]) -> str:
            style = "text-align:left;white-space:pre-wrap"
            inner = "".join(f'<{tag} style="{style}">{as_html(cell)}</{tag}>' for cell in cells)
            return f"<tr>{inner}</tr>"

        header, *body = self._lines()
        rows = "".join(row("td", cells) for cells in body)
        return f"<table><thead>{row('th', header)}</thead><tbody>{rows}</tbody></table>"


def as_html(text: str) -> str:
    """Escape text. MathJax pairs no delimiters across elements, so each gets its own."""
    return escape(text).replace("\\", "<span>\\</span>").replace("$", "<span>$</span>")


class Summarised:
    """Shows itself as the table that `_summary` returns."""

    def _summary(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self._summary())

    def _repr_html_(self) -> str:
        return self._summary()._repr_html_()
