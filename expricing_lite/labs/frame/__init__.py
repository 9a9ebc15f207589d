"""What turns one plotting function into a lab. It knows nothing of pricing. Read lab.py first."""

from .controls import Choice, Slider, Steps, Text
from .lab import Lab, Working, lab
from .memory import remember
from .sketch import sketch
from .verdict import Verdict

__all__ = [
    "Choice",
    "Lab",
    "Slider",
    "Steps",
    "Text",
    "Verdict",
    "Working",
    "lab",
    "remember",
    "sketch",
]
