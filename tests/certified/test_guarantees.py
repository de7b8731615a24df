"""The promises of the certificates, on 240 problems whose optimum is known by construction."""

import daqp
import numpy as np
import pytest

from duquad import Problem
from duquad._input.arrays import as_doubles
from duquad.certified import rates
from duquad.certified.analysis import analyse
from duquad.certified.certificate import Request, issue
from duquad.certified.quadratic import Sides
from duquad.certified.runs import Start, begin, constants_of

from support.chapter_problems import KINDS, Planted, planted

SEEDS = range(240)


def seeds_of(kind):
    return SEEDS[KINDS.index(kind) :: len(KINDS)]


def finest_that_runs(analysis, variant, eps):
    most_steps = 50_000 if variant == rates.Variant(fast=False, average=False) else 10_000
    while (found := issue(analysis, Request(variant, eps, None))).outer_iterations > most_steps:
        eps *= max(1.2, (found.outer_iterations / most_steps) ** 0.5)
    return found


def box_minima(problem, linear_terms):
    """The minimiser of z'Hz/2 + linear'z for each, by DAQP on the unit cube."""
    H, width, n = as_doubles(problem.H, "H"), problem.ub - problem.lb, problem.n
    P, cube = H * np.outer(width, width), (np.zeros((0, n)), np.ones(n), np.zeros(n))
    terms = (H @ problem.lb + linear_terms) * width / P.max()
    answers = [daqp.solve(P / P.max(), q.copy(), *cube, primal_tol=1e-13) for q in terms]
    assert all(flag == 1 for _, _, flag, _ in answers)
    return np.clip(problem.lb + [t for t, *_ in answers] * width, problem.lb, problem.ub)


def dual_gaps(case, constants, fast, delta, steps):
    """f* - d(x) after each step."""
    problem, sides = case.problem, Sides.of(case.problem)
    G, h = sides.G(problem), sides.h(problem)
    run = begin(problem, constants, rates.Variant(fast, average=False), Start())
    run.set_delta(delta)
    multipliers = np.array([run.loop.advance(1) or run.loop.answer()[1] for _ in range(steps)])
    minimisers = box_minima(problem, problem.c + multipliers @ G)
    priced = np.sum(multipliers * (minimisers @ G.T - h), axis=1)
    return -case.cost_error(minimisers) - priced


@pytest.mark.parametrize("kind", KINDS)
def test_certified_runs_are_eps_optimal(kind):
    telling = dict.fromkeys(rates.VARIANTS, 0)
    for seed in seeds_of(kind):
        case = planted(seed)
        problem, radius = case.problem, np.linalg.norm(case.y)
        found = analyse(problem, None)
        assert found.constants.R_d >= radius * (1 - 1e-9)
        assert found.constants.R_d <= 1.5 * abs(case.y).sum() + 1e-6 or kind == "equalities"
        # The exact radius leaves the bounds the least room, so half the runs take that.
        analysis = analyse(problem, radius) if seed // len(KINDS) % 2 else found
        start = np.where(case.z - problem.lb > problem.ub - case.z, problem.lb, problem.ub)
        unpriced = case.error(start if kind == "slack" else box_minima(problem, [problem.c])[0])
        for variant in rates.VARIANTS:
            certificate = finest_that_runs(analysis, variant, 1e-4 * unpriced)
            result = certificate.run(z0=start)
            assert certificate.holds_in(float)
            assert result.iterations == certificate.outer_iterations
            assert case.error(result.z) <= certificate.eps, (seed, variant)
            telling[variant] += certificate.eps < unpriced
    # An eps that is met without any multipliers would test nothing.
    assert all(count >= (20 if variant.average else 2) for variant, count in telling.items())


@pytest.mark.parametrize("kind", KINDS)
def test_dual_gap_is_under_its_bound_at_every_step(kind):
    K = np.arange(1, 101)
    for seed in seeds_of(kind):
        case = planted(seed)
        c = constants_of(case.problem)._replace(R_d=np.linalg.norm(case.y))
        size = c.L_d * c.R_d**2
        delta = (size or case.cost_error(case.problem.lb)) * 10.0 ** -(2 + seed % 7)
        plain, fast = (dual_gaps(case, c, fast, delta, len(K)) for fast in (False, True))
        assert np.all(plain <= size / K + 4 * delta), seed
        assert np.all(fast <= 4 * size / (K * (K + 1)) + (K + 2) * delta), seed
        assert np.all(plain <= rates.dual_gap(False, c, K, delta)), seed
        assert np.all(fast <= rates.dual_gap(True, c, K, delta)), seed


def test_the_factor_four_in_the_fast_rate_is_needed():
    """The chapter's Theorem 1 prints L_d R_d^2 / k^2. This dual is linear nearly up to its top."""
    problem = Problem([[1.0]], [1000.0], [[-1.0]], [-0.5], lb=0, ub=1)
    case = Planted(problem, np.array([0.5]), np.array([1000.5]))
    c = constants_of(problem)._replace(R_d=1000.5)
    gaps, k = dual_gaps(case, c, True, 1e-12, 200), np.arange(200)
    assert 3.7 < np.max(gaps * k**2 / (c.L_d * c.R_d**2)) < 4
