"""A lab on plain ipywidgets. It needs no script, and each move waits for its picture."""

import ipywidgets as widgets

from .controls import Choice, Control, Slider
from .lab import Lab, Settings
from .still import Still, display_widget
from .symbols import for_page

_STYLE = {"description_width": "initial"}


def show(lab: Lab, settings: Settings) -> None:
    controls = {key: _widget(control) for key, control in lab.controls.items()}
    if lab.random:
        controls["seed"] = widgets.BoundedIntText(max=2**31, description="draw")
    for key, control in controls.items():
        control.value = settings[key]
    still, problem = Still(lab.name), widgets.HTML()

    def draw() -> None:
        chosen = {key: control.value for key, control in controls.items()}
        canvas = lab.canvas(**chosen)
        still.put(canvas.picture("png", dpi=150), lab.caption_at(chosen), canvas.verdict)

    def redraw(_: object) -> None:
        try:
            draw()
            problem.value = ""
        except Exception as error:  # Jupyter would show it nowhere near the lab
            kind = type(error).__name__
            problem.value = for_page(f"⚠ {kind}: {error} The picture is of earlier settings.")

    for control in controls.values():
        control.observe(redraw, "value")
    display_widget(widgets.Box([*controls.values(), problem], layout={"flex_flow": "row wrap"}))
    draw()


def _widget(control: Control) -> widgets.Widget:
    looks = {"description": control.label, "style": _STYLE}
    if not isinstance(control, Slider):
        return widgets.Text(continuous_update=False, **looks)
    options = [(control.text(value), value) for value in control.values]
    if isinstance(control, Choice):
        return widgets.Dropdown(options=options, **looks)
    return widgets.SelectionSlider(options=options, continuous_update=False, **looks)
