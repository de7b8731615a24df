"""The route of the dual fast gradient method."""

import threading

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import Problem, ProblemError, Solver, solve

from support.first_order_problems import mixed, network, seconds_to_interrupt
from support.optimality import assert_infeasible, assert_optimal


def chain(n):
    """Fitting a convex curve: a band that factors at once, with a dual too stiff for gradients."""
    bends = sp.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n))
    return Problem(sp.eye_array(n), -np.sqrt(np.linspace(0, 1, n)), bends, lb_hat=0)


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("diagonal", [True, False])
def test_answers_meet_the_optimality_conditions(diagonal, sparse):
    for seed in range(40):
        n, m = 1 + seed % 23, seed * 7 % 31
        p = mixed(n, m, seed, diagonal, sparse)
        assert_optimal(p, solve(p, "gradient", eps_rel=0))


def test_the_units_of_rows_variables_and_cost_hardly_matter():
    p, rng = mixed(20, 25, seed=0), np.random.default_rng(0)
    rows, units = 10 ** rng.uniform(-4, 4, p.m), 10 ** rng.uniform(-2, 2, p.n)
    plain = solve(p, "gradient")
    for cost in (1e-8, 1e8):
        scaled = Problem(
            cost * units[:, None] * p.H * units, cost * p.c * units, rows[:, None] * p.A * units,
            rows * p.b, rows * p.lb_hat, rows * p.ub_hat, p.lb / units, p.ub / units,
        )  # fmt: skip
        result = solve(scaled, "gradient")
        assert result.status == "solved" and result.iterations < 2 * plain.iterations
        np.testing.assert_allclose(result.z * units, plain.z, atol=1e-5)


def test_auto_solves_a_network_by_this_route_and_two_threads_agree_to_the_bit():
    p, running = network(30_000), threading.active_count()
    counts = []
    one = solve(p, eps_rel=0)
    two = solve(p, eps_rel=0, threads=2, callback=lambda _: counts.append(threading.active_count()))
    assert_optimal(p, one)
    assert one.method == "gradient" and one.iterations < 300
    assert max(counts) == running + 1 and threading.active_count() == running
    assert (one.z == two.z).all() and (one.lambda_rows == two.lambda_rows).all()


def test_auto_stays_with_a_slow_problem_that_would_fill_in():
    p = network(4000)
    stiff = p.replace(H=sp.diags_array(np.geomspace(1e-2, 10, p.n)))
    result = solve(stiff, eps_rel=0)
    assert result.method == "gradient" and result.iterations > 500
    assert_optimal(stiff, result)


@pytest.mark.parametrize("diagonal", [True, False])
def test_warm_starts_save_steps_and_a_history_changes_nothing(diagonal):
    p = mixed(30, 40, 1, diagonal)
    solver = Solver(p, "gradient")
    cold = solver.solve()
    assert solve(p, "gradient", z0=cold.z, lambda_rows0=cold.lambda_rows).iterations <= 10
    solver.update(c=p.c + 1e-4)
    warm = solver.solve()
    assert_optimal(solver.problem, warm)
    assert warm.iterations < cold.iterations
    recorded = solve(p, "gradient", history=True)
    assert (recorded.z == cold.z).all() and len(recorded.history) == cold.iterations


@pytest.mark.parametrize("boxed", [True, False])
@pytest.mark.parametrize("diagonal", [True, False])
@pytest.mark.parametrize("miss", [1.0, 1e-4])
def test_infeasibility_comes_with_a_certificate(miss, diagonal, boxed):
    p = mixed(10, 6, 2, diagonal)
    A = np.vstack([p.A, -p.A.sum(axis=0)])
    bound = 5 if boxed else np.inf
    p = Problem(p.H, p.c, A, np.r_[np.zeros(6), -miss], lb=-bound, ub=bound)
    assert_infeasible(p, solve(p, "gradient"))


def test_rows_of_zeros():
    H, A = np.eye(2), [[0, 0], [1, 1]]
    np.testing.assert_allclose(solve(Problem(H, [0, 0], A, [1, -2]), "gradient").z, [-1, -1])
    assert solve(Problem(H, [0, 0], A, [-1, -2]), "gradient").status == "infeasible"


def test_limits_and_ctrl_c_end_a_run():
    p = chain(3000)
    limited = solve(p, "gradient", max_iter=50)
    assert (limited.status, limited.iterations) == ("max_iter", 50)
    assert limited.primal_residual == pytest.approx(-(p.A @ limited.z).min())
    assert solve(p, "gradient", time_limit=0.01).status == "time_limit"
    assert seconds_to_interrupt(lambda: solve(chain(40_000), "gradient", threads=2)) < 1


@pytest.mark.parametrize("diagonal", [True, False])
def test_a_tolerance_out_of_reach_ends_as_inaccurate(diagonal):
    result = solve(mixed(10, 15, 3, diagonal), "gradient", eps_abs=1e-30, eps_rel=0)
    assert result.status == "inaccurate" and result.primal_residual < 1e-10


@pytest.mark.parametrize("H", [np.diag([1.0, 0.0]), np.ones((2, 2)), None])
def test_a_singular_hessian_is_refused(H):
    with pytest.raises(ProblemError, match=r'singular.*"auto"'):
        solve(Problem(H, [1, 1], lb=0), "gradient")
