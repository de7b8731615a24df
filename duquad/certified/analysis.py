"""From a problem, or a set of them, to the constants that its certificates rest on."""

import heapq
import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad._input.settings import as_amount
from duquad.certified import assumptions, radius
from duquad.certified.convex import ConvexProblem
from duquad.certified.models import ConvexModel, Model, Optimum, QuadraticModel
from duquad.certified.quadratic import largest_gradient
from duquad.certified.rates import Constants, Scales
from duquad.certified.runs import constants_of
from duquad.certified.vectors import norm, require_moderate
from duquad.errors import ProblemError

# A radius read from another solver's multipliers may fall short by that solver's tolerance.
RADIUS_LEEWAY = 1e-6
# Each of a box's 2^d corners takes a few solves.
MOST_DIMENSIONS = 14
# A box is cut up until its radius is within this factor of multipliers that really occur in it,
# or the pieces have had this many corners, which takes a few seconds.
TIGHT_ENOUGH, MOST_CORNERS = 3, 1024


class Analysis(NamedTuple):
    """What the certificates of one problem, or of one set of corners, have in common."""

    corners: tuple[Any, ...]
    constants: Constants
    scales: Scales
    slater_points: tuple[Vector, ...]


def analyse(problem: Any, dual_radius: float | None, names: Sequence[str] = ()) -> Analysis:
    """Check the assumptions, and find the constants. `names` are those of a list's problems."""
    given = None if dual_radius is None else as_amount(dual_radius, "dual_radius", False)
    corners = _read_corners(problem)
    constants = constants_of(corners[0])
    assumptions.require_compact_box(corners[0])
    require_moderate(constants.R_p, "the box")
    require_moderate(constants.Lbar_f, "the cost's gradient")
    if isinstance(corners[0], ConvexProblem):
        assumptions.try_constants(corners[0])
        centre: Model = ConvexModel(corners[0], constants)
        models = [centre]
    else:
        Lbar_f = max(largest_gradient(corner, constants.L_f) for corner in corners)
        constants = constants._replace(Lbar_f=Lbar_f)
        centre, models = _quadratic_models(corners, constants)
    if not names:
        names = (
            ["the problem"] if len(models) == 1 else [f"problem[{k}]" for k in range(len(models))]
        )
    optima = list(map(_optimum, models, names))

    if given is None:
        anchor = optima[0] if len(models) == 1 else centre.optimum() or optima[0]
        points = radius.slater_points(models, anchor)
        R_d = max((point.radius for point in points), default=0.0)
    else:
        points, R_d = [], _checked_radius(given, models, optima)
    sizes = [
        (norm(u), norm(model.gradient(u)), min(norm(x), R_d))
        for model, (u, x, _) in zip(models, optima, strict=True)
    ]
    scales = Scales(*np.max(sizes, axis=0).tolist())
    return Analysis(corners, constants._replace(R_d=R_d), scales, tuple(p.u for p in points))


def analyse_box(
    problem_at: Callable[[Vector], Problem], name: str, box: Vector, dual_radius: float | None
) -> Analysis:
    """For all QPs whose c and limits are affine in a parameter with box[0] <= it <= box[1].

    The corners' radius improves with the square of a box's size, so the worst piece is halved.
    """
    width = box[1] - box[0]
    if not np.isfinite(width).all():
        raise ProblemError(f"the box of {name} is unbounded; supply finite limits")
    if (dimensions := np.count_nonzero(width)) > MOST_DIMENSIONS:
        raise ProblemError(
            f"{name} varies in {dimensions} entries; expected {MOST_DIMENSIONS} at most"
        )

    def analyse_piece(piece: Vector) -> Analysis:
        points = list(itertools.product(*(sorted(set(ends)) for ends in piece.T.tolist())))
        names = [f"the problem at {name} = {list(point)}" for point in points]
        return analyse([problem_at(np.array(point)) for point in points], dual_radius, names)

    whole, order = analyse_piece(box), itertools.count(1)
    if dual_radius is not None or dimensions == 0:
        return whole
    pieces, seen = [(-whole.constants.R_d, 0, box)], whole.scales.multipliers
    for _ in range(MOST_CORNERS // (2 * len(whole.corners))):
        if -pieces[0][0] <= TIGHT_ENOUGH * seen:
            break
        worst, _, piece = heapq.heappop(pieces)
        widest = np.argmax((piece[1] - piece[0]) / np.where(width > 0, width, 1))
        for end in (0, 1):
            half = piece.copy()
            half[end, widest] = piece[:, widest].mean()
            part = analyse_piece(half)
            heapq.heappush(pieces, (max(-part.constants.R_d, worst), next(order), half))
            seen = max(seen, part.scales.multipliers)
    return whole._replace(constants=whole.constants._replace(R_d=-pieces[0][0]))


def _read_corners(problem: Any) -> tuple[Any, ...]:
    if not isinstance(problem, list | tuple):
        return (problem,)
    if not problem or not all(isinstance(corner, Problem) for corner in problem):
        raise ProblemError("problem is an empty list, or one of other things; expected Problems")
    for k, corner in enumerate(problem[1:], 1):
        if not assumptions.same_structure(problem[0], corner):
            raise ProblemError(
                f"problem[{k}] differs from problem[0] in H, A, lb, ub or the kinds of its rows; "
                "expected only c and the values of the rows' limits to differ"
            )
    return tuple(problem)


def _quadratic_models(corners: Sequence[Problem], c: Constants) -> tuple[Model, list[Model]]:
    """That of the corners' mean, and their own."""
    first = QuadraticModel(corners[0], c)
    costs, limits = [qp.c for qp in corners], [first.sides.h(qp) for qp in corners]
    centre = first.moved(np.mean(costs, axis=0), np.mean(limits, axis=0))
    return centre, list(map(first.moved, costs, limits))


def _optimum(model: Model, name: str) -> Optimum:
    if (optimum := model.optimum()) is None:
        raise ProblemError(
            f"{name} is infeasible, so it has no Slater point; supply a feasible one"
        )
    return optimum


def _checked_radius(given: float, models: Sequence[Model], optima: Sequence[Optimum]) -> float:
    least = max(map(radius.least_radius, models, optima))
    if given < least * (1 - RADIUS_LEEWAY):
        raise ProblemError(
            f"dual_radius is {given:g}, but all optimal multipliers have a norm of at least "
            f"{least:g}; supply a true bound, or none to have one found"
        )
    return given
