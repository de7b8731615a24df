"""Solve the QP in each file.

Reads MAT (v4 to v7.3), Octave, .npz, QPS, MPS and LP files, under the names of the toolbox,
quadprog, OSQP, PIQP, Gurobi and many other solvers. A bad file does not stop the others. For an
infeasible problem it shows constraints that clash, and for an unbounded one what runs away.

The default solver checks its answer. The toolbox's algorithms run instead if one of their flags
is given, or if the file holds an `opt` and no flag of the default solver is given.

examples:
  duquad solve qp.mat
  duquad solve qp.mat --algorithm 3 --eps-pf 1e-6 --plot convergence.png
  duquad solve runs/*.mat --json --out results/

Exit status: 0 if all were solved (with the toolbox's algorithms: if exitflag is 1), 1 if one was
not, 2 for a bad file or bad usage.
"""

import argparse

from duquad._input.settings import METHODS
from duquad.cli._input import add_reading_arguments

SOLVE_FLAGS = {
    "eps_abs": (float, "absolute tolerance of the residuals and the gap (default: 1e-8)"),
    "eps_rel": (float, "relative tolerance (default: 1e-8)"),
    "max_iter": (float, "most iterations"),
    "time_limit": (float, "most seconds for each file"),
}
OPT_FLAGS = {
    "algorithm": (
        int,
        "1, 2 DGM; 3, 4 DFGM; 5, 6 ALM; 7, 8 FALM (odd: last point, even: average); "
        "0 the default solver",
    ),
    "maxiter_outer": (float, "most outer steps (default: 1000)"),
    "maxiter_inner": (float, "most steps of each inner solve (default: 100)"),
    "eps_ds": (float, "limit on the change of the dual value (default: 1e-3)"),
    "eps_pf": (float, "limit on the violation of the rows (default: 0.05)"),
    "eps_inner": (float, "limit on the change of the inner cost (default: 1e-6)"),
    "rho": (float, "penalty of ALM and FALM (default: 1)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="a file that holds a QP")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each file")
    parser.add_argument(
        "--out",
        metavar="RESULT.mat",
        help="save the problem and its answer; for several files, name a folder",
    )
    parser.add_argument(
        "--plot",
        metavar="PNG",
        help="draw the convergence, as .png, .svg or .pdf; for several files, name a folder",
    )
    default = parser.add_argument_group("the default solver")
    default.add_argument("--method", choices=METHODS, help="(default: auto)")
    toolbox = parser.add_argument_group("the toolbox's algorithms: the fields of opt")
    for group, flags in ((default, SOLVE_FLAGS), (toolbox, OPT_FLAGS)):
        for name, (kind, text) in flags.items():
            group.add_argument("--" + name.replace("_", "-"), metavar="N", type=kind, help=text)
            if "_" in name:  # as MATLAB users know it
                group.add_argument("--" + name, type=kind, help=argparse.SUPPRESS)
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from duquad.cli._solving import solve_files

    given = {name: value for name, value in vars(args).items() if value is not None}
    settings = {name: given[name] for name in ("method", *SOLVE_FLAGS) if name in given}
    return solve_files(args, settings, {name: given[name] for name in OPT_FLAGS if name in given})
