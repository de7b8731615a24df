"""Linear model predictive control: from a plant to its QP, its controller and its worst case."""

from duquad.mpc.controller import Controller, Move
from duquad.mpc.infeasible import InfeasiblePart
from duquad.mpc.plant import MPC
from duquad.mpc.robot import balancing_robot
from duquad.mpc.simulation import Trajectory, simulate
from duquad.mpc.worst_case import WorstCase

__all__ = [
    "MPC",
    "Controller",
    "InfeasiblePart",
    "Move",
    "Trajectory",
    "WorstCase",
    "balancing_robot",
    "simulate",
]
