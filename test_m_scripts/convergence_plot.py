"""The twin of convergence_plot.m. It needs matplotlib, and saves convergence_plot.png."""

from make_problem import make_problem
from matplotlib.figure import Figure

from duquad import duquad

H, c, A, b = make_problem(12, 18)
opt = {"eps_ds": 1e-4, "eps_pf": 0.05, "eps_inner": 1e-10, "maxiter_outer": 5000}

names, violations = [], []
figure = Figure()
axes = figure.subplots()
for k in (1, 2, 3, 4):
    zopt, fopt, exitflag, output, *_ = duquad(H, c, A, b + 1, opt=opt | {"algorithm": k})
    names.append(output.algorithm)
    violations.append(output.pf_vector)
    axes.loglog(range(1, output.iterations + 1), output.pf_vector)
axes.legend(names)
axes.set(xlabel="outer iteration", ylabel="violation of the rows")
figure.savefig("convergence_plot.png")
