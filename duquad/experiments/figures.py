"""Draws the experiments' results."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from duquad.experiments.random_qps import EPS, PLAIN_ITERATE
from duquad.mpc import Trajectory

Counts = Mapping[int, Mapping[str, int | None]]
Curves = Mapping[float, tuple[Sequence[int], Sequence[float]]]

SERIES = {
    "idgm last": ("IDGM, last (redefined)", "C0o-"),
    "idgm average": ("IDGM, average", "C0s--"),
    PLAIN_ITERATE: ("IDGM, last (plain $u^k$)", "C2^:"),
    "idfgm last": ("IDFGM, last", "C1o-"),
    "idfgm average": ("IDFGM, average", "C1s--"),
}


def _panels(rows: int, columns: int, height: float, **sharing: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(9, height), layout="constrained")
    panels = figure.subplots(rows, columns, **sharing)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    return figure, panels


def sensitivity(curves: Mapping[tuple[float, str], Curves]) -> Figure:
    figure, panels = _panels(2, 2, 6, sharey=True, sharex="col")
    for axes, ((condition, method), by_delta) in zip(panels.flat, curves.items(), strict=True):
        for rank, (delta, (steps, errors)) in enumerate(by_delta.items()):
            # The wider lines go first, so that curves that coincide all stay visible.
            axes.loglog(steps, errors, label=rf"$\delta$ = {delta:g}", linewidth=2.8 - 0.65 * rank)
        axes.axhline(EPS, color="black", linewidth=0.8, linestyle=":", label=r"$\epsilon$")
        axes.set(title=f"{method.upper()}, condition number {condition:g}", ylim=(1e-5, 100))
    panels[0, 0].legend(loc="lower left")
    figure.supxlabel("outer iterations")
    figure.supylabel(r"$|f(\hat u^k) - f^*|$")
    return figure


def iterations(by_case: Counts, by_size: Counts) -> Figure:
    figure, (left, right) = _panels(1, 2, 4, sharey=True)
    for axes, counts in ((left, by_case), (right, by_size)):
        for name, (label, style) in SERIES.items():
            steps = [found[name] or np.nan for found in counts.values()]
            axes.semilogy(list(counts), steps, style, label=label, markersize=4)
    left.set(xlabel="test case, n = 50", ylabel=rf"outer iterations to $\epsilon$ = {EPS}")
    left.xaxis.set_major_locator(MaxNLocator(integer=True))
    right.set(xlabel="n", xscale="log")
    right.set_xticks(list(by_size), map(str, by_size))
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def profile(shares: Mapping[str, float]) -> Figure:
    figure, axes = _panels(1, 1, 2.4)
    axes.bar_label(axes.barh(list(shares), [100 * s for s in shares.values()]), fmt=" %.0f%%")
    axes.set(title="IDFGM at n = 150, p = 225", xlabel="percent of the run's time", xlim=(0, 100))
    axes.invert_yaxis()
    axes.set_axisbelow(True)
    return figure


def robot(runs: Mapping[str, Trajectory]) -> Figure:
    """Two runs with a terminal weight, and two without."""
    figure, panels = _panels(2, 2, 5.5, sharex=True)
    named = list(runs.items())
    for (angle, effort), pair in zip(panels, (named[:2], named[2:]), strict=True):
        for (label, run), style in zip(pair, ("-", "--"), strict=True):
            end = run.infeasible_step
            label += "" if end is None else f": infeasible at step {end}"
            angle.plot(run.states[:, 2], style, label=label)
            effort.plot(run.inputs[:, 0], style, drawstyle="steps-post")
        low, high = angle.get_ylim()
        angle.set(ylabel="angle (degrees)", ylim=(low, high + (high - low) / 3))  # for the legend
        effort.set_ylabel("input (percent)")
        angle.legend(loc="upper right")
    for axes in panels[0]:
        axes.set_title("with the Riccati terminal weight")
    for axes in panels[1]:
        axes.set(title="as printed, with no terminal weight", xlabel="step")
    return figure
