"""Compile a study's kernels in the main process, so that workers only load them from the cache."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from numba.core import event

from twosample.runner.schedule import Schedule
from twosample.tests_impl.labels import labellings
from twosample.tests_impl.pooled import Pooled

_ROWS, _COLUMNS = 16, 3


class _Notice(event.Listener):  # type: ignore[misc]
    def __init__(self, say: Callable[[str], None]) -> None:
        self._say, self._said = say, False

    def on_start(self, _: Any) -> None:
        if not self._said:
            self._said = True
            self._say("Compiling the kernels that this needs; later runs load them from a cache.")

    def on_end(self, _: Any) -> None:
        pass


@contextmanager
def compile_notice(say: Callable[[str], None]) -> Iterator[None]:
    """Say once that compiling has begun. Loading from the cache does not count."""
    with event.install_listener("numba:compile", _Notice(say)):
        yield


def warm_up(schedule: Schedule, say: Callable[[str], None]) -> None:
    with compile_notice(say):
        _exercise(schedule)


def _exercise(schedule: Schedule) -> None:
    """Run each test on a small sample, and draw once from each form of scenario.

    The user's code is left to the workers, and so is any error: it will recur there.
    """
    study, rng, seen = schedule.study, np.random.default_rng(0), set()
    for gap in schedule.gaps:
        scenario = study.scenarios[gap.cell]
        if (form := _form(scenario.identity(False))) not in seen and not scenario.runs_user_code:
            seen.add(form)
            with suppress(Exception):
                scenario.draw(rng)
        for method in (study.methods[key] for key in gap.tests):
            if (form := _form([method.identity(False), scenario.dim == 1])) not in seen:
                seen.add(form)
                samples = rng.normal(size=(2, _ROWS, min(scenario.dim, _COLUMNS)))
                pooled = Pooled(list(samples), 0)
                with suppress(Exception):
                    next(labellings(pooled, 9)) if method.runs_user_code else method.run(pooled)


def _form(identity: Any) -> str:
    """An identity without its numbers, which have no bearing on what is compiled."""
    return re.sub(r"[-\d., ]", "", repr(identity))
