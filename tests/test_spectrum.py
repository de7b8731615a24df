"""Eigenvalues of large matrices against known spectra, and the limits that end their search."""

import math
import os
import subprocess
import sys
import threading
import time
import warnings

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import (
    DuquadWarning,
    NonConvexError,
    Problem,
    ProblemError,
    Solver,
    duquad,
    solve,
    spectrum,
)
from duquad.spectrum import apart, bounds

from support.first_order_problems import seconds_to_interrupt

N = 3000
LAPLACIAN = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(N, N), format="csr")
LEAST, LARGEST = 2 - 2 * np.cos(np.pi * np.array([1, N]) / (N + 1))
IDENTITY = sp.eye_array(N, format="csr")


def assert_safe_and_close(found, least, largest):
    assert 0.85 * least <= found[0] <= least * (1 + 1e-9)
    assert largest <= found[1] <= 1.02 * largest


@pytest.mark.parametrize("shift", [1.0, 1e-2, 0.0], ids=["easy", "slow", "factored"])
def test_eigenvalue_bounds_lie_on_the_safe_side(shift):
    found = spectrum.extreme_eigenvalues(LAPLACIAN + shift * IDENTITY)
    assert_safe_and_close(found, LEAST + shift, LARGEST + shift)


@pytest.mark.parametrize("shift", [1.0, 1e-7], ids=["easy", "factored"])
def test_a_penalty_is_included_without_being_formed(shift):
    found = spectrum.extreme_eigenvalues(shift * IDENTITY, LAPLACIAN, 0.5)
    assert_safe_and_close(found, shift + LEAST**2 / 2, shift + LARGEST**2 / 2)


def test_diagonal_matrices_and_those_with_few_eigenvalues_are_exact():
    assert spectrum.extreme_eigenvalues(sp.diags_array(np.geomspace(1e-9, 5, N))) == (1e-9, 5)
    for copies in (600, N, 50_000):
        for size, unit in [(2, 1.0), (2, 1e-40), (3, 0.3), (7, 1e40)]:
            block = unit * (np.eye(size) + 1)
            blocks = sp.csr_array(sp.kron(sp.eye_array(copies), block))
            least, largest = spectrum.extreme_eigenvalues(blocks)
            assert (least / unit, largest / unit) == pytest.approx((1, size + 1), rel=1e-9)


def test_a_lone_eigenvalue_beside_a_cluster_is_not_missed():
    blocks = sp.csr_array(sp.block_diag([IDENTITY, [[1, 1e-7], [1e-7, 1]]]))
    assert_safe_and_close(spectrum.extreme_eigenvalues(blocks), 1 - 1e-7, 1 + 1e-7)


@pytest.mark.parametrize("shift", [LEAST, 2 * LEAST, 1.0])
def test_singular_and_indefinite_matrices_are_refused(shift):
    found = spectrum.extreme_eigenvalues(LAPLACIAN - shift * IDENTITY)
    with pytest.raises(ProblemError):
        spectrum.require_definite(*found, N, "advice")


def test_the_norm_is_exact_when_small_and_safe_when_large():
    small = np.random.default_rng(0).standard_normal((40, 70))
    for A in (small, small.T, sp.csr_array(small)):
        assert spectrum.squared_norm(A) == pytest.approx(np.linalg.norm(small, 2) ** 2, rel=1e-13)
    wide = sp.hstack([LAPLACIAN, LAPLACIAN], format="csr")
    assert 1 <= spectrum.squared_norm(wide) / (2 * LARGEST**2) <= 1.02
    assert spectrum.squared_norm(sp.csr_array((N, N))) == 0


@pytest.mark.parametrize(("n", "unit"), [(101, 1.0), (228, 1e-200), (300, 1e200)])
def test_a_large_dense_matrix_gets_lapacks_eigenvalues(monkeypatch, n, unit):
    monkeypatch.setattr(spectrum, "ONE_CALL_ORDER", 100)
    M = np.random.default_rng(n).standard_normal((n, n))
    for H in (M + M.T, M @ M.T, np.diag(M[0]), np.ones((n, n)), np.zeros((n, n))):
        expected, given = np.linalg.eigvalsh(H)[[0, -1]], unit * H
        found = np.divide(spectrum.extreme_eigenvalues(given), unit)
        assert found == pytest.approx(
            expected, rel=0, abs=spectrum.rounding(abs(expected).max(), n)
        )
        assert np.array_equal(given, unit * H)


@pytest.mark.parametrize("form", [np.array, sp.csr_array])
def test_a_gram_matrix_made_in_pieces_is_whole(monkeypatch, form):
    monkeypatch.setattr(spectrum, "ONE_CALL_WORK", 4000)
    A = np.random.default_rng(0).standard_normal((40, 23))
    np.testing.assert_allclose(spectrum.gram(form(A)), A.T @ A, atol=1e-12)
    with pytest.raises(spectrum.OutOfTime):
        spectrum.gram(form(A), spectrum.Deadline(0))


@pytest.mark.parametrize("H", [np.ones((2, 2)), np.ones((600, 600)), LAPLACIAN / 2])
def test_an_overflow_is_named(H):
    with pytest.raises(ProblemError, match="overflows"), np.errstate(all="ignore"):
        spectrum.extreme_eigenvalues(H * 1.5e308)


def test_a_long_factorisation_gives_the_same_in_another_process(monkeypatch):
    monkeypatch.setattr(bounds, "SHORT_FACTORING", 0)
    assert_safe_and_close(spectrum.extreme_eigenvalues(LAPLACIAN), LEAST, LARGEST)


def test_the_other_process_can_be_ended_and_done_without(monkeypatch):
    assert apart.call_apart(os.getpid, (), spectrum.NEVER) != os.getpid()
    with pytest.raises(spectrum.OutOfTime):
        apart.call_apart(time.sleep, (30,), spectrum.Deadline(0.05))
    assert seconds_to_interrupt(lambda: apart.call_apart(time.sleep, (30,), spectrum.NEVER)) < 5
    monkeypatch.setattr(sys, "executable", "/nowhere/python")
    assert apart.call_apart(math.sqrt, (4,), spectrum.NEVER) == 2


def slow_to_prepare(n):
    M = np.random.default_rng(0).standard_normal((n, 50))
    return Problem(M @ M.T / 1e5 + np.eye(n), M[:, 0], M.T[:20], 0.1, lb=-1, ub=1)


@pytest.mark.parametrize("method", ["gradient", "idgm", "idfgm"])
@pytest.mark.parametrize("sparse", [False, True])
def test_the_time_limit_covers_the_eigenvalues(method, sparse):
    """They would show that H is singular, which is an error."""
    H = sp.kron(IDENTITY, np.ones((2, 2))) if sparse else np.kron(np.eye(300), np.ones((2, 2)))
    problem = Problem(H, np.ones(H.shape[0]), lb=-1, ub=1)
    with pytest.raises(ProblemError, match="singular"):
        solve(problem, method)
    result = solve(problem, method, time_limit=0, z0=np.full(problem.n, 0.5), history=True)
    assert (result.status, result.iterations, result.history) == ("time_limit", 0, [])
    assert result.method == method and (result.z == 0.5).all()


@pytest.mark.parametrize("method", ["gradient", "idgm"])
def test_a_solver_finds_the_eigenvalues_once_and_outside_its_solves(monkeypatch, method):
    solver = Solver(slow_to_prepare(60), method, eps_abs=1e-2, time_limit=60)
    monkeypatch.setattr(spectrum, "_exact", lambda M, deadline: pytest.fail("found again"))
    solver.update(c=np.ones(60))
    assert solver.solve().status == "solved"


def test_a_row_that_gains_a_side_counts_in_the_next_solve():
    problem = Problem(np.eye(2), [-9, 9], np.diag([1, 30]), None, -np.inf, [1, np.inf])
    solver = Solver(problem, "idgm", eps_abs=1e-2)
    solver.update(lb_hat=[-np.inf, -30], ub_hat=np.inf)
    assert solver.solve().z == pytest.approx([9, -1], abs=1e-2)


def test_the_toolbox_needs_no_scipy_for_a_small_dense_problem():
    code = """if True:
        import sys, duquad
        for algorithm in range(1, 9):
            duquad.duquad([[2, 1], [1, 2]], [1, 1], [1, 2], 1, 0, 0, opt={"algorithm": algorithm})
        sys.exit("scipy" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


def test_ctrl_c_among_the_eigenvalues_leaves_nothing_running():
    p, threads = slow_to_prepare(2500), set(threading.enumerate())
    assert seconds_to_interrupt(lambda: duquad(p.H, p.c, p.A, p.b)) < 2
    assert all(isinstance(left, threading.Timer) for left in set(threading.enumerate()) - threads)


def convexity_verdict(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DuquadWarning)
        try:
            call()
        except NonConvexError:
            return "not convex"
        except ProblemError as error:  # convex enough, but the method asks for more
            assert "positive definite" in str(error)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("least", [0, -1e-18, -1e-12, -1e-9, -1e-6, -1e-2])
def test_every_method_gives_one_verdict_on_convexity(least):
    p = Problem(np.diag([1, least]), [1, 1], [1, 0], 0, 0, 0, lb=-1, ub=1)
    expected = convexity_verdict(lambda: solve(p))
    for method in ("interior", "active_set", "gradient", "idgm", "idfgm"):
        assert convexity_verdict(lambda method=method: solve(p, method)) == expected
    parts = p.H, p.c, p.A, p.b, 0, 0, p.lb, p.ub
    for opt in ({"algorithm": number} for number in range(9)):
        assert convexity_verdict(lambda opt=opt: duquad(*parts, opt=opt)) == expected
