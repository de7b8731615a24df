"""Exported C, compiled strictly and run: on this machine, or on an emulated Cortex-M4."""

import re
import subprocess
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from duquad import export_c

from support.paths import DATA
from support.tools import require_tool

STRICT = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]
CORTEX_M4 = ["-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16", "-Os"]
SOLVED, INFEASIBLE, MAX_ITER, BUDGET_RUN, INACCURATE, BAD_INPUT = range(6)


def run(*command, folder=None):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sources(folder):
    return [path for path in folder.glob("*.c") if path.name != "main.c"]


def example(folder, *arguments):
    """What the example prints, built by the exported Makefile."""
    require_tool("cc")
    run(require_tool("make"), "-s", f"CFLAGS={' '.join(STRICT)}", folder=folder)
    printed = run(folder / "example", *arguments)
    return {line.split()[0]: line.split()[1:] for line in printed.splitlines()}


def built_here(folder, driver, *flags):
    program = folder / "driver"
    files = DATA / driver, *sources(folder)
    run(require_tool("cc"), *STRICT, *flags, "-I", folder, *files, "-lm", "-o", program)
    return program


def linked_for_cortex_m4(folder, entry, *more):
    """The exported functions and one solver's state, with what they need of the libraries."""
    compiler, flags = require_tool("arm-none-eabi-gcc"), [*STRICT, *CORTEX_M4, "-I", folder]
    if not (state := folder / "state.c").exists():
        state.write_text('#include "duquad.h"\nduquad_solver state;\n')
        sections = "-ffunction-sections", "-fdata-sections"
        run(compiler, *flags, *sections, "-c", *sources(folder), folder=folder)
    kept = ["state", *re.findall(r"(duquad_\w+)\(", (folder / "duquad.h").read_text())]
    run(
        compiler, *flags, *more, *folder.glob("*.o"), "--specs=nano.specs", "-nostartfiles",
        f"-Wl,--gc-sections,--entry={entry}", *(f"-Wl,--undefined={name}" for name in kept),
        "-lm", "-o", folder / f"{entry}.elf",
    )  # fmt: skip
    return folder / f"{entry}.elf"


def flash_and_ram(program):
    """In bytes, of a program that must use neither the heap nor printing."""
    assert not re.search("alloc|sbrk|printf", run("arm-none-eabi-nm", program))
    text, data, bss = map(int, run("arm-none-eabi-size", program).split()[6:9])
    return text + data, data + bss


def emulated(program):
    return [require_tool("qemu-arm"), "-cpu", "max", program]


class Reply(NamedTuple):
    status: np.ndarray
    iterations: np.ndarray
    operations: np.ndarray  # counted only in double on the Cortex-M4, and without square roots
    stack: np.ndarray  # measured only on the Cortex-M4
    u: np.ndarray


class Exported:
    """An MPC's controller behind data/export_controller.c."""

    def __init__(self, mpc, folder, board=False, optimise="-O0", **settings):
        export_c(mpc, folder, **settings)
        self.dtype = np.float32 if settings.get("precision") == "float" else np.float64
        steps, self.nu = mpc.horizon if settings.get("preview") else 1, mpc.B.shape[1]
        self.sizes = 1, len(mpc.A), self.nu, steps * mpc.E.shape[1], steps * len(mpc.C)
        if board:
            wraps = [f"-Wl,--wrap=__aeabi_d{name}" for name in ("add", "sub", "mul", "div")]
            driver = DATA / "export_controller.c"
            self.command = emulated(linked_for_cortex_m4(folder, "start", driver, *wraps))
        else:
            self.command = [built_here(folder, "export_controller.c", optimise)]

    def _requests(self, count, *parts):
        pairs = zip(parts, self.sizes, strict=True)
        columns = [np.broadcast_to(part, (count, size)) for part, size in pairs]
        return np.hstack(columns).astype(self.dtype).tobytes()

    def _replies(self, sent):
        replies = np.frombuffer(sent, self.dtype).reshape(-1, 4 + self.nu).astype(float)
        return Reply(*replies[:, :4].T, replies[:, 4:])

    def fresh(self, x, u_prev=0, disturbance=0, reference=0):
        """The replies of a solver fresh from its init function, to each row of the arguments."""
        sent = self._requests(len(np.atleast_2d(x)), 1, x, u_prev, disturbance, reference)
        return self._replies(subprocess.check_output(self.command, input=sent, timeout=120))

    def at(self, point):
        """The reply at the point of a worst case or of an infeasible part."""
        signals = point.disturbance.ravel(), point.reference.ravel()
        return Reply(*(field[0] for field in self.fresh(point.state, point.u_prev, *signals)))

    @contextmanager
    def running(self):
        """A function like Controller.step, on one solver that keeps its state."""
        with subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as c:

            def step(x, reference=0, disturbance=0):
                c.stdin.write(
                    self._requests(1, 0, x, 0, np.ravel(disturbance), np.ravel(reference))
                )
                c.stdin.flush()
                sent = c.stdout.read((4 + self.nu) * np.dtype(self.dtype).itemsize)
                return Reply(*(field[0] for field in self._replies(sent)))

            yield step
