"""The ball divergence.

    mean over i, j in x of (share of x - share of y in the ball about i through j)^2

plus the same over y. Balls are closed and i = j counts. For more samples, the sum over their pairs.
Along a point's neighbour order, the difference of shares is a running count.

Source: Pan, Tian, Wang and Zhang (2018). Cost: N^2 (p + log N + B).
"""

from itertools import combinations

import numpy as np

from twosample._jit import vector_kernel
from twosample._types import Codes, Floats, Integers
from twosample.tests_impl.calibration import Scores
from twosample.tests_impl.definition import Cost, Test
from twosample.tests_impl.labels import Labels
from twosample.tests_impl.neighbors import Flags, neighbors
from twosample.tests_impl.pooled import Pooled
from twosample.tests_impl.threads import in_stripes


def ball_divergence(pooled: Pooled, labels: Labels) -> Scores:
    pairs = combinations(range(len(pooled.sizes)), 2)
    return Scores(np.sum([_divergence(pooled, labels, g, h) for g, h in pairs], axis=0))


def _divergence(pooled: Pooled, labels: Labels, g: int, h: int) -> Floats:
    m, n, (order, closes) = pooled.sizes[g], pooled.sizes[h], neighbors(pooled)
    # Each point moves m n (share of x - share of y) by one step, whose sign tells its sample.
    step_of = np.zeros(len(pooled.sizes), np.int16)
    step_of[g], step_of[h] = n, -m
    steps = step_of.take(labels.codes)

    def stripe(start: int, stop: int) -> Floats:
        total = np.zeros(labels.count)
        _add_balls(order, closes, steps, start, stop, total)
        return total

    parts = in_stripes(stripe, pooled.size, pooled.size**2 * labels.count / 10)
    return np.sum(parts, axis=0) / float(m * n) ** 4


@vector_kernel
def _add_balls(
    order: Integers, closes: Flags, steps: Integers, start: int, stop: int, total: Floats
) -> None:
    N, B = steps.shape
    gap, squares = np.zeros(B, np.int32), np.empty(B)
    for i in range(start, stop):
        center, first = steps[i], 0
        squares[:] = 0
        for t in range(N):
            step = steps[order[i, t]]
            if closes[i, t] and first == t:  # No tie: one pass does both.
                for b in range(B):
                    gap[b] += step[b]
                    squares[b] += np.float64(gap[b]) ** 2 if step[b] == center[b] else 0.0
                first = t + 1
                continue
            for b in range(B):
                gap[b] += step[b]
            while closes[i, t] and first <= t:
                step = steps[order[i, first]]
                for b in range(B):
                    squares[b] += np.float64(gap[b]) ** 2 if step[b] == center[b] else 0.0
                first += 1
        for b in range(B):
            total[b] += squares[b] * np.float64(center[b]) ** 2


TEST = Test(
    "shares of the samples in balls about each point; needs no moments",
    ball_divergence,
    Cost(pairs=20, pair_columns=0.02, pair_draws=0.08, matrices=1.7),
    metric=True,
    groups=True,
)
