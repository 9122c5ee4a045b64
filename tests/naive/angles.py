"""Twins of the tests on angles and spatial signs, from coordinates and not from side lengths."""

import numpy as np

from naive.distances import biswas_ghosh
from naive.split import Split, off_diagonal


def unit(vectors):
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def angles_at(vertex, points):
    """Between all pairs of points. Where corners coincide, a triangle's angles still add to pi."""
    u = unit(points - vertex)
    apart, together = (np.linalg.norm(u[:, None] + sign * u, axis=2) for sign in (-1, 1))
    return np.where(apart + together > 0, 2 * np.arctan2(apart, together), np.pi / 3)


def projection_cvm(s):
    at_y = np.mean([off_diagonal(angles_at(y, s.x)) for y in s.y])
    at_x = np.mean([off_diagonal(angles_at(x, s.y)) for x in s.x])
    return 1 / 3 - at_y / (2 * np.pi) - at_x / (2 * np.pi)


def angular_distances(points, reference=None):
    if reference is None:
        angles = np.array([angles_at(vertex, points) for vertex in points])
        for k in range(len(points)):
            angles[k, k, :] = angles[k, :, k] = 0
        mean = angles.sum(axis=0) / (len(points) - 2)
    else:
        mean = np.mean([angles_at(vertex, points) for vertex in reference], axis=0)
    return np.where((points[:, None] == points).all(axis=2), 0, mean / np.pi)


def angular_biswas_ghosh(s):
    return biswas_ghosh(Split(s.z, s.groups, angular_distances(s.z)))


def projective_ensemble(s):
    """arcsin(a / b) is arctan2(a, sqrt(b^2 - a^2)), and Lagrange's identity gives b^2 - a^2."""
    z = np.column_stack([np.ones(s.N), s.z]).astype(np.longdouble)
    products = np.einsum("ia,jb->ijab", z, z)
    minors = products - products.swapaxes(2, 3)
    xx, yy, xy = s.blocks(np.arctan2(z @ z.T, np.sqrt((minors**2).sum(axis=(2, 3)) / 2)))
    return float(xx.mean() - 2 * xy.mean() + yy.mean())


def mean_product(vectors):
    """Of v[i, j]'v[k, l] over i != k and j != l."""
    m, n, _ = vectors.shape
    different = ~np.eye(m, dtype=bool)[:, None, :, None] & ~np.eye(n, dtype=bool)[None, :, None, :]
    return np.tensordot(vectors, vectors, (2, 2))[different].mean()


def spatial_rank(s):
    return mean_product(unit(s.x[:, None] - s.y))
