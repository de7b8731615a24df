"""Running a .m script in MATLAB or Octave, with our duquad.m on its path."""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any, TextIO

from duquad._engines import Engine, find_engine
from duquad._engines.errors import ScriptError
from duquad._engines.octave import has_display, package_line
from duquad.bridge.failures import read_failure
from duquad.bridge.staging import has_terminal, old_copies, stage
from duquad.errors import FileError
from duquad.resources import matlab_folder

FilePath = str | os.PathLike[str]


def run_script(
    script: FilePath, engine: str | None = None, *, figures: FilePath | None = None
) -> dict[str, Any]:
    """Run a .m script in its own folder, and return the variables that it leaves.

    Parameters
    ----------
    script : path
    engine : "matlab", "octave" or None
        By default MATLAB where it is found, else Octave.
    figures : path, optional
        The folder for the script's figures, as SCRIPT_figureN.png. Without it they are shown
        if there is a display and a terminal, and otherwise saved in the current folder.

    Returns
    -------
    dict
        Numbers, 1-D vectors, 2-D or sparse matrices and texts; dicts for structs and lists for
        cells. Function handles and objects are left out.

    Raises
    ------
    ScriptError
        If the script fails; the message gives the file and line.
    EngineError
        If there is no engine; the message says what to install.
    FileError
        If the script cannot be read.

    Examples
    --------
    >>> from pathlib import Path
    >>> from duquad import run_script
    >>> _ = Path("small.m").write_text("z = duquad(2, -8);")
    >>> round(run_script("small.m")["z"], 6)
    4.0
    """
    from duquad.files import read_variables

    with tempfile.TemporaryDirectory(prefix="duquad-") as folder:
        workspace = Path(folder, "workspace.mat")
        execute(script, find_engine(engine), figures, workspace)
        variables = read_variables(workspace, max_megabytes=float("inf"))
    return {name: value for name, value in variables.items() if value is not None}


def execute(
    script: FilePath,
    engine: Engine,
    figures: FilePath | None = None,
    workspace: Path | None = None,
    output: TextIO | None = None,
) -> None:
    """Run the script, saving its variables as `workspace`. What it prints goes to `output`."""
    path = _existing_script(script)
    gallery = _figure_folder(figures, engine)
    out, err = output or sys.stdout, output or sys.stderr
    for old in old_copies(path):
        print(f"duquad: using DuQuad's own duquad.m in place of {old}", file=err, flush=True)
    with tempfile.TemporaryDirectory(prefix="duquad-", ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        staged = stage(path, engine, folder, gallery is not None)
        job = {
            "engine": engine.name,
            "command": staged.command,
            "target": staged.target,
            "needs_python": "yes" if staged.needs_python else "",
            "package_line": package_line(),
            "script_folder": str(path.parent),
            "matlab_folder": str(matlab_folder()),
            "python": sys.executable,
            "headless": "yes" if gallery else "",
            "workspace": str(workspace or ""),
        }
        status = engine.run(folder, job, out, err)
        if gallery:
            _keep_figures(folder, gallery, path, err)
        if (folder / "failure.txt").exists():
            raise read_failure(path, folder, staged.originals)
        if (folder / "exit.txt").exists():
            status = int((folder / "exit.txt").read_text())
    if status != 0:
        message = f"{path}: {engine.description} ended with status {status}"
        raise ScriptError(message, path, status=max(status, 1))
    if workspace and not workspace.exists():
        raise ScriptError(f"{path}: {engine.description} ended without saving the variables", path)


def _existing_script(script: FilePath) -> Path:
    if not isinstance(script, str | os.PathLike):
        raise FileError(
            f"script is of type {type(script).__name__}; expected the path of a .m file"
        )
    path = Path(script).expanduser()
    forms = (path, Path(f"{path}.m"), Path(f"{path}.M"))
    path = next(filter(os.path.isfile, forms), path)
    if not (path.is_file() and os.access(path, os.R_OK)):
        raise FileError(f"{script}: there is no such file to read; expected a .m script")
    if path.suffix.lower() != ".m" or path.stem == "duquad":
        raise FileError(f"{script}: expected a .m script, under any name but duquad.m")
    return path.parent.resolve() / path.name


def _figure_folder(figures: FilePath | None, engine: Engine) -> Path | None:
    """None if the figures are to be shown."""
    if figures is None and engine.shows_figures and has_display() and has_terminal():
        return None
    folder = Path(figures or ".").expanduser().resolve()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"{figures}: {error.strerror}; expected a folder for figures") from None
    return folder


def _keep_figures(job_folder: Path, gallery: Path, script: Path, err: TextIO) -> None:
    for picture in sorted(job_folder.glob("figure*.png")):
        target = gallery / f"{script.stem}_{picture.name}"
        try:
            shutil.copyfile(picture, target)
            print(f"duquad: saved {target}", file=err)
        except OSError as error:  # the script's other results still count
            print(f"duquad: could not save {target}: {error.strerror}", file=err)
