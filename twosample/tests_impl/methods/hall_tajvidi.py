"""Hall and Tajvidi's test on the ranks of distances, with gamma = 2 and equal weights.

    mean over i in x of the sum over j = 1..n of (y's among i's j nearest - n j / (N - 1))^2

plus the mirror term for y.

Source: Hall and Tajvidi (2002). Cost: N^2 (p + log N + B).
"""

import numpy as np

from twosample._jit import vector_kernel
from twosample._types import Codes, Floats, Integers
from twosample.tests_impl.calibration import Scores
from twosample.tests_impl.definition import Cost, Test
from twosample.tests_impl.labels import Labels
from twosample.tests_impl.neighbors import neighbors
from twosample.tests_impl.pooled import Pooled
from twosample.tests_impl.threads import in_stripes


def hall_tajvidi(pooled: Pooled, labels: Labels) -> Scores:
    (m, n), N, order = pooled.sizes, pooled.size, neighbors(pooled).order

    def stripe(start: int, stop: int) -> Floats:
        total = np.zeros(labels.count)
        _add_deviations(order, labels.codes, m, n, start, stop, total)
        return total

    parts = in_stripes(stripe, N, N * N * labels.count / 20)
    return Scores(np.sum(parts, axis=0) / (N - 1) ** 2)


@vector_kernel
def _add_deviations(
    order: Integers, codes: Codes, m: int, n: int, start: int, stop: int, total: Floats
) -> None:
    N, B = codes.shape
    gap = np.empty(B, np.int32)  # N - 1 times the deviation, which makes it whole.
    others, squares = np.empty(B, np.int32), np.empty(B)
    for i in range(start, stop):
        center = codes[i]
        for b in range(B):
            gap[b], squares[b], others[b] = 0, 0.0, (m if center[b] else n)
        for j in range(1, max(m, n) + 1):
            code = codes[order[i, j]]
            for b in range(B):
                gap[b] += np.int32(N - 1 if code[b] != center[b] else 0) - others[b]
                squares[b] += np.float64(gap[b]) ** 2 if np.int32(j) <= others[b] else 0.0
        for b in range(B):
            total[b] += squares[b] * (1 / n if center[b] else 1 / m)


TEST = Test(
    "counts of the other sample among ever more neighbours",
    hall_tajvidi,
    Cost(pairs=20, pair_columns=0.02, pair_draws=0.05, matrices=1.7),
    metric=True,
)
