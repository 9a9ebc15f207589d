"""Resources are matched by name wherever both sides have names, and by position otherwise."""

import unicodedata
from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike

from .arrays import Floats, as_budgets

# One number for all resources, one for each in order, or a dict or pandas Series by name.
Budgets = ArrayLike | Mapping[Any, float]


def name_key(name: object) -> str:
    """What two spellings of a name share, whatever their case and spaces."""
    return "".join(unicodedata.normalize("NFC", str(name)).casefold().split())


def places(given: Sequence[Hashable], wanted: Sequence[str], giver: str, wanter: str) -> list[int]:
    """Where each wanted name stands among the given ones. Both must name the same resources."""
    if list(given) == list(wanted):
        return list(range(len(wanted)))
    key = name_key if len(set(map(name_key, wanted))) == len(wanted) else str
    place = {key(name): index for index, name in enumerate(given)}
    known = set(map(key, wanted))
    unknown = [name for name in given if key(name) not in known]
    missing = [name for name in wanted if key(name) not in place]
    if unknown or missing:
        lone = [
            f"only {side} has {', '.join(map(repr, names))}"
            for side, names in ((wanter, missing), (giver, unknown))
            if names
        ]
        raise ValueError(
            f"the resources differ: {' and '.join(lone)}; give both the same resources, spelt alike"
        )
    for side, names in (giver, given), (wanter, wanted):
        if len(names) > len(known):
            raise ValueError(f"{side} names a resource twice, in {list(names)}; name each once")
    return [place[key(name)] for name in wanted]


def labelled(name: str, amounts: Any, resources: Sequence[str] | None, m: int) -> Any:
    """A dict or a Series as a list in the order of the m resources; anything else as it is."""
    if not hasattr(amounts, "items") or getattr(amounts, "ndim", 1) != 1:
        return amounts
    labels, numbers = list(amounts.keys()), [number for _, number in amounts.items()]
    numbered = all(isinstance(label, Integral) for label in labels)
    if resources and (not numbered or set(map(str, labels)) == set(map(str, resources))):
        return [numbers[j] for j in places(labels, resources, name, "requests")]
    if numbered and sorted(labels) == list(range(len(labels))):
        return [numbers[labels.index(j)] for j in range(len(labels))]
    have = f"are called {list(resources)}" if resources else "have no names"
    raise ValueError(
        f"{name} has the labels {labels}, but the {m} resources {have}; label them alike "
        "(Requests takes resources=[…]), or pass a plain list in their order"
    )


def named_budgets(budgets: Budgets, resources: Sequence[str] | None, m: int) -> Floats:
    """One budget for each of the m resources, in their order."""
    return as_budgets(labelled("budgets", budgets, resources, m), m)
