"""Exponential Pricing for online resource allocation (Ghuge, Singla, Wang, arXiv:2505.02963)."""

from pkgutil import iter_modules

import lazy_loader

__version__ = "0.2.0"
# The names are in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = sorted(set(_names) - {module.name for module in iter_modules(__path__)})
