"""An example plant."""

from typing import Any

import numpy as np

from duquad.mpc.plant import MPC


def balancing_robot(horizon: int = 10, rate_penalty: float = 0.0, terminal: Any = "riccati") -> MPC:
    """The self-balancing Lego robot of Necoara, Patrascu and Nedić, sampled every 8 ms.

    Its states are position, speed, angle (degrees) and angular speed, and its input is the motors'
    duty cycle (percent). With no terminal weight, as they have it, it falls at horizon 10.

    Parameters
    ----------
    horizon : int
    rate_penalty, terminal
        As in `MPC`.

    Returns
    -------
    MPC

    Examples
    --------
    >>> from duquad.mpc import balancing_robot
    >>> balancing_robot().problem([0, 0, 0.5, -0.35])
    <Problem: n=10, m=20, dense>
    """
    A = [
        [1, 0.0054, -2e-4, 1e-4],
        [0, 0.4717, -0.0465, 0.0211],
        [0, 0.03, 1.0049, 0.0068],
        [0, 6.0742, 1.0721, 0.7633],
    ]
    B = [0.0002, 0.0448, -0.0025, -0.5147]
    reach = np.array([0.5, np.inf, 15, np.inf])
    limits: dict[str, Any] = {"u_min": -12, "u_max": 12, "x_min": -reach, "x_max": reach}
    Q, R = [1, 1, 600, 1], 2
    return MPC(A, B, Q, R, horizon, terminal=terminal, rate_penalty=rate_penalty, **limits)
