"""Models from continuous time, and from the state-space objects of SciPy and python-control."""

from typing import Any

import numpy as np
import scipy.linalg

from duquad._input.arrays import Vector, as_doubles
from duquad.certified.vectors import positive
from duquad.errors import ProblemError, SettingError
from duquad.mpc.reading import read_model


def sampled(A: Any, B: Any, E: Any, dt: Any) -> dict[str, Any]:
    """The exact A, B and E of dx/dt = Ax + Bu + Ed, with u and d held for dt at a time."""
    A, B, _, E = read_model(A, B, None, E)
    nx, nu = B.shape
    flow = np.hstack([A, B, E])
    flow = np.pad(flow, ((0, flow.shape[1] - nx), (0, 0)))
    with np.errstate(over="ignore", invalid="ignore"):
        step = scipy.linalg.expm(positive(dt, "dt") * flow)[:nx]
    if not np.isfinite(step).all():
        raise SettingError(f"the model overflows within dt = {dt:g}; expected a shorter time")
    return dict(zip("ABE", np.hsplit(step, [nx, nx + nu]), strict=True), dt=dt)


def model_of(system: Any, dt: Any, disturbances: Any) -> dict[str, Any]:
    """MPC's arguments A, B, C, E and dt."""
    if not all(hasattr(system, part) for part in ("A", "B", "C", "D", "dt")):
        raise ProblemError(
            f"system is of type {type(system).__name__}; expected a state-space model, such as "
            "scipy.signal.StateSpace or control.ss, since the controller is given its states"
        )
    if as_doubles(system.D, "D").any():
        raise ProblemError(
            "the system's D is not zero; expected outputs that depend on the state alone. "
            "Add a state that holds the last input, and read the output from that"
        )
    A, inputs, C, _ = read_model(system.A, system.B, system.C, None)
    measured = _chosen_inputs(disturbances, getattr(system, "input_labels", []), inputs)
    B, E = np.delete(inputs, measured, axis=1), inputs[:, measured]
    if not system.dt:  # None in SciPy, 0 in python-control
        if dt is None:
            raise SettingError("the system is in continuous time; expected dt, the sampling time")
        return sampled(A, B, E, dt) | {"C": C}
    if system.dt is not True:  # which means discrete, with no time given
        if dt is not None and not np.isclose(positive(dt, "dt"), system.dt, atol=0):
            raise SettingError(f"dt is {dt:g}; expected None or the system's own, {system.dt:g}")
        dt = system.dt
    return {"A": A, "B": B, "C": C, "E": E, "dt": dt}


def _chosen_inputs(chosen: Any, labels: list[str], B: Vector) -> list[int]:
    known: dict[Any, int] = {i: i for i in range(B.shape[1])}
    known |= {label: i for i, label in enumerate(labels)}
    listed = np.array(() if chosen is None else chosen, dtype=object).ravel()
    found = [known.get(one) if isinstance(one, str | int | np.integer) else None for one in listed]
    if len(columns := [i for i in dict.fromkeys(found) if i is not None]) < len(found):
        raise SettingError(f"disturbances is {chosen!r}; expected distinct ones of {list(known)}")
    if len(columns) == B.shape[1]:
        raise SettingError("disturbances lists every input; expected one left to control with")
    return columns
