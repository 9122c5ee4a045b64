"""Peak memory and use of the cores when one `compare` gets many rows or many columns."""

import time

from joblib import cpu_count

import twosample
from benchmarks.markdown import table
from benchmarks.measure import (
    duration,
    in_new_process,
    megabytes,
    peak_memory,
    samples,
    verdict,
)

LIMIT = 2e9
TALL, WIDE = (5000, 50), (50, 100_000)
QUADRATIC_FORMS = (
    *("energy", "baringhaus_franz", "biswas_ghosh", "mmd", "projective_ensemble", "chen_qin"),
)
# Their matrix takes N^3 steps to fill, which is minutes on the tall samples.
CUBIC_FORMS = ("projection_cvm", "spatial_rank")


def section() -> str:
    rows = []
    for (size, dim), tests in ((TALL, QUADRATIC_FORMS), (WIDE, QUADRATIC_FORMS + CUBIC_FORMS)):
        for test in tests:
            wall, cpu, memory = in_new_process(_compare, test, size, dim)
            shape, cores = f"{size:,} + {size:,} x {dim:,}", f"{cpu / wall:.1f} of {cpu_count()}"
            peak = [megabytes(memory), verdict(memory < LIMIT)]
            rows.append([f"`{test}`", shape, duration(wall), cores, *peak])
    return table(["test", "rows x columns", "time", "cores busy", "peak", "under 2 GB"], rows)


def _compare(test: str, size: int, dim: int) -> tuple[float, float, int]:
    twosample.compare(*samples(30, 5), test)  # Loads the kernels.
    x, y = samples(size, dim)
    wall, cpu = time.perf_counter(), time.process_time()
    twosample.compare(x, y, test, rng=0)
    return time.perf_counter() - wall, time.process_time() - cpu, peak_memory()
