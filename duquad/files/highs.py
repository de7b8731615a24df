"""QPS, MPS and LP files, through HiGHS, which only reads them here. It runs in a child process."""

import warnings
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp

from duquad.errors import DuquadWarning, FileError
from duquad.files.formats import LP_START
from duquad.files.mps_text import tidied, untidied
from duquad.files.values import MemoryAllowance, Variables, damaged

# HiGHS drops small entries and refuses large ones; these are the widest limits that it takes.
OPTIONS = {"small_matrix_value": 1e-12, "large_matrix_value": np.inf, "infinite_cost": np.inf}


def read(content: bytes, allowance: MemoryAllowance) -> Variables:
    """The problem under the toolbox's names, and the names of its variables and rows."""
    model = _model(content)
    lp, n = model.lp_, model.lp_.num_col_
    if any(kind != highspy.HighsVarType.kContinuous for kind in lp.integrality_):
        raise FileError("it has integer variables, and DuQuad solves continuous problems only")
    sign = -1.0 if lp.sense_ == highspy.ObjSense.kMaximize else 1.0
    if sign < 0:
        message = "it is a maximisation: the cost is negated, and fopt is minus the maximum"
        warnings.warn(message, DuquadWarning, stacklevel=1)
    triangle = _matrix(model.hessian_, n, n) if model.hessian_.dim_ else sp.csc_array((n, n))
    return {
        "H": sign * (triangle + sp.tril(triangle, -1).T),
        "c": sign * np.array(lp.col_cost_),
        "constant": sign * lp.offset_,
        "A": _matrix(lp.a_matrix_, lp.num_row_, n),
        "lb_hat": np.array(lp.row_lower_),
        "ub_hat": np.array(lp.row_upper_),
        "lb": np.array(lp.col_lower_),
        "ub": np.array(lp.col_upper_),
        "varnames": list(map(untidied, lp.col_names_)),
        "constrnames": list(map(untidied, lp.row_names_)),
    }


def _model(content: bytes) -> highspy.HighsModel:
    """HiGHS reads by name and reports to a log; the child's folder is a temporary one."""
    try:
        text = content.decode()
    except UnicodeDecodeError:  # only names and comments can hold such bytes
        text = content.decode("latin-1")
    is_lp = LP_START.match(content)
    given, log = Path("given.lp" if is_lp else "given.mps"), Path("log")
    given.write_bytes((text if is_lp else tidied(text)).encode())
    highs = highspy.Highs()
    for name, value in {"log_to_console": False, "log_file": str(log), **OPTIONS}.items():
        highs.setOptionValue(name, value)
    status = highs.readModel(str(given))
    lines = [" ".join(line.split()) for line in log.read_text(errors="replace").splitlines()]
    errors = [line for line in lines if line.startswith("ERROR:")]
    dropped = [line for line in lines if line.startswith("WARNING:") and "ignored" in line]
    for line in dropped:
        if "|value" in line:  # entries under small_matrix_value
            warnings.warn(line.partition(": ")[2], DuquadWarning, stacklevel=1)
        else:  # going on without that line would solve another problem
            errors.append(line.removesuffix(": ignored").replace("is ignored", "is not read"))
    if errors or status == highspy.HighsStatus.kError:
        raise damaged(errors[0].partition(": ")[2] if errors else "HiGHS cannot read it")
    return highs.getModel()


def _matrix(
    columns: highspy.HighsSparseMatrix | highspy.HighsHessian, m: int, n: int
) -> sp.csc_array:
    return sp.csc_array((np.array(columns.value_), columns.index_, columns.start_), shape=(m, n))
