"""Check the installation: the kernel, the engines, and a trial solve through each.

Whatever is missing comes with the way to mend it. The exit status is 1 if something that is
installed does not work; an engine that is merely absent does not count.
"""

import argparse
import importlib.util
import platform
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import duquad
from duquad._engines import find_engine
from duquad._engines.octave import install_line, package_line
from duquad.bridge import ENGINES, EngineError, ScriptError
from duquad.bridge.reference import ask
from duquad.cli._output import FAILURE, SUCCESS
from duquad.resources import matlab_folder

OK, ABSENT, FAILED = "ok", "absent", "FAILED"
# The nearest point to (3, 1) with z1 + z2 <= 2.
TRIAL: dict[str, Any] = {"H": [[1.0, 0], [0, 1]], "c": [-3.0, -1], "A": [[1.0, 1]], "b": [2.0]}
TRIAL_ANSWER = (2.0, 0.0)
EXTRAS = {"matplotlib": "plots", "h5py": "MAT v7.3 files", "highspy": "QPS and MPS files"}
OCTAVE_PACKAGES = ("control", "statistics")
# Of the Pythons that DuQuad runs on, the one that each release of MATLAB was the first to take.
FIRST_RELEASE_FOR = {"2022b": "3.10", "2023b": "3.11", "2024b": "3.12"}
LAST_KNOWN = "2025b"


class Finding(NamedTuple):
    verdict: str
    subject: str
    detail: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> int:
    print(f"DuQuad {duquad.__version__} on Python {platform.python_version()} ({sys.executable})")
    print(f"duquad.m is in {matlab_folder()}")
    status = SUCCESS
    for findings in (_core(), _extras(), *map(_engine, ENGINES)):
        for verdict, subject, detail in findings:
            print(f"{verdict:<7} {subject}: {detail}", flush=True)
            status = FAILURE if verdict == FAILED else status
    return status


def _core() -> Iterator[Finding]:
    from duquad import kernels

    yield Finding(OK, "kernel", f"{kernels.active()}, of {', '.join(kernels.available())}")
    z = duquad.solve(duquad.Problem(*TRIAL.values())).z
    yield _trial("Python", z, "reinstall DuQuad")


def _extras() -> Iterator[Finding]:
    for library, purpose in EXTRAS.items():
        if importlib.util.find_spec(library):
            yield Finding(OK, purpose, library)
        else:
            yield Finding(ABSENT, purpose, f"pip install {library}")


def _engine(name: str) -> Iterator[Finding]:
    title = {"matlab": "MATLAB", "octave": "Octave"}[name]
    try:
        engine = find_engine(name)
    except EngineError as error:
        yield Finding(ABSENT, title, str(error))
        return
    try:
        found = ask(engine, "ask_health", TRIAL)
    except (EngineError, ScriptError) as error:
        yield Finding(FAILED, title, f"{error}; check that it starts by itself")
        return

    yield Finding(OK, title, found["engine"])
    if name == "matlab":
        yield _python_for(found["release"])
    else:
        yield from _octave_extras(found)
    for way, z in found["handovers"].items():
        subject = f"{title}, duquad.m by {way}"
        if way == "py" and isinstance(z, str):
            yield Finding(ABSENT, subject, "MATLAB's Python cannot import duquad")
        elif way == "java" and isinstance(z, str):
            yield Finding(ABSENT, subject, f"{z}; start MATLAB without -nojvm")
        else:
            yield _trial(subject, z, "check that TMPDIR is writable, or reinstall DuQuad")
    whose = "supplied" if "supplied" in found["quadprog_file"] else "own"
    yield _trial(f"{title}, {whose} quadprog", found["quadprog"], install_line())
    if found["figures"] is True:
        yield Finding(OK, f"{title}, figures", "drew and saved one")
    else:
        mend = install_line() if name == "octave" else "check MATLAB's graphics"
        yield Finding(ABSENT, f"{title}, figures", f"{found['figures']}; {mend}")


def _python_for(release: str) -> Finding:
    """`release` is as MATLAB gives it, such as "2023b"."""
    subject = f"MATLAB R{release}, Python for py. and the Engine"
    taken = [python for first, python in FIRST_RELEASE_FOR.items() if release >= first]
    if not taken:
        return Finding(ABSENT, subject, "it takes none that DuQuad runs on; calls go by Java")
    takes = f"it takes {', '.join(taken)}" + " and perhaps later ones" * (release > LAST_KNOWN)
    own = ".".join(platform.python_version_tuple()[:2])
    if own not in taken:
        return Finding(
            ABSENT, subject, f"{takes}; this is {own}, so install DuQuad in one of those"
        )
    path = sys.executable.replace("'", "''")
    return Finding(OK, subject, f"{takes}; for this one, run pyenv('Version', '{path}') once")


def _octave_extras(found: dict[str, Any]) -> Iterator[Finding]:
    installer, _, each = package_line().rpartition(" ")
    for package in OCTAVE_PACKAGES:
        subject = f"Octave, {package} package"
        if package in str(found["packages"]).split():
            yield Finding(OK, subject, "loads when a script needs it")
        else:
            yield Finding(ABSENT, subject, f"{installer} {each % package}")
    if "reference" in found["blas"] and "libopenblas0" in install_line():
        yield Finding(ABSENT, "Octave, fast BLAS", f"products are slow; {installer} libopenblas0")
    else:
        yield Finding(OK, "Octave, BLAS", found["blas"].partition(" (")[0])


def _trial(subject: str, z: Any, mend: str) -> Finding:
    """`z` is the answer found, or the text of an error."""
    import numpy as np

    if isinstance(z, str):
        return Finding(FAILED, subject, f"{z}; {mend}")
    if np.shape(z) != (2,) or not np.allclose(z, TRIAL_ANSWER, atol=1e-6):
        return Finding(FAILED, subject, f"the trial gave {z}, not {TRIAL_ANSWER}; {mend}")
    return Finding(OK, subject, "solved the trial problem")
