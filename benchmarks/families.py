"""Generated QPs. Each function takes a size and a random generator, and returns a Problem."""

import numpy as np
import scipy.sparse as sp

from duquad import Problem


def differences(n, order=1):
    """The sparse matrix that takes differences of a sequence of n numbers."""
    result = sp.eye_array(n, format="csr")
    for _ in range(order):
        result = result[1:] - result[:-1]
    return result


def features(samples, count, rng):
    """A data matrix with one entry in five present."""
    return sp.csr_array(rng.normal(size=(samples, count)) * (rng.random((samples, count)) < 0.2))


def dense(n, rng):
    """Strictly convex, with 1.5 n inequalities and a box. About 0.6 n constraints end up active."""
    factor, rows = (rng.normal(scale=n**-0.5, size=(count, n)) for count in (n, n + n // 2))
    room = rows @ rng.uniform(-0.5, 0.5, n) + rng.random(len(rows))
    return Problem(factor.T @ factor + np.eye(n) / 10, rng.normal(size=n), rows, room, lb=-1, ub=1)


def stiff(n, rng):
    """The dense QP with a condition number of 1e7."""
    basis = np.linalg.qr(rng.normal(size=(n, n)))[0]
    return dense(n, rng).replace(H=basis * np.geomspace(1, 1e-7, n) @ basis.T)


def linear(n, rng):
    """The dense QP without its H."""
    return dense(n, rng).replace(H=None)


def network(flows, rng):
    """Flows with separable costs, each crossing four of flows / 2 links of limited capacity."""
    links = flows // 2
    routes = (np.ones(4 * flows), rng.integers(links, size=4 * flows), 4 * np.arange(flows + 1))
    curvature, utility = rng.uniform(1, 10, (2, flows))
    usage = sp.csc_array(routes, shape=(links, flows))
    return Problem(sp.diags_array(curvature), -utility, usage, rng.uniform(2, 8, links), lb=0, ub=1)


def portfolio(assets, rng):
    """Long-only weights under a dense covariance, with limits on each of ten sectors."""
    loadings = rng.normal(scale=0.1, size=(assets, 8))
    covariance = loadings @ loadings.T + np.diag(rng.uniform(0.01, 0.09, assets))
    rows = np.vstack([np.ones(assets), np.arange(assets) % 10 == np.arange(10)[:, None]])
    least, most = np.r_[1, np.full(10, 0.05)], np.r_[1, np.full(10, 0.15)]
    return Problem(covariance, rng.normal(0, 0.03, assets), rows, None, least, most, 0, 0.05)


def tail_risk(assets, rng):
    """The portfolio with the least mean loss in the worst twentieth of its scenarios: an LP."""
    scenarios = 20 * assets
    gains = rng.normal(0.01, 0.1, (scenarios, assets)) + rng.normal(0, 0.05, (scenarios, 1))
    ones = np.ones((scenarios, 1))
    rows = sp.block_array([[gains, ones, sp.eye_array(scenarios)], [ones[:assets].T, None, None]])
    cost = np.r_[np.zeros(assets), 1, np.full(scenarios, 20 / scenarios)]
    least, most = np.r_[np.zeros(scenarios), 1], np.r_[np.full(scenarios, np.inf), 1]
    floor = np.r_[np.zeros(assets), -np.inf, np.zeros(scenarios)]
    return Problem(None, cost, rows, None, least, most, floor)


def kernel_regression(samples, rng):
    """The dual of support vector regression: two variables for each sample, so H is singular."""
    points = rng.uniform(-3, 3, (samples, 2))
    heights = np.sinc(points[:, 0]) + 0.3 * points[:, 1] + rng.normal(0, 0.1, samples)
    kernel = np.exp(-np.square(points[:, None] - points).sum(axis=2))
    H, signs = np.kron([[1, -1], [-1, 1]], kernel), np.repeat([1.0, -1.0], samples)
    return Problem(H, 0.1 - np.r_[heights, -heights], signs, 0, 0, 0, lb=0, ub=5)


def unmixing(sources, rng):
    """Non-negative least squares: a spectrum as a mixture of a few of many overlapping peaks."""
    channels = np.linspace(0, 1, 3 * sources)[:, None]
    peaks = 1 / (1 + np.square((channels - rng.random(sources)) * sources / 4))
    seen = peaks[:, : sources // 8].sum(axis=1) + rng.normal(0, 0.05, len(channels))
    return Problem(peaks.T @ peaks, -peaks.T @ seen, lb=0)


def elastic_net(count, rng):
    """Regression on 30 sparse samples a feature, with signed parts and residuals as variables."""
    data = features(30 * count, count, rng)
    samples = data.shape[0]
    targets = data[:, ::3].sum(axis=1) + rng.normal(size=samples)
    cost = np.r_[np.full(2 * count, 0.1 * np.abs(data.T @ targets).max()), np.zeros(samples)]
    rows = sp.hstack([data, -data, -sp.eye_array(samples)])
    floor = np.r_[np.zeros(2 * count), np.full(samples, -np.inf)]
    H = sp.diags_array(np.r_[np.full(2 * count, 0.01), np.ones(samples)])
    return Problem(H, cost, rows, targets, 0, 0, floor)


def quantile(count, rng):
    """Ridge regression of the 0.8 quantile, on 30 sparse samples a feature."""
    data = features(30 * count, count, rng)
    samples, each = data.shape[0], sp.eye_array(data.shape[0])
    targets = data @ rng.normal(size=count) + rng.laplace(size=samples)
    H = sp.diags_array(np.r_[np.ones(count), np.zeros(2 * samples)])
    cost = np.r_[np.zeros(count), np.repeat([0.8, 0.2], samples)]
    floor = np.r_[np.full(count, -np.inf), np.zeros(2 * samples)]
    return Problem(H, cost, sp.hstack([data, each, -each]), targets, 0, 0, floor)


def largest_ball(dimensions, rng):
    """The centre and radius of the largest ball inside 8 half-spaces a dimension: a tall LP."""
    normals = rng.normal(size=(8 * dimensions, dimensions))
    rows = np.c_[normals, np.linalg.norm(normals, axis=1)]
    return Problem(None, np.r_[np.zeros(dimensions), -1], rows, rng.uniform(1, 3, len(rows)))


def contact(points, rng):
    """Contact forces within friction pyramids. Forces outnumber motions, so H is singular."""
    jacobian = rng.normal(size=(3 * points, 2 * points))
    pyramid = [[1, 0, -0.6], [-1, 0, -0.6], [0, 1, -0.6], [0, -1, -0.6]]
    drift = jacobian @ rng.normal(size=2 * points)
    return Problem(jacobian @ jacobian.T / points, drift, np.kron(np.eye(points), pyramid))


def trend(length, rng):
    """The dual of fitting a piecewise linear trend to a series: a banded H and a box."""
    bends = differences(length, 2)
    series = np.abs(np.arange(length) % 80 - 40) / 10 + rng.normal(0, 0.5, length)
    return Problem(bends @ bends.T, -bends @ series, lb=-5, ub=5)


def smoothing(side, rng):
    """A noisy picture smoothed on its grid, with each pixel kept near what was seen."""
    line = differences(side).T @ differences(side)
    seen = (
        np.add.outer(*[np.arange(side) // 8] * 2) % 2 + rng.normal(0, 0.1, (side, side))
    ).ravel()
    return Problem(sp.kronsum(line, line), None, lb=seen - 0.3, ub=seen + 0.3)


def transport(places, rng):
    """Optimal transport between two sets of places, with a quadratic regulariser."""
    origins, ends = rng.random((2, places, 2))
    each, ones = sp.eye_array(places), np.ones((1, places))
    totals = sp.vstack([sp.kron(each, ones), sp.kron(ones, each)])
    distances = np.square(origins[:, None] - ends).sum(axis=2).ravel()
    return Problem(sp.eye_array(places**2) / 10, distances, totals, 1, 0, 0, lb=0)
