"""The `duquad` command.

Each public module of this package is one command. Its docstring is the help, and it has
`add_arguments(parser)` and `run(args)`, which returns the exit status. A command imports the
numerics inside `run`, so that `duquad --help` answers at once.
"""

import argparse
import importlib
import io
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence

import duquad
from duquad.cli._output import BAD_INPUT, complain, show_warning
from duquad.errors import DuquadError, DuquadWarning

# What a shell reports for a process ended by SIGINT and by SIGPIPE.
INTERRUPTED, PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a file's name may fit no code page
    parser = _parser()
    args = parser.parse_args(argv)
    if args.command is None:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DuquadWarning)
            warnings.showwarning = show_warning
            status = args.run_command(args)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes again at exit, and would report the closed pipe then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except (DuquadError, OSError, MemoryError) as error:
        complain(str(error) or "out of memory")
        return BAD_INPUT


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="duquad",
        description="Solve convex quadratic programs, and work with colleagues on MATLAB.",
        epilog="Exit status: 0 solved or in agreement, 1 not, 2 bad input or usage. "
        "`duquad COMMAND --help` explains a command.",
    )
    parser.add_argument("--version", action="version", version=f"duquad {duquad.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for found in pkgutil.iter_modules(__path__):
        if found.name.startswith("_"):
            continue
        module = importlib.import_module(f"{__name__}.{found.name}")
        description = module.__doc__ or ""
        command = commands.add_parser(
            found.name.replace("_", "-"),
            help=description.partition("\n")[0],
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run_command=module.run)
    return parser
