"""Quantities in words."""


def duration(seconds: float) -> str:
    for unit, length, until in (("s", 1, 90), ("min", 60, 90), ("h", 3600, 48)):
        if seconds < length * until:
            return f"{_round(seconds / length)} {unit}"
    return f"{_round(seconds / 86400)} days"


def memory(size: float) -> str:
    return f"{_round(size / 1e6)} MB" if size < 1e9 else f"{_round(size / 1e9)} GB"


def _round(number: float) -> str:
    return f"{number:.1f}" if number < 9.95 else f"{number:,.0f}"
