"""The cycle of a linkage with one driver: all the poses that one assembly mode leads to."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.geometry.rotations import TURN, wrap
from pykin.loops.assembly import assemblies
from pykin.loops.equations import SINGULAR
from pykin.loops.following import Track, straight
from pykin.loops.mobility import driven
from pykin.loops.model import ClosedChain

# A linkage may need several turns of its crank to come back to a pose, as a kite needs two.
_MOST_TURNS = 6
# A cylinder that nothing stops is drawn out by this many sizes.
_STROKE = 2
# It is drawn in to this. At no length at all, its ends are one pivot that the links could swing about.
_SHORTEST = 1e-5
_SAME = 1e-5
# A curve is drawn through this many poses for each turn.
_DRAWN = 150
_PROBES, _MOST_CIRCUITS = 36, 32


@dataclass(frozen=True, eq=False)
class Cycle:
    """The driver runs from `low` to `high`. If it `repeats` it goes on round, and otherwise it rocks back.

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
        """At the driver's values (N,)."""
        if self.repeats:
            return self.tracks[0].states((q - self.start) % (self.high - self.low) / self.spans[0])
        offsets = np.clip(q, self.low, self.high) - self.start
        states = np.empty((len(q), len(self.chain.names) + len(self.chain.links)), complex)
        for track, span, own in zip(self.tracks, self.spans, (offsets >= 0, offsets < 0), strict=True):
            if own.any():
                states[own] = track.states(offsets[own] / (span or 1))
        return states

    def spread(self, count: int) -> Floats:
        """Values that draw it smoothly. They crowd towards a dead point, where the links move fastest."""
        shares = np.linspace(0, 1, count)
        return self.low + (self.high - self.low) * (
            shares if self.repeats else (1 - np.cos(np.pi * shares)) / 2
        )

    @cached_property
    def outline(self) -> Complexes:
        """The states at such values."""
        return self.states(
            self.spread(max(int(_DRAWN * (self.high - self.low) * self.chain.turns[0] / TURN), _DRAWN) + 1)
        )

    def value_for(self, q: float, near: float) -> float | None:
        """The driver's value in the cycle that is `q` but for whole turns, and nearest to another."""
        if self.repeats:
            return float((near + wrap(q - near)) % self.high)
        laps = np.arange(-2 * _MOST_TURNS, 2 * _MOST_TURNS + 1) * TURN * self.chain.turns[0]
        inside = [each for each in (q + laps).tolist() if self.low - 1e-8 <= each <= self.high + 1e-8]
        return min(inside, key=lambda each: abs(each - near), default=None)

    def reversals(self, measure: Callable[[Complexes], Floats]) -> list[float]:
        """The driver's values at which a measure of the states turns back."""

        def along(q: Floats) -> Floats:
            return measure(self.states(q.ravel())).reshape(q.shape)

        q = self.spread(len(self.outline))
        q = np.append(q[-2] - self.high, q) if self.repeats else q
        steps = np.diff(along(q))
        turning = np.flatnonzero(steps[:-1] * np.where(steps[1:] == 0, -steps[:-1], steps[1:]) < -1e-24) + 1
        found, width = q[turning], (q[turning + 1] - q[turning - 1]) / 2
        for share in (1, 0.03, 0.003) if len(found) else ():
            # The vertex of the parabola through three poses.
            before, at, after = along(found + np.outer([-share, 0, share], width))
            bend = np.where(before - 2 * at + after == 0, np.inf, before - 2 * at + after)
            found = found + width * np.clip(share * (before - after) / (2 * bend), -1, 1)
        return sorted(((found + 1e-6) % self.high - 1e-6 if self.repeats else found).tolist())

    def passes(self, q: float, state: Complexes) -> bool:
        if not (self.repeats or self.low - 1e-8 <= q <= self.high + 1e-8):
            return False
        return bool(self.chain.apart(self.states(np.array([q]))[0], state) < _SAME)

    @cached_property
    def dead_points(self) -> tuple[float, ...]:
        """The driver's values at which it can go no farther. A limit is none."""
        ends = zip((self.low, self.high), self.tracks[::-1], strict=False)
        stopped = np.array([value for value, track in ends if track.end < 1 and not self.repeats])
        return tuple(stopped[self._stiffness(stopped) < 100 * SINGULAR].tolist())

    @cached_property
    def change_points(self) -> tuple[float, ...]:
        """The driver's values at which another assembly mode crosses this one."""
        each = (
            self.start + span * track.crossings for track, span in zip(self.tracks, self.spans, strict=True)
        )
        values = np.concatenate(list(each))
        if self.repeats:
            period = self.high - self.low
            values = (values[values < self.start + period] - self.low + _SAME) % period + self.low - _SAME
        values = np.sort(values[self._stiffness(values) < 10 * SINGULAR])
        return tuple(values[np.diff(values, prepend=-np.inf) > _SAME].tolist())

    def _stiffness(self, q: Floats) -> Floats:
        return driven(self.chain).stiffness(self.states(q), q[:, None]) if len(q) else q


def cycle_through(chain: ClosedChain, q: float, state: Complexes) -> Cycle:
    """One that repeats is counted from 0, in whole turns of its crank."""
    turns, (least, most) = bool(chain.turns[0]), chain.drivers[0].limits
    q, state = _off_singularity(chain, q, state)

    def stroke(limit: float) -> tuple[Track, float]:
        """Towards a limit, with its span. A crank that has none goes on past one turn only if it must."""
        way, farthest = limit - q, _MOST_TURNS * TURN if turns else _STROKE * chain.size
        is_open = bool(np.isinf(limit))
        spans = [TURN, farthest][not turns :] if is_open else [min(abs(way), farthest if turns else np.inf)]
        for span in np.copysign(spans, way).tolist():
            track = straight(driven(chain), state, np.array([q]), np.array([q + span]))
            if track.end < 1 or _laps(track, span, state):
                break
        return track, span

    up, upwards = stroke(max(most, q))
    if turns and np.isinf([least, most]).all() and (laps := _laps(up, upwards, state)):
        return Cycle(chain, q, (up,), (upwards,), 0.0, laps * TURN, True)
    down, downwards = stroke(min(least if turns else max(least, _SHORTEST * chain.size), q))
    return Cycle(
        chain, q, (up, down), (upwards, downwards), q + downwards * down.end, q + upwards * up.end, False
    )


def _laps(track: Track, span: float, state: Complexes) -> int:
    """After how many whole turns a crank's track is back in its first state, or 0."""
    chain = track.system.chain
    places = (
        np.arange(1, int(abs(span) * track.end / TURN + 1e-9) * chain.turns[0] + 1) * TURN / (abs(span) or 1)
    )
    is_back = chain.apart(track.states(places), state) < _SAME if len(places) else places > 0
    return int(is_back.argmax()) + 1 if is_back.any() else 0


def all_cycles(chain: ClosedChain) -> tuple[list[Cycle], bool]:
    """Those through any mode at evenly spaced values of the driver, and whether there was room for all."""
    low, high = (0, TURN) if chain.turns[0] else (0, (1 + _STROKE) * chain.size)
    low, high = np.where(np.isfinite(chain.drivers[0].limits), chain.drivers[0].limits, (low, high))
    probes = low + (high - low) * (np.arange(_PROBES) + 0.37) / _PROBES
    found, cycles = assemblies(driven(chain), probes[:, None]), list[Cycle]()
    # With more modes than that at each value, there is no room for all their cycles anyway.
    few = np.arange(len(found.owners)) - np.searchsorted(found.owners, found.owners) <= _MOST_CIRCUITS
    q, states = probes[found.owners[few]], found.states[few]
    while len(q) and len(cycles) < _MOST_CIRCUITS:
        cycles.append(cycle := cycle_through(chain, float(q[0]), states[0]))
        new = np.arange(len(q)) > 0
        for lap in range(-_MOST_TURNS, _MOST_TURNS + 1) if chain.turns[0] else [0]:
            if (inside := (cycle.low <= q + lap * TURN) & (q + lap * TURN <= cycle.high)).any():
                new[inside] &= chain.apart(cycle.states(q[inside] + lap * TURN), states[inside]) > _SAME
        q, states = q[new], states[new]
    return cycles, bool(few.all() and not len(q))


def _off_singularity(chain: ClosedChain, q: float, state: Complexes) -> tuple[float, Complexes]:
    """A singular pose belongs to two modes, so the cycle is that of a pose just beside it."""
    system, values = driven(chain), np.array([q])
    if system.stiffness(state, values) < SINGULAR:
        for step in np.array([1e-3, -1e-3]) * system.held.scale:
            if (track := straight(system, state, values, values + step)).end == 1:
                return q + float(step), track.states(np.ones(1))[0]
    return q, state
