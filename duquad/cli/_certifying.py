"""The work and the report of `duquad certify`."""

import argparse
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from typing import Any

from duquad.certified.analysis import analyse
from duquad.certified.certificate import Certificate, Request, issue
from duquad.certified.rates import VARIANTS
from duquad.cli._input import reading_options
from duquad.cli._model import STATES, read_model
from duquad.cli._output import FAILURE, SUCCESS, print_json
from duquad.cli._progress import Progress
from duquad.errors import ProblemError
from duquad.files import load

# The file's names for the corners of the other boxes, and MPC.worst_case's.
BOXES = {
    f"{signal}_{in_file}": f"{signal}_{keyword}"
    for signal in ("reference", "disturbance", "u_prev")
    for in_file, keyword in (("min", "low"), ("max", "high"), ("low", "low"), ("high", "high"))
}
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
    try:
        return _certify_model(args, requests) if args.mpc else _certify_qp(args, requests)
    except ProblemError as error:
        message = str(error).removeprefix(f"{args.file}: ")
        raise ProblemError(f"{args.file}: {message}") from None


def _certify_qp(args: argparse.Namespace, requests: Sequence[Request]) -> int:
    with Progress(args.file, "certifying"):
        analysis = analyse(load(args.file, **reading_options(args)), args.dual_radius)
    return _show(args, [issue(analysis, request) for request in requests], {})


def _certify_model(args: argparse.Namespace, requests: Sequence[Request]) -> int:
    """The worst case is shown also where the budgets' assumptions fail."""
    mpc, variables = read_model(args, STATES)
    box = variables["x0_min"], variables["x0_max"]
    boxes = {keyword: variables[name] for name, keyword in BOXES.items() if name in variables}
    worst = mpc.worst_case(*box, **boxes, precision=args.precision, time_limit=args.time_limit)
    if not args.json:
        print(f"{args.file}: the exported active-set solver, from a cold start\n\n{worst}\n")
    fields = {"worst_case": worst.as_dict()}
    if lack := mpc._beyond_budgets:
        _show(args, [], fields)
        if not args.json:
            print(f"IDGM and IDFGM have no budget, since {lack}.")
        return SUCCESS if worst.complete else FAILURE
    try:
        with Progress(args.file, "certifying"):
            analysis = mpc._analyse(*box, args.dual_radius)
    except ProblemError as error:
        _show(args, [], fields)
        raise ProblemError(f"no budget for IDGM or IDFGM: {error}") from None
    return _show(args, [issue(analysis, request) for request in requests], fields)


def _show(args: argparse.Namespace, certificates: list[Certificate], more: dict[str, Any]) -> int:
    if args.json:
        radius = certificates[0].dual_radius if certificates else None
        shared = {"file": args.file, "eps": args.eps, "dual_radius": radius}
        found = [certificate.as_dict() for certificate in certificates]
        print_json({**shared, "certificates": found, **more})
    elif certificates:
        _report(args, certificates)
    return SUCCESS if any(certificate.holds_in(float) for certificate in certificates) else FAILURE


def _report(args: argparse.Namespace, certificates: Sequence[Certificate]) -> None:
    first = certificates[0]
    scope = ", from every state in the box, at zero set point" if args.mpc else ""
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
