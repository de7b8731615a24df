"""Repeat the chapter's experiments and draw its figures.

Writes sensitivity.png, iterations.png, profile.png, robot.png and their numbers, results.json,
replacing files of those names in DIR. Needs matplotlib.
"""

import argparse
from pathlib import Path

from duquad.cli._output import SUCCESS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="where to write; made if need be")
    parser.add_argument("--quick", action="store_true", help="fewer and shorter runs, for a trial")


def run(args: argparse.Namespace) -> int:
    from duquad.experiments import FULL, QUICK, run_experiments

    for path in run_experiments(args.folder, QUICK if args.quick else FULL):
        print(path)
    return SUCCESS
