"""`solve_many` on two threads against one: python benchmarks/threads.py"""

import time

import families
import numpy as np
from blas import threadpool_limits
from suites import generate

from duquad import solve_many

COUNT, N, REPEATS = 200, 150, 7


def seconds(problems, workers):
    began = time.perf_counter()
    results = solve_many(problems, workers=workers)
    elapsed = time.perf_counter() - began
    assert all(result.status == "solved" for result in results)
    return elapsed


def main():
    problems = [generate(families.dense, N, seed) for seed in range(COUNT)]
    with threadpool_limits(1):  # so that one worker really is one thread
        one, two = np.min([[seconds(problems, w) for w in (1, 2)] for _ in range(REPEATS)], axis=0)
    print(f"{COUNT} problems of n = {N}, best of {REPEATS}")
    print(f"one thread {one:.3f} s, two threads {two:.3f} s: {one / two:.2f} times as fast")


if __name__ == "__main__":
    main()
