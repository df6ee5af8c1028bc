"""Distances from points to solids and to triangles.

Here x, y and z are on the first axis, because NumPy is slow along a last axis as short as three.
"""

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.vectors import TINY


def dots(a: Floats, b: Floats) -> Floats:
    """The dot products of vectors that lie on the first axis."""
    return np.asarray(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


def _crosses(a: Floats, b: Floats) -> Floats:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def to_solid(points: Floats, half: Floats, is_cylinder: Bools) -> Floats:
    """The distance to a box about the origin, or to a cylinder along z. It is negative inside.

    With e = |p| − half on each axis, it is |max(e, 0)| outside and the largest of e inside. A cylinder is a
    rectangle in the plane of the radius and z.

    >>> to_solid(np.array([4.0, 5, 0]), np.array([1.0, 1, 1]), np.array(False))
    array(5.)
    """
    x, y, z = np.abs(points)
    if is_cylinder.any():
        x, y = np.where(is_cylinder, np.sqrt(x * x + y * y), x), np.where(is_cylinder, 0, y)
    excess = np.array([x, y, z]) - half
    outside = np.maximum(excess, 0)
    return np.asarray(np.sqrt(dots(outside, outside)) + np.minimum(excess.max(axis=0), 0))


def to_triangles(points: Floats, corners: Floats) -> Floats:
    """The distance from each point (3, N) to its own triangle (3, 3 corners, N), which may have no area.

    Over the triangle it is the height above its plane. Elsewhere it is the distance to the nearest side.
    """
    sides, offsets = np.roll(corners, -1, axis=1) - corners, points[:, None] - corners
    shares = np.clip(dots(offsets, sides) / np.maximum(dots(sides, sides), TINY), 0, 1)
    beside = offsets - shares * sides
    normal = _crosses(sides[:, 0], sides[:, 1])
    is_over = (dots(_crosses(sides, offsets), normal[:, None]) > 0).all(axis=0)
    height_squared = dots(offsets[:, 0], normal) ** 2 / np.maximum(dots(normal, normal), TINY)
    return np.sqrt(np.where(is_over, height_squared, dots(beside, beside).min(axis=0)))
