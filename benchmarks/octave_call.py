"""The time of a repeated 2-variable call of duquad.m from Octave: python benchmarks/octave_call.py

The call has all ten arguments, a full opt and all six outputs. Octave's own qp on the same problem
is timed beside it, in alternating blocks, because a shared machine's speed drifts. A block counts
with its median call. The exit status is 1 if the best block is over the goal.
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
for k = 1:BLOCKS
    for j = 1:50
        clock = tic();
        [z, f, flag, output, l1, l2] = duquad(H, c, A, b, lb_hat, ub_hat, lb, ub, z0, opt);
        pipe(j, k) = toc(clock);
    end
    for j = 1:10
        clock = tic();
        x = qp(z0, H, c, [], [], lb, ub, b + lb_hat, A, b + ub_hat);
        own(j, k) = toc(clock);
    end
end
setenv('DUQUAD_HANDOVER', 'file');
for k = 1:4
    clock = tic();
    duquad(H, c, A, b, lb_hat, ub_hat, lb, ub, z0, opt);
    file(k) = toc(clock);
end
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=150, help="of 50 calls (default: 150)")
    blocks = max(parser.parse_args().blocks, 2)
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "timing.m")
        script.write_text(SCRIPT.replace("BLOCKS", str(blocks)))
        found = duquad.run_script(script, "octave")
    assert found["flag"] == 1 and np.allclose(found["z"], found["x"], atol=0.05)

    pipe, own = (1e3 * np.median(found[name], axis=0) for name in ("pipe", "own"))
    rows = {"duquad.m by pipe": pipe, "duquad.m by file": 1e3 * found["file"], "Octave's qp": own}
    print(f"{'milliseconds a call':20} {'best block':>11} {'median block':>13}")
    for label, times in rows.items():
        print(f"{label:20} {times.min():11.2f} {np.median(times):13.2f}")
    print(f"the first call, which starts Python: {1e3 * found['pipe'][0, 0]:.0f} ms")
    print(f"by pipe over qp, block by block: {np.median(pipe / own):.2f}")
    print(f"the goal of {GOAL_MS:g} ms is {'met' if pipe.min() <= GOAL_MS else 'missed'}")
    return int(pipe.min() > GOAL_MS)


if __name__ == "__main__":
    raise SystemExit(main())
