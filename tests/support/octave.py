"""Running Octave and the `duquad` command as a user would, with nothing left to hang."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

from duquad.resources import matlab_folder

PATIENCE = 120
# As the installed command does, without the current folder on Python's path.
MAIN = "import sys; sys.path.remove(''); from duquad.cli import main; sys.exit(main())"
# Infeasible, with no limit on the steps.
ENDLESS = (
    "duquad(eye(300) + 1, ones(300, 1), [1; -1] * (1:300), [-1; -1], [], [], [], [], [], "
    "struct('maxiter_outer', Inf));"
)


def quoted(path):
    return "'" + str(path).replace("'", "''") + "'"


@contextmanager
def started(command, folder, **environment):
    """A process in a group of its own, with folder/tmp and folder/config for its own use."""
    (folder / "tmp").mkdir(exist_ok=True)
    own = {"TMPDIR": folder / "tmp", "XDG_CONFIG_HOME": folder / "config", "DISPLAY": None}
    settings = os.environ | own | {"WAYLAND_DISPLAY": None, "DUQUAD_HANDOVER": None} | environment
    with subprocess.Popen(
        list(map(str, command)),
        cwd=folder,
        env={name: str(value) for name, value in settings.items() if value is not None},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def finish(process, typed=""):
    out, err = process.communicate(typed, timeout=PATIENCE)
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def octave_session(folder, *options, **environment):
    command = ["octave-cli", "--norc", "--no-history", "--quiet", *options]
    return started(command, folder, **{"DUQUAD_PYTHON": sys.executable} | environment)


def in_octave(code, folder, library=None, **environment):
    """Run code after addpath, and see that it succeeds and leaves nothing behind."""
    code = f"addpath({quoted(library or matlab_folder())});\n{code}"
    with octave_session(folder, "--eval", code, **environment) as process:
        done = finish(process)
        assert done.returncode == 0, done.stdout + done.stderr
        assert_nothing_left(process, folder)
    return done


def command_line(folder, *words, **environment):
    return started([sys.executable, "-c", MAIN, *words], folder, **environment)


def duquad_command(folder, *words, **environment):
    with command_line(folder, *words, **environment) as process:
        done = finish(process)
        assert "Traceback" not in done.stderr, done.stderr
        assert_nothing_left(process, folder)
    return done


def others_in_group(process):
    """The live processes that it started, directly or not."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,pgid=,stat="], text=True)
    rows = [line.split() for line in table.splitlines()]
    return [
        int(pid)
        for pid, group, state in rows
        if int(group) == process.pid != int(pid) and state[0] != "Z"
    ]


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def assert_nothing_left(process, folder):
    wait_until(lambda: not others_in_group(process))
    assert list((folder / "tmp").iterdir()) == []
