"""solve(): right answers, true statuses and honest limits."""

import pickle

import numpy as np
import piqp
import pytest
import scipy.sparse as sp

from duquad import DuquadWarning, NonConvexError, Problem, SettingError, solve

from support.optimality import (
    assert_infeasible,
    assert_optimal,
    assert_unbounded,
    random_problem,
    residuals,
)

INF = np.inf
EXACT = ["auto", "active_set", "interior"]
ROUTES = [*EXACT, "gradient"]


def peer_cost(problem):
    peer = piqp.SparseSolver()
    peer.settings.eps_abs = 1e-9
    rows, equal = sp.csr_matrix(problem.A), problem.row_lower == problem.row_upper
    peer.setup(
        sp.csc_matrix(problem.H, copy=True),
        problem.c,
        *(rows[equal].tocsc(), problem.row_lower[equal]),
        *(rows[~equal].tocsc(), problem.row_lower[~equal], problem.row_upper[~equal]),
        *(problem.lb, problem.ub),
    )
    assert peer.solve() == piqp.PIQP_SOLVED
    return problem.cost(peer.result.x)


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("rank", [None, 2, 0])
def test_random_problems_meet_the_conditions_and_a_peer(rank, sparse):
    for seed in range(40):
        n, m = np.random.default_rng(seed).integers([3, 0], [40, 60])
        problem = random_problem(seed, n, m, rank, sparse, boxed=rank is not None)
        result = solve(problem)
        assert_optimal(problem, result, 1e-5)
        assert result.fopt == pytest.approx(peer_cost(problem), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("method", ROUTES)
def test_each_route_can_be_asked_for(method):
    problem = random_problem(1)
    result = solve(problem, method)
    assert_optimal(problem, result)
    assert result.method == ("active_set" if method == "auto" else method)


@pytest.mark.parametrize(("n", "m"), [(60, 90), (70, 400), (200, 300), (150, 0)])
def test_the_guessed_working_set_ends_exact(n, m):
    problem = random_problem(0, n, m)
    assert_optimal(problem, solve(problem, "active_set"), 1e-9)


@pytest.mark.parametrize("sparse", [False, True])
def test_a_diagonal_H_on_the_dense_route(sparse):
    problem = random_problem(0, 60, 90, sparse=sparse).replace(H=np.diag(np.arange(1.0, 61) / 60))
    assert_optimal(problem, solve(problem, "active_set"), 1e-9)


def nearest(point, A, lower=-INF, upper=INF, **box):
    """The projection of `point` onto lower <= Az <= upper."""
    return Problem(np.eye(len(point)), -np.array(point), A, lb_hat=lower, ub_hat=upper, **box)


AWKWARD = {
    "no constraints": (Problem([[2, 0], [0, 4]], [-2, 4]), [1, -1]),
    "zero row": (nearest([2, 2], [[0, 0], [1, 1]], [-1, -INF], [0, 2]), [1, 1]),
    "zero equality": (nearest([2, 2], [[0, 0]], 0, 0), [2, 2]),
    "repeated equality": (nearest([0, 0], [[1, 1]] * 3, 2, 2), [1, 1]),
    "dependent equalities": (
        nearest([0, 0, 5], [[0.1, 0, 0], [0, 0.2, 0], [1, 1, 0]], [0.1, 0.4, 3], [0.1, 0.4, 3]),
        [1, 2, 5],
    ),
    "equality and inequality": (nearest([3, 3], [[1, 1]] * 2, [2, -INF], 2), [1, 1]),
    "opposed inequalities": (nearest([3, 3], [[1, 1], [-1, -1]], upper=[2, -2]), [1, 1]),
    "fixed variable": (nearest([3, 3], [1, 1], upper=2, lb=[0.5, -9], ub=[0.5, 9]), [0.5, 1.5]),
    "all fixed": (nearest([3, 3], [1, 1], upper=2, lb=1, ub=1), [1, 1]),
    "degenerate vertex": (
        nearest([4, 5], [[1, 0], [0, 1], [1, 1], [1, 2], [2, 1]], upper=[1, 1, 2, 3, 3], ub=1),
        [1, 1],
    ),
    "huge bounds": (nearest([3, 3], [1, 1], -1e20, 2, lb=-1e30, ub=1e30), [1, 1]),
}


@pytest.mark.parametrize("method", ROUTES)
@pytest.mark.parametrize(("problem", "z"), AWKWARD.values(), ids=AWKWARD)
def test_awkward_constraints(problem, z, method):
    result = solve(problem, method)
    assert_optimal(problem, result)
    np.testing.assert_allclose(result.z, z, atol=1e-6)


INFEASIBLE = {
    "zero row": nearest([1, 1], [[0, 0], [1, 1]], upper=[-1, 5]),
    "clashing equalities": nearest([1, 1], [[1, 1], [2, 2]], [1, 3], [1, 3]),
    "row against box": nearest([1, 1], [1, 1], lower=3, lb=0, ub=1),
    "by 1e-4": nearest([1, 1], [[1, 2], [1, 2]], [1e-4, -INF], [INF, 0]),
    "three rows": nearest([0, 0], [[1, 0], [0, 1], [-1, -1]], upper=[1, 1, -2.0001]),
}


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("problem", INFEASIBLE.values(), ids=INFEASIBLE)
def test_infeasible_problems_come_with_proof(problem, method):
    assert_infeasible(problem, solve(problem, method))


@pytest.mark.parametrize("rank", [None, 3])
def test_random_problems_made_infeasible(rank):
    for seed in range(20):
        p = random_problem(seed, 30, 40, rank)
        row = np.random.default_rng(seed).standard_normal(30)
        most = -solve(p.replace(H=None, c=-row, constant=0)).fopt
        p = p.replace(
            A=np.vstack([p.A, row]),
            b=np.r_[p.b, most],
            lb_hat=np.r_[p.lb_hat, 1e-4],
            ub_hat=np.r_[p.ub_hat, INF],
        )
        assert_infeasible(p, solve(p))


def test_crossed_limits_are_infeasible_and_marked():
    result = solve(nearest([1, 1], [1, 1], lb=[0, 2], ub=1))
    assert result.status == "infeasible" and result.certificate.tolist() == [0, 0, 1]
    assert solve(nearest([1, 1], [1, 1], 2, 1)).certificate.tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    "problem",
    [
        Problem(None, [1, -1]),
        Problem([[1, 0], [0, 0]], [0, -1], [1, -1], 0),
        Problem([[1, -1], [-1, 1]], [-1, -1], lb=0),
    ],
)
def test_unbounded_problems_come_with_a_ray(problem):
    assert_unbounded(problem, solve(problem))


@pytest.mark.parametrize("rank", [None, 4])
@pytest.mark.parametrize("factor", [1e-8, 1e8])
def test_scaling_the_cost_leaves_z(factor, rank):
    for seed in range(10):
        problem = random_problem(seed, rank=rank)
        scaled = solve(problem.replace(H=factor * problem.H, c=factor * problem.c))
        assert scaled.status == "solved"
        np.testing.assert_allclose(scaled.z, solve(problem).z, atol=1e-6)


@pytest.mark.parametrize("method", EXACT)
def test_scaling_the_rows_leaves_z(method):
    for seed in range(10):
        p = random_problem(seed, 10, 13)
        s = np.logspace(-6, 6, 13)
        scaled = p.replace(A=s[:, None] * p.A, b=s * p.b, lb_hat=s * p.lb_hat, ub_hat=s * p.ub_hat)
        result = solve(scaled, method)
        assert result.status == "solved"
        np.testing.assert_allclose(result.z, solve(p).z, atol=1e-6)


@pytest.mark.parametrize("condition", [1e6, 1e10, 1e14])
def test_ill_conditioned_hessians(condition):
    for seed in range(10):
        basis = np.linalg.qr(np.random.default_rng(seed).standard_normal((20, 20)))[0]
        H = basis * np.geomspace(1, 1 / condition, 20) @ basis.T
        problem = random_problem(seed, 20, 15).replace(H=H)
        assert_optimal(problem, solve(problem), 1e-5)


@pytest.mark.parametrize("angle", [1e-4, 1e-7])
def test_nearly_parallel_rows_meet_where_they_should(angle):
    problem = nearest([1, 2], [[1, 0], [1, angle]], [0, angle], [0, angle])
    result = solve(problem, "active_set")
    assert_optimal(problem, result)
    np.testing.assert_allclose(result.z, [0, 1], atol=1e-7)


def test_negative_curvature_is_refused_warned_of_or_ignored_by_its_size():
    def curved(least):
        return Problem(np.diag([1, least]), [1, 1], lb=-1, ub=1)

    with pytest.raises(NonConvexError):
        solve(curved(-0.1))
    with pytest.warns(DuquadWarning):
        assert solve(curved(-1e-6)).status == "solved"
    assert solve(curved(-1e-16)).status == "solved"


@pytest.mark.parametrize("method", ROUTES)
@pytest.mark.parametrize("limit", [{"max_iter": 1}, {"max_iter": 5}, {"time_limit": 0}])
def test_a_limit_returns_a_point_with_its_true_residuals(limit, method):
    problem = random_problem(0, 70, 100)
    result = solve(problem, method, **limit)
    assert [result.status] == list(limit)
    assert result.iterations <= limit.get("max_iter", 1)
    reported = result.primal_residual, result.dual_residual, result.duality_gap
    assert reported == pytest.approx(residuals(problem, result), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("method", ROUTES)
@pytest.mark.parametrize("tolerance", [1e-30, 0])
def test_an_impossible_tolerance_gives_the_best_point_and_is_not_called_solved(tolerance, method):
    problem = random_problem(0)
    result = solve(problem, method, eps_abs=tolerance, eps_rel=0)
    assert result.status == "inaccurate" and max(residuals(problem, result)) < 1e-9


@pytest.mark.parametrize("method", ROUTES)
def test_watching_changes_nothing(method, capsys):
    problem, seen = random_problem(3, 40, 60), []
    quiet = solve(problem, method)
    loud = solve(problem, method, verbose=True, history=True, callback=seen.append)
    assert quiet.history is None and loud.history == seen
    assert loud.iterations == quiet.iterations == seen[-1].iteration
    np.testing.assert_array_equal(loud.z, quiet.z)
    assert "solved after" in capsys.readouterr().out


def test_an_exception_in_the_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve(random_problem(0), callback=lambda step: 1 / 0)


def test_a_result_pickles():
    result = solve(random_problem(0), history=True)
    np.testing.assert_equal(pickle.loads(pickle.dumps(result)).as_dict(), result.as_dict())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("method", "simplex"),
        ("eps_abs", -1.0),
        ("eps_rel", np.nan),
        ("eps_abs", "1e-6"),
        ("max_iter", 0),
        ("max_iter", 2.5),
        ("time_limit", -1),
        ("threads", 0),
        ("callback", 3),
        ("epsabs", 1e-6),
    ],
)
def test_bad_settings_are_named(name, value):
    with pytest.raises(SettingError, match=name):
        solve(random_problem(0), **{name: value})
