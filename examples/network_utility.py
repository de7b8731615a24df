"""Share three links among five flows, maximising the sum of w log(rate)."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize

from duquad import ConvexProblem, certify

routes = np.array([[1, 1, 0, 0, 1], [1, 0, 1, 0, 1], [1, 0, 0, 1, 0]])  # a row for each link
capacity = np.array([2.0, 1.6, 1.8])
w = np.array([2.0, 1.0, 1.0, 1.0, 1.5])
least, most = 0.2, 1.5

# The curvature of -w log(u) is w / u^2, so the limits on the rates give both constants.
problem = ConvexProblem(
    f=lambda u: -w @ np.log(u),
    gradient=lambda u: -w / u,
    g=lambda u: routes @ u - capacity,
    jacobian=lambda u: routes,
    lb=np.full(5, least),
    ub=most,
    sigma_f=w.min() / most**2,
    L_f=w.max() / least**2,
    c_g=np.linalg.norm(routes, 2),
)
certificate = certify(problem, eps=0.01)
result = certificate.run()
print(f"{certificate.outer_iterations} outer steps of at most {certificate.inner_iterations} each")
print("rates", result.z.round(3), "link prices", result.lambda_rows.round(3))

reference = minimize(
    problem.cost,
    problem.lb + 0.1,
    jac=problem.gradient,
    hess=lambda u: np.diag(w / u**2),
    method="trust-constr",
    bounds=Bounds(problem.lb, problem.ub, keep_feasible=True),
    constraints=LinearConstraint(routes, ub=capacity),
)
print(f"utility {-result.fopt:.5f}; SciPy finds {-reference.fun:.5f}")
assert abs(result.fopt - reference.fun) <= certificate.eps
assert np.linalg.norm(problem.g(result.z).clip(0)) <= certificate.eps
