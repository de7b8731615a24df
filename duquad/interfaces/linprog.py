"""`linprog()`: MATLAB's calling forms and outputs, over `solve`."""

from typing import Any

import numpy as np

from duquad._core.problem import Problem
from duquad._core.solver import solve
from duquad._input import arrays
from duquad.interfaces.matlab_form import (
    QuadprogResult,
    announce,
    answer_call,
    flat,
    from_struct,
    multipliers,
    read_call,
)
from duquad.interfaces.optimoptions import fields_of, is_empty
from duquad.status import Status

__all__ = ["linprog"]

# linprog's one flag for a run that stopped making progress, which quadprog calls 2 or -8.
STALLED = -7


def linprog(
    f: Any,
    A: Any = None,
    b: Any = None,
    Aeq: Any = None,
    beq: Any = None,
    lb: Any = None,
    ub: Any = None,
    x0: Any = None,
    options: Any = None,
) -> QuadprogResult:
    """minimise f'x  subject to  Ax <= b,  Aeq x = beq,  lb <= x <= ub.

    The arguments, the problem struct and the options are those of `quadprog`, without H. As in
    today's MATLAB, the options may also stand in the place of `x0`. Of several optimal points, x
    is a vertex, as with a simplex method, unless those points reach to infinity.

    Parameters
    ----------
    f : vector
    A, Aeq : matrix, optional
        Dense or sparse.
    b, beq, lb, ub, x0 : vector, optional
    options : dict, or the result of `optimoptions`

    Returns
    -------
    x, fval, exitflag, output, lam
        A named tuple. `exitflag` is 1 solved, 0 iteration limit, -2 infeasible, -3 unbounded and
        -7 if progress stopped. With -2 and -3, x, fval and the multipliers are empty.
        f + A'lam.ineqlin + Aeq'lam.eqlin - lam.lower + lam.upper = 0.

    Raises
    ------
    ProblemError, SettingError

    Examples
    --------
    >>> from duquad import linprog
    >>> answer = linprog([-1, -2], [[1, 1]], [4], lb=[0, 0], ub=[3, 3], options={"Display": "off"})
    >>> answer.x.round(6), round(answer.fval, 6)
    (array([1., 3.]), -7.0)
    """
    if options is None and fields_of(x0) is not None:
        x0, options = None, x0
    given = [f, A, b, Aeq, beq, lb, ub, x0, options]
    if (struct := fields_of(f)) is not None:
        given = from_struct(struct, "linprog", ("f",), given[1:])
    if is_empty(given[0]):  # any feasible point will do
        given[0] = np.zeros(_count_variables(given[1], given[3], given[5], given[6]))
    call = read_call(None, *given)
    answer = answer_call(call)
    if answer.exitflag in (-2, -3):
        empty = np.zeros(0)
        answer = answer._replace(x=empty, fval=empty, lam=multipliers(empty, empty, 0))
    elif answer.exitflag in (2, -8):
        answer = answer._replace(exitflag=STALLED)
    elif answer.exitflag == 1 and call.problem is not None:
        answer = _at_a_vertex(call.problem, answer, call.options.tolerance())
    return announce(answer, call.options)


def _count_variables(A: Any, Aeq: Any, lb: Any, ub: Any) -> int:
    for name, rows in (("A", A), ("Aeq", Aeq)):
        if not is_empty(rows):
            return int(arrays.as_matrix(rows, name, columns=0).shape[1])
    return max(flat(lb, "lb").size, flat(ub, "ub").size)


def _at_a_vertex(problem: Problem, answer: QuadprogResult, eps: float) -> QuadprogResult:
    """An interior method ends amid the optimal points, where an assignment is no permutation.

    Those points are the face on which each limit that has a multiplier is met. On it a second
    cost, in general position, is least at one vertex. The multipliers hold for that too.
    """
    x, lam = answer.x, answer.lam
    rows = np.concatenate([lam.ineqlin, lam.eqlin])
    pressed = rows > np.maximum(problem.row_upper - problem.A @ x, 0)
    at_lb, at_ub = (
        lam.lower > np.maximum(x - problem.lb, 0),
        lam.upper > np.maximum(problem.ub - x, 0),
    )
    # The cost leans towards each variable's bound, so that it cannot fall without end.
    lean = np.where(np.isinf(problem.lb) & np.isfinite(problem.ub), -1, 1)
    face = problem.replace(
        c=lean * np.random.default_rng(0).uniform(1, 2, problem.n),
        lb_hat=np.where(pressed, problem.ub_hat, problem.lb_hat),
        lb=np.where(at_ub, problem.ub, problem.lb),
        ub=np.where(at_lb, problem.lb, problem.ub),
    )
    vertex = solve(face, eps_abs=eps, eps_rel=eps)
    cost = problem.cost(vertex.z)
    if vertex.status != Status.SOLVED or abs(cost - answer.fval) > eps * (1 + abs(cost)):
        return answer
    answer.output.update(constrviolation=problem.residuals(vertex.z).primal_residual)
    return answer._replace(x=np.array(vertex.z), fval=cost)
