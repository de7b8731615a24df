"""The twin of alm_and_falm.m."""

import numpy as np
from make_problem import make_problem

from duquad import duquad, quadprog

H, c, A, b = make_problem(12, 6)
x = quadprog(H, c, Aeq=A, beq=b, options={"Display": "off"}).x

opt = {"rho": 2, "eps_ds": 1e-6, "eps_pf": 1e-2, "eps_inner": 1e-10}
zopt, fopt, iterations = np.zeros((12, 4)), np.zeros(4), np.zeros(4, int)
for i in range(4):
    opt["algorithm"] = 5 + i
    zopt[:, i], fopt[i], _, output, *_ = duquad(H, c, A, b, 0, 0, opt=opt)
    iterations[i] = output.iterations
    print(
        f"{output.algorithm:9}  cost {fopt[i]:.6f}  {iterations[i]:4d} iterations  "
        f"{np.abs(zopt[:, i] - x).max():.1e} from quadprog"
    )
