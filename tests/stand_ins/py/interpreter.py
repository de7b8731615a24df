"""The Python behind py_call.m. As in MATLAB, the current folder comes first on sys.path."""

import os
import pkgutil
import sys
from array import array

requests, replies = sys.stdin.buffer, sys.stdout.buffer
sys.stdout = sys.stderr
sys.path[0] = ""


def receive():
    head = array("d", requests.read(16))
    if not head:
        sys.exit()
    entries = array("d", requests.read(8 * int(head[1])))
    return bytes(map(int, entries)).decode() if head[0] else entries


def as_this_release_does(value):
    if isinstance(value, array) and os.environ.get("STAND_IN_RELEASE") == "R2025a":
        return sys.modules["numpy"].array(value)
    return value


while True:
    count = int(receive()[0])
    os.chdir(receive())
    name, *given = (receive() for _ in range(count + 1))
    path, flags = sys.path[:], sys.getdlopenflags()
    try:
        result = pkgutil.resolve_name(name)(*map(as_this_release_does, given))
        kind, entries = type(result).__name__, result if isinstance(result, array) else []
    except Exception as error:
        kind, entries = "exception", list(f"{type(error).__name__}: {error}".encode())
    if (path, flags) != (sys.path, sys.getdlopenflags()):
        print("PYTHON WAS CHANGED")
    replies.write(array("d", [len(kind), *kind.encode(), len(entries), *entries]))
    replies.flush()
