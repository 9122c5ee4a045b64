"""Differences between tests. They saw the same samples, so their errors partly cancel."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from twosample._types import Floats
from twosample.reports.rows import Row
from twosample.reports.study import Study
from twosample.runner.plan import Cell

COLUMNS = ["other", "difference", "std_error", "replications"]


class _Pairs(NamedTuple):
    """Entry [i, j] is about test i minus test j, on the replicates that both finished."""

    differences: Floats
    errors: Floats
    counts: Floats
    rates: Floats
    """Each test's own, on all that it finished."""


def paired_differences(study: Study) -> Iterator[Row]:
    """A row for each pair of tests in each cell."""
    for cell in study.plan.cells:
        differences, errors, counts, _ = (part.tolist() for part in _pairs(study, cell))
        for (i, first), (j, second) in combinations(enumerate(cell.tests), 2):
            values = second.label, differences[i][j], errors[i][j], int(counts[i][j])
            yield Row(cell, first.label, dict(zip(COLUMNS, values, strict=True)))


def against_best(study: Study) -> Iterator[Row]:
    """Each test of each non-null cell, set against the test with the cell's highest rate."""
    for cell in study.plan.cells:
        if cell.is_null:
            continue
        differences, errors, _, rates = _pairs(study, cell)
        ran = np.flatnonzero(~np.isnan(rates))
        best = max(ran, key=rates.__getitem__, default=0)
        for i in ran:
            values = {
                "shortfall": float(rates[best] - rates[i]),
                "difference": float(differences[i, best]),
                "std_error": float(errors[i, best]),
                "is_best": i == best,
            }
            yield Row(cell, cell.tests[i].label, values)


def _pairs(study: Study, cell: Cell) -> _Pairs:
    finished, rejected = np.zeros((2, len(cell.tests), cell.replications))
    for i, entry in enumerate(cell.tests):
        replicates, _, pvalues = study.store.outcomes(cell, entry)
        finished[i, replicates] = ~np.isnan(pvalues)
        rejected[i, replicates] = pvalues <= study.alpha
    counts = finished @ finished.T
    wins = rejected @ (finished - rejected).T
    with np.errstate(invalid="ignore"):
        differences = (wins - wins.T) / counts
        variances = (wins + wins.T) / counts - differences**2
        rates = rejected.sum(axis=1) / finished.sum(axis=1)
        return _Pairs(differences, np.sqrt(variances / counts), counts, rates)
