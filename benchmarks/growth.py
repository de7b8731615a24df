"""How time and peak memory grow with size, as a Markdown table. Leave two cores idle.

python benchmarks/growth.py [--network FLOWS ...] [--dense N ...]
"""

import argparse
import math
import multiprocessing
import resource
import sys
import time

import families
from blas import threadpool_limits
from suites import generate

from duquad import solve

ROUNDS = 3
COLUMNS = (
    "problem",
    "nonzeros",
    "status",
    "method",
    "iterations",
    "seconds",
    "two threads",
    "peak MB",
)


def row(cells):
    return f"| {' | '.join(map(str, cells))} |"


def measure(case):
    kind, size = case
    problem = generate(getattr(families, kind), size)
    seconds = dict.fromkeys((1, 2) if kind == "network" else (1,), math.inf)
    with threadpool_limits(1):
        for threads in [*seconds] * ROUNDS:
            began = time.perf_counter()
            result = solve(problem, eps_abs=1e-6, eps_rel=0, threads=threads)
            seconds[threads] = min(seconds[threads], time.perf_counter() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / 1e6 * (1 if sys.platform == "darwin" else 1024)
    shown = [f"{seconds[threads]:.3g}" if threads in seconds else "" for threads in (1, 2)]
    outcome = (result.status, result.method, result.iterations)
    return row(
        [f"{kind} {size}", problem.H.size + problem.A.size, *outcome, *shown, round(megabytes)]
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--network", type=int, nargs="*", default=[10**3, 10**4, 10**5, 10**6])
    parser.add_argument("--dense", type=int, nargs="*", default=[100, 500, 1000, 2000])
    cases = [(kind, size) for kind, sizes in vars(parser.parse_args()).items() for size in sizes]
    print(row(COLUMNS), row(["---"] * len(COLUMNS)), sep="\n")
    # A new process for each case, since the peak of a process never falls.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for line in pool.imap(measure, cases):
            print(line, flush=True)


if __name__ == "__main__":
    main()
