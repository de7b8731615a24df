"""The chapter's experiments on random QPs. It gives no recipe for them, so this one is ours."""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._core.product_times import time_products
from duquad._core.solver import solve
from duquad._input.arrays import Vector
from duquad.certified import rates
from duquad.certified.quadratic import quadratic_constants
from duquad.certified.rates import Constants, Variant
from duquad.certified.runs import QuadraticRun, Start
from duquad.certified.vectors import norm
from duquad.errors import DuquadError
from duquad.status import Status

EPS = 0.01
# Several times what the slowest variant needs at n = 500.
MOST_STEPS = 10**6
PLAIN_ITERATE = "idgm u^k"


class Case(NamedTuple):
    """A QP with its optimum, and its constants with the true R_d."""

    problem: Problem
    optimum: float
    constants: Constants

    def start(self, variant: Variant, delta: float | None = None) -> QuadraticRun:
        run = QuadraticRun(self.problem, self.constants, variant, Start())
        run.set_delta(delta or rates.theorem_delta(variant, self.constants, EPS))
        return run

    def suboptimality(self, u: Vector) -> float:
        return abs(self.problem.cost(u) - self.optimum)

    def is_eps_optimal(self, u: Vector) -> bool:
        violation = norm((self.problem.A @ u - self.problem.b).clip(0))
        return violation <= EPS and self.suboptimality(u) <= EPS


def random_case(n: int, seed: int, condition: float = 5) -> Case:
    """With 1.5 n inequalities, a box, and eigenvalues of H from 1 to `condition`."""
    rng, p = np.random.default_rng([seed, n]), 3 * n // 2
    basis = np.linalg.qr(rng.normal(size=(n, n)))[0]
    H = basis * np.geomspace(1, condition, n) @ basis.T
    q = rng.normal(size=n) * np.sqrt(condition / 5)
    G = rng.normal(size=(p, n)) / np.sqrt(n)
    problem = Problem(H, q, G, rng.uniform(0, 1, p), lb=-1, ub=1)
    reference = solve(problem)
    if reference.status != Status.SOLVED:
        raise DuquadError(f"the reference solve at n = {n} ended as {reference.status}")
    constants = quadratic_constants(problem)._replace(R_d=norm(reference.lambda_rows))
    return Case(problem, reference.fopt, constants)


def checkpoints(run: QuadraticRun, most_steps: int) -> Iterator[int]:
    """Advance the run, pausing after each of the first 200 steps and then at every 0.5% more."""
    while (steps := run.loop.iterations) < most_steps:
        run.loop.advance(min(steps // 200 + 1, most_steps - steps))
        yield run.loop.iterations


def outer_iterations(case: Case) -> dict[str, int | None]:
    """The first step at which each variant is eps-optimal, and IDGM's u^k with no redefinition."""
    counts = {f"{v.method} {v.primal}": _first_success(case, v) for v in rates.VARIANTS}
    return counts | {PLAIN_ITERATE: _first_success(case, Variant(False, False), plain=True)}


def _first_success(case: Case, variant: Variant, plain: bool = False) -> int | None:
    run = case.start(variant)
    point = run.loop.iterates if plain else run.loop.answer
    return next((k for k in checkpoints(run, MOST_STEPS) if case.is_eps_optimal(point()[0])), None)


def suboptimality(
    case: Case, fast: bool, delta: float, steps: int
) -> tuple[list[int], list[float]]:
    """Steps, and |f - f*| of the average iterate after them."""
    run = case.start(Variant(fast, average=True), delta)
    curve = {k: case.suboptimality(run.loop.answer()[0]) for k in checkpoints(run, steps)}
    return list(curve), list(curve.values())


def time_shares(case: Case, repeats: int = 20) -> dict[str, float]:
    """The parts of an IDFGM run's time. Each product is timed by itself, and counted in the run.

    Each step counts with its best time over the repeats, which other processes leave alone.
    """
    variant = Variant(fast=True, average=True)
    steps = _first_success(case, variant) or MOST_STEPS
    seconds, products = np.empty((repeats, steps)), []
    for repeat in range(repeats):
        loop = case.start(variant).loop
        for k in range(steps):
            began = time.perf_counter()
            loop.advance(1)
            seconds[repeat, k] = time.perf_counter() - began
        u, x = loop.iterates()
        products.append(time_products(case.problem, u, loop.row_multipliers(x), repeats))
    counts = loop.inner_iterations, steps, steps
    shares = np.min(products, axis=0) * counts / seconds.min(axis=0).sum()
    names = "Hu, in inner steps", "Gu, in outer steps", "G'x, in outer steps", "all else"
    return dict(zip(names, [*shares.tolist(), max(1 - float(shares.sum()), 0)], strict=True))
