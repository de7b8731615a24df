import numpy as np
import pytest
import scipy.sparse as sp

from duquad import Problem, load, solve
from duquad._core.convexity import check_convexity
from duquad.errors import DuquadWarning, NonConvexError

from support.interior_problems import PATTERNS, symmetric_pattern


def check(H):
    check_convexity(Problem(H, np.zeros(H.shape[0])))


def with_lowest_eigenvalue(M, share):
    """M, shifted so that its lowest eigenvalue is that share of its largest row sum."""
    singular = M - np.linalg.eigvalsh(M)[0] * np.eye(len(M))
    return singular + share * np.abs(singular).sum(axis=1).max() * np.eye(len(M))


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("size", [9, 60, 300])
@pytest.mark.parametrize("kind", PATTERNS)
def test_the_verdict_follows_the_lowest_eigenvalue(kind, size, form):
    M = symmetric_pattern(np.random.default_rng(size), kind, size)
    for share in (1e-3, 0):
        check(form(with_lowest_eigenvalue(M, share)))
    for share in (-5e-11, -2e-5):
        with pytest.warns(DuquadWarning, match="slightly non-convex"):
            check(form(with_lowest_eigenvalue(M, share)))
    for share in (-4e-5, -0.1):
        with pytest.raises(NonConvexError, match="H is not convex"):
            check(form(with_lowest_eigenvalue(M, share)))


@pytest.mark.parametrize("scale", [1e-100, 1e-8, 1e8, 1e100])
def test_the_verdict_ignores_the_scale(scale):
    root = np.random.default_rng(0).standard_normal((3, 8))
    check(scale * (root.T @ root))
    with pytest.raises(NonConvexError):
        check(scale * np.array([[1, 2], [2, 1.0]]))


@pytest.mark.parametrize("H", [[[0, 1], [1, 0]], [[-1]], [[1, 0, 0], [0, 0, 0], [0, 0, -0.01]]])
def test_small_indefinite_matrices_are_refused(H):
    with pytest.raises(NonConvexError):
        check(np.array(H, dtype=float))


def test_a_large_sparse_matrix_is_not_made_dense():
    n = 200_000
    bending = sp.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n))
    check(bending.T @ bending)
    with pytest.raises(NonConvexError):
        check(bending.T @ bending - 0.01 * sp.eye_array(n))


def test_values_is_solved_with_a_warning(shared):
    with pytest.warns(DuquadWarning, match="slightly non-convex"):
        assert solve(load(shared / "data" / "maros" / "VALUES.mat")).status == "solved"


def test_low_rank_does_not_hide_negative_curvature():
    """The diagonal alone is explained by five rows, so only the other entries tell."""
    rng = np.random.default_rng(0)
    root = rng.standard_normal((5, 200)) * 10.0 ** rng.integers(-1, 2, 200)
    H = root.T @ root
    check(H)
    H[150, 199] = H[199, 150] = H[150, 199] + 0.01 * np.abs(H).sum(axis=1).max()
    with pytest.raises(NonConvexError):
        check(H)
