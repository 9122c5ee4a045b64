"""A table as Markdown, LaTeX and CSV."""

import re
from collections.abc import Iterator, Sequence

from twosample.reports.sheets import Sheet
from twosample.reports.table import GAP, Table, Value
from twosample.reports.text import for_latex, for_markdown

# The text block of LaTeX's article class at \footnotesize, in widths of a digit and in lines.
_PAGE_WIDTH = 80
_PAGE_LINES = 44
_LABELS_WIDTH = 44
_FLOATS_AT_ONCE = 12


def markdown(table: Table) -> str:
    lines = [
        [*table.corner, *map(_heading, table.columns)],
        *([*labels, *map(str, values)] for labels, values in table.lines()),
    ]
    head, *body = [[for_markdown(text) for text in line] for line in lines]
    widths = [max(3, *map(len, column)) for column in zip(head, *body, strict=True)]
    pads = [str.ljust] * len(table.corner) + [str.rjust] * len(table.columns)
    rule = [pad(":", width, "-") for pad, width in zip(pads, widths, strict=True)]
    grid = [
        " | ".join(pad(text, width) for pad, text, width in zip(pads, line, widths, strict=True))
        for line in [head, rule, *body]
    ]
    return for_markdown(table.caption) + "\n\n" + "".join(f"| {line} |\n" for line in grid)


def latex(table: Table) -> str:
    """One float for each part that fits a page."""
    natural = table.label_widths(_ink)
    limit = _LABELS_WIDTH / len(natural) if sum(natural) > _LABELS_WIDTH else _LABELS_WIDTH
    stub = "".join("l" if width <= limit else f"p{{{limit * 0.53:.1f}em}}" for width in natural)
    room = _PAGE_WIDTH - sum(min(width, limit) + GAP for width in natural)
    height = max(int(_PAGE_LINES / (1 + max(natural, default=0) // limit)), 1)
    parts = [
        columns.take_rows(start, start + height)
        for columns in table.split(room, _ink)
        for start in range(0, len(table.rows), height)
    ]
    lines = [r"% Needs \usepackage{booktabs}."]
    for i, part in enumerate(parts):
        # LaTeX gives up when too many floats are waiting for a page.
        lines += [r"\clearpage"] * (i > 0 and i % _FLOATS_AT_ONCE == 0)
        lines += _float(part, stub, f"Continued, part {i + 1}." if i else table.caption)
    return "\n".join(lines) + "\n"


def spreadsheet(table: Table) -> Sheet:
    """One number to a field: errors, failures and marks get columns of their own."""
    names = list(table.corner)
    fields: list[Sequence[object]] = list(zip(*table.rows, strict=True))
    for headings, *values in zip(table.columns, *table.body, strict=True):
        for suffix, column in zip(
            ["", " std_error", " failures", " marked"], zip(*values, strict=True), strict=True
        ):
            if not suffix or any(column):
                names.append(_heading(headings) + suffix)
                fields.append(column)
    return Sheet(names, zip(*fields, strict=True))


def _float(table: Table, stub: str, caption: str) -> Iterator[str]:
    yield r"\begin{table}[htbp]"
    yield rf"\caption{{{for_latex(caption)}}}"
    yield r"\medskip\centering\footnotesize\setlength{\tabcolsep}{4pt}"
    yield rf"\begin{{tabular}}{{{stub}{'r' * len(table.columns)}}}"
    yield r"\toprule"
    *outer, inner = table.headings()
    for level in outer:
        spans = [rf"\multicolumn{{{n}}}{{c}}{{{for_latex(text)}}}" for text, n in level]
        yield _line([""] * len(table.corner) + spans)
        last = len(table.corner)
        for text, n in level:
            last += n
            if text:
                yield rf"\cmidrule(lr){{{last - n + 1}-{last}}}"
    yield _line([for_latex(text) for text in (*table.corner, *(text for text, _ in inner))])
    yield r"\midrule"
    for labels, values in table.lines():
        yield _line([*map(for_latex, labels), *map(_latex_value, values)])
    yield from (r"\bottomrule", r"\end{tabular}", r"\end{table}")


def _latex_value(value: Value) -> str:
    return re.sub(r"^-(?=\d)", "$-$", for_latex(str(value)))


def _line(fields: Sequence[str]) -> str:
    return " & ".join(fields) + r" \\"


def _heading(levels: Sequence[str]) -> str:
    return ", ".join(filter(None, levels))


def _ink(text: str) -> float:
    """Roughly how many digits wide the text is in Computer Modern."""
    return sum(
        1.6 if c.isupper() or c in "mw=+-<>%&" else 0.7 if c in " .,()[]il" else 1.05 for c in text
    )
