"""Polygons in the plane, whose corners are complex numbers."""

import numpy as np

from pykin.arrays import Complexes

# A corner that bends inwards by less than this share of the polygon's width squared is straight.
_STRAIGHT = 1e-9


def convex_hull(points: Complexes) -> Complexes:
    """The convex hull of the points, as a closed curve that runs anticlockwise."""
    around = points[np.argsort(np.angle(points - points.mean()), kind="stable")]
    least = _STRAIGHT * np.ptp(np.abs(points - points[0])) ** 2
    while len(around) > 3:
        bends = ((around - np.roll(around, 1)).conj() * (np.roll(around, -1) - around)).imag
        if bends.min() >= -least:
            break
        around = np.delete(around, bends.argmin())
    return np.append(around, around[:1])
