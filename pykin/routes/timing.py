"""A smooth path of the joints through many poses, and a timing of it within all limits.

The path is cubics q(s), with s the way that the joints have gone. With x = ṡ², as in `dynamics/quickest.py`,

    q̇² = q′²·x,    q̈ = q′·s̈ + q″·x,    τ = a·s̈ + b·x + c.

Each cell between two poses gets a ceiling on x, and from what that leaves of each limit, a bound on |s̈|.
Since that bound does not depend on x, the passes for speeding up and for braking are running minima. That
takes no loop, however long the path, and gives up a little time in the bends.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.geometry.rotations import TURN
from pykin.geometry.vectors import norm
from pykin.motion.polynomials import Move
from pykin.routes.demands import Demands
from pykin.serial.chain import Chain
from pykin.serial.forward import jacobian

# In radians or arm sizes: a cell is at least this long. In one that would be shorter, the arm rests.
_SHORTEST = 1e-9
# A bend may take this share of an acceleration or a torque. The rest is for speeding up and braking.
_FOR_BENDS = 0.8
# Torques are worked out at the poses, so this share of a rating is left for what happens between them.
_RESERVE = 0.02
# A cell whose ends are both above this share of its ceiling is crossed at one even acceleration.
_CRUISING = 0.8
# No x, and no s̈, is above this.
_HIGHEST = 1e6


@dataclass(frozen=True, eq=False)
class Spline:
    """Cubics through poses (M, dof), which may have a corner only where the arm `rests`.

    Its own arrays have a row for each joint and a column for each cell.
    """

    chain: Chain
    q: Floats
    rests: Bools

    @cached_property
    def _steps(self) -> Floats:
        return np.diff(np.ascontiguousarray(self.q.T), axis=1)

    @cached_property
    def lengths(self) -> Floats:
        squares = np.square(self._steps / self.chain.scale[:, None]).sum(axis=0)
        return np.asarray(np.maximum(np.sqrt(squares), _SHORTEST))

    @property
    def is_still(self) -> Bools:
        return np.asarray(self.lengths <= _SHORTEST)

    @cached_property
    def stops(self) -> Bools:
        """Where it rests, and both ends of each cell of no length."""
        return np.asarray(self.rests | np.append(self.is_still, True) | np.append(True, self.is_still))

    @cached_property
    def slopes(self) -> tuple[Floats, Floats, Floats]:
        """q′ at the start of each cell, its mean, and q′ at its end.

        Each is that of a parabola through three poses.
        """
        h, mean = self.lengths, self._steps / self.lengths
        inner = (h[1:] * mean[:, :-1] + h[:-1] * mean[:, 1:]) / (h[:-1] + h[1:])
        inner = np.hstack([mean[:, :1], inner, mean[:, -1:]])
        starts, ends = self.stops[:-1], self.stops[1:]
        start, end = np.where(starts, mean, inner[:, :-1]), np.where(ends, mean, inner[:, 1:])
        return np.where(starts, 2 * mean - end, start), mean, np.where(ends, 2 * mean - start, end)

    @cached_property
    def bends(self) -> tuple[Floats, Floats]:
        """q″ at the start and at the end of each cell."""
        start, mean, end = self.slopes
        return (6 * mean - 4 * start - 2 * end) / self.lengths, (
            2 * start + 4 * end - 6 * mean
        ) / self.lengths

    @cached_property
    def middles(self) -> Floats:
        """The pose in the middle of each cell: (M − 1, dof)."""
        start, _, end = self.slopes
        return np.asarray(self.q[:-1] + (self._steps / 2 + self.lengths * (start - end) / 8).T)

    @property
    def tool_rates(self) -> Floats:
        """The tool's way for a unit of s: the most of that at each cell's start, middle and end."""
        start, mean, end = self.slopes
        q, slopes = (
            np.array([self.q[:-1], self.middles, self.q[1:]]),
            np.array([start, 1.5 * mean - (start + end) / 4, end]),
        )
        velocities = np.einsum("knij,kjn->kni", jacobian(self.chain, q)[..., :3, :], slopes)
        return np.asarray(norm(velocities).max(axis=0))

    @cached_property
    def cubics(self) -> Move:
        """q(s)."""
        first, last = self.bends
        terms = [self.q[:-1].T, self.slopes[0], first / 2, (last - first) / (6 * self.lengths)]
        return Move(np.append(0, self.lengths.cumsum()), np.transpose(terms, (2, 0, 1)))


@dataclass(frozen=True, eq=False)
class Timing:
    """In each cell the arm speeds up, cruises and brakes, and then waits. Any of these may take no time.

    Attributes:
        speeds: ṡ at the start of each of the four, (4, cells).
        seconds, accelerations: How long each takes, and s̈ in it.
        too_weak: For each cell, a joint that cannot even hold the arm there, or else −1.
    """

    spline: Spline
    first_wait: float
    speeds: Floats
    seconds: Floats
    accelerations: Floats
    too_weak: Ints

    @cached_property
    def departures(self) -> Floats:
        """When the arm leaves each pose."""
        return np.asarray(self.first_wait + np.append(0, self.seconds.sum(axis=0).cumsum()))

    @cached_property
    def arrivals(self) -> Floats:
        return np.asarray(self.departures - np.append(self.first_wait, self.seconds[3]))

    @cached_property
    def progress(self) -> Move:
        """s(t)."""
        gone = self.speeds * self.seconds + self.accelerations * self.seconds**2 / 2
        starts = self.spline.cubics.times[:-1] + gone.cumsum(axis=0) - gone
        pieces = np.vstack(
            [np.zeros(3), np.transpose([starts, self.speeds, self.accelerations / 2]).reshape(-1, 3)]
        )
        seconds = np.append(self.first_wait, self.seconds.T)
        is_kept = seconds > 0 if seconds.any() else np.arange(len(seconds)) == 0
        return Move(np.append(0, seconds[is_kept].cumsum()), pieces[is_kept])


def timed(spline: Spline, demands: Demands, least_seconds: Floats, waits: Floats, carries: Bools) -> Timing:
    """A timing in which each cell takes at least so many seconds. The arm `waits` at each pose.

    In each cell, it `carries` its payload or not.
    """
    (start, mean, end), (first, last), h = spline.slopes, spline.bends, spline.lengths
    # A parabola stays within its Bézier control points.
    middle, limits = 3 * mean - start - end, demands.accelerations[:, None]
    least, most = np.minimum(np.minimum(start, end), middle), np.maximum(np.maximum(start, end), middle)
    slope, rising, falling = (
        np.maximum(most, -least),
        np.maximum(first, last) / limits,
        np.maximum(-first, -last) / limits,
    )
    # The share of each limit that a unit of s̈ takes. A unit of x takes its share from speeding up if the
    # joint is bent the way that it goes, and otherwise from braking.
    per_acceleration, goes_up, goes_down = slope / limits, most > 0, least < 0
    per_x = np.array(
        [np.maximum(rising * goes_up, falling * goes_down), np.maximum(falling * goes_up, rising * goes_down)]
    ).clip(0)
    too_weak = np.full(len(h), -1)
    if demands.dynamics and np.isfinite(spline.chain.effort_limits).any():
        of_acceleration, of_x, too_weak = _of_torques(spline, demands.dynamics, carries)
        per_acceleration, per_x = (
            np.vstack([per_acceleration, of_acceleration]),
            np.hstack([per_x, [of_x, of_x]]),
        )
    slowness = np.maximum((slope / demands.speeds[:, None]).max(axis=0), least_seconds / h) ** 2
    ceilings = 1 / np.maximum(np.maximum(slowness, per_x.max(axis=(0, 1)) / _FOR_BENDS), 1 / _HIGHEST)

    # Even with no bends, it could not get faster than this. So the bends need to be allowed no more.
    most_accelerations = np.array([1 / np.maximum(per_acceleration.max(axis=0), 1 / _HIGHEST)] * 2)
    _, ceilings = _paces(spline, ceilings, most_accelerations)
    most_accelerations = 1 / np.maximum((per_acceleration / (1 - per_x * ceilings)).max(axis=1), 1 / _HIGHEST)
    x, peaks = _paces(spline, ceilings, most_accelerations)

    v0, v1, peak, zero = np.sqrt(x[:-1]), np.sqrt(x[1:]), np.sqrt(peaks), np.zeros(len(h))
    up, down = (peak - v0) / most_accelerations[0], (peak - v1) / most_accelerations[1]
    level = np.maximum(h - (peak + v0) / 2 * up - (peak + v1) / 2 * down, 0) / peak
    is_even = np.minimum(x[:-1], x[1:]) > _CRUISING * ceilings
    evenly = 2 * h / np.where(is_even, v0 + v1, 1)
    seconds = np.array([*np.where(is_even, [evenly, zero, zero], [up, level, down]), waits[1:]])
    accelerations = np.array(
        [np.where(is_even, (v1 - v0) / evenly, most_accelerations[0]), zero, -most_accelerations[1], zero]
    )
    seconds[:3, spline.is_still] = 0
    return Timing(spline, float(waits[0]), np.array([v0, peak, peak, zero]), seconds, accelerations, too_weak)


def _paces(spline: Spline, ceilings: Floats, most_accelerations: Floats) -> tuple[Floats, Floats]:
    """The highest x at each pose, and within each cell.

    `most_accelerations` are the most s̈ up and down, (2, cells).

    Over a cell, x changes by at most 2·s̈·h.
    """
    x = np.where(spline.stops, 0, np.minimum(np.append(ceilings, 0), np.append(0, ceilings)))
    gains, losses = (
        np.append(0, each.cumsum()) for each in np.minimum(2 * most_accelerations * spline.lengths, ceilings)
    )
    speeding_up = gains + np.minimum.accumulate(x - gains)
    braking = np.minimum.accumulate((x + losses)[::-1])[::-1] - losses
    x, (up, down) = np.clip(np.minimum(speeding_up, braking), 0, x), most_accelerations
    peaks = (down * x[:-1] + up * x[1:] + 2 * up * down * spline.lengths) / (up + down)
    return x, np.maximum(np.minimum(peaks, ceilings), np.maximum(x[:-1], x[1:]))


def _of_torques(spline: Spline, arm: ArmDynamics, carries: Bools) -> tuple[Floats, Floats, Ints]:
    """The shares, as in `timed`, of what gravity leaves of each rating; and where it leaves nothing."""
    q, ratings = np.array([spline.q[:-1], spline.q[1:]]), arm.chain.effort_limits
    carried = np.broadcast_to(arm.payload.mass * carries, q.shape[:2])
    slopes, bends = np.transpose(spline.slopes[::2], (0, 2, 1)), np.transpose(spline.bends, (0, 2, 1))
    left = (1 - _RESERVE) * ratings - np.abs(arm.efforts(q, carried=carried)).max(axis=0)
    is_weak = left < _RESERVE / 2 * np.where(np.isfinite(ratings), ratings, 0)
    terms = arm.weightless.inverse_dynamics(
        q, np.array([0 * slopes, slopes]), np.array([slopes, bends]), carried
    )
    of_acceleration, of_x = np.abs(terms).max(axis=1) / np.where(is_weak, np.inf, left)
    return of_acceleration.T, of_x.T, np.where(is_weak.any(axis=1), is_weak.argmax(axis=1), -1)


def joint_move_seconds(starts: Floats, ends: Floats, demands: Demands, wraps: Bools, thrift: float) -> Floats:
    """The time of the straight move from rest at each start to rest at each end: (A, dof), (B, dof) → (A, B).

    The joints that `wraps` names go the short way round.
    The share `thrift` of each joint's own time is added.
    """
    cruising, pushing, own_times = np.zeros((3, len(starts), len(ends)))
    for joint, is_short in enumerate(wraps.tolist()):
        way = ends[:, joint] - starts[:, joint, None]
        way = np.abs(way - TURN * np.rint(way / TURN) if is_short else way)
        np.maximum(pushing, way / demands.accelerations[joint], out=pushing)
        way /= demands.speeds[joint]
        np.maximum(cruising, way, out=cruising)
        own_times += way
    # The speed makes a trapezoid, or else a triangle.
    is_long = cruising**2 > pushing
    seconds = np.where(is_long, cruising + pushing / np.where(is_long, cruising, 1), 2 * np.sqrt(pushing))
    return np.asarray(seconds + thrift * own_times)
