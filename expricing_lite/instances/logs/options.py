"""What the caller says about a table, and what the reader has to say in return."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..._support.names import name_key

if TYPE_CHECKING:  # it brings pandas, which is slow to import
    from .columns import Column

ROLES = ("value", "time", "request", "option", "resource", "amount")
QUESTIONS = ("day_first", "sort_times", "sum_lines", "skip_totals", "exact_labels")


def bare_key(name: object) -> str:
    """A name's key, without a unit in brackets."""
    return re.sub(r"[(\[].*[)\]]$", "", name_key(name))


@dataclass
class Options:
    """docs/log-format.md describes each. None leaves it to the table, or else to an error."""

    value: str | None = None
    time: str | None = None
    request: str | None = None
    resource: str | None = None
    amount: str | None = None
    option: str | None = None
    resources: Sequence[str] = ()
    ignore: Sequence[str] = ()
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    day_first: bool | None = None
    sort_times: bool | None = None
    sum_lines: bool | None = None
    skip_totals: bool | None = None
    exact_labels: bool | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal is {self.decimal!r}; use '.' or ','")
        for name in QUESTIONS:
            if getattr(self, name) not in (None, True, False):
                raise ValueError(f"{name} is {getattr(self, name)!r}; use True or False")
        self.all_resources = isinstance(self.resources, str) and self.resources == "all"
        self.resources, self.ignore = (
            [names] if isinstance(names, str | int) else [] if names is None else list(names)
            for names in (() if self.all_resources else self.resources, self.ignore)
        )
        self.roles = {role: name for role in ROLES if (name := getattr(self, role)) is not None}
        self.value_name = self.roles.get("value", "value")
        self.named = set(map(name_key, (*self.roles.values(), *self.resources)))
        self.ignored = set(map(name_key, self.ignore))
        self.separator = ","
        self.row_labels: list[Column] = []  # a pandas index, which may call a row a total
        self.notes: list[str] = []  # to be given as warnings
        self.guesses: list[str] = []  # to be added to any error, since they may be its cause

        # A column may be two amounts, as a bid is, or two labels, but not one of each.
        keys = {role: name_key(name) for role, name in self.roles.items()}
        used = [name_key(name) for name in self.resources]
        amounts = {keys.pop("value", None), keys.pop("amount", None), *used}
        clashes = (amounts & set(keys.values())) | (self.named & self.ignored)
        if clashes or len(set(used)) < len(used):
            key = min(clashes, key=str) if clashes else max(used, key=used.count)
            raise ValueError(f"the options give column {key!r} two jobs that clash; name it once")

    def wants(self, name: str) -> bool:
        unlisted = self.resources and bare_key(name) not in ROLES
        return name_key(name) in self.named or not (unlisted or name_key(name) in self.ignored)

    @staticmethod
    def check_named(names: Iterable[str], header: list[str]) -> None:
        known = set(map(name_key, header))
        for name in (name for name in names if name_key(name) not in known):
            columns = [name for name in dict.fromkeys(header) if name]
            mend = "; say which it is, as in value='price'" if name == "value" else ""
            raise ValueError(f"no column is named {name!r}; the columns are {columns}{mend}")
