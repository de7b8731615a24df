"""`lsqlin()`: MATLAB's calling forms and outputs, over `solve`."""

from typing import Any, NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad._input.arrays import Vector
from duquad.errors import ProblemError
from duquad.interfaces.matlab_form import (
    Call,
    QuadprogResult,
    announce,
    answer_call,
    flat,
    from_struct,
    multipliers,
    read_call,
)
from duquad.interfaces.optimoptions import fields_of
from duquad.toolbox.outputs import Output

__all__ = ["lsqlin"]

# The reciprocal condition of C, its columns scaled. Above the first, C'C keeps ten digits of x.
# Below the second, C counts as singular.
WELL_CONDITIONED, SINGULAR = 1e-3, 1e-13


class LsqlinResult(NamedTuple):
    """What lsqlin returns. Where MATLAB gives [], an entry is an empty array."""

    x: Vector
    resnorm: Any
    residual: Vector
    exitflag: int
    output: Output
    lam: Any


def lsqlin(
    C: Any,
    d: Any = None,
    A: Any = None,
    b: Any = None,
    Aeq: Any = None,
    beq: Any = None,
    lb: Any = None,
    ub: Any = None,
    x0: Any = None,
    options: Any = None,
) -> LsqlinResult:
    """minimise |Cx - d|^2 / 2  subject to  Ax <= b,  Aeq x = beq,  lb <= x <= ub.

    The other arguments, the options and the flags are those of `quadprog`. A problem struct has
    the fields C and d in place of H and f.

    Parameters
    ----------
    C : matrix
        Dense or sparse, of any rank.
    d : vector
    A, Aeq : matrix, optional
    b, beq, lb, ub, x0 : vector, optional
    options : dict, or the result of `optimoptions`

    Returns
    -------
    x, resnorm, residual, exitflag, output, lam
        A named tuple. `residual` is Cx - d, and `resnorm` its squared norm.
        C'(Cx - d) + A'lam.ineqlin + Aeq'lam.eqlin - lam.lower + lam.upper = 0.

    Raises
    ------
    ProblemError, SettingError

    Examples
    --------
    >>> from duquad import lsqlin
    >>> answer = lsqlin([[1, 0], [0, 1]], [2, 2], [[1, 1]], [2], options={"Display": "off"})
    >>> answer.x.round(6), round(answer.resnorm, 6)
    (array([1., 1.]), 2.0)
    """
    others = [A, b, Aeq, beq, lb, ub, x0, options]
    if (struct := fields_of(C)) is not None:
        C, d, *others = from_struct(struct, "lsqlin", ("C", "d"), [d, *others])
    C, d = _read_cost(C, d)
    call = read_call(C.T @ C, -(C.T @ d), *others)
    answer = announce(_by_qr(C, d, call) or answer_call(call), call.options)
    x, fval, exitflag, output, lam = answer
    if not np.size(fval):
        return LsqlinResult(x, fval, np.zeros(0), exitflag, output, lam)
    residual = C @ x - d
    return LsqlinResult(x, float(residual @ residual), residual, exitflag, output, lam)


def _read_cost(C: Any, d: Any) -> tuple[Any, Vector]:
    d = flat(d, "d")
    C = None if C is None else arrays.as_matrix(C, "C", columns=int(d.size > 1))
    if C is None or not C.shape[1]:
        raise ProblemError("C is empty; expected a row for each entry of d")
    if C.shape[0] != d.size:
        arrays.refuse_shape("C", C.shape, f"{d.size} rows, one for each entry of d")
    for name, entries in (("C", C.data if arrays.is_sparse(C) else C), ("d", d)):
        if not np.isfinite(entries).all():
            raise ProblemError(f"{name} holds NaN or infinity; expected finite numbers")
    return C, d


def _by_qr(C: Any, d: Vector, call: Call) -> QuadprogResult | None:
    """C'C squares the condition of C. With C = QR and w = Rx, the cost is |w - Q'd|^2 / 2 instead.

    None where that is needless or impossible, or if its x misses the constraints.
    """
    import scipy.linalg

    problem = call.problem
    if problem is None or arrays.is_sparse(C) or C.shape[0] < C.shape[1]:
        return None
    target, R = scipy.linalg.qr_multiply(C, d)
    lengths = np.linalg.norm(R, axis=0)
    if not (lengths.all() and SINGULAR < 1 / np.linalg.cond(R / lengths, 1) < WELL_CONDITIONED):
        return None
    inverse = scipy.linalg.solve_triangular(R, np.eye(problem.n))
    in_w = Problem(
        np.eye(problem.n),
        -target,
        np.vstack([problem.A @ inverse, inverse]),
        lb_hat=np.concatenate([problem.row_lower, problem.lb]),
        ub_hat=np.concatenate([problem.row_upper, problem.ub]),
    )
    answer = answer_call(call._replace(problem=in_w, inequalities=0, x0=np.zeros(0)))
    if answer.exitflag != 1:
        return None
    x = np.clip(scipy.linalg.solve_triangular(R, answer.x), problem.lb, problem.ub)
    rows, bounds = np.split(answer.lam.eqlin, [problem.m])
    violation, imbalance, _ = problem.residuals(x, rows, bounds)
    if violation > call.options.tolerance() * np.abs(problem.A @ x).max(initial=1):
        return None
    answer.output.update(constrviolation=violation, firstorderopt=imbalance)
    return answer._replace(x=x, lam=multipliers(rows, bounds, call.inequalities))
