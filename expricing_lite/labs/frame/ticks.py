"""Few ticks, with short labels, so that the back row can read them."""

import math

from matplotlib.axis import Axis
from matplotlib.ticker import (
    AutoLocator,
    FuncFormatter,
    LogFormatter,
    LogLocator,
    MaxNLocator,
    NullLocator,
    ScalarFormatter,
)

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def tidy_ticks(axis: Axis, most: int) -> None:
    """Ticks that the drawing chose itself are left alone."""
    axis.set_minor_locator(NullLocator())
    locator = axis.get_major_locator()
    if isinstance(locator, AutoLocator):
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]))
    elif isinstance(locator, LogLocator):
        low, high = sorted(axis.get_view_interval())
        steps = (1, 2, 3, 5, 7) if high < 8 * low else (1, 3) if high < 60 * low else (1,)
        axis.set_major_locator(LogLocator(subs=steps, numticks=7))
    if isinstance(axis.get_major_formatter(), ScalarFormatter | LogFormatter):
        axis.set_major_formatter(FuncFormatter(lambda x, _: tick_text(x, axis.get_scale())))


def tick_text(x: float, scale: str) -> str:
    if x == 0 or (scale == "linear" and abs(x) < 1e-13) or not math.isfinite(x):
        return "0"
    if 1e-3 <= abs(x) < 1e4:
        text = f"{x:,.6g}"
    elif scale == "linear" and 1e4 <= abs(x) < 1e9:
        text = f"{x / 1e3:.4g}k" if abs(x) < 1e6 else f"{x / 1e6:.4g}M"
    else:
        digits, exponent = f"{x:.2e}".split("e")
        factor = {1.0: "", -1.0: "-"}.get(float(digits), f"{float(digits):g}·")
        text = f"{factor}10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return text.replace("-", "−")
