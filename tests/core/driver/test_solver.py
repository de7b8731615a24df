"""Solver: updates, warm starts, threads and Ctrl-C."""

import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from duquad import BusyError, NonConvexError, Problem, ProblemError, Solver, solve

from support.optimality import assert_optimal, random_problem

VECTORS = ("c", "b", "lb_hat", "ub_hat", "lb", "ub")


@pytest.mark.parametrize("method", ["auto", "active_set", "interior"])
def test_any_sequence_of_updates_gives_the_fresh_answer(method):
    """Limits appear, vanish and close to equalities; some steps are infeasible."""
    rng = np.random.default_rng(0)
    solver, statuses = Solver(random_problem(0, 12, 9), method), set()
    for seed in range(1, 300):
        source = random_problem(seed, 12, 9, boxed=False)
        groups = [("c",), ("b",), ("lb_hat", "ub_hat"), ("lb", "ub"), ("H",), ("A", *VECTORS)]
        changes = {name: getattr(source, name) for name in groups[rng.integers(len(groups))]}
        expected = solver.problem.replace(**changes)
        solver.update(**changes)
        result, fresh = solver.solve(), solve(expected)
        assert result.status == fresh.status, seed
        statuses.add(result.status)
        if fresh.status == "solved":
            assert result.fopt == pytest.approx(fresh.fopt, rel=1e-6, abs=1e-6)
    assert statuses == {"solved", "infeasible"}


def test_H_may_become_singular_and_definite_again():
    solver = Solver(random_problem(0))
    for rank in (2, None, 0):
        solver.update(H=random_problem(1, rank=rank).H)
        assert_optimal(solver.problem, solver.solve())


def test_warm_starts_save_iterations():
    problem = random_problem(0, 30, 40)
    solver = Solver(problem)
    cold = solver.solve()
    assert cold.iterations > 10 and solver.solve().iterations == 1
    multipliers = {"lambda_rows0": cold.lambda_rows, "lambda_bounds0": cold.lambda_bounds}
    for start in ({"z0": cold.z}, multipliers):
        assert solve(problem, **start).iterations == 1
    solver.warm_start()
    assert solver.solve().iterations == cold.iterations


@pytest.mark.parametrize("method", ["active_set", "interior", "gradient"])
def test_a_wild_warm_start_does_no_harm(method):
    problem, rng = random_problem(0), np.random.default_rng(0)
    solver = Solver(problem, method)
    solver.warm_start(*(1e3 * rng.standard_normal(size) for size in (8, 10, 8)))
    assert_optimal(problem, solver.solve())


@pytest.mark.parametrize(
    ("bad", "error"),
    [
        ({"ub": np.full(8, np.nan)}, ProblemError),
        ({"A": np.ones((3, 8))}, ProblemError),
        ({"H": -np.eye(8)}, NonConvexError),
    ],
)
def test_a_rejected_update_changes_nothing(bad, error):
    solver = Solver(random_problem(0))
    before = solver.solve()
    with pytest.raises(error):
        solver.update(c=np.zeros(8), **bad)
    after = solver.solve()
    np.testing.assert_allclose(after.z, before.z, atol=1e-12)
    assert after.iterations == 1


def test_results_and_problems_are_never_overwritten():
    problem = random_problem(0)
    solver = Solver(problem)
    first = solver.solve()
    solver.update(c=-problem.c)
    solver.solve().z[:] = np.nan
    assert_optimal(problem, first)
    assert_optimal(solver.problem, solver.solve())


def test_a_second_thread_is_refused_while_the_first_solves():
    inside, leave = threading.Event(), threading.Event()
    problem = random_problem(0)
    solver = Solver(problem, callback=lambda step: (inside.set(), leave.wait(30)))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve)
        assert inside.wait(30)
        for call in (solver.solve, solver.warm_start, lambda: solver.update(c=np.zeros(8))):
            with pytest.raises(BusyError):
                call()
        leave.set()
        assert_optimal(problem, running.result())


def test_threads_solve_at_once_with_the_same_answers():
    problems = [random_problem(seed, 70, 90) for seed in range(12)]
    with ThreadPoolExecutor(4) as pool:
        for problem, result in zip(problems, pool.map(solve, problems), strict=True):
            np.testing.assert_array_equal(result.z, solve(problem).z)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_ctrl_c_stops_a_solve_and_leaves_the_solver_usable():
    n, rng = 1200, np.random.default_rng(0)
    rows = rng.standard_normal((2 * n, n))
    problem = Problem(np.eye(n), 9 * rng.standard_normal(n), rows, rng.uniform(0, 1, 2 * n))
    solver = Solver(problem, "active_set", max_iter=10**6)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.01)
        with pytest.raises(KeyboardInterrupt) as caught:
            solver.solve()
            time.sleep(1)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert any("raise_pending" in entry.name for entry in caught.traceback)  # from inside the loop
    solver.update(c=np.zeros(n))
    assert_optimal(solver.problem, solver.solve())
