"""The Python process that duquad_call.m starts: it serves over pipes, or once through two files."""

import contextlib
import mmap
import os
import signal
import struct
import sys
import threading
import time
from array import array
from pathlib import Path
from typing import Any, BinaryIO

# Well under the 0.1 s in which Ctrl-C should take effect.
SECONDS_BETWEEN_PULSES = 0.04
LENGTH = struct.Struct("d")
ASK_AGAIN = array("d", [0])
# The descriptor of the spool, where matlab/private/pipe_child.m looks for it.
SPOOL = 99


class Pulse:
    """Writes a sign of life during a long solve, and ends this process if nobody reads it."""

    def __init__(self, stream: BinaryIO, sign: bytes):
        self.stream, self.sign = stream, sign
        self.writing = threading.Lock()
        self.working = threading.Event()
        threading.Thread(target=self._beat, daemon=True).start()

    def _beat(self) -> None:
        while self.working.wait():
            time.sleep(SECONDS_BETWEEN_PULSES)
            if self.working.is_set():
                self.write(self.sign)

    def write(self, *parts: Any) -> None:
        try:
            with self.writing:
                self.stream.writelines(parts)
                self.stream.flush()
        except OSError:
            os._exit(1)


def main(mode: str, *files: str) -> None:
    if hasattr(signal, "pthread_sigmask"):  # Octave's children inherit its blocked signals
        signal.pthread_sigmask(signal.SIG_SETMASK, [])
    if mode == "pipe":
        _open_spool()
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not mix with a reply
    if mode == "file":
        serve_files(Path(files[0]), Path(files[1]), output)
    else:
        serve_pipe(sys.stdin.buffer, output, errors_share_it=mode == "java")
    os._exit(0)  # Python's own shutdown is slow, and would trip over a pulse in mid-write


def serve_pipe(requests: BinaryIO, replies: BinaryIO, errors_share_it: bool) -> None:
    # A terminal sends Ctrl-C to us too, even at Octave's prompt. Octave decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from duquad.bridge import server, shortcut

    server.import_everything()
    if errors_share_it:  # so far they explained a failed start; now they would garble a reply
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    pulse = Pulse(replies, LENGTH.pack(0))
    pulse.write(b"duquad is ready")
    while len(head := requests.read(LENGTH.size)) == LENGTH.size:
        # A request follows its size in bytes. With a size of 0 it lies in the spool.
        size = int(LENGTH.unpack(head)[0])
        message = requests.read(size)
        if len(message) < size:
            return
        pulse.working.set()
        if size and not message.startswith(b"Octave"):
            reply = server.answer(memoryview(message).cast("d"))
        else:
            try:
                reply = server.answer_values(shortcut.read_saved(message or _spooled()))
            except shortcut.UnusualValueError:
                reply = ASK_AGAIN
        pulse.working.clear()
        if not size:
            os.ftruncate(SPOOL, 0)
        pulse.write(LENGTH.pack(len(reply)), reply)
        del message, reply  # a large problem's memory is not held while idle


def _open_spool() -> None:
    """A file in memory, to which Octave can `save` ten times as fast as it writes to a pipe."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            os.dup2(os.memfd_create("duquad"), SPOOL)


def _spooled() -> Any:
    if sys.platform != "linux" or not os.fstat(SPOOL).st_size:
        return b""
    return mmap.mmap(SPOOL, 0, mmap.MAP_SHARED | mmap.MAP_POPULATE, mmap.PROT_READ)


def serve_files(request_file: Path, reply_file: Path, console: BinaryIO) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # end at once, with no traceback
    request = request_file.read_bytes()
    request_file.unlink()  # now, in case the engine is killed while it waits
    pulse = Pulse(console, b" ")
    pulse.working.set()
    from duquad.bridge.server import answer

    reply = answer(memoryview(request).cast("d"))
    pulse.write(b" ")  # leave no file for an engine that has gone
    with open(reply_file, "xb") as file:
        file.write(reply)
