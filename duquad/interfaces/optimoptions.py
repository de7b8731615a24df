"""The options of quadprog and its kin, by the names of `optimoptions` and the older `optimset`."""

import difflib
import functools
import inspect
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
# These tune MATLAB's own methods, or fmincon. They are taken, so that a line ports, and do nothing.
INERT = """
    AlwaysHonorConstraints BarrierParamUpdate CheckGradients DerivativeCheck Diagnostics
    DiffMaxChange DiffMinChange EnableFeasibilityMode FinDiffRelStep FinDiffType
    FiniteDifferenceStepSize FiniteDifferenceType FunctionTolerance FunValCheck GradConstr GradObj
    HessFcn Hessian HessianApproximation HessianFcn HessianMultiplyFcn HessMult HessPattern
    HessUpdate HonorBounds InitBarrierParam InitTrustRegionRadius Jacobian JacobianMultiplyFcn
    JacobMult LargeScale LinearSolver MaxFunctionEvaluations MaxFunEvals MaxPCGIter MaxProjCGIter
    MaxSQPIter MaxTime ObjectiveLimit OutputFcn PlotFcn PlotFcns PrecondBandWidth Preprocess
    Presolve RelLineSrchBnd ScaleProblem Simplex SolverName SpecifyConstraintGradient
    SpecifyObjectiveGradient SubproblemAlgorithm TolConSQP TolPCG TolProjCG TypicalX
    UseCodegenSolver UseParallel
"""
CHOICES = {
    "Algorithm": (
        *("interior-point-convex", "active-set", "trust-region-reflective", "interior-point"),
        *("interior-point-legacy", "dual-simplex", "dual-simplex-highs", "dual-simplex-legacy"),
        *("simplex", "sqp", "sqp-legacy"),
    ),
    "Display": (
        *("off", "none", "on", "final", "final-detailed", "iter", "iter-detailed"),
        *("notify", "notify-detailed"),
    ),
}
NAMES = {
    name.lower(): OLD_NAMES.get(name, name) for name in (*DEFAULTS, *OLD_NAMES, *INERT.split())
}
SOLVERS = ("quadprog", "linprog", "lsqlin")
# MATLAB users write a tolerance of 0 for "as accurate as can be".
SMALLEST_TOLERANCE = 1e-16


class OptimOptions(dict[str, Any]):
    """The options that were set. As attributes, the others read as quadprog's defaults."""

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

    def value(self, name: str) -> Any:
        """As the attribute, but faster, and by the new name only."""
        return self.get(name, DEFAULTS[name])

    def tolerance(self) -> float:
        """The one tolerance that `solve` gets."""
        asked = min(self.value("OptimalityTolerance"), self.value("ConstraintTolerance"))
        return max(asked, SMALLEST_TOLERANCE)

    def prints(self, exitflag: int) -> bool:
        """Whether Display asks for the message of a run that ends so."""
        display = self.value("Display")
        return exitflag != 1 if display.startswith("notify") else display not in ("off", "none")


Options = OptimOptions  # the name in pickles of version 0.1


def optimoptions(solver: Any = "quadprog", *pairs: Any, **named: Any) -> OptimOptions:
    """Options for `quadprog`, `linprog` or `lsqlin`, as in MATLAB.

    Parameters
    ----------
    solver : str, function or options
        One of the three, or earlier options to copy.
    *pairs, **named
        Names and values, in pairs or as keywords. The names of `optimset` are taken too.

    Returns
    -------
    OptimOptions
        A dict of the options that were set, which are attributes too.

    Examples
    --------
    >>> from duquad import optimoptions
    >>> options = optimoptions("quadprog", "Display", "off", MaxIter=50)
    >>> options.MaxIterations, options.OptimalityTolerance
    (50, 1e-08)
    """
    name = solver if isinstance(solver, str) else getattr(solver, "__name__", None)
    if name not in (None, *SOLVERS):
        raise SettingError(f"solver is {name!r}; expected {', '.join(SOLVERS)}, or options to copy")
    if len(pairs) % 2 or not all(isinstance(each, str) for each in pairs[::2]):
        raise SettingError(f"the options are {pairs!r}; expected pairs of a name and a value")
    options = as_options(None if name else solver)
    for key, value in (*zip(pairs[::2], pairs[1::2], strict=True), *named.items()):
        setattr(options, key, value)
    return options


def as_options(given: Any) -> OptimOptions:
    """From a dict or an object. An option's new name counts before its old one."""
    fields = {} if is_empty(given) else fields_of(given)
    if fields is None:
        raise SettingError(
            f"options is of type {type(given).__name__}; expected a dict, or the result of "
            "optimoptions"
        )
    try:
        options, unknown = _sorted_out(tuple(fields.items()))
    except TypeError:  # an array among the values
        options, unknown = _sorted_out.__wrapped__(tuple(fields.items()))
    for name in unknown:
        warn_caller(f"{_unknown(name)} (it is ignored)")
    return OptimOptions(options)


@functools.lru_cache(16)  # a loop passes the same options again and again
def _sorted_out(fields: tuple[tuple[Any, Any], ...]) -> tuple[OptimOptions, list[Any]]:
    options, unknown = OptimOptions(), []
    for name, value in fields:
        if is_empty(value) or OLD_NAMES.get(name) in options:
            continue
        if str(name).lower() in NAMES:
            setattr(options, name, value)
        else:
            unknown.append(name)
    return options, unknown


def warn_caller(message: str) -> None:
    """Warn at the line that called into this folder."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DuquadWarning, stacklevel=level)


def fields_of(struct: Any) -> Mapping[str, Any] | None:
    """The fields of whatever stands for a MATLAB struct; None for anything else."""
    if isinstance(struct, Mapping):
        return struct
    if isinstance(struct, (np.ndarray, np.void)):  # as scipy.io.loadmat gives one
        names = struct.dtype.names
        return dict(zip(names, struct.item(), strict=True)) if names and struct.size == 1 else None
    if hasattr(struct, "_asdict"):
        return dict(struct._asdict())
    if hasattr(struct, "__dict__") and not hasattr(struct, "shape"):
        return {name: value for name, value in vars(struct).items() if name[0] != "_"}
    return None


def is_empty(value: Any) -> bool:
    if isinstance(value, (list, tuple, str)):
        return not value
    return value is None or 0 in getattr(value, "shape", ())


def _checked(known: str, name: str, value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)) and value.size == 1:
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
    return f"{name} is not an option; expected {expected}"
