"""A box of states, last inputs, disturbances and references, seen as -1 <= t <= 1."""

from typing import Any, NamedTuple

import numpy as np

from duquad._input.arrays import Vector
from duquad.errors import ProblemError
from duquad.mpc.given import Given, Part
from duquad.mpc.reading import is_absent, read_limits


class Box(NamedTuple):
    """`low` and `high` are laid out as the exported controller's `given`."""

    given: Given
    preview: bool
    low: Vector
    high: Vector

    @property
    def _varying(self) -> Any:
        """The entries that t moves. A box that is one point still has one."""
        return np.flatnonzero(self.high > self.low) if (self.high > self.low).any() else [0]

    def across(self, matrix: Vector) -> Vector:
        """The matrix that does to (t, 1) what this one does to the long vector."""
        matrix = matrix if self.preview else self.given.held(matrix)
        slopes = matrix * (self.high - self.low) / 2
        return np.c_[slopes[:, self._varying], matrix @ (self.high + self.low) / 2]

    def at(self, t: Vector) -> tuple[Vector, Vector, Vector, Vector]:
        """The state, the last input, the disturbance and the reference."""
        point = (self.high + self.low) / 2
        point[self._varying] += t * (self.high - self.low)[self._varying] / 2
        shapes = [_shape(part, self.preview) for part in self.given]
        parts = np.split(point.clip(self.low, self.high), np.cumsum([np.prod(s) for s in shapes]))
        x, u, d, r = (part.reshape(shape) for part, shape in zip(parts, shapes, strict=False))
        return x, u, d, r

    def with_zero_input(self) -> "Box | None":
        """The slice where the last input is zero, if the box has one and is more than that."""
        own = np.arange(self.given.u_prev.size) + self.given.u_prev.start
        low, high = self.low.copy(), self.high.copy()
        if (low[own] > 0).any() or (high[own] < 0).any() or (low[own] == high[own]).all():
            return None
        low[own] = high[own] = 0
        return self._replace(low=low, high=high)


def _shape(part: Part, preview: bool) -> tuple[int, ...]:
    return (part.steps, part.size) if preview and part.steps > 1 else (part.size,)


def read_box(given: Given, ends: dict[str, tuple[Any, Any]], preview: bool) -> Box:
    """`ends` has the low and the high corner of each part, under its argument's name."""
    corners = []
    for part, (name, (low, high)) in zip(given, ends.items(), strict=True):
        if name != "x" and is_absent(low, f"{name}_low") and is_absent(high, f"{name}_high"):
            low = high = np.zeros(part.size)
        elif part.size == 0:
            raise ProblemError(f"a box is given for the {name}, but the model has no {part.per}")
        limits = read_limits(low, high, name, part.size, part.per, ("low", "high"))
        if not np.isfinite(limits).all():
            raise ProblemError(
                f"the box of {name} is unbounded; expected a finite {name}_low and {name}_high"
            )
        corners.append(np.tile(limits, part.steps if preview else 1))
    return Box(given, preview, *np.hstack(corners))
