import os
import signal
from pathlib import Path

import pytest

from support.tools import require_tool


@pytest.fixture(scope="session")
def shared():
    """Other people's problem collections, which may lie beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("no ../shared folder")
    return folder


@pytest.fixture(scope="session")
def octave():
    return require_tool("octave-cli")


@pytest.fixture(autouse=True)
def room_for_the_sanitizer(monkeypatch):
    """AddressSanitizer reserves terabytes of addresses, far past a file reader's memory limit."""
    if "ASAN_OPTIONS" in os.environ:
        monkeypatch.setattr("duquad.files.child._limit_memory", lambda process, size: None)


def pytest_configure():
    """A shell's background job ignores Ctrl-C, and so would the tests of it and their children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
