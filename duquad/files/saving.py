"""Writes MAT files that MATLAB and Octave load."""

import math
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import scipy.io

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._input import arrays
from duquad.errors import FileError
from duquad.files.formats import FilePath, about_file, read_variables
from duquad.files.values import Variables
from duquad.toolbox.options import read_options
from duquad.toolbox.outputs import ToolboxResult

AnyResult = Result | ToolboxResult

FORMAT_NAME, FORMAT_VERSION = "duquad_format", 1
SIGNATURE = b"MATLAB 5.0 MAT-file, written by DuQuad"
DESCRIPTION_BYTES = 116


def save(
    path: FilePath,
    problem: Problem | AnyResult | None = None,
    result: AnyResult | None = None,
    *,
    z0: Any = None,
    opt: Any = None,
    overwrite: bool = False,
) -> None:
    """Write a problem, a result or both as a MAT file, under the toolbox's names.

    The file is written whole or not at all.

    Parameters
    ----------
    path : str or path
        It must end in .mat.
    problem : Problem, optional
    result : Result or tuple, optional
        What `solve` or `duquad` returned.
    z0 : array, optional
        The starting point, for whoever repeats the run.
    opt : dict, optional
        The toolbox's options, likewise.
    overwrite : bool
        Without it only an earlier file of `save` is replaced, and never one that holds a problem
        by one that does not. So the input is not lost to the answer.

    Examples
    --------
    >>> import os, tempfile, duquad
    >>> problem = duquad.Problem(2, -4, ub=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = os.path.join(folder, "answer.mat")
    ...     duquad.save(path, problem, duquad.solve(problem))
    ...     duquad.files.read_variables(path)["zopt"]
    1.0
    """
    if isinstance(problem, AnyResult) and result is None:
        problem, result = None, problem
    is_empty = problem is None and result is None
    if (
        is_empty
        or not isinstance(problem, Problem | None)
        or not isinstance(result, AnyResult | None)
    ):
        given = " and ".join(type(argument).__name__ for argument in (problem, result))
        raise FileError(f"save takes a path, then a Problem, a Result or both; got {given}")
    variables: Variables = {FORMAT_NAME: FORMAT_VERSION}
    if problem is not None:
        variables |= {name: getattr(problem, name) for name in arrays.PARTS}
    if z0 is not None:
        variables["z0"] = arrays.as_doubles(z0, "z0")
    if opt is not None:
        options = read_options(opt)._asdict()
        variables["opt"] = {name: value for name, value in options.items() if value is not None}
    with about_file(path):
        if result is not None:
            variables |= _answer_variables(problem, result)
        check_suffix(path)
        if not overwrite and _holds_other_data(Path(path), variables):
            raise FileError("it holds data that would be lost; pass overwrite=True to replace it")
    write_variables(path, _with_doubles(variables))


def check_suffix(path: FilePath) -> None:
    if Path(path).suffix.lower() != ".mat":
        raise FileError("a MAT file is written, so its name must end in .mat for MATLAB to load it")


def _answer_variables(problem: Problem | None, result: AnyResult) -> Variables:
    variables = result._asdict() if isinstance(result, ToolboxResult) else _as_toolbox(result)
    if problem is None:
        return variables
    if (problem.n, problem.m) != (len(variables["zopt"]), len(variables["lambda1"])):
        raise FileError(f"the result is not of {problem!r}: their sizes differ")
    if isinstance(result, Result) and np.array_equal(problem.lb_hat, problem.ub_hat):
        # Where all rows are equalities, the toolbox has one multiplier, free in sign.
        variables |= {"lambda1": result.lambda_rows, "lambda2": np.zeros(problem.m)}
    return variables


def _as_toolbox(result: Result) -> Variables:
    return {
        "zopt": result.z,
        "fopt": result.fopt,
        "exitflag": result.status.exitflag,
        "output": {
            "status": str(result.status),
            "iterations": result.iterations,
            "algorithm": result.method,
            "primal_residual": result.primal_residual,
            "dual_residual": result.dual_residual,
            "duality_gap": result.duality_gap,
        },
        "lambda1": np.maximum(result.lambda_rows, 0),
        "lambda2": np.maximum(-result.lambda_rows, 0),
        "lambda_rows": result.lambda_rows,
        "lambda_bounds": result.lambda_bounds,
        "certificate": np.zeros(0) if result.certificate is None else result.certificate,
    }


def _with_doubles(value: Any) -> Any:
    """In MATLAB an int64 would turn all arithmetic that it touches into integers."""
    if isinstance(value, dict):
        return {name: _with_doubles(item) for name, item in value.items()}
    return float(value) if isinstance(value, int) else value


def _holds_other_data(path: Path, variables: Variables) -> bool:
    if not path.is_file() or not path.stat().st_size:
        return False
    with path.open("rb") as file:
        if file.read(len(SIGNATURE)) != SIGNATURE:
            return True
    return "H" not in variables and "H" in read_variables(path, math.inf)


def write_variables(path: FilePath, variables: Variables) -> None:
    """Write a MAT v7 file, whole or not at all. Vectors become columns and dicts structs.

    Examples
    --------
    >>> import os, tempfile
    >>> from duquad.files import read_variables, write_variables
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = os.path.join(folder, "run.mat")
    ...     write_variables(path, {"opt": {"rho": 2.0}})
    ...     read_variables(path)
    {'opt': {'rho': 2.0}}
    """
    with replacing(path) as file:
        try:
            scipy.io.savemat(
                file, variables, oned_as="column", do_compression=True, long_field_names=True
            )
        except (scipy.io.matlab.MatWriteError, OverflowError) as error:
            raise FileError(f"a variable is too large for a MAT v7 file ({error})") from None
        file.seek(0)
        file.write(SIGNATURE.ljust(DESCRIPTION_BYTES))


@contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` only once it is complete."""
    with about_file(path):
        target = Path(os.path.realpath(path))
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise FileError("this is not a file that can be written")
        draft = target.with_name(f".duquad-{secrets.token_hex(8)}")
        try:
            with open(draft, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
