import gc
import sys

import numpy as np
import pytest

from duquad import Problem, ProblemError, Solver, solve

from support.optimality import random_problem

pytestmark = pytest.mark.skipif(not sys.getallocatedblocks(), reason="Python counts no blocks")


def growth(repeat, times):
    """Blocks still held after the repeats. The core allocates through Python, so they all count."""
    repeat(100)
    gc.collect()
    before = sys.getallocatedblocks()
    repeat(times)
    gc.collect()
    return sys.getallocatedblocks() - before


def test_a_million_updates_and_solves_hold_no_more_memory():
    solver = Solver(random_problem(0, 3, 2))
    costs = np.random.default_rng(0).standard_normal((7, 3))

    def repeat(times):
        for step in range(times):
            solver.update(c=costs[step % 7])
            assert solver.solve().z.size == 3

    assert growth(repeat, 1_000_000) < 500


@pytest.mark.parametrize("method", ["active_set", "interior", "gradient"])
def test_fresh_solves_and_refusals_hold_no_more_memory(method):
    p = random_problem(0, 30, 30, sparse=True)
    parts = p.H, p.c, p.A, p.b, p.lb_hat, p.ub_hat

    def repeat(times):
        for _ in range(times):
            solve(Problem(*parts), method, max_iter=30)
            with pytest.raises(ProblemError):
                Problem(*parts, lb=np.nan)

    assert growth(repeat, 1000) < 500
