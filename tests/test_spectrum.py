"""Eigenvalue bounds of large sparse matrices, against spectra known in closed form."""

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import ProblemError, spectrum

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
    blocks = sp.csr_array(sp.kron(IDENTITY, [[2.0, 1.0], [1.0, 2.0]]))
    assert spectrum.extreme_eigenvalues(blocks) == pytest.approx((1, 3))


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
