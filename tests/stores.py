"""Stores built from known p-values, so that reports can be tested without running a study."""

from dataclasses import dataclass, field, replace

import numpy as np

from twosample.runner.plan import PRINTED, Cell, Entry, Layout, Plan, Published
from twosample.runner.store import Chunk, Store

HOSTILE = ["<b>", "=1+1", "50% & $x_1", "a|b", "[red]", "_x", r"$\frac$ {~^#", "../up"]
VERSIONS = {"python": "3.11.0", "numpy": "2.0.0"}


@dataclass
class Given:
    """One cell: its settings, and each test's p-values, with NaN for a failure."""

    settings: dict
    pvalues: dict
    key: str | None = None
    null_key: str = "a null that is not in the grid"
    reading: str = PRINTED
    replications: int | None = None
    statistics: dict = field(default_factory=dict)
    arrays: dict = field(default_factory=dict)
    draws: int = 0


def null(settings, pvalues, key="null", **options):
    return Given(settings, pvalues, key=key, null_key=key, **options)


def rejecting(count, trials):
    """P-values of which `count` are 0.03 and the others 0.5."""
    return [0.03] * count + [0.5] * (trials - count)


def published(replications, header, *lines):
    rows = [dict(zip(header.split(","), line.split(","), strict=True)) for line in lines]
    return Published("Author (2020), Table 1", replications, rows)


def build(folder, given, **fields):
    """Store the cells in `folder`. `fields` are those of the plan. A test's key is its label."""
    folder.mkdir(parents=True, exist_ok=True)
    cells = [_cell(one) for one in given]
    variables = list(dict.fromkeys(name for one in given for name in one.settings))
    plan = Plan(
        name="study",
        title="A study",
        description="What it is about.",
        kind="power",
        seed=4321,
        alpha=0.05,
        variables=variables,
        axes=variables,
        cells=cells,
        readings={},
        layout=Layout(),
        published=None,
        template="",
        config="name: study  # <i>as written</i>\n",
        folder=".",
    )
    with Store(folder, create=True) as store:
        store.begin(replace(plan, **fields), VERSIONS)
        for one, cell in zip(given, cells, strict=True):
            _add(store, one, cell)
        store.add_seconds(1.5)
    return folder


def _cell(given):
    key = given.key or f"{given.settings} {given.reading}"
    tests = [Entry(label, label, label, label, given.draws) for label in given.pvalues]
    replications = given.replications or max(map(len, given.pvalues.values()), default=1)
    return Cell(given.settings, given.reading, key, key, given.null_key, replications, tests)


def _add(store, given, cell):
    if given.arrays:
        store.add(Chunk(cell.key, [], 0, np.empty((0, 1)), np.empty((0, 1)), arrays=given.arrays))
    for test, values in given.pvalues.items():
        if len(values) and not store.spans(cell.key, test):
            pvalues = np.array([values], dtype=float)
            statistics = np.array([given.statistics.get(test, 1 - pvalues[0])], dtype=float)
            failed = np.flatnonzero(np.isnan(statistics)).tolist()
            failures = [(test, i, "singular <matrix>" if i else "overflow") for i in failed]
            store.add(Chunk(cell.key, [test], 0, statistics, pvalues, failures))
