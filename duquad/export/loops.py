"""The loops that can be exported. Each adds its preprocessed data to the constants."""

from typing import NamedTuple

from duquad._core.gradient import Scaling, work_size
from duquad._core.problem import Problem
from duquad.export.constants import Constants


class Loop(NamedTuple):
    template: str  # defines the solve function
    work: int  # how many numbers it needs
    start_note: str  # for the header


def gradient_loop(problem: Problem, data: Constants, max_iter: int) -> Loop:
    advice = "exported code needs it positive definite: add a small multiple of the identity to H"
    diagonal, step, convexity, metric = Scaling(problem, advice).constants()
    data.integer("max_iter", max_iter)
    data.integer("diagonal", diagonal)
    data.vector("step", step)
    data.real("convexity", convexity)
    data.vector("metric", metric)
    note = "The next solve starts from it."
    return Loop("solve_gradient.c", work_size(problem.n, problem.m), note)
