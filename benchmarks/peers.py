"""twosample beside dcor, hyppo, Ball, R's energy and the NumPy baseline, on one core."""

import math
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import Ball
import dcor
import numpy as np
from hyppo.ksample import MMD, Energy
from scipy.signal import lfilter

import twosample
from benchmarks.baseline import Baseline
from benchmarks.measure import (
    PERMUTATIONS,
    best_time,
    command,
    duration,
    figure,
    one_core,
    samples,
    table,
    verdict,
)
from twosample._types import Floats
from twosample.runner.config.cells import resolve
from twosample.runner.config.document import read_config
from twosample.runner.replicates import Replicates

Row = list[str]

R, NUMPY = "R's `eqdist.etest`", "NumPy baseline"

QIU_TESTS = (
    *("marginal_cvm", "ball_divergence", "cross_match", "hamiltonian_run", "biswas_ghosh"),
    *("baringhaus_franz", "hall_tajvidi", "nearest_neighbors", "mondal_biswas_ghosh"),
)

# The test, the rows in each sample, the dimension, and how many times as fast as each peer we aim
# to be. None is shown for the record.
RACES: list[tuple[str, int, int, dict[str, int | None]]] = [
    ("baringhaus_franz", 30, 500, {R: 8, "dcor": 120, NUMPY: None}),
    ("mmd", 30, 500, {"hyppo": 400, NUMPY: None}),
    ("ball_divergence", 30, 500, {"Ball": 80, NUMPY: None}),
    ("marginal_cvm", 30, 2000, {NUMPY: 10}),
    ("baringhaus_franz", 300, 50, {R: 5, "dcor": 5, "hyppo": 5, NUMPY: 5}),
    ("ball_divergence", 300, 50, {"Ball": 5, NUMPY: 5}),
]

_R_SCRIPT = """
given <- commandArgs(TRUE)
size <- as.integer(given[-1])
z <- matrix(readBin(given[1], "double", 2 * size[1] * size[2]), ncol = size[2], byrow = TRUE)
best <- Inf
deadline <- Sys.time() + 2
while (Sys.time() < deadline) {
  start <- Sys.time()
  result <- energy::eqdist.etest(z, c(size[1], size[1]), R = size[3])
  best <- min(best, as.numeric(Sys.time() - start, units = "secs"))
}
cat(sprintf("%.17g", c(best, result$statistic)))
"""


def section() -> str:
    warnings.filterwarnings("ignore", "The number of replications is low")  # hyppo wants 1,000.
    with one_core():
        rows = [row for race in RACES for row in _race(*race)]
        rows += [_angles(), *_nine_tests()]
    text = table(["work", "twosample", "against", "its time", "ratio", "target", "result"], rows)
    return text if _has_r() else f"{text}\n\nR or its package energy is absent, and was skipped."


def _race(test: str, rows: int, dim: int, targets: dict[str, int | None]) -> Iterator[Row]:
    x, y = samples(rows, dim)
    work, ours = f"`{test}`, {rows} + {rows} rows, dimension {dim}", _our_time(test, rows, dim)
    for peer, target in targets.items():
        if peer == R and not _has_r():
            continue
        theirs, statistic = _r_time(rows, dim) if peer == R else _peer_time(peer, test, x, y)
        if peer != "hyppo":  # It reports a distance correlation with the labels instead.
            _check(test, peer, twosample.compare(x, y, test).statistic, statistic)
        yield _row(work, ours, peer, theirs, target)


def _angles() -> Row:
    ours, energy = (_our_time(test, 30, 500) for test in ("projection_cvm", "baringhaus_franz"))
    return [
        "`projection_cvm`, 30 + 30 rows, dimension 500",
        duration(ours),
        "our `baringhaus_franz`",
        duration(energy),
        f"{figure(ours / energy)} x as long",
        "at most 3 x",
        verdict(ours <= 3 * energy),
    ]


def _nine_tests() -> Iterator[Row]:
    """One replicate of Qiu et al.'s Table 1: t(2) rows with AR(1) columns, then every test."""
    x, y = _numpy_samples(0)
    found = twosample.compare_many(x, y, QIU_TESTS).statistic
    for test, statistic in zip(QIU_TESTS, found, strict=True):
        _check(test, NUMPY, statistic, getattr(Baseline(x, y, PERMUTATIONS, 0), test)()[0])

    def baseline(seed: int) -> object:
        shared = Baseline(*_numpy_samples(seed), PERMUTATIONS, seed)
        return [getattr(shared, test)() for test in QIU_TESTS]

    work, ours = "Qiu's nine tests and their sampling, dimension 500", _mean_time(_replicate())
    yield _row(work, ours, NUMPY, _mean_time(baseline), 12)
    if _has_r():
        yield _row(work, ours, f"two calls of {R}", 2 * _r_time(30, 500)[0], 1)


def _mean_time(replicate: Callable[[int], object], count: int = 20) -> float:
    """The time of a matching depends on the sample, so the best of all would flatter it."""
    return sum(best_time(partial(replicate, number), 0.15) for number in range(count)) / count


def _replicate() -> Callable[[int], object]:
    """What a worker does for one replicate of the bundled study."""
    sample = {"size": 30, "distribution": "t", "df": 2, "covariance": {"kind": "ar1", "rho": 0.5}}
    config = {"dim": 500, "x": sample, "y": sample, "tests": list(QIU_TESTS)}
    study = resolve(read_config(config | {"permutations": PERMUTATIONS}))
    ((cell, scenario),) = study.scenarios.items()
    replicates = Replicates(0, cell, scenario)

    def replicate(number: int) -> object:
        pooled = replicates.draw(number)
        return [method.run(pooled) for method in study.methods.values()]

    return replicate


def _numpy_samples(seed: int) -> tuple[Floats, Floats]:
    rng, rho = np.random.default_rng(seed), 0.5
    noise = rng.standard_normal((60, 500))
    noise[:, 0] /= math.sqrt(1 - rho**2)
    z = lfilter([math.sqrt(1 - rho**2)], [1, -rho], noise) / np.sqrt(rng.chisquare(2, (60, 1)) / 2)
    return z[:30], z[30:]


@cache
def _our_time(test: str, rows: int, dim: int) -> float:
    x, y = samples(rows, dim)
    call = partial(twosample.compare, x, y, test, permutations=PERMUTATIONS, rng=0)
    call()  # Compiles.
    return best_time(call, 2)


def _peer_time(peer: str, test: str, x: Floats, y: Floats) -> tuple[float, float]:
    found = []
    _call(peer, test, x[:10], y[:10])  # Compiles, so that a peer that takes long is timed once.
    return best_time(lambda: found.append(_call(peer, test, x, y)), 2, calls=1), found[0]


def _call(peer: str, test: str, x: Floats, y: Floats) -> Any:
    """Run the peer's whole test, and return its statistic."""
    match peer:
        case "dcor":
            return dcor.homogeneity.energy_test(x, y, num_resamples=PERMUTATIONS).statistic
        case "hyppo":
            kind = MMD if test == "mmd" else Energy
            return kind().test(x, y, reps=PERMUTATIONS, auto=False).stat
        case "Ball":
            return np.ravel(Ball.bd_test(x, y, num_permutations=PERMUTATIONS).statistic)[0]
    return getattr(Baseline(x, y, PERMUTATIONS, 0), test)()[0]


@cache
def _has_r() -> bool:
    if not shutil.which("Rscript"):
        return False
    return subprocess.run(["Rscript", "-e", "library(energy)"], capture_output=True).returncode == 0


@cache
def _r_time(rows: int, dim: int) -> tuple[float, float]:
    """The time is taken inside R, so starting R and reading the data are left out."""
    with tempfile.TemporaryDirectory() as folder:
        data, script = Path(folder, "data"), Path(folder, "time.R")
        np.concatenate(samples(rows, dim)).tofile(data)
        script.write_text(_R_SCRIPT)
        best, statistic = command("Rscript", script, data, rows, dim, PERMUTATIONS).split()
    return float(best), float(statistic)


def _check(test: str, peer: str, ours: float, theirs: float) -> None:
    if not math.isclose(ours, theirs, rel_tol=1e-7):
        raise SystemExit(f"{test}: our statistic is {ours}, but {peer} gives {theirs}")


def _row(work: str, ours: float, peer: str, theirs: float, target: int | None) -> Row:
    aim = [f"{target} x", verdict(theirs >= target * ours)] if target else ["", ""]
    return [work, duration(ours), peer, duration(theirs), f"{figure(theirs / ours)} x", *aim]
