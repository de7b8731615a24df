"""The work and the report of `duquad certify`."""

import argparse
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from typing import Any

from duquad.certified.analysis import Analysis, analyse
from duquad.certified.certificate import Certificate, Request, issue
from duquad.certified.rates import VARIANTS
from duquad.cli._input import reading_options
from duquad.cli._output import FAILURE, SUCCESS, print_json
from duquad.cli._progress import Progress
from duquad.errors import FileError, ProblemError, SettingError
from duquad.files import load, read_variables
from duquad.mpc import MPC

MODEL = ("A", "B", "Q", "R", "horizon", "u_min", "u_max")
OPTIONAL = ("x_min", "x_max", "terminal", "rate_penalty")
STATES = ("x0_min", "x0_max")
MEANINGS = {
    "sigma_f": "least eigenvalue of H",
    "L_f": "largest eigenvalue of H",
    "c_g": "norm of the constraints' matrix",
    "L_d": "Lipschitz constant of the dual gradient",
    "Lbar_f": "bound on the cost's gradient in the box",
    "R_p": "diameter of the box",
}


def certify_file(args: argparse.Namespace) -> int:
    requests = [
        Request.read(args.eps, variant.method, variant.primal, args.delta)
        for variant in VARIANTS
        if args.method in (None, variant.method) and args.primal in (None, variant.primal)
    ]
    with Progress(args.file, "certifying"):
        try:
            analysis = _analyse(args)
        except ProblemError as error:
            raise ProblemError(f"{args.file}: {error}") from None
    certificates = [issue(analysis, request) for request in requests]
    if args.json:
        shared = {"eps": args.eps, "dual_radius": analysis.constants.R_d}
        found = [certificate.as_dict() for certificate in certificates]
        print_json({"file": args.file, **shared, "certificates": found})
    else:
        _report(args, certificates)
    return SUCCESS if any(certificate.holds_in(float) for certificate in certificates) else FAILURE


def _analyse(args: argparse.Namespace) -> Analysis:
    if not args.mpc:
        return analyse(load(args.file, **reading_options(args)), args.dual_radius)
    if reading_options(args):
        raise SettingError("the flags for reading a QP do not apply with --mpc")
    variables: dict[str, Any] = read_variables(args.file)
    if missing := [name for name in MODEL + STATES if name not in variables]:
        raise FileError(
            f"{args.file} lacks {', '.join(missing)}; --mpc expects {', '.join(MODEL + STATES)}"
        )
    mpc = MPC(**{name: variables[name] for name in MODEL + OPTIONAL if name in variables})
    return mpc._analyse(variables["x0_min"], variables["x0_max"], args.dual_radius)


def _report(args: argparse.Namespace, certificates: Sequence[Certificate]) -> None:
    first = certificates[0]
    scope = ", from every state in the box" if args.mpc else ""
    print(
        f"{args.file}: budgets for |f - f*| <= {args.eps:g} and violation <= {args.eps:g}{scope}\n"
    )
    rows = [("", "outer", "inner", "delta", "operations", "|", "outer", "inner", "delta")]
    for certificate in certificates:
        closed, mark = certificate.closed_form, "" if certificate.holds_in(float) else " *"
        rows.append(
            (
                f"{certificate.method} {certificate.primal}{mark}",
                _count(certificate.outer_iterations),
                _count(certificate.inner_iterations),
                f"{certificate.delta:.2e}",
                _count(certificate.operations or 0),
                "|",
                _count(closed.outer_iterations),
                _count(closed.inner_iterations),
                f"{closed.delta:.2e}",
            )
        )
    print(f"{'':16}{'certified':^42} | closed forms (no guarantee)")
    for row in rows:
        print("{:16}{:>11}{:>9}{:>10}{:>12} {}{:>11}{:>9}{:>10}".format(*row))
    if not all(certificate.holds_in(float) for certificate in certificates):
        print("* below what doubles resolve in this problem: holds in exact arithmetic only")

    source = "from a Slater point" if first.slater_points else "since no constraint can bind"
    meanings = MEANINGS | {"R_d": f"dual radius, {source if args.dual_radius is None else 'given'}"}
    print()
    for name, meaning in meanings.items():
        print(f"{name:8}{getattr(first.constants, name):<12.6g}{meaning}")


def _count(count: int) -> str:
    """In full, or rounded up, since a budget rounded down would promise nothing."""
    rounded = float(Context(3, ROUND_CEILING).create_decimal(count))
    return str(count) if count < 10**9 else f"{rounded:.2e}"
