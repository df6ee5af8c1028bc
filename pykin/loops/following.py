"""One mode, followed without a jump while what is held changes along a path.

The groups are followed one after another, each along the whole path. A branch ends at a dead point, where it
meets another and both vanish. At a change point two branches cross, and it carries straight on.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pykin.arrays import Complexes, Floats, Ints
from pykin.loops.solvers.dyads import Dyad
from pykin.loops.solvers.equations import CLOSED, SETTLED, SINGULAR, Equations
from pykin.loops.solvers.roots import roots
from pykin.loops.solvers.systems import Group, System
from pykin.stepwise import Stepwise, at_once

# What is held at each of N places along the path, from 0 to 1: (N,) → (N, k).
Path = Callable[[Floats], Floats]

# A dyad whose discriminant falls to within this of zero has touched it.
_TOUCH = 1e-11
# So near a change point, as a share of the path, a root is ill defined, and is taken from either side.
_BLUR = 2e-7
# An interval is searched at these shares of it, and then again round the best one.
_ZOOM = np.linspace(0, 1, 65)
_MOST_DIPS = 64
# A step of a larger group may move it this far, and may need this share of that as a correction.
_STRIDE, _CORRECTION = 0.2, 0.15
# Besides that, the longest step may need the first as a correction, and any step the second, for rounding.
_SLACK, _NOISE = 1e-4, 1e-7
# As shares of the path: the first step from a singular pose, and the step below which a branch has ended.
_OFF_SINGULAR, _SHORTEST_STEP = 1e-5, 1e-10
_MOST_STEPS = 3000
# A straight path is sampled so often for each radian or size, but no more than the second in all.
_SAMPLES, _MOST_SAMPLES = 30, 2000
# A slider that has run this many sizes farther out is on its way to infinity.
_FAR = 30


@dataclass(frozen=True, eq=False)
class _DyadBranch:
    """A dyad's root along a path. It starts on one `side`, and takes the other at each of the `crossings`."""

    side: float
    crossings: Floats

    def unknowns(self, places: Floats, equations: Equations) -> Complexes:
        crossings_passed = np.searchsorted(self.crossings, places)
        return Dyad.of(equations).root(np.where(crossings_passed % 2, -self.side, self.side))


@dataclass(frozen=True, eq=False)
class _MarchedBranch:
    """A larger group's root along a path: `u` at `knots` so close that Newton's method fills in the rest."""

    knots: Floats
    u: Complexes
    crossings: Floats

    def unknowns(self, places: Floats, equations: Equations) -> Complexes:
        return equations.settled(np.stack([np.interp(places, self.knots, each) for each in self.u.T], -1), 20)


@dataclass(frozen=True, eq=False)
class Track:
    """A mode along a path, up to the place `end`. That is 1 unless it meets a dead point."""

    system: System
    path: Path
    branches: Sequence[_DyadBranch | _MarchedBranch] = ()
    end: float = 1.0
    # Whether the path ends where a dyad's two circles are one.
    ends_free: bool = False

    @property
    def crossings(self) -> Floats:
        """The places at which a group changes side."""
        places = np.sort(np.concatenate([[], *(branch.crossings for branch in self.branches)]))
        return places[places < self.end]

    def states(self, places: Floats) -> Complexes:
        """The states at places (N,). The unknowns of groups that are not followed yet are zero."""
        states = self._states(places)
        # Each place where a root is ill defined, and two beside it to draw a line through.
        blurred = [(place, place - _BLUR, place + _BLUR) for place in self.crossings.tolist()]
        if self.ends_free:
            blurred.append((1, 1 - 2 * _BLUR, 1 - _BLUR))
        for place, first, second in blurred:
            if (near := np.abs(places - place) < _BLUR).any():
                before, after = self._states(np.array([first, second]))
                states[near] = before + (after - before) * (places[near, None] - first) / (second - first)
        return states

    def _states(self, places: Floats) -> Complexes:
        values = self.path(places)
        states, radii = self.system.start(values), self.system.radii(values)
        for group, branch in zip(self.system.groups, self.branches, strict=False):
            states = group.moved(states, branch.unknowns(places, group.equations(states, radii)))
        return states

    def equations(self, group: Group, places: Floats) -> Equations:
        return group.equations(self.states(places), self.system.radii(self.path(places)))


def follow(
    system: System, state: Complexes, path: Path, places: Floats, *, straight_on: bool = True
) -> Track:
    """The track of a state from the path's start. The rising `places` must be close enough to show dips.

    Unless it goes `straight_on`, a dyad keeps its side at a change point, as an elbow keeps its working mode.
    """
    return at_once(_follow_in_steps(system, state, path, places, straight_on))


def _follow_in_steps(
    system: System, state: Complexes, path: Path, places: Floats, straight_on: bool
) -> Stepwise[Track]:
    track, values = Track(system, path), path(places)
    states, radii = system.start(values), system.radii(values)
    for group in system.groups:
        yield
        equations, u = group.equations(states, radii), group.unknowns_in(state)
        branch: _DyadBranch | _MarchedBranch
        if group.is_dyad:
            dyad = Dyad.of(equations)
            crossings, end = _dips(track, group, places, dyad.discriminant)
            side = float(dyad.side_of(u)[0])
            track = replace(track, ends_free=track.ends_free or bool(end == 1 and dyad.is_free[-1]))
            branch = _DyadBranch(side, crossings if straight_on or len(group.rows) > 2 else crossings[:0])
        elif (u_along := _on_steady_guides(equations)) is not None:
            branch, end = _MarchedBranch(places, u_along, np.zeros(0)), track.end
        else:
            branch = yield from _marched(track, group, u, float(places[1] - places[0]) * 12)
            end = float(branch.knots[-1])
        track = replace(track, branches=(*track.branches, branch), end=end)
        if end < places[-1]:
            # The later groups are followed only as far, and need two places even if that is nowhere.
            places = np.append(places[places < end], end) if end > 0 else np.array([end, end])
            states, radii = track.states(places), system.radii(path(places))
        elif len(branch.crossings) or track.ends_free or not group.is_dyad:
            states = track.states(places)
        else:
            states = group.moved(states, dyad.root(side))
    return track


def _dips(track: Track, group: Group, places: Floats, sampled: Floats) -> tuple[Floats, float]:
    """The places where a dyad's discriminant touches zero, and where its root ends.

    Any may lie between samples.
    """

    def discriminant(at: Floats) -> Floats:
        return Dyad.of(track.equations(group, at)).discriminant

    negative = np.flatnonzero(sampled[1:] < -_TOUCH) + 1
    first_negative = int(negative[0]) if len(negative) else len(places)
    # A dyad that is singular all along has no dips.
    suspects = (
        _suspects(sampled[: first_negative + 1])[:_MOST_DIPS].tolist() if sampled.max() > _TOUCH else []
    )
    crossings = list[float]()
    for index in suspects:
        if index == first_negative:
            break
        low, high = places[max(index - 1, 0)], places[min(index + 1, len(places) - 1)]
        place, least = _lowest(discriminant, low, high)
        if least < -_TOUCH:
            return np.array(crossings), _last_above(discriminant, low, place)
        if least <= _TOUCH and max(crossings, default=0) + _BLUR < place < places[-1] - _BLUR:
            crossings.append(place)
    if not len(negative):
        return np.array(crossings), track.end
    return np.array(crossings), _last_above(discriminant, places[first_negative - 1], places[first_negative])


def _suspects(sampled: Floats) -> Ints:
    """The indices of the minima that are no larger than the curvature beside them, and so may hide a zero."""
    padded = np.concatenate([sampled[1:2], sampled, sampled[-2:-1]])
    before, after = padded[:-2] - sampled, padded[2:] - sampled
    return np.flatnonzero((before >= 0) & (after >= 0) & (sampled < 2 * (before + after)))


def _lowest(function: Callable[[Floats], Floats], low: float, high: float) -> tuple[float, float]:
    """The place and the value of a dip's bottom. It stops early once that is clearly above or below zero."""
    for _ in range(4):
        places = low + (high - low) * _ZOOM
        values = function(places)
        index = int(values.argmin())
        if values[index] < -_TOUCH or values[index] > max(np.ptp(values) / 8, _TOUCH):
            break
        low, high = places[max(index - 1, 0)], places[min(index + 1, len(places) - 1)]
    return float(places[index]), float(values[index])


def _last_above(function: Callable[[Floats], Floats], low: float, high: float) -> float:
    """The place a hair before a function first falls below zero, so that the state there has a side."""
    start = low
    for _ in range(4):
        places = low + (high - low) * _ZOOM
        index = int(np.append(function(places)[1:-1] < 0, True).argmax())
        low, high = places[index : index + 2]
    return float(max(start, 2 * low - high))


def _on_steady_guides(equations: Equations) -> Complexes | None:
    """The unknowns at each place, if the group only slides along guides that keep their angles.

    A Scotch yoke does. Its equations are then linear, with one root and no singularity.
    """
    if equations.distances.any() or np.abs(equations.f1).max(initial=0) > CLOSED:
        return None
    u = equations.settled(np.zeros((len(equations.f0), equations.unknowns), complex))
    stiffness = equations.stiffness(u)
    is_steady = np.ptp(stiffness) < CLOSED and stiffness[0] > SINGULAR
    return u if is_steady and (equations.residual(u) <= CLOSED).all() else None


def _marched(track: Track, group: Group, u: Complexes, longest: float) -> Stepwise[_MarchedBranch]:
    """Follows a larger group by predictor and corrector.

    A step that changes its side counts only once it is very short.
    """

    def equations_at(place: float) -> Equations:
        return track.equations(group, np.array([place])).at(0)

    knots, found, crossings = [0.0], [u], list[float]()
    if track.end > 0 and equations_at(0).stiffness(u) < SINGULAR:
        # From a singular pose, only a fresh solution tells which ways lead on.
        first = min(_OFF_SINGULAR, track.end)
        ways = roots(equations_at(first), u).u
        if not len(ways) or (gaps := np.abs(ways - u).max(axis=1)).min() > _STRIDE:
            return _MarchedBranch(np.array(knots), np.array(found), np.zeros(0))
        knots, found = [0.0, first], [u, ways[gaps.argmin()]]
    side, step = np.sign(equations_at(knots[-1]).determinant(found[-1])), longest / 300
    for _ in range(_MOST_STEPS):
        yield
        if knots[-1] >= track.end or step < _SHORTEST_STEP or np.abs(found[-1] - u).max() > _FAR:
            break
        place, last = min(knots[-1] + step, track.end), found[-1]
        equations = equations_at(place)
        if len(knots) == 1:
            # With one knot there is no line to predict along.
            settled = equations.settled(last, 30)
            moved = corrected = np.abs(settled - last).max()
            allowed = _STRIDE / 10
        else:
            predicted = last + (last - found[-2]) / (knots[-1] - knots[-2]) * (place - knots[-1])
            settled = equations.settled(predicted, 6)
            moved, corrected = np.abs(settled - last).max(), np.abs(settled - predicted).max()
            allowed = _CORRECTION * moved + _SLACK * step / longest + _NOISE
        is_good = equations.residual(settled) <= SETTLED and moved < _STRIDE and corrected <= allowed
        crosses = is_good and equations.determinant(settled) * side < 0
        if not is_good or (crosses and step > 5 * _BLUR):
            step /= 3.1
            continue
        if crosses:
            side, crossings = -side, [*crossings, (knots[-1] + place) / 2]
        knots.append(place)
        found.append(settled)
        if len(knots) == 2:
            step *= 6
        else:
            step = min(2 * step if corrected < allowed / 2 else step, longest)
    return _MarchedBranch(np.array(knots), np.array(found), np.array(crossings))


def straight(system: System, state: Complexes, start: Floats, end: Floats) -> Track:
    """The track of a state as what is held goes straight from some values to others."""
    return at_once(straight_in_steps(system, state, start, end))


def straight_in_steps(system: System, state: Complexes, start: Floats, end: Floats) -> Stepwise[Track]:
    """The work of `straight`, with pauses."""
    way = float(np.abs((end - start) / system.held.scale).max(initial=0))
    places = np.linspace(0, 1, min(int(_SAMPLES * way) + 4, _MOST_SAMPLES))
    return _follow_in_steps(
        system, state, lambda at: start + at[:, None] * (end - start), places, straight_on=True
    )
