"""MPS, QPS and LP files as their many writers make them."""

import numpy as np
import pytest

from duquad import DuquadWarning, FileError, Problem, load
from duquad.files import highs, read_qp
from duquad.files.values import MemoryAllowance

from support.qp_files import assert_same_qp

QPS = """NAME          tiny
ROWS
 N  cost
 L  cap
 G  low
COLUMNS
    y         cost      -2             cap       1
    y         low       3
    z         cost      -1             cap       1
RHS
    rhs       cap       1              low       -4
RANGES
    rng       cap       5
BOUNDS
 UP bnd       z         7
QUADOBJ
    y         y         4
    y         z         1
    z         z         6
ENDATA
"""
LP = """\\ written by hand
Minimize
 cost: - 2 y - z + [ 4 y ^ 2 + 2 y * z + 6 z ^ 2 ] / 2
Subject To
 cap: y + z <= 1
 low: 3 y >= -4
Bounds
 z <= 7
End
"""
TINY = Problem([[4, 1], [1, 6]], [-2, -1], [[1, 1], [3, 0]], None, -4, [1, np.inf], 0, [np.inf, 7])
MIRROR = "    z         y         1.0\nENDATA"

DIALECTS = {
    "both triangles": [("ENDATA", MIRROR)],
    "both triangles in QSECTION": [("ENDATA", MIRROR), ("QUADOBJ", "QSECTION cost")],
    "QMATRIX": [("ENDATA", MIRROR), ("QUADOBJ", "QMATRIX")],
    "the Hessian after ENDATA": [("QUADOBJ", "ENDATA\nNAME          tiny\nQUADOBJ")],
    "sets named like rows and columns": [("rhs", "cap"), ("rng", "low"), ("bnd", "y  ")],
    "sets without names": [("rhs", "   "), ("rng", "   "), ("bnd", "   ")],
    "OBJECT BOUND": [("QUADOBJ", "OBJECT BOUND\n LO bnd       -9\nQUADOBJ")],
    "comments": [("cost\n", "cost      $ the cost\n* more\n"), ("  3\n", "  3    $ 2 and 1\n")],
    "names with $": [("cap", "$ca"), ("z ", "$z")],
    "names with spaces": [("cap", "c p"), ("y  ", "y 1"), ("rhs", "r s")],
    "a name outside ASCII": [("cap", "é")],
    "OBJNAME": [("ROWS", "OBJNAME\n    cost\nROWS\n N  other")],
    "lazy rows": [(" G  low", "LAZYCONS\n G  low")],
    "a column in two runs": [("    y         low       3\n", ""), ("RHS", " y low 3\nRHS")],
    "no indentation": [("\n    ", "\n"), ("\n ", "\n"), ("rhs", "RHS")],
    "small letters": [(QPS, QPS.lower())],
    "tabs": [("  ", "\t")],
}


@pytest.fixture
def read(tmp_path, monkeypatch):
    """The reader itself, without the cost of a child process."""
    monkeypatch.chdir(tmp_path)

    def read(text):
        parts = highs.read(text.encode(), MemoryAllowance(1))
        return Problem(**{name: part for name, part in parts.items() if "names" not in name})

    return read


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_gives_the_same_problem(read, dialect):
    text = QPS
    for old, new in DIALECTS[dialect]:
        assert old in text
        text = text.replace(old, new)
    assert_same_qp(read(text), TINY)


@pytest.mark.parametrize("sense", ["OBJSENSE MAXIMIZE", "OBJSENSE\n    MAX", "OBJSENSE    max"])
def test_a_maximisation_is_seen_however_it_is_written(read, sense):
    with pytest.warns(DuquadWarning, match="maximisation"):
        assert read(QPS.replace("ROWS", f"{sense}\nROWS")).c.tolist() == [2, 1]


def test_a_negative_upper_bound_lifts_the_default_lower_one(read):
    with pytest.warns(DuquadWarning, match="z has a negative upper bound"):
        assert read(QPS.replace(" 7", "-7")).lb.tolist() == [0, -np.inf]


def test_an_lp_file_keeps_its_names(tmp_path):
    (tmp_path / "qp.txt").write_text(LP)
    saved = read_qp(tmp_path / "qp.txt")
    assert_same_qp(saved.problem, TINY.replace(lb_hat=[-np.inf, -4]))
    assert (saved.origins.row(1), saved.origins.variable(1)) == ("low", "z")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("End", "General\n z\nEnd", "integer"),
        ("y + z", "y + z + 2", "constant on the left"),
        ("y + z", "y + [ z ^ 2 ]", "quadratic constraints"),
        ("End", "", "cut short"),
    ],
)
def test_an_lp_file_is_never_read_in_part(read, old, new, cause):
    with pytest.raises(FileError, match=cause):
        read(LP.replace(old, new))


def test_lp_solves_format_is_not_taken_for_cplexs(tmp_path):
    (tmp_path / "qp.lp").write_text("max: 2 y;\nc1: y <= 1;\n")
    with pytest.raises(FileError, match=r"not a MAT.*CPLEX LP"):
        load(tmp_path / "qp.lp")
