"""From a Design to a QP whose vectors are linear in what is given at each sample.

What is given is one vector: the state, the last input, the disturbances d_0, ..., d_{N-1} and the
references r_1, ..., r_N. The QP's variables are the moves, and then one excess for each soft limit.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad.mpc.design import Design, square_root

# Keeps a feedback gain finite along an input that costs nothing, as a share of the input's effect.
# The gains only choose the variables, so this changes no answer.
DAMPING = 1e-6


class ParametricQP(NamedTuple):
    """The QP `at_rest`, with c @ given, b @ given and the constant |residual @ given|^2."""

    at_rest: Problem
    c: Vector
    b: Vector
    residual: Any
    limits: list[str]  # what each row limits, such as "y[0] at step 3"

    def at(self, given: Vector) -> Problem:
        residual = self.residual @ given
        return self.at_rest.replace(
            c=self.c @ given, b=self.b @ given, constant=float(residual @ residual)
        )


def in_inputs(design: Design) -> ParametricQP | None:
    """The moves are the inputs themselves, and their limits are bounds. None on overflow."""
    return _condensed(design, None)


def stabilised(design: Design) -> ParametricQP | None:
    """The moves are departures from the optimal feedback, and the inputs are the last rows.

    The predictions then follow the closed loop, so they stay small though A's powers do not.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        gains = _optimal_gains(design)
    return None if gains is None else _condensed(design, gains)


def with_input_variables(qp: ParametricQP, count: int) -> ParametricQP:
    """A stabilised QP in (inputs, excesses, moves), with equations for its `count` inputs."""
    p, inputs = qp.at_rest, slice(-count, None)
    order = np.roll(np.arange(p.n), -count)
    equations = np.arange(p.m) >= p.m - count
    free = np.full(p.n, np.inf)
    problem = Problem(
        scipy.linalg.block_diag(np.zeros((count, count)), p.H[np.ix_(order, order)]),
        None,
        np.hstack([-np.eye(p.m, count, count - p.m), p.A[:, order]]),
        lb_hat=np.where(equations, 0, p.lb_hat),
        ub_hat=np.where(equations, 0, p.ub_hat),
        lb=np.r_[p.lb_hat[inputs], -free],
        ub=np.r_[p.ub_hat[inputs], free],
    )
    return qp._replace(at_rest=problem, c=np.pad(qp.c[order], ((count, 0), (0, 0))))


def _optimal_gains(design: Design) -> list[Vector] | None:
    """For each move v_k, the G with u_k = G (v_k, x_k, u_{k-1}) under which it costs |v_k|^2.

    This is Riccati's recursion on square roots: the cost to go is |ahead (x_k, u_{k-1})|^2.
    """
    nx, nu = design.B.shape
    u, x, previous = np.split(np.eye(2 * nu + nx), [nu, nu + nx])
    advance = np.vstack([design.A @ x + design.B @ u, u])
    Q, R, S = square_root(design.Q) @ design.C, square_root(design.R), square_root(design.S)
    ahead = square_root(design.terminal.P) @ design.terminal.of_state @ np.eye(nx, nx + nu)
    effect = np.linalg.norm(np.vstack([np.linalg.norm(Q) * design.B, R, S]), axis=0)
    damping = np.diag(np.where(effect > 0, DAMPING * effect, 1))
    stage = np.vstack([Q @ x, R @ u, S @ (u - previous), damping @ u])
    gains = []
    for k in reversed(range(design.horizon)):
        cost = np.vstack([ahead @ advance, stage])
        if not np.isfinite(cost).all():
            return None
        if k >= design.control_horizon:  # u_k = u_{k-1}
            ahead = _triangle(cost @ np.vstack([previous, x, previous])[:, nu:])
            continue
        triangle = _triangle(cost)
        move, ahead = np.hstack([np.eye(nu), -triangle[:nu, nu:]]), triangle[nu:, nu:]
        gains.append(scipy.linalg.solve_triangular(triangle[:nu, :nu], move, check_finite=False))
    return gains[::-1]


def _triangle(matrix: Vector) -> Vector:
    """The upper triangular T with T'T = matrix'matrix."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def _predictions(design: Design, gains: list[Vector] | None) -> tuple[Vector, ...]:
    """The matrices that take (moves, x_0, u_{-1}, d) to each x_{k+1}, u_k, change of u, and d_k."""
    (nx, nu), nd, N = design.B.shape, design.E.shape[1], design.horizon
    n = design.control_horizon * nu
    moves, x, u, all_d = np.split(np.eye(n + nx + nu + N * nd), np.cumsum([n, nx, nu]))
    d = all_d.reshape(N, nd, x.shape[1])
    states, inputs = [], [u]
    for k in range(N):
        if k < design.control_horizon:
            move = moves[k * nu : (k + 1) * nu]
            u = move if gains is None else gains[k] @ np.vstack([move, x, u])
        x = design.A @ x + design.B @ u + design.E @ d[k]
        states.append(x)
        inputs.append(u)
    return np.array(states), np.array(inputs[1:]), np.diff(inputs, axis=0), d


class _Rows(NamedTuple):
    matrix: Vector
    lower: Vector
    upper: Vector
    soft: Vector
    names: Any


def _rows(name: str, signal: Vector, first: int, limits: Vector, soft: Any, kept: Any) -> _Rows:
    """One row for each step of each `kept` entry of a signal, which starts at step `first`."""
    steps, entries = len(signal), np.flatnonzero(kept)
    lower, upper, soft = np.tile(np.array(np.broadcast_arrays(*limits, soft))[:, entries], steps)
    names = [f"{name}[{i}] at step {first + k}" for k in range(steps) for i in entries]
    return _Rows(_stacked(signal[:, entries]), lower, upper, soft, np.array(names, dtype=str))


def _stacked(steps: Vector) -> Vector:
    return steps.reshape(-1, steps.shape[-1])


def _cost(
    design: Design, states: Vector, inputs: Vector, changes: Vector, d: Vector
) -> tuple[Vector, Any]:
    """F and G, for a cost of |F (moves, x_0, u_{-1}, d) + G r|^2."""
    Q, R, S, P = map(square_root, (design.Q, design.R, design.S, design.terminal.P))
    last = design.terminal.of_state @ states[-1] - design.terminal.of_disturbance @ d[-1]
    terms = Q @ design.C @ states[:-1], P @ last, R @ inputs, S @ changes
    F = np.vstack([_stacked(term) for term in terms])
    on_last = sp.coo_array(-P @ design.terminal.of_reference)
    G = sp.block_diag([sp.coo_array(-Q)] * (design.horizon - 1) + [on_last], "csr")
    G.resize(len(F), G.shape[1])
    return F, G


@np.errstate(over="ignore", invalid="ignore")
def _condensed(design: Design, gains: list[Vector] | None) -> ParametricQP | None:
    nx, nu = design.B.shape
    steps = design.control_horizon
    states, inputs, changes, d = _predictions(design, gains)
    limited = [
        ("x", states, 1, design.x_limits, design.soft[:nx]),
        ("y", design.C @ states, 1, design.y_limits, design.soft[nx:]),
        ("du", changes[:steps], 0, design.du_limits, np.inf),
    ]
    parts = [_rows(*one, kept=np.isfinite(one[3]).any(axis=0)) for one in limited]
    bounds = np.tile(design.u_limits, steps)
    if gains is not None:
        parts.append(_rows("u", inputs[:steps], 0, design.u_limits, np.inf, np.ones(nu)))
        bounds[:] = [[-np.inf], [np.inf]]
    rows = _Rows(*map(np.concatenate, zip(*parts, strict=True)))
    soft = np.flatnonzero(np.isfinite(rows.soft))

    F, G = _cost(design, states, inputs, changes, d)
    n = steps * nu
    H = scipy.linalg.block_diag(2 * F[:, :n].T @ F[:, :n], np.diag(2 * rows.soft[soft]))
    c = np.pad(2 * np.hstack([F[:, :n].T @ F[:, n:], (G.T @ F[:, :n]).T]), ((0, len(soft)), (0, 0)))
    if not all(np.isfinite(part).all() for part in (H, c, rows.matrix, np.square(F).sum())):
        return None
    A = np.pad(rows.matrix[:, :n], ((0, 0), (0, len(soft))))
    A[soft, n + np.arange(len(soft))] = -1
    b = np.pad(-rows.matrix[:, n:], ((0, 0), (0, G.shape[1])))
    free = np.full(len(soft), np.inf)
    lb, ub = np.r_[bounds[0], -free], np.r_[bounds[1], free]
    at_rest = Problem((H + H.T) / 2, None, A, None, rows.lower, rows.upper, lb, ub)
    residual = sp.hstack([sp.csr_array(F[:, n:]), G], "csr")
    return ParametricQP(at_rest, c, b, residual, rows.names.tolist())
