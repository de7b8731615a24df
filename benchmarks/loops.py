"""Control loops. Each takes a size and a random generator, and returns the QPs of one run."""

import numpy as np
import scipy.sparse as sp

from duquad import Problem, solve
from duquad.mpc import MPC, Controller, balancing_robot

CARS, SAMPLE = 5, 0.25


def robot(horizon, rng):
    """200 steps of the balancing robot, pushed every 20 steps. Its limits seldom bind."""
    plant = balancing_robot(horizon=horizon)
    controller, state, problems = Controller(plant), np.array([0, 0, 0.5, -0.35]), []
    for step in range(1, 201):
        problems.append(plant.problem(state))
        state = plant.A @ state + plant.B @ controller.step(state).u
        state[2] += rng.uniform(-0.6, 0.6) * (step % 20 == 0)
    return problems


def convoy_model():
    """The errors in the cars' gaps, then in their speeds. The inputs are accelerations."""
    each = np.eye(CARS)
    closing = SAMPLE * (np.eye(CARS, k=-1) - each)
    return np.block([[each, closing], [0 * each, each]]), np.vstack(
        [SAMPLE / 2 * closing, SAMPLE * each]
    )


def convoy_run(problem_at, steps, rng):
    """The cars are scattered every 20 steps, by more than their engines can mend at once."""
    A, B = convoy_model()
    state, problems = np.zeros(2 * CARS), []
    for step in range(steps):
        state = state + rng.normal(0, 0.01, 2 * CARS)
        if step % 20 == 0:
            state = np.r_[rng.uniform(-6, 6, CARS), rng.uniform(-1, 1, CARS)]
        problems.append(problem_at(state))
        state = A @ state + B @ solve(problems[-1]).z[:CARS]
    return problems


def convoy(horizon, rng):
    """Limits on acceleration and speed, with the inputs as the only variables."""
    most = np.r_[np.full(CARS, np.inf), np.full(CARS, 2.0)]
    weights = np.eye(2 * CARS), 0.1 * np.eye(CARS)
    plant = MPC(*convoy_model(), *weights, horizon, u_min=-1, u_max=1, x_min=-most, x_max=most)
    return convoy_run(plant.problem, 60, rng)


def sparse_convoy(horizon, rng):
    """The same with the states kept as variables, stage by stage."""
    A, B = convoy_model()
    rows = sp.kron(sp.eye_array(horizon), np.c_[-B, np.eye(2 * CARS)], "csr")
    rows -= sp.kron(sp.eye_array(horizon, k=-1), np.c_[0 * B, A], "csr")
    weights, most = (
        np.tile(np.repeat(each, CARS), horizon) for each in ([0.1, 1, 1], [1, np.inf, 2])
    )
    stages = Problem(sp.diags_array(weights), None, rows, None, 0, 0, -most, most)
    later = np.zeros(2 * CARS * (horizon - 1))
    return convoy_run(lambda state: stages.replace(b=np.r_[A @ state, later]), 20, rng)


def snake(links, rng):
    """A planar arm follows a curve with every third joint, and keeps all of them above the floor.

    The variables are the joints' speeds. H and A change at every step.
    """
    angles, problems = np.r_[0.5, rng.normal(0, 0.3 / links**0.5, links - 1)], []
    for step in range(50):
        joints = np.cumsum(np.exp(1j * np.cumsum(angles))) / links
        motion = np.tril(1j * (joints[:, None] - np.r_[0, joints[:-1]]))
        along = np.arange(1, links + 1) / links
        wanted = 10 * (0.8 * along + 0.3j * np.sin(4 * along + step / 8) - joints)[2::3]
        task, wanted = (
            np.vstack([motion[2::3].real, motion[2::3].imag]),
            np.r_[wanted.real, wanted.imag],
        )
        H, speed = task.T @ task + 0.01 * np.eye(links), 8 / links
        problems.append(
            Problem(H, -task.T @ wanted, -motion.imag, 5 * joints.imag, lb=-speed, ub=speed)
        )
        angles = angles + 0.02 * solve(problems[-1]).z
    return problems
