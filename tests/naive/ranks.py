"""Twins of the tests on one variable, and of their maxima over given directions."""

import numpy as np
from scipy import stats
from scipy.special import eval_sh_legendre

from naive.split import Split


def distribution(sample, at):
    return (sample.ravel() <= at.reshape(-1, 1)).mean(axis=1)


def kolmogorov_smirnov(s):
    return np.abs(distribution(s.x, s.z) - distribution(s.y, s.z)).max()


def kolmogorov_smirnov_pvalue(s):
    return stats.kstwobign.sf(np.sqrt(s.m * s.n / s.N) * kolmogorov_smirnov(s))


def cramer_von_mises(s):
    return stats.cramervonmises_2samp(s.x[:, 0], s.y[:, 0], method="asymptotic").statistic


def cramer_von_mises_pvalue(s):
    return stats.cramervonmises_2samp(s.x[:, 0], s.y[:, 0], method="asymptotic").pvalue


def anderson_darling(s):
    return stats.anderson_ksamp([s.x[:, 0], s.y[:, 0]]).statistic


def psi(v, basis, terms):
    """The orthonormal functions on [0, 1], one row each."""
    k = np.arange(1, terms + 1)[:, None]
    if basis == "cosine":
        return np.sqrt(2) * np.cos(np.pi * k * v)
    return np.sqrt(2 * k + 1) * eval_sh_legendre(k, v)


def scores(s, basis, terms):
    reference, other = (s.x, s.y) if s.m >= s.n else (s.y, s.x)
    return np.sqrt(s.m * s.n / s.N) * psi(distribution(reference, other), basis, terms).mean(axis=1)


def schwarz_terms(s, basis="cosine"):
    def criterion(d):
        return sum(scores(s, basis, d) ** 2) - d * np.log(s.N)

    return max(range(1, min(20, s.m, s.n) + 1), key=criterion)


def smooth(s, terms=10, basis="cosine"):
    return np.abs(scores(s, basis, schwarz_terms(s, basis) if terms == "auto" else terms)).max()


def smooth_pvalue(s, terms=10, basis="cosine"):
    """The alpha at which the critical value of (2.5) is the statistic."""
    return 1 - (2 * stats.norm.cdf(smooth(s, terms, basis)) - 1) ** terms


def bera_ghosh_xiao(s, terms=4):
    return sum(scores(s, "legendre", terms) ** 2)


def bera_ghosh_xiao_pvalue(s, terms=4):
    return stats.chi2.sf(bera_ghosh_xiao(s, terms), terms)


def along(s, direction):
    return Split(((s.z - np.median(s.z, axis=0)) * direction).sum(axis=1)[:, None], s.groups, s.D)


def multivariate_smooth(s, directions, terms=4, basis="cosine"):
    return max(smooth(along(s, u), terms, basis) for u in directions)


def multiplier_draws(s, directions, multipliers, terms=4, basis="cosine"):
    """Zhou, Zheng and Zhang's (3.6), once for each row of `multipliers`."""
    lines = [along(s, u).x if s.m >= s.n else along(s, u).y for u in directions]
    values = np.concatenate([psi(distribution(line, line), basis, terms) for line in lines])
    return [np.abs(values @ e).max() / np.sqrt(len(e)) for e in multipliers]


def projected_kolmogorov_smirnov(s, directions):
    return np.sqrt(s.m * s.n / s.N) * max(kolmogorov_smirnov(along(s, u)) for u in directions)
