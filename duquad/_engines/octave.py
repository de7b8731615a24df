"""Octave, as a child process."""

import contextlib
import os
import platform
import sys
from pathlib import Path
from typing import TextIO

from duquad._engines.errors import EngineError
from duquad._engines.process import STATEMENT, find_program, run_job

APT, DNF = "sudo apt-get install", "sudo dnf install"
# By the family that a Linux system names in /etc/os-release.
INSTALL_LINES = {
    "debian": f"{APT} octave octave-control octave-statistics libopenblas0 gnuplot-nox "
    "fonts-freefont-otf",
    "fedora": f"{DNF} octave octave-control octave-statistics gnuplot",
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


def install_line() -> str:
    if sys.platform == "win32":
        return "winget install GNU.Octave"
    if sys.platform == "darwin":
        return "brew install octave"
    with contextlib.suppress(OSError):
        release = platform.freedesktop_os_release()
        families = f"{release['ID']} {release.get('ID_LIKE', '')}".replace("ubuntu", "debian")
        for family in families.split():
            if family in INSTALL_LINES:
                return INSTALL_LINES[family]
    return "conda install -c conda-forge octave"


def package_line() -> str:
    """How to install Octave's packages. The last word is repeated, with each name for its %s."""
    installer = install_line().partition(" octave")[0]
    return (
        f"{installer} octave-%s" if installer in (APT, DNF) else "in Octave, pkg install -forge %s"
    )


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return "SSH_CONNECTION" not in os.environ
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


class Octave:
    name = "octave"
    description = "Octave"
    shows_figures = True

    def __init__(self) -> None:
        # Only the full program has the Qt figures; the plain one starts faster.
        names = ("octave", "octave-cli") if has_display() else ("octave-cli", "octave")
        windows = sys.platform == "win32"
        program = find_program(names, WINDOWS_FOLDERS if windows else ())
        if program is None:
            raise EngineError(f"Octave is not installed; {install_line()}")
        self.program = program
        self.environment = dict(os.environ) | (_as_launcher_sets(program) if windows else {})

    def run(self, folder: Path, job: dict[str, str], out: TextIO, err: TextIO) -> int:
        command = [self.program, "--no-gui", "--no-history", "--quiet", "--eval", STATEMENT]
        if not has_display():
            command.append("--no-window-system")
        return run_job(command, self.environment, folder, job, (out, err))


def _as_launcher_sets(program: str) -> dict[str, str]:
    """Without these, Octave on Windows finds neither its tools nor Qt's window system."""
    mingw = Path(program).parents[1]
    tools = [mingw / "bin", mingw.parent / "usr" / "bin", *map(Path, os.get_exec_path())]
    settings = {"PATH": tools, "QT_PLUGIN_PATH": list(mingw.glob("qt*/plugins"))}
    return {name: os.pathsep.join(map(str, paths)) for name, paths in settings.items() if paths}
