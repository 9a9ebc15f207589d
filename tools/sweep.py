"""The settings at which every lab is tested and measured."""


def extreme_settings(lab):
    """Each control at each of its ends, all the controls at once, and every preset."""
    ends = {control.name: control.ends() for control in lab.controls if control.ends()}
    yield from ({name: value} for name, values in ends.items() for value in values)
    for end in (0, -1):
        yield {name: values[end] for name, values in ends.items()}
    yield from lab.presets.values()
