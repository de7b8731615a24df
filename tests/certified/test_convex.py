"""The general convex problem, on seeded problems built around a chosen optimum."""

import runpy

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import ConvexProblem, InputError, certify, solve
from duquad.certified import rates
from duquad.certified.convex import minimise_lagrangian

from support.paths import ROOT


def planted(seed):
    """An entropy cost, which does not exist below zero; an equality, a ball and a slack ball."""
    rng, n = np.random.default_rng(seed), 4
    u, x = rng.uniform(0.6, 1.4, n), np.array([rng.normal(0, 0.3), rng.uniform(0.1, 0.5), 0])
    u[0] = 0.5
    a, centres = rng.normal(0, 0.5, n), rng.uniform(0.5, 1.5, (2, n))
    squares = np.sum((u - centres) ** 2, axis=1) + np.array([0, 1])

    def jacobian(v):
        assert np.all((v >= 0.5) & (v <= 1.5))
        return np.vstack([a, v - centres])

    c = -(np.log(u) + 1 + x @ jacobian(u)) + 0.3 * (u == 0.5)
    problem = ConvexProblem(
        lambda v: v @ (np.log(v) + c),
        lambda v: np.log(v) + 1 + c,
        lambda v: np.append(a @ (v - u), (np.sum((v - centres) ** 2, axis=1) - squares) / 2),
        (lambda v: sp.csr_array(jacobian(v))) if seed == 1 else jacobian,
        np.full(n, 0.5),
        1.5,
        sigma_f=1 / 1.5,
        L_f=2,
        c_g=np.linalg.norm([a, *(0.5 + abs(centres - 1))]),
        L_g=1,
        equalities=1,
    )
    return problem, u, x


def error(problem, u, optimum):
    g = problem.g(u)
    return max(abs(problem.cost(u) - problem.cost(optimum)), np.linalg.norm([g[0], *g[1:].clip(0)]))


@pytest.mark.parametrize("seed", range(4))
def test_certified_runs_are_eps_optimal(seed):
    problem, u, x = planted(seed)
    radius = np.linalg.norm(x)
    assert radius <= certify(problem, 0.1).dual_radius <= 10 * radius
    variant, eps = rates.VARIANTS[seed], (0.4, 0.02, 0.1, 0.002)[seed]
    certificate = certify(problem, eps, variant.method, variant.primal, radius)
    result = certificate.run()
    assert result.iterations == certificate.outer_iterations and certificate.operations is None
    assert error(problem, result.z, u) <= eps


@pytest.mark.parametrize("stop", ["bound", "count"])
def test_inner_solves_reach_delta(stop, monkeypatch):
    if stop == "count":  # the bound is then never met
        from duquad.certified.convex import model_step

        def unhelpful(problem, u, slope, curvature):
            return model_step(problem, u, slope, curvature)[0], 1e9 / curvature

        monkeypatch.setattr("duquad.certified.convex.model_step", unhelpful)
    for seed in range(2, 14):
        (problem, u, x), delta = planted(seed), 10.0**-seed
        found = minimise_lagrangian(problem, x, np.where(u > 1, 0.5, 1.5), delta, lambda: False)
        assert problem.cost(found) + x @ problem.g(found) - problem.cost(u) <= delta


def test_solve_checks_its_answer():
    problem, u, x = planted(0)
    result = solve(problem, eps_abs=1e-5, delta=1e-14)
    assert (result.status, result.method) == ("solved", "idfgm")
    np.testing.assert_allclose(result.z, u, atol=1e-3)
    np.testing.assert_allclose(result.lambda_rows, x, atol=1e-3)
    np.testing.assert_allclose(result.lambda_bounds, [-0.3, 0, 0, 0], atol=1e-3)
    assert solve(problem, max_iter=3, delta=1e-3).status == "max_iter"
    assert solve(problem, "idgm", time_limit=0.01, delta=1e-3).status == "time_limit"
    assert solve(problem, eps_abs=1e-5, z0=u, lambda_rows0=x, delta=1e-14).iterations == 1


def disc(**changes):
    parts = {
        "f": lambda u: (u - 2) @ (u - 2),
        "gradient": lambda u: 2 * (u - 2),
        "g": lambda u: u @ u - 1,
        "jacobian": lambda u: 2 * u,
    }
    constants = {"lb": [-1, -1], "ub": 1, "sigma_f": 2, "L_f": 2, "c_g": 3, "L_g": 2}
    return ConvexProblem(**parts | constants | changes)


REFUSED = {
    "f has the curvature 2 .*3 to 4": {"sigma_f": 3, "L_f": 4},
    "f has the curvature 2 .*1 to 1.5": {"sigma_f": 1, "L_f": 1.5},
    "check the derivative": {"gradient": lambda u: u - 2},
    r"g\[0\] has the curvature 2": {"L_g": 0},
    r"g\[0\] has the curvature -2": {"g": lambda u: 1 - u @ u, "jacobian": lambda u: -2 * u},
    "c_g is 2, but": {"c_g": 2},
    "infeasible|no Slater point": {"g": lambda u: u @ u + 1},
    "no Slater point": {"g": lambda u: u @ u},
    "unbounded": {"ub": None},
    "sigma_f is 0": {"sigma_f": 0},
    "sigma_f <= L_f": {"sigma_f": 3},
    "expected a function": {"g": 1},
    "equalities is 2": {"equalities": 2},
    r"gradient\(u\) is a vector of length 3": {"gradient": lambda u: np.zeros(3)},
    r"jacobian\(u\) is 2 by 2": {"jacobian": lambda u: np.eye(2)},
    r"f\(u\)\[0\] is NaN": {"f": lambda u: np.nan},
}


@pytest.mark.parametrize("message", REFUSED)
def test_false_constants_and_bad_functions_are_refused(message):
    with pytest.raises(InputError, match=message):
        certify(disc(**REFUSED[message]), 0.01)


def test_an_exception_in_a_function_ends_the_run():
    with pytest.raises(ZeroDivisionError):
        solve(disc(g=lambda u: 1 // int(not u.any())))


def test_there_need_be_no_constraints():
    problem = disc(g=lambda u: [], jacobian=lambda u: [])
    np.testing.assert_allclose(certify(problem, 1e-3).run().z, [1, 1])


@pytest.mark.parametrize("name", ["network_utility", "dc_power_flow", "quadratic_constraints"])
def test_examples_agree_with_scipy(name):
    found = runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    assert found["reference"].success
    np.testing.assert_allclose(found["result"].z, found["reference"].x, atol=0.01)
