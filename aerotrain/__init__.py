"""A train's aerodynamic drag from its shape, and what it costs in time, energy and fuel.

The public names are those in __init__.pyi. Each is imported when it is first used.
"""

import lazy_loader

__version__ = "0.3.0.dev0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
