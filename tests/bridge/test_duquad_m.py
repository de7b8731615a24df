"""duquad.m in real Octave, by pipe, through Java and by file."""

import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
import venv
from pathlib import Path

import pytest

import duquad
from duquad.bridge.shortcut import read_saved
from duquad.resources import matlab_folder
from duquad.toolbox.options import ToolboxOptions

from support.octave import (
    ENDLESS,
    assert_nothing_left,
    duquad_command,
    finish,
    in_octave,
    octave_session,
    others_in_group,
    quoted,
    started,
    wait_until,
)

pytestmark = pytest.mark.usefixtures("octave")
ADDPATH = f"addpath({quoted(matlab_folder())});"
SOLVES = "assert(duquad(2 * eye(2), [-2; -4]), [1; 2], 1e-9);"


CHILD = ["pipe", "java"]


@pytest.fixture(scope="session")
def has_java(octave):
    command = [octave, "--norc", "--no-history", "--eval", "exit(~usejava('jvm'))"]
    return subprocess.run(command, capture_output=True).returncode == 0


@pytest.fixture(autouse=True)
def skip_java_where_octave_has_none(request):
    way = getattr(request.node, "callspec", None) and request.node.callspec.params.get("way")
    if way == "java" and not request.getfixturevalue("has_java"):
        pytest.skip("this Octave has no Java")


@pytest.mark.parametrize(("way", "step"), [("pipe", 1), ("java", 1), ("file", 7)])
def test_the_recorded_runs_agree(tmp_path, way, step):
    done = in_octave(f"assert(duquad_selftest({{'py', '{way}'}}, 1:{step}:84))", tmp_path)
    *_, python, by_py, by_way = done.stdout.splitlines()
    assert f"DuQuad {duquad.__version__}" in python
    assert by_py == "py      not possible here"
    assert by_way.startswith(f"{way}    {84 // step} of {84 // step} runs agree")
    assert done.stderr == ""


def test_the_selftest_reports_a_difference_and_a_failure(tmp_path):
    library = shutil.copytree(matlab_folder(), tmp_path / "matlab")
    code = """
    file = 'matlab/private/toolbox_runs.mat';
    load(file); cases{2}.output.iterations += 1; save('-v7', file, 'cases');
    assert(~duquad_selftest('pipe', 1:3));
    setenv('DUQUAD_PYTHON', 'false'); assert(~duquad_selftest('file', 1));
    assert(getenv('DUQUAD_HANDOVER'), '');
    """
    report = in_octave(code, tmp_path, library, PYTHONPATH=Path(duquad.__file__).parents[1]).stdout
    assert re.search("pipe +FAILED: 2 of 3 runs agree.*iterations differs", report)
    assert re.search("file +FAILED: .*ended without an answer", report)


@pytest.mark.parametrize("way", CHILD)
def test_inputs_of_every_class_and_shape_give_columns(tmp_path, way):
    code = """
    H = [4 1 0; 1 3 0; 0 0 2]; c = [-8; -6; -4]; A = [1 2 0; 0 1 1]; b = [2; 1];
    opt.algorithm = 0;
    expected = qp([], H, c, [], [], [], [], [], A, b);
    forms = {@sparse, @single, @int16, @(x) x};
    for k = 1:4
      f = forms{k};
      [z, ~, flag, ~, l1, l2] = duquad(f(H), f(c'), f(A), f(b'), zeros(2, 0), zeros(0, 1), ...
                                       -Inf(1, 3), {}, '', opt);
      assert(z, expected, 1e-7); assert(flag, 1); assert([size(l1), size(l2)], [2 1 2 1]);
    end
    assert(duquad(H, sparse(c), A, sparse(b), [], [], [], [], [], opt), expected, 1e-7);
    assert(duquad(eye(3), -(1:3), speye(3) > 0, 1, [], [], [], [], [], opt), [1; 1; 1], 1e-7);
    assert(duquad(sparse(2, 2), [1 -1], [], [], [], [], [0 0], [1 1], [], opt), [0; 1], 1e-7);
    assert(duquad(2, -8, [1; 2], [3; 4], [], [], [], [], [], opt), 2, 1e-7);
    [~, ~, ~, ~, l1] = duquad(2, -8, [], [], [], [], [], [], [], struct());
    assert(size(l1), [0 1]);
    n = 1e5;  % 80 GB if it were made full
    assert(duquad(2 * speye(n), -ones(n, 1), sparse(1, 1, 1, 1, n), 1)(end), 0.5, 1e-6);
    [~, ~, ~, output] = duquad(H, c, A, b);
    printf('%s ', fieldnames(output){:});
    """
    in_python = duquad.duquad([[1]], [1]).output
    assert in_octave(code, tmp_path, DUQUAD_HANDOVER=way).stdout.split() == list(in_python)


def test_the_shortcut_reads_what_packing_reads(tmp_path):
    """A cell or an object among opt's fields is beyond the shortcut, and forces packing."""
    code = """
    warning('off', 'duquad:input'); rand('state', 1);
    forms = {@(M) M, @sparse, @(M) round(200 * M), @(M) round(-7e4 * M), @(M) eye(size(M))};
    for k = 1:30
      n = [1 2 3 130](randi(4)); m = [1 2 70](randi(3)); M = rand(n);
      H = {M' * M + eye(n), 2 * eye(n), speye(n)}{randi(3)};
      given = {H, rand(1, n), forms{mod(k, 5) + 1}(rand(m, n)), rand(m, 1), -rand(m, 1), ...
               rand(1, m), -Inf(n, 1), rand(n, 1), rand(n, 1), struct('maxiter_outer', 5)};
      given([false(1, 4), rand(1, 5) < 0.3]) = {[]};
      given{10}.note = {'text', "text", '', true}{randi(4)};
      [quick{1:6}] = duquad(given{:});
      given{10}.note = {{1}, containers.Map()}{randi(2)};
      [packed{1:6}] = duquad(given{:});
      assert(isequal(quick([1:3, 5:6]), packed([1:3, 5:6])));
    end
    call = {'f', [1 2; 3 4], 5, [], 2 * eye(2), sparse([0 7]), struct('a', "b", 'c', true), ...
            repmat(300, 1, 9000)};
    save -binary message.bin call
    """
    in_octave(code, tmp_path)
    name, full, five, none, diagonal, sparse, fields, whole = read_saved(
        (tmp_path / "message.bin").read_bytes()
    )
    assert (name, five, none, fields) == ("f", 5, None, {"a": "b", "c": 1})
    assert [full.tolist(), diagonal.tolist()] == [[[1, 2], [3, 4]], [[2, 0], [0, 2]]]
    assert (sparse.toarray().tolist(), whole.tolist()) == ([[0, 7]], [300] * 9000)


def test_errors_and_warnings_have_identifiers_and_the_limit_its_message(tmp_path):
    calls = {
        "duquad(1)": "duquad:arguments .*1 arguments",
        "duquad(eye(2), [1 2 3])": "duquad:problem .*c is a vector of length 3",
        "duquad(eye(2), [1 NaN])": r"duquad:problem .*c\(2\) is NaN",
        "duquad(eye(2), [1i 2])": "duquad:problem .*c is a 1 by 2 complex double",
        "duquad({1}, 1)": "duquad:problem .*H is a 1 by 1 cell",
        "duquad(ones(2, 2, 2), 1)": "duquad:problem .*H is a 2 by 2 by 2 double",
        "duquad(1, 1, struct('a', 1))": "duquad:problem .*A is a struct",
        "duquad(1, 1, 'A')": "duquad:problem .*A is the text 'A'",
        "duquad([1 0; 0 -1], [1 1])": "duquad:nonConvex ",
        "duquad(1, 1, e{:}, 3)": "duquad:setting .*opt is numeric",
        "duquad(1, 1, e{:}, struct('rho', '100%s'))": "duquad:setting .*opt.rho is '100%s'",
        "duquad(1, 1, e{:}, struct('rho', @sin))": "duquad:setting .*function_handle",
        "setenv('DUQUAD_HANDOVER', 'py'); duquad(1, 1)": "duquad:handover ",
    }
    code = "e = cell(1, 7);" + "".join(
        f"try, {call}; catch f, disp([f.identifier ' ' f.message]); end\n" for call in calls
    )
    code += """
    setenv('DUQUAD_HANDOVER', '');
    duquad([2 1; 0 2], [1 1]); [message, id] = lastwarn(); disp([id ' ' message]);
    [~, ~, flag] = duquad(1, 1, 1, -5, e{1:5}, struct('maxiter_outer', 2)); assert(flag, 2);
    """
    expected = [*calls.values(), "duquad:input .*not symmetric", "duquad: .*maxiter_outer = 2"]
    for line, pattern in zip(in_octave(code, tmp_path).stdout.splitlines(), expected, strict=True):
        assert re.match(pattern, line)


def test_the_help_covers_every_option_and_output_and_its_example_runs(tmp_path):
    text = in_octave("help duquad", tmp_path).stdout
    answer = duquad.duquad([[1]], [1], opt={"algorithm": 0})
    assert [
        n for n in (*ToolboxOptions._fields, *answer._fields, *answer.output) if n not in text
    ] == []
    example = text.split("Example:")[1].split("\n\n")[0]
    in_octave(f"{example}\nassert(z, [0.5; 0], 1e-7)", tmp_path)


@pytest.mark.parametrize("way", CHILD)
def test_the_child_starts_ahead_survives_clearing_and_is_replaced_when_lost(tmp_path, way):
    code = f"""
    child = 'str2num(nthargout(2, @system, sprintf("pgrep -P %d -f duquad_[e]ntry", getpid())))';
    setenv('CHILD', child);
    duquad_call('start'); setenv('FIRST', num2str(eval(child)));
    clear all; duquad_call('wait'); {SOLVES}
    clear all; clear functions; {SOLVES} assert(quadprog(2, -4), 2, 1e-9);
    assert(eval(getenv('CHILD')), str2num(getenv('FIRST')));

    fclose('all');
    mine = [fopen('a.txt', 'w+'), fopen('b.txt', 'w+')];  % these take the pipes' numbers
    {SOLVES}
    assert(arrayfun(@fclose, mine), [0 0]);

    kill(eval(getenv('CHILD')), 9); {SOLVES}
    assert(numel(eval(getenv('CHILD'))), 1);
    """
    in_octave(code, tmp_path, DUQUAD_HANDOVER=way)
    assert (tmp_path / "a.txt").read_text() == (tmp_path / "b.txt").read_text() == ""


def start_endless_solve(process, folder):
    process.stdin.write(f"{ADDPATH} {SOLVES}\nfclose(fopen('begun', 'w')); {ENDLESS}\n")
    process.stdin.flush()
    wait_until((folder / "begun").exists)
    wait_until(lambda: others_in_group(process))
    time.sleep(0.3)


@pytest.mark.parametrize(
    ("way", "send"),
    [("pipe", os.kill), ("pipe", os.killpg), ("java", os.killpg), ("file", os.killpg)],
)
def test_ctrl_c_ends_the_solve_and_the_next_call_works(tmp_path, way, send):
    options = ("--interactive", "--no-line-editing")
    with octave_session(tmp_path, *options, DUQUAD_HANDOVER=way) as process:
        start_endless_solve(process, tmp_path)
        send(process.pid, signal.SIGINT)
        wait_until(lambda: not others_in_group(process))
        done = finish(process, f"\n{SOLVES} disp(['all ' 'well'])\nexit\n")
        assert "all well" in done.stdout
        assert "Traceback" not in done.stdout + done.stderr
        assert_nothing_left(process, tmp_path)


@pytest.mark.parametrize("way", [*CHILD, "file"])
def test_killing_octave_in_mid_solve_leaves_nothing(tmp_path, way):
    with octave_session(tmp_path, "--interactive", DUQUAD_HANDOVER=way) as process:
        start_endless_solve(process, tmp_path)
        process.kill()
        assert_nothing_left(process, tmp_path)


@pytest.mark.parametrize("way", [*CHILD, "file"])
def test_a_python_that_cannot_serve_gives_an_error(tmp_path, way):
    code = f"""
    for python = {{'/no/such/python', 'false'}}
      setenv('DUQUAD_PYTHON', python{{1}});
      duquad_call('start'); duquad_call('wait');
      try, duquad(1, 1); catch failure, disp(failure.identifier); end
    end
    setenv('DUQUAD_PYTHON', {quoted(sys.executable)}); {SOLVES}
    """
    assert in_octave(code, tmp_path, DUQUAD_HANDOVER=way).stdout.split() == ["duquad:python"] * 2


def test_the_current_folder_and_a_stray_environment_hide_nothing(tmp_path):
    folder = tmp_path / "l'été [1] $HOME"
    (folder / "duquad").mkdir(parents=True)
    for name in ("duquad/__init__.py", "duquad.py", "numpy.py", "struct.py"):
        (folder / name).write_text("raise SystemExit('the wrong module')")
    code = f"""
    {SOLVES} setenv('DUQUAD_HANDOVER', 'file'); {SOLVES}
    if usejava('jvm'), setenv('DUQUAD_HANDOVER', 'java'); {SOLVES} end
    assert(getenv('PYTHONHOME'), '/elsewhere');
    """
    assert in_octave(code, folder, PYTHONHOME="/elsewhere").stderr == ""


def test_matlab_path_lets_duquad_m_find_a_python_that_is_not_on_the_path(tmp_path):
    printed = duquad_command(tmp_path, "matlab-path").stdout
    assert printed == f"{matlab_folder()}\n"
    in_octave(f"setenv('PATH', '/nowhere'); {SOLVES}", tmp_path, DUQUAD_PYTHON=None)


def test_with_no_python_the_error_says_what_to_do(tmp_path):
    library = shutil.copytree(matlab_folder(), tmp_path / "alone" / "matlab")
    code = "setenv('PATH', '/nowhere'); try, duquad(1, 1); catch f, disp(f.message); end"
    assert "duquad matlab-path" in in_octave(code, tmp_path, library, DUQUAD_PYTHON=None).stdout


def test_in_a_virtual_environment_it_finds_that_python_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    prefix = tmp_path / "my venv"
    venv.create(prefix, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "posix_prefix", {"base": str(prefix)}))
    shutil.copytree(Path(duquad.__file__).parent, packages / "duquad")
    shipped = packages / "duquad" / "_shipped" / "matlab"
    shutil.copytree(matlab_folder(), shipped, dirs_exist_ok=True)
    (packages / "others.pth").write_text("\n".join(p for p in sys.path if "site-packages" in p))
    before = sorted(shipped.rglob("*"))

    with started([prefix / "bin" / "python", "-m", "duquad", "matlab-path"], tmp_path) as process:
        assert finish(process).stdout == f"{shipped}\n"
    code = f"setenv('PATH', '/nowhere'); {SOLVES} setenv('DUQUAD_HANDOVER', 'file'); {SOLVES}"
    in_octave(code, tmp_path, shipped, DUQUAD_PYTHON=None)
    assert sorted(shipped.rglob("*")) == before
    assert not (tmp_path / "config").exists()


def test_an_entry_script_of_another_version_is_refused(tmp_path):
    entry = (matlab_folder() / "private" / "duquad_entry.py").read_text()
    copy = tmp_path / "a" / "b" / "entry.py"
    copy.parent.mkdir(parents=True)
    copy.write_text(entry.replace("PROTOCOL = ", "PROTOCOL = -"))
    done = subprocess.run([sys.executable, copy, "check"], cwd=tmp_path, capture_output=True)
    assert done.returncode != 0
    assert b"different versions" in done.stderr
