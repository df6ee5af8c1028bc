"""Circles in the plane. A point (x, y) is the complex number x + iy, so a turn by θ multiplies by e^iθ."""

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Complexes, Floats
from pykin.geometry.equations import GRAZING, PLUS_MINUS, triangle_angle


def as_complex(xy: Floats) -> Complexes:
    """Pairs on the last axis, as points."""
    return np.asarray(xy[..., 0] + 1j * xy[..., 1])


def turn(angle: ArrayLike) -> Complexes:
    """e^iθ."""
    angle = np.asarray(angle)
    result = np.empty(angle.shape, complex)
    np.cos(angle, out=result.real)
    np.sin(angle, out=result.imag)
    return result[()]


def circle_intersections(
    centre1: ArrayLike, radius1: float, centre2: ArrayLike, radius2: float, *, nearest: bool = False
) -> Complexes:
    """Both points where two circles meet, on a new last axis; NaN where they do not.

    The first lies to the left of the line from centre1 to centre2. With `nearest`, circles that do not
    meet give the point of the first that comes closest to the second.

    >>> circle_intersections(0, 5, 8, 5).round(9)
    array([4.+3.j, 4.-3.j])
    """
    between = np.subtract(centre2, centre1)
    distance = np.abs(between)
    spread = triangle_angle(distance, radius1, radius2)
    if not nearest:
        miss = np.maximum(distance - radius1 - radius2, abs(radius1 - radius2) - distance)
        spread = np.where(miss <= GRAZING * (radius1 + radius2), spread, np.nan)
    bearings = np.asarray(np.angle(between))[..., None] + spread[..., None] * PLUS_MINUS
    result: Complexes = np.asarray(centre1)[..., None] + radius1 * turn(bearings)
    return result
