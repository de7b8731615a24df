"""Write C99 code for small hardware: a QP's solver, or a whole predictive controller.

DIR gets one of DuQuad's own loops, the data as constants, an example and a Makefile. The code needs
no heap and no library but libm. A QP's solver has functions to update c and the limits.

With --mpc, FILE holds a linear model, and the code goes from the state and the set point to the
input. Its variables are named as the arguments of duquad.mpc.MPC: A, B, Q, R and horizon, and any
of C, E, u_min, u_max, du_min, du_max, x_min, x_max, y_min, y_max, control_horizon, soft, terminal
and rate_penalty. --certify also needs the box x0_min and x0_max.

examples:
  duquad export-c qp.mat solver && make -C solver run
  duquad export-c qp.mat solver --method active_set --precision float --name balance
  duquad export-c qp.mat solver --certify 0.01
  duquad export-c model.mat controller --mpc --name plant
"""

import argparse
from typing import Any

from duquad.cli._input import add_reading_arguments, reading_options
from duquad.cli._output import SUCCESS
from duquad.errors import SettingError

SETTINGS = ("name", "precision", "eps_abs", "eps_rel", "max_iter", "warm_start")
SWITCHES = ("preview", "overwrite")
CERTIFYING = ("method", "primal", "dual_radius")
LOOPS, BUDGETS = ("gradient", "active_set"), ("idgm", "idfgm")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a file that holds a QP with a positive definite H")
    add("folder", metavar="DIR", help="where to write the code")
    add("--mpc", action="store_true", help="FILE holds a model; write its controller")
    add("--name", help="the prefix of the files and functions (default: duquad)")
    add(
        "--method",
        choices=[*LOOPS, *BUDGETS],
        help="(default: gradient; with --mpc, active_set; with --certify, idfgm)",
    )
    add("--precision", choices=["double", "float"], help="(default: double)")
    for flag, kind in (("--eps-abs", "absolute"), ("--eps-rel", "relative")):
        add(flag, metavar="N", type=float, help=f"{kind} tolerance (default: 1e-6; float: 1e-4)")
    add("--max-iter", metavar="N", type=float, help="most iterations (default: 10000)")
    start = parser.add_mutually_exclusive_group().add_argument
    for flag, warm, words in (
        ("--warm", True, "start from the last answer (the default, but for an MPC's active_set)"),
        ("--cold", False, "start each solve afresh, as a worst case assumes"),
    ):
        start(flag, dest="warm_start", action="store_const", const=warm, help=words)
    add("--preview", action="store_true", help="with --mpc: take signals for the whole horizon")
    add("--overwrite", action="store_true", help="replace files in DIR that differ")
    add = parser.add_argument_group("a certified budget, as from `duquad certify`").add_argument
    add("--certify", metavar="EPS", type=float, help="run the budget that guarantees this accuracy")
    add("--primal", choices=["last", "average"], help="(default: average)")
    add("--dual-radius", metavar="R", type=float, help="a bound on the optimal multipliers' norm")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from duquad.certified import certify
    from duquad.cli._model import STATES, read_model
    from duquad.export import export_c
    from duquad.files import load

    settings, certifying = _given(args, SETTINGS + SWITCHES), _given(args, CERTIFYING)
    if args.method in LOOPS:
        if args.certify is not None:
            raise SettingError(f"--method is {args.method}; --certify expects idgm or idfgm")
        settings["method"] = certifying.pop("method")
    if certifying and args.certify is None:
        raise SettingError("--method idgm or idfgm, --primal and --dual-radius need --certify EPS")
    if args.mpc:
        mpc, variables = read_model(args, () if args.certify is None else STATES)
        if args.certify is not None:
            box = variables["x0_min"], variables["x0_max"]
            settings["certificate"] = mpc.certify(*box, args.certify, **certifying)
        folder = export_c(mpc, args.folder, **settings)
        written = f"a controller for {len(mpc.A)} states and {mpc.B.shape[1]} inputs"
    else:
        problem = load(args.file, **reading_options(args))
        if args.certify is not None:
            settings["certificate"] = certify(problem, args.certify, **certifying)
        folder = export_c(problem, args.folder, **settings)
        written = f"a solver for {problem.n} variables and {problem.m} rows"
    print(f"Wrote {written} to {folder}. `make run` there builds and runs the example.")
    return SUCCESS


def _given(args: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}
