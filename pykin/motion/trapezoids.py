"""Moves that speed up, cruise and slow down, within limits."""

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Floats
from pykin.inputs import InputError
from pykin.motion.polynomials import Move

# Two times that differ by less than this fraction differ by rounding.
_TOGETHER = 2e-15


def trapezoid(start: ArrayLike, end: ArrayLike, max_velocity: ArrayLike, max_acceleration: ArrayLike) -> Move:
    """The quickest move from rest to rest within the limits, which are one for all joints or one for each.

    The slowest joint sets the duration T. The others take as long, and speed up for as long as it does where
    their limits allow: a joint that goes Δ with ramps of length t cruises at Δ/(T − t).

    >>> trapezoid(0, 10, 2, 1).times
    array([0., 2., 5., 7.])
    """
    first = inputs.array(start, "start")
    if first.ndim > 1 or not first.size:
        raise InputError("start", "must be a number or a row of joint values.")
    last = inputs.array(end, "end", first.shape)
    v = checked_limit(max_velocity, "max_velocity", first.shape)
    a = checked_limit(max_acceleration, "max_acceleration", first.shape)
    distance = np.abs(last - first)
    # On its own, a joint ramps for v/a. One that has no room to reach its speed makes a triangle.
    own_ramps = np.minimum(v / a, np.sqrt(distance / a))
    own_times = np.maximum(2 * own_ramps, own_ramps + distance / v)
    if not (T := float(own_times.max())):
        return Move(np.zeros(2), np.stack([first, 0 * first, 0 * first])[None])
    if T > inputs.LARGEST:
        raise InputError("max_velocity", f"is so low that the move would take {T:.3g}.")
    # A shorter ramp than the lesser root of a·t·(T − t) = Δ would break the limit on acceleration, and a
    # longer one than T − Δ/v that on velocity.
    shortest = distance / a / (T / 2 + np.sqrt(np.maximum(T * T / 4 - distance / a, 0)))
    longest = T - distance / v - _TOGETHER * T
    of_the_slowest = own_ramps.ravel()[own_times.argmax()]
    in_step = np.maximum(np.minimum(of_the_slowest, longest), shortest)
    return _through_phases(first, last - first, np.where(own_times < T, in_step, own_ramps), T)


def _through_phases(first: Floats, change: Floats, ramp: Floats, T: float) -> Move:
    """A parabola for each joint, between every two times at which some joint changes phase."""
    times = np.sort(np.concatenate([[0, T], np.ravel(ramp), T - np.ravel(ramp)]))
    times = times[np.append(True, np.diff(times) > _TOGETHER * times[1:])]
    times[-1] = T
    t = times[:-1].reshape(-1, *[1] * first.ndim)
    middle = t + np.diff(times).reshape(t.shape) / 2
    cruise = change / (T - ramp)
    a, left = cruise / ramp, T - t
    # Each choice is for speeding up, for slowing down, and otherwise for cruising.
    phases = [middle < ramp, middle > T - ramp]
    position = np.select(phases, [a * t * t / 2, change - a * left * left / 2], cruise * (t - ramp / 2))
    velocity = np.select(phases, [a * t, a * np.minimum(left, ramp)], cruise + 0 * t)
    acceleration = np.select(phases, [a, -a], 0)
    return Move(times, np.stack([first + position, velocity, acceleration / 2], 1) + 0.0)


def checked_limit(value: ArrayLike, field: str, shape: tuple[int, ...]) -> Floats:
    limit = inputs.array(value, field, *dict.fromkeys([(), shape]))
    if (limit < 1 / inputs.LARGEST).any():
        raise InputError(field, f"must be above zero, not {limit.min():g}, or the move would never end.")
    return np.broadcast_to(limit, shape)
