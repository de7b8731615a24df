"""Linear model predictive control: from a plant to its QP, its controller and its worst case."""

from duquad.mpc.controller import Controller, Move
from duquad.mpc.plant import MPC
from duquad.mpc.robot import balancing_robot
from duquad.mpc.simulation import Trajectory, simulate

__all__ = ["MPC", "Controller", "Move", "Trajectory", "balancing_robot", "simulate"]
