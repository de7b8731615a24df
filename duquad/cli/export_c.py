"""Write a C99 solver for the QP in a file, for small hardware.

DIR gets DuQuad's first-order loop, the QP's data as constants, functions to update c and the
bounds, an example and a Makefile. The code needs no heap and no library but libm.

examples:
  duquad export-c qp.mat solver && make -C solver run
  duquad export-c qp.mat solver --precision float --name balance
  duquad export-c qp.mat solver --certify 0.01
"""

import argparse
from typing import Any

from duquad.cli._input import add_reading_arguments, reading_options
from duquad.cli._output import SUCCESS
from duquad.errors import SettingError

SETTINGS = ("name", "precision", "eps_abs", "eps_rel", "max_iter", "overwrite")
CERTIFYING = ("method", "primal", "dual_radius")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a file that holds a QP with a positive definite H")
    add("folder", metavar="DIR", help="where to write the code")
    add("--name", help="the prefix of the solver's files and functions (default: duquad)")
    add("--precision", choices=["double", "float"], help="(default: double)")
    for flag, kind in (("--eps-abs", "absolute"), ("--eps-rel", "relative")):
        add(flag, metavar="N", type=float, help=f"{kind} tolerance (default: 1e-6; float: 1e-4)")
    add("--max-iter", metavar="N", type=float, help="most iterations (default: 10000)")
    add("--overwrite", action="store_true", help="replace files in DIR that differ")
    add = parser.add_argument_group("a certified budget, as from `duquad certify`").add_argument
    add("--certify", metavar="EPS", type=float, help="run the budget that guarantees this accuracy")
    add("--method", choices=["idgm", "idfgm"], help="(default: idfgm)")
    add("--primal", choices=["last", "average"], help="(default: average)")
    add("--dual-radius", metavar="R", type=float, help="a bound on the optimal multipliers' norm")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from duquad.certified import certify
    from duquad.export import export_c
    from duquad.files import load

    settings, certifying = _given(args, SETTINGS), _given(args, CERTIFYING)
    if certifying and args.certify is None:
        raise SettingError("--method, --primal and --dual-radius need --certify EPS")
    problem = load(args.file, **reading_options(args))
    if args.certify is not None:
        settings["certificate"] = certify(problem, args.certify, **certifying)
    folder = export_c(problem, args.folder, **settings)
    print(
        f"Wrote a solver for {problem.n} variables and {problem.m} rows to {folder}. "
        "`make run` there builds and runs the example."
    )
    return SUCCESS


def _given(args: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}
