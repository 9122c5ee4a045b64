"""Counts, lists and quotations that stay short however large the file is."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object]) -> str:
    shown = items if len(items) <= 8 else [*items[:5], "...", items[-1]]
    return ", ".join(_shortened(str(item)) for item in shown)


def quoted(cell: object) -> str:
    return repr(_shortened(str(cell).strip()))


def _shortened(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."
