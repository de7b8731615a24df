"""duquad() against 84 recorded runs of the MATLAB toolbox's C code."""

import os
import subprocess
import sys

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from duquad import duquad, kernels
from duquad.resources import matlab_folder

ARGUMENTS = ("H", "c", "A", "b", "lb_hat", "ub_hat", "lb", "ub", "z0", "opt")
RECORDED = matlab_folder() / "private" / "toolbox_runs.mat"
CASES = scipy.io.loadmat(RECORDED, simplify_cells=True)["cases"]


def assert_close(ours, recorded):
    np.testing.assert_allclose(ours, recorded, rtol=0, atol=1e-8)


def check(case, form=np.asarray):
    arguments = {name: case[name] for name in ARGUMENTS}
    ours = duquad(**arguments | {"H": form(case["H"]), "A": form(case["A"])})
    assert ours.exitflag == case["exitflag"]
    assert_close(ours.zopt, case["zopt"])
    assert_close(ours.fopt, case["fopt"])
    for name, recorded in case["output"].items():
        if name.endswith("_vector"):
            assert_close(ours.output[name], recorded)
        else:
            assert ours.output[name] == recorded, name
    kept = min(case["A"].shape)  # the toolbox cuts its multipliers short
    assert ours.lambda1.shape == case["b"].shape
    assert_close(ours.lambda1[:kept], case["lambda1"])
    assert_close(ours.lambda2[:kept] if np.ndim(ours.lambda2) else ours.lambda2, case["lambda2"])
    assert np.ndim(ours.lambda2) == np.ndim(case["lambda2"])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_recorded_run_is_reproduced_dense_and_sparse(case):
    check(case)
    check(case, sp.csc_array)


@pytest.mark.parametrize("kernel", kernels.available())
def test_every_kernel_reproduces_every_run(kernel):
    environment = os.environ | {"DUQUAD_KERNEL": kernel, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, __file__], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1] == f"84 runs agree on {kernel}"


if __name__ == "__main__":
    for recorded_case in CASES:
        check(recorded_case)
    print(f"{len(CASES)} runs agree on {kernels.active()}")
