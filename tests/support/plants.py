"""Plants for the tests of predictive control, as MPC's arguments."""

import numpy as np
import scipy.linalg

INF = np.inf

CART = {
    "A": [[1, 0.1], [0, 1]], "B": [0.005, 0.1], "Q": [10, 1], "R": 0.1, "horizon": 10,
    "u_min": -1, "u_max": 1, "x_min": [-5, -0.5], "x_max": [5, 0.5],
    "terminal": "riccati", "rate_penalty": 0.1,
}  # fmt: skip


def aircraft(horizon):
    """The AFTI-16 (Kapasouris, Athans and Stein, 1988) at 0.05 s: unstable, with two inputs.
    Its outputs are the angles of attack and of pitch."""
    flow = np.zeros((6, 6))
    flow[:4] = [
        [-0.0151, -60.5651, 0, -32.174, -2.516, -13.136],
        [-0.0001, -1.3411, 0.9929, 0, -0.1689, -0.2514],
        [0.00018, 43.2541, -0.86939, 0, -17.251, -1.5766],
        [0, 0, 1, 0, 0, 0],
    ]
    step = scipy.linalg.expm(0.05 * flow)
    return {
        "A": step[:4, :4], "B": step[:4, 4:], "Q": 100, "R": 0.01, "horizon": horizon,
        "C": np.eye(4)[[1, 3]], "u_min": -25, "u_max": 25,
        "y_min": [-0.5, -100], "y_max": [0.5, 100],
    }  # fmt: skip


def random_plant(rng, **changes):
    """Three states, two inputs, two outputs and one measured disturbance, with full weights."""
    A = rng.normal(size=(3, 3))
    Q, R, S = (M @ M.T + 0.1 * np.eye(2) for M in rng.normal(size=(3, 2, 2)))
    return {
        "A": A / abs(np.linalg.eigvals(A)).max(), "B": rng.normal(size=(3, 2)),
        "C": rng.normal(size=(2, 3)), "E": 0.1 * rng.normal(size=(3, 1)),
        "Q": Q, "R": R, "rate_penalty": S, "horizon": 6, "u_min": -1, "u_max": [1, 0.8],
    } | changes  # fmt: skip
