"""SciPy is slow to import, so a small dense problem must do without it."""

import subprocess
import sys

FIRST_ANSWERS = """
import sys
import numpy as np
from duquad import Problem, solve

rng = np.random.default_rng(0)
root, A, c = rng.standard_normal((30, 30)), rng.standard_normal((45, 30)), rng.standard_normal(30)
for H in (root @ root.T, root[:, :5] @ root[:, :5].T, None):
    assert solve(Problem(H, 10 * c, A, 1, lb=-1, ub=1)).status == "solved"
assert "scipy" not in sys.modules
"""


def test_small_dense_problems_are_solved_without_scipy():
    subprocess.run([sys.executable, "-c", FIRST_ANSWERS], check=True, timeout=60)
