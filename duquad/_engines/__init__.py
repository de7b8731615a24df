"""MATLAB and Octave behind one interface, and the choice between them."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol, TextIO

from duquad._engines.errors import EngineError
from duquad._engines.matlab_engine import MatlabEngine
from duquad._engines.matlab_program import MatlabProgram
from duquad._engines.octave import Octave
from duquad.errors import SettingError


class Engine(Protocol):
    """Making one raises EngineError, which says what to install, unless it is there."""

    name: str
    description: str
    shows_figures: bool

    def run(self, folder: Path, job: dict[str, str], out: TextIO, err: TextIO) -> int:
        """Call the duquad_runner in `folder` with the job's pairs; return the exit status.

        The engine adds `closing`, which is empty if it lives on afterwards.
        """


# For each engine, the ways to reach it, best first.
_WAYS: dict[str, tuple[Callable[[], Engine], ...]] = {
    "matlab": (MatlabEngine, MatlabProgram),
    "octave": (Octave,),
}
ENGINES = tuple(_WAYS)


def find_engine(name: str | None = None) -> Engine:
    """The engine of that name; by default MATLAB where it is found, else Octave."""
    if name is None:
        try:
            return find_engine("matlab")
        except EngineError as no_matlab:
            try:
                return find_engine("octave")
            except EngineError as no_octave:
                raise EngineError(f"{no_octave}. Or use MATLAB: {no_matlab}") from None
    if name not in ENGINES:
        raise SettingError(f"engine is {name!r}; expected 'matlab', 'octave' or None")
    reasons = []
    for way in _WAYS[name]:
        try:
            return way()
        except EngineError as reason:
            reasons.append(str(reason))
    raise EngineError(", and ".join(reversed(reasons)))
