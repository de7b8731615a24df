"""`solve_many` on threads, on processes and on a Dask cluster."""

import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from duquad import NonConvexError, Problem, ProblemError, SettingError, solve_many

TARGETS = np.linspace(-2, 2, 12)


def sweep():
    """The nearest point of [-1, 1] to each target, and then two bad problems."""
    nearest = [Problem(np.eye(2), [-target, 0], lb=-1, ub=1) for target in TARGETS]
    return [*nearest[:5], Problem(-np.eye(2), [1, 1]), "no problem", *nearest[5:]]


def check(outcomes):
    assert [type(outcome) for outcome in outcomes[5:7]] == [NonConvexError, ProblemError]
    results = outcomes[:5] + outcomes[7:]
    assert [result.z[0] for result in results] == pytest.approx(TARGETS.clip(-1, 1), abs=1e-7)
    assert {result.status for result in results} == {"solved"}


def test_results_come_in_order_and_a_bad_problem_loses_no_other():
    check(solve_many(iter(sweep())))
    assert solve_many([]) == []


def test_threads_solve_at_the_same_time():
    meeting, waited = threading.Barrier(2, timeout=30), set()

    def meet(_step):
        if threading.get_ident() not in waited:
            waited.add(threading.get_ident())
            meeting.wait()

    results = solve_many(sweep()[:2], workers=2, method="interior", callback=meet)
    assert [(result.status, result.method) for result in results] == [("solved", "interior")] * 2
    assert len(waited) == 2


def test_progress(capsys):
    check(solve_many(sweep(), progress=True))
    assert "14/14" in capsys.readouterr().err


def test_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        check(solve_many(sweep(), executor=pool))
        assert pool.submit(abs, -1).result() == 1


def test_a_dask_cluster():
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        check(solve_many(sweep(), executor=client.get_executor(), progress=True))
        with pytest.raises(SettingError, match="get_executor"):
            solve_many(sweep(), executor=client)


def test_an_interruption_cancels_what_has_not_begun():
    held = threading.Event()

    class Interrupted(ThreadPoolExecutor):
        futures = ()

        def submit(self, *arguments):
            if len(self.futures) == 3:
                raise KeyboardInterrupt
            self.futures += (super().submit(held.wait, 30),)
            return self.futures[-1]

    with Interrupted(1) as pool:
        with pytest.raises(KeyboardInterrupt):
            solve_many(sweep(), executor=pool)
        held.set()
    assert all(future.cancelled() for future in pool.futures[1:])


@pytest.mark.parametrize("mistake", [{"eps_abs": -1}, {"tolerance": 1}, {"workers": 0}])
def test_a_bad_setting_is_raised(mistake):
    with pytest.raises(SettingError, match=next(iter(mistake))):
        solve_many(sweep()[:3], **mistake)
