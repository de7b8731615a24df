"""Run an old .m script unchanged, in MATLAB or Octave.

The script runs in its own folder, with DuQuad's duquad.m on its path, and with quadprog and
its companions where the engine lacks them. In Octave, the packages that it needs are loaded. The
exit status is 1 if the script fails, or the status that it gave to exit.
"""

import argparse
import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from duquad._engines import find_engine
from duquad.bridge import ENGINES, ScriptError
from duquad.bridge.scripts import execute
from duquad.cli._output import SUCCESS, complain
from duquad.errors import FileError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("script", metavar="SCRIPT.m")
    parser.add_argument(
        "--engine",
        choices=ENGINES,
        help="default: MATLAB where it is found, else Octave",
    )
    parser.add_argument(
        "--save", metavar="WORKSPACE.mat", type=Path, help="keep the variables that it leaves"
    )
    parser.add_argument(
        "--figures",
        metavar="DIR",
        help="save its figures here; default: show them, or with no display save them in "
        "the current folder",
    )


def run(args: argparse.Namespace) -> int:
    if args.save:
        _require_destination(args.save)
    with _stopping_tidily(), tempfile.TemporaryDirectory(prefix="duquad-") as folder:
        workspace = Path(folder, "workspace.mat") if args.save else None
        try:
            execute(args.script, find_engine(args.engine), args.figures, workspace)
        except ScriptError as error:
            complain(error)
            return error.status
        if workspace:
            from duquad.files.saving import replacing

            with open(workspace, "rb") as source, replacing(args.save) as target:
                shutil.copyfileobj(source, target)
    return SUCCESS


def _require_destination(path: Path) -> None:
    """Checked beforehand: a long run should not end in finding that it cannot be kept."""
    if path.suffix.lower() == ".m":
        raise FileError(f"--save {path} would replace a script; expected a .mat file")
    if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise FileError(f"--save {path} cannot be written; expected a file in a writable folder")


@contextmanager
def _stopping_tidily() -> Iterator[None]:
    """SIGTERM, as from a job scheduler, then ends the engine and removes the job's files too."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
