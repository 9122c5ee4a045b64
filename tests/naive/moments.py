"""Twins of the tests on means and covariances."""

import numpy as np
from scipy import stats

from naive.angles import mean_product


def chen_qin(s):
    return mean_product(s.x[:, None] - s.y)


def li_chen(s):
    """tr(A B) is the mean of ((a - a')'(b - b'))^2 / 4, over rows that are all different."""

    def trace(a, b):
        (i, j), (k, h) = (np.triu_indices(len(sample), 1) for sample in (a, b))
        squares = ((a[i] - a[j]) @ (b[k] - b[h]).T) ** 2 / 4
        i, j = i[:, None], j[:, None]
        return (
            squares[(i != k) & (i != h) & (j != k) & (j != h)].mean() if a is b else squares.mean()
        )

    return trace(s.x, s.x) + trace(s.y, s.y) - 2 * trace(s.x, s.y)


def varying(s):
    """The samples near the origin, without constant columns."""
    z = (s.z - s.z[0])[:, np.ptp(s.z, axis=0) > 0]
    return z[s.in_x], z[s.in_y]


def scatter(sample):
    centered = sample - sample.mean(axis=0)
    return centered.T @ centered


def hotelling(s):
    x, y = varying(s)
    gap, covariance = x.mean(axis=0) - y.mean(axis=0), (scatter(x) + scatter(y)) / (s.N - 2)
    return s.m * s.n / s.N * gap @ np.linalg.solve(covariance, gap)


def hotelling_pvalue(s):
    p = varying(s)[0].shape[1]
    return stats.f.sf((s.N - p - 1) / (p * (s.N - 2)) * hotelling(s), p, s.N - p - 1)


def covariance_lrt(s):
    x, y = map(scatter, varying(s))
    if min(map(np.linalg.matrix_rank, (x, y))) < len(x):
        return np.inf
    both, x, y = (np.linalg.slogdet(S)[1] for S in ((x + y) / s.N, x / s.m, y / s.n))
    return s.N * both - s.m * x - s.n * y


def covariance_lrt_pvalue(s):
    p = varying(s)[0].shape[1]
    return stats.chi2.sf(covariance_lrt(s), p * (p + 1) / 2)
