"""A closed chain's move in one mode, and what it meets on the way."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Complexes, Floats
from pykin.loops.coordinates import of_drivers, of_output
from pykin.loops.cycles import Cycle
from pykin.loops.following import Track, follow
from pykin.loops.mobility import driven
from pykin.loops.model import ClosedChain
from pykin.loops.rates import Motion, Slopes, at_unit_speed
from pykin.loops.solvers.equations import CLOSED, SINGULAR
from pykin.loops.solvers.systems import System
from pykin.motion.marks import Kind, Mark, limit_breaches
from pykin.motion.planar_paths import PlanarPath
from pykin.motion.polynomials import Move
from pykin.serial.limits import fit_to_limits

# Each piece of a path is looked at so many times, for what it meets.
_SCANNED = 200
# A path that starts this far from closing the loops, in sizes, starts out of reach.
_OPEN = 1e3 * CLOSED
# In seconds: a cycle with no travel still takes this long, so that its times rise.
_INSTANT = 1e-9
# Rates this near a change point, in radians or sizes, come from a cubic through poses at these multiples.
_BESIDE, _NODES = 3e-3, np.array([-2, -1, 1, 2])


class LinkageMove(ABC):
    """The poses and rates of a closed chain over time."""

    @property
    @abstractmethod
    def chain(self) -> ClosedChain: ...

    @property
    @abstractmethod
    def times(self) -> Floats:
        """The times at which the move's pieces begin and end."""

    @property
    def duration(self) -> float:
        return float(self.times[-1] - self.times[0])

    @abstractmethod
    def poses(self, times: Floats) -> tuple[Floats, Complexes]:
        """The drivers' values, unbroken by whole turns, and the states."""

    @abstractmethod
    def motion(self, times: Floats) -> Motion: ...

    @property
    @abstractmethod
    def marks(self) -> list[Mark]: ...

    def sample(self, t: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The drivers' values, rates and accelerations at times (N,)."""
        times = np.asarray(t, float)
        _, rates, accelerations = self.motion(times).of(of_drivers(self.chain))
        return self.poses(times)[0], rates + 0.0, accelerations + 0.0

    def tool(self, times: Floats, count: int) -> Floats:
        """The value, rate and acceleration of the first `count` of the tool's x, y and φ: (3, N, count)."""
        values = self.motion(times).of(of_output(self.chain, count))
        values[0, :, 2:] = np.unwrap(values[0, :, 2:], axis=0)
        return values

    def mark(self, kind: Kind, time: float, text: str) -> Mark:
        place = self.chain.points(self.poses(np.array([time]))[1][0])[self._marked_point]
        return Mark(kind, time, np.array([place.real, place.imag, 0]), text)

    @property
    def _marked_point(self) -> int:
        return self.chain.output


@dataclass(frozen=True, eq=False)
class StillMove(LinkageMove):
    """A second in which nothing happens, for a linkage that has no drivers to move it."""

    linkage: ClosedChain
    q: Floats
    state: Complexes

    @property
    def chain(self) -> ClosedChain:
        return self.linkage

    @property
    def times(self) -> Floats:
        return np.array([0.0, 1.0])

    def poses(self, times: Floats) -> tuple[Floats, Complexes]:
        return np.tile(self.q, (len(times), 1)), np.tile(self.state, (len(times), 1))

    def motion(self, times: Floats) -> Motion:
        states = self.poses(times)[1]
        return Motion(self.chain, states, np.zeros_like(states), np.zeros_like(states))

    @property
    def marks(self) -> list[Mark]:
        return []


@dataclass(frozen=True, eq=False)
class PathMove(LinkageMove):
    """A move in which what the `system` holds follows a `path`, from the drivers' `start` and `state`."""

    system: System
    path: Move | PlanarPath
    start: Floats
    state: Complexes

    @property
    def chain(self) -> ClosedChain:
        return self.system.chain

    @property
    def times(self) -> Floats:
        return self.path.times

    @property
    def _leads_tool(self) -> bool:
        return self.system.held.kinds[0] == "x"

    def _places(self, times: Floats) -> Floats:
        """The times as shares of the whole move."""
        return np.asarray((times - self.times[0]) / (self.duration or 1))

    @cached_property
    def _scanned(self) -> Floats:
        knots = self.times
        return np.interp(
            np.linspace(0, len(knots) - 1, _SCANNED * (len(knots) - 1) + 1), range(len(knots)), knots
        )

    @cached_property
    def _track(self) -> Track | None:
        """The mode along the path, or None if the path sets out from where the links cannot be."""

        def values(places: Floats) -> Floats:
            return self.path.sample(self.times[0] + places * self.duration)[0]

        track = follow(
            self.system, self.state, values, self._places(self._scanned), straight_on=not self._leads_tool
        )
        start = np.zeros(1)
        return track if self.system.residual(track.states(start), values(start)) < _OPEN else None

    @cached_property
    def end(self) -> float:
        """The time at which the move arrives, or has to stop."""
        share = self._track.end if self._track else 0
        return float(self.times[-1] if share == 1 else self.times[0] + share * self.duration)

    def _states(self, times: Floats) -> Complexes:
        if not self._track:
            return np.tile(self.state, (len(times), 1))
        return self._track.states(self._places(np.minimum(times, self.end)))

    @cached_property
    def _scan(self) -> tuple[Floats, Floats, Complexes]:
        """Close times up to the `end`, with the drivers' values, unbroken by whole turns, and the states."""
        times, actuators = np.append(self._scanned[self._scanned < self.end], self.end), self.chain.actuators
        states = self._states(times)
        q = of_drivers(self.chain).values(states)
        first = (
            fit_to_limits(actuators, self.start, self.start)
            if self._leads_tool
            else self.path.sample(times[:1])[0][0]
        )
        steps = actuators.difference(q, np.vstack([first, q[:-1]])) * actuators.scale
        return times, first + steps.cumsum(axis=0), states

    def poses(self, times: Floats) -> tuple[Floats, Complexes]:
        (scanned, unbroken, _), states, actuators = self._scan, self._states(times), self.chain.actuators
        # The states give each angle but for whole turns, and the scan gives those.
        nearby = np.stack([np.interp(times, scanned, column) for column in unbroken.T], -1)
        corrections = actuators.difference(of_drivers(self.chain).values(states), nearby) * actuators.scale
        return nearby + corrections, states

    def motion(self, times: Floats) -> Motion:
        _, rates, accelerations = self._held(times)
        return Slopes(self.system.held, self._states(times)).motion(rates, accelerations)

    def tool(self, times: Floats, count: int) -> Floats:
        if not self._leads_tool or count != self.chain.dof:
            return super().tool(times, count)
        return self._held(times)

    def _held(self, times: Floats) -> Floats:
        """The values, rates and accelerations along the path, which is at rest after the `end`."""
        values = np.array(self.path.sample(np.minimum(times, self.end)))
        values[1:, times > self.end] = 0
        return values

    @cached_property
    def marks(self) -> list[Mark]:
        times, q, _ = self._scan
        breaches = limit_breaches(self.chain.actuators, times, q)
        marks = [self.mark("limit", time, text) for time, _, text in breaches] + self._singularities()
        if self.end < self.times[-1]:
            cause = "The path leaves the workspace" if self._leads_tool else "The drivers meet a dead point"
            marks.append(self.mark("workspace", self.end, f"{cause}, and the {self.chain.noun} stops."))
        return sorted(marks, key=lambda each: each.time)

    def _singularities(self) -> list[Mark]:
        """A mark wherever the determinant of a driven group changes its sign."""
        (times, q, states), cannot_hold = self._scan, f"the actuators cannot hold the {self.chain.noun}"
        determinants = driven(self.chain).determinants(states, q)
        regular = np.flatnonzero(np.abs(determinants).min(axis=1, initial=1) > SINGULAR**2)
        if not len(regular):
            return [self.mark("singularity", times[0], f"The whole path is singular: {cannot_hold}.")]
        crossed = np.flatnonzero((determinants[regular[1:]] * determinants[regular[:-1]] < 0).any(axis=1))
        marks, text = [], f"The path crosses a singular curve, where {cannot_hold}."
        for i, j in zip(regular[crossed].tolist(), regular[crossed + 1].tolist(), strict=True):
            group = (determinants[i] * determinants[j]).argmin()
            before, after = determinants[[i, j], group]
            time = float(times[i] + (times[j] - times[i]) * before / (before - after))
            marks.append(self.mark("singularity", time, text))
        return marks


@dataclass(frozen=True, eq=False)
class CycleMove(LinkageMove):
    """A move of one driver at a steady `speed` through its cycle. One that rocks goes there and back."""

    cycle: Cycle
    speed: float

    @property
    def chain(self) -> ClosedChain:
        return self.cycle.chain

    @cached_property
    def ends(self) -> Floats:
        """The driver's values at the `times`."""
        low, high = self.cycle.low, self.cycle.high
        first, second = (low, high) if self.speed > 0 else (high, low)
        return np.array([first, second] if self.cycle.repeats else [first, second, first])

    @cached_property
    def times(self) -> Floats:
        return np.arange(len(self.ends)) * max((self.cycle.high - self.cycle.low) / abs(self.speed), _INSTANT)

    @property
    def _marked_point(self) -> int:
        return self.chain.driven_point(0)

    def time_at(self, q: float) -> float:
        """The time at which the driver first has this value."""
        if self.cycle.repeats:
            return float((q - self.ends[0]) / self.speed % self.duration)
        return float(np.clip((q - self.ends[0]) / self.speed, 0, self.times[1]))

    def drawing_times(self, count: int) -> Floats:
        """Times that draw the move smoothly: `count` of them for each stroke."""
        there = np.abs(self.cycle.spread(count) - self.cycle.low) / abs(self.speed)
        return np.concatenate([start + there for start, _ in pairwise(self.times)])

    def poses(self, times: Floats) -> tuple[Floats, Complexes]:
        q = np.interp(times, self.times, self.ends)
        return q[:, None], self.cycle.states(q)

    def _speeds(self, times: Floats) -> Floats:
        return np.where(times > self.times[1], -self.speed, self.speed)[:, None]

    def sample(self, t: ArrayLike) -> tuple[Floats, Floats, Floats]:
        times = np.asarray(t, float)
        speeds = self._speeds(times)
        return np.interp(times, self.times, self.ends)[:, None], speeds, np.zeros(speeds.shape)

    def motion(self, times: Floats) -> Motion:
        return cycle_motion(self.cycle, np.interp(times, self.times, self.ends), self._speeds(times))

    @cached_property
    def marks(self) -> list[Mark]:
        dead = "A dead point: the driver can go no farther, and turns back."
        change = "A change point: another assembly mode crosses, and this one carries straight on."
        met = [(q, dead) for q in self.cycle.dead_points] + [(q, change) for q in self.cycle.change_points]
        return sorted(
            (self.mark("singularity", self.time_at(q), text) for q, text in met), key=lambda m: m.time
        )


def cycle_motion(cycle: Cycle, q: Floats, speeds: Floats) -> Motion:
    """The motion in a cycle, at the driver's values (N,) and steady speeds (N, 1).

    The equations cannot tell the rates at a change point. But the branch is smooth, so they are interpolated.
    """
    held = of_drivers(cycle.chain)
    motion = Slopes(held, cycle.states(q)).motion(speeds, np.zeros(speeds.shape))
    step = _BESIDE * float(held.scale[0])
    laps = (0, cycle.high - cycle.low) if cycle.repeats else (0,)
    for crossing in {value + lap for value in cycle.change_points for lap in laps}:
        if (near := np.abs(q - crossing) < step).any():
            around = at_unit_speed(cycle.chain, cycle.states(crossing + step * _NODES))
            weights = np.vander((q[near] - crossing) / step, len(_NODES)) @ np.linalg.inv(np.vander(_NODES))
            motion.velocity[near] = weights @ around.velocity * speeds[near]
            motion.acceleration[near] = weights @ around.acceleration * speeds[near] ** 2
    return motion
