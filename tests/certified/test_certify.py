"""The counts and constants of a certificate, the assumptions it checks, and `duquad certify`."""

import itertools
import json
import math
import pickle

import numpy as np
import pytest
import scipy.io

from duquad import InputError, NonConvexError, Problem, ProblemError, certify, save
from duquad.certified import rates
from duquad.cli import main

from support.chapter_problems import planted

# The optimum is (0.5, 0.5), with the multiplier 2.5.
SIMPLE = Problem(np.eye(2), [-3, -3], [[1, 1]], [1], lb=-2, ub=2)


def test_constants_are_safe_and_tight():
    H, A = np.array([[3.0, 1], [1, 2]]), np.array([[1.0, 2], [3, 1], [1, -1], [9, 9]])
    sides = [-1, -np.inf, 0, -np.inf], [1, 1, 0, np.inf]
    c = certify(Problem(H, [1, -5], A, None, *sides, -1, [1, 2]), 0.1).constants
    (least, largest), norm = np.linalg.eigvalsh(H), np.linalg.norm(A[[0, 0, 1, 2]], 2)
    assert c.sigma_f <= least and c.L_f >= largest and c.c_g >= norm
    assert (c.sigma_f, c.L_f, c.L_d, c.R_p) == pytest.approx(
        (least, largest, norm**2 / least, math.sqrt(13))
    )
    corners = itertools.product([-1, 1], [-1, 2])
    assert c.Lbar_f >= max(np.linalg.norm(H @ corner + [1, -5]) for corner in corners)


@pytest.mark.parametrize(("method", "overshoot"), [("idgm", 1.207), ("idfgm", 1.53)])
def test_closed_forms_miss_eps_and_the_counts_just_meet_it(method, overshoot):
    eps, L, R = 1e-4, 2, 3
    found = certify(SIMPLE, eps, method, "average", dual_radius=R)

    def error(delta, K, _):
        if method == "idgm":
            return max(3 * delta, 4 * L * R**2 / K + 2 * R * math.sqrt(3 * L * delta / K))
        return max((K + 2) * delta, 16 * L * R**2 / K**2 + 4 * R * math.sqrt(3 * L * delta / K))

    assert error(*found.closed_form) / eps == pytest.approx(overshoot, rel=2e-3)
    K = found.outer_iterations
    assert error(found.delta, K, 0) <= eps < error(found.delta, K - 1, 0)
    assert found.delta == found.closed_form.delta / (1 if method == "idgm" else 2)


@pytest.mark.parametrize(("method", "p"), [("idgm", 1), ("idfgm", 2)])
def test_closed_forms_of_the_last_iterate(method, p):
    found = certify(SIMPLE, 0.1, method, "last", dual_radius=3)
    size, alpha = 2 * 3**2, (math.sqrt(50) / (math.sqrt(2) * 3)) ** (2 / p)
    delta = size / (2 * alpha ** (p - 1)) * (0.1 / (6 * size)) ** (4 - 2 / p)
    assert found.closed_form.delta == pytest.approx(delta) and found.delta <= delta * 1.000001
    assert abs(found.closed_form.outer_iterations - alpha * (6 * size / 0.1) ** (2 / p)) <= 1.01


def test_slater_points_are_strictly_feasible():
    for seed in range(20):
        problem = planted(seed, "plain").problem
        (point,) = certify(problem, 0.1).slater_points
        rows = problem.A @ point
        assert np.all((problem.row_lower < rows) & (rows < problem.row_upper))
        assert np.all((problem.lb <= point) & (point <= problem.ub))


ODD = {
    "no rows": (Problem(np.eye(2), [-3, 1], lb=-2, ub=2), [2, -1], 0),
    "a zero row": (SIMPLE.replace(A=[[0, 0]], b=[-1e-17]), [2, 2], 0),
    "a zero equality": (SIMPLE.replace(A=[[0, 0]], b=[0], lb_hat=0), [2, 2], 0),
    "a fixed variable": (SIMPLE.replace(lb=[0, -2], ub=[0, 2], lb_hat=0), [0, 1], 2),
    "one point": (SIMPLE.replace(lb=0, ub=0), [0, 0], 0),
    "a huge box": (SIMPLE.replace(lb=-1e20, ub=1e20), [0.5, 0.5], 2.5),
    "an equality twice": (
        Problem(np.eye(2), [-3, -3], [[1, 1], [2, 2]], [1, 2], 0, 0, -2, 2),
        [0.5, 0.5],
        2.5 / math.sqrt(5),
    ),
}


@pytest.mark.parametrize("name", ODD)
def test_odd_problems_are_certified(name):
    problem, z, radius = ODD[name]
    for variant in rates.VARIANTS:
        if variant.average or name != "a huge box":  # the last iterate's count grows with the box
            found = certify(problem, 0.3, variant.method, variant.primal)
            assert radius <= found.dual_radius <= 3 * radius
            assert abs(found.run().fopt - problem.cost(z)) <= 0.3


OPPOSED = Problem(np.eye(2), [-3, -3], [[1, 1], [-1, -1]], [1, -1], lb=-2, ub=2)
REFUSED = {
    r"singular.*multiple of the identity": (SIMPLE.replace(H=np.diag([1, 0])), {}),
    r"unbounded: lb\[1\] is -2 and ub\[1\] is inf.*supply": (SIMPLE.replace(ub=[2, np.inf]), {}),
    "box is empty": (SIMPLE.replace(lb=3), {}),
    "no Slater point was found.*dual_radius": (OPPOSED, {}),
    "equality inside the box": (SIMPLE.replace(b=[4], lb_hat=0), {}),
    "the problem is infeasible": (SIMPLE.replace(b=[-5]), {}),
    "is infeasible": (SIMPLE.replace(b=[-5]), {"dual_radius": 100}),
    r"dual_radius is 2.4.*at least 2.(5|499)": (SIMPLE, {"dual_radius": 2.4}),
    "dual_radius is -1": (SIMPLE, {"dual_radius": -1}),
    "delta is 0.01, with which no number": (SIMPLE, {"delta": 0.01}),
    "method is 'auto'": (SIMPLE, {"method": "auto"}),
    "eps is 0;": (SIMPLE, {"eps": 0}),
    "beyond the range": (SIMPLE, {"eps": 1e-300}),
    "A is 1e-170 in size": (SIMPLE.replace(A=[[1e-170, 1e-170]], b=[1e-170]), {}),
    "of type str": ("qp.mat", {}),
    "empty list": ([], {}),
    r"problem\[1\] differs": ([SIMPLE, SIMPLE.replace(lb_hat=-1)], {}),
    r"problem\[1\] is infeasible": ([SIMPLE, SIMPLE.replace(b=[-5])], {}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_failed_assumption_is_named(message):
    problem, settings = REFUSED[message]
    with pytest.raises(InputError, match=message):
        certify(problem, **{"eps": 0.01} | settings)


def test_an_indefinite_hessian_is_refused():
    with pytest.raises(NonConvexError):
        certify(SIMPLE.replace(H=np.diag([1, -1])), 0.01)


def test_a_radius_stands_in_for_a_slater_point():
    result = certify(OPPOSED, 0.01, dual_radius=2.5).run()
    assert abs(result.fopt + 2.75) <= 0.01 and abs(result.z.sum() - 1) <= 0.01


def test_corners_certify_their_mixtures_and_nothing_else():
    found = certify([SIMPLE, SIMPLE.replace(c=[-5, -5], b=[0])], 0.01)
    found = pickle.loads(pickle.dumps(found))
    middle = SIMPLE.replace(c=[-4, -4], b=[0.5])
    assert found.dual_radius >= 5
    assert abs(found.run(middle).fopt - middle.cost([0.25, 0.25])) <= 0.01
    for other in (middle.replace(b=[0.6]), middle.replace(ub=3), middle.replace(H=2 * np.eye(2))):
        with pytest.raises(ProblemError, match="does not cover"):
            found.run(other)
    with pytest.raises(ProblemError, match="the one to run"):
        found.run()


def test_single_precision_resolves_less():
    assert certify(SIMPLE, 0.01).holds_in(np.float32)
    assert not certify(SIMPLE, 1e-7).holds_in(np.float32)


def test_the_command_shows_all_variants(tmp_path, capsys):
    save(path := tmp_path / "qp.mat", SIMPLE)
    assert main(["certify", str(path), "--eps", "0.1", "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)["certificates"]
    assert shown == [certify(SIMPLE, 0.1, v.method, v.primal).as_dict() for v in rates.VARIANTS]
    assert main(["certify", str(path), "--eps", "0.1"]) == 0
    line = next(s for s in capsys.readouterr().out.splitlines() if s.startswith("idfgm average"))
    assert line.split()[2:4] == [str(shown[3][f"{loop}_iterations"]) for loop in ("outer", "inner")]
    assert main(["certify", str(path), "--eps", "1e-12", "--primal", "last"]) == 1
    assert "exact arithmetic only" in capsys.readouterr().out


def test_the_command_names_what_is_missing(tmp_path, capsys):
    save(path := tmp_path / "qp.mat", OPPOSED)
    assert main(["certify", str(path)]) == 2
    assert "qp.mat: no Slater point" in capsys.readouterr().err
    assert main(["certify", str(path), "--dual-radius", "3"]) == 0
    assert main(["certify", str(path), "--mpc"]) == 2
    assert "lacks B, Q" in capsys.readouterr().err


def test_the_command_certifies_a_box_of_states(tmp_path, capsys):
    """At x0 = 3 the best input is -1.5, and x1 <= 1 has the multiplier 2."""
    model = {"A": 1, "B": 1, "Q": 1, "R": 1, "horizon": 1, "u_min": -4, "u_max": 4, "x_max": 1}
    scipy.io.savemat(path := tmp_path / "model.mat", model | {"x0_min": -3, "x0_max": 3})
    assert main(["certify", str(path), "--mpc", "--json"]) == 0
    assert 2 <= json.loads(capsys.readouterr().out)["dual_radius"] <= 6
