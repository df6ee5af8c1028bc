"""A move of the tool along lines or arcs, and what the arm meets on the way."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Floats
from pykin.geometry.vectors import norm
from pykin.ik.solve import solve
from pykin.motion.curves import in_time, progress_along
from pykin.motion.following import Track
from pykin.motion.joint_paths import Leg
from pykin.motion.locks import Locks
from pykin.motion.marks import Mark, checking_times, limit_marks, mark_at, speed_breaches
from pykin.motion.polynomials import Move
from pykin.motion.singular_passes import singular_passes, with_its_kinds
from pykin.velocity.singularities import nearest_singularity

# How far past its last point a curve is tried, to tell the edge of the workspace from the end of a branch.
_BEYOND = 1e-3
# So many times are sampled at once, which bounds the memory.
_CHUNK = 2000
# Added to the joints' way on each track, in radians or arm sizes, so that even a short one gets some time.
_LEAST_WAY = 0.5

Kind = TypeVar("Kind", bound="ToolMove")


@dataclass(frozen=True, eq=False)
class ToolMove:
    """A move in which the tool follows one track after another, from one of `times` to the next.

    It rests at each time, except where a circle goes on with no change in how fast the tool turns. The
    tracks are those of the joints that the `locks` leave free. The `remarks` are among its marks.
    """

    times: Floats
    tracks: Sequence[Track]
    locks: Locks
    remarks: Sequence[Mark] = ()

    @classmethod
    def of_legs(cls: type[Kind], times: Floats, legs: Sequence[Leg], locks: Locks) -> Kind:
        """The move with a leg between each two `times`. A leg's tracks share its time by their travel."""
        starts, remarks = [], []
        for leg, begins, ends in zip(legs, times, times[1:], strict=False):
            ways = np.array([_way(track) for track in leg.tracks])
            gone_before = ways.cumsum() - ways
            starts += (begins + (ends - begins) * gone_before / ways.sum()).tolist()
            if leg.remark:
                remarks.append(mark_at(locks.chain, "branch", ends, leg.end, leg.remark))
        tracks = [track for leg in legs for track in leg.tracks]
        return cls(np.append(starts, times[len(legs) :]), tracks, locks, remarks)

    @property
    def duration(self) -> float:
        return float(self.times[-1] - self.times[0])

    @cached_property
    def _progress(self) -> list[Move]:
        return progress_along([track.curve for track in self.tracks], self.times)

    def sample(self, t: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Joint position, velocity and acceleration, with joints on the last axis; still outside the move."""
        asked = inputs.array(t, "t")
        times = asked.ravel()
        which = np.searchsorted(self.times[1 : len(self.tracks)], times, side="right")
        values = np.empty((3, len(times), len(self.locks.moving)))
        for index in set(which.tolist()):
            rows = np.flatnonzero(which == index)
            for some in np.array_split(rows, len(rows) // _CHUNK + 1):
                values[:, some] = in_time(self._progress[index], times[some], self.tracks[index].at)
        whole = self.locks.whole(values)
        whole[1:, :, self.locks.locked] = 0
        position, velocity, acceleration = whole.reshape(3, *asked.shape, whole.shape[-1])
        return position, velocity, acceleration

    @property
    def arrives(self) -> bool:
        return self.tracks[-1].arrives

    @cached_property
    def _clocks(self) -> list[Floats]:
        """The time at each point of each track, by inverting its progress."""
        clocks: list[Floats] = []
        for index, track in enumerate(self.tracks):
            fine = np.linspace(self.times[index], self.times[index + 1], 400)
            clocks.append(np.interp(track.shares, self._progress[index].sample(fine)[0], fine))
        return clocks

    @property
    def track_times(self) -> Floats:
        """The times of all the tracks' points."""
        return np.concatenate(self._clocks)

    @cached_property
    def checking_times(self) -> Floats:
        """Times close enough to find its peaks. A track's points crowd where the joints have to hurry."""
        return np.sort(np.append(checking_times(self.times), self.track_times))

    @cached_property
    def marks(self) -> tuple[Mark, ...]:
        """What the path meets, and where a joint is too fast, in order of time."""
        arm, too_fast = self.locks.arm, []
        if np.isfinite(arm.velocity_limits).any():
            breaches = speed_breaches(arm, self.checking_times, self.sample(self.checking_times)[1])
            too_fast = [mark_at(arm, "speed", time, self.sample(time)[0], text) for time, text in breaches]
        return tuple(sorted([*self.path_marks, *too_fast], key=lambda mark: mark.time))

    @cached_property
    def path_marks(self) -> tuple[Mark, ...]:
        """Where the tool leaves the workspace, breaks a limit or passes a singularity, in order of time."""
        marks = list(self.remarks)
        for track, clock in zip(self.tracks, self._clocks, strict=True):
            marks += _singular_marks(track, clock)
            if not track.arrives:
                marks.append(_ending(track, clock[-1], self.locks))
        q = self.locks.whole(np.concatenate([track.q for track in self.tracks]))
        marks += limit_marks(self.locks.arm, self.track_times, q)
        distinct = {(round(mark.time, 6), mark.text): mark for mark in marks}
        return tuple(sorted(distinct.values(), key=lambda mark: mark.time))


def _way(track: Track) -> float:
    """How far the joints go on a track, as the measure of its share of the time."""
    return float(norm(np.diff(track.q, axis=0) / track.chain.scale).sum()) + _LEAST_WAY


def _singular_marks(track: Track, clock: Floats) -> list[Mark]:
    """Where the arm stops short, it has a mark of its own."""
    if track.curve.is_a_point and np.allclose(track.q, track.q[0]):
        return []
    passes = singular_passes(track.chain, track.curve.start.task, track.q, at_end=track.arrives)
    return [mark_at(track.chain, "singularity", clock[i], track.q[i], text) for i, text in passes]


def _ending(track: Track, time: float, locks: Locks) -> Mark:
    """The mark that says why the arm stops short of the end of its curve."""
    chain, q = track.chain, track.q[-1]
    beyond = track.curve.at(np.array([min(track.shares[-1] + _BEYOND, 1)]))
    path = f"With {locks.phrase}, the path" if locks.held else "The path"
    if not (chain.dof and solve(chain, beyond, q).branches):
        return mark_at(chain, "workspace", time, q, f"{path} leaves the workspace, and the arm stops.")
    where = with_its_kinds(nearest_singularity(chain, beyond.task, q))
    text = f"{path} meets {where}. The joints would have to jump, so the arm stops."
    return mark_at(chain, "singularity", time, q, text)
