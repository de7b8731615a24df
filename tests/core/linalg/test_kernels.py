import os
import subprocess
import sys

import numpy as np
import pytest

from duquad import kernels
from duquad._core.kernels import products

from support.paths import TESTS


@pytest.mark.parametrize("name", kernels.available())
def test_each_kernel_agrees_with_numpy_at_awkward_sizes(name):
    rng = np.random.default_rng(0)
    for rows in (2, 3, 4, 5, 7, 8, 9, 13, 17, 33):
        for cols in (*range(1, 19), 31, 32, 33, 41, 63, 65, 129, 150, 161):
            A, x, y = (rng.standard_normal(shape) for shape in ((rows, cols), cols, rows))
            expected = {
                "A @ x": A @ x,
                "x + a * A.T @ y": x - 0.7 * A.T @ y,
                "x + a * A[0]": x - 0.7 * A[0],
                "A[0] @ x": A[0] @ x,
                "max |x|": abs(x).max(),
                "violation of A[0] <= x <= A[1]": np.r_[0, A[0] - x, x - A[1]].max(),
            }
            found = products(name, A, x, y, -0.7)
            assert found.keys() == expected.keys()
            for formula, value in expected.items():
                assert np.abs(found[formula] - value).max() < 1e-12, (formula, rows, cols)


def python_with_kernel(name, code):
    environment = {**os.environ, "DUQUAD_KERNEL": name}
    code = f"import sys; sys.path.append({str(TESTS)!r})\n{code}"
    return subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("name", kernels.available())
def test_the_dense_route_solves_on_each_kernel(name):
    code = """
import duquad
from support import optimality
for n in (1, 2, 7, 9, 17, 33, 64, 65, 131):
    problem = optimality.random_problem(0, n, 2 * n)
    optimality.assert_optimal(problem, duquad.solve(problem, "active_set"), 1e-8)
print(duquad.kernels.active())
"""
    done = python_with_kernel(name, code)
    assert done.stdout.strip() == name, done.stderr


def test_an_unknown_kernel_is_refused_by_name():
    done = python_with_kernel("mmx", "from duquad import solve")
    assert "DUQUAD_KERNEL" in done.stderr and "'mmx'" in done.stderr
