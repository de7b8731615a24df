"""The one entry point of the .m files: a request in, a reply out."""

import contextlib
import importlib
import inspect
import io
import re
import warnings
from array import array
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from duquad.bridge import wire
from duquad.errors import InputError, NonConvexError, ProblemError, SettingError
from duquad.interfaces.linprog import linprog
from duquad.interfaces.lsqlin import lsqlin
from duquad.interfaces.optimoptions import OptimOptions, as_options
from duquad.interfaces.quadprog import quadprog, read_quadprog
from duquad.toolbox import duquad

# The values that a call returns, and its `output` struct.
Returned = tuple[list[Any], dict[str, Any]]


class ArgumentCountError(InputError):
    """A .m function was called with too few arguments, or too many."""


ERROR_IDENTIFIERS = (
    (ArgumentCountError, "duquad:arguments"),
    (NonConvexError, "duquad:nonConvex"),
    (ProblemError, "duquad:problem"),
    (SettingError, "duquad:setting"),
    (MemoryError, "duquad:memory"),
    (Exception, "duquad:internal"),
)
# Scripts switch these warnings of quadprog off by MATLAB's identifiers.
QUADPROG_WARNINGS = {
    "H is not symmetric": "optim:quadprog:HessianNotSym",
    "H is zero": "optim:quadprog:NullHessian",
}
MULTIPLIERS = ("ineqlin", "eqlin", "lower", "upper")
STRUCTS = ("opt", "options")


def answer(request: Any) -> "array[float]":
    """Make the call in any buffer of doubles that holds a request of `wire`."""
    return answer_values(wire.unpack(np.asarray(request, dtype=np.float64).ravel()))


def answer_values(call: list[Any]) -> "array[float]":
    """Make a call: a function's name, then its arguments.

    The reply holds notes (what to warn of and raise), what was printed, the names of output's
    fields, the other results, and the values of those fields.
    """
    name, *given = call
    printed = io.StringIO()
    failures: list[str] = []
    returned: Returned = [], {}
    with warnings.catch_warnings(record=True) as caught, contextlib.redirect_stdout(printed):
        warnings.simplefilter("always")
        try:
            returned = FUNCTIONS[name](given)
        except Exception as error:
            identifier = next(each for kind, each in ERROR_IDENTIFIERS if isinstance(error, kind))
            failures.append(_note("error", identifier, str(error) or type(error).__name__))
    notes = [_warning(name, str(each.message)) for each in caught] + failures
    results, output = returned
    texts = "\n".join(notes), printed.getvalue(), " ".join(output)
    return wire.pack([*texts, *results, *output.values()])


def _toolbox(given: list[Any]) -> Returned:
    _check_arguments(duquad, given, fewest=2)
    zopt, fopt, exitflag, output, lambda1, lambda2 = duquad(*given)
    return [zopt, fopt, exitflag, lambda1, lambda2], output


def _optimization(solver: Callable[..., Any], given: list[Any]) -> Returned:
    """x, its cost, the flag, the multipliers, the tolerance asked for, and lsqlin's residual."""
    options = _read_in_place(solver, given)
    x, cost, *residual, exitflag, output, lam = solver(*given)
    multipliers = [lam[name] for name in MULTIPLIERS] if len(lam) else [lam] * len(MULTIPLIERS)
    return [x, cost, exitflag, *multipliers, options.tolerance(), *(residual or [""])], output


def _read_for_qp(given: list[Any]) -> Returned:
    """Check the arguments of a quadprog that Octave's qp is to solve, and give it its options."""
    options = _read_in_place(quadprog, given)
    n = read_quadprog(*given).n
    limit = options.get("MaxIterations", np.zeros(0))
    return [n, limit, options.tolerance(), options.prints(1), options.prints(0)], {}


FUNCTIONS: dict[str, Callable[[list[Any]], Returned]] = {
    "duquad": _toolbox,
    "quadprog": partial(_optimization, quadprog),
    "linprog": partial(_optimization, linprog),
    "lsqlin": partial(_optimization, lsqlin),
    "fmincon_start": partial(_optimization, quadprog),
    "quadprog_by_qp": _read_for_qp,
}


def _read_in_place(solver: Callable[..., Any], given: list[Any]) -> OptimOptions:
    """Check the arguments and return the options, which are replaced so as to warn only once."""
    if len(given) == 1 and isinstance(problem := given[0], dict):
        options = as_options(problem.get("options"))
        if "options" in problem:
            problem["options"] = options
        return options
    if solver is linprog and len(given) == 8 and isinstance(given[7], dict):
        given.insert(7, None)  # today's form has no x0
    _check_arguments(solver, given, fewest=1 if solver is linprog else 2)
    if len(given) < len(_parameters(solver)):
        return OptimOptions()
    given[-1] = options = as_options(given[-1])
    return options


def _check_arguments(function: Callable[..., Any], given: list[Any], fewest: int) -> None:
    names = _parameters(function)
    if not fewest <= len(given) <= len(names):
        raise ArgumentCountError(
            f"got {len(given)} arguments; expected {fewest} to {len(names)} "
            f"(see help {function.__name__})"
        )
    for name, value in zip(names, given, strict=False):
        if name in STRUCTS:
            if not isinstance(value, dict | None):
                raise SettingError(f"{name} is {_describe(value)}; expected one struct, or []")
        elif isinstance(value, (str, dict)):
            raise ProblemError(f"{name} is {_describe(value)}; expected a real matrix or vector")


@cache
def _parameters(function: Callable[..., Any]) -> list[str]:
    return list(inspect.signature(function).parameters)


def _describe(value: Any) -> str:
    if isinstance(value, str):
        return value if isinstance(value, wire.Foreign) else f"the text '{value}'"
    return "a struct" if isinstance(value, dict) else "numeric"


def _warning(name: str, text: str) -> str:
    known = QUADPROG_WARNINGS if name.startswith("quadprog") else {}
    identifier = next((known[start] for start in known if text.startswith(start)), "duquad:input")
    return _note("warning", identifier, text)


def _note(action: str, identifier: str, text: str) -> str:
    """One line, with Python's H[0, 1] reworded as MATLAB's H(1, 2)."""

    def from_one(match: re.Match[str]) -> str:
        return f"({', '.join(str(int(index) + 1) for index in match[1].split(','))})"

    text = re.sub(r"(?<=\w)\[(\d+(?:, \d+)?)\]", from_one, text)
    return f"{action} {identifier} {' '.join(text.split())}"


def import_everything() -> None:
    """Leave no import for the first call, which a script may time.

    Inside MATLAB, too, libraries load safely only during the first import.
    """
    for name in ("scipy.linalg", "scipy.sparse.linalg"):
        importlib.import_module(name)
    duquad([[2, 1], [1, 2]], [1, 1], [1, 1], 1)
    quadprog([[1, 0], [0, 0]], [1, 1], lb=[0, 0], options={"Display": "off"})
