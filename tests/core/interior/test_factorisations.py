"""Each way of solving the Newton system, without the refinement that would hide its mistakes."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import Problem, Solver, kernels, solve
from duquad._core.newton import trial_solves

from support import structures
from support.optimality import assert_optimal

each_structure = pytest.mark.parametrize("structure", structures.KINDS, ids=lambda f: f.__name__)


def as_array(M):
    return M.toarray() if sp.issparse(M) else M


def check_solves(H, A, diagonals, rng):
    n, m = H.shape[0], A.shape[0]
    b = rng.standard_normal(n + m)
    trial = trial_solves(Problem(H, np.zeros(n), A if m else None), np.array(diagonals), b)
    K = np.block([[trial["weight"] * as_array(H), as_array(A).T], [as_array(A), np.zeros((m, m))]])
    K *= np.outer(trial["scale"], trial["scale"])
    np.testing.assert_allclose(trial["K @ b"], K @ b, atol=1e-10)
    for diagonal, x in zip(diagonals, trial["solutions"], strict=True):
        free = np.isfinite(diagonal)
        assert not x[~free].any()
        residual = (K @ x - b)[free] + diagonal[free] * x[free]
        assert np.abs(residual).max(initial=0) < 1e-7 * (1 + np.abs(x).max())
    return trial


def any_diagonal(rng, H, A):
    return np.r_[np.ones(H.shape[0]), -np.ones(A.shape[0])] * rng.uniform(0.1, 10, sum(A.shape))


def pinned(diagonal, nodes):
    return np.where(nodes, np.inf * diagonal, diagonal)


@each_structure
def test_solves_agree_with_the_matrix(structure, seeds=range(4)):
    """Whole, with few or most nodes left out, and after changes that keep some of the factors."""
    for seed in seeds:
        rng = np.random.default_rng(seed)
        H, A = structure(rng)
        first = any_diagonal(rng, H, A)
        diagonals = [first]
        for node in rng.integers(len(first), size=5):
            diagonals.append(diagonals[-1] * np.where(np.arange(len(first)) == node, 7, 1))
        diagonals += [pinned(first, rng.random(len(first)) < share) for share in (0.05, 0.7, 1, 0)]
        assert check_solves(H, A, diagonals, rng)["kind"] == structures.KINDS[structure]


def test_a_few_nodes_are_pinned_and_freed_without_new_factors():
    rng = np.random.default_rng(0)
    H, A = structures.gram(rng, 200, 200), rng.standard_normal((200, 200))
    diagonal, out, diagonals = any_diagonal(rng, H, A), rng.random(400) < 0.5, []
    for _ in range(60):
        diagonals.append(pinned(diagonal, out))
        out[rng.choice(np.arange(0, 400, 20), 2)] ^= True
    borders = check_solves(H, A, diagonals, rng)["borders"]
    assert np.count_nonzero(borders) > 40


def test_a_factorisation_large_enough_for_blas():
    rng = np.random.default_rng(0)
    H, A = structures.gram(rng, 1200, 1200), rng.standard_normal((200, 1200))
    check_solves(H, A, [any_diagonal(rng, H, A)], rng)


@pytest.mark.parametrize("name", kernels.available()[:-1])
def test_the_other_processors_kernels(name):
    code = (
        "import test_factorisations as t\n"
        "for structure in t.structures.KINDS: t.test_solves_agree_with_the_matrix(structure, [0])"
    )
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    environment = os.environ | {"DUQUAD_KERNEL": name, "PYTHONPATH": path}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)


def feasible_problem(rng, H, A):
    m, n = A.shape
    middle, room = A @ rng.uniform(-1, 1, n), rng.integers(0, 2, m) * rng.random(m)
    rows = (A, middle, -room, room) if m else (None,) * 4
    return Problem(H, rng.standard_normal(n), *rows, lb=-1, ub=1)


@each_structure
def test_a_solver_follows_new_vectors_values_and_patterns(structure):
    rng = np.random.default_rng(0)
    H, A = structure(rng)
    solver = Solver(feasible_problem(rng, H, A), method="interior")
    sparser = sp.csr_array(A, copy=True)
    sparser.data[::7] = 0
    for new_H, new_A in [
        (H, A),
        (1.01 * H, A),
        (H, 1.01 * A),
        (H + sp.eye_array(H.shape[0]), sparser),
    ]:
        problem = feasible_problem(np.random.default_rng(1), new_H, new_A)
        parts = ("H", "A", "c", "b", "lb_hat", "ub_hat")
        solver.update(**{key: getattr(problem, key) for key in parts})
        for _ in range(2):
            result = solver.solve()
            assert_optimal(solver.problem, result)
            assert result.fopt == pytest.approx(solve(solver.problem).fopt, rel=1e-6, abs=1e-6)
            solver.update(c=problem.c + 1e-3 * rng.standard_normal(problem.n))


@pytest.mark.skipif(kernels.active() == "portable", reason="BLAS takes over sooner there")
def test_a_dense_problem_of_middling_size_leaves_blas_and_its_threads_alone():
    code = (
        "import sys, numpy as np, duquad\n"
        "M = np.random.default_rng(0).standard_normal((600, 400))\n"
        "problem = duquad.Problem(M[:200].T @ M[:200], M[0] + 1, M, 1, lb=-1, ub=1)\n"
        "assert duquad.solve(problem, method='interior').status == 'solved'\n"
        "assert 'scipy.linalg.cython_blas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
