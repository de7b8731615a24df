"""The layers are checked, and the names that the first release gave still lead somewhere."""

import pickle
import runpy
import subprocess
import sys

import pytest

from duquad import Problem, Result

from support.paths import DATA, ROOT


@pytest.mark.parametrize(
    ("file", "line", "fault"),
    [
        ("interior/new.pyx", "from duquad._core.problem cimport Problem", None),
        (
            "model/new.pxd",
            "from duquad._core.solver cimport Solver",
            "may not import driver/solver",
        ),
        ("interior/new.pyx", "from duquad._core.gradient import Route", "may not import gradient/"),
        ("driver/new.pyx", "    from duquad.certified import certify", "import duquad.certified"),
        ("driver/new.pyx", "from scipy.linalg.cython_blas cimport dgemm", "linalg/blas alone"),
        ("extras/new.pyx", "", "has no row"),
        ("c/methods/new.c", '#include "qp.h"', None),
        ("c/linalg/new.c", '#include "qp.h"', "may not import qp/qp"),
    ],
)
def test_the_layer_check_finds_a_wrong_import(file, line, fault, tmp_path):
    for name in (
        "model/problem.pyx",
        "driver/solver.pyx",
        "gradient/gradient.pyx",
        "c/qp/qp.h",
        file,
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(line if name == file else "")
    found = list(runpy.run_path(str(ROOT / ".ci" / "check_layers.py"))["faults"](tmp_path))
    assert len(found) == (fault is not None) and all(fault in text for text in found)


def test_subpackages_resolve_after_a_bare_import():
    names = "files.read_qp bridge.ScriptError interfaces mpc.MPC kernels.active chapter.certify"
    code = "import duquad; " + "; ".join(f"duquad.{name}" for name in names.split())
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_pickles_of_the_first_release_open():
    problem, result, certificate = pickle.loads((DATA / "release_1.pickle").read_bytes())
    assert isinstance(problem, Problem) and isinstance(result, Result)
    assert result.status == "solved" and problem.cost(result.z) == pytest.approx(-28 / 3)
    assert certificate.run().fopt == pytest.approx(result.fopt, abs=certificate.eps)
