"""A strict stand-in for the MATLAB Engine for Python, with a long-lived Octave behind it.

It allows only what the real one is known to allow, and has its traps: any attribute is a function,
one output is the default, only StringIO takes output and gets it when the call ends, Ctrl-C makes
a call or the start return None, and nothing can read the keyboard (see ../toolbox).
"""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SERVE = """
source(getenv('STAND_IN_START'));
while fread(stdin, 1) == 10
  try
    evalin('base', fileread(getenv('STAND_IN_CALL')));
  catch
    printf('%cfailed %s', 2, lasterr());
  end
  printf('%c', 3); fflush(stdout);
end
"""
START = str(Path(__file__).parents[1] / "as_matlab.m")
shared = {}
processes = []


class EngineError(Exception):
    pass


class MatlabExecutionError(Exception):
    pass


class RejectedExecutionError(Exception):
    pass


class Process:
    def __init__(self):
        self.folder = tempfile.TemporaryDirectory()
        self.call_file = Path(self.folder.name, "call.txt")
        self.child = subprocess.Popen(
            ["octave-cli", "--norc", "--no-history", "--quiet", "--eval", SERVE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"STAND_IN_CALL": str(self.call_file), "STAND_IN_START": START},
        )
        processes.append(self)

    def send(self, code, console):
        self.call_file.write_text(code, encoding="utf-8")
        os.write(self.child.stdin.fileno(), b"\n")
        said = b""
        while not said.endswith(b"\3"):
            piece = os.read(self.child.stdout.fileno(), 2**16)
            if not piece:
                self.child.wait()
                raise EngineError("MATLAB function cannot be evaluated")
            if console and b"\2" not in said:
                console.write(piece.partition(b"\2")[0].rstrip(b"\3").decode())
                console.flush()
            said += piece
        return said[:-1].decode()

    def stop(self):
        if self.child.poll() is None:
            self.child.kill()
        self.child.wait()
        self.child.stdin.close()
        self.child.stdout.close()
        self.folder.cleanup()


def literal(value):
    if type(value) is str:
        return f"char([{', '.join(map(str, value.encode()))}])" if value else "''"
    if type(value) is float:
        return repr(value)
    if type(value) is int:
        return f"int64({value})"
    raise TypeError(f"unsupported Python data type: {type(value).__name__}")


class MatlabEngine:
    def __init__(self, process):
        self.__dict__.update(_process=process, _open=True)

    def __getattr__(self, name):
        return lambda *arguments, **keywords: self._call(name, arguments, **keywords)

    def _call(self, name, arguments, nargout=1, stdout=None, stderr=None, background=False):
        if not self._open or self._process.child.poll() is not None:
            raise RejectedExecutionError("MATLAB has already terminated")
        if not all(
            stream is None or isinstance(stream, io.StringIO) for stream in (stdout, stderr)
        ):
            raise TypeError("stdout and stderr must be instances of io.StringIO")
        assert background is False and nargout in (0, 1), "beyond this stand-in"
        call = f"{name}({', '.join(map(literal, arguments))})"
        if nargout:
            call = f"printf('%c%s', 2, (@(x) [class(x), ' ', num2str(x)])({call}))"
        try:
            said = self._process.send(f"{call};", None if stdout else sys.stdout)
        except KeyboardInterrupt:
            return None
        printed, _, result = said.partition("\2")
        if stdout:
            stdout.write(printed)
        kind, _, text = result.partition(" ")
        if kind == "failed":
            raise MatlabExecutionError(text)
        readers = {"": lambda _: None, "logical": "1".__eq__, "double": float, "char": str}
        return readers[kind](text)

    def quit(self):
        self._open = False
        # Whether quit spares a MATLAB that was only joined is not confirmed, so here it does not.
        if self._process.child.poll() is None:
            self._process.child.stdin.close()
            try:
                self._process.child.wait(2)
            except subprocess.TimeoutExpired:
                self._process.child.kill()
                self._process.child.wait()

    exit = quit


def start_matlab(option="-nodesktop", background=False):
    if not isinstance(option, str):
        raise TypeError("MATLAB startup option should be a string")
    if os.environ.get("STAND_IN_NO_LICENCE"):
        raise EngineError("Unable to launch MVM server: License Error")
    if os.environ.get("STAND_IN_CTRL_C"):
        return None
    return MatlabEngine(Process())


def find_matlab():
    return tuple(shared)


def connect_matlab(name=None, background=False):
    if name is None and not shared:
        shared["MATLAB_1"] = Process()
    if name is not None and name not in shared:
        raise EngineError(f"Unable to connect to MATLAB session '{name}'.")
    return MatlabEngine(shared[name or next(iter(shared))])
