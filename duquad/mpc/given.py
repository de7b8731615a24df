"""What a controller is given at each sample, and where each part lies in one long vector."""

from typing import Any, NamedTuple

import numpy as np

from duquad._input.arrays import Vector
from duquad.certified.vectors import checked_vector
from duquad.mpc.design import Design
from duquad.mpc.reading import read_signal


class Part(NamedTuple):
    """A vector of `size` entries, one `per` something, for each of `steps` steps."""

    name: str
    per: str
    size: int
    steps: int
    start: int

    def read(self, value: Any) -> Vector:
        """One vector, or one in each row. None is zero, except for the state."""
        if self.name == "x0":
            return checked_vector(value, self.name, self.size, self.per)
        if value is None:
            return np.zeros(self.size)
        if self.name == "u_prev":
            return checked_vector(value, self.name, self.size, self.per)
        return read_signal(value, self.name, self.size, self.per, self.steps)

    def columns(self, matrix: Vector) -> Vector:
        """This part's columns of a matrix, indexed by row, step and entry."""
        own = matrix[:, self.start : self.start + self.steps * self.size]
        return own.reshape(len(matrix), self.steps, self.size)


class Given(NamedTuple):
    state: Part
    u_prev: Part
    disturbance: Part
    reference: Part

    @classmethod
    def of(cls, design: Design) -> "Given":
        (nx, nu), nd, N = design.B.shape, design.E.shape[1], design.horizon
        return cls(
            Part("x0", "state", nx, 1, 0),
            Part("u_prev", "input", nu, 1, nx),
            Part("disturbance", "column of E", nd, N, nx + nu),
            Part("reference", "output", len(design.C), N, nx + nu + N * nd),
        )

    def vector(self, *values: Any) -> Vector:
        """The long vector, from a value for each part."""
        pairs = zip(self, values, strict=True)
        return np.concatenate([np.resize(p.read(value), p.steps * p.size) for p, value in pairs])

    def held(self, matrix: Vector) -> Vector:
        """A matrix's columns for a disturbance and a reference that stay as they are."""
        return np.hstack([part.columns(matrix).sum(axis=1) for part in self])
