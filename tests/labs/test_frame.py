import dataclasses
import io
import threading

import numpy as np
import pytest
from PIL import Image

from expricing_lite import progress
from expricing_lite.labs import style, tour
from expricing_lite.labs.frame import Lab, Slider, Verdict
from expricing_lite.labs.frame.canvas import Canvas
from expricing_lite.labs.frame.view import View
from tests.labs.test_sweep import layout_faults


def draw_line(axes, height):
    axes[0].plot([0, height], label="$a_b$ \\nonsense")
    axes[0].set(xlabel="x", ylabel="y")


LINE = Lab(
    "line", "A line.", lambda x: x, draw_line,
    controls=[Slider("x", "x", 1, (1, 2, 3, 4))],
    verdict=lambda x: Verdict(x > 1, "<b>", "", f"x = {x}"),
)  # fmt: skip


def shown(lab):
    view = View(lab, lab.settings())
    view.refresh()
    view.wait()
    return view


def test_a_slider_redraws_and_the_verdict_stays_text():
    view = shown(LINE)
    before = view.image.value
    view.inputs["x"].value = 2
    view.wait()
    assert view.image.value != before
    assert "✓ Hypothesis met.</b> &lt;b&gt;" in view.status.value


def test_an_error_is_shown_and_raised_and_the_lab_recovers():
    view = shown(dataclasses.replace(LINE, compute=lambda x: 1 / (x - 2)))
    with pytest.raises(ZeroDivisionError):
        view.inputs["x"].value = 2
        view.wait()
    assert "ZeroDivisionError" in view.status.value
    view.inputs["x"].value = 3
    view.wait()
    assert "x = 1.0" in view.status.value


def endless_at_two(x):
    while x == 2:
        progress.report(0.5)
        threading.Event().wait(0.01)
    return x


def test_long_work_shows_progress_and_can_be_stopped():
    view = shown(dataclasses.replace(LINE, compute=endless_at_two))
    view.inputs["x"].value = 2
    assert view.busy.layout.visibility == "visible"
    view.buttons["Stop"].click()
    view.wait()
    assert "Stopped" in view.status.value


def test_a_newer_value_replaces_work_in_hand():
    view = shown(dataclasses.replace(LINE, compute=endless_at_two))
    view.inputs["x"].value = 2
    view.inputs["x"].value = 4
    view.wait()
    assert "x = 4" in view.status.value


def test_saving_never_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line-1.png").write_bytes(b"mine")
    shown(LINE).buttons["Save picture"].click()
    assert (tmp_path / "line-1.png").read_bytes() == b"mine"
    assert (tmp_path / "line-2.png").read_bytes().startswith(b"\x89PNG")


def test_a_setting_that_the_lab_lacks_is_named():
    with pytest.raises(ValueError, match="no setting 'y'"):
        LINE.data(y=1)
    with pytest.raises(ValueError, match="x is 9; choose one of"):
        LINE.data(x=9)


def test_a_reused_background_gives_the_pixels_of_a_fresh_canvas():
    def pixels(canvas, **changes):
        png = canvas.png(tour.main.draw, tour.main.data(**changes))
        return np.asarray(Image.open(io.BytesIO(png)))

    used = Canvas(3)
    for changes in ({}, {"eps": 0.4}, {"m": 6}, {"story": "ads", "m": 2}):
        assert (pixels(used, **changes) == pixels(Canvas(3), **changes)).all()


@pytest.mark.parametrize("change", [{"eps": 0.25}, {"budget": 3000}, {"m": 5}])
def test_a_step_of_a_slider_repaints_no_background_of_the_main_lab(change, monkeypatch):
    canvas, repainted = Canvas(3), []
    canvas.png(tour.main.draw, tour.main.data())
    monkeypatch.setattr(canvas, "_paint_panel", lambda panel, _: repainted.append(panel))
    canvas.png(tour.main.draw, tour.main.data(**change))
    assert repainted == []


def test_moving_eps_keeps_the_draw_and_its_hindsight(monkeypatch):
    tour.main.data()
    monkeypatch.setattr(tour, "hindsight", None)
    assert tour.main.data(eps=0.3).eps == 0.3


def test_the_envelope_keeps_the_extremes():
    series = np.zeros(10_000)
    series[[1234, 7777]] = 5, -3
    places, thinned = style.envelope(series, bins=50)
    assert (len(places), thinned.max(), thinned.min()) == (100, 5, -3)


def test_the_sweep_notices_bad_text():
    def draw(axes, _):
        axes[0].text(0.5, 0.5, "one", size=8)
        axes[0].text(0.5, 0.5, "long " * 60)

    faults = " ".join(layout_faults(Lab("bad", "", dict, draw).canvas()))
    assert all(word in faults for word in ("tiny", "clipped", "overlaps", "no x label"))
