"""The active-set route by itself: singular problems, few free variables, and warm steps of both."""

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp

from duquad import Problem, Solver, solve

from support.optimality import assert_infeasible, assert_optimal, assert_unbounded, random_problem

INF = np.inf


def machine(n, seed=0):
    """The dual of a support vector machine: H has rank 4, and most variables end on a bound."""
    rng = np.random.default_rng(seed)
    labels = rng.choice([-1.0, 1.0], n)
    samples = rng.standard_normal((n, 4)) * labels[:, None] + 0.5
    return Problem(samples @ samples.T, -np.ones(n), labels, 0, 0, 0, lb=0, ub=1)


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("rank", [0, 1, 7])
@pytest.mark.parametrize(("n", "m"), [(12, 30), (40, 40), (50, 0), (60, 8), (120, 30)])
def test_singular_problems_need_no_other_route(n, m, rank, sparse):
    for seed in range(6):
        problem = random_problem(seed, n, m, rank, sparse)
        assert_optimal(problem, solve(problem, "active_set"), 1e-5)


@pytest.mark.parametrize(("n", "m"), [(10, 60), (80, 10)])
def test_linear_programs_agree_with_scipy(n, m):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        c, A, b = -rng.random(n), rng.random((m, n)), rng.uniform(1, 2, m)
        result = solve(Problem(None, c, A, b, lb=0), "active_set")
        np.testing.assert_allclose(result.z, scipy.optimize.linprog(c, A, b).x, atol=1e-7)


@pytest.mark.parametrize("samples", [40, 400])
def test_non_negative_least_squares_agree_with_scipy(samples):
    rng = np.random.default_rng(samples)
    C, d = rng.random((samples, 200)) - 0.4, rng.standard_normal(samples)
    result = solve(Problem(C.T @ C, -C.T @ d, lb=0))
    assert result.method == "active_set"
    np.testing.assert_allclose(C @ result.z, C @ scipy.optimize.nnls(C, d)[0], atol=1e-7)


def test_the_free_set_outgrows_its_first_room():
    root = np.random.default_rng(0).standard_normal((200, 220))
    H = root.T @ root
    problem = Problem(H, -H @ np.ones(220), np.ones(220), 230, 0, 0, lb=0)
    result = solve(problem, "active_set")
    assert_optimal(problem, result)
    assert (result.z > 0).sum() > 150


def test_a_cost_that_is_nearly_flat_along_a_face_is_followed_to_its_end():
    problem = Problem(None, [1, 1e-5], [[1, 0], [0, 1], [1, 1]], lb_hat=[0, -100, -500])
    np.testing.assert_allclose(solve(problem, "active_set").z, [0, -100], atol=1e-6)


def test_singular_problems_without_an_answer_are_proved_so():
    too_much = machine(60).replace(b=100)
    assert_infeasible(too_much, solve(too_much, "active_set"))
    falling = Problem(sp.diags([1.0, 0, 0]), [1, -1, 0], [[1, 1, -1]], 1, lb=[-INF, 0, 0])
    assert_unbounded(falling, solve(falling, "active_set"))


@pytest.mark.parametrize("problem", [machine(150), random_problem(0, 30, 60, rank=5)])
def test_warm_steps_are_shorter_than_cold_ones(problem):
    solver, rng = Solver(problem, "active_set"), np.random.default_rng(0)
    cold = solver.solve().iterations
    for step in range(6):
        solver.update(
            c=problem.c + 1e-3 * rng.standard_normal(problem.n), ub=problem.ub + 1e-3 * step
        )
        if step % 2:
            solver.update(H=problem.H * (1 + 1e-3 * step))
        result = solver.solve()
        assert_optimal(solver.problem, result, 1e-5)
        assert result.iterations < cold / 2


@pytest.mark.parametrize("problem", [machine(80), random_problem(0, 20, 40, rank=3)])
def test_watching_changes_nothing_and_a_limit_stops_at_once(problem):
    plain, watched = (solve(problem, "active_set", history=history) for history in (False, True))
    np.testing.assert_array_equal(plain.z, watched.z)
    assert len(watched.history) == plain.iterations
    for limit in range(1, plain.iterations, 3):
        assert solve(problem, "active_set", max_iter=limit).iterations <= limit


def test_proximal_steps_go_on_while_a_large_scale_hides_their_pull():
    problem = Problem(np.diag([1e8, 0]), [-1e8, -1e-2], [[0, 1]] * 2, 50)
    np.testing.assert_allclose(solve(problem, "active_set").z, [1, 50])
