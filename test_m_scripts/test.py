"""The twin of test.m: build a QP, solve it with quadprog and with duquad, and compare."""

import numpy as np

from duquad import duquad, optimoptions, quadprog

H = np.array([[11, 4], [4, 22]])
c = np.array([3, 4])
A = np.array([[1, 1], [2, 1]])
b = np.array([2, 3])
lb_hat, ub_hat = np.array([-2, -2]), np.array([2, 2])
lb, ub = [-1, -2], [0.5, 2]
z0 = [0.5, -0.5]

opts = optimoptions("quadprog", "Algorithm", "active-set", "Display", "off")
x, fval, EXITFLAG, OUTPUT, LAMBDA = quadprog(
    H, c, np.vstack([A, -A]), np.r_[b + ub_hat, -b - lb_hat], [], [], lb, ub, z0, opts
)
print(f"quadprog   cost {fval:.6f}  {OUTPUT.iterations:4d} iterations")

opt = {"eps_ds": 1e-6, "eps_pf": 1e-3, "eps_inner": 1e-8, "algorithm": 3}
zopt, fopt, exitflag, output, lambda1, lambda2 = duquad(H, c, A, b, lb_hat, ub_hat, lb, ub, z0, opt)
print(f"{output.algorithm:9}  cost {fopt:.6f}  {output.iterations:4d} iterations")
difference = np.abs(zopt - x).max()
print(f"largest difference in z: {difference:.1e}")
