"""Runs a library call that nothing can stop in a process of its own, which can be ended.

A thread would not do: it computes on after Ctrl-C, and either delays Python's exit or crashes it.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

from duquad.spectrum.deadline import Deadline

SECONDS_BETWEEN_LOOKS = 0.01
PROGRAM = """
import sys
sys.path[:] = sys.argv[1:]
import pickle
function, arguments = pickle.load(sys.stdin.buffer)
print(float(function(*arguments)).hex())
"""


def call_apart(
    function: Callable[..., float], arguments: tuple[Any, ...], deadline: Deadline
) -> float:
    """`function(*arguments)`. If the other process cannot give it, it is computed in this one."""
    # Embedded in another program, Python may name that program as its executable.
    if os.path.basename(sys.executable or "").lower().startswith("python"):
        with contextlib.suppress(OSError):
            if printed := _ask_child(pickle.dumps((function, arguments)), deadline).split():
                return float.fromhex(printed[-1].decode())
    return function(*arguments)


def _ask_child(request: bytes, deadline: Deadline) -> bytes:
    command = [sys.executable, "-c", PROGRAM, *map(str, sys.path)]
    with tempfile.TemporaryFile() as question, tempfile.TemporaryFile() as reply:
        question.write(request)
        question.seek(0)
        child = subprocess.Popen(command, stdin=question, stdout=reply, stderr=subprocess.DEVNULL)
        try:
            while child.poll() is None:
                deadline.check()
                time.sleep(SECONDS_BETWEEN_LOOKS)
        finally:
            child.kill()
            child.wait()
        reply.seek(0)
        return reply.read() if child.returncode == 0 else b""
