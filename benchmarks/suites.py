"""The problems that benchmarks/peers.py and growth.py measure on."""

from pathlib import Path

import numpy as np
import scipy.sparse as sp

from duquad import Problem, load
from duquad.mpc import Controller, balancing_robot


def dense_qp(n, seed):
    """Strictly convex, with 1.5 n inequalities and a box. About 0.6 n constraints end up active."""
    rng = np.random.default_rng([seed, n])
    factor, rows = (rng.normal(scale=n**-0.5, size=(count, n)) for count in (n, n + n // 2))
    room = rows @ rng.uniform(-0.5, 0.5, n) + rng.random(len(rows))
    return Problem(factor.T @ factor + np.eye(n) / 10, rng.normal(size=n), rows, room, lb=-1, ub=1)


def stiff_qp(n, seed):
    """The dense QP with a condition number of 1e7, where gradient steps guess badly."""
    basis = np.linalg.qr(np.random.default_rng(seed).normal(size=(n, n)))[0]
    return dense_qp(n, seed).replace(H=basis * np.geomspace(1, 1e-7, n) @ basis.T)


def linear_qp(n, seed):
    """The dense QP without its H."""
    return dense_qp(n, seed).replace(H=None)


def network_qp(flows, seed):
    """Flows with separable costs, each crossing four of flows / 2 links of limited capacity."""
    rng = np.random.default_rng([seed, flows])
    links = flows // 2
    routes = (np.ones(4 * flows), rng.integers(links, size=4 * flows), 4 * np.arange(flows + 1))
    curvature, utility = rng.uniform(1, 10, (2, flows))
    usage = sp.csc_array(routes, shape=(links, flows))
    return Problem(sp.diags_array(curvature), -utility, usage, rng.uniform(2, 8, links), lb=0, ub=1)


def robot_qps(horizon, seed):
    """The QPs of 200 closed-loop steps of the balancing robot, pushed every 20 steps."""
    rng, robot = np.random.default_rng([seed, horizon]), balancing_robot(horizon=horizon)
    controller, state, problems = Controller(robot), np.array([0, 0, 0.5, -0.35]), []
    for step in range(1, 201):
        problems.append(robot.problem(state))
        state = robot.A @ state + robot.B @ controller.step(state).u
        state[2] += rng.uniform(-0.6, 0.6) * (step % 20 == 0)
    return problems


SUFFIXES = (".mat", ".npz", ".qps", ".mps")
GENERATED = {
    "dense": (dense_qp, (10, 50, 150, 500)),
    "stiff": (stiff_qp, (50, 200)),
    "linear": (linear_qp, (50, 200)),
    "robot": (robot_qps, (10, 30)),
    "network": (network_qp, (1_000, 10_000, 100_000)),
}


def cases(suite, seed):
    """Pairs of a name and a Problem, or a list of Problems for a closed loop."""
    if suite in GENERATED:
        generate, sizes = GENERATED[suite]
        return ((f"{suite} {size}", generate(size, seed)) for size in sizes)
    files = sorted(path for path in Path(suite).iterdir() if path.suffix.lower() in SUFFIXES)
    return ((path.stem, load(path)) for path in files)
