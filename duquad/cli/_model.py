"""The file that `--mpc` reads: a linear model, under the names of MPC's arguments."""

import argparse
from contextlib import suppress
from typing import Any

from duquad.cli._input import reading_options
from duquad.cli._output import complain
from duquad.errors import FileError, InputError, SettingError
from duquad.files import read_variables
from duquad.mpc import MPC

MODEL = ("A", "B", "Q", "R", "horizon")
LIMITS = tuple(f"{signal}_{end}" for signal in ("u", "du", "x", "y") for end in ("min", "max"))
OPTIONAL = ("C", "E", *LIMITS, "control_horizon", "soft", "terminal", "rate_penalty")
STATES = ("x0_min", "x0_max")


def read_model(args: argparse.Namespace, also: tuple[str, ...]) -> tuple[MPC, dict[str, Any]]:
    """The MPC and all the file's variables, among which those in `also` must be."""
    if reading_options(args):
        raise SettingError("the flags for reading a QP do not apply with --mpc")
    variables: dict[str, Any] = read_variables(args.file)
    if missing := [name for name in MODEL + also if name not in variables]:
        raise FileError(
            f"{args.file} lacks {', '.join(missing)}; --mpc expects {', '.join(MODEL + also)}"
        )
    given = {name: variables[name] for name in MODEL + OPTIONAL if name in variables}
    try:
        return _mpc(given), variables
    except InputError as error:
        raise type(error)(f"{args.file}: {error}") from None


def _mpc(given: dict[str, Any]) -> MPC:
    """A saved workspace may hold a C beside a Q for the states, or the E that dlqr returns."""
    try:
        return MPC(**given)
    except InputError as error:
        strays = [] if {"y_min", "y_max"} & given.keys() else sorted({"C", "E"} & given.keys())
        for left_out in (*([name] for name in strays), strays):
            with suppress(InputError):
                mpc = MPC(**{name: value for name, value in given.items() if name not in left_out})
                complain(f"warning: leaving out {' and '.join(left_out)}, since otherwise {error}")
                return mpc
        raise
