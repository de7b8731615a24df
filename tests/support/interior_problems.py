"""Seeded QPs whose optimal cost, infeasibility or unboundedness is known by construction."""

import numpy as np
import scipy.sparse as sp

from duquad import Problem


def random_matrix(rng, rows, cols, density):
    return rng.standard_normal((rows, cols)) * (rng.random((rows, cols)) < density)


def limits_around(rng, values, degenerate):
    """Limits of every kind that `values` meet, and multipliers that fit them."""
    count = len(values)
    kind = rng.choice(
        ["free", "slack", "lower", "upper", "equal"], count, p=[0.1, 0.4, 0.2, 0.2, 0.1]
    )
    below, above = (
        np.where(rng.random(count) < 0.5, np.inf, rng.uniform(0.1, 2, count)) for _ in "ab"
    )
    below[kind == "free"] = above[kind == "free"] = np.inf
    below[(kind == "lower") | (kind == "equal")] = 0
    above[(kind == "upper") | (kind == "equal")] = 0
    sign = (
        (kind == "upper") * 1.0 - (kind == "lower") + (kind == "equal") * rng.choice([-1, 1], count)
    )
    multipliers = sign * rng.uniform(0.1, 2, count) * (rng.random(count) >= degenerate)
    return values - below, values + above, multipliers


def planted(rng, n, m, rank, density=0.5, degenerate=0.0):
    """The arguments of a Problem, and one of its minimisers."""
    root, A = random_matrix(rng, rank, n, density), random_matrix(rng, m, n, density)
    H, z = root.T @ root, rng.standard_normal(n)
    lo, hi, y = limits_around(rng, A @ z, degenerate)
    lb, ub, w = limits_around(rng, z, degenerate)
    return {
        "H": H,
        "c": -(H @ z + A.T @ y + w),
        "A": A,
        "lb_hat": lo,
        "ub_hat": hi,
        "lb": lb,
        "ub": ub,
    }, z


def any_planted(rng, largest=40):
    n, m = rng.integers(1, largest), rng.integers(0, 1.5 * largest)
    rank = rng.choice([0, n // 2, 2 * n])
    return planted(rng, n, m, rank, rng.choice([0.15, 0.5, 1]), rng.choice([0, 0.3]))


def with_rows(data, A, lo, hi):
    return data | {
        "A": np.vstack([data["A"], A]),
        "lb_hat": np.r_[data["lb_hat"], lo],
        "ub_hat": np.r_[data["ub_hat"], hi],
    }


def rows_scaled(rng, data, decades):
    factors = 10 ** rng.uniform(-decades, decades, len(data["A"]))
    return data | {key: (factors * data[key].T).T for key in ("A", "lb_hat", "ub_hat")}


def infeasible(rng, margin, largest=40):
    """One more row contradicts a combination of a few limits by `margin`."""
    data, z = any_planted(rng, largest)
    extra = rng.standard_normal((2, len(z)))
    data = with_rows(data, extra, [-np.inf] * 2, extra @ z)
    normals, upper = np.vstack([data["A"], np.eye(len(z))]), np.r_[data["ub_hat"], data["ub"]]
    chosen = rng.permutation(np.flatnonzero(np.isfinite(upper)))[: rng.integers(1, 6)]
    weights = rng.uniform(0.5, 1, len(chosen))
    return with_rows(data, weights @ normals[chosen], weights @ upper[chosen] + margin, np.inf)


def unbounded(rng, largest=40):
    """Feasible, with a falling direction that H ignores and no limit blocks."""
    n, m = rng.integers(2, largest), rng.integers(0, 1.5 * largest)
    ray, z = rng.standard_normal(n) * (rng.random(n) < 0.6), rng.standard_normal(n)
    ray[0] = 1
    across = np.eye(n) - np.outer(ray, ray) / (ray @ ray)
    root, A = rng.standard_normal((rng.choice([0, n // 2, n]), n)), random_matrix(rng, m, n, 0.5)
    parallel = rng.random(m) < 0.5
    if ray[1:].any():
        root, A[parallel] = root @ across, A[parallel] @ across
    else:
        root[:, 0] = A[parallel, 0] = 0
    A[np.abs(A) < 1e-14] = 0
    (lo, hi, _), (lb, ub, _) = limits_around(rng, A @ z, 0), limits_around(rng, z, 0)
    hi[~parallel & (A @ ray > 0)], lo[~parallel & (A @ ray < 0)] = np.inf, -np.inf
    ub[ray > 0], lb[ray < 0] = np.inf, -np.inf
    c = across @ rng.standard_normal(n) - rng.choice([1, 1e-3]) * ray
    return {"H": root.T @ root, "c": c, "A": A, "lb_hat": lo, "ub_hat": hi, "lb": lb, "ub": ub}


def grid_control(side):
    """Track a bump on a square grid through Poisson's equation: sparse, with large panels in L."""
    line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    laplacian, n = sp.kronsum(line, line), side * side
    bump = np.sin(np.linspace(0, np.pi, side))
    return Problem(
        sp.diags_array(np.r_[np.ones(n), np.zeros(n)]),
        np.r_[-np.outer(bump, bump).ravel(), np.zeros(n)],
        sp.hstack([laplacian, -sp.eye_array(n) / n]),
        lb_hat=0,
        ub_hat=0,
        lb=np.r_[np.full(n, -np.inf), np.zeros(n)],
        ub=np.r_[np.full(n, 0.7), np.full(n, 10.0)],
    )


def cost_scaled(data, factor):
    return data | {"H": factor * data["H"], "c": factor * data["c"]}


def columns_scaled(rng, data, decades):
    units = 10 ** rng.uniform(-decades, decades, len(data["c"]))
    return data | {
        "H": data["H"] * np.outer(units, units),
        "c": data["c"] * units,
        "A": data["A"] * units,
        "lb": data["lb"] / units,
        "ub": data["ub"] / units,
    }


def finite_limits(data, huge):
    return data | {key: np.clip(data[key], -huge, huge) for key in ("lb_hat", "ub_hat", "lb", "ub")}


def rows_repeated(rng, data):
    again = rng.permutation(len(data["A"]))[:10]
    return with_rows(data, data["A"][again], data["lb_hat"][again], data["ub_hat"][again])


def symmetric_pattern(rng, kind, size):
    """A symmetric matrix whose graph is of a kind that takes its own path through the ordering."""
    if kind == "grid":
        side = round(size**0.5)
        line = sp.diags_array([1.0], offsets=[1], shape=(side, side))
        edges = sp.kronsum(line, line).toarray()
    elif kind == "arrow":
        edges = np.eye(size, k=1)
        edges[:3] = 1
    elif kind == "bipartite":
        edges = np.zeros((size, size))
        edges[: size // 4, size // 4 :] = rng.random((size // 4, size - size // 4)) < 0.9
    elif kind == "blocks":
        block = rng.integers(8, size=size)
        edges = block[:, None] == block
    else:
        edges = rng.random((size, size)) < {"sparse": 3 / size, "dense": 1}[kind]
    M = edges * rng.standard_normal(edges.shape)
    return M + M.T


PATTERNS = ["grid", "arrow", "bipartite", "blocks", "sparse", "dense"]
