"""Bounds on the dual radius R_d: from above by Slater points, from below by relaxed problems.

Both rest on f* <= f(u) + x*'g(u), which holds for every u in the box.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from duquad._input.arrays import Vector, as_doubles
from duquad.certified.models import Model, Optimum
from duquad.certified.rates import EPSILON
from duquad.certified.vectors import norm
from duquad.errors import ProblemError

Mask = NDArray[np.bool_]

# The margins tried fall by this factor, from the widest conceivable one to its rounding.
LADDER = 4.0 ** -np.arange(1, 26)
# A box such as +-1e20 would start them too high, so it counts for this many times the solution.
FARTHEST = 1e6
# The search ends at the first margin that leaves the radius above this share of the best so far.
WORTHWHILE = 0.98
# The equalities' right inverse is dense; this many entries take 200 MB.
MOST_ENTRIES = 25_000_000


class SlaterPoint(NamedTuple):
    radius: float
    u: Vector


def slater_points(corners: Sequence[Model], anchor: Optimum) -> list[SlaterPoint]:
    """One for each corner, or none if no constraint can bind. The largest radius serves all."""
    binding = np.any([corner.can_bind() for corner in corners], axis=0)
    if not binding.any():
        return []
    steering = Steering(corners[0], anchor.u)
    return [_search(corner, anchor, steering, binding & ~corner.is_equality) for corner in corners]


def least_radius(model: Model, optimum: Optimum) -> float:
    """Relaxing g along the multipliers lowers the cost at the rate R_d at most."""
    least, no_inset = 0.0, np.zeros(len(optimum.u))
    for share in (1e-2, 1e-4, 1e-6, 1e-8) if optimum.x.any() else ():
        u = model.shifted(-share * model.constants.L_d * optimum.x, no_inset)
        if u is not None:
            g = model.g(u)
            violation = norm(np.where(model.is_equality, g, g.clip(0))) + norm(model.rounding(u))
            least = max(least, -model.excess(u, optimum) / violation if violation else 0)
    return least


class Steering:
    """The move P e changes the equalities by e, and no fixed variable.

    An equality that follows from the others is left out, since its multiplier may be zero.
    """

    def __init__(self, model: Model, u: Vector) -> None:
        if model.equalities * len(u) > MOST_ENTRIES:
            raise ProblemError(
                f"{model.equalities} equalities in {len(u)} variables are too many to search for "
                "a Slater point; supply dual_radius"
            )
        E = as_doubles(model.jacobian(u)[: model.equalities], "A") * (model.lb < model.ub)
        self.rows, self.P = np.zeros(0, int), np.zeros((len(u), 0))
        if E.any():
            lengths = np.linalg.norm(E, axis=1)
            unit = E / np.where(lengths > 0, lengths, 1)[:, None]
            _, R, order = scipy.linalg.qr(unit.T, mode="economic", pivoting=True)
            self.rows = order[: np.count_nonzero(abs(R.diagonal()) > 4 * max(E.shape) * EPSILON)]
            self.P = np.linalg.pinv(unit[self.rows], 0) / lengths[self.rows]
            self.P[~E.any(axis=0)] = 0
        self.reach = np.linalg.norm(self.P, axis=1)  # how far each variable moves for |e| = 1
        self.size = float(np.linalg.norm(self.P, 2)) if len(self.rows) else 0.0

    def room(self, distance: Vector) -> float:
        """The largest |e| that moves no variable by more than this."""
        moving = self.reach > 0
        return float((distance[moving] / self.reach[moving]).min(initial=math.inf))

    def pull(self, model: Model, u: Vector) -> Vector:
        """How fast each entry of g changes with |e|."""
        return np.linalg.norm(model.jacobian(u) @ self.P, axis=1)


def _search(model: Model, anchor: Optimum, steering: Steering, strict: Mask) -> SlaterPoint:
    """The cheapest point at a margin t gives a radius of about |x*|_1 once t is small."""
    if not strict.any() and not steering.size:
        return SlaterPoint(0.0, anchor.u)
    extent = norm(anchor.u) + norm(model.gradient(anchor.u)) / model.constants.sigma_f
    width = np.minimum(model.ub - model.lb, FARTHEST * extent or math.inf)
    best = SlaterPoint(math.inf, anchor.u)
    weight = np.where(strict, 1 + steering.pull(model, anchor.u), 0)
    most_slack = abs(model.jacobian(anchor.u)) @ width - model.g(anchor.u)
    widest = (most_slack[strict] / weight[strict]).min(initial=steering.room(width / 2))
    for margin in widest * LADDER if widest > 0 else ():
        u = model.shifted(margin * weight, margin * steering.reach)
        if u is not None:
            u = u - steering.P @ model.g(u)[steering.rows]
            radius = _radius_at(model, u, anchor, steering, strict, margin)
            settled = radius >= WORTHWHILE * best.radius and best.radius < math.inf
            best = best if best.radius <= radius else SlaterPoint(radius, u)
            if settled:
                break
    if best.radius == math.inf:
        raise ProblemError(
            "no Slater point was found: one that meets every inequality strictly, and every "
            "equality inside the box. Write a pair of opposite inequalities as one equality, "
            "loosen the limits, or supply dual_radius"
        )
    return best


def _radius_at(
    model: Model, u: Vector, anchor: Optimum, steering: Steering, strict: Mask, margin: float
) -> float:
    """(f(u) - f*) / slack, after the worst move that puts the equalities off by the margin."""
    if ((u < model.lb) | (u > model.ub)).any():
        return math.inf
    g, rounding = model.g(u), model.rounding(u)
    if (abs(g) > 64 * rounding)[model.is_equality].any():  # those left out do not follow after all
        return math.inf
    excess, slacks = model.excess(u, anchor), -g - rounding
    least_slack = math.inf
    if steering.size:
        t = min(margin, steering.room(np.minimum(u - model.lb, model.ub - u)))
        bending = (t * steering.size) ** 2 / 2
        excess += t * norm(model.gradient(u) @ steering.P) + model.constants.L_f * bending
        slacks -= t * steering.pull(model, u) + model.L_g * bending
        least_slack = t - norm((abs(g) + rounding)[steering.rows])
    least_slack = slacks[strict].min(initial=least_slack)
    return max(excess, 0) / float(least_slack) if least_slack > 0 else math.inf
