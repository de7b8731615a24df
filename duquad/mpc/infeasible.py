"""The parts of a box in which an MPC has no plan."""

import time
from typing import NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._core.solver import solve
from duquad._input.arrays import Vector
from duquad.mpc.box import Box
from duquad.mpc.projection import Projection
from duquad.status import Status

# A part that adds less than this to the others, in half widths of the box, is not listed.
SLIVER = 1e-7
# The list is tidied for this long even if the search has used up the time.
GRACE_SECONDS = 0.5

Clash = frozenset[tuple[int, int]]  # of constraints, each with its side


class InfeasiblePart(NamedTuple):
    """The half-space of the box in which the `limits` cannot all hold, by a point well inside it.

    Examples
    --------
    >>> from duquad.mpc import MPC
    >>> (part,) = MPC(1, 1, 1, 1, horizon=1, u_min=-1, x_max=2).worst_case(0, 5).infeasible
    >>> part.state, part.limits
    (array([4.]), ['x[0] at step 1 <= 2', 'u[0] at step 0 >= -1'])
    """

    state: Vector
    u_prev: Vector
    disturbance: Vector
    reference: Vector
    limits: list[str]


def infeasible_parts(
    clashes: dict[Clash, list[float]], projection: Projection, box: Box, deadline: float
) -> list[InfeasiblePart]:
    """Each clash comes with an affine function of t that is positive where it occurs.

    The deepest come first. One that the others cover is left out, while there is time.
    """
    cuts = {clash: _normalised(np.array(function)) for clash, function in clashes.items()}
    ranked = sorted(cuts, key=lambda clash: (-cuts[clash][-1].round(9), sorted(clash)))
    deadline = max(deadline, time.monotonic() + GRACE_SECONDS)

    kept: list[Clash] = []
    for clash in ranked:
        if time.monotonic() > deadline or not _is_covered(cuts[clash], [cuts[c] for c in kept]):
            kept.append(clash)
    for clash in kept[::-1]:
        if time.monotonic() > deadline:
            break
        if _is_covered(cuts[clash], [cuts[other] for other in kept if other != clash]):
            kept.remove(clash)
    return [InfeasiblePart(*box.at(_inside(cuts[c])), _described(c, projection)) for c in kept]


def _normalised(function: Vector) -> Vector:
    """Scaled so that its slopes reach 1 at a corner, or its constant does if that is larger."""
    return function / max(np.abs(function[:-1]).sum(), abs(function[-1]))


def _is_covered(cut: Vector, others: list[Vector]) -> bool:
    if not others:
        return False
    rows = np.array([*others, -cut])
    room = np.r_[-rows[:-1, -1], cut[-1] - SLIVER]
    region = Problem(np.eye(len(cut) - 1), None, rows[:, :-1], room, lb=-1, ub=1)
    return solve(region, eps_abs=SLIVER / 100, eps_rel=0).status == Status.INFEASIBLE


def _inside(cut: Vector) -> Vector:
    """On the way from the centre to the deepest corner, halfway through the part."""
    start = max(-cut[-1], 0)
    return np.sign(cut[:-1].round(12)) * (start + 1) / 2


def _described(clash: Clash, projection: Projection) -> list[str]:
    return [
        f"{projection.limits[k]} <= {projection.upper[k]:g}"
        if side > 0
        else f"{projection.limits[k]} >= {projection.lower[k]:g}"
        for k, side in sorted(clash)
    ]
