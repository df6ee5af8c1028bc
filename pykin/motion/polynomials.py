"""Moves made of one polynomial for each stretch between two times."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Floats
from pykin.inputs import InputError

MAX_POINTS = 200
# Shorter than this, in any unit of time, a segment's coefficients overflow or mean nothing.
_SHORTEST = 1e-12
# A plot takes a sample this share of the move before each corner, to show a jump there as a jump.
_JUST_BEFORE = 1e-9


@dataclass(frozen=True, eq=False)
class Move:
    """A move through points at given times.

    Attributes:
        times: When each segment starts, and when the last one ends.
        coefficients: (segments, order + 1[, joints]), in rising powers of the time since a segment's start.
    """

    times: Floats
    coefficients: Floats

    @property
    def duration(self) -> float:
        return float(self.times[-1] - self.times[0])

    def sample(self, t: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Position, velocity and acceleration, with joints on the last axis; still outside the move."""
        asked = inputs.array(t, "t")
        during = np.clip(asked, self.times[0], self.times[-1])
        segment = np.searchsorted(self.times[1:-1], during, side="right")
        per_joint = (..., *[None] * (self.coefficients.ndim - 2))
        local, moving = (during - self.times[segment])[per_joint], (asked == during)[per_joint]
        # Horner's rule, carried through two derivatives.
        position = velocity = acceleration = 0 * local
        for power in reversed(range(self.coefficients.shape[1])):
            acceleration = acceleration * local + 2 * velocity
            velocity = velocity * local + position
            position = position * local + self.coefficients[segment, power]
        # Adding zero takes the sign off a −0.
        return position, np.where(moving, velocity, 0) + 0.0, np.where(moving, acceleration, 0) + 0.0


def cubic(times: ArrayLike, points: ArrayLike, velocities: str | ArrayLike = "auto") -> Move:
    """Cubics through `points` (a number or a row of joint values each) at `times`.

    `velocities` gives one for each point, or a rule that starts and ends at rest. "auto" takes the mean of
    the slopes on both sides, or zero where the move turns back. "smooth" makes acceleration continuous.

    >>> cubic([0, 3], [15, 75]).coefficients.round(4)
    array([[15.    ,  0.    , 20.    , -4.4444]])
    """
    clock, values = _checked_schedule(times, points)
    return hermite(clock, values, _velocities(clock, values, velocities))


def quintic(times: ArrayLike, points: ArrayLike, velocities: str | ArrayLike = "auto") -> Move:
    """Quintics through `points` at `times`, with no acceleration at any. `velocities` is as for `cubic`.

    >>> quintic([0, 1], [0, 1]).coefficients
    array([[  0.,   0.,   0.,  10., -15.,   6.]])
    """
    clock, values = _checked_schedule(times, points)
    rates = _velocities(clock, values, velocities)
    # A segment takes the time h, and goes from the velocity v₀ to v₁ at the mean velocity s.
    (h, s), v0, v1 = _slopes(clock, values), rates[:-1], rates[1:]
    a3 = (10 * s - 6 * v0 - 4 * v1) / h**2
    a4 = (8 * v0 + 7 * v1 - 15 * s) / h**3
    a5 = (6 * s - 3 * v0 - 3 * v1) / h**4
    return Move(clock, np.stack([values[:-1], v0, np.zeros_like(v0), a3, a4, a5], axis=1))


def hermite(clock: Floats, values: Floats, rates: Floats) -> Move:
    """The cubics q₀ + v₀·t + a₂·t² + a₃·t³ with these values and rates at both ends of each segment.

    A segment takes the time h, and goes from the velocity v₀ to v₁ at the mean velocity s.
    """
    (h, s), v0, v1 = _slopes(clock, values), rates[:-1], rates[1:]
    a2 = (3 * s - 2 * v0 - v1) / h
    a3 = (v0 + v1 - 2 * s) / h**2
    return Move(clock, np.stack([values[:-1], v0, a2, a3], axis=1))


def one_after_another(moves: Sequence[Move], start: float = 0.0) -> Move:
    """Moves of one order joined into one. Those that take no time are left out."""
    moves = [move for move in moves if move.duration] or moves[:1]
    spans = np.concatenate([[start], *(np.diff(move.times) for move in moves)])
    return Move(spans.cumsum(), np.concatenate([move.coefficients for move in moves]))


def _slopes(clock: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Each segment's span of time and its mean velocity."""
    spans = np.diff(clock).reshape(-1, *[1] * (values.ndim - 1))
    return spans, np.diff(values, axis=0) / spans


def _velocities(clock: Floats, values: Floats, given: str | ArrayLike) -> Floats:
    """The velocity at each point: those that are `given`, or those of the rule of that name."""
    if not isinstance(given, str):
        return inputs.array(given, "velocities", values.shape)
    rates, (_, slopes) = np.zeros_like(values), _slopes(clock, values)
    if inputs.choice(given, "velocities", ("auto", "smooth")) == "auto":
        rates[1:-1] = np.where(slopes[:-1] * slopes[1:] > 0, (slopes[:-1] + slopes[1:]) / 2, 0)
    else:
        rates = smooth_velocities(clock, values, rates)
    return rates


def smooth_velocities(clock: Floats, values: Floats, rates: Floats) -> Floats:
    """The velocities at which cubics have a continuous acceleration. The first and the last are of `rates`.

    With each segment's time h and mean velocity s, every via point gives one row of a tridiagonal system:

        hᵢ·vᵢ₋₁ + 2(hᵢ₋₁ + hᵢ)·vᵢ + hᵢ₋₁·vᵢ₊₁ = 3(hᵢ·sᵢ₋₁ + hᵢ₋₁·sᵢ).
    """
    h, slopes = _slopes(clock, values)
    right = np.concatenate([rates[:1], 3 * (h[1:] * slopes[:-1] + h[:-1] * slopes[1:]), rates[-1:]])
    h = h.ravel()
    below, diagonal, above = [*h[1:], 0], [1, *(2 * (h[:-1] + h[1:])), 1], [0, *h[:-1]]
    left = np.diag(below, -1) + np.diag(diagonal) + np.diag(above, 1)
    inner = np.linalg.solve(left, right)[1:-1]
    return np.concatenate([rates[:1], inner, rates[-1:]])


def _checked_schedule(times: ArrayLike, points: ArrayLike) -> tuple[Floats, Floats]:
    """A caller's times, which must rise, and a point for each."""
    clock, values = inputs.array(times, "times"), inputs.array(points, "points")
    if clock.ndim != 1 or len(clock) < 2:
        raise InputError("times", "must be a list of at least two times.")
    if len(clock) > MAX_POINTS:
        raise InputError("times", f"{len(clock)} points are too many. The limit is {MAX_POINTS}.")
    if (too_short := np.diff(clock) < _SHORTEST).any():
        i = too_short.argmax()
        raise InputError(f"times[{i + 1}]", f"must be later than {clock[i]:g}, but is {clock[i + 1]:g}.")
    if values.ndim not in (1, 2) or len(values) != len(clock):
        raise InputError(
            "points", f"must hold a number or a row of numbers for each of the {len(clock)} times."
        )
    return clock, values


def drawing_times(corners: Floats, points: int) -> Floats:
    """The times at which to plot a move through so many points, with both sides of its `corners`."""
    even = np.linspace(corners[0], corners[-1], min(40 + 20 * points, 1200) + 1)
    return with_corners(even[1:-1], corners)


def with_corners(times: Floats, corners: Floats) -> Floats:
    """These times in order, with both ends of a move and both sides of each of its other corners."""
    just_before = corners[1:-1] - _JUST_BEFORE * (corners[-1] - corners[0])
    return np.sort(np.concatenate([times, corners, just_before]))
