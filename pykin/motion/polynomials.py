"""Moves made of one polynomial for each stretch between two times."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Floats
from pykin.inputs import InputError

MAX_POINTS = 200
# Shorter than this, in any unit of time, a segment's coefficients overflow or mean nothing.
_SHORTEST = 1e-12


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
        return position, velocity * moving + 0.0, acceleration * moving + 0.0


def cubic(times: ArrayLike, points: ArrayLike, velocities: str | ArrayLike = "auto") -> Move:
    """Cubics through `points` (a number or a row of joint values each) at `times`.

    `velocities` gives one for each point, or a rule that starts and ends at rest. "auto" takes the mean of
    the slopes on both sides, or zero where the move turns back. "smooth" makes acceleration continuous.

    >>> cubic([0, 3], [15, 75]).coefficients.round(4)
    array([[15.    ,  0.    , 20.    , -4.4444]])
    """
    clock, values = _checked_schedule(times, points)
    spans = np.diff(clock).reshape(-1, *[1] * (values.ndim - 1))
    slopes = np.diff(values, axis=0) / spans
    if isinstance(velocities, str):
        rates = np.zeros_like(values)
        if inputs.choice(velocities, "velocities", ("auto", "smooth")) == "auto":
            rates[1:-1] = np.where(slopes[:-1] * slopes[1:] > 0, (slopes[:-1] + slopes[1:]) / 2, 0)
        else:
            rates[1:-1] = _smooth_velocities(spans, slopes)
    else:
        rates = inputs.array(velocities, "velocities", values.shape)
    start, end = rates[:-1], rates[1:]
    terms = [
        values[:-1],
        start,
        (3 * slopes - 2 * start - end) / spans,
        (start + end - 2 * slopes) / spans**2,
    ]
    return Move(clock, np.stack(terms, axis=1))


def _smooth_velocities(h: Floats, slopes: Floats) -> Floats:
    """Equal accelerations at a via point: hᵢvᵢ₋₁ + 2(hᵢ₋₁ + hᵢ)vᵢ + hᵢ₋₁vᵢ₊₁ = 3(hᵢsᵢ₋₁ + hᵢ₋₁sᵢ)."""
    right = 3 * (h[1:] * slopes[:-1] + h[:-1] * slopes[1:])
    if not len(right):
        return right
    h = h.ravel()
    return np.linalg.solve(np.diag(2 * (h[:-1] + h[1:])) + np.diag(h[2:], -1) + np.diag(h[:-2], 1), right)


def _checked_schedule(times: ArrayLike, points: ArrayLike) -> tuple[Floats, Floats]:
    clock, values = inputs.array(times, "times"), inputs.array(points, "points")
    if clock.ndim != 1 or len(clock) < 2:
        raise InputError("times", "must be a list of at least two times.")
    if len(clock) > MAX_POINTS:
        raise InputError("times", f"{len(clock)} points are too many. The limit is {MAX_POINTS}.")
    for i in np.flatnonzero(np.diff(clock) < _SHORTEST):
        raise InputError(f"times[{i + 1}]", f"must be later than {clock[i]:g}, but is {clock[i + 1]:g}.")
    if values.ndim not in (1, 2) or len(values) != len(clock):
        raise InputError(
            "points", f"must hold a number or a row of numbers for each of the {len(clock)} times."
        )
    return clock, values
