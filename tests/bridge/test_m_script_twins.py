"""Each script of test_m_scripts, run by Octave, against its Python twin."""

import runpy

import numpy as np
import pytest

import duquad

from support.paths import ROOT

FOLDER = ROOT / "test_m_scripts"
SCRIPTS = sorted(path for path in FOLDER.glob("*.m") if path.stem != "make_problem")
# The two quadprogs take different steps, and no two runs take the same time.
UNALIKE = {"OUTPUT", "opts", "opt", "time", "time_tot_inner"}


def assert_alike(octaves, pythons, name):
    if isinstance(octaves, dict):
        for key in (octaves.keys() & pythons.keys()) - UNALIKE:
            assert_alike(octaves[key], pythons[key], f"{name}.{key}")
    elif isinstance(octaves, list):
        for pair in zip(octaves, pythons, strict=True):
            assert_alike(*pair, name)
    elif isinstance(octaves, str):
        assert octaves == pythons, name
    else:
        np.testing.assert_allclose(np.ravel(octaves), np.ravel(pythons), atol=1e-7, err_msg=name)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_a_script_agrees_with_its_twin(octave, script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(FOLDER)
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    octaves = duquad.run_script(script, "octave", figures=tmp_path)
    pythons = runpy.run_path(str(script.with_suffix(".py")))
    assert "zopt" in octaves.keys() & pythons.keys()
    assert_alike(octaves, pythons, script.stem)
    if "x" in octaves:  # Octave's own solver
        assert np.abs(np.transpose(octaves["zopt"]) - octaves["x"]).max() < 0.01
