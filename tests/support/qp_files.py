"""What the tests of files share: one known QP, random ones, and writers independent of `save`."""

import subprocess

import h5py
import numpy as np
import scipy.io
import scipy.sparse as sp

from duquad import Problem

from support.paths import DATA

SAVED = DATA / "saved"

# The QP of the files in SAVED. Its optimum is z = (-1, 2, 0), with cost -43.
H = np.array([[6.0, 2, 1], [2, 5, 2], [1, 2, 4]])
c = np.array([-8.0, -30, -3])
A = np.array([[1.0, 2, 0], [-1, 1, 3], [2, 0, 1]])
b = np.array([3.0, 4, 5])
lb = np.array([-1.0, -1, 0])
ub = np.array([2, np.inf, 3])
TOOLBOX = {"H": H, "c": c, "A": A, "b": b, "lb": lb, "ub": ub}
QUADPROG = {"H": H, "f": c, "A": A, "b": b, "lb": lb, "ub": ub}
KNOWN = Problem(**TOOLBOX)
OPTIMUM = np.array([-1.0, 2, 0])
PARTS = ("H", "c", "A", "b", "lb_hat", "ub_hat", "lb", "ub", "constant")


def dense(matrix):
    return matrix.toarray() if sp.issparse(matrix) else matrix


def assert_same_qp(found, expected):
    for name in ("H", "c", "A", "row_lower", "row_upper", "lb", "ub", "constant"):
        parts = (dense(getattr(problem, name)) for problem in (found, expected))
        np.testing.assert_array_equal(*parts, err_msg=name)


def random_parts(seed):
    """The toolbox's arguments, of any shape down to one variable or no row, on wild scales."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 6), rng.integers(0, 6)

    def numbers(*shape):
        return rng.standard_normal(shape) * 10.0 ** rng.integers(-12, 12, shape)

    def matrix(entries):
        return sp.csc_array(entries) if rng.random() < 0.4 else entries

    def limits(size, sign):
        return sign * np.where(rng.random(size) < 0.3, np.inf, abs(numbers(size)))

    half = np.triu(numbers(n, n) * (rng.random((n, n)) < 0.7))
    return {
        "H": matrix(half + half.T),
        "c": numbers(n),
        "A": matrix(numbers(m, n) * (rng.random((m, n)) < 0.7)),
        "b": numbers(m),
        "lb_hat": limits(m if rng.random() < 0.6 else 0, -1),
        "ub_hat": limits(m, 1),
        "lb": limits(n, -1),
        "ub": limits(n if rng.random() < 0.6 else 0, 1),
    }


def write_mat(path, variables, **options):
    scipy.io.savemat(path, variables, **options)
    return path


def write_v73(path, variables):
    """The layout in which MATLAB writes v7.3, which neither SciPy nor Octave can."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            _write_v73(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return path


def _write_v73(parent, name, value):
    if isinstance(value, dict):
        node = parent.create_group(name)
        for field, item in value.items():
            _write_v73(node, field, item)
    elif sp.issparse(value):
        node, value = parent.create_group(name), sp.csc_array(value)
        node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
        node["jc"] = value.indptr.astype(np.uint64)
        if value.nnz:
            node["data"], node["ir"] = value.data, value.indices.astype(np.uint64)
    elif (value := np.atleast_2d(value)).size:
        node = parent.create_dataset(name, data=value.T, compression="gzip")
    else:
        node = parent.create_dataset(name, data=np.array(value.shape, np.uint64))
        node.attrs["MATLAB_empty"] = np.uint8(1)
    node.attrs["MATLAB_class"] = np.bytes_("struct" if isinstance(value, dict) else "double")


def run_octave(octave, folder, script):
    command = [octave, "--norc", "--no-history", "--quiet", "--eval", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout
