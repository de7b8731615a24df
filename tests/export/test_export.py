"""Exported C: compiled strictly, run against `solve`, and sized for a Cortex-M4."""

import re
import shutil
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

from support.first_order_problems import mixed, network
from support.paths import DATA
from support.tools import require_tool

STRICT = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]
CORTEX_M4 = ["-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16", "-Os"]
SOLVED, INFEASIBLE, MAX_ITER, BUDGET_RUN = range(4)
ROBOT = balancing_robot(10)
SMALL = Problem([[2, 0.5], [0.5, 1]], [-3, -1], [1, 1], 1, lb=-1, ub=1)
TILTED = np.array([0, 0, 0.5, -0.35])


def run(*command, folder=None):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sources(folder):
    return [path for path in folder.glob("*.c") if path.name != "main.c"]


def example(folder):
    """What the example prints, built by the exported Makefile."""
    require_tool("cc")
    printed = run(require_tool("make"), "-s", "run", f"CFLAGS={' '.join(STRICT)}", folder=folder)
    return {line.split()[0]: line.split()[1:] for line in printed.splitlines()}


@contextmanager
def driven(folder):
    """A function that passes a problem's c and b to the exported solver."""
    driver, program = DATA / "export_driver.c", folder / "driver"
    run(require_tool("cc"), *STRICT, "-I", folder, driver, *sources(folder), "-lm", "-o", program)
    with subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as c:

        def step(cost, offset):
            print(*cost, *offset, file=c.stdin, flush=True)
            refused, status, iterations, fopt, *z = map(float, c.stdout.readline().split())
            return SimpleNamespace(
                refused=refused, status=status, iterations=iterations, fopt=fopt, z=z
            )

        yield step


@pytest.mark.parametrize(("precision", "within"), [("double", 1e-4), ("float", 1e-2)])
def test_the_robot_balances_as_it_does_in_python(tmp_path, precision, within):
    x, pushes, saturated = TILTED, np.random.default_rng(0), 0
    with driven(export_c(ROBOT.problem(x), tmp_path, precision=precision)) as step:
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


@pytest.mark.parametrize(
    "problem",
    [network(200), Problem([[2, 1], [1, 2]], [1e-30, -9], ub=3, constant=1e3)],
    ids=["sparse", "no rows"],
)
def test_the_command_writes_an_example_that_solves(tmp_path, problem):
    save(tmp_path / "qp.mat", problem)
    folder = tmp_path / "a folder"
    assert main(["export-c", str(tmp_path / "qp.mat"), str(folder), "--name", "my_qp"]) == 0
    printed, exact = example(folder), solve(problem)
    assert printed["status"] == ["solved"]
    assert float(*printed["fopt"]) == pytest.approx(exact.fopt, rel=1e-5)
    np.testing.assert_allclose(np.array(printed["z"], dtype=float), exact.z, atol=1e-4)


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


def linked_for_cortex_m4(folder, entry, *more):
    """The solver's functions and one solver's state, with what they need of the libraries."""
    (folder / "state.c").write_text('#include "duquad.h"\nduquad_solver state;\n')
    kept = ["state", *re.findall(r"(duquad_\w+)\(", (folder / "duquad.h").read_text())]
    run(
        require_tool("arm-none-eabi-gcc"), *STRICT, *CORTEX_M4, "-I", folder, *sources(folder),
        *more, "-ffunction-sections", "-fdata-sections", "--specs=nano.specs", "-nostartfiles",
        f"-Wl,--gc-sections,--entry={entry}", *(f"-Wl,--undefined={name}" for name in kept),
        "-lm", "-o", folder / "solver.elf",
    )  # fmt: skip
    return folder / "solver.elf"


@pytest.mark.parametrize("precision", ["double", "float"])
def test_the_robot_fits_a_cortex_m4(tmp_path, precision):
    problem = ROBOT.problem(TILTED)
    program = linked_for_cortex_m4(export_c(problem, tmp_path, precision=precision), "duquad_solve")
    text, data, bss = map(int, run("arm-none-eabi-size", program).split()[6:9])
    symbols = run("arm-none-eabi-nm", program)
    print(f"\n{precision}: flash {text + data}, static RAM {data + bss}")
    assert text + data <= 16 * 1024 and data + bss <= 3 * 1024
    assert "duquad_update_bounds" in symbols and not re.search("alloc|sbrk|printf", symbols)

    if shutil.which("qemu-arm"):
        program = linked_for_cortex_m4(tmp_path, "start", DATA / "export_start.c")
        report = subprocess.check_output(["qemu-arm", "-cpu", "max", program])
        status, stack, first_input = struct.unpack("<3i", report)
        print(f"{precision}: stack {stack}")
        assert status == SOLVED and first_input / 1000 == pytest.approx(
            solve(problem).z[0], abs=0.01
        )
        assert data + bss + stack <= 4 * 1024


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
