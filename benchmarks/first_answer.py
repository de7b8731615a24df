"""The time from starting Python to a first small answer, beside that of importing NumPy alone."""

import subprocess
import sys
import time

ROUNDS = 9
PROGRAMS = {
    "importing NumPy": "import numpy",
    "a first answer": "import duquad; duquad.solve(duquad.Problem([[2, 1], [1, 2]], [1, 1], lb=0))",
}


def seconds(program):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", program], check=True)
    return time.perf_counter() - start


def main():
    rounds = [[seconds(program) for program in PROGRAMS.values()] for _ in range(ROUNDS)]
    for name, times in zip(PROGRAMS, zip(*rounds, strict=True), strict=True):
        print(f"{name}: {min(times):.2f} s")


if __name__ == "__main__":
    main()
