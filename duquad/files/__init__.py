"""QPs in files: `load` and `save`, and the variables beneath them."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duquad.files.formats import read_variables
    from duquad.files.loading import SavedQP, load, read_qp
    from duquad.files.saving import save, write_variables

__all__ = ["SavedQP", "load", "read_qp", "read_variables", "save", "write_variables"]

# Each name is imported on first use, so that `duquad --help` lists the namings without NumPy.
_HOMES = {
    "SavedQP": "loading",
    "load": "loading",
    "read_qp": "loading",
    "read_variables": "formats",
    "save": "saving",
    "write_variables": "saving",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
