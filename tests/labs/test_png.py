import io

import numpy as np
from PIL import Image

from expricing_lite.labs import tour
from expricing_lite.labs.frame.canvas import Canvas
from expricing_lite.labs.frame.png import exact_png, small_png


def decoded(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGBA")).astype(int)


def test_pillow_reads_back_the_pixels_that_were_written():
    noise = np.random.default_rng(0).integers(256, size=(7, 5, 4), dtype=np.uint8)
    assert np.array_equal(decoded(exact_png(noise)), noise)
    blank = np.full((7, 5, 4), 255, np.uint8)
    assert np.array_equal(decoded(small_png(blank)), blank)


def test_a_small_picture_keeps_its_paper_white_and_its_colours_close():
    canvas, sale = Canvas(tour.main.widths), tour.main.data(m=8, budget=1000)
    exact, small = (canvas.png(tour.main.draw, sale, small=small) for small in (False, True))
    error = abs(decoded(small) - decoded(exact)).max(axis=2)
    paper = (decoded(exact) == 255).all(axis=2)
    assert not error[paper].any()
    assert error[~paper].mean() < 8  # half a cell of the octree, which has 16 to a channel
    assert len(small) < 0.7 * len(exact)


def test_a_heat_map_keeps_every_colour():
    def draw(axes, heights):
        axes[0].imshow(heights, aspect="auto")

    canvas, ramp = Canvas(1), np.arange(256)[None]
    assert np.array_equal(*(decoded(canvas.png(draw, ramp, small=s)) for s in (False, True)))
