"""IDGM and IDFGM against the chapter's formulas, and as methods of `solve`."""

import math
import pickle

import numpy as np
import pytest

from duquad import DuquadWarning, Problem, ProblemError, SettingError, Solver, certify, solve
from duquad._core.idfom import CallbackLoop
from duquad.certified import rates
from duquad.certified.runs import Start, begin, constants_of

from support.chapter_problems import planted

each_variant = pytest.mark.parametrize("variant", rates.VARIANTS, ids=str)
INFEASIBLE = Problem(np.eye(2), [1, 1], [[1, 1], [-1, -1]], [-1, 0], lb=-5, ub=5)


def by_the_book(minimiser, g, p, L_d, variant, steps):
    """Algorithm IDFOM, in the chapter's own sums."""
    y, us, xs, gs = np.zeros(p), [], [], []
    for k in range(steps):
        us.append(minimiser(y))
        gs.append(g(us[k]))
        xs.append(np.maximum(y + gs[k] / (2 * L_d), 0))
        theta = 2 / (k + 3) if variant.fast else 0
        total = sum((j + 1) / 2 * gs[j] for j in range(k + 1))
        y = (1 - theta) * xs[k] + theta * np.maximum(total / (2 * L_d), 0)
    if variant.average:
        return np.average(us, axis=0, weights=np.arange(1, steps + 1) if variant.fast else None)
    if variant.fast:
        return minimiser(xs[-1])
    mean = np.mean(xs, axis=0)
    return minimiser(np.maximum(mean + g(minimiser(mean)) / (2 * L_d), 0))


@each_variant
@pytest.mark.parametrize("steps", [1, 2, 25])
def test_iterates_are_the_chapters(variant, steps):
    rng = np.random.default_rng(1)
    h, c, A = rng.uniform(1, 3, 5), 3 * rng.normal(size=5), rng.normal(size=(4, 5))
    G, L_d = np.vstack([A, -A]), 2 * np.linalg.norm(A, 2) ** 2 / h.min()
    expected = by_the_book(
        lambda x: np.clip(-(c + x @ G) / h, -1, 1), lambda u: G @ u - 0.2, 8, L_d, variant, steps
    )
    problem = Problem(np.diag(h), c, A, None, -0.2, 0.2, -1, 1)
    result = solve(problem, variant.method, max_iter=steps, primal=variant.primal, delta=1e-24)
    assert (result.status, result.iterations, result.method) == ("max_iter", steps, variant.method)
    np.testing.assert_allclose(result.z, expected, atol=1e-10)


@each_variant
@pytest.mark.parametrize("lean", ["up", "down", "along", "against"])
def test_bounds_survive_inner_errors_of_a_full_delta(variant, lean):
    """Real inner solves beat delta by far. These, for min (u - 3)^2 / 2 with u <= 1, do not."""
    c = rates.Constants(1, 1, 1, 0, L_d=1, Lbar_f=7, R_p=8, R_d=2)
    for delta in (1e-2, 1e-5):
        reached = []

        def minimise(x, _, delta=delta, reached=reached):
            sign = {"up": 1, "down": -1, "along": x[0] - 2, "against": 2 - x[0]}[lean]
            u = 3 - x + math.copysign(math.sqrt(2 * delta), sign)
            reached.append(x[0])
            return u, u - 1

        loop = CallbackLoop(minimise, variant, 0, c.L_d, np.zeros(1), np.zeros(1), math.inf)
        for K in range(1, 200):
            loop.advance(1)
            (u,), (x,) = loop.answer()
            cost, violation = rates.primal_errors(variant, c, K, delta)
            assert abs((u - 3) ** 2 / 2 - 2) <= cost and u - 1 <= violation
            assert variant.average or (x - 2) ** 2 / 2 <= rates.dual_gap(variant.fast, c, K, delta)
            assert max(reached) <= rates.largest_multipliers(variant.fast, c, K, delta)


@pytest.mark.parametrize("stop", ["bound", "count"])
def test_inner_solves_reach_delta_from_the_far_corner(stop):
    for seed in range(60):
        case = planted(seed, "ill-conditioned")
        full = case.problem  # priced at y, it has the same optimum without its rows
        problem = Problem(full.H, full.c + case.y @ full.A, lb=full.lb, ub=full.ub)
        c, delta = constants_of(problem), 10.0 ** -(seed % 12)
        far = np.where(case.z - problem.lb > problem.ub - case.z, problem.lb, problem.ub)
        loop = begin(problem, c, rates.Variant(False, True), Start(far)).loop
        count = rates.inner_steps(c.sigma_f, c.L_f, c.R_p, delta)
        loop.set_inner(*((delta, 10**9) if stop == "bound" else (-1, count)))
        loop.advance(1)
        assert case._replace(problem=problem).cost_error(loop.answer()[0]) <= delta
        assert stop == "bound" or loop.inner_iterations == count


@each_variant
@pytest.mark.parametrize("seed", [0, 5, 13, 24])
def test_solve_stops_at_a_checked_answer(variant, seed):
    case = planted(seed)
    result = solve(case.problem, variant.method, 1e-2, 0, primal=variant.primal)
    assert result.status == "solved" and case.error(result.z) <= 3e-2
    assert max(case.problem.residuals(result.z, result.lambda_rows, result.lambda_bounds)) <= 1e-2


def test_solve_needs_neither_a_box_nor_rows():
    problem = Problem([[2, 1], [1, 2]], [-3, -3], [[1, 1]], [1])
    np.testing.assert_allclose(solve(problem, "idfgm", 1e-5).z, [0.5, 0.5], atol=1e-4)
    np.testing.assert_allclose(solve(Problem(problem.H, problem.c), "idgm").z, [1, 1], atol=1e-7)


@each_variant
def test_watching_changes_nothing(variant):
    problem, seen = planted(0).problem, []
    settings = {
        "method": variant.method,
        "primal": variant.primal,
        "eps_abs": 1e-2,
        "max_iter": 300,
    }
    plain = solve(problem, **settings)
    watched = solve(problem, history=True, callback=seen.append, **settings)
    assert np.array_equal(plain.z, watched.z) and plain.history is None
    assert [step.iteration for step in seen] == list(range(1, plain.iterations + 1))
    assert watched.history == seen and seen[-1].fopt == plain.fopt


def test_a_solver_starts_from_its_last_answer():
    solver = Solver(planted(5).problem, "idfgm", eps_abs=1e-4)
    assert solver.solve().iterations > 10 * solver.solve().iterations


def test_a_delta_beyond_doubles_is_reported_and_raised():
    case = planted(0)
    for settings in ({"delta": 1e-60}, {"eps_abs": 1e-10, "eps_rel": 0}):
        with pytest.warns(DuquadWarning, match="below what doubles resolve"):
            result = solve(case.problem, "idfgm", **settings)
        assert result.status == "solved" and case.error(result.z) < 1e-6
    with pytest.warns(DuquadWarning, match="exact arithmetic only"):
        assert not certify(case.problem, 1e-10, "idfgm", "last").holds_in(float)


@pytest.mark.parametrize("method", ["idgm", "idfgm"])
def test_infeasibility_is_proved(method):
    result = pickle.loads(pickle.dumps(solve(INFEASIBLE, method, 1e-3)))
    y, w = result.certificate[:2], result.certificate[2:]
    assert result.status == "infeasible"
    np.testing.assert_allclose(y @ INFEASIBLE.A + w, 0, atol=1e-9)
    assert y.min() >= 0 and y @ INFEASIBLE.b + 5 * abs(w).sum() < 0
    assert solve(INFEASIBLE.replace(lb=6), method).status == "infeasible"


def test_time_limits_end_a_run():
    problem = planted(1).problem
    assert solve(problem, "idgm", max_iter=1e15, time_limit=0.02, delta=1).status == "time_limit"
    assert solve(problem, "idgm", time_limit=0, delta=1).status == "time_limit"
    assert certify(problem, 1e-7, "idgm").run(time_limit=0.02).status == "time_limit"


@pytest.mark.parametrize(
    "settings", [{"primal": "mean"}, {"delta": 0}, {"delta": math.nan}, {"delta": "1"}, {"rho": 1}]
)
def test_bad_settings_are_named(settings):
    with pytest.raises(SettingError, match=next(iter(settings))):
        solve(planted(0).problem, "idgm", **settings)


def test_a_singular_hessian_is_refused():
    with pytest.raises(ProblemError, match=r"singular.*method='auto'"):
        solve(Problem(np.diag([1, 0]), [1, 1], lb=0, ub=1), "idgm")
