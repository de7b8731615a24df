"""Scripts written for MATLAB, with no thought for Octave. Each ends by checking its own answers."""

import shutil

import pytest

import duquad

from support.paths import DATA

FOLDER = DATA / "scripts"
# Those that draw, or show what a run does for its main file, have an Octave to themselves.
ALONE = (
    "battery_dispatch/Dispatch.m",
    "cbf_animation.m",
    "chinese_comments/main.m",
    "control_allocation.m",
    "efficient_frontier.m",
    "minimum_jerk/demo.m",
    "mpc_cart/main.m",
    "newer_plots.m",
    "other_toolboxes.m",
    "svm_kernels/run_experiments.m",
    "vehicle_tracking.m",
)
OUR_NOTES = ("duquad: saved", "duquad: Octave draws without")


def noise(err):
    return [line for line in err.splitlines() if not line.startswith(OUR_NOTES)]


@pytest.mark.parametrize("name", ALONE)
def test_a_script_gives_its_answers_without_noise(octave, name, tmp_path, capsys):
    duquad.run_script(FOLDER / name, "octave", figures=tmp_path)
    out, err = capsys.readouterr()
    assert noise(err) == []
    assert len(out.splitlines()) < 10, "a figure may have been printed in characters"
    if name == "newer_plots.m":
        assert (out, len(list(tmp_path.glob("*.png")))) == ("done\n", 1)


def test_the_others_give_their_answers_one_after_another(octave, tmp_path, capsys):
    others = sorted(path for path in FOLDER.glob("*.m") if path.name not in ALONE)
    for path in others:
        shutil.copy(path, tmp_path)
    afresh = "w = getappdata(0, 'warnings'); warning('on', 'all'); warning(w); clear all;"
    calls = (f"{afresh} {path.stem}" for path in others)
    (tmp_path / "each.m").write_text("\n".join(["setappdata(0, 'warnings', warning());", *calls]))
    duquad.run_script(tmp_path / "each.m", "octave", figures=tmp_path)
    wrong_start = "warning: quadprog: x0 has length 2 for 3 variables; it is ignored"
    assert noise(capsys.readouterr().err) == [wrong_start]
