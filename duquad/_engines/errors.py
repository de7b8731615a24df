"""What can go wrong in running a .m file."""

from pathlib import Path

from duquad.errors import DuquadError


class EngineError(DuquadError, RuntimeError):
    """MATLAB or Octave is missing, or did not start."""


class ScriptError(DuquadError, RuntimeError):
    """A script failed. `file` and `line` say where, if that is known."""

    def __init__(
        self, message: str, file: Path | None = None, line: int | None = None, status: int = 1
    ):
        super().__init__(message)
        self.file, self.line, self.status = file, line, status
