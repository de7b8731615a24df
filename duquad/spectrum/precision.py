"""What double precision leaves of an eigenvalue."""

import math
import sys

from duquad.errors import ProblemError


def rounding(largest: float, n: int) -> float:
    """The error to expect in a computed eigenvalue of a matrix of order n."""
    return 4 * math.sqrt(n) * sys.float_info.epsilon * abs(largest)


def require_finite(number: float) -> None:
    if not math.isfinite(number):
        raise ProblemError("H or A'A overflows double precision; expected data nearer to 1 in size")
