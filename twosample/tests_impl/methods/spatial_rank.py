"""The Wilcoxon-Mann-Whitney test on spatial signs.

    U = mean over x != x' and y != y' of e(x - y)'e(x' - y'),  e(v) = v / |v|, e(0) = 0

Let R_i add e(z_i - z_k) over all k. The signs between the samples add to the sum of R over x, and
U is its square less the terms that share a point. Those are cosines at a triangle's odd corner,
and "k is the odd one of i, j, k" is quadratic in the labels. In all,

    (m)_2 (n)_2 U = sum over i in x, j in y of M_ij - [z_i != z_j] - R_i'R_j
    M_ij = sum over k of cos(at k) - cos(at i) - cos(at j), in the triangle i, j, k

Source: Chakraborty and Chaudhuri (2017), as in Kim, Balakrishnan and Wasserman (2020), section
5.2. Cost: N^3 + N^2 (p + B).
"""

import numpy as np

from twosample._jit import vector_kernel
from twosample._types import Floats
from twosample.tests_impl.calibration import Scores
from twosample.tests_impl.definition import CUBIC, Test
from twosample.tests_impl.distances import distances
from twosample.tests_impl.labels import Labels
from twosample.tests_impl.pooled import Pooled, shared
from twosample.tests_impl.quadratic import pair_sums
from twosample.tests_impl.threads import in_stripes


def spatial_rank(pooled: Pooled, labels: Labels) -> Scores:
    m, n = pooled.sizes
    (sums,) = pair_sums(_pair_terms(pooled), labels)
    return Scores(sums.means()[2] / ((m - 1) * (n - 1)), sums.noise / ((m - 1) * (n - 1)))


@shared
def _pair_terms(pooled: Pooled) -> Floats:
    z, D, N = pooled.points, distances(pooled), pooled.size
    R, terms = np.zeros_like(z), np.zeros_like(D)
    in_stripes(lambda *rows: _add_signs(z, D, R, *rows), N, N * z.size / 8)
    in_stripes(lambda *rows: _fill(D, R, terms, *rows), N, N * N * (N + pooled.dim / 8) / 4)
    return terms


@vector_kernel
def _add_signs(z: Floats, D: Floats, R: Floats, start: int, stop: int) -> None:
    for i in range(start, stop):
        for k in range(len(z)):
            if D[i, k] > 0:
                weight = 1 / D[i, k]
                for column in range(z.shape[1]):
                    R[i, column] += weight * (z[i, column] - z[k, column])


@vector_kernel
def _fill(D: Floats, R: Floats, terms: Floats, start: int, stop: int) -> None:
    for i in range(start, stop):
        for j in range(i + 1, len(D)):
            c = D[i, j]
            over_c = 1 / c if c > 0 else 0.0
            # k = i and k = j each add -1 to M below, where the formula has [z_i != z_j] once.
            total = 1.0 if c > 0 else 0.0
            for k in range(len(D)):
                a, b = D[i, k], D[j, k]
                over_a, over_b = (1 / a if a > 0 else 0.0), (1 / b if b > 0 else 0.0)
                spread = (a - b) * (a + b)
                at_k = (min(a, b) ** 2 + (max(a, b) - c) * (max(a, b) + c)) * over_a * over_b
                at_ends = ((c * c + spread) * over_a + (c * c - spread) * over_b) * over_c
                total += (at_k - at_ends) / 2
            for column in range(R.shape[1]):
                total -= R[i, column] * R[j, column]
            terms[i, j] = terms[j, i] = total


TEST = Test("difference of locations by spatial signs; needs no moments", spatial_rank, CUBIC)
