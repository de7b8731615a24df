"""The loops that can be exported. Each adds its preprocessed data to the constants."""

from typing import NamedTuple

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from duquad._core.gradient import Scaling
from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad.certified import Certificate
from duquad.errors import ProblemError, SettingError
from duquad.export.constants import Constants
from duquad.export.settings import LARGEST_LONG, Settings
from duquad.mpc.projection import IGNORED_SHARE, scales_and_weights

# The active-set loop's rows are dense, and more numbers than this would fit no small processor.
MOST_NUMBERS = 10**7
DEFINITE = "exported code needs it positive definite: add a small multiple of the identity to H"


class Loop(NamedTuple):
    template: str  # defines the solve function
    header: str  # of the core's loop
    work: str  # the numbers that it needs, as C
    start: str  # the part of the last answer that it starts from
    # Its own lines in the solver's files, each after a line break.
    statuses: str = ""
    settings: str = ""
    room: str = ""
    init: str = ""


def loop_for(problem: Problem, data: Constants, settings: Settings) -> Loop:
    if settings.certificate is not None:
        return _certified_loop(problem, data, settings.certificate)
    if settings.method == "active_set":
        return _active_set_loop(problem, data, settings)
    return _gradient_loop(problem, data)


def add_active_set_data(data: Constants, rows: Vector) -> None:
    scales, weights = scales_and_weights(rows)
    data.vector("rows", rows)
    data.vector("scales", scales)
    data.vector("weights", weights)
    data.real("ignored_share", IGNORED_SHARE)


def active_set_room(n: int, count: int) -> str:
    return (
        f"    dq_real reals[DQ_ACTIVE_SET_REALS({n}, {count})];\n"
        f"    dq_member members[{n} + 1];\n"
        f"    char states[{count}];\n"
        "    int held; /* the members that the last solve left */"
    )


def _active_set_loop(problem: Problem, data: Constants, settings: Settings) -> Loop:
    n, count = problem.n, problem.m + problem.n
    if n * count > MOST_NUMBERS:
        raise ProblemError(
            f"the active-set solver would hold {n * count:.1e} numbers, since its factors are "
            f"dense; expected {MOST_NUMBERS:.0e} at most, or method 'gradient'"
        )
    Scaling(problem, DEFINITE)  # refuses any other H
    H = problem.H.toarray() if sp.issparse(problem.H) else problem.H
    J = scipy.linalg.solve_triangular(scipy.linalg.cholesky(H), np.eye(n))
    add_active_set_data(data, np.vstack([problem.A @ J, J]))
    data.integer("warm_start", settings.warm_start)
    inaccurate = (
        f"{settings.name.upper()}_INACCURATE, /* rounding kept the answer from its check */"
    )
    return Loop(
        "solve_active_set.c",
        "active_set.h",
        f"3 * {count} + {2 * n + problem.m}",
        "the constraints that held, if warm_start is set",
        statuses=f"\n    {inaccurate}",
        settings="\n    int warm_start;",
        room=f"\n{active_set_room(n, count)}",
        init="\n    solver->warm_start = data_warm_start;",
    )


def _gradient_loop(problem: Problem, data: Constants) -> Loop:
    diagonal, step, convexity, metric, inverse_metric = Scaling(problem, DEFINITE).constants()
    data.integer("diagonal", diagonal)
    data.vector("step", step)
    data.real("convexity", convexity)
    data.vector("metric", metric)
    data.vector("inverse_metric", inverse_metric)
    work = f"DQ_GRADIENT_WORK({problem.n}, {problem.m})"
    return Loop("solve_gradient.c", "gradient.h", work, "z and lambda_rows")


def _certified_loop(problem: Problem, data: Constants, certificate: Certificate) -> Loop:
    _require_valid(certificate, problem, data.dtype)
    data.integer("inner_steps", certificate.inner_iterations)
    data.integer("fast", certificate.method == "idfgm")
    data.integer("average", certificate.primal == "average")
    data.real("eps", certificate.eps)
    data.real("delta", certificate.delta)
    for name in ("sigma_f", "L_f", "L_d"):
        data.real(name, getattr(certificate.constants, name))
    return Loop(
        "solve_certified.c", "idfom_qp.h", f"DQ_IDFOM_QP_WORK({problem.n}, {problem.m})", "z"
    )


def _require_valid(certificate: Certificate, problem: Problem, dtype: type) -> None:
    if not certificate.covers(problem):
        raise ProblemError("the certificate does not cover this problem; expected one that does")
    steps = max(certificate.outer_iterations, certificate.inner_iterations)
    if steps > LARGEST_LONG or not certificate.holds_in(dtype):
        raise SettingError(
            f"the certificate (eps = {certificate.eps:g}, delta = {certificate.delta:.1e}, "
            f"{steps:.1e} steps) is beyond {dtype.__name__} numbers or 32-bit counts; expected a "
            "larger eps, primal 'average', or precision 'double'"
        )
