"""The adversary's steps in the game of Lemma 2.7, written as short text."""

import re

import numpy as np

from .._support.arrays import Floats

_MOST_STEPS = 100_000
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?![\d.])"
_ITEM = re.compile(rf"\s*(?:({_NUMBER})|\(((?:\s*{_NUMBER})+)\s*\))(?:\s*x\s*(\d+)(?![\d.]))?")


def parse_steps(text: str) -> Floats:
    """Read steps such as "0.5 -1x3 (1 -1)x20", where x repeats a number or a bracket."""
    rest = text.lower().translate(str.maketrans("−×*,", "-xx ")).strip()
    steps: list[float] = []
    while rest:
        if (item := _ITEM.match(rest)) is None:
            raise ValueError(
                f"cannot read the steps from {rest.strip()[:20]!r} on; "
                "type numbers and repeats, such as 0.5 -1x3 (1 -1)x20"
            )
        group = [float(step) for step in re.findall(_NUMBER, item[1] or item[2])]
        repeats = int(item[3] or 1)
        if len(steps) + repeats * len(group) > _MOST_STEPS:
            raise ValueError(f"there are over {_MOST_STEPS:,} steps; use fewer repeats")
        steps += repeats * group
        rest = rest[item.end() :]
    if not steps:
        raise ValueError("there are no steps; type at least one, such as 1 -1")
    return np.array(steps)
