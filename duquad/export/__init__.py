"""`export_c`: a QP's solver or a whole controller, on the core's own loops, as C99."""

import os
from pathlib import Path

from duquad._core.problem import Problem
from duquad.certified import Certificate
from duquad.errors import ProblemError, SettingError
from duquad.export.controllers import controller_files
from duquad.export.settings import name_taken, read_settings
from duquad.export.solvers import solver_files
from duquad.export.sources import core_files, write_files
from duquad.export.templates import filled
from duquad.mpc import MPC

__all__ = ["export_c"]


def export_c(
    problem: Problem | MPC,
    folder: str | os.PathLike[str],
    *,
    name: str = "duquad",
    method: str | None = None,
    precision: str = "double",
    eps_abs: float | None = None,
    eps_rel: float | None = None,
    max_iter: int | None = None,
    warm_start: bool | None = None,
    preview: bool = False,
    certificate: Certificate | None = None,
    overwrite: bool = False,
) -> Path:
    """Write C99 code for small hardware, with an example and a Makefile, and return the folder.

    The code needs no heap and no library but libm. The cost must be strictly convex.

    Parameters
    ----------
    problem : Problem or MPC
        A Problem gives `NAME_solve`: H and A are constants, and the vectors can be updated.
        An MPC gives `NAME_control`, from the state and the set point to the input.
    folder : str or Path
    name : str
        The prefix of the files, functions and types.
    method : "gradient" or "active_set"
        By default the first for a Problem, and the second for an MPC.
    precision : "double" or "float"
    eps_abs, eps_rel, max_iter
        The settings that the solver starts with. The tolerances are 1e-6, or 1e-4 for float,
        and the limit is 10000.
    warm_start : bool
        Whether a solve starts from the last answer. By default it does, except in an MPC's
        active-set solver, whose `MPC.worst_case` is that of a cold start.
    preview : bool
        Whether `NAME_control` takes a reference and a disturbance for each step of the horizon.
    certificate : Certificate, optional
        From `certify` or `MPC.certify`. The solver then runs that budget of IDGM or IDFGM.
    overwrite : bool
        Whether files in `folder` that differ from the exported ones may be replaced.

    Returns
    -------
    pathlib.Path

    Raises
    ------
    ProblemError, SettingError, FileError
        Before anything is written.

    Examples
    --------
    >>> from duquad import export_c
    >>> from duquad.mpc import balancing_robot
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     header = export_c(balancing_robot(), folder, name="robot") / "robot.h"
    ...     "robot_control" in header.read_text()
    True
    """
    if not isinstance(problem, Problem | MPC):
        raise ProblemError(
            f"problem is of type {type(problem).__name__}; expected a Problem, such as "
            "load(path), or an MPC"
        )
    options = name, precision, method, eps_abs, eps_rel, max_iter, warm_start, certificate
    settings = read_settings(isinstance(problem, MPC), *options)
    if isinstance(problem, MPC):
        files, example = controller_files(problem, settings, preview), "controller_main.c"
    elif preview:
        raise SettingError("preview is set for a Problem; expected it only for an MPC")
    else:
        files, example = solver_files(problem, settings), "main.c"
    core = core_files("".join(files.values()), precision)
    if core.keys() & {file.lower() for file in files}:
        raise name_taken(name)
    files |= core
    objects = " ".join(sorted(file[:-1] + "o" for file in files if file.endswith(".c")))
    headers = " ".join(sorted(file for file in files if file.endswith(".h")))
    files["Makefile"] = filled("Makefile", name, objects=objects, headers=headers)
    files["main.c"] = filled(example, name, digits=9 if precision == "float" else 17)
    write_files(files, Path(folder), overwrite)
    return Path(folder)
