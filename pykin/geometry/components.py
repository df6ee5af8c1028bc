"""Vectors and frames as separate components, for formulas that run on any kind of number.

A number is a float, an array with a value for each of many targets, or a term of generated code. Most of an
arm's constants are 0 or 1, so products and sums with those are left out.
"""

from typing import Any, NamedTuple

from pykin.arrays import Floats

Number = Any
Vector = tuple[Number, Number, Number]

ORIGIN: Vector = (0.0, 0.0, 0.0)
# A constant this close to 0 or ±1 is that, as cos 90° is. So is a sum that is this share of its terms.
ROUNDING = 1e-14


def is_zero(x: Number) -> bool:
    """Whether it is the constant zero."""
    return type(x) is float and not x


def times(a: Number, b: Number) -> Number:
    constant, other = (a, b) if type(a) is float else (b, a)
    if type(constant) is not float:
        return a * b
    if not constant:
        return 0.0
    return other if constant == 1 else constant * other


def plus(a: Number, b: Number) -> Number:
    if type(a) is float:
        if type(b) is float:
            return 0.0 if abs(a + b) < ROUNDING * abs(a) else a + b
        return a + b if a else b
    return a if type(b) is float and not b else a + b


def minus(a: Number, b: Number) -> Number:
    if type(b) is float:
        return plus(a, -b)
    return -b if is_zero(a) else a - b


def dot(a: Vector, b: Vector) -> Number:
    return plus(plus(times(a[0], b[0]), times(a[1], b[1])), times(a[2], b[2]))


def cross(a: Vector, b: Vector) -> Vector:
    (ax, ay, az), (bx, by, bz) = a, b
    return (
        minus(times(ay, bz), times(az, by)),
        minus(times(az, bx), times(ax, bz)),
        minus(times(ax, by), times(ay, bx)),
    )


def difference(a: Vector, b: Vector) -> Vector:
    return minus(a[0], b[0]), minus(a[1], b[1]), minus(a[2], b[2])


def along(start: Vector, direction: Vector, distance: Number) -> Vector:
    """start + distance·direction."""
    x, y, z = (plus(at, times(step, distance)) for at, step in zip(start, direction, strict=True))
    return x, y, z


def opposite(a: Vector) -> Vector:
    return -a[0], -a[1], -a[2]


def constant(vector: Floats, size: float = 1.0) -> Vector:
    """A vector of about this size as floats, without what rounding has added to a 0 or a ±1.

    >>> import numpy as np
    >>> constant(np.array([np.cos(np.pi / 2), 0.5, -0.9999999999999999]))
    (0.0, 0.5, -1.0)
    """
    x, y, z = (float(round(x)) if abs(x - round(x)) < ROUNDING * size else x for x in map(float, vector))
    return x, y, z


class Frame(NamedTuple):
    """A frame's axes and its origin, in the world."""

    x: Vector = (1.0, 0.0, 0.0)
    y: Vector = (0.0, 1.0, 0.0)
    z: Vector = (0.0, 0.0, 1.0)
    origin: Vector = ORIGIN

    @staticmethod
    def of(T: Floats, size: float) -> "Frame":
        """The frame of a 4×4 transform, which belongs to an arm of this size."""
        return Frame(constant(T[:3, 0]), constant(T[:3, 1]), constant(T[:3, 2]), constant(T[:3, 3], size))

    def direction(self, local: Vector) -> Vector:
        """In the world, the direction that has these components in the frame."""
        x, y, z = (dot(row, local) for row in zip(self.x, self.y, self.z, strict=True))
        return x, y, z

    def point(self, local: Vector) -> Vector:
        """In the world, the point that has these coordinates in the frame."""
        return along(self.origin, self.direction(local), 1.0)

    def local_direction(self, direction: Vector) -> Vector:
        return dot(self.x, direction), dot(self.y, direction), dot(self.z, direction)

    def local_point(self, point: Vector) -> Vector:
        return self.local_direction(difference(point, self.origin))
