"""Which route `auto` takes, and how soon one that goes badly hands over."""

from collections import Counter

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import Problem, Solver, solve

from support.optimality import assert_optimal, random_problem


def steps_by_route(problem):
    result = solve(problem, history=True)
    assert_optimal(problem, result, 1e-5)
    return Counter(step.method for step in result.history)


def rising(n):
    """The nearest rising sequence to a noisy one."""
    noisy = np.linspace(0, 1, n) + np.random.default_rng(0).standard_normal(n)
    return Problem(sp.eye_array(n), -noisy, sp.eye_array(n - 1, n) - sp.eye_array(n - 1, n, k=1))


def test_a_band_goes_straight_to_the_interior_route():
    assert set(steps_by_route(rising(3000))) == {"interior"}


def test_a_band_in_disguise_is_handed_over_early():
    band, rng = rising(3000), np.random.default_rng(0)
    rows, columns = rng.permutation(band.m), rng.permutation(band.n)
    steps = steps_by_route(Problem(band.H, band.c[columns], band.A[rows][:, columns]))
    assert 0 < steps["gradient"] < 200 and steps["interior"] > 0


def test_flows_on_a_random_graph_are_not_factorised():
    rng, arcs, nodes = np.random.default_rng(0), 8000, 2000
    each, ends = sp.eye_array(nodes, format="csc"), rng.integers(nodes, size=(2, arcs))
    incidence = each[:, ends[0]] - each[:, ends[1]]
    problem = Problem(sp.eye_array(arcs), rng.standard_normal(arcs), incidence, 0, 0, 0, -1, 1)
    assert set(steps_by_route(problem)) == {"gradient"}


def test_an_ill_conditioned_crowd_is_handed_over_before_the_guess():
    basis = np.linalg.qr(np.random.default_rng(0).standard_normal((200, 200)))[0]
    benign = random_problem(0, 200, 300)
    assert set(steps_by_route(benign)) == {"active_set"}
    steps = steps_by_route(benign.replace(H=basis * np.geomspace(1, 1e-8, 200) @ basis.T))
    assert steps["active_set"] < 10 and steps["interior"] > 0


def test_a_benign_crowd_with_many_free_variables_is_guessed():
    rng, n = np.random.default_rng(0), 300
    root, A = rng.standard_normal((n, n)), rng.standard_normal((n // 2, n))
    problem = Problem(root.T @ root / n + np.eye(n), 2 * rng.standard_normal(n), A, 1, lb=-1, ub=1)
    assert steps_by_route(problem).total() < n / 2


@pytest.mark.parametrize(
    ("n", "m", "route"), [(15, 60, "active_set"), (300, 10, "active_set"), (250, 800, "interior")]
)
def test_singular_problems_go_where_they_cost_least(n, m, route):
    assert set(steps_by_route(random_problem(0, n, m, rank=5))) == {route}


def test_a_warm_step_returns_to_the_active_set_after_a_hand_over():
    problem = random_problem(0, 250, 800, rank=5)
    solver = Solver(problem)
    assert solver.solve().method == "interior"
    solver.update(c=problem.c * 1.001)
    result = solver.solve()
    assert_optimal(solver.problem, result, 1e-5)
    assert result.method == "active_set"
