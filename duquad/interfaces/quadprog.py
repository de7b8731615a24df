"""`quadprog()`: MATLAB's calling forms and outputs, over `solve`."""

from typing import Any

import numpy as np

from duquad._input import arrays
from duquad.interfaces.matlab_form import (
    Call,
    QuadprogResult,
    announce,
    answer_call,
    from_struct,
    read_call,
)
from duquad.interfaces.optimoptions import fields_of, optimoptions, warn_caller

__all__ = ["QuadprogResult", "optimoptions", "quadprog"]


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
    is padded with infinities, with a warning: a scalar bounds only the first variable. An x0 of
    the wrong size is ignored, with a warning.

    Parameters
    ----------
    H : matrix
        Dense or sparse, and positive semidefinite.
    f : vector
    A, Aeq : matrix, optional
        Dense or sparse.
    b, beq, lb, ub : vector, optional
    x0 : vector, optional
        A starting point.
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

    Examples
    --------
    >>> from duquad import quadprog
    >>> answer = quadprog([[2, 0], [0, 2]], [-6, -2], [[1, 1]], [2], options={"Display": "off"})
    >>> answer.x.round(6) + 0, answer.exitflag, answer.lam.ineqlin.round(6)
    (array([2., 0.]), 1, array([2.]))
    """
    call = read_quadprog(H, f, A, b, Aeq, beq, lb, ub, x0, options)
    return announce(answer_call(call), call.options)


def read_quadprog(H: Any, *others: Any) -> Call:
    """Check the arguments of `quadprog`, of which trailing ones may be left off."""
    if (struct := fields_of(H)) is not None:
        H, *rest = from_struct(struct, "quadprog", ("H", "f"), others)
    else:
        rest = [*others, *[None] * (9 - len(others))]
    call = read_call(H, *rest)
    if _is_zero(H):
        warn_caller("H is zero or empty; solving a linear program")
    return call


def _is_zero(H: Any) -> bool:
    if H is None or arrays.is_sparse(H):
        return H is None or not H.count_nonzero()
    entries = np.asarray(H)
    return not (entries.size and (entries.flat[0] or entries.any()))
