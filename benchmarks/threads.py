"""`solve_many` on two threads against one: python benchmarks/threads.py"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from duquad import Problem, solve_many

COUNT, N, REPEATS = 200, 150, 7


def random_problem(seed):
    """Dense and strictly convex, with as many rows as variables and a box."""
    rng = np.random.default_rng(seed)
    root, A = rng.standard_normal((2, N, N)) / np.sqrt(N)
    H = root.T @ root + np.eye(N) / 10
    return Problem(H, rng.standard_normal(N), A, rng.uniform(0, 1, N), lb=-1, ub=1)


def seconds(problems, workers):
    began = time.perf_counter()
    results = solve_many(problems, workers=workers)
    elapsed = time.perf_counter() - began
    assert all(result.status == "solved" for result in results)
    return elapsed


def main():
    problems = [random_problem(seed) for seed in range(COUNT)]
    with threadpool_limits(1):  # so that one worker really is one thread
        one, two = np.min([[seconds(problems, w) for w in (1, 2)] for _ in range(REPEATS)], axis=0)
    print(f"{COUNT} problems of n = {N}, best of {REPEATS}")
    print(f"one thread {one:.3f} s, two threads {two:.3f} s: {one / two:.2f} times as fast")


if __name__ == "__main__":
    main()
