"""The most work that an MPC's exported active-set solver can do, over a box of what it is given."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from duquad._core.paths import Walker
from duquad._input.arrays import Vector
from duquad.mpc.box import Box
from duquad.mpc.infeasible import InfeasiblePart, infeasible_parts
from duquad.mpc.projection import IGNORED_SHARE, Projection, scales_and_weights
from duquad.mpc.walking import walk_all

# A search that is cut short also tries this many points, within about this many operations.
SAMPLES, SAMPLING_OPERATIONS = 2000, 2e6


@dataclass(frozen=True, eq=False)
class WorstCase:
    """The most work of one call of the exported controller, from a cold start, over a box.

    Attributes
    ----------
    iterations, operations : int
        The most steps, and the most floating-point operations. Lower bounds unless `complete`.
    state, u_prev, disturbance, reference
        Where the solver takes `reached` steps.
    reached : int
        Equal to `iterations`, unless only a tie that is broken the worst way leads to those.
    complete : bool
        Whether the whole box was searched.
    exact : bool
        Whether it was, and `iterations` is reached.
    regions : int
        The polyhedra met, on each of which the solver takes one path.
    infeasible : list of InfeasiblePart
        The parts of the box where no plan meets the hard limits. Their steps count too.

    Examples
    --------
    >>> from duquad.mpc import MPC
    >>> worst = MPC(1, 1, Q=1, R=1, horizon=3, u_min=-1, u_max=1).worst_case(-9, 9)
    >>> worst.iterations, worst.regions, worst.exact
    (4, 7, True)
    """

    iterations: int
    operations: int
    state: Vector
    u_prev: Vector
    disturbance: Vector
    reference: Vector
    reached: int
    complete: bool
    regions: int
    infeasible: list[InfeasiblePart] = field(repr=False)

    @property
    def exact(self) -> bool:
        return self.complete and self.reached == self.iterations

    def as_dict(self) -> dict[str, Any]:
        """Every attribute, by name."""
        parts = [part._asdict() for part in self.infeasible]
        return vars(self) | {"exact": self.exact, "infeasible": parts}

    def __str__(self) -> str:
        work = f"{self.iterations} steps and {self.operations} operations"
        if self.complete:
            kind = "exact" if self.exact else "a bound: only ties lead that far"
            lines = [f"At most {work} ({kind}; {self.regions} regions)."]
        else:
            lines = [f"At least {work}: a lower bound, cut short after {self.regions} regions."]
        lines.append(f"It takes {self.reached} steps at {_place(self)}.")
        if self.infeasible:
            lines.append(f"Infeasible parts of the box: {len(self.infeasible)}. The largest:")
        for part in self.infeasible[:3]:
            lines.append(f"  at {_place(part)}, these clash: {'; '.join(part.limits)}")
        return "\n".join(lines)


def _place(point: WorstCase | InfeasiblePart) -> str:
    others = {name: getattr(point, name) for name in ("u_prev", "disturbance", "reference")}
    shown = {"x": point.state} | {name: value for name, value in others.items() if value.any()}
    return ", ".join(
        f"{name} = [{', '.join(f'{entry:.8g}' for entry in value.flat)}]"
        for name, value in shown.items()
    )


class Solving(NamedTuple):
    """The exported solver: its problem, and the settings on which its path depends."""

    projection: Projection
    eps_abs: float
    single: bool

    def walker(self, box: Box) -> Walker:
        p = self.projection
        # Only rounding or ties could make a path this long, by a cycle.
        most_steps = 100 + 10 * len(p.rows)
        scales, weights = scales_and_weights(p.rows)
        shift, ignored = box.across(p.shift), IGNORED_SHARE * self.eps_abs
        return Walker(
            p.rows, scales, weights, p.lower, p.upper, shift, ignored, self.single, most_steps
        )

    def other_operations(self, box: Box) -> int:
        """Those of the exported controller outside the loop: its offsets, its check, its input."""
        (count, n), nu = self.projection.rows.shape, len(self.projection.to_input)
        offsets = (count + nu) * (2 * len(box.low) + 1) + 2 * count + 1
        return offsets + count * (2 * n + 6) + n + 3 + nu * (2 * n + 4)


def worst_case(
    solving: Solving, box: Box, deadline: float, threads: int, progress: bool | None
) -> WorstCase:
    walkers = [solving.walker(box) for _ in range(threads)]
    complete = walk_all(walkers, deadline, progress)
    complete &= not any(walker.cycled for walker in walkers)
    if not complete:
        walkers.append(_at_worst_sample(solving, box))
    worst = max(walkers, key=lambda walker: (walker.reached, walker.radius))
    point = box.at(worst.point)
    if complete and (rested := box.with_zero_input()) is not None:
        # The state alone then shows the worst case, on a solver fresh from its init function.
        walk_all([other := solving.walker(rested)], deadline, False)
        if other.reached == worst.reached:
            point = rested.at(other.point)
    clashes = {clash: where for walker in walkers for clash, where in walker.clashes.items()}
    most_steps = max(walker.steps for walker in walkers)
    return WorstCase(
        max(worst.reached, most_steps if complete else 0),
        max(walker.operations for walker in walkers) + solving.other_operations(box),
        *point,
        reached=worst.reached,
        complete=complete,
        regions=sum(walker.regions for walker in walkers[:threads]),
        infeasible=infeasible_parts(clashes, solving.projection, box, deadline),
    )


def _at_worst_sample(solving: Solving, box: Box) -> Walker:
    """A walker that has followed the longest path among those of some points, many on faces."""
    walker = solving.walker(box)
    count = min(SAMPLES, math.ceil(SAMPLING_OPERATIONS / solving.projection.rows.size))
    points = np.random.default_rng(0).uniform(-1.5, 1.5, (count, len(walker.point)))
    walker.try_points(points)
    walker.follow_point()
    return walker
