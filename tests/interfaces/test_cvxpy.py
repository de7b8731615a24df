"""DuQuad as CVXPY's solver, against Clarabel."""

import cvxpy as cp
import numpy as np
import pytest

from duquad import SettingError
from duquad.interfaces.cvxpy import DuQuad

RNG = np.random.default_rng(0)
M, Y = RNG.standard_normal((12, 6)), RNG.standard_normal(12)


def portfolio(x):
    constraints = [cp.sum(x) == 1, x >= 0, M[:2] @ x <= 0.1]
    return cp.Problem(cp.Maximize(Y[:6] @ x - cp.quad_form(x, M.T @ M) + 3), constraints)


MODELS = {
    "portfolio": portfolio,
    "least squares": lambda x: cp.Problem(cp.Minimize(cp.sum_squares(M @ x - Y))),
    "lasso": lambda x: cp.Problem(cp.Minimize(cp.sum_squares(M @ x - Y) + 2 * cp.norm1(x))),
    "linear": lambda x: cp.Problem(cp.Minimize(Y[:6] @ x), [M @ x <= 1, cp.abs(x) <= 2]),
}


def answer(problem, **options):
    value = problem.solve(**options)
    parts = [x.value for x in problem.variables()] + [c.dual_value for c in problem.constraints]
    return problem.status, np.hstack([value, *parts])


@pytest.mark.parametrize("attributes", [{}, {"bounds": [-0.1, 0.4]}])
@pytest.mark.parametrize("model", MODELS)
def test_values_and_duals_agree_with_clarabel(model, attributes):
    problem = MODELS[model](cp.Variable(6, **attributes))
    _, expected = answer(problem, solver=cp.CLARABEL, tol_gap_abs=1e-11, tol_gap_rel=1e-11)
    status, found = answer(problem, solver=DuQuad())
    assert (status, problem.solver_stats.solver_name) == ("optimal", "DUQUAD")
    assert found == pytest.approx(expected, abs=1e-5)
    assert problem.solution.opt_val == pytest.approx(expected[0], abs=1e-6)


def test_statuses():
    x = cp.Variable(6)
    infeasible = cp.Problem(cp.Minimize(cp.sum_squares(x)), [x >= 1, cp.sum(x) <= 1])
    unbounded = cp.Problem(cp.Minimize(x[0] + x[1] ** 2), [x <= 1])
    assert [p.solve(solver=DuQuad()) for p in (infeasible, unbounded)] == [np.inf, -np.inf]
    assert [infeasible.status, unbounded.status] == ["infeasible", "unbounded"]
    with pytest.warns(UserWarning, match="inaccurate"):
        assert answer(portfolio(x), solver=DuQuad(), max_iter=1)[0] == "user_limit"
    with pytest.raises(SettingError, match="eps"):
        portfolio(x).solve(solver=DuQuad(), eps=1)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.norm2(x - 1))).solve(solver=DuQuad())


def test_warm_starts_follow_the_parameters_and_save_iterations():
    x, target, weight = cp.Variable(6), cp.Parameter(6), cp.Parameter(nonneg=True)
    cost = weight * cp.quad_form(x, M.T @ M) - target @ x
    problem, reference = (cp.Problem(cp.Minimize(cost), [M @ x <= 0.1]) for _ in range(2))
    iterations = {True: 0, False: 0}
    for warm in iterations:
        for step in range(6):
            target.value, weight.value = 20 * Y[:6] + step / 100, 1 + step // 3 / 100
            expected = reference.solve(solver=cp.CLARABEL)
            assert problem.solve(solver=DuQuad(), warm_start=warm) == pytest.approx(expected)
            iterations[warm] += problem.solver_stats.num_iters
    assert iterations[True] < iterations[False]
