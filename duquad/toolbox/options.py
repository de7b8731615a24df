"""The `opt` argument: its fields, their defaults, and the eight algorithms it chooses from."""

import difflib
import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from duquad.errors import DuquadWarning, SettingError


class Algorithm(NamedTuple):
    name: str
    penalised: bool
    fast: bool
    average: bool


ALGORITHMS = {
    1: Algorithm("DGM last", penalised=False, fast=False, average=False),
    2: Algorithm("DGM avg", penalised=False, fast=False, average=True),
    3: Algorithm("DFGM last", penalised=False, fast=True, average=False),
    4: Algorithm("DFGM avg", penalised=False, fast=True, average=True),
    5: Algorithm("ALM last", penalised=True, fast=False, average=False),
    6: Algorithm("ALM avg", penalised=True, fast=False, average=True),
    7: Algorithm("FALM last", penalised=True, fast=True, average=False),
    8: Algorithm("FALM avg", penalised=True, fast=True, average=True),
}
AUTO = 0
# Stands for an infinite count in the C loop's 64-bit counters.
ENDLESS = 2**62


class ToolboxOptions(NamedTuple):
    """The defaults are those the toolbox runs with, not those its manual prints."""

    maxiter_outer: int = 1000
    maxiter_inner: int = 100
    eps_ds: float = 1e-3
    eps_pf: float = 0.05
    eps_inner: float = 1e-6
    rho: float = 1.0
    algorithm: int = 3
    # For algorithm 0 alone. None leaves the default of solve().
    eps_abs: float | None = None
    eps_rel: float | None = None
    max_iter: int | None = None
    time_limit: float | None = None

    def for_solve(self) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in SOLVE_FIELDS}
        return {name: value for name, value in settings.items() if value is not None}


SOLVE_FIELDS = ("eps_abs", "eps_rel", "max_iter", "time_limit")


class _Rule(NamedTuple):
    expected: str
    holds: Callable[[float], bool]
    convert: Callable[[float], float] = float


def _count_from(least: int) -> _Rule:
    return _Rule(
        f"a whole number, {least} or more",
        lambda x: x >= least and (x.is_integer() or x == math.inf),
        lambda x: int(min(x, ENDLESS)),
    )


_NOT_NEGATIVE = _Rule("a number, 0 or more", lambda x: x >= 0)
_RULES = dict.fromkeys(ToolboxOptions._fields, _NOT_NEGATIVE) | {
    "maxiter_outer": _count_from(1),
    "maxiter_inner": _count_from(0),
    "max_iter": _count_from(1),
    "rho": _Rule("a finite number above 0", lambda x: 0 < x < math.inf),
    "algorithm": _Rule(
        "0 (auto), " + ", ".join(f"{number} ({each.name})" for number, each in ALGORITHMS.items()),
        lambda x: x == AUTO or x in ALGORITHMS,
        int,
    ),
}


def read_options(opt: Any) -> ToolboxOptions:
    """Merge a dict, or an object with attributes, over the defaults."""
    given: dict[str, Any] = {}
    for name, value in _fields(opt).items():
        rule = _RULES.get(name)
        if rule is None:
            _warn_of_unknown(name)
        elif (number := value if type(value) is float else _as_number(value)) is not None:
            if not (isinstance(number, float) and rule.holds(number)):
                raise SettingError(f"opt.{name} is {value!r}; expected {rule.expected}")
            given[name] = rule.convert(number)
    options = ToolboxOptions(**given)
    if options.algorithm != AUTO and not given.keys().isdisjoint(SOLVE_FIELDS):
        unused = ", ".join(f"opt.{name}" for name in options.for_solve())
        warnings.warn(f"only opt.algorithm = 0 uses {unused}", DuquadWarning, stacklevel=3)
    return options


def _is_empty(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size == 0
    return value is None or (isinstance(value, list | tuple) and not value)


def _fields(opt: Any) -> Mapping[str, Any]:
    if isinstance(opt, (dict, Mapping)):
        return opt
    if _is_empty(opt):
        return {}
    if isinstance(opt, np.ndarray | np.void) and opt.dtype.names and opt.size == 1:
        return dict(zip(opt.dtype.names, opt.item(), strict=True))  # a struct from scipy's loadmat
    own = {name: value for name, value in getattr(opt, "__dict__", {}).items() if name[0] != "_"}
    known = {name: getattr(opt, name) for name in ToolboxOptions._fields if hasattr(opt, name)}
    if not known and not hasattr(opt, "__dict__"):
        raise SettingError(
            f"opt is of type {type(opt).__name__}; expected a dict, or an object with attributes "
            "such as algorithm and maxiter_outer"
        )
    return own | known


def _as_number(value: Any) -> Any:
    """A float if `value` is one real number, None if it is empty, and otherwise unchanged."""
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if isinstance(value, int | float):
        return float(value)
    return None if _is_empty(value) else value


def _warn_of_unknown(name: Any) -> None:
    """The toolbox ignores other fields, so old scripts may carry some; but it may be a slip."""
    close = difflib.get_close_matches(str(name), ToolboxOptions._fields, n=1)
    hint = (
        f"did you mean {close[0]}?"
        if close
        else f"the fields are {', '.join(ToolboxOptions._fields)}"
    )
    warnings.warn(
        f"opt.{name} is not an option and is ignored; {hint}", DuquadWarning, stacklevel=4
    )
