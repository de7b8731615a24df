"""The files of a solver for one QP."""

import numpy as np

from duquad._core.problem import Problem
from duquad.errors import ProblemError
from duquad.export.loops import loop_for
from duquad.export.settings import Settings
from duquad.export.templates import filled


def solver_files(problem: Problem, settings: Settings) -> dict[str, str]:
    for lower, upper in (("lb_hat", "ub_hat"), ("lb", "ub")):
        for k in np.flatnonzero(getattr(problem, lower) > getattr(problem, upper)):
            raise ProblemError(f"{lower}[{k}] is above {upper}[{k}]; expected {lower} <= {upper}")
    name, data = settings.name, settings.constants()
    data.matrix("H", problem.H)
    data.matrix("A", problem.A)
    data.vector("c", problem.c)
    # The C code takes only a finite b, so a row that is switched off becomes one without limits.
    off = np.isinf(problem.b)
    data.vector("b", np.where(off, 0, problem.b))
    data.period("lb_hat", np.where(off, -np.inf, problem.lb_hat))
    data.period("ub_hat", np.where(off, np.inf, problem.ub_hat))
    data.period("lb", problem.lb)
    data.period("ub", problem.ub)
    data.real("constant", problem.constant)
    fields = loop_for(problem, data, settings)._asdict()
    fields |= {"n": problem.n, "m": problem.m, "m_room": max(problem.m, 1)}
    solve = filled(fields.pop("template"), name).rstrip()
    return {
        f"{name}.h": filled("solver.h", name, **fields, real=settings.precision),
        f"{name}.c": filled("solver.c", name, **fields, solve=solve),
        f"{name}_data.h": data.text(name),
    }
