"""A notebook's deck, read from its file as the slides' outline.js reads it in the browser."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from nbformat import NotebookNode

LONGEST_BARE_RUN = 3


@dataclass
class Slide:
    cells: list[NotebookNode] = field(default_factory=list)
    notes: list[NotebookNode] = field(default_factory=list)

    @property
    def optional(self) -> bool:
        return tagged(self.cells[0], "optional")

    @property
    def minutes(self) -> float:
        notes = "".join(note.source for note in self.notes)
        return sum(map(float, re.findall(r"Speaker notes · ([\d.]+) min", notes)))


def slide_type(cell: NotebookNode) -> str:
    return cell.metadata.get("slideshow", {}).get("slide_type", "")


def tagged(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def slides_of(cells: list[NotebookNode]) -> list[Slide]:
    slides: list[Slide] = []
    kind = "slide"
    for cell in cells:
        kind = slide_type(cell) or kind
        if kind == "notes" and slides:
            slides[-1].notes.append(cell)
        elif kind not in ("skip", "notes"):
            if not slides or slide_type(cell) in ("slide", "subslide"):
                slides.append(Slide())
            slides[-1].cells.append(cell)
    return slides


def minutes(slides: list[Slide], *, short: bool = False) -> float:
    return sum(slide.minutes for slide in slides if not (short and slide.optional))


def pictures(cells: list[NotebookNode]) -> int:
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", ())]
    drawn = sum(any(kind.startswith("image/") for kind in data) for data in outputs)
    return drawn + len(re.findall(r"!\[[^\n]*?\]\(|<img ", _prose(cells)))


def words(cells: list[NotebookNode]) -> int:
    """A formula counts as one word. Markup and a picture's description count as none."""
    text = re.sub(r"\$\$.*?\$\$|\$.*?\$", "x", _prose(cells), flags=re.S)
    text = re.sub(r"!\[.*?\]\(.*?\)|</?\w[^>]*>", " ", text)
    return sum(any(map(str.isalnum, word)) for word in text.split())


def words_per_picture(cells: list[NotebookNode]) -> float:
    """Over all that a reader sees, which is everything but the speaker's notes."""
    read = [cell for cell in cells if slide_type(cell) != "notes"]
    return words(read) / max(pictures(read), 1)


def bare_runs(slides: list[Slide]) -> list[list[int]]:
    """The numbers, from 1, of the slides in each run that is too long without a picture."""
    groups = groupby(range(1, len(slides) + 1), lambda n: pictures(slides[n - 1].cells) > 0)
    runs = [list(numbers) for pictured, numbers in groups if not pictured]
    return [run for run in runs if len(run) > LONGEST_BARE_RUN]


def _prose(cells: list[NotebookNode]) -> str:
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
