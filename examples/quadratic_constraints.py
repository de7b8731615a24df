"""The point nearest a target that lies in two balls."""

import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint, minimize

from duquad import ConvexProblem, certify

target = np.array([0.3, 1.8, 1.0])
centres, radii = np.array([[-0.4, 0, 0], [0.5, 0, 0]]), np.array([1.0, 0.9])

# Row i of the Jacobian is 2 (u - centre i), which is longest at a corner of the box.
problem = ConvexProblem(
    f=lambda u: np.sum((u - target) ** 2) / 2,
    gradient=lambda u: u - target,
    g=lambda u: np.sum((u - centres) ** 2, axis=1) - radii**2,
    jacobian=lambda u: 2 * (u - centres),
    lb=-np.ones(3),
    ub=1,
    sigma_f=1,
    L_f=1,
    c_g=2 * np.linalg.norm(1 + abs(centres)),
    L_g=2,
)
certificate = certify(problem, eps=0.01)
result = certificate.run()
print(f"{certificate.outer_iterations} outer steps of at most {certificate.inner_iterations} each")
print("point", result.z.round(3), "multipliers", result.lambda_rows.round(3))

reference = minimize(
    problem.cost,
    np.zeros(3),
    jac=problem.gradient,
    hess=lambda u: np.eye(3),
    method="trust-constr",
    bounds=Bounds(problem.lb, problem.ub),
    constraints=NonlinearConstraint(
        problem.g, -np.inf, 0, jac=problem.jacobian, hess=lambda u, x: 2 * x.sum() * np.eye(3)
    ),
)
print(f"cost {result.fopt:.5f}; SciPy finds {reference.fun:.5f}")
assert abs(result.fopt - reference.fun) <= certificate.eps
assert np.linalg.norm(problem.g(result.z).clip(0)) <= certificate.eps
