"""`quadprog()`: MATLAB's calling forms and outputs, over `solve`."""

import re
import warnings
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import solve
from duquad._input import arrays
from duquad._input.arrays import Vector
from duquad.errors import DuquadWarning, NonConvexError, ProblemError
from duquad.interfaces.optimoptions import Options, fields_of, is_empty, optimoptions, read_options
from duquad.standard_form import standard_problem
from duquad.status import Status
from duquad.toolbox.outputs import Output

__all__ = ["optimoptions", "quadprog"]

STRUCT_FIELDS = ("H", "f", "Aineq", "bineq", "Aeq", "beq", "lb", "ub", "x0", "options")
FLAGS = {Status.SOLVED: 1, Status.MAX_ITER: 0, Status.INFEASIBLE: -2, Status.UNBOUNDED: -3}
MESSAGES = {
    1: "Found a minimum that meets the constraints, to within the tolerances.",
    2: "Progress stopped at a feasible point, short of OptimalityTolerance.",
    0: "Stopped at the limit MaxIterations.",
    -2: "The problem is infeasible.",
    -3: "The problem is unbounded.",
    -6: "The problem is not convex.",
    -8: "Progress stopped at a point that is not feasible.",
}


class QuadprogResult(NamedTuple):
    """Where MATLAB gives [], an entry is an empty array."""

    x: Vector
    fval: Any
    exitflag: int
    output: Output
    lam: Any


def quadprog(
    H: Any,
    f: Any = None,
    A: Any = None,
    b: Any = None,
    Aeq: Any = None,
    beq: Any = None,
    lb: Any = None,
    ub: Any = None,
    x0: Any = None,
    options: Any = None,
) -> QuadprogResult:
    """minimise x'Hx/2 + f'x  subject to  Ax <= b,  Aeq x = beq,  lb <= x <= ub.

    `None` or `[]` skips an argument. `quadprog(problem)` takes a dict or an object with the fields
    H, f, Aineq, bineq, Aeq, beq, lb, ub, x0 and options. As in MATLAB, a bound that is too short
    is padded with infinities, with a warning: a scalar bounds only the first variable.

    Parameters
    ----------
    options : dict, or the result of `optimoptions`
        Display, MaxIterations, OptimalityTolerance, ConstraintTolerance, Algorithm; or the old
        names MaxIter, TolFun and TolCon.

    Returns
    -------
    x, fval, exitflag, output, lam
        A named tuple. `exitflag` is 1 solved, 0 iteration limit, -2 infeasible, -3 unbounded,
        -6 not convex, and 2 or -8 if progress stopped at a feasible or an infeasible point.
        Hx + f + A'lam.ineqlin + Aeq'lam.eqlin - lam.lower + lam.upper = 0.

    Raises
    ------
    ProblemError, SettingError
    """
    if (struct := fields_of(H)) is not None:
        others = (f, A, b, Aeq, beq, lb, ub, x0, options)
        H, f, A, b, Aeq, beq, lb, ub, x0, options = _from_struct(struct, others)
    options = read_options(options)
    problem, inequalities = _problem(H, f, A, b, Aeq, beq)
    lb, ub = _bound(lb, "lb", problem.n, -np.inf), _bound(ub, "ub", problem.n, np.inf)
    x0 = _start(x0, problem.n)

    if np.any((lb > ub) | (lb == np.inf) | (ub == -np.inf)):
        answer = _refusal(-2, x0)
    else:
        problem = problem.replace(lb=lb, ub=ub)
        try:
            answer = _answer(problem, inequalities, _solve(problem, x0, options), options)
        except NonConvexError:
            answer = _refusal(-6, x0)
    if options.Display not in ("off", "none", "notify" if answer.exitflag == 1 else ""):
        print(answer.output.message)
    return answer


def _from_struct(struct: Any, others: tuple[Any, ...]) -> list[Any]:
    if not all(map(is_empty, others)):
        raise ProblemError("H is a problem struct, yet more arguments follow; expected it alone")
    if not is_empty(solver := struct.get("solver")) and solver != "quadprog":
        raise ProblemError(f"problem.solver is {solver!r}; expected 'quadprog'")
    for name in ("A", "b"):  # dropping these in silence would drop the constraints
        if not is_empty(struct.get(name)) and f"{name}ineq" not in struct:
            raise ProblemError(f"the problem struct has a field {name}; expected {name}ineq")
    if "H" not in struct or "f" not in struct:
        raise ProblemError(f"the problem struct has the fields {list(struct)}; expected H and f")
    return [struct.get(name) for name in STRUCT_FIELDS]


def _problem(H: Any, f: Any, A: Any, b: Any, Aeq: Any, beq: Any) -> tuple[Problem, int]:
    """The problem without its bounds, and how many of its first rows are inequalities."""
    f, b, beq = _flat(f, "f"), _flat(b, "b"), _flat(beq, "beq")
    try:
        problem = standard_problem(H, f, (A, b), (Aeq, beq), names=("A", "b", "Aeq", "beq"))
    except ProblemError as error:
        raise ProblemError(re.sub(r"^(H, )?c\b", r"\1f", str(error))) from None
    if b.size + beq.size != problem.m or f.size not in (0, problem.n):
        raise ProblemError(
            f"f, b and beq have {f.size}, {b.size} and {beq.size} entries; expected one for each "
            "variable, row of A and row of Aeq (a scalar is not repeated)"
        )
    if not (problem.H.count_nonzero() if sp.issparse(problem.H) else problem.H.any()):
        warnings.warn("H is zero or empty; solving a linear program", DuquadWarning, stacklevel=3)
    return problem, b.size


def _flat(value: Any, name: str) -> Vector:
    return np.zeros(0) if value is None else arrays.as_doubles(value, name).ravel(order="F")


def _bound(value: Any, name: str, n: int, no_limit: float) -> Vector:
    given = _flat(value, name)
    for i in np.flatnonzero(np.isnan(given)):
        arrays.refuse_entry(name, (int(i),), given[i], no_limit)
    if given.size not in (0, n):
        mended = f"the rest are taken as {no_limit}" if given.size < n else "the rest are ignored"
        message = f"{name} has length {given.size} for {n} variables; {mended}"
        warnings.warn(message, DuquadWarning, stacklevel=3)
    return np.r_[given[:n], np.full(max(n - given.size, 0), no_limit)]


def _start(x0: Any, n: int) -> Vector:
    start = _flat(x0, "x0").copy()
    if start.size not in (0, n) or not np.isfinite(start).all():
        raise ProblemError(f"x0 has {start.size} entries; expected {n} finite numbers, or none")
    return start


def _solve(problem: Problem, x0: Vector, options: Options) -> Result:
    # MATLAB users write 0 for "as accurate as can be".
    eps = max(min(options.OptimalityTolerance, options.ConstraintTolerance), 1e-16)
    limit = max(options.MaxIterations, 1) if "MaxIterations" in options else None
    # A limit chosen for MATLAB's interior steps would cut a method of many cheap steps short.
    method = "interior" if limit and options.Algorithm != "active-set" else "auto"
    verbose = options.Display.startswith("iter")
    return solve(problem, method, eps, eps, limit, z0=x0 if x0.size else None, verbose=verbose)


def _answer(problem: Problem, split: int, result: Result, options: Options) -> QuadprogResult:
    # A tolerance below what doubles resolve does not make a point infeasible.
    rounding = 1e-12 * np.abs(result.z).max(initial=1)
    feasible = result.primal_residual <= max(options.ConstraintTolerance, rounding)
    exitflag = FLAGS.get(result.status, 2 if feasible else -8)
    rows, bounds = result.lambda_rows, result.lambda_bounds
    lam = Output(
        ineqlin=np.maximum(rows[:split], 0),
        eqlin=rows[split:].copy(),
        lower=np.maximum(-bounds, 0),
        upper=np.maximum(bounds, 0),
    )
    output = _output(exitflag, result.iterations, result.method)
    output.update(
        constrviolation=result.primal_residual,
        firstorderopt=result.dual_residual,
        linearsolver="sparse" if sp.issparse(problem.H) or sp.issparse(problem.A) else "dense",
    )
    return QuadprogResult(np.array(result.z), result.fopt, exitflag, output, lam)


def _refusal(exitflag: int, x0: Vector) -> QuadprogResult:
    return QuadprogResult(x0, np.zeros(0), exitflag, _output(exitflag, 0, "none"), np.zeros(0))


def _output(exitflag: int, iterations: int, algorithm: str) -> Output:
    unknown = ("constrviolation", "firstorderopt", "cgiterations", "linearsolver")
    output = Output(iterations=iterations, algorithm=algorithm, message=MESSAGES[exitflag])
    output.update({name: np.zeros(0) for name in unknown})
    return output
