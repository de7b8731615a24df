"""The time of a repeated 2-variable call of duquad.m from Octave: python benchmarks/octave_call.py

The call has all ten arguments, a full opt and all six outputs. Octave's own qp on the same problem
is timed beside it. The exit status is 1 if the median is over the goal.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import duquad

GOAL_MS = 1.0
SCRIPT = """
H = [11 4; 4 22]; c = [3; 4]; A = [1 1; 2 1]; b = [2; 3];
lb_hat = [-2; -2]; ub_hat = [2; 2]; lb = [-1; -2]; ub = [0.5; 2]; z0 = [0.5; -0.5];
opt = struct('maxiter_outer', 1000, 'maxiter_inner', 100, 'eps_ds', 1e-3, 'eps_pf', 0.05, ...
             'eps_inner', 1e-6, 'rho', 1, 'algorithm', 3);
ways = {'pipe', 'file'};
calls = [CALLS, 4];
for way = 1:2
    setenv('DUQUAD_HANDOVER', ways{way});
    seconds = zeros(1, calls(way));
    for k = 1:calls(way)
        clock = tic();
        [z, f, flag, output, l1, l2] = duquad(H, c, A, b, lb_hat, ub_hat, lb, ub, z0, opt);
        seconds(k) = toc(clock);
    end
    times.(ways{way}) = seconds;
end
for k = 1:200
    clock = tic();
    x = qp(z0, H, c, [], [], lb, ub, b + lb_hat, A, b + ub_hat);
    times.qp(k) = toc(clock);
end
"""
LABELS = {"pipe": "duquad.m by pipe", "file": "duquad.m by file", "qp": "Octave's qp"}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, default=5000, help="by pipe (default: 5000)")
    calls = parser.parse_args().calls
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "timing.m")
        script.write_text(SCRIPT.replace("CALLS", str(calls)))
        found = duquad.run_script(script, "octave")
    assert found["flag"] == 1 and np.allclose(found["z"], found["x"], atol=0.05)

    print(f"{'milliseconds':18} {'first':>8} {'best':>8} {'median':>8} {'95%':>8}")
    for name, label in LABELS.items():
        first, *later = 1e3 * found["times"][name]
        figures = (first, *np.percentile(later, [0, 50, 95]))
        print(f"{label:18}", *(f"{figure:8.3f}" for figure in figures))
    median = 1e3 * np.median(found["times"]["pipe"][1:])
    print(f"a repeated call takes {median:.2f} ms; the goal is {GOAL_MS:g} ms or less")
    return int(median > GOAL_MS)


if __name__ == "__main__":
    raise SystemExit(main())
