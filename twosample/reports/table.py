"""A table for people to read, before it becomes Markdown, LaTeX, HTML or terminal text."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from twosample.reports.rows import TEST, Place, Row, count_places, still_needed
from twosample.reports.text import labelled, plain
from twosample.runner.plan import Plan

Labels = tuple[str, ...]
Measure = Callable[[str], float]

GAP = 2
"""Characters between columns."""


class Value(NamedTuple):
    text: str = ""
    error: str = ""
    failures: int = 0
    marked: bool = False

    @property
    def aside(self) -> str:
        """What follows the number."""
        error = f" ({self.error})" if self.error else ""
        return "*" * self.marked + error + (f" [{self.failures} failed]" if self.failures else "")

    def __str__(self) -> str:
        return (self.text + self.aside).strip()


@dataclass(frozen=True)
class Table:
    name: str
    """The stem of its files."""
    caption: str
    corner: Labels
    """The headings of the columns that hold the row labels."""
    rows: list[Labels]
    columns: list[Labels]
    """Each column's headings, the outermost first."""
    body: list[list[Value]]

    def lines(self) -> list[tuple[Labels, list[Value]]]:
        """Each row, with a blank for an outer label that the row above has too."""
        return list(zip(without_repeats(self.rows), self.body, strict=True))

    def headings(self) -> list[list[tuple[str, int]]]:
        """For each level of headings, their texts and how many columns each spans."""
        return [
            [
                (outer[-1], len(list(same)))
                for outer, same in groupby(column[: level + 1] for column in self.columns)
            ]
            for level in range(len(self.columns[0]))
        ]

    def take_rows(self, start: int, stop: int) -> "Table":
        return replace(self, rows=self.rows[start:stop], body=self.body[start:stop])

    def abridged(self, n_values: int) -> "Table":
        """The first rows, if there are more than `n_values` values in all."""
        kept = max(n_values // len(self.columns), 1)
        if kept >= len(self.rows):
            return self
        note = f" These are the first {kept:,} of {len(self.rows):,} rows; tables/ has them all."
        return replace(self.take_rows(0, kept), caption=self.caption + note)

    def label_widths(self, measure: Measure) -> list[float]:
        return [max(map(measure, labels)) for labels in zip(self.corner, *self.rows, strict=True)]

    def value_widths(self, measure: Measure) -> list[float]:
        return [
            max(map(measure, {*headings, *map(str, values)}))
            for headings, *values in zip(self.columns, *self.body, strict=True)
        ]

    def split(self, room: float, measure: Measure) -> list["Table"]:
        """As few parts as it takes, evenly filled, whose values fit in `room` characters."""
        widths = [width + GAP for width in self.value_widths(measure)]
        parts = _fill(widths, room)
        while room > 0 and len(tighter := _fill(widths, room := room - 1)) == len(parts):
            parts = tighter
        return [
            replace(self, columns=self.columns[part], body=[line[part] for line in self.body])
            for part in parts
        ]


def pivot(
    name: str, caption: str, plan: Plan, rows: Sequence[Row], show: Callable[[Row], Value]
) -> Table:
    """Rows of one reading, laid out as the config asks."""
    down, across = _arrange(plan, rows)
    values = {(row.place(down), row.place(across)): show(row) for row in rows}
    lines, columns = _nested(key[0] for key in values), _nested(key[1] for key in values)
    return Table(
        name,
        caption,
        tuple(map(plain, down)),
        [tuple(map(plain, line)) for line in lines],
        [tuple(map(labelled, across, column)) or ("value",) for column in columns],
        [[values.get((line, column), Value()) for column in columns] for line in lines],
    )


def without_repeats(labels: Sequence[Labels]) -> list[Labels]:
    return [
        tuple("" if this[: i + 1] == last[: i + 1] else label for i, label in enumerate(this))
        for last, this in zip([(), *labels], labels, strict=False)
    ]


def _arrange(plan: Plan, rows: Sequence[Row]) -> tuple[list[str], list[str]]:
    """The names that run down and across. Whatever the layout forgets, and is needed, is added."""
    down, across = plan.layout.rows, plan.layout.columns
    if down is None and across is None:
        # The longer list runs down the page.
        few_cells = count_places(rows, plan.axes) < count_places(rows, [TEST])
        down, across = ([TEST], plan.axes) if few_cells or not plan.axes else (plan.axes, [TEST])
    used = [*(down or []), *(across or [])]
    rest = still_needed(rows, [*used, TEST], plan.axes) + [TEST] * (TEST not in used)
    if across is None:
        return down or [], rest
    return [*rest, *(down or [])], across


def _nested(places: Iterable[Place]) -> list[Place]:
    """In the order first seen, but with those that share their outer labels side by side."""
    distinct = list(dict.fromkeys(places))
    seen: dict[Place, int] = {}
    order = {
        place: [seen.setdefault(place[: i + 1], len(seen)) for i in range(len(place))]
        for place in distinct
    }
    return sorted(distinct, key=order.__getitem__)


def _fill(widths: Sequence[float], room: float) -> list[slice]:
    starts, used = [0], 0.0
    for i, width in enumerate(widths):
        if used and used + width > room:
            starts.append(i)
            used = 0
        used += width
    return list(map(slice, starts, [*starts[1:], len(widths)]))
