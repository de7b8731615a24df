"""The cost of one inner step of duquad(), beside one single-threaded BLAS dgemv of the same size.

python benchmarks/inner_step.py [N ...]
"""

import argparse
import contextlib
import io
import time

import numpy as np
from scipy.linalg.blas import dgemv
from threadpoolctl import threadpool_limits

from duquad import duquad, kernels

STEPS, ROUNDS = 500, 60


def inner_step_seconds(H: np.ndarray, c: np.ndarray) -> float:
    opt = {"algorithm": 1, "maxiter_outer": 1, "maxiter_inner": STEPS // 2, "eps_inner": 0}
    with contextlib.redirect_stdout(io.StringIO()):
        output = duquad(H, c, lb=-1e3, ub=1e3, opt=opt).output
    return output.time_tot_inner / output.iterations_inner_tot


def dgemv_seconds(H: np.ndarray, x: np.ndarray, transposed: int) -> float:
    by_columns, y = np.asfortranarray(H), np.zeros(len(x))
    began = time.perf_counter()
    for _ in range(STEPS):
        dgemv(1.0, by_columns, x, 0.0, y, 0, 1, 0, 1, transposed, 1)
    return (time.perf_counter() - began) / STEPS


def compare(n: int) -> tuple[float, float]:
    """The best times. dgemv goes the faster way round, less the cost of a call from Python."""
    rng = np.random.default_rng(0)
    basis = np.linalg.qr(rng.standard_normal((n, n)))[0]
    H, c = basis * np.geomspace(1e-4, 1, n) @ basis.T, rng.standard_normal(n)
    rounds = [
        (
            inner_step_seconds(H, c),
            min(dgemv_seconds(H, c, 0), dgemv_seconds(H, c, 1)),
            dgemv_seconds(H[:1, :1], c[:1], 0),
        )
        for _ in range(ROUNDS)
    ]
    step, product, call = np.min(rounds, axis=0)
    return step, product - call


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", metavar="N", type=int, nargs="*", default=[50, 150])
    print(f"kernel: {kernels.active()}\n{'n':>6} {'step, us':>10} {'dgemv, us':>10} {'ratio':>6}")
    with threadpool_limits(1):
        for n in parser.parse_args().sizes:
            step, product = compare(n)
            print(f"{n:6d} {step * 1e6:10.2f} {product * 1e6:10.2f} {step / product:6.2f}")


if __name__ == "__main__":
    main()
