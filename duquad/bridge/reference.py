"""A second opinion on a Problem, from the engine's own quadprog."""

import io
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from duquad._engines import Engine, find_engine
from duquad._engines.errors import EngineError
from duquad.bridge.scripts import execute
from duquad.resources import matlab_folder

if TYPE_CHECKING:
    from duquad._core.problem import Problem
    from duquad._input.arrays import Vector


class Opinion(NamedTuple):
    """With quadprog's exit flag and Result's signs. What the engine did not give is None."""

    z: "Vector | None"
    fopt: float | None
    exitflag: int
    iterations: int
    lambda_rows: "Vector | None"
    lambda_bounds: "Vector | None"
    source: str
    message: str


def engine_quadprog(problem: "Problem", engine: str | None = None) -> Opinion:
    """Solve the problem by MATLAB's quadprog or Octave's qp, never by DuQuad. Nothing is printed.

    A MATLAB without the Optimization Toolbox leaves it to Octave. If qp fails, the flag is -8 and
    there is no z.

    Examples
    --------
    >>> from duquad import Problem
    >>> from duquad.bridge import engine_quadprog
    >>> engine_quadprog(Problem([[2]], [-8], ub=3)).z  # doctest: +SKIP
    array([3.])
    """
    import numpy as np
    import scipy.sparse as sp

    low, high = problem.row_lower, problem.row_upper
    equal = np.flatnonzero(low == high)
    upper = np.flatnonzero((low != high) & (high < np.inf))
    lower = np.flatnonzero((low != high) & (low > -np.inf))
    stack = sp.vstack if sp.issparse(problem.A) else np.vstack
    given = {
        "H": problem.H,
        "f": problem.c,
        "A": stack([problem.A[upper], -problem.A[lower]]),
        "b": np.r_[high[upper], -low[lower]],
        "Aeq": problem.A[equal],
        "beq": high[equal],
        "lb": problem.lb,
        "ub": problem.ub,
    }
    found = ask(find_engine(engine), "ask_quadprog", given)
    if "x" not in found:
        try:
            octave = find_engine("octave")
        except EngineError as error:
            raise EngineError(f"{found['engine']} has no quadprog, and {error}") from None
        found = ask(octave, "ask_quadprog", given)

    z = fopt = rows = bounds = None
    if np.size(found["x"]) == problem.n and np.size(found["fval"]):
        z, fopt = np.ravel(found["x"]), found["fval"] + problem.constant
    if z is not None and isinstance(multipliers := found["lambda"], dict):
        rows, inequalities = np.zeros(problem.m), np.ravel(multipliers["ineqlin"])
        rows[equal] = multipliers["eqlin"]
        rows[upper] += inequalities[: upper.size]
        rows[lower] -= inequalities[upper.size :]
        bounds = np.ravel(multipliers["upper"] - multipliers["lower"])
    exitflag, iterations = int(found["exitflag"]), int(found["iterations"])
    source = f"quadprog in {found['engine']}"
    return Opinion(z, fopt, exitflag, iterations, rows, bounds, source, found["message"])


def ask(engine: Engine, question: str, given: dict[str, Any]) -> dict[str, Any]:
    """Run a function of matlab/private/questions, which reads given.mat and writes found.mat.

    A function, unlike a script, leaves the variables of a shared MATLAB alone.
    """
    from duquad.files import read_variables, write_variables

    with tempfile.TemporaryDirectory(prefix="duquad-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for file in (matlab_folder() / "private" / "questions").glob("*.m"):
            (folder / file.name).write_bytes(file.read_bytes())
        write_variables(folder / "given.mat", given)
        execute(folder / f"{question}.m", engine, figures=folder, output=io.StringIO())
        return read_variables(folder / "found.mat")
