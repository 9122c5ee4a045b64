"""The random-projection forms: time and memory up to a million rows, and the power that they lose.

    python -m benchmarks.studies.projections

About two minutes on one core. Peak memory needs Linux or macOS.
"""

import time
from collections.abc import Iterator

import numpy as np

import twosample
from benchmarks.markdown import print_table
from benchmarks.measure import in_new_process, one_core, peak_memory, samples
from benchmarks.studies import alternatives

TESTS = ("energy", "projective_ensemble")
PERMUTATIONS = 199
PROJECTIONS = (5, 20, 100)
REPLICATIONS = 400
SIZE = 200

# The effects give the exact tests middling power, where a loss shows most.
CASES = (
    ("normal, location", alternatives.shifted(alternatives.normal), {5: 0.14, 50: 0.065}),
    ("normal, scale", alternatives.scaled(alternatives.normal), {5: 0.18, 50: 0.12}),
    ("Cauchy rows, location", alternatives.shifted(alternatives.t_rows(1)), {5: 0.22, 50: 0.1}),
)


def measure(test: str, rows: int) -> list[object]:
    """Run in a fresh process, whose peak memory is then this call's."""
    x, y = samples(rows // 2, 10)
    y += 0.005
    options = {"projections": 20, "permutations": PERMUTATIONS, "rng": 0}
    with one_core():
        twosample.compare(x[:50], y[:50], test, **options)  # Loads the kernels.
        start = time.process_time()
        pvalue = twosample.compare(x, y, test, **options).pvalue
        seconds = time.process_time() - start
    return [test, f"{rows:,}", f"{seconds:.2f}", f"{peak_memory() / 2**20:.0f}", pvalue]


def growth() -> Iterator[list[object]]:
    for test in TESTS:
        for rows in (10**4, 10**5, 10**6):
            yield in_new_process(measure, test, rows)


def powers() -> Iterator[list[object]]:
    counts = (None, *PROJECTIONS)
    tests = [{"test": t, "projections": k, "label": f"{t} {k}"} for t in TESTS for k in counts]
    rng = np.random.default_rng(1)
    for name, draw, effects in (("no difference", CASES[0][1], {5: 0}), *CASES):
        for dim, effect in effects.items():
            rejections = np.zeros(len(tests))
            for _ in range(REPLICATIONS):
                x, y = draw(rng, (SIZE, dim), 0), draw(rng, (SIZE, dim), effect)
                table = twosample.compare_many(x, y, tests, permutations=PERMUTATIONS, rng=rng)
                rejections += table["pvalue"].to_numpy() <= 0.05
            yield [name, dim, effect or "", *(f"{rate:.2f}" for rate in rejections / REPLICATIONS)]


def main() -> None:
    print_table(
        f"10 normal columns, shifted by 0.005; 20 projections; {PERMUTATIONS} permutations",
        ["test", "rows in all", "CPU seconds", "peak MiB", "p-value"],
        growth(),
    )
    forms = [f"{test} {count}" for test in ("energy", "PE") for count in ("exact", *PROJECTIONS)]
    with one_core():
        print_table(
            f"Rejection rates at 0.05; {SIZE} + {SIZE} rows; {REPLICATIONS} replications",
            ["difference", "columns", "effect", *forms],
            powers(),
        )


if __name__ == "__main__":
    main()
