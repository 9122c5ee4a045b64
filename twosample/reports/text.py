"""Words and numbers for people to read, and escapes that keep a user's label from being markup."""

import math
import re
import unicodedata
from collections.abc import Iterable

from twosample.reports.rows import TEST, Place
from twosample.runner.plan import Setting

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    # After a line break, LaTeX would read these as the break's options.
    **{character: "{" + character + "}" for character in "[]*"},
    **{
        unicodedata.lookup(
            f"greek {'small' if name.islower() else 'capital'} letter {name}".replace("mbd", "md")
        ): f"$\\{name}$"
        for name in _GREEK.split()
    },
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≠": r"$\neq$",
    "∞": r"$\infty$",
}


def plain(value: Setting | None) -> str:
    """A setting or label on one line, without the control codes that a terminal would obey."""
    return "" if value is None else re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(value))


def labelled(name: str, value: Setting | None) -> str:
    """`dim=30`; a test's label speaks for itself."""
    return plain(value if name == TEST or value is None else f"{name}={value}")


def describe(names: Iterable[str], place: Place) -> str:
    return ", ".join(filter(None, map(labelled, names, place)))


def fixed(number: float, decimals: int = 3) -> str:
    return "" if math.isnan(number) else f"{number:z.{decimals}f}"


def significant(number: float) -> str:
    """At least three significant digits, with an exponent only for the tiny and the huge."""
    if math.isnan(number):
        return ""
    return f"{number:.0f}" if 99.95 <= abs(number) < 1e7 else f"{number:#.3g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span(counts: Iterable[int]) -> str:
    """`500`, or `200 to 500` if the counts vary."""
    values = sorted(set(counts))
    return f"{values[0]:,}" + (f" to {values[-1]:,}" if len(values) > 1 else "")


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.1f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def for_markdown(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"([\\`*_\[\]|$~])", r"\\\1", text)


def for_latex(text: str) -> str:
    escaped = "".join(_LATEX.get(character, character) for character in text)
    return re.sub(r"-(?=-)", "-{}", escaped)


def for_spreadsheet(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + text if risky and not _NUMBER.fullmatch(text) else text
