"""The convergence plot of `duquad solve`."""

import importlib.util
from pathlib import Path

import numpy as np

from duquad._core.result import Result
from duquad.errors import FileError
from duquad.files.saving import replacing
from duquad.status import Residuals
from duquad.toolbox.outputs import ToolboxResult

SUFFIXES = (".png", ".svg", ".pdf")
# Where a residual of exactly zero is drawn, since a logarithmic axis has no place for it.
FLOOR = 1e-17
MOST_MARKERS = 50


def check_plot(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise FileError(f"a plot's name must end in one of {', '.join(SUFFIXES)}")
    if importlib.util.find_spec("matplotlib") is None:
        raise FileError("plots need matplotlib: pip install matplotlib")


def plot_convergence(path: Path, title: str, result: Result, toolbox: ToolboxResult | None) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    if toolbox:
        steps = list(range(1, result.iterations + 1))
        curves = {
            "change of the dual value (ds)": toolbox.output.ds_vector,
            "violation of the rows (pf)": toolbox.output.pf_vector,
        }
    else:
        history = result.history or []
        steps = [*(step.iteration for step in history), result.iterations]
        curves = {
            name.replace("_", " "): [getattr(step, name) for step in (*history, result)]
            for name in Residuals._fields
        }
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    marker = "." if len(steps) <= MOST_MARKERS else ""
    for label, values in curves.items():
        axes.semilogy(steps, np.maximum(values, FLOOR), label=label, marker=marker)
    axes.set_title(f"{title}: {result.method}", parse_math=False)
    axes.set_xlabel("iteration")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend()
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=150)
