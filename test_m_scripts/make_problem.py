"""The twin of make_problem.m."""

import numpy as np


def make_problem(n, m):
    """A strictly convex QP from formulas, since each engine has its own random numbers."""
    j, i = np.arange(1, n + 1), np.arange(1, m + 1)
    M = np.sin(np.outer(j, j))
    return M.T @ M / n + np.eye(n), 3 * np.cos(j), np.cos(np.outer(i, j**2)), np.sin(i) / 2
