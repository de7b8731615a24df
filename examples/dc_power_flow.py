"""DC optimal power flow on a made-up grid of five buses, with cubic fuel costs, per unit."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize

from duquad import ConvexProblem, certify

lines = [(0, 1), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4)]
susceptance = np.array([10.0, 8.0, 15.0, 12.0, 9.0, 8.0])
line_limit = np.array([0.9, 1.0, 1.0, 1.0, 1.0, 0.5])
demand = np.array([0.0, 0.9, 0.8, 1.1, 0.0])
generator_bus, capacity = [0, 2, 3, 4], np.array([1.2, 1.5, 1.0, 1.5])
linear, square, cube = np.array([1.0, 2.2, 3.0, 0.6]), np.array([0.5, 0.6, 0.8, 0.4]), 0.1

# The flows that follow from the power fed in at each bus, by Kirchhoff's laws.
incidence = np.array([np.eye(5)[start] - np.eye(5)[end] for start, end in lines])
weighted = susceptance[:, None] * incidence
transfer = weighted @ np.linalg.pinv(incidence.T @ weighted)
flow, offset = transfer[:, generator_bus], transfer @ demand

# First the balance of supply and demand, an equality; then each line in both directions.
G = np.vstack([np.ones(4), flow, -flow])
h = np.concatenate([[demand.sum()], line_limit + offset, line_limit - offset])
problem = ConvexProblem(
    f=lambda u: linear @ u + square @ u**2 + cube * np.sum(u**3),
    gradient=lambda u: linear + 2 * square * u + 3 * cube * u**2,
    g=lambda u: G @ u - h,
    jacobian=lambda u: G,
    lb=0,
    ub=capacity,
    sigma_f=2 * square.min(),
    L_f=np.max(2 * square + 6 * cube * capacity),
    c_g=np.linalg.norm(G, 2),
    equalities=1,
)
certificate = certify(problem, eps=0.01)
result = certificate.run()
print(f"{certificate.outer_iterations} outer steps of at most {certificate.inner_iterations} each")
print("generation", result.z.round(3), "flows", (flow @ result.z - offset).round(3))

reference = minimize(
    problem.cost,
    capacity / 2,
    jac=problem.gradient,
    hess=lambda u: np.diag(2 * square + 6 * cube * u),
    method="trust-constr",
    bounds=Bounds(0, capacity),
    constraints=[LinearConstraint(G[:1], h[:1], h[:1]), LinearConstraint(G[1:], ub=h[1:])],
)
print(f"cost {result.fopt:.5f}; SciPy finds {reference.fun:.5f}")
imbalance, *overloads = problem.g(result.z)
assert abs(result.fopt - reference.fun) <= certificate.eps
assert np.linalg.norm([imbalance, *np.clip(overloads, 0, None)]) <= certificate.eps
