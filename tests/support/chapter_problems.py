"""Seeded QPs built around a chosen optimum, which therefore owes nothing to any solver."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from duquad import Problem

KINDS = ("plain", "ill-conditioned", "scaled rows", "small", "large", "equalities", "slack", "flat")


class Planted(NamedTuple):
    problem: Problem
    z: np.ndarray
    y: np.ndarray

    def cost_error(self, z):
        """f(z) - f*, for one point or for each row."""
        return np.sum((z - self.z) * ((z + self.z) / 2 @ self.problem.H + self.problem.c), axis=-1)

    def violation(self, z):
        rows = self.problem.A @ z
        return np.linalg.norm(rows - rows.clip(self.problem.row_lower, self.problem.row_upper))

    def error(self, z):
        """The least eps for which z is eps-optimal."""
        assert np.all((self.problem.lb <= z) & (z <= self.problem.ub))
        return max(abs(self.cost_error(z)), self.violation(z))


def planted(seed, kind=None, n=None):
    """Fewer constraints are active than there are variables, so the multipliers are unique."""
    rng = np.random.default_rng(seed)
    kind = kind or KINDS[seed % len(KINDS)]
    n = n or int(rng.integers(2, 8))
    m = int(rng.integers(1, 2 * n))
    basis = np.linalg.qr(rng.standard_normal((n, n)))[0]
    H = basis * 10 ** rng.uniform(0, 3 if kind == "ill-conditioned" else 0.7, n) @ basis.T
    A, z = rng.standard_normal((m, n)), rng.uniform(-1, 1, n)

    rows = int(rng.integers(1, min(m, n) + 1))
    y = rng.uniform(0.2, 2, m) * rng.choice([-1, 1], m) * (np.arange(m) < rows) * (kind != "slack")
    y *= 30 if kind == "flat" else 1  # the dual is then linear for most of the way from zero
    w = (
        rng.uniform(0.2, 2, n)
        * rng.choice([-1, 1], n)
        * (np.arange(n) < rng.integers(n - rows + 1))
    )
    below, above = _distances(rng, y, 0.4)
    if kind == "equalities":
        equal = np.arange(m) < rng.integers(1, rows + 1)
        below[equal] = above[equal] = 0
    down, up = _distances(rng, w, 0)
    c = -(H @ z + A.T @ y + w)

    cost, length, row = 1.0, 1.0, np.ones(m)
    if kind == "scaled rows":
        row = 10 ** rng.uniform(-1, 1, m) * np.where(y == 0, 10 ** rng.uniform(-5, 0, m), 1)
    elif kind == "small":  # R_d, L_d and c_g all fall below 1
        cost, row = 10 ** rng.uniform(-6, -5), row * 10 ** rng.uniform(-4.5, -3.7)
    elif kind == "large":
        cost, length = 10 ** rng.uniform(-6, 8), 10 ** rng.uniform(-4, 4)
        row = row * 10 ** rng.uniform(-4, 4)
    H, A, z = (H + H.T) / 2 * cost / length**2, A * row[:, None] / length, z * length
    store = sp.csr_array if seed % 5 == 0 else np.asarray
    limits = A @ z, -below * row, above * row, z - down * length, z + up * length
    return Planted(Problem(store(H), c * cost / length, store(A), *limits), z, y * cost / row)


def _distances(rng, multipliers, share_absent):
    """To the lower and the upper limits: zero where a multiplier presses."""
    distances = rng.uniform(0.1, 1.5, (2, len(multipliers)))
    distances[rng.random(distances.shape) < share_absent] = np.inf
    distances[np.array([multipliers < 0, multipliers > 0])] = 0
    return distances
