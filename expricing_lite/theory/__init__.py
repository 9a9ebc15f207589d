"""Both sides of each of the paper's statements, and the budget that it needs."""

from dataclasses import dataclass
from pkgutil import iter_modules

import lazy_loader

from .._support.table import Table, number

_modules = [each.name for each in iter_modules(__path__) if not each.name.startswith("_")]
__getattr__, __dir__, _ = lazy_loader.attach(__name__, _modules)
__all__ = ["Inequality", "Table"]


@dataclass(frozen=True)
class Inequality:
    """The two sides of a claim that `left ≤ right`."""

    left: float
    right: float

    @property
    def margin(self) -> float:
        return float(self.right - self.left)

    @property
    def holds(self) -> bool:
        """True up to rounding error."""
        return bool(self.margin >= -1e-9 * min(abs(self.left), abs(self.right)))

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        sign, outcome = ("≤", "holds") if self.holds else (">", "FAILS")
        return f"{number(self.left)} {sign} {number(self.right)} ({outcome})"
