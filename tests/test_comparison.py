"""`compare` tells apart the same, the same up to rounding, equally optimal and less accurate."""

import json

import numpy as np
import pytest

from duquad import FileError, SettingError, compare, duquad
from duquad.bridge.reference import Opinion
from duquad.cli import main
from duquad.files import read_variables
from duquad.resources import matlab_folder

from support.paths import DATA
from support.qp_files import OPTIMUM, QUADPROG, SAVED, TOOLBOX, write_mat

# At the optimum Hz + c = (-10, -22, 0), which the first row balances with the bounds.
MULTIPLIERS = {"ineqlin": [11.0, 0, 0], "eqlin": []}
OF_QUADPROG = {
    "x": OPTIMUM,
    "fval": -43.0,
    "exitflag": 1.0,
    "output": {"iterations": 4.0},
    "lambda": MULTIPLIERS,
}
INFEASIBLE = QUADPROG | {"b": [-100, 4, 5]}
# Runs of the toolbox's own C code that magnify rounding.
SENSITIVE = sorted((DATA / "sensitive").glob("*.mat"))
ARGUMENTS = ("H", "c", "A", "b", "lb_hat", "ub_hat", "lb", "ub", "z0", "opt")


@pytest.fixture
def file(tmp_path):
    return lambda variables, name="qp.mat": write_mat(tmp_path / name, variables)


def test_the_toolboxs_recorded_runs_are_the_same_with_their_opt(file):
    """They come from the toolbox's own C code, some with multipliers cut short."""
    cases = read_variables(matlab_folder() / "private" / "toolbox_runs.mat")["cases"]
    for case in [case for case in cases if isinstance(case["opt"], dict)][::3]:
        comparison = compare(file(case))
        assert comparison.verdict == "same"
        assert comparison.ours.iterations == comparison.theirs.iterations
        assert comparison.lambda_difference < 1e-8


def test_the_same_wrong_answer_is_not_passed_off_as_optimal(file):
    early = {"opt": {"maxiter_outer": 2}}
    z = compare(file(TOOLBOX | early | {"zopt": OPTIMUM})).ours.z
    comparison = compare(file(TOOLBOX | early | {"zopt": z}))
    assert comparison.verdict == "same" and "both miss the optimum" in str(comparison)


@pytest.mark.parametrize("rename", [str.lower, str.upper])
def test_quadprogs_outputs_in_a_second_file(file, rename):
    answer = file({rename(name): value for name, value in OF_QUADPROG.items()}, "answer.mat")
    comparison = compare(file(QUADPROG), answer)
    assert (comparison.verdict, comparison.theirs.iterations, comparison.notes) == ("same", 4, [])
    assert comparison.z_difference < 1e-7 and comparison.lambda_difference < 1e-6


def test_different_points_can_be_equally_optimal(file):
    flat = {"H": np.ones((2, 2)), "f": [-1, -1], "x": [41, -40]}
    comparison = compare(file(flat))
    assert (comparison.verdict, comparison.agree) == ("equally_optimal", True)


@pytest.mark.parametrize(
    ("variables", "verdict"),
    [
        (TOOLBOX | {"zopt": [-1, 1.99, 0]}, "theirs"),
        (TOOLBOX | {"zopt": [-1, 2.01, 0]}, "theirs"),  # cheaper, by breaking a row
        (TOOLBOX | {"zopt": [np.nan, 2, 0]}, "theirs"),
        (TOOLBOX | {"zopt": OPTIMUM, "opt": {"algorithm": 2}}, "ours"),
        (QUADPROG | {"x": [], "exitflag": -2}, "theirs"),
        (INFEASIBLE | {"x": OPTIMUM, "exitflag": 1}, "theirs"),
    ],
)
def test_the_less_accurate_one_is_named(file, variables, verdict):
    comparison = compare(file(variables))
    assert (comparison.verdict, comparison.agree) == (f"{verdict}_less_accurate", False)
    assert str(comparison).endswith(f"verdict: {verdict} is less accurate")


def test_agreeing_that_there_is_no_answer(file):
    comparison = compare(file(INFEASIBLE | {"x": [], "exitflag": -2}))
    assert (comparison.verdict, comparison.notes) == ("same", ["the problem is infeasible"])


def test_an_answer_to_another_problem_is_noticed(file):
    assert "another problem" in str(compare(file(QUADPROG | OF_QUADPROG | {"fval": -40.0})))


def test_choosing_among_answers(file):
    path = file(TOOLBOX | {"good": OF_QUADPROG, "bad": {"zopt": [0, 0, 0]}, "best": OPTIMUM})
    with pytest.raises(FileError, match=r"good\.x, bad\.zopt"):
        compare(path)
    verdicts = [compare(path, point=name).agree for name in ("good.x", "bad.zopt", "best")]
    assert verdicts == [True, False, True]
    with pytest.raises(FileError, match=r"no variable good\.z"):
        compare(path, point="good.z")
    with pytest.raises(SettingError, match="both were given"):
        compare(path, path, engine="octave")


def test_the_command(file, capsys):
    assert main(["compare", str(SAVED / "whole_workspace.mat")]) == 0
    assert "verdict: the same" in capsys.readouterr().out
    assert main(["compare", str(SAVED / "whole_workspace.mat"), "--algorithm", "2", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["verdict"] == "ours_less_accurate"
    rough = str(file(TOOLBOX | {"zopt": [-1, 1.999, 0]}))
    assert [main(["compare", rough, "--tolerance", eps]) for eps in ("1e-6", "1e-2")] == [1, 0]
    assert main(["compare", str(SAVED / "toolbox_v7.mat")]) == 2
    assert "no answer here" in capsys.readouterr().err


def test_a_live_answer_from_octave(octave):
    comparison = compare(SAVED / "quadprog_struct.mat", engine="octave")
    assert comparison.verdict == "same" and "Octave" in comparison.theirs.source
    assert comparison.theirs.lambda_rows == pytest.approx(MULTIPLIERS["ineqlin"])


def test_an_engine_that_finds_nothing_is_not_called_less_accurate(monkeypatch):
    nothing = Opinion(None, None, -8, 0, None, None, "qp in Octave", "qp found no answer")
    monkeypatch.setattr("duquad.bridge.engine_quadprog", lambda problem, engine: nothing)
    comparison = compare(SAVED / "quadprog_struct.mat", engine="octave")
    assert (comparison.verdict, comparison.agree) == ("no_answer", False)
    assert "note: qp found no answer" in str(comparison)


def colleagues_run(saved, **changes):
    """The saved problem with the answer of a run that sums in another order."""
    given = saved | changes
    backwards = [np.flip(given[name]) for name in ARGUMENTS[:-1]]
    z, _, exitflag, output, _, _ = duquad(*backwards, given["opt"])
    answer = {"zopt": z[::-1], "exitflag": exitflag, "output": dict(output)}
    return {name: saved[name] for name in ARGUMENTS} | answer


@pytest.mark.parametrize("path", SENSITIVE, ids=lambda path: path.stem)
def test_runs_that_magnify_rounding_agree(path, file, capsys):
    assert main(["compare", str(path), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["verdict"] == "same_up_to_rounding"
    assert 1e-6 < found["z_difference"] <= 2 * found["spread"] + 1e-6
    assert 100 < found["matching_steps"] < found["theirs"]["iterations"]
    assert f"the two runs match up to step {found['matching_steps']}" in found["notes"]

    saved = read_variables(path)
    bare = compare(file({name: saved[name] for name in (*ARGUMENTS, "zopt")}))
    assert (bare.verdict, bare.matching_steps) == ("same_up_to_rounding", None)


@pytest.mark.parametrize("path", SENSITIVE, ids=lambda path: path.stem)
def test_closer_inner_solves_make_them_repeatable(path, file):
    saved = read_variables(path)
    saved["opt"] |= {"eps_inner": 1e-12, "maxiter_inner": 1000}
    assert compare(file(colleagues_run(saved))).verdict == "same"


def test_a_sensitive_run_excuses_nothing_else(file):
    saved = read_variables(DATA / "sensitive" / "run_62_4.mat")
    assert not compare(file(saved | {"zopt": saved["zopt"] + 0.02})).agree
    # Its end lies within the spread, but its way there shows other data.
    other = compare(file(colleagues_run(saved, b=saved["b"] + 1e-5)))
    assert not other.agree and other.matching_steps < 20
    assert "does not explain their run" in str(other)


@pytest.mark.parametrize("algorithm", [1, 2, 3, 4])
def test_a_stable_run_with_a_wrong_answer_disagrees(file, algorithm):
    saved = read_variables(SENSITIVE[0])
    saved["opt"] |= {"algorithm": algorithm, "maxiter_outer": 60}
    right = colleagues_run(saved)
    assert compare(file(right)).verdict == "same"
    one_step_short = colleagues_run(saved, opt=saved["opt"] | {"maxiter_outer": 59})
    for wrong in (right | {"zopt": right["zopt"] + 1e-5}, one_step_short):
        comparison = compare(file(wrong))
        assert not comparison.agree and comparison.spread < 1e-10
