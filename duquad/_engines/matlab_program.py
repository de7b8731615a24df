"""MATLAB without its Engine for Python: the `matlab` program, in batch mode."""

import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import TextIO

from duquad._engines.errors import EngineError
from duquad._engines.process import STATEMENT, find_program, run_job

# Where the installers put MATLAB. Only that for Windows adds it to the PATH, and not always.
USUAL_FOLDERS = (
    r"%ProgramFiles%\MATLAB\R*\bin",
    "/Applications/MATLAB_R*.app/bin",
    "/usr/local/MATLAB/R*/bin",
)
RELEASE = re.compile(r"R20\d\d[ab]")
FIRST_WITH_BATCH = "R2019a"


class MatlabProgram:
    name = "matlab"
    shows_figures = False

    def __init__(self) -> None:
        program = find_program(["matlab"], USUAL_FOLDERS)
        if program is None:
            raise EngineError("no matlab program is on the PATH")
        self.program, self.release = program, _release(Path(program).resolve().parents[1])
        self.description = f"MATLAB {self.release}".strip()

    def run(self, folder: Path, job: dict[str, str], out: TextIO, err: TextIO) -> int:
        log, windows = folder / "log.txt", sys.platform == "win32"
        command = [self.program, *["-wait"] * windows]
        if self.release >= FIRST_WITH_BATCH or not self.release:
            command += ["-batch", STATEMENT]
        else:  # which on Windows prints to a window of its own
            command += ["-nodesktop", "-nosplash", *["-logfile", str(log)] * windows]
            command += ["-r", f"try, {STATEMENT} catch, disp(lasterr); exit(1); end; exit(0);"]
        status = run_job(command, os.environ, folder, job, (out, err), subprocess.DEVNULL)
        if log.exists():
            out.write(log.read_text(errors="replace"))
        if not (folder / "started.txt").exists():
            raise EngineError(f"MATLAB did not start (status {status}); try the engine octave")
        return status


def _release(root: Path) -> str:
    """Such as "R2018b", or nothing if neither MATLAB's own note nor its folder's name says."""
    said = root.name
    with contextlib.suppress(OSError):
        said = (root / "VersionInfo.xml").read_text(errors="replace") + said
    return found[0] if (found := RELEASE.search(said)) else ""
