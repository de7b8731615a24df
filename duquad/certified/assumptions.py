"""The checks that a certificate's assumptions hold. Each names what fails and what to supply."""

from collections.abc import Sequence

import numpy as np
import scipy  # it loads scipy.optimize, which is slow, on first use
import scipy.sparse as sp

from duquad._core.problem import Problem
from duquad._input.arrays import Vector, as_doubles
from duquad.certified.convex import ConvexProblem
from duquad.certified.quadratic import Sides
from duquad.certified.runs import AnyProblem
from duquad.certified.vectors import norm
from duquad.errors import ProblemError

# How many pairs of points a ConvexProblem's constants are tried on.
SAMPLES = 64
# The share of their terms by which two sides of an inequality may differ through rounding.
LEEWAY = 1e-9


def require_compact_box(problem: AnyProblem) -> None:
    for j in np.flatnonzero(
        np.isinf(problem.lb) | np.isinf(problem.ub) | (problem.lb > problem.ub)
    ):
        lb, ub = problem.lb[j], problem.ub[j]
        raise ProblemError(
            f"the box is {'empty' if lb > ub else 'unbounded'}: lb[{j}] is {lb:g} and ub[{j}] is "
            f"{ub:g}. A certificate counts inner steps from its diameter; supply finite lb <= ub"
        )


def same_structure(first: Problem, other: Problem) -> bool:
    """Whether two QPs differ only in c and in the values of the rows' limits."""
    if (first.n, first.m) != (other.n, other.m):
        return False
    pairs = [(first.H, other.H), (first.A, other.A), (first.lb, other.lb), (first.ub, other.ub)]
    pairs += zip(Sides.of(first), Sides.of(other), strict=True)
    return all(
        (sp.csr_array(a) != sp.csr_array(b)).nnz == 0
        if sp.issparse(a) or sp.issparse(b)
        else np.array_equal(a, b)
        for a, b in pairs
    )


def is_mixture(problem: Problem, corners: Sequence[Problem]) -> bool:
    """Whether the QP is a convex combination of the corners, up to rounding."""
    if not same_structure(corners[0], problem):
        return False
    sides = Sides.of(problem)
    data = np.array([np.concatenate([qp.c, sides.h(qp)]) for qp in (problem, *corners)])
    sizes = abs(data).max(axis=0)
    offsets = (data[1:] - data[0]) / np.where(sizes > 0, sizes, 1)
    system = np.vstack([offsets.T, np.ones(len(corners))])
    target = np.eye(1, len(system), len(system) - 1)[0]
    weights = scipy.optimize.lsq_linear(system, target, (0, np.inf), "bvls", tol=1e-15).x
    return norm(system @ weights - target) <= LEEWAY


def try_constants(problem: ConvexProblem) -> None:
    """Refuse constants and derivatives that some pair of points refutes. This cannot prove them."""
    rng = np.random.default_rng(0)
    width = problem.ub - problem.lb
    for k in range(SAMPLES):
        # Curvature is often extreme at a corner, and along one axis.
        u = problem.lb + width * rng.uniform(-1, 2, problem.n).clip(0, 1)
        move = width * rng.uniform(-1, 1, problem.n) * 10.0 ** -(k % 3)
        if k % 2:
            move *= np.arange(problem.n) == rng.integers(problem.n)
        u = u.clip(problem.lb, problem.ub)
        _try_pair(problem, u, (u + move).clip(problem.lb, problem.ub))


def _try_pair(problem: ConvexProblem, u: Vector, v: Vector) -> None:
    J = as_doubles(problem.jacobian(u), "jacobian(u)")
    if J.size and (size := np.linalg.norm(J, 2)) > problem.c_g * (1 + LEEWAY):
        raise ProblemError(
            f"c_g is {problem.c_g:g}, but the Jacobian's norm is {size:g} at u = {u}; supply a "
            "bound for all of the box"
        )
    slopes, half_square = np.vstack([problem.gradient(u), J]), norm(v - u) ** 2 / 2
    here, there = (np.append(problem.cost(point), problem.g(point)) for point in (u, v))
    bend = there - here - slopes @ (v - u)
    least, largest = (
        np.append(problem.sigma_f, 0 * problem.L_g),
        np.append(problem.L_f, problem.L_g),
    )
    terms = abs(here) + abs(there) + (abs(slopes) + np.outer(largest, abs(u))) @ (abs(u) + abs(v))
    miss = np.maximum(least * half_square - bend, bend - largest * half_square)
    for i in np.flatnonzero(miss > LEEWAY * terms) if half_square else ():
        name, limits = (f"g[{i - 1}]", "0 to L_g") if i else ("f", "sigma_f to L_f")
        raise ProblemError(
            f"{name} has the curvature {bend[i] / half_square:g} from u = {u} to {v}; expected "
            f"{limits}, {least[i]:g} to {largest[i]:g}. Supply constants for all of the box, and "
            "check the derivative"
        )
