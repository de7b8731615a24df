"""Exported C: compiled strictly, run against `solve`, and sized for a Cortex-M4."""

import re
import struct
import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pytest

from duquad import FileError, Problem, ProblemError, SettingError, certify, export_c, save, solve
from duquad.cli import main
from duquad.mpc import balancing_robot
from duquad.resources import c_sources

from support.exports import (
    BUDGET_RUN,
    INFEASIBLE,
    MAX_ITER,
    SOLVED,
    built_here,
    emulated,
    example,
    flash_and_ram,
    linked_for_cortex_m4,
    run,
)
from support.first_order_problems import mixed, network
from support.paths import DATA

ROBOT = balancing_robot(10)
SMALL = Problem([[2, 0.5], [0.5, 1]], [-3, -1], [1, 1], 1, lb=-1, ub=1)
NO_ROWS = Problem([[2, 1], [1, 2]], [1e-30, -9], ub=3, constant=1e3)
TILTED = np.array([0, 0, 0.5, -0.35])


@contextmanager
def driven(folder):
    """A function that passes a problem's c and b to the exported solver."""
    program = built_here(folder, "export_driver.c")
    with subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as c:

        def step(cost, offset):
            print(*cost, *offset, file=c.stdin, flush=True)
            refused, status, iterations, fopt, *z = map(float, c.stdout.readline().split())
            return SimpleNamespace(
                refused=refused, status=status, iterations=iterations, fopt=fopt, z=z
            )

        yield step


@pytest.mark.parametrize("method", ["gradient", "active_set"])
@pytest.mark.parametrize(("precision", "within"), [("double", 1e-4), ("float", 1e-2)])
def test_the_robot_balances_as_it_does_in_python(tmp_path, method, precision, within):
    x, pushes, saturated = TILTED, np.random.default_rng(0), 0
    with driven(export_c(ROBOT.problem(x), tmp_path, method=method, precision=precision)) as step:
        for k in range(200):
            problem = ROBOT.problem(x)
            answer = step(problem.c, problem.b)
            assert answer.status == SOLVED
            np.testing.assert_allclose(answer.z, solve(problem).z, atol=within)
            saturated += abs(answer.z[0]) == 12
            x = ROBOT.A @ x + ROBOT.B @ answer.z[:1]
            x[2] += pushes.uniform(-0.6, 0.6) if k % 20 == 19 else 0
        assert abs(x[2]) < 2 and saturated > 0

        fallen, tilted = ROBOT.problem([0, 0, 40, 0]), ROBOT.problem(TILTED)
        assert step(fallen.c, fallen.b).status == INFEASIBLE
        recovered = step(tilted.c, tilted.b)
        assert recovered.status == SOLVED and recovered.iterations < 10
        unchanged = step(tilted.c * np.nan, tilted.b + np.inf)
        assert unchanged.refused == 2 and unchanged.fopt == pytest.approx(recovered.fopt)


def test_active_rows_warm_starts_and_the_iteration_limit(tmp_path):
    p = mixed(10, 20, seed=0)
    with driven(export_c(p, tmp_path, max_iter=100)) as step:
        answers = [step(p.c, p.b) for _ in range(30)]
    assert (answers[0].status, answers[0].iterations) == (MAX_ITER, 100)
    assert answers[-1].status == SOLVED and answers[-1].iterations < 100
    np.testing.assert_allclose(answers[-1].z, solve(p).z, atol=1e-4)


def test_the_active_set_solver_carries_on_from_the_constraints_that_held(tmp_path):
    p, rng = mixed(10, 20, seed=0), np.random.default_rng(0)
    with driven(export_c(p, tmp_path, method="active_set", max_iter=4)) as step:
        answers = [step(p.c, p.b) for _ in range(12)]
        assert (answers[0].status, answers[0].iterations) == (MAX_ITER, 4)
        assert (answers[-1].status, answers[-1].iterations) == (SOLVED, 1)
        for c in p.c + 3 * rng.normal(size=(20, p.n)):
            answer = [step(c, p.b) for _ in range(12)][-1]
            assert answer.status == SOLVED
            np.testing.assert_allclose(answer.z, solve(p.replace(c=c)).z, atol=1e-6)


@pytest.mark.parametrize(
    ("problem", "flags"),
    [(network(200), []), (NO_ROWS, []), (NO_ROWS, ["--method", "active_set", "--cold"])],
    ids=["sparse", "no rows", "active set"],
)
def test_the_command_writes_an_example_that_solves(tmp_path, problem, flags):
    save(tmp_path / "qp.mat", problem)
    folder = tmp_path / "a folder"
    assert main(["export-c", str(tmp_path / "qp.mat"), str(folder), "--name", "my_qp", *flags]) == 0
    printed, exact = example(folder), solve(problem)
    assert printed["status"] == ["solved"]
    assert float(*printed["fopt"]) == pytest.approx(exact.fopt, rel=1e-5)
    np.testing.assert_allclose(np.array(printed["z"], dtype=float), exact.z, atol=1e-4)


def test_a_row_that_is_switched_off_stays_off(tmp_path):
    problem = Problem(np.eye(2), [-3, -3], np.eye(2), [np.inf, 1])
    printed = example(export_c(problem, tmp_path))
    np.testing.assert_allclose(np.array(printed["z"], dtype=float), [3, 1], atol=1e-5)


def test_the_loop_is_the_cores_own_and_the_data_are_exact(tmp_path):
    p = mixed(6, 4, seed=1).replace(c=[1e-300, 1 / 3, -1e300, 0, 5e-324, 0.1])
    export_c(p, tmp_path)
    for name in ("gradient.c", "inner.c", "qp.c"):
        assert (tmp_path / name).read_text() == c_sources()[name].read_text()
    written = re.search(r"data_c\[\] = {(.*?)}", (tmp_path / "duquad_data.h").read_text(), re.S)
    assert [float(x) for x in written[1].split(",")] == list(p.c)


@pytest.mark.parametrize(("precision", "eps"), [("double", 0.05), ("float", 0.5)])
def test_a_certified_budget_keeps_its_promise_over_the_certified_set(tmp_path, precision, eps):
    corners = [SMALL.replace(c=c) for c in ([-3, -1], [-1, -4])]
    certificate = certify(corners, eps)
    with driven(
        export_c(corners[0], tmp_path, precision=precision, certificate=certificate)
    ) as step:
        for share in (0, 0.3, 1):
            p = SMALL.replace(c=share * corners[0].c + (1 - share) * corners[1].c)
            answer = step(p.c, p.b)
            assert (answer.status, answer.iterations) == (BUDGET_RUN, certificate.outer_iterations)
            assert abs(p.cost(answer.z) - solve(p).fopt) <= eps and p.A @ answer.z - p.b <= eps
            np.testing.assert_allclose(answer.z, certificate.run(p).z, atol=eps / 20)
        assert step(p.c, p.b - 9).status == MAX_ITER


def test_a_certificate_must_fit_the_export(tmp_path):
    with pytest.raises(ProblemError, match="does not cover"):
        export_c(SMALL.replace(c=[5, 5]), tmp_path, certificate=certify(SMALL, 0.1))
    with pytest.raises(SettingError, match="beyond float32"):
        export_c(SMALL, tmp_path, precision="float", certificate=certify(SMALL, 1e-8))
    save(tmp_path / "qp.mat", SMALL)
    command = ["export-c", str(tmp_path / "qp.mat"), str(tmp_path), "--method", "idgm"]
    assert main(command) == 2 and main([*command, "--certify", "0.1"]) == 0
    assert example(tmp_path)["iterations"] == [str(certify(SMALL, 0.1, "idgm").outer_iterations)]


@pytest.mark.parametrize("precision", ["double", "float"])
def test_the_robots_qp_fits_a_cortex_m4(tmp_path, precision):
    problem = ROBOT.problem(TILTED)
    program = linked_for_cortex_m4(export_c(problem, tmp_path, precision=precision), "duquad_solve")
    flash, ram = flash_and_ram(program)
    assert "duquad_update_bounds" in run("arm-none-eabi-nm", program)
    program = linked_for_cortex_m4(tmp_path, "start", DATA / "export_start.c")
    status, stack, first_input = struct.unpack("<3i", subprocess.check_output(emulated(program)))
    print(f"\ngradient, {precision}: flash {flash}, static RAM {ram}, stack {stack}")
    assert status == SOLVED and first_input / 1000 == pytest.approx(solve(problem).z[0], abs=0.01)
    assert flash <= 16 * 1024 and ram <= 3 * 1024 and ram + stack <= 4 * 1024


def test_edited_files_are_replaced_only_on_request(tmp_path):
    p = mixed(3, 2, seed=0)
    export_c(p, tmp_path)
    export_c(p, tmp_path)
    (tmp_path / "main.c").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(FileError, match="overwrite"):
        export_c(p.replace(c=[1, 2, 3]), tmp_path)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}
    export_c(p, tmp_path, overwrite=True)
    assert "int main" in (tmp_path / "main.c").read_text()
    with pytest.raises(FileError, match="cannot write"):
        export_c(p, tmp_path / "main.c")


@pytest.mark.parametrize(
    ("changes", "settings", "error", "words"),
    [
        ({"H": np.ones((3, 3))}, {}, ProblemError, "singular.*identity"),
        ({"H": np.ones((3, 3))}, {"method": "active_set"}, ProblemError, "singular.*identity"),
        ({}, {"method": "interior"}, SettingError, "method"),
        ({}, {"warm_start": False}, SettingError, "warm_start"),
        ({}, {"preview": True}, SettingError, "preview"),
        ({}, {"name": "Working_set", "method": "active_set"}, SettingError, "name"),
        ({"lb": 1, "ub": 0}, {}, ProblemError, r"lb\[0\] is above"),
        ({"c": [1e60, 0, 0]}, {"precision": "float"}, ProblemError, "c holds 1e.60"),
        ({}, {"precision": "half"}, SettingError, "precision"),
        ({}, {"name": "a; rm"}, SettingError, "name"),
        ({}, {"name": "matrix"}, SettingError, "name"),
        ({}, {"eps_abs": -1}, SettingError, "eps_abs"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, changes, settings, error, words):
    with pytest.raises(error, match=words):
        export_c(mixed(3, 2, seed=0).replace(**changes), tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()
