"""The loops that can be exported. Each adds its preprocessed data to the constants."""

from typing import NamedTuple

from duquad._core.gradient import Scaling
from duquad._core.problem import Problem
from duquad.certified import Certificate
from duquad.errors import ProblemError, SettingError
from duquad.export.constants import Constants

LARGEST_LONG = 2**31 - 1  # on a 32-bit processor


class Loop(NamedTuple):
    template: str  # defines the solve function
    header: str  # of the core's loop
    work: str  # the macro that counts the numbers it needs
    start: str  # the part of the last answer that it starts from


def gradient_loop(problem: Problem, data: Constants, max_iter: int) -> Loop:
    advice = "exported code needs it positive definite: add a small multiple of the identity to H"
    diagonal, step, convexity, metric, inverse_metric = Scaling(problem, advice).constants()
    data.integer("max_iter", max_iter)
    data.integer("diagonal", diagonal)
    data.vector("step", step)
    data.real("convexity", convexity)
    data.vector("metric", metric)
    data.vector("inverse_metric", inverse_metric)
    return Loop("solve_gradient.c", "gradient.h", "DQ_GRADIENT_WORK", "z and lambda_rows")


def certified_loop(problem: Problem, data: Constants, certificate: Certificate) -> Loop:
    _require_valid(certificate, problem, data.dtype)
    data.integer("max_iter", certificate.outer_iterations)
    data.integer("inner_steps", certificate.inner_iterations)
    data.integer("fast", certificate.method == "idfgm")
    data.integer("average", certificate.primal == "average")
    data.real("eps", certificate.eps)
    data.real("delta", certificate.delta)
    for name in ("sigma_f", "L_f", "L_d"):
        data.real(name, getattr(certificate.constants, name))
    return Loop("solve_certified.c", "idfom_qp.h", "DQ_IDFOM_QP_WORK", "z")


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
