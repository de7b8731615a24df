"""DuQuad: convex quadratic programs by dual methods.

    minimise  z'Hz/2 + c'z + constant   subject to   lb_hat <= Az - b <= ub_hat,   lb <= z <= ub

`solve` gives a checked answer, `duquad` the numbers of the MATLAB toolbox, and `certify` an
iteration budget known in advance.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from duquad import _core  # noqa: F401  (explains a missing build at once)
from duquad._delegates import DELEGATES
from duquad.errors import (
    BusyError,
    DuquadError,
    DuquadWarning,
    FileError,
    InputError,
    NonConvexError,
    ProblemError,
    SettingError,
)
from duquad.status import Status

if TYPE_CHECKING:
    from duquad._core.problem import Problem
    from duquad._core.result import Result
    from duquad._core.solver import Solver, solve
    from duquad.batch import solve_many
    from duquad.bridge import run_script
    from duquad.certified import ConvexProblem, certify
    from duquad.comparison import compare
    from duquad.conflicts import Conflict, conflict
    from duquad.export import export_c
    from duquad.files import load, save
    from duquad.interfaces.linprog import linprog
    from duquad.interfaces.lsqlin import lsqlin
    from duquad.interfaces.quadprog import optimoptions, quadprog
    from duquad.toolbox import duquad

__version__ = "0.1.0"

__all__ = [
    "BusyError",
    "Conflict",
    "ConvexProblem",
    "DuquadError",
    "DuquadWarning",
    "FileError",
    "InputError",
    "NonConvexError",
    "Problem",
    "ProblemError",
    "Result",
    "SettingError",
    "Solver",
    "Status",
    "certify",
    "compare",
    "conflict",
    "duquad",
    "export_c",
    "linprog",
    "load",
    "lsqlin",
    "optimoptions",
    "quadprog",
    "run_script",
    "save",
    "solve",
    "solve_many",
]

# Each name is imported on first use, so that `duquad --help` starts without NumPy and SciPy.
_HOMES = {
    "Problem": "_core.problem",
    "Result": "_core.result",
    "Solver": "_core.solver",
    "solve": "_core.solver",
    "solve_many": "batch",
    "run_script": "bridge",
    "ConvexProblem": "certified",
    "certify": "certified",
    "compare": "comparison",
    "Conflict": "conflicts",
    "conflict": "conflicts",
    "export_c": "export",
    "load": "files",
    "save": "files",
    "linprog": "interfaces.linprog",
    "lsqlin": "interfaces.lsqlin",
    "optimoptions": "interfaces.quadprog",
    "quadprog": "interfaces.quadprog",
    "duquad": "toolbox",
}
_SUBMODULES = (
    "bridge",
    "certified",
    "chapter",
    "experiments",
    "export",
    "files",
    "interfaces",
    "kernels",
    "mpc",
    "toolbox",
)

DELEGATES.update(
    ConvexProblem=lambda: import_module("duquad.certified").ConvexProblem,
    prepare_idfom=lambda: import_module("duquad.certified").prepare_idfom,
    solve_idfom=lambda: import_module("duquad.certified").solve_idfom,
    convexify=lambda: import_module("duquad._convexify").convexify,
)


def __getattr__(name: str) -> object:
    if name in _SUBMODULES:
        return import_module(f"duquad.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'duquad' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"duquad.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
