"""Slow, obvious versions of the projection-averaged statistics, from the paper's formulas."""

from functools import cache
from itertools import permutations, product
from math import atan2, hypot, pi

import numpy as np


def angle(u, v):
    """Kahan's formula, which is accurate at 0 and pi; a zero vector is at a right angle."""
    if not (any(u) and any(v)):
        return pi / 2
    u, v = u / hypot(*u), v / hypot(*v)
    return 2 * atan2(hypot(*(u - v)), hypot(*(u + v)))


def ordered(rows, k):
    return permutations(range(len(rows)), k)


def sign(z):
    return 1 / 4 - np.mean([angle(z[i], z[j]) for i, j in ordered(z, 2)]) / (2 * pi)


def wilcoxon(x, y):
    tuples = product(ordered(x, 2), ordered(y, 2))
    angles = [angle(x[a] - y[c], x[b] - y[d]) for (a, b), (c, d) in tuples]
    return 1 / 4 - np.mean(angles) / (2 * pi)


def kendall(x, y):
    def factor(z, a, b, c, d):
        return 2 - 2 / pi * angle(z[a] - z[b], z[c] - z[d])

    return np.mean([factor(x, *t) * factor(y, *t) for t in ordered(x, 4)]) - 1


def g(u, v, w):
    """The share of directions in which all three vectors are negative."""
    return 1 / 2 - (angle(u, v) + angle(u, w) + angle(v, w)) / (4 * pi)


def h(z1, z2, z3, z4):
    """The share of directions in which z1 and z2 lie strictly below z3 and z4."""
    if any(np.array_equal(low, high) for low, high in product((z1, z2), (z3, z4))):
        return 0.0
    return (
        g(z1 - z2, z2 - z3, z3 - z4)
        + g(z2 - z1, z1 - z3, z3 - z4)
        + g(z1 - z2, z2 - z4, z4 - z3)
        + g(z2 - z1, z1 - z4, z4 - z3)
    )


def theorem_7_2(x, y):
    hx, hy = cache(lambda *t: h(*x[list(t)])), cache(lambda *t: h(*y[list(t)]))
    terms = [
        hx(a, b, c, d) * (hy(a, b, c, d) + hy(c, d, a, b) - 2 * hy(a, c, b, d))
        for a, b, c, d in ordered(x, 4)
    ]
    return np.mean(terms)


def tau_star(x, y):
    return 4 * theorem_7_2(x, y)


# The univariate U-statistics, which know nothing of angles. Each column is a sample of its own.


def univariate_sign(z):
    return np.mean([np.sign(z[i]) * np.sign(z[j]) / 4 for i, j in ordered(z, 2)], axis=0)


def univariate_wilcoxon(x, y):
    def win(i, j):
        return (x[i] > y[j]) + (x[i] == y[j]) / 2 - 1 / 2

    tuples = product(ordered(x, 2), ordered(y, 2))
    return np.mean([win(a, c) * win(b, d) for (a, b), (c, d) in tuples], axis=0)


def univariate_kendall(x, y):
    def concordance(i, j):
        return np.sign(x[i] - x[j]) * np.sign(y[i] - y[j])

    return np.mean([concordance(a, b) * concordance(c, d) for a, b, c, d in ordered(x, 4)], axis=0)


def univariate_tau_star(x, y):
    def a_sign(z1, z2, z3, z4):
        gap = abs(z1 - z2) + abs(z3 - z4) - abs(z1 - z3) - abs(z2 - z4)
        return np.sign(gap.round(12))  # The gap is often zero but for rounding.

    return np.mean([a_sign(*x[list(t)]) * a_sign(*y[list(t)]) for t in ordered(x, 4)], axis=0)
