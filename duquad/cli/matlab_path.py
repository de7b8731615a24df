"""Print the folder to addpath in MATLAB or Octave, so that scripts find duquad.m.

duquad.m finds a virtual environment that holds it by itself. For any other install, this
command also notes its Python in duquad/pythons.txt, in the user's configuration folder.
"""

import argparse
import os
import sys
from pathlib import Path

from duquad.cli._output import SUCCESS, complain
from duquad.resources import matlab_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> int:
    folder = matlab_folder()
    if sys.prefix == sys.base_prefix or not folder.is_relative_to(Path(sys.prefix).resolve()):
        try:
            _record_python_for(folder)
        except (OSError, RuntimeError) as error:  # RuntimeError: there is no home folder
            complain(f"could not note this Python ({error}); set DUQUAD_PYTHON={sys.executable}")
    print(folder)
    return SUCCESS


def _record_python_for(folder: Path) -> None:
    """One line for each install: its folder, a tab, its Python. find_python.m reads them."""
    settings = os.environ.get("APPDATA" if sys.platform == "win32" else "XDG_CONFIG_HOME")
    record = Path(settings or Path.home() / ".config", "duquad", "pythons.txt")
    before = record.read_text("utf-8", "replace") if record.exists() else ""
    pythons = dict(line.split("\t", 1) for line in before.splitlines() if "\t" in line)
    pythons[str(folder)] = sys.executable
    after = "".join(f"{key}\t{python}\n" for key, python in pythons.items() if os.path.isdir(key))
    if after != before:
        record.parent.mkdir(parents=True, exist_ok=True)
        draft = record.with_suffix(f".{os.getpid()}")
        draft.write_text(after, "utf-8", "replace")
        draft.replace(record)
