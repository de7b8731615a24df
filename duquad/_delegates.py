"""Solvers written in Python on top of the compiled one, which passes some problems to them.

The package enters them here on import, so that the core need not import the layers above it.
"""

from collections.abc import Callable
from typing import Any

# Each entry gives its object when called, which puts off the import until it is needed.
DELEGATES: dict[str, Callable[[], Any]] = {}
