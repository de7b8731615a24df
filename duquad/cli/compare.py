"""Set a colleague's answer beside ours, with a verdict.

Their answer is the toolbox's zopt or quadprog's x, with the outputs that were saved beside it.
Ours comes from their `opt` if they saved one, else from the default solver. If two runs of the
toolbox differ, ours is repeated with H changed in its last bit, to see if rounding is the cause.

examples:
  duquad compare run.mat
  duquad compare qp.mat answer.mat
  duquad compare qp.mat --engine octave

Exit status: 0 if the answers are the same, the same up to rounding or equally optimal, 1 if one is
less accurate or missing, 2 for a bad file or bad usage.
"""

import argparse

from duquad.cli._input import add_reading_arguments, reading_options
from duquad.cli._output import FAILURE, SUCCESS, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a file that holds a QP, and perhaps an answer"
    )
    parser.add_argument("answer", metavar="ANSWER", nargs="?", help="a second file with the answer")
    parser.add_argument(
        "--engine",
        nargs="?",
        const="auto",
        choices=["auto", "matlab", "octave"],
        help="take their answer live from this engine's quadprog",
    )
    parser.add_argument(
        "--point", metavar="NAME", help="the variable that holds their z, such as x or results.z"
    )
    parser.add_argument(
        "--algorithm",
        metavar="N",
        type=int,
        help="our algorithm, 1 to 8, or 0 for the default solver whatever their opt says",
    )
    parser.add_argument(
        "--tolerance",
        metavar="EPS",
        type=float,
        default=1e-6,
        help="the relative difference that still counts as none (default: 1e-6)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from duquad.cli._progress import Progress
    from duquad.comparison import compare

    with Progress(args.file, "comparing"):
        comparison = compare(
            args.file,
            args.answer,
            engine=args.engine,
            point=args.point,
            opt=None if args.algorithm is None else {"algorithm": args.algorithm},
            tolerance=args.tolerance,
            **reading_options(args),
        )
    if args.json:
        print_json({"file": args.file, "agree": comparison.agree, **vars(comparison)})
    else:
        print(comparison)
    return SUCCESS if comparison.agree else FAILURE
