"""The picture of a closed-loop run: one panel for each signal, with its limits."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from duquad._input.arrays import Vector
from duquad.errors import FileError
from duquad.mpc.plant import MPC

# Inches, for one panel.
WIDTH, HEIGHT = 6.4, 1.5
MOST_ROWS = 6


class _Panel(NamedTuple):
    label: str
    values: Vector
    first: int  # the step of the first value
    limits: Vector
    reference: Vector | None = None


def plot(
    states: Vector, inputs: Vector, references: Vector | None, mpc: MPC | None, path: Any
) -> Figure:
    panels, dt = _panels(states, inputs, references, mpc), mpc.dt if mpc else None
    columns = -(-len(panels) // MOST_ROWS)
    rows = -(-len(panels) // columns)
    figure = _new_figure(path, figsize=(WIDTH * columns, HEIGHT * rows + 0.5), layout="constrained")
    time, legend = np.arange(len(states)) * (dt or 1), {}
    for k, panel in enumerate(panels):
        column, row = divmod(k, rows)
        shared = figure.axes[0] if k else None
        axes = figure.add_subplot(rows, columns, row * columns + column + 1, sharex=shared)
        if len(panel.values) == len(time) and not panel.first:
            axes.plot(time, panel.values)
        elif len(panel.values):  # an input holds until the next sample
            axes.stairs(panel.values, time[panel.first :], baseline=None, linewidth=1.5)
        if panel.reference is not None:
            (legend["reference"],) = axes.step(time, panel.reference, "k:", where="post")
        for limit in panel.limits[np.isfinite(panel.limits)]:
            legend["limit"] = axes.axhline(limit, color="tab:red", linestyle="--", linewidth=1)
        axes.set_ylabel(panel.label)
        axes.grid(alpha=0.3)
        if row == rows - 1 or k == len(panels) - 1:
            axes.set_xlabel("time" if dt else "step")
    if legend:
        figure.legend(legend.values(), legend.keys(), loc="outside upper right", ncols=2)
    if path is not None:
        try:
            figure.savefig(Path(path), dpi=150)
        except (OSError, ValueError, TypeError) as error:
            raise FileError(f"cannot write {path}: {error}") from None
    return figure


def _new_figure(path: Any, **settings: Any) -> Figure:
    if path is not None:  # no window is needed, and none is left open
        return Figure(**settings)
    from matplotlib import pyplot

    return pyplot.figure(**settings)


def _panels(
    states: Vector, inputs: Vector, references: Vector | None, mpc: MPC | None
) -> list[_Panel]:
    if mpc is None:
        return _each("x", states, 0, None) + _each("u", inputs, 0, None)
    design = mpc._design
    x = _each("x", states, 0, design.x_limits)
    y = _each("y", states @ mpc.C.T, 0, design.y_limits)
    if references is not None:
        y = [panel._replace(reference=r) for panel, r in zip(y, references.T, strict=True)]
    if np.array_equal(mpc.C, np.eye(len(x))):
        pairs = zip(x, y, strict=True)
        x, y = [b._replace(label=a.label, limits=np.r_[a.limits, b.limits]) for a, b in pairs], []
    du = _each("du", np.diff(inputs, axis=0), 1, design.du_limits)
    return y + (_limited(x) if y else x) + _each("u", inputs, 0, design.u_limits) + _limited(du)


def _each(name: str, signal: Vector, first: int, limits: Vector | None) -> list[_Panel]:
    return [
        _Panel(f"{name}[{i}]", values, first, np.zeros(0) if limits is None else limits[:, i])
        for i, values in enumerate(signal.T)
    ]


def _limited(panels: list[_Panel]) -> list[_Panel]:
    return [panel for panel in panels if np.isfinite(panel.limits).any()]
