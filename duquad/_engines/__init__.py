"""MATLAB and Octave behind one interface, and the choice between them."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol, TextIO

from duquad._engines.errors import EngineError
from duquad._engines.matlab_engine import Matlab
from duquad._engines.octave import Octave
from duquad.errors import SettingError


class Engine(Protocol):
    """Making one raises EngineError, which says what to install, unless it is there."""

    name: str
    description: str

    def run(self, folder: Path, job: dict[str, str], out: TextIO, err: TextIO) -> int:
        """Call the duquad_runner in `folder` with the job's pairs; return the exit status.

        The engine adds `closing`, which is empty if it lives on afterwards.
        """


_ENGINES: dict[str, Callable[[], Engine]] = {"matlab": Matlab, "octave": Octave}
ENGINES = tuple(_ENGINES)


def find_engine(name: str | None = None) -> Engine:
    """The engine of that name; by default MATLAB where its Engine is installed, else Octave."""
    if name is not None:
        if name not in ENGINES:
            raise SettingError(f"engine is {name!r}; expected 'matlab', 'octave' or None")
        return _ENGINES[name]()
    try:
        return Matlab()
    except EngineError as no_matlab:
        try:
            return Octave()
        except EngineError as no_octave:
            raise EngineError(f"{no_octave}. Or use MATLAB: {no_matlab}") from None
