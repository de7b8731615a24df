"""The twin of rows_equality.m."""

import numpy as np
from make_problem import make_problem

from duquad import duquad, quadprog

H, c, A, b = make_problem(12, 6)
side, box = np.ones(6) / 4, np.ones(12)

opt = {"eps_ds": 1e-8, "eps_pf": 1e-4, "eps_inner": 1e-10}
zopt, fopt, exitflag, output, lambda1, lambda2 = duquad(H, c, A, b, side, side, -box, box, [], opt)
x, fval, *_ = quadprog(H, c, [], [], A, b + side, -box, box)
print(f"equality: duquad {fopt:.6f}, quadprog {fval:.6f}")
