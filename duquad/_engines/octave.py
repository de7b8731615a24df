"""Octave, as a child process."""

import codecs
import contextlib
import glob
import os
import platform
import queue
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO, TextIO

from duquad._engines.errors import EngineError

# By the family that a Linux system names in /etc/os-release.
INSTALL_LINES = {
    "debian": "sudo apt-get install octave gnuplot-nox fonts-freefont-otf",
    "ubuntu": "sudo apt-get install octave gnuplot-nox fonts-freefont-otf",
    "fedora": "sudo dnf install octave gnuplot",
    "arch": "sudo pacman -S octave gnuplot",
    "suse": "sudo zypper install octave gnuplot",
    "alpine": "sudo apk add octave gnuplot",
}
# Where the Windows installers put Octave, without adding it to the PATH.
WINDOWS_FOLDERS = (
    r"%ProgramFiles%\GNU Octave\Octave-*\mingw64\bin",
    r"%LOCALAPPDATA%\Programs\GNU Octave\Octave-*\mingw64\bin",
    r"C:\Octave\Octave-*\mingw64\bin",
)
# The job crosses in environment variables, so that no path is ever read as code.
PROGRAM = (
    "addpath(getenv('DUQUAD_JOB')); "
    "duquad_runner(strsplit(getenv('DUQUAD_PAIRS'), char(31), 'CollapseDelimiters', false){:});"
)
# Time for an interrupted Octave to flush and close the script's files.
SECONDS_TO_STOP = 1.0


def install_line() -> str:
    if sys.platform == "win32":
        return "winget install GNU.Octave"
    if sys.platform == "darwin":
        return "brew install octave"
    with contextlib.suppress(OSError):
        release = platform.freedesktop_os_release()
        for family in f"{release['ID']} {release.get('ID_LIKE', '')}".split():
            if family in INSTALL_LINES:
                return INSTALL_LINES[family]
    return "conda install -c conda-forge octave"


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return "SSH_CONNECTION" not in os.environ
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


class Octave:
    name = "octave"
    description = "Octave"

    def __init__(self) -> None:
        folders = [os.environ.get("PATH", os.defpath)]
        if sys.platform == "win32":
            for pattern in WINDOWS_FOLDERS:
                folders += sorted(glob.glob(os.path.expandvars(pattern)), reverse=True)
        # Only the full program has the Qt figures; the plain one starts faster.
        names = ("octave", "octave-cli") if has_display() else ("octave-cli", "octave")
        found = [shutil.which(name, path=os.pathsep.join(folders)) for name in names]
        if not any(found):
            raise EngineError(f"Octave is not installed; {install_line()}")
        self.program = os.path.abspath(next(filter(None, found)))

    def run(self, folder: Path, job: dict[str, str], out: TextIO, err: TextIO) -> int:
        pairs = "\x1f".join(part for pair in (job | {"closing": "yes"}).items() for part in pair)
        command = [self.program, "--no-gui", "--no-history", "--quiet", "--eval", PROGRAM]
        if not has_display():
            command.append("--no-window-system")
        environment = os.environ | {"DUQUAD_JOB": str(folder), "DUQUAD_PAIRS": pairs}
        pipe = subprocess.PIPE
        try:
            child = subprocess.Popen(command, cwd=folder, env=environment, stdout=pipe, stderr=pipe)
        except OSError as error:
            raise EngineError(f"{self.program} did not start: {error.strerror}") from None
        try:
            assert child.stdout and child.stderr
            _forward({child.stdout: out, child.stderr: err})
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
