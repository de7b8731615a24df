"""`duquad run` and `run_script` on real Octave, with scripts as untidy as real ones."""

import io
import os
import signal
import sys

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from matplotlib.image import imread

import duquad
from duquad._engines import octave
from duquad.bridge import EngineError, ScriptError
from duquad.bridge.failures import read_failure
from duquad.cli import main

from support.octave import (
    ENDLESS,
    assert_nothing_left,
    command_line,
    duquad_command,
    finish,
    others_in_group,
    wait_until,
)

needs_octave = pytest.mark.usefixtures("octave")
PNG = b"\x89PNG"
OLD_COPY = "function varargout = duquad(varargin)\n  error('the old toolbox ran');\nend\n"
UNTIDY = """\
% Résumé: this function will end. It's a test.
clear all; close all; clc; restoredefaultpath
addpath('old');
load data.mat
opt.algorithm = 3;
tic; [z, f] = duquad(H, doubled(c), [], [], [], [], [], [], [], opt); t = toc;
z2 = duquad(single(H), shifted(c));
own_name = mfilename('fullpath');
pause; pause(0.01); waitforbuttonpress;
fprintf('café: %g\\n', f);
function y = shifted(x)
  s = 'end';  % end
  if x(end) < 0, y = x' - offset(); end
end
function y = offset, y = 2; end
"""


def write(path, text, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, **{"encoding": "utf-8"} | options)
    return path


def run(folder, text, name="script.m"):
    return duquad.run_script(write(folder / name, text), "octave", figures=folder)


@needs_octave
def test_an_untidy_script_in_an_awkward_folder_runs_unchanged(tmp_path):
    folder = tmp_path / 'l\'été "2014" [1] $HOME %d'
    script = write(folder / "test.m", UNTIDY, encoding="latin-1", newline="\r\n")
    write(folder / "doubled.m", "function y = doubled(x)\n  y = 2 * x;\nend\n")
    write(folder / "duquad.m", OLD_COPY)
    write(folder / "old" / "duquad.m", OLD_COPY)
    write(folder / "numpy.py", "raise SystemExit")
    scipy.io.savemat(folder / "data.mat", {"H": 2 * np.eye(2), "c": [[-1.0], [-2.0]]})
    before = sorted(folder.rglob("*"))

    done = duquad_command(tmp_path, "run", script, "--engine", "octave", "--save", "kept.mat")
    assert (done.returncode, done.stdout) == (0, "café: -5\n"), done.stderr
    assert done.stderr == f"duquad: using DuQuad's own duquad.m in place of {folder}/duquad.m\n"
    kept = scipy.io.loadmat(tmp_path / "kept.mat")
    np.testing.assert_allclose(kept["z"], [[1], [2]])
    np.testing.assert_allclose(kept["z2"], [[1.5], [2]])
    assert kept["own_name"].item() == str(folder / "test")
    assert sorted(folder.rglob("*")) == before


@needs_octave
def test_the_workspace_comes_back_as_plain_values(tmp_path):
    found = run(
        tmp_path,
        """
        global g; g = 4; third = 1 / 3; row = 1:3; I = eye(2); S = speye(2) > 0; word = 'αβ';
        handle = @sin; map = containers.Map(); s.f = handle; s.items = {1, 'two', {handle}};
        s.many = struct('a', {1, 2}); none = struct(); who = 1; save = 2;
        return
        unreached = 1;
        """,
    )
    assert set(found) == {"g", "third", "row", "I", "S", "word", "s", "none", "who", "save"}
    assert (found["g"], found["third"], found["word"]) == (4, 1 / 3, "αβ")
    assert found["row"].tolist() == [1, 2, 3]
    assert sp.issparse(found["S"]) and (found["S"].toarray() == found["I"]).all()
    assert found["s"]["items"][:2] == [1, "two"]
    assert found["s"]["many"] == [{"a": 1}, {"a": 2}]


@needs_octave
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("test.m", "% help\nfunction test\n  disp(answer());\nfunction y = answer\n  y = 42;\n"),
        ("my test (2).m", "function main\n  disp(42);\nend\n"),
        ("2 b.m", "\ufeff1;\nfunction y = f()\n  y = 42;\nendfunction\nclear all\ndisp(f())\n"),
        ("clash.m", "clear all\ndisp(helper())\nfunction y = helper()\n  y = 42;\nend"),
        ("qp.m", "disp(quadprog(1, -42, [], [], [], [], [], [], [], optimset('Display', 'off')))"),
        ("plain.m", "disp(40 + numel(unicode2native(helper(), 'latin1')))"),
    ],
)
def test_other_kinds_of_file(tmp_path, capsys, name, text):
    write(tmp_path / "helper.m", "function y = helper()\n  y = 'éé';\nend\n", encoding="latin-1")
    assert run(tmp_path, text, name) == {}
    assert capsys.readouterr() == ("42\n", "")


@needs_octave
@pytest.mark.parametrize(
    ("text", "file", "line", "words"),
    [
        ("x = 1;\n\ny = nothing(x);\n", "script.m", 3, "'nothing' undefined"),
        ("x = 1;\ny = (x +* 2;\n", "script.m", 2, "syntax error"),
        ("x = 1;\nduquad(eye(2), [1 2 3]);\n", "script.m", 2, "c is a vector of length 3"),
        ("x = 1;\nstrsplit(x);\n", "script.m", 2, "strsplit"),
        ("f();\n\nfunction f()\n\n  error('très mal');\nend\n", "script.m", 5, "très mal"),
        ("x = 1;\nbroken();\n", "broken.m", 2, "script.m:2"),
        ('x = "a" + ...\n 1;\nT = readtable(x);\n', "script.m", 3, "with readmatrix"),
        ("x = 1;\ndlqr(1, [1; 2], 1, 1);\n", "script.m", 2, "dare"),
        ("x = 1;\nspeye(2) .* [1; 2];\n", "script.m", 2, "use full"),
        ("G = tf(1, [1 1], 'InputDelay', 1);\nfeedback(G, 1);\n", "script.m", 2, "pade"),
        ("x = 1;\ncvx_begin quiet\n", "script.m", 2, "third party"),
    ],
)
def test_an_error_names_the_users_file_and_line(tmp_path, text, file, line, words):
    write(tmp_path / "broken.m", "function broken()\n  error('no');\nend\n")
    with pytest.raises(ScriptError) as caught:
        run(tmp_path, text)
    assert (caught.value.file, caught.value.line) == (tmp_path / file, line)
    assert str(caught.value).startswith(f"{tmp_path / file}:{line}: ")
    assert words in str(caught.value) and "contribute" not in str(caught.value)


@needs_octave
def test_exit_statuses_and_a_failure_keeps_the_earlier_workspace(tmp_path, capsys):
    kept = tmp_path / "kept.mat"
    for text, status in (("x = 1; exit", 0), ("x = 2; exit(7)", 7), ("x = 3;\nerror('no')", 1)):
        script = write(tmp_path / "script.m", text)
        assert main(["run", str(script), "--engine", "octave", "--save", str(kept)]) == status
        assert scipy.io.loadmat(kept)["x"] == 1
    assert f"{script}:2: no" in capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    [["missing.m"], ["data.mat"], ["a.m", "--save", "a.m"], ["a.m", "--save", "no/folder.mat"]],
)
@needs_octave
def test_bad_usage_is_refused_before_anything_runs(tmp_path, monkeypatch, capsys, words):
    monkeypatch.chdir(tmp_path)
    for name in ("a.m", "data.mat"):
        write(tmp_path / name, "disp(1)")
    assert main(["run", *words]) == 2
    out, err = capsys.readouterr()
    assert out == "" and words[-1] in err


@needs_octave
def test_figures_are_saved_without_a_display_and_the_scripts_own_printing_works(tmp_path):
    text = """figure(3, 'Units', 'normalized', 'Position', [0 0 1 1]); plot(1:3);
    saveas(gcf, 'own.png'); saveas(gcf, 'own.jpg'); print -dpdf own
    clear all; figure; subplot 121; b = bar(1:2); b.FaceColor = 'flat'; b.CData(2, :) = [1 0 0];
    subplot 122; fill3([0 1 1 0], [0 0 1 1], 1:4, 'r')"""
    done = duquad_command(tmp_path, "run", write(tmp_path / "in" / "a.m", text), "--engine=octave")
    assert done.returncode == 0, done.stderr
    for name in ("a_figure1.png", "a_figure3.png", "in/own.png"):
        assert (tmp_path / name).read_bytes().startswith(PNG)
    assert (tmp_path / "in" / "own.pdf").read_bytes().startswith(b"%PDF")
    assert imread(tmp_path / "in" / "own.jpg").shape[0] > 200
    assert done.stderr.splitlines() == [
        *(f"duquad: Octave draws without {name}" for name in ("FaceColor", "CData")),
        *(f"duquad: saved {tmp_path}/a_figure{k}.png" for k in (1, 3)),
    ]


@needs_octave
@pytest.mark.parametrize(
    ("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)]
)
def test_output_streams_and_a_signal_ends_everything(tmp_path, send, number):
    script = write(tmp_path / "a.m", f"duquad(1, 1); fprintf('begun'); {ENDLESS}")
    with command_line(tmp_path, "run", script, "--engine=octave") as process:
        assert process.stdout.read(5) == "begun"
        wait_until(lambda: len(others_in_group(process)) >= 2)
        send(process.pid, number)
        done = finish(process)
        assert done.returncode == 128 + number
        assert "Traceback" not in done.stderr
        assert_nothing_left(process, tmp_path)
    assert not (tmp_path / "octave-workspace").exists()


@needs_octave
def test_a_script_can_read_its_input_but_waits_for_no_debugger(tmp_path):
    script = write(tmp_path / "a.m", "n = input('n? '); keyboard; disp(2 * n)")
    with command_line(tmp_path, "run", script, "--engine=octave") as process:
        assert finish(process, "21\n").stdout == "n? 42\n"


@pytest.mark.parametrize(
    ("platform", "release", "line"),
    [
        (
            "linux",
            {"ID": "linuxmint", "ID_LIKE": "ubuntu debian"},
            "apt-get install octave octave-control octave-statistics libopenblas0",
        ),
        ("linux", {"ID": "rocky", "ID_LIKE": "rhel centos fedora"}, "dnf install octave"),
        ("linux", {"ID": "other"}, "conda install"),
        ("darwin", {}, "brew install octave"),
    ],
)
def test_with_no_engine_the_message_gives_the_install_line(
    tmp_path, monkeypatch, platform, release, line
):
    script = write(tmp_path / "a.m", "1;")
    run_script = duquad.run_script
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "matlab.engine", None)
    monkeypatch.setattr(octave.platform, "freedesktop_os_release", lambda: release)
    monkeypatch.setattr(octave, "sys", type("System", (), {"platform": platform}))
    with pytest.raises(EngineError, match=f"{line}.*matlabengine"):
        run_script(script)


@needs_octave
def test_doctor_tries_each_way_and_says_what_is_missing(tmp_path):
    done = duquad_command(tmp_path, "doctor")
    assert done.returncode == 0, done.stdout
    assert f"kernel: {duquad.kernels.active()}" in done.stdout
    for subject in ("duquad.m by pipe", "duquad.m by file", "quadprog", "figures", "control"):
        assert any(line[:2] == "ok" and subject in line for line in done.stdout.splitlines())

    assert octave.install_line() in duquad_command(tmp_path, "doctor", PATH=tmp_path).stdout
    write(tmp_path / "bin" / "octave-cli", "#!/bin/sh\nexit 3\n").chmod(0o755)
    broken = duquad_command(tmp_path, "doctor", PATH=tmp_path / "bin")
    assert broken.returncode == 1
    assert "FAILED  Octave" in broken.stdout


@needs_octave
def test_each_file_is_read_in_its_own_encoding_and_knows_its_own_path(tmp_path):
    write(tmp_path / "wide.M", "function y = wide()\ny = 'αβ';\nend", encoding="utf-16")
    write(tmp_path / "lib" / "han.m", "y = '最优'; at = mfilename('fullpath');", encoding="gbk")
    script = write(tmp_path / "TEST.M", "addpath lib\nhan; x = ['é' wide() y];", encoding="utf-16")
    found = duquad.run_script(script.with_suffix(""), "octave", figures=tmp_path)
    assert (found["x"], found["at"]) == ("éαβ最优", str(tmp_path / "lib" / "han"))


@needs_octave
def test_namesakes_keep_to_their_own_files(tmp_path):
    for place, value in (("one", 1), ("two", 2)):
        write(tmp_path / place / "f.m", f"function y = f()\ny = {value};\nend")
    write(tmp_path / "part.m", "c = own();\nfunction y = own()\ny = 3;\nend")
    text = "cd one; a = f(); cd ../two; b = f(); cd ..; part; d = own();\n"
    found = run(tmp_path, text + "function y = own()\ny = 4;\nend")
    assert found == {"a": 1, "b": 2, "c": 3, "d": 4}


@needs_octave
def test_absent_packages_are_named_at_once_and_stop_only_the_line_that_needs_one(tmp_path):
    text = "disp('begun');\nif false, dicomread('a'); end\nvitdec(1);\n"
    done = duquad_command(tmp_path, "run", write(tmp_path / "a.m", text), "--engine=octave")
    notice, failure, advice = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (1, "begun\n")
    installer, _, each = octave.package_line().rpartition(" ")
    line = f"{installer} {each % 'communications'} {each % 'dicom'}"
    assert notice.endswith(line) and advice.endswith(line)
    assert "a.m:3: 'vitdec' undefined" in failure


@needs_octave
def test_a_script_that_needs_no_package_loads_none(tmp_path):
    text = "step = 1:2; sigma = step(end); loaded = cellfun(@(p) p.loaded, pkg('list'));"
    assert not np.any(run(tmp_path, text)["loaded"])


@needs_octave
def test_python_is_running_before_the_scripts_first_line(tmp_path):
    script = write(tmp_path / "a.m", "disp('begun'); input('', 's'); duquad(1, 1);")
    with command_line(tmp_path, "run", script, "--engine=octave") as process:
        assert process.stdout.readline() == "begun\n"
        assert len(others_in_group(process)) == 2
        assert finish(process, "\n").returncode == 0


def test_octave_10s_parse_error_gives_its_line(tmp_path):
    script, job = tmp_path / "a.m", tmp_path / "job"
    write(job / "failure.txt", f"-\nsyntax error near line 7, column 3 in file {script}\n")
    assert str(read_failure(script, job, {})) == f"{script}:7: parse error"


def test_on_windows_the_newest_octave_starts_as_by_its_launcher(tmp_path, monkeypatch):
    for version in ("9.4.0", "10.1.0"):
        root = tmp_path / f"Octave-{version}"
        write(root / "mingw64/bin/octave", '#!/bin/sh\necho "$PATH $QT_PLUGIN_PATH"').chmod(0o755)
        (root / "mingw64/qt6/plugins").mkdir(parents=True)
    monkeypatch.setenv("PATH", "nowhere")
    monkeypatch.setattr(octave, "sys", type("System", (), {"platform": "win32"}))
    monkeypatch.setattr(octave, "WINDOWS_FOLDERS", [f"{tmp_path}/Octave-*/mingw64/bin"])
    octave.Octave().run(tmp_path, {}, out := io.StringIO(), out)
    expected = f"{root}/mingw64/bin:{root}/usr/bin:nowhere {root}/mingw64/qt6/plugins\n"
    assert out.getvalue() == expected
