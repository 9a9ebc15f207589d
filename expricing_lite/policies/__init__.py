"""Who sets the prices. Every policy returns a `Run`."""

from pkgutil import iter_modules

import lazy_loader

_modules = [each.name for each in iter_modules(__path__) if not each.name.startswith("_")]
__getattr__, __dir__, _ = lazy_loader.attach(__name__, _modules)
