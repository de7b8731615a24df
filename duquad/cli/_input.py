"""The flags of every command that reads a QP from a file."""

import argparse
from typing import Any

from duquad.files.namings import LABELS


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (rarely needed)")
    group.add_argument(
        "--variable",
        metavar="NAME",
        help="the struct that holds the QP, such as runs.first or cases(2); . for loose variables",
    )
    group.add_argument(
        "--naming",
        choices=LABELS,
        metavar="SOLVER",
        help=f"whose names and conventions the file follows: {', '.join(LABELS)}",
    )
    group.add_argument(
        "--map",
        metavar="NAME=YOURS",
        type=_pair,
        action="append",
        help="read your variable under a usual name, such as H=hessian; NAME= leaves it out",
    )
    group.add_argument(
        "--max-megabytes",
        metavar="MB",
        type=float,
        help="the most memory that the file's contents may take (default: 2000)",
    )


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments for `load` that the flags ask for."""
    options = {
        "variable": args.variable,
        "naming": args.naming,
        "names": dict(args.map) if args.map else None,
        "max_megabytes": args.max_megabytes,
    }
    return {name: value for name, value in options.items() if value is not None}


def _pair(text: str) -> tuple[str, str | None]:
    name, equals, yours = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=YOURS, such as H=hessian, got {text!r}")
    return name.strip(), yours.strip() or None
