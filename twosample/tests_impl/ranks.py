"""The pooled points in order along a line: the one variable, or each of many directions."""

from collections.abc import Callable, Iterator
from typing import Annotated, NamedTuple

import numpy as np
from annotated_types import Ge, Le
from numpy.typing import ArrayLike

from twosample._jit import kernel
from twosample._types import Codes, Floats, Integers
from twosample.tests_impl.labels import Labels
from twosample.tests_impl.neighbors import TIED, Flags
from twosample.tests_impl.pooled import Pooled, shared

Directions = Annotated[int, Ge(1), Le(1_000_000)]

_BLOCK_ENTRIES = 2**15  # A block of projections, and all that is made from it, stays in cache.


class Ranking(NamedTuple):
    """One row a direction."""

    order: Integers
    closes: Flags
    """Whether each entry of `order` is the last of its run of equal values."""


def rank_rows(values: Floats, tolerance: float = 0.0) -> Ranking:
    order = values.argsort(axis=1)
    closes = np.empty(values.shape, np.bool_)
    _mark_ends(values, order, tolerance, closes)
    return Ranking(order, closes)


@shared
def ranking(pooled: Pooled) -> Ranking:
    """Of a sample with one variable."""
    return rank_rows(pooled.points.reshape(1, -1))


def random_directions(pooled: Pooled, count: int) -> Iterator[Floats]:
    """Uniform unit vectors, in blocks of rows. The line has only two, and gets just those."""
    if pooled.dim == 1:
        yield np.array([[1.0], [-1.0]])
        return
    rng = pooled.rng("directions")
    block = max(8, _BLOCK_ENTRIES // max(pooled.size, pooled.dim))
    for start in range(0, count, block):
        normals = rng.standard_normal((min(block, count - start), pooled.dim))
        yield normals / np.linalg.norm(normals, axis=1, keepdims=True)


def projected_rankings(pooled: Pooled, count: int) -> Iterator[tuple[Floats, Ranking]]:
    """Blocks of random directions, each with the ranking along them."""
    points = pooled.centered()
    for directions in random_directions(pooled, count):
        # A matrix product may round two equal rows apart, hence the tolerance.
        yield directions, rank_rows(directions @ points.T, TIED)


def best_direction(pooled: Pooled, count: int, score: Callable[[Ranking], ArrayLike]) -> Floats:
    """The random direction with the highest score."""
    best, direction = -np.inf, np.zeros(pooled.dim)
    for directions, ranked in projected_rankings(pooled, count):
        scores = np.ravel(score(ranked))
        if scores.max() > best:
            best, direction = scores.max(), directions[scores.argmax()]
    return direction


def largest_gaps(ranked: Ranking, labels: Labels) -> Floats:
    """The most by which the two empirical distribution functions differ, along any direction."""
    m, n = labels.sizes
    largest = np.zeros(labels.count, np.int64)
    _largest_gaps(*ranked, labels.codes, m, n, largest)
    return largest / (m * n)


@kernel
def _mark_ends(values: Floats, order: Integers, tolerance: float, closes: Flags) -> None:
    D, N = values.shape
    for d in range(D):
        for t in range(N - 1):
            here = values[d, order[d, t]]
            closes[d, t] = values[d, order[d, t + 1]] - here > tolerance * abs(here)
        closes[d, N - 1] = True


@kernel
def _largest_gaps(
    order: Integers, closes: Flags, codes: Codes, m: int, n: int, largest: Integers
) -> None:
    gap = np.zeros(len(largest), np.int64)  # m n (F - G), which is back at 0 after each direction.
    for d in range(len(order)):
        for t in range(m + n):
            code, closing = codes[order[d, t]], closes[d, t]
            for b in range(len(gap)):
                gap[b] += -m if code[b] else n
                if closing:
                    largest[b] = max(largest[b], abs(gap[b]))
