"""DuQuad behind the interfaces of other solvers."""

from importlib import import_module

# Imported on first use: two of them need libraries that may not be installed.
_SUBMODULES = ("cvxpy", "linprog", "lsqlin", "optimoptions", "qpsolvers", "quadprog")


def __getattr__(name: str) -> object:
    if name not in _SUBMODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
