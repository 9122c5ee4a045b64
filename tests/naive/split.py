"""What every twin is given: the pooled points, and the sample that each belongs to."""

from itertools import combinations

import numpy as np
from scipy.spatial.distance import cdist


class Split:
    """Twins that must break ties do so by the row order of `z`."""

    def __init__(self, z, groups, distances=None):
        self.z, self.groups = z, np.asarray(groups)
        self.D = cdist(z, z) if distances is None else distances
        self.in_x, self.in_y = self.groups == 0, self.groups == 1
        self.x, self.y = z[self.in_x], z[self.in_y]
        self.m, self.n, self.N = len(self.x), len(self.y), len(z)

    @classmethod
    def of(cls, *samples):
        z = np.concatenate(samples).astype(float)
        groups = np.repeat(range(len(samples)), [len(sample) for sample in samples])
        return cls(z.reshape(len(z), -1), groups)

    def blocks(self, matrix):
        """The xx, yy and xy blocks."""
        x, y = self.in_x, self.in_y
        return matrix[x][:, x], matrix[y][:, y], matrix[x][:, y]

    def means(self, matrix):
        """The means of those blocks, over pairs of different rows."""
        xx, yy, xy = self.blocks(matrix)
        return off_diagonal(xx).mean(), off_diagonal(yy).mean(), xy.mean()


def off_diagonal(matrix):
    return matrix[~np.eye(len(matrix), dtype=bool)]


def rounded(values):
    """To eleven digits, so that distances which are equal on paper compare equal."""
    mantissa, exponent = np.frexp(values)
    return np.ldexp(mantissa.round(11), exponent)


def all_splits(m, n):
    """Every way to put n of m + n points in y."""
    for chosen in combinations(range(m + n), n):
        yield np.isin(range(m + n), chosen).astype(int)
