import time

import numpy as np
import pytest
import scipy.sparse as sp

import duquad
from duquad import Problem, Solver

from support import interior_problems as made
from support.optimality import assert_infeasible, assert_optimal, assert_unbounded


def solve(data, **settings):
    problem = data if isinstance(data, Problem) else Problem(**data)
    return problem, duquad.solve(problem, method="interior", **settings)


def generators(count):
    return (np.random.default_rng(seed) for seed in range(count))


DISGUISES = {
    "plain": lambda rng, data: data,
    "sparse": lambda rng, data: data | {key: sp.csr_array(data[key]) for key in "HA"},
    "scaled rows": lambda rng, data: made.rows_scaled(rng, data, 6),
    "scaled columns": lambda rng, data: made.columns_scaled(rng, data, 2),
    "repeated rows": made.rows_repeated,
    "limits of 1e9": lambda rng, data: made.finite_limits(data, 1e9),
    "limits of 1e20": lambda rng, data: made.finite_limits(data, 1e20),
    "largest doubles": lambda rng, data: made.finite_limits(data, np.finfo(float).max),
}


@pytest.mark.parametrize("disguise", DISGUISES)
def test_finds_the_planted_cost(disguise):
    for rng in generators(100):
        data, z = made.any_planted(rng)
        _, result = solve(DISGUISES[disguise](rng, data))
        assert result.status == "solved"
        assert result.fopt == pytest.approx(Problem(**data).cost(z), rel=1e-6, abs=1e-6)
        assert result.iterations <= 30


@pytest.mark.parametrize("factor", [1e-8, 1, 1e8])
def test_z_is_accurate_on_degenerate_problems_at_any_scale_of_cost(factor):
    for rng in generators(60):
        data, z = made.planted(rng, 15, 20, rank=30, degenerate=0.4)
        _, result = solve(made.cost_scaled(data, factor))
        assert result.status == "solved"
        np.testing.assert_allclose(result.z, z, atol=1e-7)


@pytest.mark.parametrize("size", [1e-6, 1e6])
def test_the_size_of_the_solution_does_not_matter(size):
    for rng in generators(60):
        data, z = made.planted(rng, 15, 20, rank=30)
        _, result = solve(data | {key: size * data[key] for key in data if key not in "HA"})
        assert result.status == "solved"
        np.testing.assert_allclose(result.z, size * z, atol=1e-5 * max(size, 1))


@pytest.mark.parametrize("bound", [1e6, 1e12, 1e20])
def test_a_huge_bound_that_holds_is_reached(bound):
    _, result = solve(Problem(None, [-1, 1], [1, -1], lb_hat=0, lb=0, ub=bound))
    assert result.status == "solved"
    assert result.z[0] == pytest.approx(bound)


@pytest.mark.parametrize(("n", "m", "rank"), [(200, 300, 100), (300, 80, 0), (30, 1500, 10)])
def test_large_dense_problems(n, m, rank):
    data, z = made.planted(np.random.default_rng(0), n, m, rank, density=1)
    problem, result = solve(data)
    assert result.status == "solved"
    assert result.fopt == pytest.approx(problem.cost(z), rel=1e-7)


def test_a_sparse_problem_agrees_with_piqp():
    piqp = pytest.importorskip("piqp")
    problem, result = solve(made.grid_control(30), eps_abs=1e-9, eps_rel=0)
    assert_optimal(problem, result, 1e-8)
    peer = piqp.SparseSolver()
    H, A = sp.csc_matrix(problem.H), sp.csc_matrix(problem.A)
    peer.setup(H, problem.c, A, problem.row_upper, x_l=problem.lb, x_u=problem.ub)
    assert peer.solve() == piqp.PIQP_SOLVED
    assert result.fopt == pytest.approx(peer.result.info.primal_obj, rel=1e-7)


@pytest.mark.parametrize("kind", made.PATTERNS)
def test_equalities_alone_take_one_factorisation(kind):
    rng = np.random.default_rng(0)
    M = made.symmetric_pattern(rng, kind, 256)
    H = M + np.diag(np.abs(M).sum(axis=1) + 1)
    A = made.random_matrix(rng, 40, 256, 0.02) + np.eye(40, 256)
    c, b = rng.standard_normal(256), rng.standard_normal(40)
    _, result = solve(Problem(sp.csr_array(H), c, A, b, 0, 0))
    exact = np.linalg.solve(np.block([[H, A.T], [A, np.zeros((40, 40))]]), np.r_[-c, b])
    assert result.iterations == 1
    np.testing.assert_allclose(np.r_[result.z, result.lambda_rows], exact, rtol=1e-8, atol=1e-10)


def test_a_nearly_singular_chain_of_constraints():
    """Convex regression: the rows are second differences, and the multipliers are huge."""
    n = 1500
    t = np.linspace(0, 1, n)
    A = sp.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n))
    problem, result = solve(
        Problem(sp.eye_array(n), -np.sin(np.pi * t), A, lb_hat=0), eps_rel=0, eps_abs=1e-7
    )
    assert_optimal(problem, result)
    np.testing.assert_allclose(result.z, np.sin(np.pi * t).mean(), atol=1e-5)


@pytest.mark.parametrize("margin", [1, 1e-4])
def test_infeasibility_is_proved_quickly(margin):
    iterations = []
    for rng in generators(100):
        problem, result = solve(made.infeasible(rng, margin))
        assert_infeasible(problem, result)
        iterations.append(result.iterations)
    assert np.mean(iterations) < 20


@pytest.mark.parametrize("disguise", ["scaled rows", "limits of 1e20"])
def test_infeasibility_is_proved_in_disguise(disguise):
    for rng in generators(60):
        _, result = solve(DISGUISES[disguise](rng, made.infeasible(rng, 0.1)))
        assert result.status == "infeasible"


@pytest.mark.parametrize("largest", [4, 40])
def test_unboundedness_is_proved(largest):
    for rng in generators(100):
        assert_unbounded(*solve(made.unbounded(rng, largest)))


def test_a_ray_without_a_feasible_origin_means_infeasible():
    for rng in generators(40):
        parts = made.unbounded(rng), made.infeasible(rng, 0.01, largest=8)
        join = {key: sp.block_diag if key in "HA" else np.concatenate for key in parts[0]}
        assert_infeasible(*solve({key: join[key]([part[key] for part in parts]) for key in join}))


def test_small_curvature_is_no_ray():
    for rng in generators(40):
        Q = np.linalg.qr(rng.standard_normal((5, 5)))[0]
        H = Q * np.geomspace(1, 1e-10, 5) @ Q.T
        _, result = solve(Problem((H + H.T) / 2, rng.standard_normal(5)))
        assert result.status in ("solved", "inaccurate")


def test_a_warm_start_on_the_right_limits_takes_one_iteration():
    data, _ = made.planted(np.random.default_rng(0), 30, 15, rank=60)
    solver = Solver(Problem(**data), method="interior")
    assert solver.solve().iterations > 2
    solver.update(c=data["c"] + 1e-4)
    result = solver.solve()
    assert_optimal(solver.problem, result)
    assert result.iterations == 1


def test_updates_may_change_which_limits_exist():
    rng = np.random.default_rng(0)
    data, _ = made.planted(rng, 12, 15, rank=6)
    H, A = data["H"], data["A"]
    solver = Solver(Problem(**data), method="interior")
    for _ in range(30):
        z = rng.standard_normal(12)
        (lo, hi, y), (lb, ub, w) = made.limits_around(rng, A @ z, 0), made.limits_around(rng, z, 0)
        solver.update(c=-(H @ z + A.T @ y + w), lb_hat=lo, ub_hat=hi, lb=lb, ub=ub)
        assert solver.solve().fopt == pytest.approx(solver.problem.cost(z), rel=1e-6, abs=1e-6)


def test_a_run_leaves_nothing_behind_for_the_next():
    solver = Solver(made.grid_control(12), method="interior")
    first = solver.solve()
    solver.warm_start()
    second = solver.solve()
    assert first.iterations == second.iterations
    np.testing.assert_array_equal(first.z, second.z)


def test_the_time_limit_stops_a_factorisation():
    """A random graph fills in, so that one factorisation would take many seconds."""
    n = 30_000
    links = np.random.default_rng(0).integers(n // 2, size=4 * n)
    A = sp.csr_array((np.ones(4 * n), (links, np.repeat(np.arange(n), 4))))
    problem = Problem(None, -np.ones(n), A, np.ones(A.shape[0]), lb=0)
    started = time.process_time()
    result = duquad.solve(problem, method="interior", time_limit=1)
    assert (result.status, result.iterations) == ("time_limit", 0)
    assert time.process_time() - started < 5


@pytest.mark.parametrize(
    "name", ["QAFIRO", "QBORE3D", "QETAMACR", "QGROW7", "QSCFXM1", "STADAT2", "YAO"]
)
def test_awkward_maros_meszaros_problems(shared, name):
    problem = duquad.load(shared / "data" / "maros" / f"{name}.mat")
    assert_optimal(*solve(problem, eps_abs=1e-6, eps_rel=0), tolerance=2e-6)
