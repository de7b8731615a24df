"""MPC.worst_case, against the compiled export at its own states and at 100000 others."""

import json
import os
import signal
import threading
import time

import numpy as np
import pytest
import scipy.io

from duquad import InputError, solve
from duquad.cli import main
from duquad.mpc import MPC, balancing_robot

from support.exports import INFEASIBLE, MAX_ITER, SOLVED, Exported
from support.plants import CART, aircraft, random_plant

UNRULY = random_plant(np.random.default_rng(1), horizon=3, du_min=-0.5, du_max=0.5, y_max=1)
# Each is a plant and the half widths of its box.
CASES = {
    "cart": (MPC(**CART), {"x": [5.2, 0.7], "u_prev": 1}),
    "robot": (balancing_robot(), {"x": [0.3, 1, 10, 100]}),
    "aircraft": (MPC(**aircraft(5)), {"x": [20, 0.6, 10, 10], "reference": [0, 10]}),
    "all signals": (
        MPC(**UNRULY | {"u_min": [-1, 0.2], "u_max": [1, 0.2], "soft": [50, np.inf]}),
        {"x": [2, 2, 0], "u_prev": [1, 0.5], "disturbance": 5, "reference": [2, 0]},
    ),
}


def worst_over(mpc, box, **settings):
    ends = {f"{name}_{end}": sign * np.array(half) for name, half in box.items()
            for end, sign in (("low", -1), ("high", 1))}  # fmt: skip
    return mpc.worst_case(**ends, **settings)


def samples(exported, box, count):
    """Points of the box, of which many lie on its faces, and the replies to them."""
    rng, names = np.random.default_rng(0), ("x", "u_prev", "disturbance", "reference")
    points = [
        rng.uniform(-1.1, 1.1, (count, size)).clip(-1, 1) * np.resize(box.get(name, 0), size)
        for name, size in zip(names, exported.sizes[1:], strict=True)
    ]
    return exported.fresh(*points)


@pytest.mark.parametrize("case", CASES)
def test_the_export_reaches_the_worst_case_and_never_passes_it(tmp_path, case):
    mpc, box = CASES[case]
    worst = worst_over(mpc, box)
    assert worst.exact and worst.iterations > 8 and (abs(worst.state) <= box["x"]).all()
    exported = Exported(mpc, tmp_path, optimise="-O1", max_iter=worst.iterations + 1)
    assert exported.at(worst).iterations == worst.iterations
    replies = samples(exported, box, 100_000)
    assert replies.iterations.max() <= worst.iterations
    assert set(replies.status) <= {SOLVED, INFEASIBLE}
    assert (INFEASIBLE in replies.status) == bool(worst.infeasible)
    for part in worst.infeasible[:20]:
        problem = mpc.problem(part.state, part.u_prev, part.reference, part.disturbance)
        assert exported.at(part).status == INFEASIBLE and solve(problem).status == "infeasible"


def test_the_operations_are_those_that_a_cortex_m4_counts(tmp_path):
    mpc, box = MPC(**CART), {"x": [3, 0.4], "u_prev": 1}
    worst, exported = worst_over(mpc, box), Exported(mpc, tmp_path, board=True)
    most = max(exported.at(worst).operations, *samples(exported, box, 60).operations)
    assert 0.95 * worst.operations <= most <= worst.operations
    assert not worst.u_prev.any()  # so the state alone shows it


def test_a_previewed_signal_varies_from_step_to_step(tmp_path):
    mpc, box = MPC(1, 1, 1, 0.1, 4, u_min=-1, u_max=1, y_max=2), {"x": 1, "reference": 6}
    held, previewed = worst_over(mpc, box), worst_over(mpc, box, preview=True)
    exported = Exported(mpc, tmp_path, preview=True)
    assert previewed.exact and previewed.reference.shape == (4, 1)
    assert exported.at(previewed).iterations == previewed.iterations > held.iterations
    assert samples(exported, box, 20_000).iterations.max() <= previewed.iterations


def test_the_infeasible_parts_are_the_faces_of_the_feasible_set():
    """x+ = x + u with |u| <= 1 and |x| <= 2 can be saved from |x| <= 3 alone."""
    mpc = MPC(1, 1, 1, 1, 4, u_min=-1, u_max=1, x_min=-2, x_max=2)
    assert mpc.worst_case(-3, 3).infeasible == []
    parts = mpc.worst_case(-4, 9).infeasible
    np.testing.assert_allclose([part.state[0] for part in parts], [6, -3.5])
    assert parts[1].limits == ["x[0] at step 1 >= -2", "u[0] at step 0 <= 1"]
    assert len(mpc.worst_case(5, 6).infeasible) == len(mpc.worst_case(5, 5).infeasible) == 1


def test_a_tie_is_followed_both_ways():
    """Two equal inputs pass their limits together, so either may enter first."""
    worst = MPC(1, [[1, 1]], 1, 1, 1, u_min=-1, u_max=1).worst_case(-9, 9)
    assert worst.exact and (worst.iterations, worst.regions) == (3, 5)


def test_a_limit_that_is_stated_twice_is_no_tie():
    twice = MPC(**CART, y_min=[-9, -0.5], y_max=[5, 0.7]).worst_case(-0.4, 0.4)
    once = MPC(**CART).worst_case(-0.4, 0.4)
    assert (twice.regions, twice.operations) == (once.regions, once.operations)


def test_plants_of_many_kinds_get_an_exact_answer():
    """Soft limits give shares that are zero but for rounding, and a limit of 0 gives ties."""
    rng = np.random.default_rng(0)
    kinds = {"du_min": -0.5, "du_max": 0.5}, {"y_min": -1, "y_max": 1}, {"soft": 1e3}, {"u_min": 0}
    for _ in range(12):
        plant = random_plant(rng, horizon=3)
        for kind in kinds:
            plant |= kind if rng.random() < 0.6 else {}
        assert worst_over(MPC(**plant), {"x": [2, 2, 0], "u_prev": [1, 0]}).exact


def test_the_threads_share_the_same_regions():
    mpc, box = CASES["aircraft"]
    one, three = (worst_over(mpc, box, threads=threads) for threads in (1, 3))
    assert one.regions == three.regions > 1000 and one.operations == three.operations


def test_a_time_limit_gives_a_lower_bound_that_is_reached(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("duquad.mpc.walking.QUIET_SECONDS", 0)
    mpc = balancing_robot(25)
    worst = worst_over(mpc, {"x": [0.5, 2, 15, 100]}, time_limit=0.3, progress=True)
    assert not worst.exact and not worst.complete and "lower bound" in str(worst)
    exported = Exported(mpc, tmp_path, max_iter=worst.iterations - 1)
    reply = exported.at(worst)
    assert (reply.status, reply.iterations) == (MAX_ITER, worst.iterations - 1)
    assert worst.iterations > 20 and "worst case" in capsys.readouterr().err


def test_ctrl_c_ends_the_search_and_its_threads():
    before = set(threading.enumerate())
    (timer := threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))).start()
    started = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        worst_over(balancing_robot(25), {"x": [0.5, 2, 15, 100]}, time_limit=60)
    timer.join()
    assert all(thread.daemon for thread in set(threading.enumerate()) - before)  # tqdm keeps one
    assert time.monotonic() - started < 30


@pytest.mark.parametrize(
    ("changes", "arguments", "words"),
    [
        ({}, {"x_low": None}, "box of x is unbounded"),
        ({}, {"x_low": [2, 0]}, r"x_low\[0\] is 2"),
        ({}, {"reference_high": 1}, "finite reference_low"),
        ({}, {"disturbance_low": 0, "disturbance_high": 1}, "no column of E"),
        ({"u_max": None}, {}, "finite u_prev_low and u_prev_high"),
        ({}, {"precision": "half"}, "precision"),
        ({}, {"time_limit": -1}, "time_limit"),
        ({"B": [[1, 1], [0, 0]], "R": 0, "rate_penalty": 0, "terminal": None}, {}, "cost nothing"),
    ],
)
def test_bad_boxes_and_settings_are_refused(changes, arguments, words):
    with pytest.raises(InputError, match=words):
        MPC(**CART | changes).worst_case(**{"x_low": -1, "x_high": 1} | arguments)


def test_the_command_shows_it_beside_the_budgets(tmp_path, capsys):
    def certified(variables, *flags):
        scipy.io.savemat(path := tmp_path / "model.mat", model | variables)
        status = main(["certify", str(path), "--mpc", "--dual-radius", "99", *flags])
        return status, *capsys.readouterr()

    model = {"A": 1, "B": 1, "Q": 1, "R": 1, "horizon": 2, "u_min": -1, "u_max": 1, "x_max": 3}
    steps = MPC(**model).worst_case(-3, 3, reference_low=0, reference_high=9).iterations
    model |= {"x0_min": -3, "x0_max": 3, "reference_min": 0, "reference_max": 9}
    status, shown, _ = certified({})
    assert status == 0 and f"At most {steps} steps" in shown and "idfgm average" in shown
    status, shown, complaint = certified({"x0_max": 5}, "--json")
    assert status == 2 and "[5.0] is infeasible" in complaint
    assert json.loads(shown)["worst_case"]["infeasible"][0]["state"] == pytest.approx([4.5])
    status, shown, _ = certified({"x0_max": 5, "soft": 100})
    assert status == 0 and "exact" in shown and "no budget, since" in shown
    assert "lower bound" in certified({}, "--time-limit", "0")[1]
