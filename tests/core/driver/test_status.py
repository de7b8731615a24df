"""A status is true in any units, and is not withheld from an answer that rounding alone marks."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import DuquadWarning, NonConvexError, Problem, ProblemError, Result, Solver, solve

from support import interior_problems as made
from support.optimality import assert_optimal, random_problem


def in_units(problem, rows=1.0, variables=1.0, cost=1.0):
    """The same problem, whose solution is the old one divided by `variables`."""
    e, d = np.broadcast_to(rows, problem.m), np.broadcast_to(variables, problem.n)
    D = sp.diags_array(d)
    limits = problem.row_lower * e, problem.row_upper * e, problem.lb / d, problem.ub / d
    A = sp.diags_array(e) @ problem.A @ D
    return Problem(cost * (D @ problem.H @ D), cost * d * problem.c, A, None, *limits)


@pytest.mark.parametrize("method", ["auto", "interior", "active_set"])
def test_a_huge_z_does_not_excuse_rows_that_contradict_each_other(method):
    for seed in range(150):
        rng = np.random.default_rng(seed)
        a, c = rng.integers(1, 4, (2, 3)) * 2.0 ** rng.integers(0, 10, (2, 3)) * [1, -1, 1]
        curvature = 2.0 ** rng.integers(-40, -10, 3) * (
            method == "active_set" or rng.random(3) < 0.5
        )
        result = solve(Problem(np.diag(curvature), c, [a, -a], [0, -1]), method)
        assert result.status == "infeasible" or (method, result.status) == (
            "active_set",
            "inaccurate",
        )


def test_a_row_may_miss_by_rounding_where_nothing_contradicts_it():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        a, far = rng.standard_normal((2, 5))
        result = solve(Problem(np.eye(5), -1e12 * far, a, 0, 0, 0))
        assert result.status == "solved"
        np.testing.assert_allclose(result.z / 1e12, far - a * (a @ far) / (a @ a), atol=1e-12)


def test_a_point_found_elsewhere_gets_no_such_excuse():
    problem = Problem(np.eye(2), [-1e15, -1e15], [[1, -1], [-1, 1]], [0, -1])
    assert Result.judged(problem, [1e15, 1e15], method="other", iterations=0).status != "solved"


@pytest.mark.parametrize("small", [1e-9, 1e-11, 1e-14, 1e-30])
@pytest.mark.parametrize("method", ["auto", "interior", "gradient"])
def test_a_small_coefficient_proves_nothing(method, small):
    rows, free = [[1, small], [1, 0], [0, 1]], np.inf
    feasible = Problem(np.eye(2), [0, 0], rows, lb_hat=[1, -free, 0], ub_hat=[free, 0, free])
    assert solve(feasible, method, max_iter=5000).status != "infeasible"
    if method != "gradient":
        bounded = Problem(None, [0, -1], [1, small], 1, lb=0)
        assert solve(bounded, method).status != "unbounded"


def test_proofs_are_found_in_any_units():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        for status, data in (
            ("infeasible", made.infeasible(rng, 1)),
            ("unbounded", made.unbounded(rng)),
        ):
            problem = Problem(**data)
            units = (2.0 ** rng.integers(-10, 11, size) for size in (problem.m, problem.n))
            assert solve(in_units(problem, *units)).status == status


@pytest.mark.parametrize(
    "H",
    [
        np.diag([1e11, -1]),
        np.diag([1e30, -1e-6]),
        1e11 * np.array([[1, 1], [1, 1 - 1e-11]]),
        sp.block_diag([[[1e14]], [[1, 2], [2, 1]]]),
        [[1e12, 100], [100, 0]],
    ],
)
@pytest.mark.parametrize("method", ["auto", "interior"])
def test_negative_curvature_is_not_hidden_by_large_entries(H, method):
    with pytest.warns(DuquadWarning, match="non-convex"):
        solve(Problem(H, None, lb=-10, ub=10), method)


def test_rounding_in_a_product_is_not_negative_curvature():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        root = rng.standard_normal((rng.integers(1, 30), 40)) * 10.0 ** rng.integers(-6, 7, 40)
        solve(Problem(root.T @ root, None, lb=-1, ub=1), max_iter=1)  # a warning fails the test


@pytest.mark.parametrize("seed", range(24))
def test_a_machine_on_unscaled_features_agrees_with_its_primal(seed):
    rng = np.random.default_rng(seed)
    count, penalty = 40, 10.0 ** (seed % 3)
    labels = rng.choice([-1.0, 1.0], count)
    V = (
        labels[:, None]
        * (1 + 0.3 * rng.standard_normal((count, 3)) + 0.1 * labels[:, None])
        * [40, 3e4, 1]
    )
    dual = solve(Problem(V @ V.T, -np.ones(count), labels, 0, 0, 0, lb=0, ub=penalty))
    primal = Problem(
        np.diag(np.arange(4 + count) < 3),
        penalty * (np.arange(4 + count) > 3),
        np.c_[V, labels, np.eye(count)],
        lb_hat=1,
        lb=np.where(np.arange(4 + count) > 3, 0, -np.inf),
    )
    assert dual.status == "solved"
    assert dual.fopt == pytest.approx(-solve(primal).fopt, rel=1e-4)


def minimum_snap(centres):
    """Bezier pieces of degree 7, each within 50 of its centre, from rest to rest."""
    eye, pieces = np.eye(8), len(centres)
    snap = 840 * np.diff(eye, 4, axis=0)
    gram = np.array(
        [[comb(3, i) * comb(3, j) / comb(6, i + j) / 7 for j in range(4)] for i in range(4)]
    )
    head, tail = (np.array([np.diff(eye, order, axis=0)[k] for order in range(4)]) for k in (0, -1))
    joins = np.kron(np.eye(pieces + 1, pieces), head) - np.kron(
        np.eye(pieces + 1, pieces, -1), tail
    )
    ends = np.zeros(len(joins))
    ends[0], ends[-4] = centres[0], -centres[-1]
    H, middle = np.kron(np.eye(pieces), snap.T @ gram @ snap), np.repeat(centres, 8)
    return Problem(H, None, joins, ends, 0, 0, middle - 50, middle + 50)


@pytest.mark.parametrize("step", [0, 45])
@pytest.mark.parametrize("pieces", [3, 7])
def test_a_minimum_snap_path_does_not_depend_on_the_origin(pieces, step):
    centres = step * (np.arange(pieces) - pieces // 2)
    near, far = solve(minimum_snap(centres)), solve(minimum_snap(centres + 1000))
    assert near.status == far.status == "solved"
    np.testing.assert_allclose(far.z - 1000, near.z, atol=1e-3)


def test_the_residuals_of_a_close_call_are_exact():
    problem = minimum_snap(1000 + 45 * np.arange(4))
    result = solve(problem)
    exact = np.vectorize(Fraction, otypes=[object])
    gradient = exact(problem.H) @ exact(result.z) + exact(problem.A.T) @ exact(result.lambda_rows)
    assert result.dual_residual == pytest.approx(
        float(abs(gradient + exact(result.lambda_bounds)).max())
    )


@pytest.mark.parametrize("method", ["auto", "interior", "active_set", "gradient"])
@pytest.mark.parametrize("kind", ["rows", "variables", "vectors"])
def test_tiny_units_do_not_cost_digits(kind, method):
    for seed in range(8):
        problem = random_problem(seed, 10, 14)
        rows = 10.0 ** -np.random.default_rng(seed).choice([0, 6, 12], problem.m)
        units = {
            "rows": (rows, 1.0, 1),
            "variables": (1.0, 1e12, 1),
            "vectors": (1e-12, 1e12, 1e-24),
        }[kind]
        result = solve(in_units(problem, *units), method)
        assert result.status == "solved"
        np.testing.assert_allclose(result.z * units[1], solve(problem).z, atol=1e-4)


@pytest.mark.parametrize("bound", [np.inf, 0.5])
def test_least_squares_with_residuals_as_variables_in_tiny_units(bound):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        M = rng.standard_normal((8, 4))
        M[:, 1] = M[:, 0] + 0.01 * M[:, 1]
        b = M @ rng.standard_normal(4) + seed % 2 * rng.standard_normal(8)
        H, box = np.diag([0] * 4 + [2] * 8), np.r_[np.full(4, bound), np.full(8, np.inf)]
        tiny = solve(Problem(H, None, np.c_[1e-12 * M, -np.eye(8)], 1e-12 * b, 0, 0, -box, box))
        plain = solve(Problem(M.T @ M, -M.T @ b, lb=-bound, ub=bound))
        np.testing.assert_allclose(tiny.z[:4], plain.z, atol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_a_proof_may_fade_along_a_long_horizon(seed):
    """A stable plant cannot reach a far state, and its early inputs hardly count in the proof."""
    rng, steps = np.random.default_rng(seed), 100
    A, B = rng.standard_normal((4, 4)), rng.standard_normal((4, 1))
    A *= 0.5 / abs(np.linalg.eigvals(A)).max()
    states = sp.eye_array(4 * steps) - sp.kron(sp.eye_array(steps, k=-1), A)
    dynamics = sp.hstack([states, -sp.kron(sp.eye_array(steps), B)])
    ub = np.r_[np.full(4 * steps, np.inf), np.ones(steps)]
    lb = -ub
    reach = sum(abs(np.linalg.matrix_power(A, k) @ B)[0, 0] for k in range(steps))
    lb[4 * steps - 4] = 1.05 * reach
    problem = Problem(sp.eye_array(len(ub)), None, dynamics, 0, 0, 0, lb, ub)
    assert solve(problem).status == "infeasible"


def test_an_infinite_b_switches_its_row_off_and_a_finite_one_on_again():
    solver = Solver(Problem(np.eye(2), [-2, -2], np.eye(2), [1, np.inf]))
    np.testing.assert_allclose(solver.solve().z, [1, 2])
    solver.update(b=[np.inf, 0])
    np.testing.assert_allclose(solver.solve().z, [2, 0], atol=1e-12)
    at_least = Problem(np.eye(2), None, np.eye(2), [1, -np.inf], lb_hat=0)
    np.testing.assert_allclose(solve(at_least).z, [1, 0])


@pytest.mark.parametrize(("b", "limits"), [(-np.inf, {}), (np.inf, {"lb_hat": 0, "ub_hat": 0})])
def test_an_infinite_b_that_nothing_can_meet_is_refused(b, limits):
    with pytest.raises(ProblemError, match=r"b\[0\] is -?inf, so the row asks"):
        Problem(np.eye(2), None, [1, 1], b, **limits)


def bent(problem, rng):
    """The problem with an indefinite H that gives the same cost wherever its equalities hold."""
    lower, upper = np.r_[problem.row_lower, problem.lb], np.r_[problem.row_upper, problem.ub]
    E = np.vstack([problem.A, np.eye(problem.n)])[lower == upper]
    G = 3 * rng.standard_normal(E.shape) - 3 * E
    return problem.replace(
        H=problem.H + E.T @ G + G.T @ E, c=problem.c - G.T @ lower[lower == upper]
    )


@pytest.mark.parametrize("rank", [None, 4, 0])
def test_h_need_be_convex_only_where_the_equalities_hold(rank):
    for seed in range(15):
        problem = random_problem(seed, 14, 16, rank)
        indefinite = bent(problem, np.random.default_rng(seed))
        result = solve(indefinite)
        assert_optimal(indefinite, result, 1e-5)
        assert result.fopt == pytest.approx(solve(problem).fopt, abs=1e-5)


def test_a_large_h_is_made_convex_without_being_made_dense():
    n = 20_000
    H, pairs = sp.diags_array(np.tile([1.0, -1], n)), sp.kron(sp.eye_array(n), [[1, -2]])
    result = solve(Problem(H, np.tile([-3, 0], n), pairs, 0, 0, 0))
    assert result.status == "solved"
    np.testing.assert_allclose(result.z, np.tile([4, 2], n))


def test_such_an_h_is_refused_once_its_equalities_are_gone():
    H = np.diag([1, -1])
    solver = Solver(Problem(H, [-3, 1], lb=[-9, 1], ub=[9, 1]))
    np.testing.assert_allclose(solver.solve().z, [3, 1])
    solver.update(lb=[-9, 2], ub=[2, 2])
    np.testing.assert_allclose(solver.solve().z, [2, 2])
    solver.update(lb=[2, -9])
    with pytest.raises(NonConvexError, match="where the equalities hold"):
        solver.solve()
    assert solve(Problem(H, [-3, 0], [0, 1], 5, 0, 0, ub=1)).status == "infeasible"
