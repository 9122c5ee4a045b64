"""The smooth test along the direction where it is largest.

The multiplier bootstrap compares it with draws of

    max over directions u and k <= terms of |sum_i e_i psi_k(F_u(u'x_i))| / sqrt(size)

over the reference sample, with e standard normal. The statistic and the draws must be searched
equally hard, or the size is wrong. By default they share one set of random `directions`, which
makes the bootstrap a matrix product. `optimizer: nelder_mead` is the paper's way: a search in
spherical coordinates for each, from the same few random `starts`.

Source: Zhou, Zheng and Zhang (2017), (3.3) and (3.6). Cost: directions N (p + log N + terms B).
"""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np

from twosample._errors import InputError
from twosample._jit import kernel
from twosample._types import Count, Floats, Integers
from twosample.tests_impl.calibration import Scores, tail_probability
from twosample.tests_impl.definition import Cost, Shape, Test
from twosample.tests_impl.labels import Labels, observed
from twosample.tests_impl.neighbors import Flags
from twosample.tests_impl.pooled import Pooled
from twosample.tests_impl.ranks import Directions, Ranking, best_direction, projected_rankings
from twosample.tests_impl.smooth_scores import (
    Basis,
    Terms,
    basis_table,
    largest_scores,
    reference_of,
    score_noise,
)
from twosample.tests_impl.sphere_search import MAX_COLUMNS, nelder_mead

Optimizer = Literal["shared", "nelder_mead"]
AnyTerms = Terms | Literal["auto"]


def multivariate_smooth(
    pooled: Pooled,
    labels: Labels,
    *,
    terms: AnyTerms = 4,
    basis: Basis = "cosine",
    directions: Directions = 500,
    optimizer: Optimizer = "shared",
    starts: Count = 3,
) -> Scores:
    if optimizer == "shared":
        blocks = projected_rankings(pooled, directions)
        values = np.max(
            [largest_scores(each, labels, basis, terms).max(axis=0) for _, each in blocks], axis=0
        )
    else:
        singles = (Labels(codes.reshape(-1, 1).copy(), labels.sizes) for codes in labels.codes.T)
        values = np.array(
            [nelder_mead(pooled, _score(one, basis, terms), starts)[0] for one in singles]
        )
    return Scores(values, score_noise(labels))


def bootstrap(
    pooled: Pooled,
    *,
    permutations: int,
    terms: AnyTerms = 4,
    basis: Basis = "cosine",
    directions: Directions = 500,
    optimizer: Optimizer = "shared",
    starts: Count = 3,
) -> tuple[float, float]:
    labels, size = observed(pooled), max(pooled.sizes)
    multipliers = pooled.rng("multipliers").standard_normal((permutations, size)) / np.sqrt(size)
    table, score = basis_table(basis, int(terms), size), _score(labels, basis, terms)
    is_reference = labels.codes[:, 0] == reference_of(pooled.sizes)
    places = np.where(is_reference, is_reference.cumsum() - 1, -1)

    def draws(ranked: Ranking, weights: Floats) -> Floats:
        psi = np.empty((len(ranked.order), table.shape[1], size))
        _fill_basis(*ranked, places, table, psi)
        return np.abs(weights @ psi.reshape(-1, size).T).max(axis=-1)

    values = np.zeros(1 + permutations)
    if optimizer == "shared":
        for _, ranked in projected_rankings(pooled, directions):
            values[0] = max(values[0], score(ranked).max())
            np.maximum(values[1:], draws(ranked, multipliers), out=values[1:])
    else:
        values[0] = nelder_mead(pooled, score, starts)[0]
        for b, weights in enumerate(multipliers, 1):
            values[b] = nelder_mead(pooled, partial(draws, weights=weights), starts)[0]
    return values[0], tail_probability(Scores(values))


def _score(labels: Labels, basis: Basis, terms: AnyTerms) -> Callable[[Ranking], Floats]:
    return lambda ranked: largest_scores(ranked, labels, basis, terms)


@kernel
def _fill_basis(
    order: Integers, closes: Flags, places: Integers, table: Floats, psi: Floats
) -> None:
    """psi[d, k, i] = psi_k(the share of the reference at or below its point i, along line d)."""
    D, terms, size = psi.shape
    rank = np.empty(size + 1, np.int64)  # Other points have place -1, and land in the spare slot.
    for d in range(D):
        above = at_most = size
        for t in range(len(places) - 1, -1, -1):
            at_most = above if closes[d, t] else at_most
            place = places[order[d, t]]
            rank[place] = at_most
            above -= place >= 0
        for k in range(terms):
            for i in range(size):
                psi[d, k, i] = table[rank[i], k]


def details(
    pooled: Pooled,
    *,
    terms: AnyTerms = 4,
    basis: Basis = "cosine",
    directions: int = 500,
    optimizer: Optimizer = "shared",
    starts: int = 3,
) -> dict[str, Any]:
    score = _score(observed(pooled), basis, terms)
    if optimizer == "shared":
        return {"direction": best_direction(pooled, directions, score)}
    return {"direction": nelder_mead(pooled, score, starts)[1]}


def cost(*, directions: int = 500, optimizer: Optimizer = "shared", starts: int = 3) -> Cost:
    rows = 0.15 * directions if optimizer == "shared" else 20_000 * starts
    return Cost(rows=rows, row_columns=0.3 * directions, matrices=0, max_rows=200_000)


def check(shape: Shape, *, optimizer: Optimizer = "shared") -> None:
    if optimizer == "nelder_mead" and not 2 <= shape.dim <= MAX_COLUMNS:
        raise InputError(f"nelder_mead takes 2 to {MAX_COLUMNS} columns; use optimizer: shared")


TEST = Test(
    "largest smooth score over directions; sees bumps and ripples",
    multivariate_smooth,
    cost,
    calibrations={"bootstrap": bootstrap},
    default="bootstrap",
    permutation_only={"terms": "auto"},
    continuous=True,
    symmetric=False,
    check=check,
    details=details,
)
