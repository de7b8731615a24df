"""Pairs (H, A) with each kind of structure that the interior route's factorisations look for."""

import numpy as np
import scipy.sparse as sp

eye = sp.eye_array


def gram(rng, n, rank):
    root = rng.standard_normal((n, rank))
    return root @ root.T


def scattered(rng, rows, columns, density):
    return sp.csr_array(
        rng.standard_normal((rows, columns)) * (rng.random((rows, columns)) < density)
    )


def dense(rng):
    n = rng.integers(1, 220)
    return gram(rng, n, n), rng.standard_normal((rng.integers(0, 220), n))


def low_rank(rng):
    n = rng.integers(100, 200)
    return gram(rng, n, rng.integers(1, 9)), rng.standard_normal((rng.integers(0, 4), n))


def slacks(rng):
    """Tall data, some rows sparse and some dense, with two private variables in each."""
    m, n = rng.integers(100, 200), rng.integers(3, 90)
    data = scattered(rng, m, n, rng.random((m, 1)) ** 4)
    return sp.diags_array(rng.integers(0, 2, n + 2 * m) * 1.0), sp.hstack([data, eye(m), -eye(m)])


def shared_slacks(rng):
    """Absolute values: each slack serves two rows."""
    m, n = rng.integers(100, 150), rng.integers(3, 70)
    data = scattered(rng, m, n, 0.03 + rng.random((m, 1)) ** 2)
    return 0 * eye(n + m), sp.block_array([[data, -eye(m)], [-data, -eye(m)]])


def few_rows(rng):
    """Also bounds written as rows, and groups of variables with a sum each."""
    groups = rng.integers(20, 40)
    n, sums = 4 * groups, sp.kron(eye(groups), np.ones((1, 4)))
    return eye(n), sp.vstack([scattered(rng, rng.integers(1, 20), n, 0.6), eye(n), sums])


def stages(rng):
    states, horizon = rng.integers(10, 20), rng.integers(12, 18)
    now = np.c_[rng.standard_normal((states, 3)), -np.eye(states)]
    before = np.c_[np.zeros((states, 3)), rng.standard_normal((states, states))]
    A = sp.kron(eye(horizon), now) + sp.kron(eye(horizon, k=-1), before)
    return eye(A.shape[1]), A


def shuffled_stages(rng):
    """With dense stage costs, and in an order that hides the chain."""
    _, A = stages(rng)
    A = sp.csr_array(A)
    H = sp.csr_array(A.T @ A)
    rows, columns = (rng.permutation(size) for size in A.shape)
    return H[columns][:, columns], A[rows][:, columns]


def tree(rng):
    n = rng.integers(2, 200)
    return eye(n), eye(n - 1, n, k=1) - eye(n - 1, n)


def grid(rng):
    side = rng.integers(24, 28)
    line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sp.kronsum(line, line), scattered(rng, 3, side * side, 0.01)


def cycles(rng):
    """Limits on turnover tie each variable and its slack in a ring, beside some dense rows."""
    n = rng.integers(250, 280)
    A = sp.block_array([[scattered(rng, 24, n, 1), None], [eye(n), -eye(n)], [eye(n), eye(n)]])
    return sp.diags_array(np.r_[np.ones(n), np.zeros(n)]), A


# The factorisation that each should get.
KINDS = {
    dense: "Condensed",
    low_rank: "LowRank",
    slacks: "Condensed",
    shared_slacks: "Condensed",
    few_rows: "Condensed",
    stages: "Condensed",
    shuffled_stages: "Condensed",
    tree: "Condensed",
    grid: "Ldl",
    cycles: "Ldl",
}
