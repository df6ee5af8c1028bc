"""The cycle of a linkage with one driver: all the poses that one assembly mode leads to."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.geometry.rotations import TURN, wrap
from pykin.loops.coordinates import of_drivers
from pykin.loops.following import Track, straight, straight_in_steps
from pykin.loops.mobility import driven
from pykin.loops.model import ClosedChain
from pykin.loops.solvers.assembly import assemblies
from pykin.loops.solvers.elimination import MOST_UNKNOWNS
from pykin.loops.solvers.equations import SINGULAR
from pykin.serial.chain import NO_LIMITS
from pykin.serial.limits import fit_to_limits
from pykin.stepwise import Stepwise, at_once

# A linkage may need several turns of its crank to come back to a pose, as a kite needs two.
_MOST_TURNS = 6
# A cylinder that nothing stops is drawn out by this many sizes.
_STROKE = 2
# It is drawn in to this. At no length at all, its ends are one pivot that the links could swing about.
_SHORTEST = 1e-5
# Two poses this close, in sizes or radians, are the same pose.
SAME_POSE = 1e-5
# A curve is drawn through this many poses for each turn.
_POSES_A_TURN = 150
# The two modes that meet at a dead point are this close, in sizes, where a cycle ends just before it.
_MEETING = 1e-2
# A value of the driver this far past an end of its cycle is at that end.
_PAST_AN_END = 1e-8
# A value this close below a whole number of turns or strokes is that number.
_WHOLE = 1e-9
# A change of a measure below this, from one pose to the next, is rounding.
_NO_CHANGE = 1e-12
# A reversal this close before the end of a cycle that repeats is at its start.
_AT_THE_START = 1e-6
# A step of the driver, in radians or sizes, that leaves a singular pose behind.
_OFF_SINGULAR = 1e-3


@dataclass(frozen=True, eq=False)
class Cycle:
    """The poses of one mode as the driver runs from `low` to `high`, and then `repeats` or rocks back.

    The `tracks` run from the value `start` by their `spans`: upwards, and for one that rocks, downwards too.
    """

    chain: ClosedChain
    start: float
    tracks: tuple[Track, ...]
    spans: tuple[float, ...]
    low: float
    high: float
    repeats: bool

    def states(self, q: Floats) -> Complexes:
        """The states at the driver's values (N,)."""
        if self.repeats:
            return self.tracks[0].states((q - self.start) % (self.high - self.low) / self.spans[0])
        offsets = np.clip(q, self.low, self.high) - self.start
        states = np.empty((len(q), len(self.chain.names) + len(self.chain.links)), complex)
        for track, span, own in zip(self.tracks, self.spans, (offsets >= 0, offsets < 0), strict=True):
            if own.any():
                states[own] = track.states(offsets[own] / (span or 1))
        return states

    def spread(self, count: int) -> Floats:
        """Values that draw the cycle smoothly. They crowd towards a dead point, where links move fast."""
        shares = np.linspace(0, 1, count)
        if not self.repeats:
            shares = (1 - np.cos(np.pi * shares)) / 2
        return self.low + (self.high - self.low) * shares

    @cached_property
    def outline(self) -> Complexes:
        """Enough states to draw the whole cycle."""
        count = int(_POSES_A_TURN * (self.high - self.low) / TURN) if self.chain.turns[0] else 0
        return self.states(self.spread(max(count, _POSES_A_TURN) + 1))

    def value_for(self, q: float, near: float) -> float | None:
        """The driver's value in the cycle that is `q` but for whole turns, and nearest to another."""
        if self.repeats:
            return float((near + wrap(q - near)) % self.high)
        laps = range(-2 * _MOST_TURNS, 2 * _MOST_TURNS + 1) if self.chain.turns[0] else [0]
        inside = filter(self._is_between_ends, (float(q + lap * TURN) for lap in laps))
        return min(inside, key=lambda each: abs(each - near), default=None)

    def _is_between_ends(self, q: float) -> bool:
        return self.low - _PAST_AN_END <= q <= self.high + _PAST_AN_END

    def reversals(self, measure: Callable[[Complexes], Floats]) -> list[float]:
        """The driver's values at which a measure of the states turns back."""

        def along(q: Floats) -> Floats:
            return measure(self.states(q.ravel())).reshape(q.shape)

        q = self.spread(len(self.outline))
        if self.repeats:
            # One value from before the start, so that a reversal at the start is seen.
            q = np.append(q[-2] - self.high, q)
        steps = np.diff(along(q))
        rise, next_rise = steps[:-1], np.where(steps[1:] == 0, -steps[:-1], steps[1:])
        turning = np.flatnonzero(rise * next_rise < -(_NO_CHANGE**2)) + 1
        if not len(turning):
            return []
        found, width = q[turning], (q[turning + 1] - q[turning - 1]) / 2
        for share in (1, 0.03, 0.003):
            # The vertex of the parabola through three poses, which are closer each time.
            before, at, after = along(found + np.outer([-share, 0, share], width))
            bend = before - 2 * at + after
            vertex = share * (before - after) / (2 * np.where(bend == 0, np.inf, bend))
            found = found + width * np.clip(vertex, -1, 1)
        if self.repeats:
            found = (found + _AT_THE_START) % self.high - _AT_THE_START
        return sorted(found.tolist())

    def passes(self, q: float, state: Complexes) -> bool:
        """Whether the cycle has this state at this value of the driver."""
        if not (self.repeats or self._is_between_ends(q)):
            return False
        return bool(self.chain.apart(self.states(np.array([q]))[0], state) < SAME_POSE)

    @cached_property
    def dead_points(self) -> tuple[float, ...]:
        """The driver's values at which it can go no farther. A limit is none."""
        ends = zip((self.low, self.high), self.tracks[::-1], strict=False)
        stopped = np.array([value for value, track in ends if track.end < 1 and not self.repeats])
        return tuple(stopped[self._stiffness(stopped) < 100 * SINGULAR].tolist())

    @cached_property
    def end_states(self) -> Complexes:
        """The states at `low` and `high`. A dead point lies halfway between the two modes that meet there.

        If it takes a search to find the other mode, which is seconds in the page, the cycle's own end serves.
        """
        ends = np.array([self.low, self.high])
        states = self.states(ends)
        if any(group.unknowns > MOST_UNKNOWNS for group in driven(self.chain).groups):
            return states
        for end in np.flatnonzero(np.isin(ends, self.dead_points)):
            modes = assemblies(driven(self.chain), ends[end, None, None], states[end]).states
            if len(meeting := modes[self.chain.apart(modes, states[end]) < _MEETING]):
                states[end] = meeting.mean(axis=0)
        return states

    @cached_property
    def change_points(self) -> tuple[float, ...]:
        """The driver's values at which another assembly mode crosses this one."""
        each = (
            self.start + span * track.crossings for track, span in zip(self.tracks, self.spans, strict=True)
        )
        values = np.concatenate(list(each))
        if self.repeats:
            period = self.high - self.low
            values = (
                (values[values < self.start + period] - self.low + SAME_POSE) % period + self.low - SAME_POSE
            )
        values = np.sort(values[self._stiffness(values) < 10 * SINGULAR])
        return tuple(values[np.diff(values, prepend=-np.inf) > SAME_POSE].tolist())

    def _stiffness(self, q: Floats) -> Floats:
        return driven(self.chain).stiffness(self.states(q), q[:, None]) if len(q) else q


def cycle_through(chain: ClosedChain, q: float, state: Complexes) -> Cycle:
    """The part of a mode's motion that is within the driver's limits, or all of it if no part is.

    One that repeats is counted from 0, in whole turns of its crank.
    """
    return at_once(cycle_in_steps(chain, q, state))


def cycle_in_steps(chain: ClosedChain, q: float, state: Complexes) -> Stepwise[Cycle]:
    """The work of `cycle_through`, with pauses."""
    q, state = _off_singularity(chain, q, state)
    inside = yield from _into_limits(chain, q, state)
    q, state = inside or (q, state)
    least, most = bounds_of(chain, q, _driver_limits(chain) if inside else NO_LIMITS)

    def stroke(bound: float) -> Stepwise[tuple[Track, float]]:
        """The track to a bound, and its span. With no bound, a crank turns again only if it must."""
        farthest = _MOST_TURNS * TURN if chain.turns[0] else np.inf
        spans = [TURN, farthest] if np.isinf(bound) else [min(abs(bound - q), farthest)]
        for span in np.copysign(spans, bound - q).tolist():
            track = yield from straight_in_steps(driven(chain), state, np.array([q]), np.array([q + span]))
            if track.end < 1 or _laps(track, span, state):
                break
        return track, span

    up, upwards = yield from stroke(most)
    if np.isinf(most) and (laps := _laps(up, upwards, state)):
        return Cycle(chain, start=q, tracks=(up,), spans=(upwards,), low=0.0, high=laps * TURN, repeats=True)
    down, downwards = yield from stroke(least)
    return Cycle(
        chain,
        start=q,
        tracks=(up, down),
        spans=(upwards, downwards),
        low=q + downwards * down.end,
        high=q + upwards * up.end,
        repeats=False,
    )


def bounds_of(chain: ClosedChain, q: float, limits: tuple[float, float] | None = None) -> tuple[float, float]:
    """The values between which a cycle through `q` is followed. `limits` take the place of the driver's own.

    A crank with no limit has no bounds. A crank with one limit goes whole turns from it, and a cylinder with
    no upper limit goes whole `_STROKE`s from where it is drawn: as many as it takes to reach `q`.
    """
    least, most = limits or _driver_limits(chain)

    def past_q(start: float, stroke: float) -> float:
        return start + stroke * max(math.ceil((q - start) / stroke - _WHOLE), 1)

    if not chain.turns[0]:
        drawn = float(of_drivers(chain).values(chain.as_drawn)[0])
        if np.isinf(most):
            most = past_q(max(drawn, least), _STROKE * chain.size)
        return max(least, min(_SHORTEST * chain.size, q)), most
    if np.isinf(least) == np.isinf(most):
        return least, most
    if np.isinf(least):
        return past_q(most, -TURN), most
    return least, past_q(least, TURN)


def _into_limits(chain: ClosedChain, q: float, state: Complexes) -> Stepwise[tuple[float, Complexes] | None]:
    """The nearest value within the limits that the mode gets to, and its state there."""
    limits = _driver_limits(chain)
    if chain.turns[0]:
        q = float(fit_to_limits(chain.actuators, np.array([q]), np.array([q]))[0])
    if limits[0] <= q <= limits[1]:
        return q, state
    # Each limit, and how far the driver has to go to it. A crank can go round either way.
    if chain.turns[0]:
        ways = [(limits[0], (limits[0] - q) % TURN), (limits[1], -((q - limits[1]) % TURN))]
    else:
        ways = [(limit, limit - q) for limit in limits if np.isfinite(limit)]
    for limit, way in sorted(ways, key=lambda each: abs(each[1])):
        track = yield from straight_in_steps(driven(chain), state, np.array([q]), np.array([q + way]))
        if track.end == 1:
            return limit, track.states(np.ones(1))[0]
    return None


def _laps(track: Track, span: float, state: Complexes) -> int:
    """After how many whole turns a crank's track is back in its first state, or 0."""
    chain = track.system.chain
    turns = int(abs(span) * track.end / TURN + _WHOLE)
    if not (chain.turns[0] and turns):
        return 0
    after_each_turn = track.states(np.arange(1, turns + 1) * TURN / abs(span))
    is_back = chain.apart(after_each_turn, state) < SAME_POSE
    return int(is_back.argmax()) + 1 if is_back.any() else 0


def _off_singularity(chain: ClosedChain, q: float, state: Complexes) -> tuple[float, Complexes]:
    """The pose itself, or for a singular one, which belongs to two modes, a pose just beside it."""
    system, values = driven(chain), np.array([q])
    if system.stiffness(state, values) < SINGULAR:
        for step in np.array([_OFF_SINGULAR, -_OFF_SINGULAR]) * system.held.scale:
            if (track := straight(system, state, values, values + step)).end == 1:
                return q + float(step), track.states(np.ones(1))[0]
    return q, state


def _driver_limits(chain: ClosedChain) -> tuple[float, float]:
    """The only driver's limits, with its motor's range."""
    low, high = chain.actuators.limits[:, 0].tolist()
    return low, high
