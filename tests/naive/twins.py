"""Find a test's twin: the function of its name in one of the families."""

from naive import angles, distances, graphs, marginals, moments, ranks


def twin(name):
    """`NAME` gives the statistic, and `NAME_pvalue` the large-sample p-value."""
    for family in (angles, distances, graphs, marginals, moments, ranks):
        if hasattr(family, name):
            return getattr(family, name)
    raise LookupError(f"{name} has no twin; write one in tests/naive, from its formula")
