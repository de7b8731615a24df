"""What a call costs from Octave: python benchmarks/octave_call.py

First a script's quadprog, with options and all five outputs, beside the same call in Python, on
dense QPs with n/2 rows and a box. Then a 2-variable call of duquad.m by each hand-over. The two
sides take turns in blocks, because a shared machine's speed drifts, and each counts with the
median call of its best block. The exit status is 1 if a goal is missed.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.io

import duquad
from duquad.resources import matlab_folder

# A script's quadprog may take this many times the Python call, plus this many milliseconds.
GOAL_FACTOR, GOAL_MS = 1.2, 1.0
JAVA_GOAL_MS = 3.0
QUADPROG = "[x, fval, flag, output, lambda] = quadprog(H, f, A, b, [], [], lb, ub, [], options);"
DUQUAD = "[z, cost, flag, output, l1, l2] = duquad(H, f, A, b, [], [], lb, ub, [], opt);"
SETTINGS = """
options = optimoptions('quadprog', 'Display', 'off');
opt = struct('maxiter_outer', 1000, 'maxiter_inner', 100, 'eps_ds', 1e-3, 'eps_pf', 0.05, ...
             'eps_inner', 1e-6, 'rho', 1, 'algorithm', 3);
"""


def random_qp(n):
    rng = np.random.default_rng(n)
    M, m = rng.normal(size=(n, n)), max(n // 2, 1)
    return {
        "H": M.T @ M / n + np.eye(n),
        "f": rng.normal(size=n),
        "A": rng.normal(size=(m, n)) / np.sqrt(n),
        "b": rng.random(m),
        "lb": -np.ones(n),
        "ub": np.ones(n),
    }


def evaluate(octave, code):
    """The one number that the code prints."""
    print(code, "fflush(stdout);", file=octave.stdin, flush=True)
    return float(octave.stdout.readline())


def load(octave, qp, folder):
    scipy.io.savemat(Path(folder, "qp.mat"), qp, oned_as="column")
    evaluate(octave, "load qp.mat; disp(0);")


def block_in_octave(octave, call, count):
    timed = f"for k = 1:{count}, clock = tic(); {call} t(k) = toc(clock); end;"
    return evaluate(octave, f"t = []; {timed} assert(flag == 1); disp(1e3 * median(t));")


def block_in_python(qp, count):
    options, times = duquad.optimoptions(Display="off"), []
    for _ in range(count):
        began = time.perf_counter()
        answer = duquad.quadprog(**qp, options=options)
        times.append(time.perf_counter() - began)
    assert answer.exitflag == 1
    return 1e3 * statistics.median(times)


def time_quadprog(octave, folder, sizes, blocks):
    print(f"{'n':>5} {'Python, ms':>11} {'script, ms':>11} {'goal, ms':>9}")
    all_met = True
    for n in sizes:
        qp, count = random_qp(n), 15 if n <= 200 else 1
        load(octave, qp, folder)
        pairs = [
            (block_in_python(qp, count), block_in_octave(octave, QUADPROG, count))
            for _ in range(blocks if n <= 500 else max(blocks // 8, 2))
        ]
        python, script = np.min(pairs, axis=0)
        goal = GOAL_FACTOR * python + GOAL_MS
        all_met &= script <= goal
        print(f"{n:5} {python:11.2f} {script:11.2f} {goal:9.2f}", "missed" * (script > goal).item())
    return all_met


def time_hand_overs(octave, folder, blocks):
    load(octave, random_qp(2), folder)
    ways = {"pipe": (15, blocks), "java": (15, blocks), "file": (1, 2)}
    if not evaluate(octave, "disp(usejava('jvm'));"):
        del ways["java"]
    best = {}
    for way, (count, repeats) in ways.items():
        evaluate(octave, f"setenv('DUQUAD_HANDOVER', '{way}'); disp(0);")
        best[way] = min(block_in_octave(octave, DUQUAD, count) for _ in range(repeats))
        print(f"duquad.m by {way}: {best[way]:.2f} ms")
    return best.get("java", 0) <= JAVA_GOAL_MS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=40)
    parser.add_argument("--sizes", type=int, nargs="*", default=[2, 20, 100, 200, 500, 1000, 2000])
    args = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            ["octave-cli", "--norc", "--no-history", "--quiet", "--path", matlab_folder()],
            cwd=folder,
            env=os.environ | {"DUQUAD_PYTHON": sys.executable, "DUQUAD_HANDOVER": "pipe"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as octave,
    ):
        evaluate(octave, f"{SETTINGS} duquad_call('wait'); disp(0);")
        met = time_quadprog(octave, folder, args.sizes, args.blocks)
        met &= time_hand_overs(octave, folder, args.blocks)
    return int(not met)


if __name__ == "__main__":
    raise SystemExit(main())
