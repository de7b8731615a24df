"""A time limit for preprocessing that is written in Python."""

import math
import time


class OutOfTime(Exception):
    """A deadline has passed. Whoever set it catches this, and reports a status."""


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.perf_counter() + seconds

    def seconds_left(self) -> float:
        return max(self._end - time.perf_counter(), 0.0)

    def check(self) -> None:
        if not self.seconds_left():
            raise OutOfTime


NEVER = Deadline(math.inf)
