"""The smallest p-value of several tests, calibrated exactly.

The members share their labellings, so each labelling has a p-value under each member: its rank
among all labellings. The smallest of them is then a statistic like any other. The last paragraph
of Biswas and Ghosh (2014) asks for such a union-intersection test.

That statistic takes few values, and with M members up to M labellings tie at the very smallest.
Counting them all against the observed one would waste level, so ties go to the second smallest
p-value, then to the third, and so on. The order treats all labellings alike, so the test is exact.

Cost: that of the members, and a sort of B values for each.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from twosample._types import Floats, Integers
from twosample.tests_impl.calibration import Outcome, Scores, tie_band
from twosample.tests_impl.definition import Cost, Shape
from twosample.tests_impl.method import Method, Statistic
from twosample.tests_impl.pooled import Pooled

SUMMARY = "the smallest p-value of several tests, calibrated exactly"

DEFAULT_MEMBERS = ("energy", "biswas_ghosh", "marginal_cvm", "ball_divergence")


class Omnibus(Method):
    def __init__(self, members: Mapping[str, Statistic], randomized: bool, permutations: int) -> None:
        super().__init__("omnibus", {"randomized": True} if randomized else {}, permutations)
        self.members = members
        self.takes_groups = all(member.takes_groups for member in members.values())
        self.runs_user_code = any(member.runs_user_code for member in members.values())

    def identity(self, with_code: bool) -> Any:
        members = [member.identity(with_code) for member in self.members.values()]
        return [*super().identity(with_code), sorted(members, key=repr)]

    def costs(self) -> list[Cost]:
        return [cost for member in self.members.values() for cost in member.costs()]

    def check(self, shape: Shape) -> None:
        super().check(shape)
        for member in self.members.values():
            member.check(shape)

    def run(self, pooled: Pooled) -> Outcome:
        ranks = self._ranks(pooled)
        total, smallest = ranks.shape[1], ranks[:, 0].min()
        # Sorted p-vectors in dictionary order; only labellings at the observed minimum can tie.
        minima = ranks.min(axis=0)
        (mine, *rivals) = np.sort(ranks[:, minima == smallest], axis=0).T.tolist()
        ahead = np.count_nonzero(minima < smallest) + sum(rival < mine for rival in rivals)
        tied = 1 + rivals.count(mine)
        return self._outcome(smallest / total, (ahead + self.tie_weight(pooled) * tied) / total)

    def details(self, pooled: Pooled) -> dict[str, Any]:
        pvalues, strength = {}, {}
        for label, member in self.members.items():
            pvalues[label] = member.run(pooled).pvalue
            strength[label] = _standardized(member.scores(pooled).values)
        # Of members with equal p-values, name the one whose statistic stands out most.
        fired = min(pvalues, key=lambda label: (pvalues[label], -strength[label]))
        return super().details(pooled) | {"fired": fired, "pvalues": pvalues}

    def _ranks(self, pooled: Pooled) -> Integers:
        """For each member and labelling, how many labellings score at least as high."""
        return np.array([_at_least(member.scores(pooled)) for member in self.members.values()])


def _at_least(scores: Scores) -> Integers:
    order = scores.values.argsort()
    ascending = scores.values[order]
    counts = np.empty_like(order)
    counts[order] = len(order) - ascending.searchsorted(tie_band(ascending, scores.noise)[0])
    return counts


def _standardized(values: Floats) -> float:
    with np.errstate(all="ignore"):
        return float(np.nan_to_num((values[0] - np.mean(values)) / np.std(values)))
