"""Twins of Qiu, Xu and Zhu's statistic (2.1) and its variance (2.9)."""

from itertools import permutations, product

import numpy as np
from scipy import stats

from naive.split import off_diagonal


def indicators(sample, s):
    """I(sample[i, k] <= z[r, k]), by i, r and k."""
    return (sample[:, None] <= s.z).astype(float)


def marginal_cvm(s):
    below = indicators(s.z, s)
    xx, yy, xy = s.means(np.einsum("irk,jrk->ij", below, below) / s.N)
    return xx + yy - 2 * xy


def variance(s):
    def over_r_and_s(first, second):
        return off_diagonal(np.outer(first.sum(axis=1), second.sum(axis=1))).mean()

    def without(sample, *rows):
        return np.delete(sample, rows, axis=0).mean(axis=0)

    def within(X):
        terms = []
        for i, j in permutations(range(len(X)), 2):
            F = without(X, i, j)
            terms.append(over_r_and_s((X[i] - F) * X[j], X[i] * (X[j] - F)))
        return np.mean(terms)

    m, n, X, Y = s.m, s.n, indicators(s.x, s), indicators(s.y, s)
    between = [
        over_r_and_s((X[i] - without(X, i)) * Y[j], (Y[j] - without(Y, j)) * X[i])
        for i, j in product(range(m), range(n))
    ]
    return (
        2 * within(X) / (m * (m - 1))
        + 2 * within(Y) / (n * (n - 1))
        + 4 * np.mean(between) / (m * n)
    )


def standardized(s):
    return marginal_cvm(s) / np.sqrt(variance(s))


def marginal_cvm_pvalue(s, alternative="two-sided"):
    z = standardized(s)
    return stats.norm.sf(z) if alternative == "greater" else stats.chi2.sf(z**2, 1)
