"""quadprog's options, under the names of both `optimoptions` and the older `optimset`."""

import difflib
import math
import warnings
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from duquad.errors import DuquadWarning, SettingError

DEFAULTS = {
    "Algorithm": "interior-point-convex",
    "Display": "final",
    "MaxIterations": 200,
    "OptimalityTolerance": 1e-8,
    "ConstraintTolerance": 1e-8,
    "StepTolerance": 1e-12,
}
OLD_NAMES = {
    "MaxIter": "MaxIterations",
    "TolFun": "OptimalityTolerance",
    "TolCon": "ConstraintTolerance",
    "TolX": "StepTolerance",
}
# These tune MATLAB's own methods. They are taken, so that a line ports, and have no effect.
INERT = (
    *("Diagnostics", "FunctionTolerance", "LargeScale", "LinearSolver", "MaxPCGIter"),
    *("ObjectiveLimit", "PrecondBandWidth", "ScaleProblem", "SolverName", "SubproblemAlgorithm"),
    *("TolPCG", "TypicalX", "UseCodegenSolver"),
)
CHOICES = {
    "Algorithm": ("interior-point-convex", "active-set", "trust-region-reflective"),
    "Display": ("off", "none", "final", "final-detailed", "iter", "iter-detailed", "notify"),
}
NAMES = {name.lower(): OLD_NAMES.get(name, name) for name in (*DEFAULTS, *OLD_NAMES, *INERT)}


class Options(dict[str, Any]):
    """The options that were set. As attributes, the others read as MATLAB's defaults."""

    def __getattr__(self, name: str) -> Any:
        known = NAMES.get(name.lower(), name)
        if known not in self and known not in DEFAULTS:
            raise AttributeError(f"the options have no {name!r}")
        return self.get(known, DEFAULTS.get(known))

    def __setattr__(self, name: str, value: Any) -> None:
        known = NAMES.get(name.lower())
        if known is None:
            raise SettingError(_unknown(name))
        if is_empty(value):
            self.pop(known, None)
        else:
            self[known] = _checked(known, name, value)


def optimoptions(solver: Any = "quadprog", *pairs: Any, **named: Any) -> Options:
    """Options for `quadprog`, as in MATLAB.

    `solver` is "quadprog", or earlier options to copy. Names and values follow in pairs, or as
    keywords: `optimoptions("quadprog", "Display", "off")` or `optimoptions(Display="off")`.
    """
    name = solver if isinstance(solver, str) else getattr(solver, "__name__", None)
    if name not in (None, "quadprog"):
        raise SettingError(f"solver is {name!r}; expected 'quadprog', or options to copy")
    if len(pairs) % 2 or not all(isinstance(each, str) for each in pairs[::2]):
        raise SettingError(f"the options are {pairs!r}; expected pairs of a name and a value")
    options = read_options(None if name else solver)
    for key, value in (*zip(pairs[::2], pairs[1::2], strict=True), *named.items()):
        setattr(options, key, value)
    return options


def read_options(given: Any) -> Options:
    """From a dict or an object. An `optimset` struct may hold other solvers' options too."""
    options = Options()
    fields = {} if is_empty(given) else fields_of(given)
    if fields is None:
        raise SettingError(
            f"options is of type {type(given).__name__}; expected a dict, or the result of "
            "optimoptions"
        )
    for name, value in fields.items():
        if is_empty(value):
            continue
        if str(name).lower() in NAMES:
            setattr(options, name, value)
        else:
            warnings.warn(f"{_unknown(name)} (it is ignored)", DuquadWarning, stacklevel=3)
    return options


def fields_of(struct: Any) -> Mapping[str, Any] | None:
    """The fields of whatever stands for a MATLAB struct; None for anything else."""
    if isinstance(struct, Mapping):
        return struct
    if isinstance(struct, np.ndarray | np.void):  # as scipy.io.loadmat gives one
        names = struct.dtype.names
        return dict(zip(names, struct.item(), strict=True)) if names and struct.size == 1 else None
    if hasattr(struct, "_asdict"):
        return dict(struct._asdict())
    if hasattr(struct, "__dict__") and not hasattr(struct, "shape"):
        return {name: value for name, value in vars(struct).items() if name[0] != "_"}
    return None


def is_empty(value: Any) -> bool:
    if isinstance(value, list | tuple | str):
        return not value
    return value is None or 0 in getattr(value, "shape", ())


def _checked(known: str, name: str, value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if known in CHOICES:
        if not isinstance(value, str) or value.lower() not in CHOICES[known]:
            raise SettingError(f"{name} is {value!r}; expected one of {', '.join(CHOICES[known])}")
        return value.lower()
    if known == "MaxIterations":
        if not _is_amount(value) or not (value == math.inf or float(value).is_integer()):
            raise SettingError(f"{name} is {value!r}; expected a whole number, 0 or more")
    elif known in DEFAULTS and not (_is_amount(value) and value < math.inf):
        raise SettingError(f"{name} is {value!r}; expected a finite number, 0 or more")
    return value


def _is_amount(value: Any) -> bool:
    return isinstance(value, Real) and float(value) >= 0


def _unknown(name: Any) -> str:
    close = difflib.get_close_matches(str(name), [*DEFAULTS, *OLD_NAMES], n=1)
    expected = close[0] if close else f"one of {', '.join(DEFAULTS)}"
    return f"{name} is not an option of quadprog; expected {expected}"
