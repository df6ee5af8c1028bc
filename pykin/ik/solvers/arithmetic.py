"""All that the closed forms need besides +, − and ·.

Each formula is written once, on single numbers, and has two uses. With this `Arithmetic`, each number is an
array, and NumPy solves many targets at once. With the `Recorder` of `programs`, each operation is
written down, and the result is a program.

Where a joint has several values, a formula loops over them. Here the loop's body runs once, for all values
together. They lie along an array axis that belongs to that joint, in front of the targets' axis.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from pykin.geometry.components import Number, Vector
from pykin.geometry.equations import PLUS_MINUS
from pykin.geometry.vectors import TINY
from pykin.ik.target import OVERHEAD

# A quantity below this, in arm sizes, is what rounding leaves of zero.
UNDETERMINED = 1e-11
# A displacement of more arm sizes than this is a root at infinity, blurred by rounding.
FARTHEST = 1e7
# The values that are tried for a joint that may have any, in radians or arm sizes.
_FREE_SAMPLES = np.arange(-5, 7) * np.pi / 6
# The value of a joint for which any will do.
# Unlike a round one, it is unlikely to be singular in a second way.
_ODD_VALUE = 0.8137
# A root this close to real may be two real ones for an arm that is slightly off its ideal.
_NEARLY_REAL = 1e-4
# A quartic's leading coefficient is kept above this share of its largest, so that it can be divided by.
_LEAST_LEADING = 1e-14
# The array axis of `either`, which comes before those of six joints.
_OPTIONS = 6


class Unknown(Protocol):
    """A joint whose value is sought. Its `place` among the arm's joints is from 0 to 5."""

    @property
    def place(self) -> int: ...
    @property
    def scale(self) -> Number: ...


def _on_axis(values: Number, place: int) -> Number:
    """Values (K,) or (K, N), with their first axis moved to that of a joint."""
    return values.reshape(len(values), *[1] * place, -1)


_SIDES = [_on_axis(PLUS_MINUS, place) for place in range(_OPTIONS)]


class Arithmetic:
    """Works a formula out with NumPy. Out of reach, it gives the joint values that come closest."""

    def step(self, title: str) -> None:
        """Begins a step of the working."""

    def let(self, name: str, value: Number) -> Number:
        """Gives a result a name."""
        return value

    def let_vector(self, name: str, vector: Vector) -> Vector:
        return vector

    def joint_value(self, joint: Unknown, value: Number) -> Number:
        """Says that this is the joint's value."""
        return value

    def is_fixed(self, value: Number) -> bool:
        """Whether it is a constant of the arm, which no target changes."""
        return isinstance(value, float)

    def cos(self, angle: Number) -> Number:
        return math.cos(angle) if type(angle) is float else np.cos(angle)

    def sin(self, angle: Number) -> Number:
        return math.sin(angle) if type(angle) is float else np.sin(angle)

    def atan2(self, y: Number, x: Number) -> Number:
        return math.atan2(y, x) if type(y) is type(x) is float else np.arctan2(y, x)

    def sqrt(self, square: Number) -> Number:
        return square**0.5

    def reaching_root(self, square: Number, scale: Number) -> Number:
        """The root of a `square` that is negative out of reach. `scale` is how large it usually is."""
        return np.sqrt(np.maximum(square, 0))

    def discriminant_root(self, discriminant: Number, scale: Number, largest: Number) -> Number:
        """As `reaching_root`.

        But where b² is tiny beside the `largest`, a pair a ± ib is offered as a ± b.
        """
        if np.count_nonzero(negative := discriminant < 0):
            nearly_real = (discriminant < -UNDETERMINED * largest) & (discriminant > -_NEARLY_REAL * largest)
            discriminant = np.where(negative, np.where(nearly_real, -discriminant, 0.0), discriminant)
        return np.sqrt(discriminant)

    def quotient(self, top: Number, bottom: Number, scale: Number) -> Number:
        """top/bottom, which is usually of this `scale`. It is no number where that is a root at infinity."""
        finite = np.abs(top) < FARTHEST * scale * np.abs(bottom)
        return np.where(finite, top / np.where(finite, bottom, 1), np.nan)

    def where(self, condition: Number, if_true: Number, if_false: Number) -> Number:
        return np.where(condition, if_true, if_false) if np.count_nonzero(condition) else if_false

    def is_negligible(self, square: Number, scale: Number, tolerance: float = UNDETERMINED) -> Number:
        """Whether a quantity of this `scale` is zero but for rounding, from its square."""
        return square < (tolerance * scale) ** 2

    def is_behind(self, ahead: Number, size: Number) -> Number:
        """Whether a point that is so far `ahead` of an axis is behind it, by more than rounding."""
        return ahead < -OVERHEAD * size

    def both_sides(self, joint: Unknown) -> Iterator[Number]:
        """+1 and −1, for the two values of a joint."""
        yield _SIDES[joint.place]

    def either(self, first: Sequence[Number], second: Sequence[Number]) -> Iterator[Sequence[Number]]:
        """One list of numbers, and then another."""
        is_first = _on_axis(np.array([True, False]), _OPTIONS)
        yield [np.where(is_first, a, b) for a, b in zip(first, second, strict=True)]

    def quartic_roots(self, joint: Unknown, coefficients: Sequence[Number]) -> Iterator[Number]:
        """The real roots of a quartic with these coefficients of rising powers, by its companion matrix.

        Where a real pair has been pushed off the axis as a ± ib, it was about a ± b.
        """
        quartics = np.column_stack(np.broadcast_arrays(*coefficients))
        leading, least = quartics[:, 4], _LEAST_LEADING * np.abs(quartics).max(axis=1) + TINY
        companion = np.zeros((len(quartics), 4, 4))
        companion[:, 1:, :3] = np.eye(3)
        companion[:, :, 3] = (
            -quartics[:, :4] / np.copysign(np.maximum(np.abs(leading), least), leading)[:, None]
        )
        roots = np.linalg.eigvals(companion).T
        yield _on_axis(roots.real + roots.imag, joint.place)

    def any_value(self, joint: Unknown) -> Number:
        """A value for a joint that makes no difference."""
        return _ODD_VALUE * joint.scale

    def unless_free(
        self, joint: Unknown, value: Number, is_free: Number, *, keep_value: bool = False
    ) -> Number:
        """The joint's `value`, except where its equation holds for any.

        There, the rest of the arm may reach with only some values. So twelve are tried, and with
        `keep_value` the given one too.
        """
        if not np.count_nonzero(is_free):
            return value
        axis, samples = -2 - joint.place, _FREE_SAMPLES * joint.scale
        # This gives it the array axis that belongs to this joint.
        value = value + 0 * _SIDES[joint.place][:1]
        count = value.shape[axis]
        padding = [(0, 0)] * value.ndim
        padding[axis] = (0, len(samples) - (0 if keep_value else count))
        value = np.pad(value, padding, constant_values=np.nan)
        samples = _on_axis(np.append(np.full(count if keep_value else 0, np.nan), samples), joint.place)
        return np.where(is_free & ~np.isnan(samples), samples, value)


ARRAYS = Arithmetic()
