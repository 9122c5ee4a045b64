"""Tables as they appear in the docs. Floats get three decimals."""

from collections.abc import Iterable, Iterator, Sequence

Row = Sequence[object]


def table(header: Row, rows: Iterable[Row]) -> str:
    return "\n".join(_lines(header, rows))


def print_table(title: str, header: Row, rows: Iterable[Row]) -> None:
    """Rows appear as they are computed."""
    print(f"\n{title}\n")
    for line in _lines(header, rows):
        print(line, flush=True)


def _lines(header: Row, rows: Iterable[Row]) -> Iterator[str]:
    yield _line(header)
    yield "|---" * len(header) + "|"
    yield from map(_line, rows)


def _line(cells: Row) -> str:
    texts = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    return f"| {' | '.join(texts)} |"
