"""`export_c`: one QP and the core's own first-order loop, as C99 for small hardware."""

import os
import re
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

import duquad
from duquad._core.problem import Problem
from duquad._input.arrays import VECTORS
from duquad._input.settings import as_amount, as_count
from duquad.certified import Certificate
from duquad.errors import ProblemError, SettingError
from duquad.export.constants import PRECISIONS, Constants
from duquad.export.loops import LARGEST_LONG, Loop, certified_loop, gradient_loop
from duquad.export.sources import core_files, write_files
from duquad.resources import c_sources

__all__ = ["export_c"]

# Float's is about a thousand times its rounding unit.
DEFAULT_TOLERANCE = {"double": 1e-6, "float": 1e-4}
DEFAULT_MAX_ITER = 10_000


def export_c(
    problem: Problem,
    folder: str | os.PathLike[str],
    *,
    name: str = "duquad",
    precision: str = "double",
    eps_abs: float | None = None,
    eps_rel: float | None = None,
    max_iter: int | None = None,
    certificate: Certificate | None = None,
    overwrite: bool = False,
) -> Path:
    """Write a C99 solver for `problem`, with an example and a Makefile, and return the folder.

    The code needs no heap and no library but libm. H, which must be positive definite, and A are
    constants; c, b and the four bounds can be updated between solves.

    Parameters
    ----------
    name : str
        The prefix of the solver's files, functions and types.
    precision : "double" or "float"
    eps_abs, eps_rel, max_iter
        The settings that the solver starts with. The tolerances are 1e-6, or 1e-4 for float,
        and the limit is 10000.
    certificate : optional
        From `certify` or `MPC.certify`. The solver then runs that budget of IDGM or IDFGM, in
        place of the gradient route's loop.
    overwrite : bool
        Whether files in `folder` that differ from the exported ones may be replaced.

    Raises
    ------
    ProblemError, SettingError, FileError
        Before anything is written.
    """
    _check(problem, name, precision)
    data = Constants(precision)
    for setting, value in (("eps_abs", eps_abs), ("eps_rel", eps_rel)):
        tolerance = DEFAULT_TOLERANCE[precision] if value is None else value
        data.real(setting, as_amount(tolerance, setting, False))
    data.matrix("H", problem.H)
    data.matrix("A", problem.A)
    for vector in VECTORS:
        data.vector(vector, getattr(problem, vector))
    data.real("constant", problem.constant)
    if certificate is None:
        limit = DEFAULT_MAX_ITER if max_iter is None else max_iter
        loop = gradient_loop(problem, data, as_count(limit, "max_iter", LARGEST_LONG))
    elif not isinstance(certificate, Certificate):
        raise SettingError(f"certificate is {certificate!r}; expected the result of certify")
    elif max_iter is not None:
        raise SettingError("max_iter is given beside a certificate, which fixes the iterations")
    else:
        loop = certified_loop(problem, data, certificate)
    write_files(_files(problem, name, precision, data, loop), Path(folder), overwrite)
    return Path(folder)


def _files(
    problem: Problem, name: str, precision: str, data: Constants, loop: Loop
) -> dict[str, str]:
    fields: dict[str, Any] = {"name": name, "NAME": name.upper(), "version": duquad.__version__}
    sizes = {"n": problem.n, "m": problem.m, "m_room": max(problem.m, 1)}
    files = {
        f"{name}.h": _filled("solver.h", **fields, **sizes, **loop._asdict(), real=precision),
        f"{name}.c": _filled("solver.c", **fields, solve=_filled(loop.template, **fields).rstrip()),
    }
    files |= core_files("".join(files.values()), precision)
    files[f"{name}_data.h"] = f"/* The constants of {name}.c. */\n{data.text()}"
    objects = " ".join(sorted(file[:-1] + "o" for file in files if file.endswith(".c")))
    headers = " ".join(sorted(file for file in files if file.endswith(".h")))
    return files | {
        "Makefile": _filled("Makefile", name=name, objects=objects, headers=headers),
        "main.c": _filled("main.c", **fields, digits=9 if precision == "float" else 17),
    }


def _filled(template: str, /, **fields: Any) -> str:
    text = (Path(__file__).parent / f"{template}.in").read_text(encoding="utf-8")
    return Template(text).substitute(fields)


def _check(problem: Problem, name: str, precision: str) -> None:
    if not isinstance(problem, Problem):
        raise ProblemError(
            f"problem is of type {type(problem).__name__}; expected a Problem, such as load(path)"
        )
    if not isinstance(precision, str) or precision not in PRECISIONS:
        raise SettingError(f"precision is {precision!r}; expected 'double' or 'float'")
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        raise SettingError(
            f"name is {name!r}; expected a letter, then up to 39 letters, digits and underscores"
        )
    # A header of the same name would hide the C library's.
    taken = {"dq", "main", "limits", "stdint", "float", "math", "stddef", "stdio", "string"}
    if name.lower() in taken | {path.stem for path in c_sources().values()}:
        raise SettingError(f"name is {name!r}, which the exported code uses; expected another")
    for lower, upper in (("lb_hat", "ub_hat"), ("lb", "ub")):
        for k in np.flatnonzero(getattr(problem, lower) > getattr(problem, upper)):
            raise ProblemError(f"{lower}[{k}] is above {upper}[{k}]; expected {lower} <= {upper}")
