"""Products of vectors that lie on the last axis of an array."""

import numpy as np

from pykin.arrays import Floats

X, Y, Z = np.eye(3)
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def dot(a: Floats, b: Floats) -> Floats:
    result: Floats = np.vecdot(a, b)
    return result


def cross(a: Floats, b: Floats) -> Floats:
    """As `np.cross`, at a fraction of its cost on small arrays."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """The direction of a; a zero vector stays zero."""
    return a / np.maximum(norm(a), 1e-300)[..., None]


def across(a: Floats, axis: Floats) -> Floats:
    """The part of a that is perpendicular to a unit axis."""
    return a - dot(a, axis)[..., None] * axis


def angle_between(a: Floats, b: Floats) -> Floats:
    return np.arctan2(norm(cross(a, b)), dot(a, b))


def angle_about(axis: Floats, start: Floats, end: Floats) -> Floats:
    """The turn about a unit axis that brings one vector closest to another."""
    start, end = cross(axis, start), cross(axis, end)
    return np.arctan2(dot(cross(start, end), axis), dot(start, end))


def perpendicular(axis: Floats) -> Floats:
    """A unit vector across a unit axis: the one nearest to x, or to y if the axis is close to x."""
    return unit(across(X if abs(axis[0]) < 0.9 else Y, axis))
