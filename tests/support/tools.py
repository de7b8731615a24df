"""Programs that some tests need."""

import os
import shutil

import pytest


def require_tool(name):
    """The path of a program. Without it the test is skipped, or fails where CI demands it."""
    path = shutil.which(name)
    if path is None:
        if os.environ.get("DUQUAD_REQUIRE_TOOLS") == "1":
            pytest.fail(f"{name} is not installed, and DUQUAD_REQUIRE_TOOLS forbids skipping")
        pytest.skip(f"{name} is not installed")
    return path
