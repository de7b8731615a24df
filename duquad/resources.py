"""Where the .m files and the C sources lie: inside an installed package, or in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def _folder(in_checkout: str) -> Path:
    shipped = _PACKAGE / "_shipped" / Path(in_checkout).name
    return shipped if shipped.is_dir() else _PACKAGE.parent / in_checkout


def matlab_folder() -> Path:
    """The folder of duquad.m."""
    return _folder("matlab")


def c_sources() -> dict[str, Path]:
    """The free-standing C99 sources, by the names under which they include each other."""
    return {path.name: path for path in _folder("cython_src/c").glob("*/*.[ch]")}
