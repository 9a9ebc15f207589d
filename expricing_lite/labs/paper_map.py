"""Lesson 00: which of the paper's statements rests on which, and the lesson that holds each."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from . import style
from .frame import Lab

_HALF_WIDTH, _HALF_HEIGHT = 0.42, 0.4


class Statement(NamedTuple):
    name: str
    gist: str
    lesson: int
    column: float
    row: float
    needs: tuple[str, ...] = ()

    @property
    def number(self) -> str:
        return self.name.split()[1].rstrip(",")


_MAIN_RESULT = [
    Statement("Theorem A.1", "Hoeffding", 12, 0, 0),
    Statement("Theorem A.3", "no replacement", 12, 0, 1),
    Statement("Theorem A.2", "Bernstein", 12, 0, 2),
    Statement("Claim 3.4", "parts are average", 6, 1, 1, ("A.3",)),
    Statement("Claim 3.5", "parts can follow", 6, 1, 2, ("A.2",)),
    Statement("Lemma 3.6", "prefixes concentrate", 6, 2, 0, ("A.1",)),
    Statement("Lemma 3.3", "parts keep the value", 6, 2, 1, ("3.4", "3.5")),
    Statement("Claim 3.2", "the merge is feasible", 6, 2, 2),
    Statement("Theorem 3.1", "a plan from a sample", 6, 3, 1, ("3.6", "3.3", "3.2")),
    Statement("Claim 3.8", "the size of Opt", 7, 1, 3, ("A.2",)),
    Statement("Lemma 2.7", "no regret to zero", 3, 0, 4),
    Statement("Definition 2.2", "good estimates", 2, 0, 5),
    Statement("Observation 2.1", "the LP bounds Opt", 1, 0, 6),
    Statement("Claim 2.6", "little revenue is lost", 3, 1, 4, ("2.7", "2.2")),
    Statement("Lemma 2.5", "it rarely stops", 4, 1, 5, ("2.2",)),
    Statement("Theorem 2.3", "the guarantee", 5, 2, 4.5, ("2.6", "2.5")),
    Statement("Thms 3.7, 1.1", "one sample is enough", 7, 4, 3, ("3.1", "3.8", "2.3")),
    Statement("Corollary 2.4", "known distributions", 5, 4, 6, ("2.3", "2.1")),
]

_THE_REST = [
    Statement("Theorem A.3", "no replacement", 12, 0, 0),
    Statement("Corollary 4.6", "the same, for averages", 8, 1, 0, ("A.3",)),
    Statement("Lemma 4.5", "cost of random order", 8, 2, 0, ("4.6",)),
    Statement("Lemma 4.4", "a break pays", 8, 2, 1),
    Statement("Lemma 2.7", "no regret to zero", 3, 2, 2),
    Statement("Theorem 4.3", "Algorithm 2", 8, 3, 1, ("4.5", "4.4", "2.7")),
    Statement("Lemma 4.2", "time in slots", 8, 3, 0),
    Statement("Theorem 4.1", "outliers", 8, 4, 1, ("4.3", "4.2")),
    Statement("Theorem 2.3", "its proof, reused", 5, 2, 3),
    Statement("Theorem 5.1", "augmentations", 9, 3, 3, ("2.3",)),
    Statement("Theorem 1.2", "robustness", 9, 4, 3, ("4.1", "5.1")),
    Statement("Observation C.3", "a common item", 10, 0, 5),
    Statement("Observation C.2", "5B ≤ Opt ≤ 7B", 10, 1, 4),
    Statement("Claim C.4", "B/z of each type", 10, 1, 5, ("C.3",)),
    Statement("Claim C.5", "anti-concentration", 10, 1, 6),
    Statement("Theorem C.1", "the lower bound", 10, 2, 5, ("C.2", "C.4", "C.5")),
]


def _draw_map(axes: Sequence[Axes], statements: list[Statement]) -> None:
    (ax,) = axes
    ax.set_position((0, 0, 1, 1))
    ax.set(xlim=(-0.5, 4.5), ylim=(6.55, -0.55))
    ax.set_axis_off()
    by_number = {statement.number: statement for statement in statements}
    used = {number for statement in statements for number in statement.needs}
    for statement in statements:
        x, y = statement.column, statement.row
        edge, width = (style.PLAN, 1) if statement.number in used else (style.BOUND, 2.5)
        corner, size = (x - _HALF_WIDTH, y - _HALF_HEIGHT), (2 * _HALF_WIDTH, 2 * _HALF_HEIGHT)
        ax.add_patch(Rectangle(corner, *size, fc=style.PROVEN, ec=edge, lw=width))
        ax.text(x - 0.4, y - 0.07, statement.name, size=12, weight="bold")
        ax.text(x - 0.4, y + 0.27, statement.gist, size=12)
        lesson = f"{statement.lesson:02}"
        ax.text(x + 0.41, y - 0.07, lesson, size=12, ha="right", color=style.ALGORITHM)
        for source in map(by_number.__getitem__, statement.needs):
            dx, dy = (0, _HALF_HEIGHT) if source.column == x else (_HALF_WIDTH, 0)
            ends = (source.column + dx, source.row + dy), (x - dx, y - dy)
            ax.add_patch(FancyArrowPatch(*ends, arrowstyle="-|>", mutation_scale=14, color="0.3"))


main_result = Lab(
    name="map-of-the-main-result",
    caption="The main result. An arrow leads from a statement to one whose proof uses it; "
    "the number in a box's corner is its lesson.",
    compute=_MAIN_RESULT.copy,
    draw=_draw_map,
)

the_rest = Lab(
    name="map-of-the-rest",
    caption="Robustness reuses the main proof's tools. The lower bound stands alone.",
    compute=_THE_REST.copy,
    draw=_draw_map,
)
