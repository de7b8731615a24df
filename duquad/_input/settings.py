"""Checks of the solver's settings, and the records that `verbose`, `history` and `callback` get."""

import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

from duquad.errors import SettingError
from duquad.status import Step

ROUTES = ("gradient", "active_set", "interior")
CHAPTER_METHODS = ("idgm", "idfgm")
METHODS = ("auto", *ROUTES, *CHAPTER_METHODS)


def check_method(method: Any, options: dict[str, Any]) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise SettingError(f"method is {method!r}; expected one of {', '.join(METHODS)}")
    if options and method not in CHAPTER_METHODS:
        raise SettingError(
            f"{next(iter(options))!r} is not a setting of method {method!r}; expected eps_abs, "
            "eps_rel, max_iter, time_limit, z0, lambda_rows0, lambda_bounds0, verbose, history, "
            "callback or threads"
        )


def as_amount(value: Any, name: str, may_be_infinite: bool) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise SettingError(f"{name} is {value!r}; expected a number, 0 or more")
    if math.isinf(value) and not may_be_infinite:
        raise SettingError(f"{name} is {value!r}; expected a finite number")
    return float(value)


def as_count(value: Any, name: str, most: int) -> int:
    """A whole number, such as 100 or 1e4, capped at `most`."""
    whole = isinstance(value, Integral) or (
        isinstance(value, Real) and (value == math.inf or float(value).is_integer())
    )
    if isinstance(value, bool) or not whole or value < 1:
        raise SettingError(f"{name} is {value!r}; expected a whole number, 1 or more")
    return int(min(value, most))


class Recorder:
    """Passes each step of a solve to the screen, the history and the user's callback."""

    def __init__(self, verbose: bool, history: bool, callback: Callable[[Step], object] | None):
        if callback is not None and not callable(callback):
            raise SettingError(f"callback is {callback!r}; expected a function of one Step")
        self.verbose, self.history, self.callback = verbose, history, callback
        self.steps: list[Step] = []

    def begin(self) -> None:
        self.steps = []
        if self.verbose:
            print(f"{'step':>7} {'method':>11} {'cost':>17} {'primal':>9} {'dual':>9} {'gap':>9}")

    def __call__(self, step: Step) -> None:
        if self.history:
            self.steps.append(step)
        # Every step at first, then ever fewer, so that a long run stays readable.
        if self.verbose and step.iteration % 10 ** max(len(str(step.iteration)) - 2, 0) == 0:
            print("{:7d} {:>11} {:17.9e} {:9.2e} {:9.2e} {:9.2e}".format(*step))
        if self.callback is not None:
            self.callback(step)

    def end(self, status: str, iterations: int) -> list[Step] | None:
        if self.verbose:
            print(f"{status} after {iterations} iterations")
        return self.steps if self.history else None
