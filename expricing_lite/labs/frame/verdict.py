"""The lines under a lab, which keep what is proved apart from what was merely seen."""

from types import SimpleNamespace
from typing import Any

from .symbols import for_page


class Verdict(SimpleNamespace):
    """What a lab's function returns. Keep each text to one line; an empty one is left out.

    `holds` says whether the `hypothesis` is met, and is None where there is none to meet.
    `promise` is what `source` proves here. `seen` is what this computation found, which a slide
    shows large. The `numbers` become attributes, for whoever calls the lab's `data`.
    """

    def __init__(
        self,
        holds: Any = None,
        hypothesis: str = "",
        promise: str = "",
        seen: str = "",
        source: str = "The paper",
        **numbers: Any,
    ) -> None:
        super().__init__(**numbers, seen=seen, holds=None if holds is None else bool(holds))
        self.hypothesis, self.promise, self.source = hypothesis, promise, source

    def lines(self) -> list[tuple[str, str, str]]:
        """What was seen comes first. A hypothesis that is not met is no error, only a place."""
        mark = {True: "✓ Hypothesis met", False: "Outside the hypothesis", None: "Hypothesis"}
        lines = [
            ("seen", "Seen here", self.seen),
            ("needs", mark[self.holds], self.hypothesis),
            ("promise", self.source, self.promise),
        ]
        return [line for line in lines if line[-1]]

    def html(self) -> str:
        return "".join(
            f'<div class="ep-{role}"><b>{for_page(head)}.</b> {for_page(text)}</div>'
            for role, head, text in self.lines()
        )
