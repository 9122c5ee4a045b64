"""A study's results on stdout."""

import shlex
from collections.abc import Sequence
from pathlib import Path

import rich.table
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from twosample.reports.comparison import agreement, compare
from twosample.reports.paired import against_best
from twosample.reports.study import Study, open_study
from twosample.reports.table import GAP, Table, without_repeats
from twosample.reports.tables import leaderboard_tables, result_tables
from twosample.reports.text import counted, plain

MAX_VALUES = 1000


def print_results(folder: Path, alpha: float | None = None) -> None:
    """Print the tables, then what qualifies them: failures, missing replicates and verdicts."""
    # Labels are the user's text. Sentences are left to the terminal to wrap, so they can be copied.
    console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
    with open_study(folder, alpha) as study:
        console.print(study.title, style="bold")
        for table in _tables(study):
            _print_table(console, table.abridged(MAX_VALUES))
        _print_failures(console, study, folder)
        if shortage := study.shortage():
            console.print("\n" + shortage, style="yellow")
        _print_agreement(console, study)


def _tables(study: Study) -> Sequence[Table]:
    if study.plan.layout.leaderboard and study.plan.kind == "power":
        # The ranking is such a study's result; its thousands of rates would bury it.
        ranking = list(leaderboard_tables(study, list(against_best(study))))
        if ranking:
            return ranking
    return list(result_tables(study, errors=False))


def _print_table(console: Console, table: Table) -> None:
    console.print("\n" + table.caption)
    labels_width = sum(width + GAP for width in table.label_widths(cell_len))
    for part in table.split(console.width - labels_width, cell_len):
        # A fixed width stops rich from squeezing numbers into a terminal that is too narrow.
        width = labels_width + sum(width + GAP for width in part.value_widths(cell_len))
        grid = rich.table.Table(
            box=box.SIMPLE_HEAD,
            show_edge=False,
            padding=(0, 0, 0, GAP - 1),
            width=int(width) - 1,
        )
        for heading in part.corner:
            grid.add_column(Text(heading), no_wrap=True)
        for headings in without_repeats(part.columns):
            grid.add_column(Text("\n".join(headings)), justify="right", no_wrap=True)
        for labels, values in part.lines():
            numbers = (Text(str(value), "red" if value.failures else "") for value in values)
            grid.add_row(*map(Text, labels), *numbers)
        console.print()
        console.print(grid)


def _print_failures(console: Console, study: Study, folder: Path) -> None:
    if not (troubles := study.troubles()):
        return
    console.print("\nFailed replicates are left out of the results:", style="red")
    for test, failures, reason, example in troubles:
        console.print(f"  {test}: {counted(failures, 'failure')}, most often {reason} ({example})")
    console.print(f"To look into one: twosample replay {plain(shlex.quote(str(folder)))}")


def _print_agreement(console: Console, study: Study) -> None:
    if study.plan.published is None or not (counts := agreement(compare(study))):
        return
    console.print(f"\nCompared with {plain(study.plan.published.source)} (see comparison.csv):")
    for reading, cells, agrees, differs, inconclusive in counts:
        console.print(
            f"  {plain(reading)}: {agrees} of {cells} agree, {differs} differ, "
            f"{inconclusive} inconclusive"
        )
