"""Regenerate figures/ from the labs' own drawing code."""

import io
from collections.abc import Iterator
from pathlib import Path

import matplotlib as mpl
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from expricing_lite.labs import all_labs, tour
from expricing_lite.labs.frame import motion
from expricing_lite.labs.frame.canvas import HEIGHT, WIDTH, Canvas

FOLDER = Path(__file__).parents[2] / "figures"
# The lesson, the lab, and any settings that differ from the lab's defaults.
FIGURES = [
    ("00", "tour.main", {"m": 3, "event": "a rush"}),
    ("00", "tour.hotel_rooms", {}),
    ("00", "tour.main_result", {}),
    ("01", "problem.dual_price", {}),
    ("02", "pricing.even_pacing", {"rise": 3}),
    ("03", "no_regret.areas", {"taken": 6}),
    ("03", "no_regret.plan_error", {"error": 16}),
    ("04", "excess.two_tests", {"rule": "linear"}),
    ("04", "excess.fire", {"height": 30}),
    ("05", "guarantee.waterfall", {"budget": 2000}),
    ("05", "guarantee.ratio", {}),
    ("06", "partitioning.band", {"parts": 16}),
    ("06", "partitioning.main", {}),
    ("06", "partitioning.margins", {"parts": 1024, "budget": 2048}),
    ("06", "partitioning.full_size", {}),
    ("07", "one_sample.estimate", {}),
    ("08", "outliers.main", {}),
    ("08", "outliers.drift", {}),
    ("09", "augmentations.raised_bids", {}),
    ("10", "lower_bound.instance", {}),
    ("10", "lower_bound.game", {"flips": 20, "answer": "shown"}),
    ("10", "lower_bound.main", {}),
    ("11", "practice.nights", {}),
    ("11", "practice.ladder", {}),
    ("11", "practice.slide", {}),
    ("12", "concentration.coins", {}),
    ("13", "horizon_free.horizon", {}),
    ("14", "prophet.many_units", {}),
]
ANIMATION = "exponential-pricing.gif"
_STILL = {"eps": 0.2, "budget": 20_000, "m": 3, "event": "a rush"}
_BUDGETS, _MOMENTS = (5000, 2000, 500, 100), 30
_BANNER = 44
_INTRODUCTION = f"""# Figures

`make figures` draws these with the labs' own code, and writes this page. For any other setting,
press **Save picture** in the lab.

![The main lab plays through a rush, and then the budget B falls]({ANIMATION})
"""


def still(lesson: str, name: str, changes: dict[str, object]) -> str:
    """Write one figure in both formats, and return its entry in the index."""
    lab = all_labs()[name]
    stem, canvas = f"{lesson}-{lab.name}", lab.canvas(**changes)
    for suffix in ("png", "svg"):
        canvas.save(FOLDER / f"{stem}.{suffix}")
    title = lab.name.replace("-", " ")
    return (
        f"## Lesson {lesson}: {title}\n\n![{title}]({stem}.png)\n\n"
        f"{lab.caption_at(lab.settings(**changes))} [SVG]({stem}.svg)\n"
    )


def _frame(**changes: object) -> tuple[Image.Image, Canvas]:
    font = ImageFont.truetype(Path(mpl.get_data_path(), "fonts/ttf/DejaVuSans-Bold.ttf"), 22)
    canvas = tour.main.canvas(**(settings := _STILL | changes))
    frame = Image.new("RGB", (WIDTH, HEIGHT + _BANNER), "white")
    frame.paste(Image.open(io.BytesIO(canvas.picture("png"))), (0, _BANNER))
    words = "ε = {eps}     m = {m}     B = {budget:,}".format(**settings)
    ImageDraw.Draw(frame).text((WIDTH / 3, 8), words, "black", font)
    return frame, canvas


def _played(whole: Image.Image, canvas: Canvas) -> Iterator[Image.Image]:
    """What Play shows: the finished picture, uncovered behind a cursor in each panel."""
    panels = [panel for panel in motion.describe(canvas.axes) if panel["span"]]
    for moment in np.linspace(0, 1, _MOMENTS):
        frame = whole.copy()
        pen = ImageDraw.Draw(frame, "RGBA")
        for panel in panels:
            left, bottom, width, height = np.multiply(panel["box"], [WIDTH, HEIGHT] * 2)
            cursor, end = left + width * np.interp([moment, 1], (0, 1), panel["span"])
            floor = _BANNER + HEIGHT - bottom - 2
            pen.rectangle((cursor, floor - height, end + 2, floor), (255, 255, 255, 225))
            pen.line((cursor, floor - height, cursor, floor), "black", 2)
        yield frame


def animate() -> None:
    whole, canvas = _frame()
    moving = list(_played(whole, canvas))
    held = [whole, *(_frame(budget=budget)[0] for budget in _BUDGETS)]
    first, *rest = moving + held
    durations = [130] * len(moving) + [1500] * len(held)
    first.save(FOLDER / ANIMATION, save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    for old in FOLDER.glob("[01]*"):
        old.unlink()
    entries = [still(*figure) for figure in FIGURES]
    animate()
    (FOLDER / "README.md").write_text("\n".join([_INTRODUCTION, *entries]), encoding="utf-8")
