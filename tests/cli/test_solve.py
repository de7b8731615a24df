"""`duquad solve`, as a user meets it."""

import io
import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from duquad import conflict, duquad, load
from duquad.cli import _progress, _reasons, main
from duquad.files import read_variables

from support.paths import DATA, ROOT
from support.qp_files import KNOWN, OPTIMUM, SAVED, TOOLBOX, assert_same_qp, write_mat

REFUSED = {"two_problems": "2 QPs", "no_cost_vector": "no QP here", "cut_short": "cut short"}
GOOD = SAVED / "toolbox_v7.mat"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        return main(["solve", *map(str, arguments)]), *capsys.readouterr()

    return run


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@pytest.mark.parametrize("path", sorted(SAVED.iterdir()), ids=lambda path: path.stem)
def test_every_saved_file(run, path, request):
    if "binary" in path.name:
        request.getfixturevalue("octave")
    status, out, err = run(path, "--json")
    answer = strict_json(out)
    if path.stem in REFUSED:
        assert (status, err.count("\n")) == (2, 1)
        assert REFUSED[path.stem] in err and answer["error"] in err
    else:
        assert (status, err, answer["status"]) == (0, "", "solved")
        assert answer["z"] == pytest.approx(OPTIMUM, abs=1e-7)
        assert answer["fopt"] == pytest.approx(-43, abs=1e-7)


def test_the_summary_tells_the_naming_and_the_answer(run):
    status, out, _ = run(SAVED / "quadprog_struct.mat")
    assert status == 0
    for words in ("quadprog_struct.mat: solved", "quadprog names in problem", "cost       -43\n"):
        assert words in out


def test_a_bad_file_does_not_stop_the_others(run, tmp_path):
    concave = write_mat(tmp_path / "concave.mat", {"H": -np.eye(2), "c": [1, 1]})
    status, out, err = run(SAVED / "cut_short.mat", concave, tmp_path / "none.mat", GOOD)
    assert status == 2
    assert "toolbox_v7.mat: solved" in out and "1 succeeded, 0 did not, 3 had an error" in out
    assert [Path(line.split(": ")[1]).stem for line in err.splitlines()] == [
        "cut_short",
        "concave",
        "none",
    ]


def test_an_infeasible_problem_gives_status_1_and_valid_json(run, tmp_path):
    path = write_mat(tmp_path / "qp.mat", TOOLBOX | {"b": [-100, 4, 5]})
    status, out, _ = run(path, GOOD, "--json")
    assert status == 1
    assert [strict_json(line)["status"] for line in out.splitlines()] == ["infeasible", "solved"]
    assert "no point meets the constraints" in run(path)[1]


def test_the_summary_says_how_each_variable_was_read(run):
    out = run(DATA / "namings" / "piqp.mat")[1]
    for words in (
        "piqp names",
        "h_l <= G z <= h_u, 3 rows\n",
        "A z = b, 1 row\n",
        "x_l <= z <= x_u",
    ):
        assert words in out


def test_a_conflict_is_told_in_the_files_names_and_numbering(run, tmp_path):
    variables = {"H": np.eye(3), "f": [0, 0, 0], "A": [[0, 0, 1], [1, 0, 0]], "b": [9, 1]}
    variables |= {"Aeq": [[0, 1, 1], [1, 2, 0]], "beq": [0, 8], "xmax": [9, 3, 9]}
    path = write_mat(tmp_path / "qp.mat", variables)
    lines = ["A(2,:): z(1) <= 1", "Aeq(2,:): z(1) + 2 z(2) = 8", "xmax(2): z(2) <= 3"]
    status, out, _ = run(path)
    assert status == 1 and all(line in out for line in lines)
    found = strict_json(run(path, "--json")[1])["conflict"]
    assert (found["rows"], found["bounds"], found["irreducible"]) == ([1, 3], [1], True)
    assert (found["lines"], found["row_names"]) == (lines, ["A(2,:)", "Aeq(2,:)"])


def test_an_lp_file_is_explained_in_its_own_names(run, tmp_path):
    text = "min\n - steel + wood\nst\n demand: steel + glass >= 5\nbounds\n glass <= 1\n{}end\n"
    (tmp_path / "tight.lp").write_text(text.format(" steel <= 2\n"))
    (tmp_path / "loose.lp").write_text(text.format(""))
    tight, loose = map(
        strict_json, run(tmp_path / "tight.lp", tmp_path / "loose.lp", "--json")[1].splitlines()
    )
    assert tight["conflict"]["lines"] == ["demand: steel + glass >= 5", "steel <= 2", "glass <= 1"]
    assert loose["runaway"]["variable_names"][0] == "steel"


def test_the_variables_that_run_away_are_named(run, tmp_path):
    path = write_mat(tmp_path / "qp.mat", {"H": np.diag([1, 0, 1]), "c": [1, 1, 1]})
    assert "runaway    z(2) falls without end" in run(path)[1]


def test_the_search_for_a_conflict_keeps_to_the_time_limit(run, tmp_path, monkeypatch):
    limits = []
    monkeypatch.setattr(
        _reasons, "conflict", lambda *given: limits.append(given[1]) or conflict(*given)
    )
    path = write_mat(tmp_path / "qp.mat", TOOLBOX | {"b": [-100, 4, 5]})
    run(path), run(path, "--time-limit", 2)
    assert limits[1] < 2 < limits[0] <= _reasons.MOST_SECONDS


def test_json_holds_no_infinity(run, tmp_path):
    path = write_mat(tmp_path / "qp.mat", {"H": 1e-300, "c": 1e300})
    assert strict_json(run(path, "--json", "--algorithm", 1)[1])["fopt"] is None


def test_the_flags_are_the_fields_of_opt(run):
    opt = {"algorithm": 2, "maxiter_outer": 40, "maxiter_inner": 7, "eps_ds": 1e-9, "eps_pf": 1e-7}
    expected = duquad(**TOOLBOX, opt=opt | {"eps_inner": 1e-9})
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in opt.items()]
    status, out, _ = run(GOOD, "--json", *flags, "--eps_inner", "1e-9")
    answer = strict_json(out.splitlines()[-1])
    assert (status, answer["status"], answer["exitflag"]) == (1, "max_iter", 2)
    assert answer["z"] == expected.zopt.tolist()
    assert answer["output"]["iterations_inner_tot"] == expected.output.iterations_inner_tot


def test_the_toolboxs_own_test_is_not_called_solved(run):
    status, out, _ = run(GOOD, "--json", "--algorithm", 3)
    assert (status, strict_json(out)["status"], strict_json(out)["exitflag"]) == (
        0,
        "inaccurate",
        1,
    )


def test_a_saved_opt_and_start_are_used_unless_flags_say_otherwise(run, tmp_path):
    variables = TOOLBOX | {"z0": [2, -1, 3], "opt": {"algorithm": 1, "maxiter_inner": 1}}
    path = write_mat(tmp_path / "qp.mat", variables)
    found = strict_json(run(path, "--json")[1])["z"]
    assert (
        found == duquad(**variables).zopt.tolist() != duquad(**variables | {"z0": []}).zopt.tolist()
    )
    assert strict_json(run(path, "--json", "--algorithm", 3)[1])["method"] == "DFGM last"
    for flags in (["--algorithm", 0], ["--method", "auto"], ["--eps-abs", 1e-9]):
        assert strict_json(run(path, "--json", *flags)[1])["status"] == "solved"


@pytest.mark.parametrize(
    ("name", "cost"), [("DUAL3", 0.135756), ("DUAL4", 0.746091), ("HS35", 0.111111)]
)
def test_the_toolbox_solves_real_files_with_tight_tolerances(run, shared, name, cost):
    tight = "--algorithm 3 --eps-ds 1e-14 --eps-pf 1e-6 --eps-inner 1e-16 --maxiter-outer 1e5"
    status, out, _ = run(shared / "data" / "maros" / f"{name}.mat", "--json", *tight.split())
    assert status == 0
    assert strict_json(out)["fopt"] == pytest.approx(cost, abs=1e-6)


def test_choosing_and_mapping(run, tmp_path):
    assert run(SAVED / "two_problems.mat", "--variable", "problem")[0] == 0
    path = write_mat(tmp_path / "qp.mat", {"W": 2.0, "c": -4.0, "z0": [1, 2]})
    status, out, err = run(path, "--map", "H=W", "--naming", "toolbox", "--json")
    assert (status, strict_json(out)["z"]) == (0, [pytest.approx(2)])
    assert err == f"duquad: warning: {strict_json(out)['warnings'][0]}\n" and "z0" in err


def test_out_and_plot(run, tmp_path):
    assert run(GOOD, "--out", tmp_path / "r.mat", "--plot", tmp_path / "r.png")[0] == 0
    assert_same_qp(load(tmp_path / "r.mat"), KNOWN)
    assert read_variables(tmp_path / "r.mat")["zopt"] == pytest.approx(OPTIMUM, abs=1e-7)
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")
    assert run(GOOD, "--algorithm", 4, "--plot", tmp_path / "r.svg")[0] == 0
    assert "violation of the rows" in (tmp_path / "r.svg").read_text()


def test_several_files_go_to_a_folder(run, tmp_path):
    assert run(SAVED / "toolbox_v[46].mat", "--out", tmp_path / "new")[0] == 0
    names = sorted(path.name for path in (tmp_path / "new").iterdir())
    assert names == ["toolbox_v4_result.mat", "toolbox_v6_result.mat"]


def test_out_never_replaces_an_input(run, tmp_path):
    path = shutil.copy(GOOD, tmp_path / "qp.mat")
    (tmp_path / "link.mat").hardlink_to(path)
    for target in (path, tmp_path / "link.mat"):
        status, _, err = run(path, "--out", target)
        assert status == 2 and "never written over" in err
    assert path.read_bytes() == GOOD.read_bytes()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--algorithm", 9], "algorithm is 9"),
        (["--eps-abs", -1], "eps_abs"),
        (["--algorithm", 3, "--time-limit", 1], "flags of one kind"),
        (["--algorithm", 0, "--rho", 2], "flags of one kind"),
        (["--out", "r.json"], ".mat"),
        (["--out", "no/such/r.mat"], "no folder"),
        (["--plot", "r.doc"], ".png"),
        ([GOOD, "--out", "r.mat"], "name a folder"),
        ([GOOD, "--out", "results"], "same name"),
        (["--max-megabytes", 1e-4], "limit"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(run, tmp_path, monkeypatch, flags, cause):
    monkeypatch.chdir(tmp_path)
    status, out, err = run(GOOD, *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err and not list(tmp_path.iterdir())


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_on_a_terminal_only(monkeypatch, is_terminal):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    with _progress.Progress("qp.mat", "reading") as progress:
        progress.stage = "solving"
        deadline = time.monotonic() + (10 if is_terminal else 0.3)
        while "solving" not in screen.getvalue() and time.monotonic() < deadline:
            time.sleep(0.02)
    assert ("qp.mat: solving [00:" in screen.getvalue()) == is_terminal


def test_help_imports_no_numerics():
    command = [sys.executable, "-X", "importtime", "-m", "duquad", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "solve" in done.stdout and "duquad.cli" in done.stderr
    assert not any(heavy in done.stderr for heavy in ("scipy", "matplotlib", "numpy"))


def test_the_example_file_is_solved_and_agrees_with_the_answer_in_it(run):
    example = ROOT / "examples" / "portfolio.mat"
    assert run(example)[0] == main(["compare", str(example)]) == 0
