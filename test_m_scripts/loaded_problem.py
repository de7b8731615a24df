"""The twin of loaded_problem.m."""

from pathlib import Path

import numpy as np

from duquad import duquad, load, quadprog

p = load(Path(__file__).with_name("smoothing.mat"))

zopt, fopt, exitflag, output, lambda1, _ = duquad(
    p.H, p.c, p.A, p.b, lb=p.lb, ub=p.ub, opt={"algorithm": 0}
)
x = quadprog(p.H, p.c, p.A, p.b, lb=p.lb, ub=p.ub, options={"Display": "off"}).x
print(f"{output.status}: cost {fopt:.8f}, {np.abs(zopt - x).max():.1e} from quadprog")
