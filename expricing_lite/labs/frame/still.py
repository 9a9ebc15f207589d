"""Plain outputs, a picture and its notes, which a notebook keeps with no kernel behind it."""

import base64
import io
from collections.abc import Mapping
from typing import Any
from uuid import uuid4

from IPython.display import display
from PIL import Image

from ...saving import LAB_MARK, WIDGET_VIEW
from .canvas import WIDTH
from .symbols import for_latex, for_page, for_speech
from .verdict import Verdict

HINT = (
    "This picture is still. To make the lab live, choose Run ▸ Run All Cells. If it stays still, "
    "the Jupyter server lacks anywidget: install it there and restart the server, or write "
    "<code>.interact(</code> for <code>.show(</code>."
)


class Still:
    """Two outputs that `put` displays, and later replaces. `lab` names them in their metadata."""

    def __init__(self, lab: str = "", hint: str = "") -> None:
        self._id, self._displayed = uuid4().hex, False
        self._hint = f'<div class="ep-hint"><b>{hint}</b></div>' if hint else ""
        self._about = {"lab": lab} if lab else {}

    def put(
        self, png: bytes, caption: str, verdict: Verdict | None = None, width: int = WIDTH
    ) -> None:
        verdict = verdict or Verdict()
        picture = {"image/png": base64.b64encode(_in_256_colours(png)).decode()}
        picture["text/plain"] = f"A picture of {self._about.get('lab', 'what is described below')}"
        sized = {"image/png": {"alt": alt_text(caption, verdict), "width": width}}
        notes = f"{verdict.html()}<div><i>{for_page(caption)}</i></div>"
        under = {"text/html": f'<div class="ep-still">{notes}{self._hint}</div>'}
        words = "".join(f"{head}. {text}\n" for _, head, text in verdict.lines()) + caption
        under |= {"text/plain": words, "text/latex": for_latex(f"{words}\n")}
        for place, (data, metadata) in enumerate([(picture, sized), (under, {})]):
            about, name = metadata | self._about, f"{self._id}-{place}"
            display(data, metadata=about, raw=True, display_id=name, update=self._displayed)
        self._displayed = True


def alt_text(caption: str, verdict: Verdict) -> str:
    return for_speech(f"{caption} {verdict.seen}".strip())


def display_widget(widget: Any, metadata: Mapping[str, Any] | None = None) -> None:
    """Marked as a lab's, and with no text beside it, so that saving can leave it out."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    display({WIDGET_VIEW: view}, metadata={LAB_MARK: True, **(metadata or {})}, raw=True)


def _in_256_colours(png: bytes) -> bytes:
    """A drawing has few colours, and a palette makes the saved notebook a third of the size."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    few = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few.save(file := io.BytesIO(), "PNG")
    return file.getvalue()
