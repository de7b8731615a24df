"""Exported controllers in closed loop, beside Python's: here and on an emulated Cortex-M4."""

import numpy as np
import pytest
import scipy.io

from duquad import InputError, export_c
from duquad.cli import main
from duquad.mpc import MPC, Controller, balancing_robot, simulate

from support.exports import (
    BAD_INPUT,
    BUDGET_RUN,
    INFEASIBLE,
    SOLVED,
    Exported,
    example,
    flash_and_ram,
    linked_for_cortex_m4,
)  # fmt: skip
from support.plants import CART, aircraft, random_plant

WITHIN = {"double": 1e-5, "float": 5e-3}


def closed_loop(exported, mpc, x, steps, reference, measured, push=None, ahead=None):
    """The exported controller's own run, as its replies. `ahead` is the length of a preview."""
    replies = []
    with exported.running() as step:
        for k in range(steps):
            r = [reference(k + 1 + i) for i in range(ahead)] if ahead else reference(k)
            replies.append(step(x, r, [measured(k + i) for i in range(ahead or 1)]))
            x = mpc.A @ x + mpc.B @ replies[-1].u + mpc.E @ measured(k) + (push(k) if push else 0)
    assert {reply.status for reply in replies} == {SOLVED}
    return replies


@pytest.mark.parametrize("precision", ["double", "float"])
def test_the_robots_controller_fits_a_cortex_m4_and_balances_there(tmp_path, precision):
    def push(k):
        return np.array([0, 0, 0.5 * (-1) ** (k // 20) * (k % 20 == 19), 0])

    robot, start = balancing_robot(), [0, 0, 0.5, -0.35]
    exported = Exported(robot, tmp_path, board=True, precision=precision)
    replies = closed_loop(exported, robot, start, 100, lambda k: 0, lambda k: [], push)
    expected = simulate(Controller(robot), start, 100, push).inputs
    np.testing.assert_allclose([reply.u for reply in replies], expected, atol=WITHIN[precision])
    assert abs(expected).max() == 12
    flash, ram = flash_and_ram(linked_for_cortex_m4(tmp_path, "duquad_control"))
    stack = max(reply.stack for reply in replies)
    print(f"\ncontroller, {precision}: flash {flash}, static RAM {ram}, stack {stack:.0f}")
    assert flash <= 16_000 and ram <= 4 * 1024 and stack <= 1024


@pytest.mark.parametrize(
    ("horizon", "settings"),
    [
        (5, {"precision": "float", "board": True}),
        (60, {"precision": "float", "warm_start": True}),
        (60, {"warm_start": True}),
    ],
)
def test_the_aircraft_follows_its_set_points_as_in_python(tmp_path, horizon, settings):
    def reference(k):
        return [0, 10 * (-1) ** (k // 30)]

    mpc, x = MPC(**aircraft(horizon)), np.zeros(4)
    replies = closed_loop(Exported(mpc, tmp_path, **settings), mpc, x, 60, reference, lambda k: [])
    run = simulate(Controller(mpc), x, 60, reference=reference)
    within = WITHIN[settings.get("precision", "double")]
    np.testing.assert_allclose([reply.u for reply in replies], run.inputs, atol=25 * within)
    assert abs(run.outputs[:, 0]).max() == pytest.approx(0.5)


@pytest.mark.parametrize("settings", [{}, {"method": "gradient", "eps_abs": 1e-9, "eps_rel": 0}])
def test_every_feature_is_exported(tmp_path, settings):
    rng = np.random.default_rng(3)
    limits = {"y_min": -0.8, "y_max": 0.8, "du_min": -0.3, "du_max": 0.3, "soft": 30}
    mpc = MPC(**random_plant(rng, control_horizon=3, terminal="riccati", **limits))
    r, d, x = rng.normal(size=(50, 2)).cumsum(axis=0), rng.normal(size=(50, 1)), np.ones(3)
    exported = Exported(mpc, tmp_path, preview=True, **settings)
    replies = closed_loop(exported, mpc, x, 40, r.__getitem__, d.__getitem__, ahead=6)
    run = simulate(Controller(mpc), x, 40, reference=r, measured=d, preview=True)
    np.testing.assert_allclose([reply.u for reply in replies], run.inputs, atol=1e-5)


def test_an_unstable_plant_is_stabilised_for_the_gradient_method_too(tmp_path):
    mpc = MPC(2, 1, 1, 1, 60, u_min=-1, u_max=1)
    reply = Exported(mpc, tmp_path, method="gradient").fresh([[0.3], [0.9]])
    np.testing.assert_allclose(reply.u, [Controller(mpc).step(x).u for x in (0.3, 0.9)], atol=1e-4)


def test_a_warm_controller_saves_steps_and_outlives_bad_states(tmp_path):
    mpc = MPC(**CART)
    with Exported(mpc, tmp_path, warm_start=True).running() as step:
        first, second = step([3, 0.2]), step([3, 0.2])
        assert first.iterations > 10 and second.iterations == 1 and second.u == -1
        for state, status in {
            (0, 2): INFEASIBLE,
            (np.nan, 0): BAD_INPUT,
            (1e308, 0): BAD_INPUT,
        }.items():
            reply = step(state)
            assert (reply.status, reply.u) == (status, -1)
        controller = Controller(mpc)
        controller.u_prev = -1
        assert step([0.1, 0]).u == pytest.approx(controller.step([0.1, 0]).u)


def test_a_controller_can_run_a_certified_budget(tmp_path):
    mpc = MPC(1, 1, 1, 1, 2, u_min=-4, u_max=4, x_max=1)
    certificate = mpc.certify(2, 3, eps=0.05)
    reply = Exported(mpc, tmp_path, certificate=certificate).fresh([2.5])
    assert reply.status in (SOLVED, BUDGET_RUN) and reply.iterations == certificate.outer_iterations
    assert reply.u == pytest.approx(certificate.run(mpc.problem(2.5)).z[0], abs=1e-3)
    with pytest.raises(InputError, match="does not cover this MPC"):
        export_c(MPC(1, 1, 1, 1, 2, u_min=-4, u_max=4, x_max=2), tmp_path, certificate=certificate)


def test_a_workspace_may_hold_a_c_and_an_e_that_are_not_the_models(tmp_path, capsys):
    scipy.io.savemat(model := tmp_path / "model.mat", CART | {"C": [1, 0], "E": [0.5 + 1j] * 2})
    assert main(["export-c", str(model), str(tmp_path), "--mpc"]) == 0
    assert "leaving out C and E" in capsys.readouterr().err
    scipy.io.savemat(model, CART | {"C": [1, 0], "y_max": 1})
    assert main(["export-c", str(model), str(tmp_path), "--mpc"]) == 2
    assert "model.mat: Q has shape" in capsys.readouterr().err


@pytest.mark.parametrize("plant", [CART, {"A": 0.5, "B": 1, "Q": 1, "R": 1, "horizon": 1}])
def test_the_command_writes_a_controller_from_a_file(tmp_path, plant):
    scipy.io.savemat(model := tmp_path / "model.mat", plant | {"C": [], "y_max": []})
    assert main(["export-c", str(model), str(tmp_path / "c"), "--mpc", "--name", "plant"]) == 0
    mpc = MPC(**plant)
    (u,) = example(tmp_path / "c", "0.05")["u"]
    assert float(u) == pytest.approx(Controller(mpc).step(np.eye(len(mpc.A))[0] / 20).u[0])
