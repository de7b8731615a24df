"""The plants of the control benchmarks, each with a box of states in which its limits bind."""

import sys
from pathlib import Path

import numpy as np

from duquad.mpc import MPC, balancing_robot

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.plants import CART, aircraft

# The plant, and the half widths of the boxes of its states and its set points.
PLANTS = {
    "cart": (MPC(**CART), [3, 0.4], 0),
    "robot": (balancing_robot(10), [0.5, 2, 15, 100], 0),
    "aircraft": (MPC(**aircraft(5)), [20, 0.5, 10, 10], [0.5, 10]),
}


def worst_case_of(name):
    mpc, x, r = PLANTS[name]
    x, r = np.array(x), np.array(r)
    return mpc.worst_case(-x, x, reference_low=-r, reference_high=r)
