"""The two branches that only MATLAB takes: `py.` inside duquad.m, and being started from Python.

Each test runs against the stand-ins of tests/stand_ins, and on a real MATLAB where its Engine is
installed. Tests that must set a trap, such as a missing licence, have only the stand-in.
"""

import importlib
import os
import select
import shutil
import signal
import sys
import threading

import numpy as np
import pytest

import duquad
from duquad._engines import find_engine
from duquad.bridge import EngineError, ScriptError, engine_quadprog
from duquad.cli import doctor, main
from duquad.resources import matlab_folder

from support.octave import command_line, finish, in_octave, quoted, wait_until
from support.paths import TESTS
from support.tools import require_tool

ENGINE = TESTS / "stand_ins" / "engine"
PY = TESTS / "stand_ins" / "py"
SOLVES = "assert(norm(duquad(2 * eye(2), [-2; -4]) - [1; 2]) < 1e-9);"


@pytest.fixture
def matlab_on_path(monkeypatch):
    """Makes `import matlab` find a folder's package, for one test."""

    def forget():
        return {name: sys.modules.pop(name) for name in names if name in sys.modules}

    names = ("matlab", "matlab.engine")
    real = forget()
    yield monkeypatch.syspath_prepend
    forget()
    sys.modules.update(real)


@pytest.fixture
def stand_in(matlab_on_path, monkeypatch):
    require_tool("octave-cli")
    matlab_on_path(ENGINE)
    monkeypatch.setenv("OCTAVE_PATH", str(PY))
    monkeypatch.setenv("STAND_IN_PYTHON", sys.executable)
    api = importlib.import_module("matlab.engine")
    yield api
    for process in api.processes:
        process.stop()


@pytest.fixture(params=["stand-in", "real"])
def matlab(request):
    if request.param == "stand-in":
        return request.getfixturevalue("stand_in")
    try:
        return find_engine("matlab").api
    except (EngineError, AttributeError):
        pytest.skip("there is no MATLAB with an Engine")


def run(folder, text, name="test.m", engine="matlab"):
    (folder / name).write_text(text, encoding="utf-8")
    return duquad.run_script(folder / name, engine, figures=folder)


def test_the_recorded_runs_agree_by_py_and_pyenv_is_left_alone(matlab, tmp_path, capsys):
    """On a real MATLAB, its pyenv must be a Python that holds DuQuad."""
    for name in ("numpy.py", "duquad.py"):
        (tmp_path / name).write_text("raise SystemExit('the wrong module')")
    text = """
    before = pyenv(); before = char(before.Executable);
    setenv('DUQUAD_HANDOVER', 'py'); assert(duquad_selftest('py'));
    try, duquad(eye(2), [1 2 3]); catch failure, identifier = failure.identifier; end
    z = duquad(speye(2), [-1 -2]);
    setenv('DUQUAD_HANDOVER', '');
    after = pyenv(); status = char(after.Status); after = char(after.Executable);
    """
    found = run(tmp_path, text)
    printed = capsys.readouterr().out
    assert "84 runs agree" in printed
    assert "WAS CHANGED" not in printed
    assert (found["after"], found["status"]) == (found["before"], "Loaded")
    assert found["identifier"] == "duquad:problem"
    np.testing.assert_allclose(found["z"], [1, 2])


def test_the_engine_is_preferred_and_runs_an_awkward_script(matlab, tmp_path, capsys):
    folder = tmp_path / "l'été 2014"
    folder.mkdir()
    (folder / "duquad.m").write_text("function z = duquad(varargin)\nerror('old');\nend\n")
    (folder / "helper.m").write_text("function y = helper()\ny = -4;\nend\n")
    text = """clear all
    z = duquad(2, helper());
    x = quadprog(2, -4, 1, 1, [], [], [], [], 0, optimoptions('quadprog', 'Display', 'off'));
    plot(1:2); fprintf('café\\n');
    """
    assert find_engine().name == "matlab"
    found = run(folder, text, "my test.m", engine=None)
    assert (found["z"], found["x"]) == pytest.approx((2, 1))
    out, err = capsys.readouterr()
    assert "café" in out
    assert "in place of" in err
    assert (folder / "my test_figure1.png").exists()


def test_an_error_has_its_file_and_line(matlab, tmp_path):
    with pytest.raises(ScriptError, match=r"test.m:2: .*too bad"):
        run(tmp_path, "x = 1;\nerror('too bad');\n")


def test_exit_keeps_the_variables_and_gives_its_status(matlab, tmp_path):
    assert run(tmp_path, "x = 1; try, exit(0); catch, exit(1); end")["x"] == 1
    with pytest.raises(ScriptError) as caught:
        run(tmp_path, "quit(3, 'force')")
    assert caught.value.status == 3


def test_nothing_waits_for_the_keyboard(matlab, tmp_path):
    with pytest.raises(ScriptError, match=r'test.m:2: input asks "n\?".*put the value in'):
        run(tmp_path, "pause; pause(0.01); keyboard;\nn = input('n? ');")


def test_a_matlab_that_dies_is_reported(stand_in, tmp_path):
    with pytest.raises(ScriptError, match="MATLAB ended"):
        run(tmp_path, "kill(getpid(), 9); pause(5);")


def test_text_comes_before_the_wait_for_figures(stand_in, tmp_path, monkeypatch, capsys):
    for name in ("has_display", "has_terminal"):
        monkeypatch.setattr(f"duquad.bridge.scripts.{name}", lambda: True)
    monkeypatch.setattr("sys.stderr", sys.stdout)
    (tmp_path / "a.m").write_text("disp('answer'); figure('Visible', 'off');")
    duquad.run_script(tmp_path / "a.m", "matlab")
    said = ["answer", "duquad: close the figures to finish", "stand-in: closed"]
    assert capsys.readouterr().out.splitlines() == said


def test_text_for_the_console_is_not_held_back(octave, tmp_path):
    (tmp_path / "a.m").write_text(
        "disp('begun'); fflush(stdout); while ~isfile('seen'), pause(0.02); end"
    )
    with command_line(tmp_path, "run", "a.m", PYTHONPATH=ENGINE) as process:
        assert select.select([process.stdout], [], [], 60)[0]
        (tmp_path / "seen").touch()
        done = finish(process)
    assert (done.returncode, done.stdout) == (0, "begun\n")


@pytest.fixture
def program(octave, tmp_path, monkeypatch):
    """Installs the stand-in for the matlab program as a release, with no Engine."""

    def install(release):
        (folder := tmp_path / release / "bin").mkdir(parents=True)
        shutil.copy(ENGINE / "program" / "matlab", folder)
        monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)

    monkeypatch.setitem(sys.modules, "matlab.engine", None)
    monkeypatch.setenv("STAND_IN_START", str(ENGINE / "as_matlab.m"))
    return install


@pytest.mark.parametrize("release", ["R2016b", "R2023a"])
def test_without_the_engine_the_program_runs_the_script(program, release, tmp_path, capsys):
    program(release)
    assert find_engine().description == f"MATLAB {release}"
    folder = tmp_path / 'l\'été "1" $HOME'
    folder.mkdir()
    found = run(folder, "pause; z = duquad(2, -4); disp('café')", "A b.M", engine=None)
    assert (found["z"], capsys.readouterr().out) == (pytest.approx(2), "café\n")
    with pytest.raises(ScriptError, match=r"test.m:2: .*too bad"):
        run(tmp_path, "x = 1;\nerror('too bad');\n")
    with pytest.raises(ScriptError, match="status 3"):
        run(tmp_path, "exit(3)")


def test_a_program_without_a_licence_is_reported(program, tmp_path, monkeypatch):
    program("R2023a")
    monkeypatch.setenv("STAND_IN_NO_LICENCE", "1")
    with pytest.raises(EngineError, match=r"did not start.*octave"):
        run(tmp_path, "x = 1;")


def test_the_engine_comes_before_the_program(program, stand_in):
    program("R2023a")
    assert find_engine().api is stand_in


@pytest.mark.parametrize(
    ("release", "words"),
    [
        ("2021b", "takes none"),
        ("2023a", "takes 3.10;"),
        ("2024a", "takes 3.10, 3.11;"),
        ("2025b", "takes 3.10, 3.11, 3.12;"),
        ("2026a", "perhaps later"),
    ],
)
def test_doctor_knows_which_pythons_a_release_takes(release, words):
    assert words in doctor._python_for(release).detail


def test_a_live_answer_from_its_quadprog(matlab):
    answer = engine_quadprog(duquad.Problem([[2]], [-8], [[1]], [1], constant=1), "matlab")
    assert answer.exitflag == 1
    assert (*answer.z, answer.fopt, *answer.lambda_rows) == pytest.approx((1, -6, 6), abs=1e-6)


def test_doctor_tries_matlab(matlab, capsys, monkeypatch):
    monkeypatch.setattr("duquad.cli.doctor.ENGINES", ["matlab"])
    assert main(["doctor"]) == 0
    out = capsys.readouterr().out
    assert "ok      MATLAB, duquad.m by py" in out
    assert "Python for py. and the Engine: it takes" in out


def test_a_matlab_that_we_start_is_ended(stand_in, tmp_path):
    run(tmp_path, "x = 1;")
    assert [process.child.poll() for process in stand_in.processes] == [0]


def test_a_shared_matlab_is_joined_and_left_as_it_was(stand_in, tmp_path):
    session = stand_in.connect_matlab()
    session.eval("mine = 21; figure(7, 'Visible', 'off');", nargout=0)
    state = ("path()", "pwd()", "getenv('DUQUAD_PYTHON')", "get(0, 'DefaultFigureVisible')")
    before = [session.eval(each) for each in state]
    assert run(tmp_path, "theirs = duquad(1, -2 * mine); exit")["theirs"] == pytest.approx(42)
    assert [session.eval(each) for each in state] == before
    assert session.ishandle(7.0)
    assert len(stand_in.processes) == 1
    assert not list(tmp_path.glob("*.png"))


def test_ctrl_c_is_raised_although_the_engine_swallows_it(stand_in, tmp_path):
    def interrupt():
        wait_until((tmp_path / "begun").exists)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            run(tmp_path, "fclose(fopen('begun', 'w')); pause(1);")
    finally:
        signal.signal(signal.SIGINT, before)


def test_ctrl_c_while_matlab_starts_is_an_interrupt(stand_in, tmp_path, monkeypatch):
    monkeypatch.setenv("STAND_IN_CTRL_C", "1")
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, "x = 1;")


def test_a_matlab_that_does_not_start_is_reported(stand_in, tmp_path, monkeypatch):
    monkeypatch.setenv("STAND_IN_NO_LICENCE", "1")
    with pytest.raises(EngineError, match=r"License Error.*octave"):
        run(tmp_path, "x = 1;")


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"__init__.py": "raise OSError('wrong Python')"}, "broken .wrong Python"),
        ({"__init__.py": "raise RuntimeError('no such folder')"}, "broken .no such folder"),
        ({"__init__.py": "", "duquad.m": ""}, "not installed"),
        ({"__init__.py": "", "engine/run.m": ""}, "not installed"),
    ],
)
def test_a_broken_engine_or_a_namesake_leaves_octave(
    octave, matlab_on_path, tmp_path, files, reason
):
    for name, text in files.items():
        (tmp_path / "matlab" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "matlab" / name).write_text(text)
    matlab_on_path(tmp_path)
    with pytest.raises(EngineError, match=reason):
        find_engine("matlab")
    assert find_engine().name == "octave"


def test_our_matlab_folder_does_not_hide_the_engine(matlab_on_path):
    matlab_on_path(ENGINE)
    matlab_on_path(matlab_folder().parent)
    assert find_engine().name == "matlab"


def with_py(code, folder, python, **environment):
    code = f"addpath({quoted(PY)}); {code} disp(pyenv().Status)"
    done = in_octave(code, folder, STAND_IN_PYTHON=python, **environment)
    return done.stdout + done.stderr


def test_py_is_the_default_and_takes_an_ndarray_too(octave, tmp_path):
    code = f"{SOLVES} clear all; {SOLVES}"
    settings = {"STAND_IN_RELEASE": "R2025a", "DUQUAD_PYTHON": "false"}
    assert with_py(code, tmp_path, sys.executable, **settings) == "Loaded\n"


@pytest.mark.parametrize("python", ["", "false"])
def test_a_python_without_duquad_is_not_loaded(octave, tmp_path, python):
    assert with_py(SOLVES, tmp_path, python) == "NotLoaded\n"


def test_a_loaded_python_without_duquad_is_passed_over(octave, tmp_path):
    (tmp_path / "spoil.py").write_text("import sys; sys.modules['duquad'] = None")
    code = f"py.runpy.run_path('spoil.py'); {SOLVES}"
    assert with_py(code, tmp_path, sys.executable) == "Loaded\n"
