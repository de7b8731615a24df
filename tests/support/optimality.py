"""Random QPs, and checks of answers in plain NumPy that share nothing with the solver's own."""

import numpy as np
import scipy.sparse as sp

from duquad import Problem


def random_problem(seed, n=8, m=10, rank=None, sparse=False, boxed=True):
    """Feasible, with every kind of row and bound. H has the given rank, or is definite."""
    rng = np.random.default_rng([seed, n, m])
    root = rng.standard_normal((n, n if rank is None else rank))
    H = root @ root.T / n + (0.1 * np.eye(n) if rank is None else 0)
    A = rng.standard_normal((m, n)) * (rng.random((m, n)) < (0.4 if sparse else 1))
    inside, b = rng.uniform(-1, 1, n), rng.standard_normal(m)

    def limits(value, chances):
        kind = rng.choice(["equal", "range", "lower", "upper", "free"], len(value), p=chances)
        below, above = rng.uniform(0, 1, (2, len(value))) * (kind != "equal")
        return (
            np.where(np.isin(kind, ["upper", "free"]), -np.inf, value - below),
            np.where(np.isin(kind, ["lower", "free"]), np.inf, value + above),
        )

    lb_hat, ub_hat = limits(A @ inside - b, [0.15, 0.3, 0.25, 0.25, 0.05])
    lb, ub = limits(inside, [0.05, 0.95, 0, 0, 0] if boxed else [0.05, 0.25, 0.2, 0.2, 0.3])
    form = sp.csc_array if sparse else np.asarray
    return Problem(form(H), 3 * rng.standard_normal(n), form(A), b, lb_hat, ub_hat, lb, ub, 1.5)


def limits_of(problem):
    return (
        np.r_[problem.b + problem.lb_hat, problem.lb],
        np.r_[problem.b + problem.ub_hat, problem.ub],
    )


def residuals(problem, result):
    z, multipliers = result.z, np.r_[result.lambda_rows, result.lambda_bounds]
    lower, upper = limits_of(problem)
    values = np.r_[problem.A @ z, z]
    gradient = problem.H @ z + problem.c
    pressed = np.where(multipliers > 0, upper, lower)
    real = np.isfinite(pressed)
    stationarity = gradient + problem.A.T @ result.lambda_rows + result.lambda_bounds
    return (
        np.r_[0, lower - values, values - upper].max(),
        np.abs(np.r_[stationarity, multipliers[~real]]).max(),
        abs(z @ gradient + pressed[real] @ multipliers[real]),
    )


def assert_optimal(problem, result, tolerance=1e-6):
    assert result.status == "solved"
    assert max(residuals(problem, result)) <= tolerance


def assert_infeasible(problem, result):
    assert result.status == "infeasible"
    proof = result.certificate
    lower, upper = limits_of(problem)
    assert np.abs(problem.A.T @ proof[: problem.m] + proof[problem.m :]).max() < 1e-8
    used = proof != 0
    assert np.where(proof > 0, upper, lower)[used] @ proof[used] < 0


def assert_unbounded(problem, result):
    assert result.status == "unbounded"
    ray = result.certificate
    lower, upper = limits_of(problem)
    rates = np.r_[problem.A @ ray, ray]
    assert np.abs(problem.H @ ray).max() < 1e-8 and problem.c @ ray < 0
    assert np.all(rates[np.isfinite(upper)] < 1e-8) and np.all(rates[np.isfinite(lower)] > -1e-8)
    assert residuals(problem, result)[0] < 1e-6
