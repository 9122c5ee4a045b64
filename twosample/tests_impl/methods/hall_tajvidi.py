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
    gap = np.empty(B)  # N - 1 times the deviation, which makes it whole.
    others, squares = np.empty(B), np.empty(B)
    for i in range(start, stop):
        center, near = codes[i], order[i]
        for b in range(B):
            gap[b], squares[b], others[b] = 0.0, 0.0, (m if center[b] else n)
        # Four neighbours a pass keep the running sums in registers. Any past the end count for 0.
        for j in range(1, max(m, n) + 1, 4):
            four = (
                near[j],
                near[min(j + 1, N - 1)],
                near[min(j + 2, N - 1)],
                near[min(j + 3, N - 1)],
            )
            for b in range(B):
                count, added, limit = gap[b], squares[b], others[b]
                for u in range(4):
                    count += (N - 1.0 if codes[four[u], b] != center[b] else 0.0) - limit
                    added += count * count if j + u <= limit else 0.0
                gap[b], squares[b] = count, added
        for b in range(B):
            total[b] += squares[b] / (N - others[b])


TEST = Test(
    "counts of the other sample among ever more neighbours",
    hall_tajvidi,
    Cost(pairs=20, pair_columns=0.02, pair_draws=0.05, matrices=1.7),
    metric=True,
)
