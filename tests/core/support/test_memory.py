"""Repeated solves hold no more memory, from Python's allocator or from `malloc`."""

import ctypes
import gc
import sys
import weakref

import numpy as np
import pytest

from duquad import Problem, ProblemError, Solver, duquad, solve

from support.first_order_problems import network
from support.optimality import random_problem

pytestmark = pytest.mark.skipif(not sys.getallocatedblocks(), reason="Python counts no blocks")


# Caches and free lists keep a little. A leak of one block, or of 32 bytes, in each of 1000 repeats
# comes to twice this.
SPARE_BLOCKS, SPARE_BYTES = 500, 16_000
LIBC = ctypes.CDLL(None) if sys.platform == "linux" else None


class MallocInfo(ctypes.Structure):
    NAMES = "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost"
    _fields_ = [(name, ctypes.c_size_t) for name in NAMES.split()]


def malloc_bytes():
    """What `malloc` has handed out and not got back; 0 unless the C library is glibc."""
    if not hasattr(LIBC, "mallinfo2"):
        return 0
    LIBC.mallinfo2.restype = MallocInfo
    info = LIBC.mallinfo2()
    return info.uordblks + info.hblkhd


def leaks(repeat, times):
    """Whether the repeats leave more held, twice running: a table that grows does so once."""

    def held():
        gc.collect()
        return np.array([sys.getallocatedblocks(), malloc_bytes()])

    def grows():
        before = held()
        repeat(times)
        return (held() - before > [SPARE_BLOCKS, SPARE_BYTES]).any()

    repeat(100)
    return grows() and grows()


def test_a_leak_from_either_allocator_is_seen():
    kept = []
    assert leaks(lambda times: kept.extend(object() for _ in range(times)), 1000)
    if not malloc_bytes():
        pytest.skip("this C library does not tell what malloc holds")
    assert leaks(lambda times: [LIBC.malloc(32) for _ in range(times)], 1000)


def test_many_updates_and_solves_hold_no_more_memory():
    solver = Solver(random_problem(0, 3, 2))
    costs = np.random.default_rng(0).standard_normal((7, 3))

    def repeat(times):
        for step in range(times):
            solver.update(c=costs[step % 7])
            assert solver.solve().z.size == 3

    assert not leaks(repeat, 100_000)


@pytest.mark.parametrize("method", ["active_set", "interior", "gradient"])
def test_fresh_solves_and_refusals_hold_no_more_memory(method):
    p = random_problem(0, 30, 30, sparse=True)
    parts = p.H, p.c, p.A, p.b, p.lb_hat, p.ub_hat

    def repeat(times):
        for _ in range(times):
            solve(Problem(*parts), method, max_iter=30)
            with pytest.raises(ProblemError):
                Problem(*parts, lb=np.nan)

    assert not leaks(repeat, 1000)


def test_the_toolbox_and_the_certified_methods_hold_no_more_memory():
    p = random_problem(0, 4, 3)

    def repeat(times):
        for _ in range(times):
            duquad(p.H, p.c, p.A, p.b, p.lb_hat, p.ub_hat, opt={"eps_ds": 1e9, "eps_pf": 1e9})
            solve(p, "idfgm", max_iter=1, delta=1e-3)

    assert not leaks(repeat, 1000)


@pytest.mark.parametrize("method", ["auto", "active_set", "interior", "gradient", "idgm"])
@pytest.mark.parametrize("large", [False, True])
def test_a_solver_whose_callback_belongs_to_its_owner_is_freed(method, large):
    class Owner:
        def __init__(self):
            problem = network(400) if large else random_problem(0, 5, 4)
            self.solver = Solver(problem, method, max_iter=5, eps_abs=1e-3, callback=self.note)
            self.solver.solve()

        def note(self, step):
            pass

    owner = weakref.ref(Owner())
    gc.collect()
    assert owner() is None
