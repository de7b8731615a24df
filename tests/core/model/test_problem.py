"""Input as people type it."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import DuquadError, DuquadWarning, Problem, ProblemError, solve

H = np.array([[4.0, 1, 0], [1, 2, 0], [0, 0, 3]])
A = np.array([[1.0, 1, 1], [0, 2, 1]])
CLEAN = {"H": H, "c": np.array([1.0, 2, 3]), "A": A, "b": np.array([1.0, 5])}


def dense(matrix):
    return matrix.toarray() if sp.issparse(matrix) else matrix


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def unaligned(array):
    raw = np.zeros(array.nbytes + 1, np.uint8)[1:].view(float).reshape(array.shape)
    raw[...] = array
    return raw


FORMS = {
    "list": np.ndarray.tolist,
    "uint8": lambda x: x.astype(np.uint8),
    "float32": lambda x: x.astype(np.float32),
    "big-endian": lambda x: x.astype(">f8"),
    "fractions": lambda x: np.vectorize(Fraction)(x),
    "fortran": np.asfortranarray,
    "reversed": lambda x: np.flip(np.flip(x).copy()),
    "strided": lambda x: np.repeat(x, 2, axis=-1)[..., ::2],
    "columns": lambda x: x.reshape(len(x), -1),
    "matrix": lambda x: np.atleast_2d(x).view(np.matrix),
    "read-only": read_only,
    "unaligned": unaligned,
    "sparse integers": lambda x: sp.csr_array(np.atleast_2d(x).astype(np.int16)),
    **{
        f"{layout}_{kind}": lambda x, name=f"{layout}_{kind}": getattr(sp, name)(np.atleast_2d(x))
        for layout in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
        for kind in ("matrix", "array")
    },
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_reads_as_the_clean_arrays(form):
    problem = Problem(**{name: form(value) for name, value in CLEAN.items()})
    for name, value in CLEAN.items():
        np.testing.assert_array_equal(dense(getattr(problem, name)), value)


@pytest.mark.parametrize("layout", [sp.csr_array, sp.csc_array])
@pytest.mark.parametrize("index", [np.int32, np.int64])
def test_duplicate_and_unsorted_entries_are_summed_and_left_as_they_were(layout, index):
    parts = np.array([1.0, 3, 1, 2, 0, 1]), np.array([1, 0, 0, 1, 0, 0], index)
    given = layout((*parts, np.array([0, 3, 6], index)), shape=(2, 2))
    np.testing.assert_array_equal(Problem(given, [0, 0]).H.toarray(), [[4, 1], [1, 2]])
    np.testing.assert_array_equal(given.indices, [1, 0, 0, 1, 0, 0])


def test_duplicates_do_not_overflow_a_narrow_type():
    given = sp.coo_array((np.array([200, 200], np.uint8), ([0, 0], [0, 0])))
    assert Problem(given, [1]).H[0, 0] == 400


@pytest.mark.parametrize("order", "CF")
def test_a_dense_array_of_mostly_zeros_comes_back_dense_and_whole(order):
    rng = np.random.default_rng(0)
    rows = np.asarray(rng.standard_normal((70, 53)) * (rng.random((70, 53)) < 0.03), order=order)
    problem = Problem(np.eye(53), np.ones(53), rows, np.ones(70))
    assert isinstance(problem.A, np.ndarray)
    np.testing.assert_array_equal(problem.A, rows)


def test_absent_parts_and_scalars():
    problem = Problem(None, [1, 2], [1, 1], 3, lb=0, ub=[])
    assert (problem.n, problem.m) == (2, 1) and not problem.H.any()
    assert problem.row_lower == -np.inf and problem.row_upper == 3
    assert list(problem.lb) == [0, 0] and list(problem.ub) == [np.inf] * 2
    assert Problem(H, None, A, lb_hat=0).ub_hat.tolist() == [np.inf] * 2
    assert Problem(2, 1, [1, 2, 3], [1, 1, 1]).A.shape == (3, 1)
    assert Problem(H, [], [], [], [], []).A.shape == (0, 3)


def test_a_problem_is_its_own_unchanging_copy():
    mine = {name: value.copy() for name, value in CLEAN.items()}
    problem = Problem(**mine)
    solve(problem)
    for name, value in mine.items():
        np.testing.assert_array_equal(value, CLEAN[name])
        value[...] = 0
        np.testing.assert_array_equal(getattr(problem, name), CLEAN[name])
        with pytest.raises(ValueError, match="read-only"):
            getattr(problem, name)[0] = 9


@pytest.mark.parametrize("form", [np.array, sp.csc_array])
def test_an_asymmetric_H_is_symmetrised_with_a_warning_unless_by_rounding(form):
    given = form([[2.0, 2], [0, 2]])
    with pytest.warns(DuquadWarning, match="not symmetric"):
        problem = Problem(given, [0, 0])
    np.testing.assert_array_equal(dense(problem.H), [[2, 1], [1, 2]])
    assert given[0, 1] == 2
    tidied = dense(Problem(form([[2, 1 + 1e-15], [1, 2]]), [0, 0]).H)
    assert tidied[0, 1] == tidied[1, 0]


def damaged(layout):
    matrix = layout(A)
    matrix.indices[0] = 10**6
    return matrix


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("H", np.ones((3, 2)), "3 by 2; expected a square"),
        ("H", np.ones((3, 3, 3)), "expected a matrix"),
        ("H", np.diag([1, np.nan, 1]), r"\[1, 1\] is NaN"),
        ("H", sp.csr_array(np.diag([1, 1, np.inf])), r"\[2, 2\] is inf"),
        ("H", H * 1j, "complex"),
        ("A", sp.csc_array(A * 1j), "complex"),
        ("A", A.T, "expected 3 columns"),
        ("A", [[1, 2, 3], [4]], "rectangular"),
        ("A", damaged(sp.csc_array), "damaged"),
        ("A", damaged(lambda x: sp.csr_array(x.astype(int))), "damaged"),
        ("c", [1, 2], "length 2; expected a vector of length 3"),
        ("c", 1, "a scalar"),
        ("c", "abc", "text"),
        ("c", [1, None, 2], "cannot be read"),
        ("c", [1, np.inf, 2], r"\[1\] is inf"),
        ("c", np.ma.masked_equal([1, 2, 3], 2), "masked"),
        ("b", np.zeros(3), "each row of A"),
        ("lb", np.array([0, np.nan, 0]), "NaN"),
        ("lb", np.inf, "or -inf for no limit"),
        ("ub_hat", [0, -np.inf], "or inf for no limit"),
        ("constant", np.nan, "finite"),
    ],
)
def test_bad_input_is_named(name, value, words):
    with pytest.raises(ProblemError, match=rf"^{name}\b.*{words}") as caught:
        Problem(**{**CLEAN, name: value})
    assert isinstance(caught.value, DuquadError) and isinstance(caught.value, ValueError)


def test_row_limits_need_rows_and_a_problem_needs_variables():
    with pytest.raises(ProblemError, match="ub_hat is given but A is not"):
        Problem(H, None, ub_hat=1)
    with pytest.raises(ProblemError, match="at least one variable"):
        Problem([], [])


def test_cost_residuals_replace_and_pickle():
    problem = Problem(**CLEAN, lb=0, constant=2)
    assert problem.cost([1, 1, 1]) == 13.5
    assert problem.residuals([0, 0, 0]) == (0, 0, 0)
    assert problem.residuals([1, 1, 1], [0, 0], [0, 0, 0]) == (2, 6, 17)
    assert problem.residuals([np.nan, 0, 0]) == (np.inf,) * 3
    twin = pickle.loads(pickle.dumps(problem.replace(c=[0, 0, 0])))
    assert twin.cost([1, 1, 1]) == 7.5 and twin.row_upper.tolist() == [1, 5]
