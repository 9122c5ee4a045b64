"""Neyman's smooth scores, which the smooth tests share.

The larger sample (x, if they are equal) is the reference. Each point of the other sample is
replaced by V, the share of the reference at or below it, and score k is the mean of psi_k(V),
times sqrt(m n / N). Under the null the scores are near independent standard normals.
"""

from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Le

from twosample._jit import vector_kernel
from twosample._types import Codes, Floats, Integers
from twosample.tests_impl.calibration import ROUNDING
from twosample.tests_impl.labels import Labels
from twosample.tests_impl.neighbors import Flags
from twosample.tests_impl.ranks import Ranking

Basis = Literal["cosine", "legendre"]
Terms = Annotated[int, Ge(1), Le(1000)]

_MOST_AUTOMATIC_TERMS = 20


def reference_of(sizes: tuple[int, ...]) -> int:
    return int(sizes[1] > sizes[0])


@lru_cache(maxsize=16)
def basis_table(basis: Basis, terms: int, size: int) -> Floats:
    """psi_k(i / size) in row i and column k - 1."""
    z, k = np.arange(size + 1) / size, np.arange(1, terms + 1)
    if basis == "cosine":
        return np.sqrt(2) * np.cos(np.pi * np.outer(z, k))
    legendre = np.polynomial.legendre.legvander(2 * z - 1, terms)[:, 1:]
    return np.ascontiguousarray(np.sqrt(2 * k + 1) * legendre)


def smooth_scores(ranked: Ranking, labels: Labels, basis: Basis, terms: int) -> Floats:
    """The scores, by direction, labelling and k."""
    m, n = labels.sizes
    scores = np.zeros((len(ranked.order), labels.count, terms))
    table = basis_table(basis, terms, max(m, n))
    scale = (m * n / (m + n)) ** 0.5 / min(m, n)
    _add_scores(*ranked, labels.codes, reference_of(labels.sizes), table, scale, scores)
    return scores


def largest_scores(
    ranked: Ranking, labels: Labels, basis: Basis, terms: int | Literal["auto"]
) -> Floats:
    """Zhou et al.'s (2.3), the largest absolute score, by direction and labelling."""
    if terms != "auto":
        return np.abs(smooth_scores(ranked, labels, basis, terms)).max(axis=2)
    scores, chosen = schwarz_terms(ranked, labels, basis)
    return np.abs(scores).max(
        axis=2, where=np.arange(scores.shape[2]) < chosen[..., None], initial=0
    )


def schwarz_terms(ranked: Ranking, labels: Labels, basis: Basis) -> tuple[Floats, Integers]:
    """The scores, and the d that maximises (the sum of the first d squared) - d log N."""
    scores = smooth_scores(ranked, labels, basis, min(_MOST_AUTOMATIC_TERMS, *labels.sizes))
    gains = np.cumsum(scores**2 - np.log(sum(labels.sizes)), axis=2)
    return scores, gains.argmax(axis=2) + 1


def score_noise(labels: Labels) -> float:
    return ROUNDING * sum(labels.sizes)


@vector_kernel
def _add_scores(
    order: Integers,
    closes: Flags,
    codes: Codes,
    reference: int,
    table: Floats,
    scale: float,
    scores: Floats,
) -> None:
    D, B, terms = scores.shape
    at = np.empty(len(table), np.float64)  # How many tested points have each value of V.
    for b in range(B):
        is_reference = (codes[:, b] == reference).astype(np.int64)
        for d in range(D):
            at[:] = 0
            below = waiting = 0
            for t in range(len(codes)):
                below += is_reference[order[d, t]]
                waiting += 1 - is_reference[order[d, t]]
                if closes[d, t]:
                    at[below] += waiting
                    waiting = 0
            for k in range(terms):
                total = 0.0
                for i in range(len(table)):
                    total += at[i] * table[i, k]
                scores[d, b, k] = scale * total
