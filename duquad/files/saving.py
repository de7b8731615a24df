"""Writes MAT files that MATLAB and Octave load."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np
import scipy.io

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad.errors import FileError
from duquad.files.formats import FilePath, about_file
from duquad.files.values import Variables

FORMAT_NAME, FORMAT_VERSION = "duquad_format", 1
SIGNATURE = b"MATLAB 5.0 MAT-file, written by DuQuad"
DESCRIPTION_BYTES = 116
PROBLEM_PARTS = ("H", "c", "A", "b", "lb_hat", "ub_hat", "lb", "ub", "constant")


def save(
    path: FilePath,
    problem: Problem | Result | None = None,
    result: Result | None = None,
    *,
    overwrite: bool = False,
) -> None:
    """Write a problem, a result or both as a MAT file, under the toolbox's names.

    The file is written whole or not at all. It replaces an earlier file of `save`, but any other
    only with `overwrite`, so that a colleague's file is never lost to the answer to it.
    """
    if isinstance(problem, Result) and result is None:
        problem, result = None, problem
    if not (isinstance(problem, Problem | None) and isinstance(result, Result | None)) or (
        problem is None and result is None
    ):
        given = " and ".join(type(argument).__name__ for argument in (problem, result))
        raise FileError(f"save takes a path, then a Problem, a Result or both; got {given}")
    with about_file(path):
        check_suffix(path)
        if not overwrite and _holds_other_data(Path(path)):
            raise FileError(
                "it exists, and save did not write it; pass overwrite=True to replace it"
            )
    write_variables(path, toolbox_variables(problem, result))


def check_suffix(path: FilePath) -> None:
    if Path(path).suffix.lower() != ".mat":
        raise FileError("a MAT file is written, so its name must end in .mat for MATLAB to load it")


def toolbox_variables(problem: Problem | None, result: Result | None) -> Variables:
    variables: Variables = {FORMAT_NAME: float(FORMAT_VERSION)}
    if problem is not None:
        variables |= {name: getattr(problem, name) for name in PROBLEM_PARTS}
    if result is None:
        return variables
    if problem is not None and (problem.n, problem.m) != (len(result.z), len(result.lambda_rows)):
        raise FileError(f"the result is not of {problem!r}: their sizes differ")
    upper, lower = np.maximum(result.lambda_rows, 0), np.maximum(-result.lambda_rows, 0)
    if problem is not None and np.array_equal(problem.lb_hat, problem.ub_hat):
        upper, lower = upper - lower, np.zeros_like(lower)  # equalities have one free multiplier
    return variables | {
        "zopt": result.z,
        "fopt": result.fopt,
        "exitflag": float(result.status.exitflag),
        "output": {
            "status": str(result.status),
            "iterations": float(result.iterations),
            "algorithm": result.method,
            "primal_residual": result.primal_residual,
            "dual_residual": result.dual_residual,
            "duality_gap": result.duality_gap,
        },
        "lambda1": upper,
        "lambda2": lower,
        "lambda_rows": result.lambda_rows,
        "lambda_bounds": result.lambda_bounds,
        "certificate": np.zeros(0) if result.certificate is None else result.certificate,
    }


def _holds_other_data(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(SIGNATURE)) not in (b"", SIGNATURE)


def write_variables(path: FilePath, variables: Variables) -> None:
    """Write a MAT v7 file, whole or not at all. Vectors become columns and dicts structs."""
    with replacing(path) as file:
        scipy.io.savemat(
            file, variables, oned_as="column", do_compression=True, long_field_names=True
        )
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
