"""The QP is found under any of the usual names, and never guessed at."""

import runpy

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from duquad import DuquadWarning, FileError, Problem, SettingError, load
from duquad.files import read_qp

from support.qp_files import KNOWN, QUADPROG, TOOLBOX, A, H, assert_same_qp, b, c, lb, ub, write_mat

INF = np.inf
BOX = {"lb": lb, "ub": ub}
OSQP = {
    "P": H,
    "q": c,
    "A": np.vstack([A, np.eye(3)]),
    "l": np.r_[-INF, -INF, -INF, lb],
    "u": np.r_[b, ub],
}
NAMED = {
    "toolbox": TOOLBOX,
    "toolbox, manual": {"H": H, "c": c, "G": A, "g": b} | BOX,
    "toolbox, sides": {"H": H, "c": c, "A": A, "ub_hat": b} | BOX,
    "chapter": {"Q": H, "q": c, "G": A, "g": -b} | BOX,
    "quadprog": QUADPROG,
    "quadprog, struct": {"H": H, "f": c, "Aineq": A, "bineq": b, "Aeq": [], "beq": []} | BOX,
    "quadprog, mixed": {"H": H, "f": c, "Aineq": A, "b": b} | BOX,
    "osqp": OSQP,
    "osqp, triangle": OSQP | {"P": np.triu(H)},
    "qpsolvers": {"P": H, "q": c, "G": A, "h": b, "A": [], "b": []} | BOX,
}
UNRELATED = {
    "n": 3,
    "note": "run 4",
    "times": np.array([1.0, "two"], object),
    "spectrum": np.array([1j, 2]),
    "settings": {"h": 0.1, "f": 50, "name": "x"},
    "video": np.zeros((2, 2, 2)),
}


def each(change):
    return lambda parts: {name: change(np.asarray(part)) for name, part in parts.items()}


def narrow(part):
    return part.astype(np.int16 if np.isfinite(part).all() else np.float32)


def case_changed(parts):
    """The names that differ by case alone keep theirs."""
    return {name if name in "QqGg" else name.swapcase(): part for name, part in parts.items()}


STORED = {
    "clean": lambda parts: parts,
    "narrow": each(narrow),
    "columns": each(lambda part: part.reshape(-1, 1) if part.ndim == 1 else part),
    "sparse": each(lambda part: sp.csc_array(np.atleast_2d(part))),
    "1e20": each(lambda part: part.clip(-1e20, 1e20)),
    "single 1e30": each(lambda part: part.clip(-1e30, 1e30).astype(np.float32)),
    "other case": case_changed,
    "among others": lambda parts: UNRELATED | parts,
    "in a struct": lambda parts: UNRELATED | {"study": {"qp": parts | UNRELATED}},
}


@pytest.fixture
def file(tmp_path):
    return lambda variables: write_mat(tmp_path / "qp.mat", variables)


@pytest.mark.parametrize("stored", STORED)
def test_every_naming_reads_as_the_clean_file(file, stored):
    for naming, parts in NAMED.items():
        saved = read_qp(file(STORED[stored](parts)))
        assert saved.naming == naming.partition(",")[0]
        assert saved.variable == ("study.qp" if stored == "in a struct" else ".")
        assert_same_qp(saved.problem, KNOWN)


def test_logical_storage(file):
    parts = {"H": np.eye(2, dtype=bool), "c": [True, False], "A": sp.csc_array([[True, True]])}
    assert_same_qp(load(file(parts | {"b": True})), Problem(np.eye(2), [1, 0], [1, 1], 1))


@pytest.mark.parametrize(
    "parts",
    [
        {"H": H, "f": c, "A": A[:2], "b": b[:2], "Aeq": A[2], "beq": b[2]},
        {"P": H, "q": c, "G": A[:2], "h": b[:2], "A": sp.csc_array(A[2:]), "b": b[2]},
    ],
)
def test_equalities_follow_the_inequalities(file, parts):
    assert_same_qp(load(file(parts)), Problem(H, c, A, b, [-INF, -INF, 0], 0))


@pytest.mark.parametrize("naming", ["toolbox", "quadprog"])
def test_an_infinite_right_hand_side_is_no_limit(file, naming):
    problem = load(file(NAMED[naming] | {"b": [3, 1e20, INF]}))
    assert problem.row_upper.tolist() == [3, INF, INF]
    assert problem.row_lower.tolist() == [-INF] * 3


def test_the_constant_and_rows_that_are_no_bounds(file):
    problem = load(file({"P": H, "q": c, "r": 9, "A": A, "l": b}))
    assert_same_qp(problem, Problem(H, c, A, lb_hat=b, constant=9))


def test_an_empty_cost_part_is_zero(file):
    assert_same_qp(load(file(QUADPROG | {"H": []})), KNOWN.replace(H=None))
    assert_same_qp(load(file(QUADPROG | {"f": []})), KNOWN.replace(c=None))


def test_a_short_bound_means_what_it_does_in_quadprog(file):
    with pytest.warns(DuquadWarning, match="only the first 1 of 3"):
        assert load(file(QUADPROG | {"lb": 0})).lb.tolist() == [0, -INF, -INF]


@pytest.mark.parametrize(
    "variables",
    [
        TOOLBOX | {"g": 9.81, "f": -43.0, "h": 0.01, "a": 2.0},
        TOOLBOX | {"f": c},
        TOOLBOX | {"backup": TOOLBOX},
        NAMED["quadprog, struct"] | {"A": np.eye(2), "B": np.ones(2), "Q": np.eye(2), "R": 1.0},
        NAMED["toolbox, manual"] | {"A": np.eye(2), "b": np.ones(2)},
        NAMED["quadprog, struct"] | {"b": 2.0},
        NAMED["quadprog, struct"] | {"A": "text", "b": {"field": 1.0}},
        OSQP | {"b": 2.0},
        OSQP | {"R": 0.1, "Q": np.eye(2)},
    ],
)
def test_names_that_occur_by_chance_do_no_harm(file, variables):
    assert_same_qp(load(file(variables)), KNOWN)


def test_opt_and_the_start_are_kept(file):
    saved = read_qp(file(TOOLBOX | {"z0": [1, 2, 3], "opt": {"algorithm": 4, "rho": []}}))
    assert (saved.z0.tolist(), saved.opt) == ([1, 2, 3], {"algorithm": 4})
    assert read_qp(file(QUADPROG | {"x0": [3, 2, 1]})).z0.tolist() == [3, 2, 1]
    with pytest.warns(DuquadWarning, match="x0 .* is not used"):
        assert read_qp(file(QUADPROG | {"x0": [0, 0]})).z0 is None


OTHER = TOOLBOX | {"c": -c}


@pytest.mark.parametrize(
    ("variables", "hint", "choice"),
    [
        ({"one": TOOLBOX, "two": OTHER}, "in one.*in two.*--variable", {"variable": "one"}),
        (TOOLBOX | {"two": OTHER}, r"--variable \. ", {"variable": "."}),
        ({"two": {"H": H, "c": c}, "one": TOOLBOX}, "--variable", {"variable": "one"}),
        ({"runs": np.array([OTHER, TOOLBOX])}, r"runs\(2\)", {"variable": "runs{2}"}),
        (QUADPROG | {"c": -c}, "toolbox.*quadprog.*--naming", {"naming": "quadprog"}),
        (NAMED["chapter"] | {"P": 2 * H}, "--naming", {"naming": "chapter"}),
        (TOOLBOX | {"G": -A, "g": b}, "--map G= --map g=", {"names": {"G": None, "g": None}}),
        (
            {"H": H, "c": c, "A": A, "b": b, "LB": lb, "Lb": c, "ub": ub},
            "Lb .* --map lb1=Lb",
            {"names": {"lb": "LB", "Lb": None}},
        ),
    ],
)
def test_two_candidates_are_listed_and_can_be_chosen_from(file, variables, hint, choice):
    with pytest.raises(FileError, match=hint):
        load(file(variables))
    assert_same_qp(load(file(variables), **choice), KNOWN)


def test_other_names_can_be_mapped(file):
    path = file({"hessian": H, "gradient": c, "rows": A, "b": b} | BOX)
    with pytest.raises(FileError, match=r"no QP here; it holds hessian \(3x3\), .*--map"):
        load(path)
    assert_same_qp(load(path, names={"H": "hessian", "c": "gradient", "A": "rows"}), KNOWN)
    with pytest.raises(FileError, match="no variable hesian"):
        load(path, names={"H": "hesian"})
    with pytest.raises(SettingError, match="usual name comes first"):
        load(path, names={"hessian": "H"})
    with pytest.raises(SettingError, match="naming"):
        load(path, naming="excel")
    with pytest.raises(FileError, match="no struct qp"):
        load(path, variable="qp")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"f": c[:2]}, "f is a vector of length 2; expected a vector of length 3"),
        ({"H": H[:2]}, r"H \(2x3\) should be a square"),
        ({"H": H * 1j}, "should be real"),
        ({"A": A[:, :2]}, r"A \(3x2\) should have 3 columns"),
        ({"b": b[:2]}, "b is a vector of length 2"),
        ({"b": [1, np.nan, 1]}, r"b\[1\] is NaN"),
        ({"lb": "none"}, r"lb \(text\)"),
        ({"Aeq": A}, "Aeq is given but beq is not"),
        ({"beq": b}, r"beq \(vector of 3\) is not used"),
    ],
)
def test_a_faulty_part_is_named_and_never_dropped(file, change, cause):
    with pytest.raises(FileError, match=cause):
        load(file(QUADPROG | change))


def test_the_public_collections_load_as_their_reference_reader_gives_them(shared):
    readers = runpy.run_path(str(shared / "referee" / "problems.py"))
    for folder, pattern in (("maros", "*.mat"), ("mpc", "*.npz")):
        paths = sorted((shared / "data" / folder).glob(pattern))
        assert paths
        for path in paths:
            problem, expected = load(path), readers[f"{folder}_qp"](path)
            for name in "HA":
                assert not (
                    sp.csr_array(getattr(problem, name)) != sp.csr_array(getattr(expected, name))
                ).nnz, path
            found = problem.c, problem.row_lower, problem.row_upper, problem.lb, problem.ub
            vectors = expected.c, expected.lo, expected.hi, expected.lb, expected.ub
            assert all(map(np.array_equal, found, vectors)), path
            if folder == "maros":
                assert problem.constant == scipy.io.loadmat(path, variable_names="r")["r"].item()
