"""DuQuad behind qpsolvers' Problem and Solution, judged by qpsolvers itself and by DAQP."""

import itertools

import numpy as np
import pytest
import qpsolvers
import scipy.sparse as sp

from duquad import ProblemError
from duquad.interfaces.qpsolvers import solve_problem

RNG = np.random.default_rng(1)
M = RNG.standard_normal((6, 6))
COST = {"P": M @ M.T + np.eye(6), "q": 10 * RNG.standard_normal(6)}
CONSTRAINTS = [
    {"G": RNG.standard_normal((4, 6)), "h": RNG.uniform(0, 1, 4)},
    {"A": RNG.standard_normal((2, 6)), "b": np.array([0.1, -0.1])},
    {"lb": np.full(6, -0.5)},
    {"ub": np.full(6, 0.5)},
]


@pytest.mark.parametrize("storage", [np.array, sp.csc_matrix])
def test_every_mix_of_constraints(storage):
    for chosen in itertools.product([False, True], repeat=len(CONSTRAINTS)):
        parts = dict(COST)
        for constraint in itertools.compress(CONSTRAINTS, chosen):
            parts |= constraint
        expected = qpsolvers.solve_problem(qpsolvers.Problem(**parts), "daqp")
        stored = {name: storage(part) if part.ndim == 2 else part for name, part in parts.items()}
        solution = solve_problem(qpsolvers.Problem(**stored), eps_rel=0)
        assert solution.found and solution.is_optimal(1e-7)
        for name in ("x", "y", "z", "z_box"):
            assert getattr(solution, name) == pytest.approx(getattr(expected, name), abs=1e-6)
        assert solution.obj == pytest.approx(expected.x @ (COST["P"] @ expected.x / 2 + COST["q"]))


def test_an_infinite_h_is_no_limit():
    problem = qpsolvers.Problem(np.eye(2), -np.ones(2), np.eye(2), np.array([np.inf, 0.25]))
    solution = solve_problem(problem, initvals=np.zeros(2))
    assert (solution.x, solution.z) == (pytest.approx([1, 0.25]), pytest.approx([0, 0.75]))


def test_an_infeasible_problem_is_not_found():
    problem = qpsolvers.Problem(**COST, A=np.ones(6), b=np.array([9.0]), ub=np.ones(6))
    solution = solve_problem(problem)
    assert (solution.found, solution.x) == (False, None)
    assert solution.extras["result"].status == "infeasible"


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"G": M}, "G is given but h is not"),
        ({"b": np.ones(2)}, "b is given but A is not"),
        ({"G": M[:, :5], "h": np.ones(6)}, "G is 6 by 5"),
        ({"A": M, "b": np.full(6, np.inf)}, r"b\[0\] is inf"),
    ],
)
def test_mistakes_are_told_in_qpsolvers_names(parts, cause):
    with pytest.raises(ProblemError, match=cause):
        solve_problem(qpsolvers.Problem(**COST, **parts))
