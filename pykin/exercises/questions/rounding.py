"""How far an answer may miss: by a tolerance, or by whatever rounding it as instructed has done to it.

The tolerance is a share of the robot's size. Three digits of a long slide, or of a point far from the origin,
are coarser than that, and the roundings of many numbers add up.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.rotations import wrap
from pykin.text.quantities import Quantity

# An answer may be off by this much, in arm sizes or radians.
TOLERANCE = 6e-3
DIGITS = "Give lengths to three digits, and angles to a tenth of a degree."
THREE_DIGITS = "Give each number to three digits."

# Half of the last digit: of a tenth of a degree, and of three digits of an angle in radians.
_OF_DEGREES, _OF_RADIANS = math.radians(0.05), 0.005
# What a search may leave of the error of an answer that is wrong only by its rounding.
_LEFT_BY_SEARCH = TOLERANCE / 4
_LINEARISATIONS, _SWEEPS = 3, 30
# A number whose whole rounding moves the robot by less than this is left as it is.
_NO_EFFECT = 1e-9
# The step that gives a slope, as a share of a number's rounding.
_STEP = 0.1


def roundings(values: Floats, kinds: Sequence[Quantity]) -> Floats:
    """The most that rounding as instructed can have changed each value. `kinds` go with the last axis.

    >>> roundings(np.array([0.25, -12.3, 0]), [Quantity(None, "m")] * 3).round(6).tolist()
    [0.0005, 0.05, 0.0]
    """
    with np.errstate(divide="ignore"):
        of_three_digits = 0.005 * 10 ** np.floor(np.log10(np.abs(values)))
    of_radians = np.clip(of_three_digits, _OF_DEGREES, _OF_RADIANS)
    angles = np.array([kind.angles or "" for kind in kinds])
    return np.select([angles == "deg", angles == "rad"], [_OF_DEGREES, of_radians], of_three_digits)


def gaps(theirs: Floats, right: Floats, kinds: Sequence[Quantity], size: float) -> Floats:
    """How far each value is from the right one, in radians and sizes. It is 0 for a length's rounding."""
    misses = theirs - right
    # A hair more, for a value that lies just between two roundings.
    of_lengths = np.where(np.abs(misses) <= 1.001 * roundings(right, kinds), 0, np.abs(misses) / size)
    return np.where([bool(kind.angles) for kind in kinds], np.abs(wrap(misses)), of_lengths)


def told_apart(solutions: Floats, kinds: Sequence[Quantity], size: float) -> list[int]:
    """For each solution, the index of the first one that an answer could not tell from it."""
    firsts: list[int] = []
    for index, each in enumerate(solutions):
        is_like = gaps(each, solutions[:index], kinds, size).max(axis=1, initial=0) <= TOLERANCE
        firsts.append(firsts[int(is_like.argmax())] if is_like.any() else index)
    return firsts


def is_rounded_solution(
    misses: Callable[[Floats], Floats], values: Floats, kinds: Sequence[Quantity], size: float
) -> bool:
    """Whether numbers that round to these values make all the `misses` zero.

    Those are in radians and sizes. It is for questions with endlessly many answers too, so it does not
    compare, but searches: by least squares, with each number kept within its rounding.
    """
    room, left = roundings(values, kinds), misses(values)
    are_angles = np.array([bool(kind.angles) for kind in kinds])
    # A turn moves a point by at most this many sizes a radian. Most wrong answers then need no search.
    lever = 2 + np.abs(values[..., ~are_angles]).sum() / size
    if np.abs(left).max() > TOLERANCE + (room * np.where(are_angles, lever, 1 / size)).sum():
        return False

    def misses_at(shares: Floats) -> Floats:
        return misses(values + room * shares.reshape(values.shape))

    shares: Floats = np.zeros(values.size)
    for _ in range(_LINEARISATIONS):
        slopes = np.array([misses_at(shares + step) - left for step in _STEP * np.eye(values.size)]) / _STEP
        shares = _least_squares(slopes, left - shares @ slopes)
        left = misses_at(shares)
        if np.abs(left).max() <= _LEFT_BY_SEARCH:
            return True
    return False


def _least_squares(slopes: Floats, offset: Floats) -> Floats:
    """The x from −1 to 1 that makes offset + x·slopes least, by coordinate descent."""
    x = np.zeros(len(slopes))
    moving = [(i, slope) for i, slope in enumerate(slopes) if np.abs(slope).max() > _NO_EFFECT]
    for _ in range(_SWEEPS):
        for i, slope in moving:
            x[i] = min(max(x[i] - slope @ (offset + x @ slopes) / (slope @ slope), -1), 1)
    return x
