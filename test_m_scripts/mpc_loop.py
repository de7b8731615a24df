"""The twin of mpc_loop.m. `duquad.mpc` does all this for you, and much faster."""

import numpy as np
from numpy.linalg import matrix_power

from duquad import duquad

Ad = np.array([[1, 0.1], [0, 1]])
Bd = np.array([0.005, 0.1])
horizon, steps = 10, 60

# The predicted states are free @ state + forced @ z, where z holds the inputs.
free = np.vstack([matrix_power(Ad, i + 1) for i in range(horizon)])
forced = np.zeros((2 * horizon, horizon))
for row, column in zip(*np.tril_indices(horizon), strict=True):
    forced[2 * row : 2 * row + 2, column] = matrix_power(Ad, row - column) @ Bd
Q = np.kron(np.eye(horizon), np.diag([10, 1]))
H = forced.T @ Q @ forced + 0.1 * np.eye(horizon)

opt = {"eps_ds": 1e-6, "eps_pf": 1e-3, "eps_inner": 1e-9}
states, inputs, zopt = np.zeros((2, steps + 1)), np.zeros(steps), np.zeros(horizon)
states[:, 0] = 2, 0
for i in range(steps):
    drift = free @ states[:, i]
    zopt, *_ = duquad(
        H, forced.T @ Q @ drift, forced[1::2], -drift[1::2], -0.8, 0.8, -1, 1, zopt, opt
    )
    inputs[i] = zopt[0]
    states[:, i + 1] = Ad @ states[:, i] + Bd * inputs[i]
print(f"final position {states[0, -1]:.4f}, top speed {np.abs(states[1]).max():.4f}")
