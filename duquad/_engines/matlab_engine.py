"""MATLAB, through MathWorks' Engine for Python."""

import contextlib
import importlib
import io
import sys
from pathlib import Path
from typing import Any, TextIO

from duquad._engines.errors import EngineError, ScriptError

INSTALL = "pip install matlabengine (the version that matches your MATLAB)"


class MatlabEngine:
    name = "matlab"
    shows_figures = True

    def __init__(self) -> None:
        try:
            self.api: Any = importlib.import_module("matlab.engine")
            self.shared = self.api.find_matlab()
        # A mere folder called matlab imports as an empty package, and so may its subfolders.
        except (ModuleNotFoundError, AttributeError):
            raise EngineError(f"its Engine for Python is not installed; {INSTALL}") from None
        except (ImportError, OSError, RuntimeError) as error:  # the last once its MATLAB has gone
            raise EngineError(f"its Engine for Python is broken ({error}); {INSTALL}") from None
        self.description = f"MATLAB (shared as {self.shared[0]})" if self.shared else "MATLAB"

    def run(self, folder: Path, job: dict[str, str], out: TextIO, err: TextIO) -> int:
        job = job | {"closing": "" if self.shared else "yes"}
        # The Engine holds back text that it is to put anywhere but on the console.
        console = out is sys.__stdout__ and err is sys.__stderr__
        streams = {} if console else {"stdout": _Forwarding(out), "stderr": _Forwarding(err)}
        session = self._start()
        try:
            session.addpath(str(folder), nargout=0)
            pairs = (part for pair in job.items() for part in pair)
            if _unless_interrupted(session.duquad_runner(*pairs, **streams)):
                print("duquad: close the figures to finish", file=err, flush=True)
                _unless_interrupted(session.duquad_await_figures())
        except (self.api.MatlabExecutionError, SyntaxError) as error:
            raise ScriptError(str(error).strip()) from None
        except (self.api.EngineError, self.api.RejectedExecutionError, SystemError) as error:
            if not (folder / "exit.txt").exists():
                raise ScriptError(f"MATLAB ended before the script did: {error}") from None
        finally:
            self._leave(session, folder)
        return 0

    def _start(self) -> Any:
        try:
            # Always by name: without one, connect_matlab may start a MATLAB and leave it running.
            if self.shared:
                return _unless_interrupted(self.api.connect_matlab(self.shared[0]))
            return _unless_interrupted(self.api.start_matlab())
        except self.api.EngineError as error:
            raise EngineError(f"MATLAB did not start ({error}); try the engine octave") from None

    def _leave(self, session: Any, folder: Path) -> None:
        with contextlib.suppress(
            self.api.EngineError, self.api.RejectedExecutionError, SystemError
        ):
            if self.shared:
                session.rmpath(str(folder), nargout=0)
            else:
                session.quit()


def _unless_interrupted(result: Any) -> Any:
    """The Engine swallows Ctrl-C, and returns None."""
    if result is None:
        raise KeyboardInterrupt
    return result


class _Forwarding(io.StringIO):
    """The Engine writes to nothing but a StringIO."""

    def __init__(self, target: TextIO):
        super().__init__()
        self.target = target

    def write(self, text: str) -> int:
        self.target.write(text)
        self.target.flush()
        return len(text)
