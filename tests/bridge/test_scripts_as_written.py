"""Scripts written for MATLAB, with no thought for Octave. Each ends by checking its own answers."""

import pytest

import duquad

from support.paths import DATA

FOLDER = DATA / "scripts"
IN_FOLDERS = (
    "battery_dispatch/Dispatch.m",
    "chinese_comments/main.m",
    "minimum_jerk/demo.m",
    "mpc_cart/main.m",
    "svm_kernels/run_experiments.m",
)
SCRIPTS = [*sorted(path.name for path in FOLDER.glob("*.m")), *IN_FOLDERS]
# All that may come on stderr, beside our notes on figures.
WARNINGS = {"loose_habits.m": "x0 has length 2", "svm_hard_margin.m": "legend: 'best'"}


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_gives_its_answers_without_noise(octave, name, tmp_path, capsys):
    duquad.run_script(FOLDER / name, "octave", figures=tmp_path)
    out, err = capsys.readouterr()
    expected = ("duquad: saved", "duquad: Octave draws without", WARNINGS.get(name, "\n"))
    assert [line for line in err.splitlines() if not any(e in line for e in expected)] == []
    assert len(out.splitlines()) < 10, "a figure may have been printed in characters"
    if name == "newer_plots.m":
        assert (out, len(list(tmp_path.glob("*.png")))) == ("done\n", 1)
