import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import LinearConstraint, milp

from duquad import Problem, ProblemError, conflict

from support import interior_problems as made


def is_feasible(problem, rows, bounds):
    """By HiGHS, with only these constraints."""
    kept = np.isin(np.arange(problem.n), bounds)
    limits = np.where(kept, problem.lb, -np.inf), np.where(kept, problem.ub, np.inf)
    A = sp.csr_array(problem.A)[rows]
    chosen = LinearConstraint(A, problem.row_lower[rows], problem.row_upper[rows]) if rows else ()
    answer = milp(np.zeros(problem.n), constraints=chosen, bounds=limits)
    assert answer.status in (0, 2)
    return answer.status == 0


def assert_irreducible(problem, found):
    assert found.irreducible and not is_feasible(problem, found.rows, found.bounds)
    for i in found.rows:
        assert is_feasible(problem, [k for k in found.rows if k != i], found.bounds)
    for j in found.bounds:
        assert is_feasible(problem, found.rows, [k for k in found.bounds if k != j])


@pytest.mark.parametrize("seed", range(30))
def test_a_peer_confirms_that_the_set_is_irreducible(seed):
    rng = np.random.default_rng(seed)
    problem = Problem(**made.infeasible(rng, rng.choice([0.01, 10]), largest=15))
    assert_irreducible(problem, conflict(problem))


def test_one_of_many_overlapping_conflicts_is_picked():
    rng = np.random.default_rng(0)
    problem = Problem(None, np.zeros(6), rng.standard_normal((200, 6)), -rng.random(200), lb=-5)
    found = conflict(problem)
    assert_irreducible(problem, found)
    assert len(found) <= 7


def test_a_long_chain_needs_every_link():
    n = 600
    steps = sp.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(n - 1, n))
    lb, ub = np.full(n, -np.inf), np.full(n, np.inf)
    lb[-1], ub[0] = n, 0
    found = conflict(Problem(None, np.zeros(n), steps, 1, lb=lb, ub=ub))
    assert (found.rows, found.bounds, found.irreducible) == (list(range(n - 1)), [0, n - 1], True)


@pytest.mark.parametrize(
    ("constraints", "lines"),
    [
        ({"lb": [0, 2], "ub": 1}, ["2 <= z[1] <= 1"]),
        ({"A": [0, 0], "b": -1}, ["row 0: 0 <= -1"]),
        ({"A": [1, 2], "lb_hat": 1, "ub_hat": 0}, ["row 0: 1 <= z[0] + 2 z[1] <= 0"]),
        (
            {"A": [[1, 0], [-1, -0.5]], "b": [9, 1], "lb_hat": [-np.inf, 0], "ub_hat": 0, "lb": 0},
            ["row 1: -z[0] - 0.5 z[1] = 1", "z[0] >= 0", "z[1] >= 0"],
        ),
    ],
)
def test_it_reads_as_inequalities(constraints, lines):
    found = conflict(Problem(-np.eye(2), [1, 1], **constraints))
    assert found.irreducible and found.lines() == lines
    assert str(found).splitlines()[1:] == [f"  {line}" for line in lines]


def test_a_long_row_is_cut_short():
    found = conflict(Problem(None, np.zeros(3000), np.ones(3000), lb_hat=3001, ub=1))
    assert found.irreducible and len(found.bounds) == 3000
    assert found.lines()[0].endswith("z[5] + (2993 more terms) + z[2999] >= 3001")


def test_a_feasible_problem_has_none():
    for seed in range(20):
        found = conflict(Problem(**made.any_planted(np.random.default_rng(seed))[0]))
        assert not found and found.rows == found.bounds == []
    assert str(found) == "No conflict was found."


def test_without_time_nothing_is_claimed():
    problem = Problem(**made.infeasible(np.random.default_rng(0), 1))
    assert not conflict(problem, time_limit=0).irreducible


def test_only_a_problem_is_taken():
    with pytest.raises(ProblemError, match="of type str"):
        conflict("qp.mat")
