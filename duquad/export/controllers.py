"""The files of a whole controller, from the state to the input."""

from typing import NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad.certified import Certificate
from duquad.certified.assumptions import same_structure
from duquad.errors import ProblemError
from duquad.export.constants import Constants
from duquad.export.loops import active_set_room, add_active_set_data
from duquad.export.settings import Settings
from duquad.export.solvers import solver_files
from duquad.export.templates import filled
from duquad.mpc import MPC


class Planner(NamedTuple):
    """A way to find the plan w. The input is `to_input` w plus the last of the offsets."""

    source: str  # defines the function `plan`
    header: str
    room: str  # its fields in the controller's struct
    offsets: Vector  # as a matrix, on what the controller is given
    to_input: Vector
    files: dict[str, str]


def controller_files(mpc: MPC, settings: Settings, preview: bool) -> dict[str, str]:
    name, data, design = settings.name, settings.constants(), mpc._design
    data.integer("warm_start", settings.warm_start)
    if settings.method == "active_set":
        planner = _active_set_planner(mpc, name, data)
    else:
        planner = _qp_planner(mpc, settings)
    offsets = planner.offsets if preview else mpc._given.held(planner.offsets)
    data.vector("offsets", offsets)
    data.vector("to_input", planner.to_input)
    limits = (*design.u_limits, *design.du_limits)
    for limit, values in zip(("u_min", "u_max", "du_min", "du_max"), limits, strict=True):
        data.vector(limit, values)
    sizes = {"nx": len(mpc.A), "nu": mpc.B.shape[1], "ny": len(mpc.C), "nd": mpc.E.shape[1]}
    sizes |= {"offsets": len(offsets), "given": offsets.shape[1]}
    sizes["preview"] = mpc.horizon if preview else 1
    parts = {"header": planner.header, "room": planner.room, "real": settings.precision}
    return planner.files | {
        f"{name}.h": filled("controller.h", name, **sizes, **parts),
        f"{name}.c": filled("controller.c", name, **sizes, plan=planner.source.rstrip()),
        f"{name}_data.h": data.text(name),
    }


def _active_set_planner(mpc: MPC, name: str, data: Constants) -> Planner:
    projection = mpc._projection
    count, n = projection.rows.shape
    add_active_set_data(data, projection.rows)
    data.vector("lower", projection.lower)
    data.vector("upper", projection.upper)
    return Planner(
        source=filled("plan_active_set.c", name, n=n, count=count),
        header="active_set.h",
        room=f"    dq_real limits[2 * {count}];\n{active_set_room(n, count)}",
        offsets=np.vstack([projection.shift, projection.feedback]),
        to_input=projection.to_input,
        files={},
    )


def _qp_planner(mpc: MPC, settings: Settings) -> Planner:
    """The solver of the MPC's QP, exported as any other."""
    name, nu = settings.name, mpc.B.shape[1]
    stabilise = mpc._grows and settings.certificate is None
    qp = mpc._stabilised if stabilise else mpc._in_inputs
    problem = qp.at_rest if settings.certificate is None else _certified(mpc, settings.certificate)
    to_input, feedback = np.eye(nu, problem.n), np.zeros((nu, qp.c.shape[1]))
    if stabilise:
        first = np.arange(nu) + problem.m - mpc.control_horizon * nu
        to_input, feedback = problem.A[first], -qp.b[first]
    return Planner(
        source=filled("plan_qp.c", name),
        header=f"{name}_qp.h",
        room=f"    {name}_qp_solver qp;",
        offsets=np.vstack([qp.c, qp.b, feedback]),
        to_input=to_input,
        files=solver_files(problem, settings._replace(name=f"{name}_qp")),
    )


def _certified(mpc: MPC, certificate: Certificate) -> Problem:
    """One of the problems that the certificate covers. The state at rest may not be among them."""
    corner, own = certificate._analysis.corners[0], mpc._in_inputs.at_rest
    if not (
        isinstance(corner, Problem)
        and same_structure(corner, own)
        and np.array_equal([corner.lb_hat, corner.ub_hat], [own.lb_hat, own.ub_hat])
    ):
        raise ProblemError("the certificate does not cover this MPC; expected one of its `certify`")
    return corner
