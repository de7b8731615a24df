"""What the tests of the first-order loops share."""

import signal
import threading
import time

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import Problem

from support.optimality import random_problem


def network(n, seed=0):
    """Flows with a separable cost, each through four of n/2 links of limited capacity."""
    rng = np.random.default_rng(seed)
    route = (rng.integers(n // 2, size=4 * n), np.tile(np.arange(n), 4))
    A = sp.csr_array((np.ones(4 * n), route), shape=(n // 2, n))
    H = sp.diags_array(rng.uniform(1, 10, n))
    return Problem(H, -rng.uniform(1, 10, n), A, rng.uniform(2, 8, n // 2), lb=0, ub=1)


def mixed(n, m, seed, diagonal=False, sparse=False):
    """Strictly convex, with every kind of row and bound, and a diagonal H on request."""
    p = random_problem(seed, n, m, sparse=sparse, boxed=False).replace(constant=0)
    return p.replace(H=sp.diags_array(p.H.diagonal() ** 3)) if diagonal else p


def seconds_to_interrupt(endless):
    """How long `endless()` runs on after Ctrl-C."""
    pressed = []

    def press():
        pressed.append(time.perf_counter())
        signal.raise_signal(signal.SIGINT)

    # A process started in the background inherits an ignored SIGINT.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.1, press)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            endless()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    return time.perf_counter() - pressed[0]
