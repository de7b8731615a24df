"""Each feature of MPC beside the same problem in CVXPY, with the states kept as variables."""

import pickle

import numpy as np
import pytest
import scipy.signal

from duquad import InputError, solve
from duquad.mpc import MPC, Controller, simulate

from support.paths import DATA
from support.plants import CART, INF, aircraft, random_plant

cp = pytest.importorskip("cvxpy")


def in_cvxpy(plant, x0, u_prev=0, reference=0, disturbance=0):
    """The planned inputs and the cost."""
    A, B, C, N = plant["A"], plant["B"], plant["C"], plant["horizon"]
    E = plant.get("E", np.zeros((len(A), 1)))
    x, u = cp.Variable((N + 1, len(A))), cp.Variable((N + 1, B.shape[1]))
    y, du = x[1:] @ C.T, u[1:] - u[:-1]
    error = y - np.broadcast_to(reference, y.shape)
    d = np.broadcast_to(disturbance, (N, E.shape[1]))
    rules = [x[0] == x0, u[0] == u_prev, x[1:] == x[:-1] @ A.T + u[1:] @ B.T + d @ E.T]
    if plant.get("control_horizon", N) < N:
        rules.append(du[plant["control_horizon"] :] == 0)

    def weighed(signal, weight):
        return cp.sum_squares(signal @ np.linalg.cholesky(np.dot(np.eye(signal.shape[1]), weight)))

    cost = weighed(error[:-1], plant["Q"]) + weighed(error[-1:], plant.get("terminal", plant["Q"]))
    for signal, weight in ((u[1:], plant["R"]), (du, plant.get("rate_penalty", 0))):
        cost += weighed(signal, weight) if np.any(weight) else 0
    for name, signal in {"u": u[1:], "du": du, "x": x[1:], "y": y}.items():
        soft = plant.get("soft", INF)
        soft = soft if name == "y" or (name == "x" and np.ndim(soft) == 0) else INF
        for end, sign in (("min", -1), ("max", 1)):
            limits = np.broadcast_to(plant.get(f"{name}_{end}", sign * INF), signal.shape[1])
            for i in np.flatnonzero(np.isfinite(limits)):
                excess, weight = sign * (signal[:, i] - limits[i]), np.resize(soft, len(limits))[i]
                if weight < INF:
                    cost += weight * cp.sum_squares(cp.pos(excess))
                else:
                    rules.append(excess <= 0)
    problem = cp.Problem(cp.Minimize(cost), rules)
    problem.solve("CLARABEL", tol_gap_abs=1e-11, tol_gap_rel=1e-11, tol_feas=1e-11)
    assert problem.status in ("optimal", "optimal_inaccurate")  # the latter still means 1e-4
    return u.value[1:], problem.value


FEATURES = {
    "outputs": {},
    "terminal": {"terminal": np.array([[30, 5], [5, 9]])},
    "output limits": {"y_min": [-0.6, -INF], "y_max": 0.7},
    "rate limits": {"du_min": [-0.05, -0.2], "du_max": 0.1, "R": 0},
    "control horizon": {"control_horizon": 2, "du_max": 0.3},
    "soft": {"y_min": -0.1, "y_max": 0.1, "x_max": [0, INF, INF], "soft": 50},
    "partly soft": {"y_min": [-0.1, -0.8], "y_max": [0.1, 0.8], "soft": [20, INF]},
}


@pytest.mark.parametrize("growth", [1, 3.5], ids=["in the inputs", "stabilised"])
@pytest.mark.parametrize("feature", FEATURES)
def test_a_feature_agrees_with_cvxpy(feature, growth):
    rng = np.random.default_rng(3)
    plain = random_plant(rng)
    plain["A"], size = growth * plain["A"], 1 if growth == 1 else 0.01
    plant = plain | FEATURES[feature]
    mpc, x, u_prev = MPC(**plant), 0.2 * size * rng.normal(size=3), 0.1 * size * rng.normal(size=2)
    controller = Controller(mpc)
    for steps in ((), (mpc.horizon,)):
        r, d = 3 * rng.normal(size=(*steps, 2)), size * rng.normal(size=(*steps, 1))
        inputs, cost = in_cvxpy(plant, x, u_prev, r, d)
        controller.u_prev = u_prev
        u, result = controller.step(x, r, d)
        alone = solve(mpc.problem(x, u_prev, r, d))
        free = inputs[: mpc.control_horizon].ravel()
        np.testing.assert_allclose(u, inputs[0], atol=1e-5)
        for found in (result, alone):
            np.testing.assert_allclose(found.z[: len(free)], free, atol=1e-5)
        np.testing.assert_allclose(result.lambda_rows, alone.lambda_rows, atol=1e-4, rtol=1e-4)
        np.testing.assert_allclose(result.lambda_bounds, alone.lambda_bounds, atol=1e-4, rtol=1e-4)
        assert alone.fopt == pytest.approx(cost, rel=1e-7)
        unfeatured = solve(MPC(**plain).problem(x, u_prev, r, d)).fopt
        assert feature == "outputs" or unfeatured != pytest.approx(cost, rel=1e-4)


@pytest.mark.parametrize("changes", [{}, {"soft": 1e4, "du_min": -9, "du_max": 9}])
def test_an_unstable_plant_keeps_its_digits_over_a_long_horizon(changes):
    plant = aircraft(100) | changes  # A^100 is about 1e12
    mpc, x, r = MPC(**plant), [0, 0.1, 0, 1], [0, 10]
    inputs, cost = in_cvxpy(plant, x, reference=r)
    u, result = Controller(mpc).step(x, r)
    assert result.status == "solved"
    np.testing.assert_allclose(result.z[:200], inputs.ravel(), atol=1e-4)
    alone = solve(mpc.problem(x, reference=r))
    assert alone.status == "solved" and alone.fopt == pytest.approx(cost, rel=1e-7)
    np.testing.assert_allclose(alone.z[:2], u, atol=1e-4)


def test_an_unstable_plant_with_a_short_control_horizon():
    plant = aircraft(50) | {"control_horizon": 5}
    u, result = Controller(MPC(**plant)).step([0, 0.1, 0, 1], [0, 10])
    assert result.status == "solved"
    np.testing.assert_allclose(u, in_cvxpy(plant, [0, 0.1, 0, 1], 0, [0, 10])[0][0], atol=1e-4)


def test_soft_limits_give_an_input_after_a_push():
    def push(k):
        return [0, 1] if k == 5 else None

    assert simulate(Controller(MPC(**CART)), [0, 0], 60, push).infeasible_step == 6
    run = simulate(Controller(MPC(**CART, soft=True)), [0, 0], 60, push)
    assert run.infeasible_step is None and run.inputs[6] == pytest.approx(-1)
    assert abs(run.states[12:, 1]).max() < 0.501


def test_the_riccati_weight_aims_at_the_steady_state():
    """With an integrator no input is needed at rest, so any horizon gives the LQR's input."""
    plant = {"A": CART["A"], "B": CART["B"], "C": [2, 0], "Q": 1, "R": 0.1, "terminal": "riccati"}
    short, long = (Controller(MPC(**plant, horizon=N)).step([1, -1], 5).u for N in (1, 40))
    np.testing.assert_allclose(short, long)
    drifting = MPC(**plant, E=[0.1, 0], horizon=3)  # at rest, the speed cancels the drift
    run = simulate(Controller(drifting), [0, 0], 150, reference=5, measured=0.3)
    np.testing.assert_allclose(run.states[-1], [2.5, -0.3], atol=1e-6)


@pytest.mark.parametrize("preview", [False, True])
def test_a_run_shows_the_controller_its_signals(preview):
    rng = np.random.default_rng(0)
    mpc, r, d = MPC(**random_plant(rng)), rng.normal(size=(4, 2)), rng.normal(size=20)
    run = simulate(Controller(mpc), np.ones(3), 5, reference=r, measured=d.item, preview=preview)
    r, x, u = np.r_[r, [r[-1]] * 9], np.ones(3), None
    for k in range(5):
        seen = (r[k + 1 : k + 7], d[k : k + 6]) if preview else (r[k], d[k])
        u = solve(mpc.problem(x, u, *seen)).z[:2]
        x = mpc.A @ x + mpc.B @ u + mpc.E[:, 0] * d[k]
    np.testing.assert_allclose(run.outputs[-1], mpc.C @ x)
    np.testing.assert_array_equal(run.references, r[:6])


def test_a_run_plots_itself_with_its_limits(tmp_path):
    mpc = MPC(**aircraft(5), du_max=[9, INF], x_min=[-900, -INF, -INF, -INF], dt=0.05)
    run = simulate(Controller(mpc), np.zeros(4), 20, reference=[0, 10])
    panels = {axes.get_ylabel(): axes for axes in run.plot(tmp_path / "run.png").axes}
    assert list(panels) == ["y[0]", "y[1]", "x[0]", "u[0]", "u[1]", "du[0]"]
    pitch, reference, *limits = panels["y[1]"].lines
    np.testing.assert_allclose(pitch.get_xydata().T, [np.arange(21) / 20, run.states[:, 3]])
    assert [line.get_ydata()[0] for line in (reference, *limits)] == [10, -100, 100]
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_models_from_continuous_time_and_from_objects():
    control = pytest.importorskip("control")
    rng = np.random.default_rng(0)
    parts = (
        rng.normal(size=(3, 3)),
        rng.normal(size=(3, 3)),
        rng.normal(size=(2, 3)),
        np.zeros((2, 3)),
    )
    A, B, C, _ = parts
    named = control.ss(*parts, inputs=["a", "wind", "b"])
    exact = named.sample(0.2)
    for mpc in (
        MPC.from_continuous(A, B[:, [0, 2]], 1, 1, 5, 0.2, C=C, E=B[:, 1]),
        MPC.from_system(named, 1, 1, 5, 0.2, disturbances="wind"),
        MPC.from_system(exact, 1, 1, 5, disturbances=[1]),
        MPC.from_system(scipy.signal.StateSpace(*parts), 1, 1, 5, 0.2, [1]),
        MPC.from_system(scipy.signal.StateSpace(*parts).to_discrete(0.2), 1, 1, 5, None, 1),
    ):
        np.testing.assert_allclose(
            np.c_[mpc.A, mpc.B, mpc.E], np.c_[exact.A, exact.B[:, [0, 2, 1]]]
        )
        assert mpc.dt == 0.2 and (mpc.C == C).all()
    for words, arguments in {
        "expected dt": (named,),
        "the system's own": (exact, 0.1),
        "distinct ones of.*wind": (exact, None, ["rain"]),
        "every input": (exact, None, [0, 1, 2]),
        "D is not zero": (control.ss(1, 1, 1, 1, True),),
        "expected a state-space model": (control.tf(1, [1, 1]), 0.1),
    }.items():
        with pytest.raises(InputError, match=words):
            MPC.from_system(arguments[0], 1, 1, 5, *arguments[1:])


@pytest.mark.parametrize(
    ("signals", "words"),
    [
        ({"reference": np.zeros(3)}, r"reference has shape \(3,\).*length 2"),
        ({"reference": np.zeros((5, 2))}, "6 rows"),
        ({"reference": np.zeros((2, 6))}, "6 rows"),
        ({"reference": np.array([0, np.nan])}, r"reference\[1\] is NaN"),
        ({"disturbance": np.r_[np.zeros(5), INF]}, r"disturbance\[5, 0\] is inf"),
    ],
)
def test_bad_signals_are_refused(signals, words):
    with pytest.raises(InputError, match=words):
        Controller(MPC(**random_plant(np.random.default_rng(0)))).step(np.zeros(3), **signals)


def test_pickles_open_whether_of_today_or_of_the_first_release():
    old, run = pickle.loads((DATA / "mpc_0_1_0.pickle").read_bytes())
    new = pickle.loads(pickle.dumps(MPC(**CART | {"horizon": 3})))
    for part in ("H", "c", "A", "b", "constant"):
        np.testing.assert_allclose(*(getattr(m.problem([1, 0.2], 0.3), part) for m in (old, new)))
    again = pickle.loads(pickle.dumps(simulate(Controller(old), [1, 0], 2)))
    states, _, _, infeasible_step = again
    np.testing.assert_allclose(states, run.states)
    assert infeasible_step is None and again.mpc.horizon == 3
