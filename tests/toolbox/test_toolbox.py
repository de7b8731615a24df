"""duquad(): the toolbox's faults that it corrects, its options, and algorithm 0."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from duquad import DuquadWarning, NonConvexError, Problem, ProblemError, SettingError, duquad, solve
from duquad.cli import main

from support.first_order_problems import mixed, seconds_to_interrupt

INF = np.inf
H, C, A, B = (
    np.array([[11.0, 4], [4, 22]]),
    np.array([3.0, 4]),
    np.array([[1.0, 1], [2, 1]]),
    [2, 3],
)
TIGHT = {"eps_ds": 1e-13, "eps_pf": 1e-7, "eps_inner": 1e-18, "maxiter_outer": 100_000}
ENDLESS = {"maxiter_outer": INF, "eps_ds": 0, "eps_pf": 0}


def arguments(p):
    return p.H, p.c, p.A, p.b, p.lb_hat, p.ub_hat, p.lb, p.ub


def assert_same_run(one, other):
    assert one.output.iterations == other.output.iterations
    assert one.output.iterations_inner_tot == other.output.iterations_inner_tot
    np.testing.assert_allclose(one.zopt, other.zopt, rtol=0, atol=1e-12)


def test_output_has_the_toolbox_fields_in_order_then_the_residuals():
    answer = duquad(H, C, A, B, -2, 2)
    assert " ".join(answer.output) == (
        "iterations iterations_inner_tot time time_tot_inner flag_last_satisfied niter_feasible_ds "
        "niter_feasible_pf exitflag_inner num_exceeded_max_niter_inner ds_vector pf_vector "
        "algorithm primal_residual dual_residual duality_gap"
    )
    assert 0 < answer.output.time_tot_inner < answer.output["time"]
    assert pickle.loads(pickle.dumps(answer)).output.algorithm == "DFGM last"
    assert not hasattr(answer.output, "iteration")


def test_the_residuals_expose_a_success_far_from_the_optimum():
    p = mixed(12, 20, seed=1)
    z, fopt, exitflag, output, upper, lower = duquad(*arguments(p), opt={"eps_pf": 5, "eps_ds": 5})
    assert exitflag == 1 and abs(fopt - solve(p).fopt) > 1
    violation = max((p.A @ z - p.row_upper).max(), (p.row_lower - p.A @ z).max())
    assert output.primal_residual == pytest.approx(violation)
    assert output.duality_gap == pytest.approx(p.residuals(z, upper - lower).duality_gap)


@pytest.mark.parametrize("algorithm", [1, 3])
def test_infinite_entries_drop_their_side_and_all_multipliers_come_back(algorithm):
    p = mixed(5, 9, seed=2)
    answer, exact = duquad(*arguments(p), opt=TIGHT | {"algorithm": algorithm}), solve(p)
    assert answer.exitflag == 1 and np.isfinite(answer.output.ds_vector).all()
    np.testing.assert_allclose(answer.zopt, exact.z, atol=1e-5)
    np.testing.assert_allclose(answer.lambda1 - answer.lambda2, exact.lambda_rows, atol=1e-3)
    assert np.isinf(p.ub_hat).any() and not answer.lambda1[np.isinf(p.ub_hat)].any()


def test_rows_without_sides_mean_at_most_b():
    plain = duquad(H, C, A, [-2, -3])
    assert_same_run(plain, duquad(H, C, A, [-2, -3], [], [0, 0]))
    assert_same_run(plain, duquad(H, C, A, [-2, -3], -INF, 0))
    assert (A @ plain.zopt <= np.array([-2, -3]) + 0.05).all() and plain.lambda1.any()


@pytest.mark.parametrize("algorithm", [0, 1, 3, 5, 7])
@pytest.mark.parametrize("rows", [None, [], np.zeros((0, 2)), np.zeros((3, 2))])
def test_a_problem_without_rows_is_solved(algorithm, rows):
    opt = TIGHT | {"algorithm": algorithm}
    zeros = 0 if np.size(rows) > 1 else None
    free = duquad(H, C, rows, lb_hat=zeros, ub_hat=zeros, opt=opt)
    np.testing.assert_allclose(free.zopt, np.linalg.solve(H, -C), atol=1e-7)
    boxed = duquad(H, C, rows, lb_hat=zeros, ub_hat=zeros, lb=[0, -1], opt=opt)
    np.testing.assert_allclose(boxed.zopt, [0, -4 / 22], atol=1e-7)


def test_input_is_converted_and_checked():
    column = np.array([[3], [4]], dtype=np.int16)
    typed = duquad(sp.coo_array(H.astype(np.uint8)), column, A.astype(np.float32), B, -2, 2)
    assert_same_run(typed, duquad(H, C, A, B, [-2, -2], [2, 2]))
    with pytest.raises(ProblemError, match="z0 is a vector of length 3"):
        duquad(H, C, z0=[1, 2, 3])
    with pytest.raises(ProblemError, match=r"lb\[1\] is 3 and ub\[1\] is 2"):
        duquad(H, C, lb=[0, 3], ub=2)
    with pytest.raises(ProblemError, match="overflows"), np.errstate(over="ignore"):
        duquad(H, C, A * 1e200, B)


def test_alm_refuses_ranges():
    with pytest.raises(ProblemError, match=r"row 2 of A.*FALM last.*Algorithms 1 to 4"):
        duquad(H, C, A, B, [0, -1], [0, 1], opt={"algorithm": 7})


@pytest.mark.parametrize("sides", [{}, {"ub_hat": 5}, {"lb_hat": -5}])
def test_alm_takes_one_sided_rows_as_equal_to_b(sides):
    with pytest.warns(DuquadWarning, match="Az = b") as caught:
        answer = duquad(H, C, A, B, **sides, opt={"algorithm": 5})
    assert caught[0].filename == __file__
    assert_same_run(answer, duquad(H, C, A, B, 0, 0, opt={"algorithm": 5}))


def test_alm_drops_a_row_without_limits():
    answer = duquad(H, C, A, B, [1, -INF], [1, INF], opt={"algorithm": 5})
    assert_same_run(answer, duquad(H, C, A[0], 2, 1, 1, opt={"algorithm": 5}))


@pytest.mark.filterwarnings("ignore:.*takes equalities only")
@pytest.mark.parametrize("form", [np.array, sp.csr_array])
@pytest.mark.parametrize("algorithm", range(9))
def test_an_infinite_b_switches_its_row_off(algorithm, form):
    opt = TIGHT | {"algorithm": algorithm, "eps_pf": 1e-4}
    answer = duquad(form(H), C, form(A), [-1, INF], opt=opt)
    assert answer.zopt == pytest.approx(solve(Problem(H, C, A[0], -1)).z, abs=1e-3)
    assert answer.exitflag == 1 and answer.lambda1[1] == 0


def test_a_singular_hessian_is_refused_with_the_way_forward():
    singular = [[1, 1], [1, 1]]
    with pytest.raises(ProblemError, match=r"H is singular.*opt.algorithm = 0"):
        duquad(singular, C, A, B)
    with pytest.raises(ProblemError, match=r"is singular.*opt.algorithm = 0"):
        duquad(singular, C, A[0], 1, 0, 0, opt={"algorithm": 5})
    made_definite = duquad(singular, C, A, B, 0, 0, opt=TIGHT | {"algorithm": 5})
    np.testing.assert_allclose(made_definite.zopt, [1, 1], atol=1e-6)
    for algorithm in (3, 5):
        with pytest.raises(NonConvexError):
            duquad([[1, 0], [0, -0.01]], C, A, B, 0, 0, opt={"algorithm": algorithm})


@pytest.mark.parametrize("algorithm", [3, 5])
def test_a_large_sparse_problem_with_a_dense_row_stays_sparse(algorithm):
    n = 50_000  # as a dense matrix, H or A'A would take 20 GB
    chain = sp.diags_array([-1.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    row = sp.csr_array(np.full((1, n), n**-0.5))
    opt = {"algorithm": algorithm, "eps_pf": 1e-4, "eps_inner": 1e-10, "rho": 10}
    answer = duquad(chain, np.zeros(n), row, 1, 0, 0, opt=opt)
    assert answer.exitflag == 1 and answer.fopt == pytest.approx(1, abs=1e-3)


def test_opt_may_be_a_dict_an_object_or_a_loaded_struct(tmp_path):
    fields = {"algorithm": 2, "maxiter_outer": 7.0}
    scipy.io.savemat(tmp_path / "opt.mat", {"opt": fields})
    loaded = scipy.io.loadmat(tmp_path / "opt.mat")["opt"]
    for opt in (fields | {"rho": []}, SimpleNamespace(**fields), type("Opt", (), fields), loaded):
        output = duquad(H, C, A, B, -2, 2, opt=opt).output
        assert (output.algorithm, output.iterations) == ("DGM avg", 7)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("algorithm", 9),
        ("algorithm", "DGM"),
        ("maxiter_outer", 0),
        ("maxiter_inner", 2.5),
        ("eps_ds", np.nan),
        ("eps_pf", [1, 2]),
        ("rho", 0),
    ],
)
def test_a_bad_option_is_named(name, value):
    with pytest.raises(SettingError, match=f"opt.{name} is"):
        duquad(H, C, opt={name: value})


def test_options_that_have_no_effect_are_pointed_out():
    with pytest.warns(DuquadWarning, match="did you mean maxiter_outer"):
        duquad(H, C, opt={"max_iter_outer": 5})
    with pytest.warns(DuquadWarning, match="only opt.algorithm = 0 uses opt.eps_abs"):
        duquad(H, C, opt={"eps_abs": 1e-9})
    with pytest.raises(SettingError, match="opt is of type int"):
        duquad(H, C, opt=3)


def test_the_outer_limit_is_reported_and_the_record_grows_to_it(capsys):
    answer = duquad(H, C, A, B, -2, 2, opt=ENDLESS | {"maxiter_outer": 5000, "algorithm": 2})
    assert answer.exitflag == 2 and answer.output.pf_vector.shape == (5000,)
    assert (np.diff(answer.output.pf_vector) < 0).all()
    assert "maxiter_outer = 5000" in capsys.readouterr().out


def test_algorithm_0_gives_a_checked_answer_in_the_same_six_outputs(capsys):
    p = mixed(8, 12, seed=3)
    z, fopt, exitflag, output, upper, lower = duquad(*arguments(p), opt={"algorithm": 0})
    assert (exitflag, output.status, fopt) == (1, "solved", pytest.approx(p.cost(z)))
    assert max(p.residuals(z, upper - lower)) < 1e-7 and min(upper.min(), lower.min()) >= 0
    assert list(output)[:15] == list(duquad(H, C).output)
    equalities = duquad(H, C, A, B, 0, 0, opt={"algorithm": 0})
    np.testing.assert_allclose(A.T @ equalities.lambda1, -(H @ [1, 1] + C))
    assert duquad(H, C, A, [-9, -9], lb=0, opt={"algorithm": 0}).exitflag == -2
    assert "infeasible" in capsys.readouterr().out
    assert duquad(np.zeros((2, 2)), C, opt={"algorithm": 0}).exitflag == -3


def test_threads_solve_at_once():
    problems = [arguments(mixed(30, 40, seed)) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda given: duquad(*given), problems))
    for answer, given in zip(together, problems, strict=True):
        assert_same_run(answer, duquad(*given))


def test_ctrl_c_stops_the_outer_loop_and_an_inner_solve():
    assert seconds_to_interrupt(lambda: duquad(H, C, A, [-9, -9], lb=0, opt=ENDLESS)) < 1
    flat = sp.diags_array(np.geomspace(1e-12, 1, 2000))
    inner = {"maxiter_inner": INF, "eps_inner": 0}
    assert seconds_to_interrupt(lambda: duquad(flat, np.ones(2000), opt=inner)) < 1


@pytest.mark.parametrize(
    ("name", "cost"), [("DUAL3", 0.135756), ("DUAL4", 0.746091), ("HS35", 0.111111)]
)
def test_the_command_solves_real_files(shared, capsys, name, cost):
    flags = "--algorithm 3 --eps-ds 1e-11 --eps-pf 1e-7 --eps-inner 1e-14 --maxiter-outer 1e5"
    assert (
        main(["solve", str(shared / "data/maros" / f"{name}.mat"), "--json", *flags.split()]) == 0
    )
    assert json.loads(capsys.readouterr().out)["fopt"] == pytest.approx(cost, abs=2e-6)
