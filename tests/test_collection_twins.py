"""A generated twin of each Maros-Meszaros problem that other tests read, with the trait that makes
it awkward. These run where the collection is absent."""

import json

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from duquad import DuquadWarning, Problem, solve
from duquad.cli import main

from support.optimality import assert_optimal


def standard_form(rng, A, size=1.0, forced=0.0):
    """Az = b and z >= 0 at a degenerate vertex, with curvature on a tenth of the variables.

    One more row holds a share `forced` of the zero variables at zero, which leaves no interior.
    """
    n = A.shape[1]
    z = size * rng.random(n) * (rng.random(n) < 0.35)
    A = sp.vstack([A, sp.csr_array([(z == 0) * (rng.random(n) < forced) * 1.0])])
    H = sp.diags_array((np.arange(n) < n // 10) * 10 / size)
    slack_costs = (z == 0) * rng.random(n) * (rng.random(n) < 0.7)
    c = slack_costs - H @ z - A.T @ rng.standard_normal(A.shape[0])
    return Problem(H, c, A, A @ z, 0, 0, lb=0), z


def sparse_rows(rng, m, n, decades=0.0):
    entries = rng.choice([-1.0, 1.0], 3 * n) * 10 ** rng.uniform(-decades, decades, 3 * n)
    return sp.csr_array(
        (entries, (rng.integers(m, size=3 * n), np.repeat(np.arange(n), 3))), (m, n)
    )


def dependent_rows(rng):
    A = sparse_rows(rng, 60, 100, 1)
    return standard_form(rng, sp.vstack([A, A[:5] + A[5:10]]), forced=0.3)


def staircase(rng):
    stage, carried = np.c_[np.eye(6), rng.random((6, 8)) ** 6], np.eye(6, 14)
    A = sp.kron(sp.eye_array(7), stage) - sp.kron(sp.eye_array(7, k=-1), carried)
    return standard_form(rng, A, size=1e5)


LINEAR_PROGRAMS = {
    "QAFIRO": lambda rng: standard_form(rng, sparse_rows(rng, 20, 32)),
    "QBORE3D": dependent_rows,
    "QETAMACR": lambda rng: standard_form(rng, sparse_rows(rng, 80, 140, 1), forced=0.5),
    "QGROW7": staircase,
    "QSCFXM1": lambda rng: standard_form(rng, sparse_rows(rng, 70, 110, 2), size=1e3),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", LINEAR_PROGRAMS)
def test_degenerate_and_nearly_linear(name, seed):
    problem, z = LINEAR_PROGRAMS[name](np.random.default_rng(seed))
    result = solve(problem, "interior", eps_abs=1e-6, eps_rel=0)
    assert_optimal(problem, result, 2e-6)
    assert result.fopt == pytest.approx(problem.cost(z), rel=1e-8, abs=1e-5)


def differences(n, order):
    return sp.csr_array(np.diff(np.eye(n), order, axis=0))


def yao(n):
    """The convex sequence nearest to a concave one: every row is active, with huge multipliers."""
    return Problem(sp.eye_array(n), -np.sin(np.arange(n) / n), differences(n, 2), lb_hat=0)


def stadat(n):
    """The least bending of a rising curve that stays near noisy data: a singular band of H."""
    data = np.sqrt(np.arange(n) / n) + np.random.default_rng(0).uniform(-0.01, 0.01, n)
    bending = n * differences(n, 2)
    return Problem(
        bending.T @ bending, None, differences(n, 1), 0, 0, None, data - 0.02, data + 0.02
    )


@pytest.mark.parametrize("twin", [yao, stadat])
def test_shape_constrained_fits(twin):
    problem = twin(500)
    assert_optimal(problem, solve(problem, "interior", eps_abs=1e-6, eps_rel=0), 2e-6)


def test_a_kernel_printed_to_five_digits_is_solved_with_a_warning():
    """As VALUES."""
    places = np.linspace(0, 3, 100)
    H = np.exp(-(np.subtract.outer(places, places) ** 2)).round(5)
    problem = Problem(H, np.sin(4 * places), np.sign(places - 1.4), 0, 0, 0, lb=0, ub=10)
    with pytest.warns(DuquadWarning, match="slightly non-convex"):
        assert_optimal(problem, solve(problem))


@pytest.mark.parametrize("n", [3, 40])
def test_the_toolbox_solves_a_file_in_the_collections_layout(n, tmp_path, capsys):
    """As HS35, DUAL3 and DUAL4: a dense H over a simplex, with the bounds as the last rows."""
    rng = np.random.default_rng(n)
    root, z = rng.standard_normal((n, n)), rng.random(n) * (np.arange(n) % 3 > 0)
    H, z = root @ root.T / n + np.eye(n), z / z.sum()
    c = (z == 0) - H @ z - 1
    rows, lower = sp.csc_array(np.vstack([np.ones(n), np.eye(n)])), np.r_[1, np.zeros(n)]
    layout = {"P": sp.csc_array(H), "q": c, "r": 9, "A": rows, "l": lower, "u": np.ones(n + 1)}
    scipy.io.savemat(tmp_path / "twin.mat", layout | {"n": n, "m": n + 1})
    flags = "--algorithm 3 --eps-ds 1e-11 --eps-pf 1e-7 --eps-inner 1e-14 --maxiter-outer 1e5"
    assert main(["solve", str(tmp_path / "twin.mat"), "--json", *flags.split()]) == 0
    found = json.loads(capsys.readouterr().out)["fopt"]
    assert found == pytest.approx(z @ H @ z / 2 + c @ z + 9, abs=2e-6)
