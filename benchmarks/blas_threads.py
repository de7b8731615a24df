"""What it costs or gains to leave BLAS on all its threads, on idle and on busy cores.

Each figure is a median, since threads that wait for a busy core slow only some of the calls.
"""

import contextlib
import multiprocessing
import os
import statistics
import time

import families
from blas import threadpool_limits
from suites import generate

from duquad import solve

ROUNDS, SECONDS = 5, 0.1
SIZES = {
    families.dense: (50, 150, 500, 1000),
    families.linear: (200,),
    families.kernel_regression: (50, 400),
    families.quantile: (100,),
    families.smoothing: (120,),
}


def spin():
    while True:
        pass


@contextlib.contextmanager
def busy_cores(count):
    spinners = [multiprocessing.Process(target=spin, daemon=True) for _ in range(count)]
    for spinner in spinners:
        spinner.start()
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.terminate()
            spinner.join()


def median_seconds(problem):
    """On one thread and on all, which take turns."""
    times = {1: [], os.cpu_count(): []}
    for threads in [*times] * ROUNDS:
        with threadpool_limits(threads):
            end = time.perf_counter() + SECONDS
            while (start := time.perf_counter()) < end:
                solve(problem, eps_abs=1e-6, eps_rel=0)
                times[threads].append(time.perf_counter() - start)
    return statistics.median(times[1]), statistics.median(times[os.cpu_count()])


def main():
    print("| problem | one thread, microseconds | all threads over one, idle | the same, busy |")
    print("| --- | ---: | ---: | ---: |")
    for family, sizes in SIZES.items():
        for size in sizes:
            problem = generate(family, size)
            one, every = median_seconds(problem)
            with busy_cores(os.cpu_count() - 1):
                busy_one, busy_every = median_seconds(problem)
            name = f"{family.__name__.replace('_', ' ')} {size:,}"
            print(
                f"| {name} | {one * 1e6:,.0f} | {every / one:.2f} | {busy_every / busy_one:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
