"""What quadprog, linprog and lsqlin share: MATLAB's constraints, options, flags and multipliers."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import solve
from duquad._input import arrays
from duquad._input.arrays import Vector
from duquad.errors import NonConvexError, ProblemError
from duquad.interfaces.optimoptions import OptimOptions, as_options, is_empty, warn_caller
from duquad.standard_form import standard_problem
from duquad.status import Status
from duquad.toolbox.outputs import Output

CONSTRAINT_FIELDS = ("Aineq", "bineq", "Aeq", "beq", "lb", "ub", "x0", "options")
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
# A tolerance below what doubles resolve, this much of the point, does not make it infeasible.
ROUNDING = 1e-12


class QuadprogResult(NamedTuple):
    """What quadprog and linprog return. Where MATLAB gives [], an entry is an empty array."""

    x: Vector
    fval: Any
    exitflag: int
    output: Output
    lam: Any


class Call(NamedTuple):
    """The arguments, read and checked. `problem` is None if its bounds cross."""

    problem: Problem | None
    n: int
    inequalities: int  # how many of its rows, which come first
    x0: Vector
    options: OptimOptions
    sparse: bool


def from_struct(
    struct: Mapping[str, Any], solver: str, cost_fields: Sequence[str], others: Sequence[Any]
) -> list[Any]:
    """The arguments in a problem struct: the cost's, then A, b, Aeq, beq, lb, ub, x0, options."""
    if not all(map(is_empty, others)):
        raise ProblemError(
            f"{cost_fields[0]} is a problem struct, yet more arguments follow; expected it alone"
        )
    if not is_empty(named := struct.get("solver")) and named != solver:
        raise ProblemError(f"problem.solver is {named!r}; expected {solver!r}")
    for name in ("A", "b"):  # dropping these in silence would drop the constraints
        if not is_empty(struct.get(name)) and f"{name}ineq" not in struct:
            raise ProblemError(f"the problem struct has a field {name}; expected {name}ineq")
    if not all(name in struct for name in cost_fields):
        raise ProblemError(
            f"the problem struct has the fields {list(struct)}; "
            f"expected {' and '.join(cost_fields)}"
        )
    return [struct.get(name) for name in (*cost_fields, *CONSTRAINT_FIELDS)]


def read_call(
    H: Any, f: Any, A: Any, b: Any, Aeq: Any, beq: Any, lb: Any, ub: Any, x0: Any, options: Any
) -> Call:
    options = as_options(options)
    f, b, beq = flat(f, "f"), flat(b, "b"), flat(beq, "beq")
    lb, ub = flat(lb, "lb"), flat(ub, "ub")
    problem = _regular_problem(H, f, A, b, Aeq, beq, lb, ub)
    crossed = False
    if problem is None:
        problem = _without_bounds(H, f, A, b, Aeq, beq)
        lb, ub = _bound(lb, "lb", problem.n, -np.inf), _bound(ub, "ub", problem.n, np.inf)
        crossed = bool(np.any((lb > ub) | (lb == np.inf) | (ub == -np.inf)))
        problem = problem if crossed else problem.replace(lb=lb, ub=ub)
    return Call(
        problem=None if crossed else problem,
        n=problem.n,
        inequalities=b.size,
        x0=_start(x0, problem.n),
        options=options,
        sparse=arrays.is_sparse(H) or arrays.is_sparse(A) or arrays.is_sparse(Aeq),
    )


def _regular_problem(
    H: Any, f: Vector, A: Any, b: Vector, Aeq: Any, beq: Vector, lb: Vector, ub: Vector
) -> Problem | None:
    """In one step, if the rows are dense and nothing needs mending or a complaint; else None."""
    n, blocks = f.size, []
    for rows, side in ((A, b), (Aeq, beq)):
        if type(rows) is np.ndarray and n and side.size and rows.shape in ((side.size, n), (n,)):
            blocks.append(rows.reshape(-1, n))
        elif side.size or not is_empty(rows):
            return None
        if side.size and len(blocks[-1]) != side.size:
            return None
    if not n or {lb.size, ub.size} - {0, n} or (lb.size and ub.size and (lb > ub).any()):
        return None
    rows = np.concatenate(blocks) if len(blocks) == 2 else blocks[0] if blocks else None
    upper = np.concatenate([b, beq])
    lower = upper.copy()
    lower[: b.size] = -np.inf
    try:
        return Problem(
            H, f, rows, None, lower, upper, lb if lb.size else None, ub if ub.size else None
        )
    except ProblemError:
        return None


def _without_bounds(H: Any, f: Vector, A: Any, b: Vector, Aeq: Any, beq: Vector) -> Problem:
    try:
        problem = standard_problem(H, f, (A, b), (Aeq, beq), names=("A", "b", "Aeq", "beq"))
    except ProblemError as error:
        raise ProblemError(re.sub(r"^(H, )?c\b", r"\1f", str(error))) from None
    if b.size + beq.size != problem.m or f.size not in (0, problem.n):
        raise ProblemError(
            f"f, b and beq have {f.size}, {b.size} and {beq.size} entries; expected one for each "
            "variable, row of A and row of Aeq (a scalar is not repeated)"
        )
    return problem


def flat(value: Any, name: str) -> Vector:
    if value is None:
        return np.zeros(0)
    plain = type(value) is np.ndarray and value.dtype == np.float64
    return (value if plain else arrays.as_doubles(value, name)).ravel("F")


def _bound(given: Vector, name: str, n: int, no_limit: float) -> Vector:
    for i in np.isnan(given).nonzero()[0]:
        arrays.refuse_entry(name, (int(i),), given[i], no_limit)
    if given.size not in (0, n):
        mended = f"the rest are taken as {no_limit}" if given.size < n else "the rest are ignored"
        warn_caller(f"{name} has length {given.size} for {n} variables; {mended}")
    bound = np.full(n, no_limit)
    bound[: given.size] = given[:n]
    return bound


def _start(x0: Any, n: int) -> Vector:
    start = flat(x0, "x0").copy()
    if start.size not in (0, n):
        warn_caller(f"x0 has length {start.size} for {n} variables; it is ignored")
    elif start.size and not np.isfinite(start).all():
        warn_caller("x0 is not finite; it is ignored")
    else:
        return start
    return np.zeros(0)


def solve_with(problem: Problem, options: OptimOptions, x0: Vector | None = None) -> Result:
    eps = options.tolerance()
    limit = max(options.MaxIterations, 1) if "MaxIterations" in options else None
    # A limit chosen for MATLAB's interior steps would cut a method of many cheap steps short.
    method = "interior" if limit and options.Algorithm != "active-set" else "auto"
    verbose = options.value("Display").startswith("iter")
    return solve(problem, method, eps, eps, limit, z0=x0, verbose=verbose)


def answer_call(call: Call) -> QuadprogResult:
    if call.problem is None:
        return refusal(-2, call.x0)
    try:
        result = solve_with(call.problem, call.options, call.x0 if call.x0.size else None)
    except NonConvexError:
        return refusal(-6, call.x0)
    exitflag = FLAGS.get(result.status)
    if exitflag is None:
        allowed = max(call.options.ConstraintTolerance, ROUNDING * np.abs(result.z).max(initial=1))
        exitflag = 2 if result.primal_residual <= allowed else -8
    output = _output(exitflag, result.iterations, result.method)
    output.update(
        constrviolation=result.primal_residual,
        firstorderopt=result.dual_residual,
        linearsolver="sparse" if call.sparse else "dense",
    )
    lam = multipliers(result.lambda_rows, result.lambda_bounds, call.inequalities)
    return QuadprogResult(np.array(result.z), result.fopt, exitflag, output, lam)


def multipliers(rows: Vector, bounds: Vector, inequalities: int) -> Output:
    return Output(
        ineqlin=np.maximum(rows[:inequalities], 0),
        eqlin=rows[inequalities:].copy(),
        lower=np.maximum(-bounds, 0),
        upper=np.maximum(bounds, 0),
    )


def refusal(exitflag: int, x0: Vector) -> QuadprogResult:
    return QuadprogResult(x0, np.zeros(0), exitflag, _output(exitflag, 0, "none"), np.zeros(0))


def _output(exitflag: int, iterations: int, method: str) -> Output:
    unknown = np.zeros(0)
    return Output(
        iterations=iterations,
        algorithm=f"DuQuad {method}",
        message=MESSAGES[exitflag],
        constrviolation=unknown,
        firstorderopt=unknown,
        cgiterations=unknown,
        linearsolver=unknown,
    )


def announce(answer: QuadprogResult, options: OptimOptions) -> QuadprogResult:
    if options.prints(answer.exitflag):
        print(answer.output.message)
    return answer
