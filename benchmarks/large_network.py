"""Time and peak memory of the gradient route as a network grows, on one thread and on two.

python benchmarks/large_network.py [FLOWS ...]
"""

import argparse
import multiprocessing
import resource
import sys
import time

import numpy as np
import scipy.sparse as sp

from duquad import Problem, solve

ROUNDS = 3


def network(flows: int) -> Problem:
    """Each flow has its own quadratic utility and passes four links of limited capacity."""
    rng, links = np.random.default_rng(flows), flows // 2
    passed = rng.integers(links, size=4 * flows, dtype=np.intc)
    starts = np.arange(0, 4 * flows + 1, 4, dtype=np.intc)
    A = sp.csc_array((np.ones(4 * flows), passed, starts), shape=(links, flows))
    H = sp.diags_array(rng.uniform(1, 10, flows), format="csc")
    return Problem(H, -rng.uniform(1, 10, flows), A, rng.uniform(2, 8, links), lb=0, ub=1)


def measure(flows: int) -> str:
    problem, seconds = network(flows), {1: np.inf, 2: np.inf}
    for threads in (1, 2) * ROUNDS:
        began = time.perf_counter()
        result = solve(problem, eps_abs=1e-6, eps_rel=0, threads=threads)
        seconds[threads] = min(seconds[threads], time.perf_counter() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return (
        f"{flows:9d} {result.status:>8} {result.iterations:6d} {megabytes:8.0f} "
        f"{seconds[1]:12.4f} {seconds[2]:12.4f} {seconds[1] / seconds[2]:5.2f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", metavar="FLOWS", type=int, nargs="*", default=[10**4, 10**5, 10**6])
    sizes = parser.parse_args().sizes
    print("    flows   status  steps  peak MB  1 thread, s 2 threads, s  gain")
    # A new process for each size, since the peak of a process never falls.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for line in pool.imap(measure, sizes):
            print(line, flush=True)


if __name__ == "__main__":
    main()
