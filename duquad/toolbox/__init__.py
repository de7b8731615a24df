"""`duquad()`: the MATLAB toolbox of Sverre Kvamme and Ion Necoara (2014), step for step."""

import time
from typing import Any

import duquad as package
from duquad._core.problem import Problem
from duquad._core.toolbox_run import ToolboxRun
from duquad.toolbox.options import AUTO, ToolboxOptions, read_options
from duquad.toolbox.outputs import ToolboxResult, from_result, from_run
from duquad.toolbox.plan import plan_toolbox

__all__ = ["duquad"]


def duquad(
    H: Any,
    c: Any,
    A: Any = None,
    b: Any = None,
    lb_hat: Any = None,
    ub_hat: Any = None,
    lb: Any = None,
    ub: Any = None,
    z0: Any = None,
    opt: Any = None,
) -> ToolboxResult:
    """minimise z'Hz/2 + c'z  subject to  lb_hat <= Az - b <= ub_hat,  lb <= z <= ub.

    `None` or `[]` skips an argument. Rows with neither `lb_hat` nor `ub_hat` mean Az <= b.

    Parameters
    ----------
    H, A : dense or sparse matrices
        H is n by n and symmetric, and A is m by n.
    c, b, lb_hat, ub_hat, lb, ub : vectors
        Of length n for c, lb and ub, and m for the others. An absent limit is none.
    z0 : vector
        The starting point; zero by default.
    opt : dict, or object with attributes
        Any of `algorithm` (3), `maxiter_outer` (1000), `maxiter_inner` (100), `eps_ds` (1e-3),
        `eps_pf` (0.05), `eps_inner` (1e-6) and `rho` (1). The algorithms are DGM (1, 2), DFGM
        (3, 4), ALM (5, 6) and FALM (7, 8); the odd ones return the last point, the even ones the
        average. Algorithm 0 is `solve`, and reads `eps_abs`, `eps_rel`, `max_iter` and
        `time_limit` in place of the other fields.

    Returns
    -------
    ToolboxResult
        The named tuple (zopt, fopt, exitflag, output, lambda1, lambda2).
        `exitflag` is 1 if the stopping test was met and 2 at a limit; algorithm 0
        also gives -2 (infeasible) and -3 (unbounded). The test of algorithms 1 to 8 can be met far
        from the optimum: `output.primal_residual`, `.dual_residual` and `.duality_gap` tell.
        `lambda1` and `lambda2` are the multipliers of the rows' upper and lower sides.

    Raises
    ------
    ProblemError
        For malformed data, a singular H, or rows that the algorithm cannot take.
    SettingError
        For a value in `opt` that is not valid.

    Examples
    --------
    >>> from duquad import duquad
    >>> answer = duquad([[2, 0], [0, 2]], [-2, -4], [1, 1], 1, opt={"eps_ds": 1e-9})
    >>> answer.exitflag, round(answer.fopt, 2)
    (1, -3.0)
    """
    options = read_options(opt)
    answer = run_toolbox(Problem(H, c, A, b, lb_hat, ub_hat, lb, ub), z0, options)
    if answer.exitflag != 1:
        print(f"duquad: {_why_it_ended(answer, options)}")
    return answer


def run_toolbox(problem: Problem, z0: Any, options: ToolboxOptions) -> ToolboxResult:
    """`duquad()` for a Problem, whose constant counts in `fopt`. It prints nothing."""
    if options.algorithm != AUTO:
        return from_run(problem, options, ToolboxRun(plan_toolbox(problem, options), z0, options))
    began = time.perf_counter()
    result = package.solve(problem, z0=z0, **options.for_solve())
    return from_result(problem, result, time.perf_counter() - began)


def _why_it_ended(answer: ToolboxResult, options: ToolboxOptions) -> str:
    output = answer.output
    if options.algorithm == AUTO:
        return f"not solved; the status is {output.status}"
    return (
        f"reached the maximum number of iterations (maxiter_outer = {options.maxiter_outer}) with "
        f"ds = {output.ds_vector[-1]:.3g} (eps_ds = {options.eps_ds:g}) and "
        f"pf = {output.pf_vector[-1]:.3g} (eps_pf = {options.eps_pf:g})"
    )
