"""A pytest plugin for tests/sanitize.sh: fail if memory that our code allocated is lost.

The check is made while Python still runs, since at its exit it lets go of much on purpose. Other
libraries lose a little too, so only the leaks whose stack passes through our code count.
"""

import ctypes
import gc
import re

import pytest

OURS = re.compile(r"duquad/_core/|cython_src/")


@pytest.fixture(scope="session", autouse=True)
def no_leaks(tmp_path_factory):
    folder, sanitizer = tmp_path_factory.mktemp("leaks"), ctypes.CDLL(None)
    yield
    gc.collect()
    sanitizer.__sanitizer_set_report_path(bytes(folder / "report"))
    sanitizer.__lsan_do_recoverable_leak_check()
    sanitizer.__sanitizer_set_report_path(b"stderr")
    leaks = [leak for report in folder.iterdir() for leak in report.read_text().split("\n\n")]
    if ours := list(filter(OURS.search, leaks)):
        pytest.fail("\n\n".join(ours), pytrace=False)
