"""The six outputs of `duquad()`, from a run of the toolbox's loop or from a Result."""

from typing import Any, NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.toolbox_run import ToolboxRun, constraint_case
from duquad._input.arrays import Vector
from duquad.status import Status
from duquad.toolbox.options import ALGORITHMS, ToolboxOptions

MET, AT_LIMIT = Status.SOLVED.exitflag, Status.MAX_ITER.exitflag


class Output(dict[str, Any]):
    """The toolbox's `output` struct: a dict whose fields are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"output has no field {name!r}; it has {', '.join(self)}")
        return self[name]

    def __dir__(self) -> list[str]:
        return list(self)


class ToolboxResult(NamedTuple):
    zopt: Vector
    fopt: float
    exitflag: int
    output: Output
    lambda1: Vector
    lambda2: Vector | float


def from_run(problem: Problem, options: ToolboxOptions, run: ToolboxRun) -> ToolboxResult:
    algorithm = ALGORITHMS[options.algorithm]
    z, upper, lower = run.answer()
    ds, pf = run.record()
    inner_steps, exceeded, inner_seconds = run.inner_totals()
    ds_met, pf_met, ds_met_first = run.steps_within_tolerance()
    fopt, primal_residual, dual_residual, duality_gap = run.judge(problem)
    output = Output(
        iterations=run.iterations,
        iterations_inner_tot=inner_steps,
        time=run.seconds,
        time_tot_inner=inner_seconds,
        flag_last_satisfied=2 if ds_met_first else 1,
        niter_feasible_ds=ds_met + run.converged,
        niter_feasible_pf=pf_met + run.converged,
        exitflag_inner=2 if exceeded else 1,
        num_exceeded_max_niter_inner=exceeded,
        ds_vector=ds,
        pf_vector=pf,
        algorithm=algorithm.name,
        primal_residual=primal_residual,
        dual_residual=dual_residual,
        duality_gap=duality_gap,
    )
    # The flag keeps the toolbox's meaning: its own test was met, whatever the residuals say.
    exitflag = MET if run.converged else AT_LIMIT
    lambda2 = 0.0 if algorithm.penalised else lower
    return ToolboxResult(z, fopt, exitflag, output, upper, lambda2)


def from_result(problem: Problem, result: Result, seconds: float) -> ToolboxResult:
    """Fields that only the toolbox's loop can fill are there too, for scripts that read them."""
    output = Output(
        iterations=result.iterations,
        iterations_inner_tot=0,
        time=seconds,
        time_tot_inner=0.0,
        flag_last_satisfied=1,
        niter_feasible_ds=0,
        niter_feasible_pf=0,
        exitflag_inner=1,
        num_exceeded_max_niter_inner=0,
        ds_vector=np.zeros(0),
        pf_vector=np.zeros(0),
        algorithm="auto",
        primal_residual=result.primal_residual,
        dual_residual=result.dual_residual,
        duality_gap=result.duality_gap,
        status=result.status.value,
        method=result.method,
    )
    y = result.lambda_rows
    equalities, _, _ = constraint_case(problem)
    upper = np.array(y) if equalities else np.maximum(y, 0)
    return ToolboxResult(result.z, result.fopt, result.status.exitflag, output, upper, upper - y)
