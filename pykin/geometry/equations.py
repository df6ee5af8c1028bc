"""Equations in one angle."""

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Floats

PLUS_MINUS = np.array([1.0, -1.0])

# A tangent that rounding has pushed just out of range, relative to the equation's size, still counts.
GRAZING = 1e-11


def solve_sin_cos(a: ArrayLike, b: ArrayLike, c: ArrayLike, *, nearest: bool = False) -> Floats:
    """Both angles with a·sin θ + b·cos θ = c, on a new last axis; NaN where there is none.

    The left side is r·cos(θ − φ) with r = hypot(a, b) and φ = atan2(a, b), so 180° is no special case.
    With `nearest`, an equation without a solution gives the angle at which it fails least.

    >>> np.degrees(solve_sin_cos(1, 1, 1)).round()
    array([90.,  0.])
    """
    r, c = np.hypot(a, b), np.asarray(c, float)
    # θ = φ ± arccos(c/r). As an atan2, that keeps its digits close to ±1 and needs no division.
    spread = np.arctan2(np.sqrt(np.maximum((r - c) * (r + c), 0)), c)
    if not nearest:
        spread = np.where(np.abs(c) <= r * (1 + GRAZING), spread, np.nan)
    result: Floats = np.arctan2(a, b)[..., None] + spread[..., None] * PLUS_MINUS
    return result


def triangle_angle(a: ArrayLike, b: ArrayLike, opposite: ArrayLike) -> Floats:
    """The angle C between the sides a and b of a triangle; 0 or π where the third is too short or too long.

    It is the law of cosines in its half-angle form, which keeps its digits in a needle-thin triangle:

        tan²(C/2) = (c² − (a − b)²) / ((a + b)² − c²).

    >>> float(np.degrees(triangle_angle(3, 4, 5)).round(9))
    90.0
    """
    gap, span, c = np.subtract(a, b), np.add(a, b), np.asarray(opposite, float)
    top, bottom = (c - gap) * (c + gap), (span - c) * (span + c)
    result: Floats = 2 * np.arctan2(np.sqrt(np.maximum(top, 0)), np.sqrt(np.maximum(bottom, 0)))
    return result
