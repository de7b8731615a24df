"""Reading in a child process.

HDF5, HiGHS and Octave can crash, loop or allocate without end on a damaged file. In a child
that costs an error message instead of the user's session.
"""

import contextlib
import importlib
import importlib.util
import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

from duquad._engines.errors import EngineError
from duquad._engines.octave import Octave
from duquad.errors import DuquadWarning, FileError
from duquad.files.octave_text import read_octave_text
from duquad.files.values import MemoryAllowance, Variables, as_file_error, damaged

# Many times what a sound file needs, even on a busy machine.
SECONDS_TO_START, SECONDS_PER_MEGABYTE = 20.0, 2.0
# For the interpreter and its libraries, beside the data and one copy of them.
BYTES_TO_START = 1e9
# The child finds modules where this process does, and nowhere else.
SERVE = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__}; {__name__}.serve()"


def read_with_library(
    reader: str, library: str, content: bytes, allowance: MemoryAllowance
) -> Variables:
    """Call `read` of the module `reader` of this package, which needs the `library`."""
    if importlib.util.find_spec(library) is None:
        raise FileError(f"this format needs {library}: pip install {library}")
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", SERVE, *map(os.path.abspath, sys.path)]
        reply = _run(
            command, folder, allowance, len(content), pickle.dumps((reader, content, allowance))
        )
    outcome, notes = pickle.loads(reply)
    for note in notes:
        warnings.warn(note, DuquadWarning, stacklevel=2)
    if isinstance(outcome, FileError):
        raise outcome
    return outcome


def serve() -> None:
    """The child's side of `read_with_library`."""
    reader, content, allowance = pickle.load(sys.stdin.buffer)
    reply = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not mix with the reply
    outcome: Variables | FileError
    with warnings.catch_warnings(record=True) as caught, reply:
        try:
            module = importlib.import_module(f"{__package__}.{reader}")
            with as_file_error():
                outcome = module.read(content, allowance)
        except (FileError, ImportError) as error:
            outcome = FileError(str(error))
        notes = [str(note.message) for note in caught if note.category is DuquadWarning]
        pickle.dump((outcome, notes), reply)


def read_through_octave(content: bytes, allowance: MemoryAllowance) -> Variables:
    """Octave's binary and HDF5 formats, which Octave turns into its text format."""
    try:
        octave = Octave()
    except EngineError:
        raise FileError(
            "only Octave reads this format of its own, and it is not installed here; "
            "in Octave, run: load FILE; save -v7 NEW.mat"
        ) from None
    if b"@<anonymous>" in content or b"inline function" in content:
        raise FileError(
            "it holds an anonymous function, whose text Octave would run as code on loading; "
            "if you trust it, in Octave, run: load FILE; save -text NEW.mat"
        )
    script = "s = load('given'); save('-text', 'converted', '-struct', 's');"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "given").write_bytes(content)
        command = [
            octave.program,
            "--no-gui",
            "--norc",
            "--no-history",
            "--quiet",
            "--eval",
            script,
        ]
        _run(command, folder, allowance, len(content), environment=octave.environment)
        converted = Path(folder, "converted")
        allowance.spend(converted.stat().st_size, "its text form")
        return read_octave_text(converted.read_bytes().replace(b"\r\n", b"\n"), allowance)


def _run(
    command: list[str],
    folder: str,
    allowance: MemoryAllowance,
    size: int,
    request: bytes = b"",
    environment: Mapping[str, str] = os.environ,
) -> bytes:
    seconds = SECONDS_TO_START + SECONDS_PER_MEGABYTE * size / 1e6
    environment = {**environment, "OPENBLAS_NUM_THREADS": "1"}
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdin=pipe, stdout=pipe, stderr=pipe
    ) as child:
        try:
            _limit_memory(child.pid, BYTES_TO_START + 2e6 * allowance.megabytes)
            reply, complaints = child.communicate(request, timeout=seconds)
        except subprocess.TimeoutExpired:
            raise damaged(f"reading it did not end in {seconds:.0f} s") from None
        finally:
            child.kill()
    if child.returncode != 0:
        lines = complaints.decode(errors="replace").strip().splitlines()
        raise damaged(lines[-1] if lines else "its reader crashed")
    return reply


def _limit_memory(process: int, size: float) -> None:
    if sys.platform == "linux" and size < sys.maxsize:
        import resource

        with contextlib.suppress(OSError, ValueError):  # it has ended, or is limited already
            resource.prlimit(process, resource.RLIMIT_DATA, (int(size), int(size)))
