import daqp
import numpy as np
import pytest
import scipy.linalg

from duquad import InputError, ProblemError
from duquad.mpc import MPC, Controller, balancing_robot, simulate

START = [0, 0, 0.5, -0.35]
CART = {"A": [[1, 0.1], [0, 1]], "B": [0.005, 0.1], "Q": [10, 1], "R": 0.1, "horizon": 5}
LIMITS = {"u_min": -1, "u_max": 1, "x_min": [-np.inf, -0.3], "x_max": [np.inf, 0.3]}


def exactly(problem):
    upper, lower = np.r_[problem.ub, problem.row_upper], np.r_[problem.lb, problem.row_lower]
    H, c, A = (np.array(part) for part in (problem.H, problem.c, problem.A))
    z, _, flag, info = daqp.solve(H, c, A, upper, lower, primal_tol=1e-11)
    return (z, info["lam"][problem.n :]) if flag == 1 else (None, None)


@pytest.mark.parametrize("horizon", [1, 4])
def test_the_qp_is_the_simulated_cost_and_limits(horizon):
    rng = np.random.default_rng(0)
    A, B = rng.normal(size=(3, 3)), rng.normal(size=(3, 2))
    Q, P, R, S = (M @ M.T for M in (rng.normal(size=(k, k)) for k in (3, 3, 2, 2)))
    x, last, inputs = rng.normal(size=3), rng.normal(size=2), rng.normal(size=(horizon, 2))
    limits = {"u_min": [-1, -2], "x_max": [5, np.inf, 7]}
    problem = MPC(A, B, Q, R, horizon, terminal=P, rate_penalty=S, **limits).problem(x, last)
    cost, slack = 0, []
    for k, u in enumerate(inputs, 1):
        x = A @ x + B @ u
        cost += x @ (P if k == horizon else Q) @ x + u @ R @ u + (u - last) @ S @ (u - last)
        last = u
        slack += [5 - x[0], 7 - x[2]]
    assert problem.cost(inputs.ravel()) == pytest.approx(cost)
    np.testing.assert_allclose(problem.row_upper - problem.A @ inputs.ravel(), slack)
    assert problem.lb.tolist() == [-1, -2] * horizon and np.isinf(problem.row_lower).all()


def test_the_riccati_weight_gives_the_lqr_input():
    mpc, x = MPC(**CART, terminal="riccati"), np.array([1, -2])
    P = scipy.linalg.solve_discrete_are(mpc.A, mpc.B, np.diag([10, 1]), 0.1)
    gain = mpc.B.T @ P @ mpc.A / (0.1 + mpc.B.T @ P @ mpc.B)
    np.testing.assert_allclose(Controller(mpc).step(x).u, -gain @ x)


@pytest.mark.parametrize(
    ("settings", "tolerance"), [({}, 1e-7), ({"method": "idfgm", "eps_abs": 1e-4}, 1e-2)]
)
def test_the_closed_loop_follows_exact_solves(settings, tolerance):
    mpc = MPC(**CART, **LIMITS, terminal="riccati", rate_penalty=0.1)
    run = simulate(Controller(mpc, **settings), [1, 0], 40, lambda k: [0.2, 0] if k == 9 else None)
    x, u = np.array([1.0, 0]), [0]
    for k in range(40):
        u = exactly(mpc.problem(x, u))[0][:1]
        x = mpc.A @ x + mpc.B @ u + [0.2 * (k == 9), 0]
        np.testing.assert_allclose([*run.inputs[k], *run.states[k + 1]], [*u, *x], atol=tolerance)
    assert run.infeasible_step is None and run.states[:, 1].min() < -0.299


def test_the_robot_balances_only_with_a_terminal_weight():
    assert abs(simulate(Controller(balancing_robot()), START, 300).states[-1, 2]) < 1e-3
    printed = balancing_robot(terminal=None)
    run = simulate(Controller(printed), START, 300)
    assert run.infeasible_step == len(run.inputs) == 100
    assert run.results[-1].status == "infeasible"
    assert exactly(printed.problem(run.states[-1]))[0] is None
    assert exactly(printed.problem(run.states[-2]))[0] is not None


def test_an_infeasible_first_step_gives_an_empty_run():
    controller = Controller(MPC(**CART, **LIMITS))
    run = simulate(controller, [0, 5], 10)
    assert (run.infeasible_step, run.inputs.shape, run.states.shape) == (0, (0, 1), (1, 2))
    assert controller.step([0, 0.1]).result.status == "solved"


@pytest.mark.parametrize("rate_penalty", [0, 0.1])
def test_one_certificate_serves_a_box_of_states(rate_penalty, monkeypatch):
    monkeypatch.setattr("duquad.certified.analysis.MOST_CORNERS", 96)
    mpc, box = MPC(**CART, **LIMITS, rate_penalty=rate_penalty), np.array([1, 0.25])
    certificate, rng, largest = mpc.certify(-box, box, 0.01), np.random.default_rng(0), 0
    for k in range(200):
        *share, u_prev = rng.uniform(-1.5, 1.5, 3).clip(-1, 1)
        problem = mpc.problem(box * share, u_prev)
        z, y = exactly(problem)
        largest = max(largest, np.linalg.norm(y))
        if k < 15:
            result = certificate.run(problem)
            rows = problem.A @ result.z
            assert abs(result.fopt - problem.cost(z)) <= 0.01
            assert np.linalg.norm(rows - rows.clip(problem.row_lower, problem.row_upper)) <= 0.01
    assert 1 < largest <= certificate.dual_radius
    assert not certificate.covers(mpc.problem([1.01, 0.25], 1))


def test_a_box_names_its_infeasible_corner():
    with pytest.raises(ProblemError, match=r"x0 = \[0.0, 2.0\] is infeasible"):
        MPC(**CART, **LIMITS).certify(0, [1, 2], 0.01)
    with pytest.raises(ProblemError, match="box of x0 is unbounded"):
        MPC(**CART, **LIMITS).certify(None, 1, 0.01)


REFUSED = {
    "A is 1 by 2": {"A": [1, 2]},
    "B is 3 by 1": {"B": [1, 2, 3]},
    "Q has shape": {"Q": [1, 2, 3]},
    "R has the eigenvalue -1": {"R": -1},
    "B is empty, not finite": {"B": [np.nan, 1]},
    "horizon is 0": {"horizon": 0},
    "fits in memory": {"horizon": 10**6},
    "overflow": {"A": 1e100 * np.eye(2)},
    r"u_min\[0\] is 2 and": {"u_min": 2, "u_max": 1},
    "x_max is a vector of length 3": {"x_max": [1, 2, 3]},
    "C is 1 by 3": {"C": [1, 2, 3]},
    "E is 3 by 1": {"E": [1, 2, 3]},
    "a row for each output": {"C": [1, 0]},
    "control_horizon is 6": {"control_horizon": 6},
    "soft is -1": {"soft": -1},
    "soft is a vector of length 3": {"soft": [1, 2, 3]},
    "terminal is 'lqr'": {"terminal": "lqr"},
    "no stabilising solution": {"A": 2 * np.eye(2), "terminal": "riccati"},
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_models_are_refused(message):
    with pytest.raises(InputError, match=message):
        MPC(**CART | REFUSED[message])


def test_bad_states_are_refused():
    controller = Controller(MPC(**CART))
    for state in ([1, 2, 3], [np.nan, 0], None, 1):
        with pytest.raises(InputError, match="x0"):
            controller.step(state)
    with pytest.raises(InputError, match=r"disturbance\(0\)"):
        simulate(controller, [1, 0], 2, lambda k: [1, 2, 3])
