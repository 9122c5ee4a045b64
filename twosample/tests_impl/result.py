"""What a test gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class TestResult:
    """The result of one test.

    Attributes
    ----------
    test : str
        The test's name.
    statistic : float
        Its statistic on the samples as given.
    pvalue : float
        Reject at level alpha when ``pvalue <= alpha``.
    calibration : str
        Where the p-value came from: "permutation", "exact", "asymptotic", "bootstrap", or
        "own" for a function of yours that returns one.
    details : mapping
        What else the test found, such as a bandwidth or the best direction.
    """

    __test__ = False  # Not a class of tests, whatever pytest makes of the name.

    test: str
    statistic: float
    pvalue: float
    calibration: str
    details: Mapping[str, Any] = field(default_factory=dict, compare=False)
