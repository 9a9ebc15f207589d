"""The settings at which every lab is tested and measured."""

from expricing_lite.labs import Choice, Text


def ends(control):
    if isinstance(control, Text):
        return control.examples
    return (
        control.values if isinstance(control, Choice) else [control.values[0], control.values[-1]]
    )


def extreme_settings(lab):
    """Each control at each of its ends, all the controls at once, and every preset."""
    every = {key: ends(control) for key, control in lab.controls.items() if ends(control)}
    for key, values in every.items():
        yield from ({key: value} for value in values if value != lab.controls[key].default)
    for end in (0, -1):
        yield {key: values[end] for key, values in every.items()}
    yield from lab.presets.values()
