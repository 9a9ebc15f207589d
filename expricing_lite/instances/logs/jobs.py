"""Which column has which job: as the caller says, or else by its name."""

import re

import numpy as np

from ..._support.names import name_key
from .columns import Column
from .numbers import Figures
from .options import ROLES, Options, bare_key

Roles = dict[str, Column]


def give_jobs(table: list[Column], options: Options) -> tuple[Roles, list[Column]]:
    """The columns that have a role, and the others, which are resources in the wide form."""
    header = [column.name for column in table]
    unnamed = [] if options.value is not None or "value" in map(bare_key, header) else ["value"]
    options.check_named([*options.roles.values(), *options.resources, *unnamed], header)
    columns = _wanted(table, options)
    roles = {role: columns[name_key(name)] for role, name in options.roles.items()}
    free = {key: column for key, column in columns.items() if key not in options.named}
    for role in ROLES:
        among = columns if role == "value" else free  # so that amount="value" leaves a value
        keys = [role] if role in among else [key for key in among if bare_key(key) == role]
        vacant = role not in roles and len(keys) == 1
        if vacant and _applies(role, among[keys[0]], roles, free, options):
            roles[role] = columns[keys[0]]
            free.pop(keys[0], None)
    if "value" not in roles:
        raise ValueError("name exactly one column 'value', and do not ignore it")
    resources = [columns[name_key(name)] for name in options.resources] or list(free.values())
    if "resource" not in roles and ("amount" in roles or not resources):
        raise ValueError("there is no resource column; add one, or name one with resource=")
    return roles, resources


def _applies(role: str, column: Column, roles: Roles, free: Roles, options: Options) -> bool:
    """Whether a column that is called after a role has it, or is a resource of that name."""
    if role in ("time", "request") and not options.resources and _may_be_amounts(role, column):
        names = [c.name for key, c in free.items() if c is column or bare_key(key) not in ROLES]
        mend = f"if it is the {role}, pass {role}={column.name!r}; if not, resources={names}"
        raise ValueError(f"column {column.name!r} has a unit, and may be a resource; {mend}")
    if role == "option":
        return len(free) > 1 or bool(options.resources) or "resource" in roles
    if role == "amount":
        return "resource" in roles
    if role != "resource" or "amount" in roles:
        return True
    words = ~column.matches(r"\W*(\d[\W\deE]*)?") & (not column.typed)
    if options.resources or options.all_resources:
        return not options.resources and bool(words.any())
    if words.mean() < 0.5:
        names = [each.name for each in free.values()]
        mend = f"if they name resources, pass resource={column.name!r}; if not, resources={names}"
        raise ValueError(f"column {column.name!r} holds numbers; {mend}")
    return True


def _may_be_amounts(role: str, column: Column) -> bool:
    """As "time (h)" and "request (GB)" may be. Times that never go back are a clock's."""
    numbered = re.search(r"(?i)[(\[]\W*(id|key|n[or]|num(ber)?|#)\W*$", column.name)
    if name_key(column.name) == role or numbered or column.cells.dtype.kind == "M":
        return False
    numbers = Figures(column).roughly(None)
    given = numbers[numbers > 0]
    return 2 * len(given) > len(numbers) and (role == "request" or bool((np.diff(given) < 0).any()))


def _wanted(table: list[Column], options: Options) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for place, column in enumerate(table, 1):
        key = name_key(column.name)
        if not options.wants(key) or (key not in options.named and _is_spare(key, place, column)):
            continue
        if not key:
            filled = column.rows[column.holds("").argmin()]
            mend = f"name it, delete it, or put quotes round any cell with a {options.separator!r}"
            raise ValueError(f"row {filled}, column {place}: the column has no name; {mend}")
        if key in columns:
            raise ValueError(f"column {place}: {column.name!r} names two columns; rename one")
        columns[key] = column
    return columns


def _is_spare(key: str, place: int, column: Column) -> bool:
    """An empty column with no name, the row numbers that pandas and R write, or notes in words."""
    cells, empty = column.cells, bool(column.holds("").all())
    if re.fullmatch(r"(note|comment|remark|description)s?", key):
        return empty or not (column.typed or column.matches(r"[\d.,]*\d").any())
    if place == 1 and key in ("", "unnamed:0") and cells.dtype.kind != "M":
        whole = (cells == np.floor(cells)).all() if column.typed else all(map(str.isdigit, cells))
        return empty or (whole and len(set(cells.tolist())) == len(cells))
    return not key and empty
