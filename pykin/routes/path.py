"""The tool's path through many points, along lines and arcs whose corners may be rounded.

A *place* on the path is the index of a segment plus a share of it, so point i is at the place i.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.vectors import cross, dot, norm
from pykin.ik.target import Targets
from pykin.inputs import InputError
from pykin.motion.curves import Curve, circle_through, curve_between
from pykin.serial.chain import Chain

MOVES = ("joint", "line", "arc")
JOINT, LINE, ARC = range(3)
MAX_POINTS = 10_000
# In arm sizes and radians: the longest step between two samples, and the longest path.
SPACING, _LONGEST = 0.02, 1000
# A segment that needs more samples than this leaves the workspace anyway. A blend has so many steps.
_MOST_STEPS, _BLEND_STEPS = 400, 10
_JUST_OUTSIDE = 1.02
# In radians: the most that an arc turns in one step.
_LONGEST_SWEEP = 0.08
# In arm sizes: how far a smooth curve through a corner may stray, if the arm is to pass it without resting.
_STRAY = 1e-4
# In radians: the sharpest such corner.
_SHARPEST = 0.5
# A rotation whose sine is below this has no axis to speak of.
_NO_AXIS = 1e-6


@dataclass(frozen=True, eq=False)
class Points:
    """What the tool is to do. Each array has an item for each target.

    Attributes:
        moves, pens: How it gets there, and whether it draws on the way.
        speeds, seconds: The most that its speed may be on the way, and the least time that it may take.
        blends: How far from the point it may begin to round the corner.
        waits, grips: How long it stays there, and whether it grips from there on.
        numbers, is_own: What the user calls the point, and whether it is that point or only its approach.
        joints: The arm's own poses, if those are given. All moves are then joint moves.
        closed: Whether the last point is the first again, so that the arm should end as it began.
    """

    targets: Targets
    moves: Ints
    speeds: Floats
    seconds: Floats
    pens: Bools
    blends: Floats
    waits: Floats
    grips: Bools
    numbers: Ints
    is_own: Bools
    joints: Floats | None = None
    closed: bool = False

    @staticmethod
    def through(targets: Targets, move: int) -> "Points":
        """The targets with one kind of move between them, and nothing else."""
        count = len(targets)
        no, zeros = np.zeros(count, bool), np.zeros(count)
        return Points(
            targets,
            np.full(count, move),
            zeros + np.inf,
            zeros,
            no,
            zeros,
            zeros,
            no,
            np.arange(count) + 1,
            ~no,
        )


def check_count(count: int, field: str) -> None:
    if count > MAX_POINTS:
        raise InputError(field, f"{count:,} points are too many. The limit is {MAX_POINTS:,}.")


class Blends(NamedTuple):
    """For each point, the shares of the segments `before` and `after` it that its blend takes.

    In a blend, the next segment sets out while the last one is still coming to its end, and the two motions
    add up. Between two lines that gives a parabola.
    """

    before: Floats
    after: Floats

    def shares(self, places: Floats) -> tuple[Ints, Floats, Floats]:
        """For each place: a segment, the share of it that is done, and the share of the next one."""
        segment = np.minimum(places.astype(int), len(self.before) - 2)
        share = places - segment
        corner = np.where(share < self.after[segment], segment, segment + 1)
        before, after = self.before[corner], self.after[corner]
        is_blending = (before > 0) & (places > corner - before)
        u = (places - corner + before) / np.where(is_blending, before + after, 1)
        return (
            np.where(is_blending, corner - 1, segment),
            np.where(is_blending, 1 - before * (1 - u) ** 2, share),
            np.where(is_blending, after * u**2, 0),
        )

    def places(self) -> Floats:
        """Even steps through each blend, and a short one outside each end, which keeps its bend in it."""
        corners = np.flatnonzero(self.before)
        before, after, steps = self.before[corners], self.after[corners], np.linspace(0, 1, _BLEND_STEPS + 1)
        inside = corners - before + np.outer(steps, before + after)
        return np.concatenate(
            [inside.ravel(), corners - _JUST_OUTSIDE * before, corners + _JUST_OUTSIDE * after]
        )


class _Segments(NamedTuple):
    """At a share f, the tool has moved by f·chord + (cos fφ − 1)·radius + sin fφ·tangent, with φ the `sweep`.

    It has also turned by f·angle about the axis.
    """

    chord: Floats
    radius: Floats
    tangent: Floats
    sweep: Floats
    axis: Floats
    angle: Floats

    def offsets(self, index: Ints, shares: Floats) -> Floats:
        along = shares[:, None] * self.chord[index]
        if not self.sweep.any():
            return np.asarray(along)
        swept = (shares * self.sweep[index])[:, None]
        return np.asarray(
            along + (np.cos(swept) - 1) * self.radius[index] + np.sin(swept) * self.tangent[index]
        )

    def turned(self, directions: Floats, index: Ints, shares: Floats) -> Floats:
        """Rodrigues' formula, for the few directions of each target."""
        if not (self.angle.any() and directions.size):
            return directions
        axis, angle = self.axis[index, None], (shares * self.angle[index])[:, None, None]
        along = dot(axis, directions)[..., None] * axis
        return np.asarray(
            along + np.cos(angle) * (directions - along) + np.sin(angle) * cross(axis, directions)
        )


@dataclass(frozen=True, eq=False)
class Path:
    """The way that an arm's tool takes through some points. Joint moves are gaps in it."""

    chain: Chain
    points: Points

    @property
    def last(self) -> int:
        return len(self.points.targets) - 1

    @cached_property
    def is_joint_move(self) -> Bools:
        """Of each segment."""
        return np.asarray(self.points.moves[1:] == JOINT)

    @property
    def turns(self) -> Floats:
        """The angle by which the tool turns in each segment."""
        return self._segments.angle

    @property
    def is_bent(self) -> Bools:
        """Which segments are arcs. One whose three points are in line is not."""
        return np.asarray(self._segments.sweep > 0)

    def at(self, places: Floats) -> Targets:
        targets = self.points.targets
        if not self.last:
            return targets.repeated(len(places))
        index, share, of_next = self._blends.shares(places)
        positions = targets.positions[index] + self._segments.offsets(index, share)
        directions = self._segments.turned(targets.directions[index], index, share)
        if of_next.any():
            index = np.minimum(index + 1, self.last - 1)
            positions += self._segments.offsets(index, of_next)
            directions = self._segments.turned(directions, index, of_next)
        return replace(targets, positions=positions, directions=directions)

    @cached_property
    def lengths(self) -> Floats:
        """How far the tool goes in each segment. In a joint move, it goes at least so far."""
        segments = self._segments
        return np.asarray(norm(segments.chord) + segments.sweep * norm(segments.radius))

    @cached_property
    def spans(self) -> Floats:
        """Each segment's length and rotation as one number, in arm sizes and radians."""
        return np.asarray(np.hypot(self.lengths / self.chain.size, self._segments.angle))

    def span_to(self, places: Floats) -> Floats:
        return np.asarray(np.interp(places, np.arange(self.last + 1), np.append(0, self.spans.cumsum())))

    @cached_property
    def samples(self) -> Floats:
        """The places at which the arm is solved for: all points, and steps along the lines and arcs."""
        steps = np.ceil(np.maximum(self.spans / SPACING, self._segments.sweep / _LONGEST_SWEEP))
        steps = np.where(self.is_joint_move, 1, np.clip(steps, 1, _MOST_STEPS))
        if (steps * ~self.is_joint_move).sum() * SPACING > _LONGEST + self.last * SPACING:
            raise InputError("The path", f"is too long. The limit is {_LONGEST:,} times the arm's size.")
        # From rest to rest, two points would not tell how the joints' path is bent.
        steps[~self.is_joint_move & self.rests[:-1] & self.rests[1:] & (steps == 1)] = 2
        return merged_places(steps_along(steps.astype(int)), self._blends.places())

    @cached_property
    def must_rest(self) -> Bools:
        """At which points the arm has to stop, whatever their blend."""
        points, inner = self.points, slice(1, -1)
        changes = (points.grips[inner] != points.grips[:-2]) | (points.pens[inner] != points.pens[2:])
        rests = np.ones(self.last + 1, bool)
        rests[inner] = (
            (points.waits[inner] > 0) | changes | (self.is_joint_move[:-1] != self.is_joint_move[1:])
        )
        return rests

    @cached_property
    def rests(self) -> Bools:
        """At which points of its lines and arcs the arm stops.

        It goes on through a blend or a slight corner.
        """
        segments, size = self._segments, self.chain.size
        swept = segments.sweep[:, None]
        leaving = segments.chord + swept * segments.tangent
        arriving = segments.chord + swept * (
            np.cos(swept) * segments.tangent - np.sin(swept) * segments.radius
        )
        turning = segments.axis * segments.angle[:, None]
        before, after = np.hstack([arriving / size, turning])[:-1], np.hstack([leaving / size, turning])[1:]
        rests = self.must_rest.copy()
        rests[1:-1] |= ~is_slight(before, after, SPACING, _STRAY) & (self._blends.before[1:-1] == 0)
        return rests

    @cached_property
    def _blends(self) -> Blends:
        return self._blends_between(~self.is_joint_move)

    @cached_property
    def joint_blends(self) -> Blends:
        return self._blends_between(self.is_joint_move)

    def _blends_between(self, segments: Bools) -> Blends:
        """The blends between any two of these segments. None takes over half of a segment."""
        before, after = np.zeros((2, self.last + 1))
        radii, usable = self.points.blends[1:-1], segments & (self.lengths > 0)
        corners = np.flatnonzero(~self.must_rest[1:-1] & usable[:-1] & usable[1:] & (radii > 0))
        coming, going = self.lengths[corners], self.lengths[corners + 1]
        radii = np.minimum(radii[corners], np.minimum(coming, going) / 2)
        before[corners + 1], after[corners + 1] = radii / coming, radii / going
        return Blends(before, after)

    @cached_property
    def _segments(self) -> _Segments:
        targets = self.points.targets
        chords, (axes, angles) = np.diff(targets.positions, axis=0), _least_rotations(self.chain, targets)
        radii, tangents, sweeps = np.zeros_like(chords), np.zeros_like(chords), np.zeros(self.last)
        for index, first in _circles_of(self.points.moves[1:] == ARC):
            if circle := circle_through(*targets.positions[first : first + 3]):
                arc = Curve(
                    targets[index : index + 1], targets.positions[index + 1], circle, axes[index], 0.0
                )
                chords[index], radii[index] = 0, targets.positions[index] - circle.centre
                tangents[index], sweeps[index] = cross(circle.normal, radii[index]), arc.sweep
        return _Segments(chords, radii, tangents, sweeps, axes, angles)

    def named(self, place: float) -> str:
        """A place in words, for the start of a sentence."""
        before, after = self.points.numbers[[int(place), int(np.ceil(place))]]
        return f"At point {before}" if before == after else f"Between points {before} and {after}"


def _circles_of(is_arc: Bools) -> list[tuple[int, int]]:
    """Each arc segment, with the first of the three points that make its circle.

    Arcs that follow each other pair up. One that is left over goes with the point before it.
    """
    circles, is_second = [], False
    for index in np.flatnonzero(is_arc).tolist() if len(is_arc) > 1 else ():
        has_next = not is_second and index + 1 < len(is_arc) and bool(is_arc[index + 1])
        circles.append((index, index if has_next else max(index - 1, 0)))
        is_second = has_next
    return circles


def _least_rotations(chain: Chain, targets: Targets) -> tuple[Floats, Floats]:
    """The axis and the angle by which the tool turns from each target to the next."""
    before, after, count = targets.directions[:-1], targets.directions[1:], targets.directions.shape[1]
    if not count:
        return np.zeros((len(before), 3)), np.zeros(len(before))
    # Of a whole frame, these sums are 2·sin θ·axis and 1 + 2·cos θ.
    across, cosines = cross(before, after).sum(axis=1), dot(before, after).sum(axis=1)
    if count == 3:
        across, cosines = across / 2, (cosines - 1) / 2
    sines = norm(across)
    axes, angles = across / np.where(sines, sines, 1)[:, None], np.arctan2(sines, cosines)
    for index in np.flatnonzero((sines < _NO_AXIS) & (cosines < 0)).tolist():
        half_turn = curve_between(chain, targets[index : index + 1], targets[index + 1 : index + 2])
        axes[index], angles[index] = half_turn.axis, half_turn.angle
    return axes, angles


def is_slight(before: Floats, after: Floats, step: float, stray: float) -> Bools:
    """Which corners between two vectors a smooth curve can pass, and stay within `stray` of them.

    The curve has a knot each `step`. With the corner's angle θ and the step h, it strays by 2θh/27.
    """
    coming, going = norm(before), norm(after)
    angles = np.arccos(np.clip(dot(before, after) / np.maximum(coming * going, 1e-300), -1, 1))
    strays = 2 / 27 * angles * np.minimum(np.maximum(coming, going), step)
    return np.asarray((angles <= _SHARPEST) & (strays <= stray))


def steps_along(counts: Ints) -> Floats:
    """The places that cut each segment into so many even steps, with both its ends.

    >>> steps_along(np.array([1, 2]))
    array([0. , 1. , 1.5, 2. ])
    """
    segments = np.repeat(np.arange(len(counts)), counts)
    steps = np.arange(len(segments)) - (counts.cumsum() - counts)[segments]
    return np.append(segments + steps / counts[segments], len(counts))


def merged_places(*places: Floats) -> Floats:
    """All these places in order. Those that only rounding keeps apart become one."""
    return np.unique(np.concatenate(places).round(10))
