import json

import pytest
from matplotlib.image import imread

from duquad.cli import main


def test_a_quick_run_draws_the_figures_and_bears_out_the_claims(tmp_path, capsys):
    assert main(["experiments", str(tmp_path / "new"), "--quick"]) == 0
    *figures, numbers = capsys.readouterr().out.splitlines()
    assert len(figures) == 4 and all(imread(path).std() > 0.05 for path in figures)
    with open(numbers) as file:
        found = json.load(file)
    for counts in found["outer_iterations_by_case"].values():
        assert counts["idfgm last"] < counts["idfgm average"] < counts["idgm average"]
    errors = found["largest_suboptimality_in_second_half"]
    plain, fast = errors["idgm, condition 100"], errors["idfgm, condition 100"]
    assert plain["1.0"] == pytest.approx(plain["0.0001"], rel=0.1)
    assert fast["1.0"] > 2 * fast["0.0001"]
    smooth, rough = found["robot"]["rate penalty 0.1"], found["robot"]["no rate penalty"]
    assert smooth["rms_input_change"] < rough["rms_input_change"]
    assert smooth["infeasible_step"] is None and found["robot"]["pushed"]["infeasible_step"]
    assert max(found["robot_input_errors"].values()) < 0.05


def test_a_file_in_the_way_is_refused_at_once(tmp_path, capsys):
    (tmp_path / "taken").write_text("mine")
    assert main(["experiments", str(tmp_path / "taken")]) == 2
    assert "expected a folder" in capsys.readouterr().err
    assert (tmp_path / "taken").read_text() == "mine"
