"""Labels in a picture. A lab repeats most of its own at each move, so those are set only once."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform, Transform

from ..style import VERBATIM
from .memory import Store
from .private_style import course_style
from .stamps import MARGIN, stamps_text
from .symbols import for_picture, has_scripts

_IMAGES = Store(4 * 2**20)


def typeset(*texts: Text) -> None:
    for text in texts:
        symbolic = text.get_gid() != VERBATIM["gid"] and has_scripts(text.get_text())
        text.set_parse_math(symbolic)
        if symbolic:
            text.set_text(for_picture(text.get_text()))


class Tag(Artist):
    """Stands for a `Text`, which takes longer to make and to set than its image takes to move."""

    zorder = 5

    def __init__(self, x: float, y: float, words: str, transform: Transform, **looks: Any) -> None:
        super().__init__()
        self._place, self._words, self._looks = (x, y), words, looks
        self.set_transform(transform)
        self.set_clip_on(False)

    @cached_property
    def text(self) -> Text:
        return self._text_at(self._place, self.get_transform())

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        return self.text.get_window_extent(renderer)

    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        if not stamps_text(renderer):
            return self.text.draw(renderer)
        key = self._words, repr(self._looks), renderer.dpi
        if (stamp := _IMAGES.get(key)) is None:
            _IMAGES.put(key, stamp := self._stamp(renderer))
        (left, bottom, image), (x, y) = stamp, self.get_transform().transform(self._place)
        if abs(x) + abs(y) < 1e6:  # neither NaN nor beyond Agg's integers
            renderer.draw_image(renderer.new_gc(), round(x) + left, round(y) + bottom, image)

    @course_style()
    def _text_at(self, place: tuple[float, float], transform: Transform) -> Text:
        text = Text(*place, self._words, transform=transform, figure=self.figure, **self._looks)
        typeset(text)
        return text

    def _stamp(self, renderer: RendererAgg) -> tuple[int, int, np.ndarray]:
        """Where the image's corner lies from the tag's place, and its rows from the bottom up."""
        text = self._text_at((0, 0), IdentityTransform())
        box = text.get_window_extent(renderer).padded(MARGIN)
        left, bottom = math.floor(box.x0), math.floor(box.y0)
        sheet = RendererAgg(math.ceil(box.x1) - left, math.ceil(box.y1) - bottom, renderer.dpi)
        text.set_position((-left, -bottom))
        text.draw(sheet)
        return left, bottom, np.asarray(sheet.buffer_rgba())[::-1].copy()
