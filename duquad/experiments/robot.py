"""The chapter's balancing robot in closed loop."""

from typing import Any

import numpy as np

from duquad.certified.rates import VARIANTS
from duquad.experiments.random_qps import EPS
from duquad.mpc import MPC, Controller, Trajectory, balancing_robot, simulate

START = (0, 0, 0.5, -0.35)
STEPS, BETWEEN_PUSHES, RATE_PENALTY = 200, 20, 0.1
# In degrees. The chapter says only that its disturbances are gentle.
LARGEST_PUSH = 0.5


def pushed(robot: MPC, steps: int = STEPS, **settings: Any) -> Trajectory:
    angles = np.random.default_rng(0).uniform(-LARGEST_PUSH, LARGEST_PUSH, steps)

    def push(k: int) -> list[float] | None:
        return [0, 0, angles[k], 0] if (k + 1) % BETWEEN_PUSHES == 0 else None

    return simulate(Controller(robot, **settings), START, steps, push)


def closed_loops() -> dict[str, Trajectory]:
    """Two by IDGM's last iterate, as in the chapter; then two exact ones, as it is printed."""
    idgm: dict[str, Any] = {"method": "idgm", "primal": "last", "eps_abs": EPS, "eps_rel": 0}
    return {
        "no rate penalty": pushed(balancing_robot(), **idgm),
        f"rate penalty {RATE_PENALTY}": pushed(balancing_robot(rate_penalty=RATE_PENALTY), **idgm),
        "pushed": pushed(balancing_robot(terminal=None)),
        "left alone": simulate(Controller(balancing_robot(terminal=None)), START, STEPS),
    }


def summary(run: Trajectory) -> dict[str, Any]:
    changes = np.diff(run.inputs[:, 0])
    return {
        "infeasible_step": run.infeasible_step,
        "largest_angle": float(abs(run.states[:, 2]).max()),
        "rms_input_change": float(np.sqrt(np.mean(changes**2))),
        "most_outer_iterations": max(result.iterations for result in run.results),
    }


def input_errors(steps: int) -> dict[str, float]:
    """The most by which each variant's inputs differ from those of exact solves."""
    robot, errors = balancing_robot(), {}
    exact = pushed(robot, steps).inputs
    for v in VARIANTS:
        run = pushed(robot, steps, method=v.method, primal=v.primal, eps_abs=EPS, eps_rel=0)
        errors[f"{v.method} {v.primal}"] = float(abs(run.inputs - exact).max())
    return errors
