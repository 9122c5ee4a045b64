"""Other ways in which four of the tests might have been computed. Each returns a p-value.

They are plain NumPy, and share no code with the package.
"""

from functools import lru_cache
from math import comb

import numpy as np
from scipy.spatial.distance import pdist, squareform
from scipy.stats import norm

PERMUTATIONS = 199


def greedy_matching(x, y, rng, law):
    """Cross-match on the pairs that come of taking the shortest free edge again and again."""
    m, n, size = len(x), len(y), len(x) + len(y)
    distances, pairs = _distances(x, y) + np.diag(np.full(size, np.inf)), []
    for _ in range(size // 2):
        pairs.append(pair := list(divmod(distances.argmin(), size)))
        distances[pair] = distances[:, pair] = np.inf
    ends = _labellings(x, y, rng)[:, pairs]
    mixed = (ends[..., 0] != ends[..., 1]).sum(axis=1)
    if law == "permutation":
        return np.mean(mixed <= mixed[0])
    variance = 2 * m * (m - 1) * n * (n - 1) / ((size - 3) * (size - 1) ** 2)
    return norm.cdf(mixed[0], m * n / (size - 1), np.sqrt(variance))


def runs(x, y, rng, path):
    """The runs test along a path that is not Kruskal's."""
    distances = _distances(x, y)
    order = _nearest_first(distances, rng.integers(len(distances)))
    if path.startswith("2-opt"):
        order = _two_opt(distances ** (2 if path.endswith("squared") else 1), order)
    return _runs_law(len(x), len(y))[1 + np.count_nonzero(np.diff(order < len(x)))]


def hall_tajvidi(x, y, rng, form):
    """Other summaries of (the other sample's points among i's j nearest) - (their mean)."""
    order, in_y = _neighbours(x, y), _labellings(x, y, rng)
    halves = []
    for own, others in ((~in_y, len(y)), (in_y, len(x))):
        depth = order.shape[1] if form == "all neighbours" else others
        near = order[own.nonzero()[1].reshape(len(own), -1), :depth]
        counts = np.take_along_axis(~own[:, None, :], near, axis=2).cumsum(axis=2, dtype=np.int16)
        gaps = counts - np.arange(1, depth + 1, dtype=np.float32) * others / order.shape[1]
        if form == "supremum":
            halves.append((gaps**2).max(axis=1).sum(axis=1))
        else:
            halves.append(np.abs(gaps**2 if form != "gamma 1" else gaps).mean(axis=1).sum(axis=1))
    return _pvalue({"x only": halves[0], "y only": halves[1]}.get(form, sum(halves)))


def mondal(x, y, rng, form):
    """Other ways to centre and weigh the two samples' shares of own neighbours."""
    (m, n), in_y = (len(x), len(y)), _labellings(x, y, rng)
    same = (in_y[:, _neighbours(x, y)[:, :3]] == in_y[:, :, None]).mean(axis=2)
    shares = np.array([(same * ~in_y).sum(axis=1) / m, (same * in_y).sum(axis=1) / n])
    centres = np.array([n, m] if form == "centres swapped" else [m, n])
    weights = {"unweighted": [1, 1], "weights swapped": [n, m]}.get(form, [m, n])
    return _pvalue(weights @ (shares - (centres[:, None] - 1) / (m + n - 1)) ** 2)


def _distances(x, y):
    pooled = np.concatenate([x, y])
    return _cached_distances(pooled.tobytes(), len(pooled))


@lru_cache(maxsize=1)
def _cached_distances(data, size):
    return squareform(pdist(np.frombuffer(data).reshape(size, -1)))


def _neighbours(x, y):
    distances = _distances(x, y)
    return (distances - np.eye(len(distances))).argsort(axis=1)[:, 1:]


def _labellings(x, y, rng):
    """One a row, the observed one first."""
    in_y = np.tile(np.arange(len(x) + len(y)) >= len(x), (1 + PERMUTATIONS, 1))
    in_y[1:] = rng.permuted(in_y[1:], axis=1)
    return in_y


def _pvalue(statistics):
    return np.mean(statistics >= statistics[0] * (1 - 1e-6))


def _nearest_first(distances, start):
    rest, order = distances.copy(), [start]
    while len(order) < len(rest):
        rest[:, order[-1]] = np.inf
        order.append(rest[order[-1]].argmin())
    return np.array(order)


def _two_opt(weights, order):
    """Reverse stretches while that shortens the path, which a free extra point makes a tour."""
    weights, tour = np.pad(weights, (0, 1)), np.append(len(order), order)
    while True:
        after = np.roll(tour, -1)
        edges = weights[tour, after]
        gains = edges[:, None] + edges - weights[tour][:, tour] - weights[after][:, after]
        i, j = divmod(np.triu(gains, 2).argmax(), len(tour))
        if j == 0 or gains[i, j] <= 1e-12 * edges.max():
            return tour[1:]
        tour[i + 1 : j + 1] = tour[j:i:-1].copy()


@lru_cache
def _runs_law(m, n):
    """P(at most r runs), by r."""
    ways = [
        comb(m - 1, r // 2 - 1) * comb(n - 1, (r - 1) // 2)
        + comb(m - 1, (r - 1) // 2) * comb(n - 1, r // 2 - 1)
        for r in range(2, m + n + 1)
    ]
    return np.minimum(np.cumsum([0, 0, *map(float, ways)]) / float(comb(m + n, m)), 1)
