"""An engine as a child process: finding its program, passing on its output, and ending it."""

import codecs
import contextlib
import glob
import os
import queue
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, TextIO

from duquad._engines.errors import EngineError

# The job crosses in environment variables, so that no path is ever read as code.
STATEMENT = "addpath(getenv('DUQUAD_JOB')); duquad_runner();"
# Time for an interrupted engine to flush and close the script's files.
SECONDS_TO_STOP = 1.0


def find_program(names: Iterable[str], usual_folders: Iterable[str]) -> str | None:
    """On the PATH, or else in the newest of the folders, which are patterns."""

    def version(folder: str) -> str:
        return re.sub(r"\d+", lambda number: number[0].zfill(4), folder)

    folders = [os.environ.get("PATH", os.defpath)]
    for pattern in usual_folders:
        folders += sorted(glob.glob(os.path.expandvars(pattern)), key=version, reverse=True)
    found = (shutil.which(name, path=os.pathsep.join(folders)) for name in names)
    return next((os.path.abspath(program) for program in found if program), None)


def run_job(
    command: list[str],
    environment: Mapping[str, str],
    folder: Path,
    job: dict[str, str],
    streams: tuple[TextIO, TextIO],
    stdin: int | None = None,
) -> int:
    """Run a command that evaluates STATEMENT, and return its exit status."""
    pairs = "\x1f".join(part for pair in (job | {"closing": "yes"}).items() for part in pair)
    environment = {**environment, "DUQUAD_JOB": str(folder), "DUQUAD_PAIRS": pairs}
    pipe = subprocess.PIPE
    try:
        child = subprocess.Popen(
            command, cwd=folder, env=environment, stdin=stdin, stdout=pipe, stderr=pipe
        )
    except OSError as error:
        raise EngineError(f"{command[0]} did not start: {error.strerror}") from None
    try:
        assert child.stdout and child.stderr
        _forward({child.stdout: streams[0], child.stderr: streams[1]})
        return child.wait()
    finally:
        _stop(child)


def _forward(targets: dict[IO[bytes], TextIO]) -> None:
    """Pass output on as it comes. Threads only read: Ctrl-C and errors stay in the caller's."""
    pieces: queue.Queue[tuple[TextIO, str | None]] = queue.Queue()

    def read(source: IO[bytes], target: TextIO) -> None:
        decoder = codecs.getincrementaldecoder("utf-8")("replace")
        with source:
            while piece := os.read(source.fileno(), 2**16):
                pieces.put((target, decoder.decode(piece)))
        pieces.put((target, None))

    for pair in targets.items():
        threading.Thread(target=read, args=pair, daemon=True).start()
    open_streams = len(targets)
    while open_streams:
        with contextlib.suppress(queue.Empty):
            target, text = pieces.get(timeout=0.1)  # on Windows an endless wait is deaf to Ctrl-C
            if text is None:
                open_streams -= 1
            else:
                target.write(text)
                target.flush()


def _stop(child: "subprocess.Popen[bytes]") -> None:
    try:
        if child.poll() is None and sys.platform != "win32":
            child.send_signal(signal.SIGINT)
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(SECONDS_TO_STOP)
    finally:
        child.kill()
        child.wait()
