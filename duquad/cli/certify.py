"""Count the iterations that are sure to be enough.

For IDGM and IDFGM, each in the last and the average iterate, prints a budget after which the cost
is within eps of the optimum and the violation is at most eps. The QP needs a positive definite H
and finite lb and ub.

With --mpc, FILE holds a linear model, as for `duquad export-c --mpc`, and a box of states x0_min
and x0_max. The budgets then serve the whole box, and beside them stands the exact worst case of the
exported active-set solver. That also ranges over reference_min to reference_max, and likewise over
disturbance and u_prev, where FILE has these.

examples:
  duquad certify qp.mat --eps 1e-3
  duquad certify qp.mat --method idfgm --primal average --dual-radius 20 --json
  duquad certify model.mat --mpc

Exit status: 0 if certified, 1 if no budget shown holds in double precision, 2 for a bad file, bad
usage or an assumption that fails.
"""

import argparse

from duquad.cli._input import add_reading_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a file that holds a QP")
    parser.add_argument("--eps", type=float, default=0.01, help="the accuracy (default: 0.01)")
    parser.add_argument("--method", choices=["idgm", "idfgm"], help="(default: both)")
    parser.add_argument("--primal", choices=["last", "average"], help="(default: both)")
    parser.add_argument(
        "--dual-radius",
        metavar="R",
        type=float,
        help="a bound on the norm of the optimal multipliers (default: from a Slater point)",
    )
    parser.add_argument("--delta", type=float, help="the inner accuracy (default: the theorems')")
    parser.add_argument("--mpc", action="store_true", help="FILE holds a model and a box of states")
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=float,
        default=300.0,
        help="for the worst case of --mpc, which is then a lower bound (default: 300)",
    )
    parser.add_argument(
        "--precision",
        choices=["double", "float"],
        default="double",
        help="of the export whose worst case --mpc finds (default: double)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from duquad.cli._certifying import certify_file

    return certify_file(args)
