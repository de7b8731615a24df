from typing import Any

import numpy as np
from numpy.typing import NDArray

from duquad._core.problem import Problem

def trial_solves(
    problem: Problem, diagonals: NDArray[np.float64], b: NDArray[np.float64]
) -> dict[str, Any]: ...
