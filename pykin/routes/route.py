"""One way through a path: its poses, its timing, and what goes wrong on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.rotations import TURN
from pykin.ik.result import Branch
from pykin.ik.solve import solve
from pykin.motion.marks import Kind, Mark, limit_breaches, mark_at
from pykin.motion.retimed import Retimed
from pykin.motion.singular_passes import singular_passes, with_its_kinds
from pykin.routes.linking import step_sizes
from pykin.routes.path import Path
from pykin.routes.sequence import SAME
from pykin.routes.timing import Timing
from pykin.serial.chain import Chain
from pykin.serial.limits import widened_limits
from pykin.velocity.singularities import nearest_singularity
from pykin.wording import listed

# In arm sizes: how far past its end a route is tried, to tell the workspace's edge from a branch's.
_BEYOND = 2e-3


class Trouble(NamedTuple):
    """What a route meets from one of its poses to another, by their indices. The `text` ends a sentence."""

    kind: Kind
    first: int
    last: int
    text: str


@dataclass(frozen=True, eq=False)
class RouteMove(Retimed):
    """A route's joints over time. Its `times` are those at which it reaches and leaves each point."""

    corners: Floats

    @cached_property
    def times(self) -> Floats:
        return self.corners


@dataclass(frozen=True, eq=False)
class Route:
    """The arm's way through the targets, from one branch of the first.

    Attributes:
        label: That of the branch which it starts in.
        q: The joint values at each target that it gets to, from the first. No angle is wrapped on the way.
        places: Those on the path of the poses of its `timing`.
        hits: For each step between two of those poses, what touches there in words, if anything does.
    """

    path: Path
    label: str
    q: Floats
    places: Floats
    timing: Timing
    hits: dict[int, str]

    @property
    def poses(self) -> Floats:
        return self.timing.spline.q

    @property
    def arrives(self) -> bool:
        return bool(self.places[-1] >= self.path.last)

    @cached_property
    def feasible(self) -> bool:
        """Whether it reaches every target without a jump, within the limits and without a collision."""
        return self.arrives and not (
            self.hits or self._is_past_limits.any() or (self.timing.too_weak >= 0).any()
        )

    @property
    def clear_until(self) -> float:
        """The place of its first fault, or else of its end."""
        is_faulty = self._is_touching | self._is_past_limits | (self.timing.too_weak >= 0)
        return float(self.places[np.append(is_faulty, True).argmax()])

    @cached_property
    def reason(self) -> str | None:
        """A sentence on the first thing that keeps it from being feasible, or else None."""
        if self.feasible:
            return None
        return self.said(self.faults[0])

    def said(self, trouble: Trouble) -> str:
        """A sentence on something that it meets, with the place."""
        place, is_last = self.places[trouble.first], trouble.first == len(self.places) - 1
        if is_last and not self.arrives:
            place = self._end if self.path.is_joint_move[int(place)] else int(place) + 0.5
        elif trouble.last > trouble.first and not (
            trouble.kind == "limit" and self._is_outside[trouble.first]
        ):
            place = self.places[trouble.first : trouble.first + 2].mean()
        return f"{self.path.named(place)}, {trouble.text}"

    @property
    def duration(self) -> float:
        """The cycle time in seconds, for as far as it gets."""
        return float(self.timing.departures[-1])

    @cached_property
    def point_rows(self) -> Ints:
        """Which of the `poses` are at the points."""
        return np.searchsorted(self.places, np.arange(len(self.q)))

    @property
    def times(self) -> Floats:
        """When it gets to each target."""
        return self.timing.arrivals[self.point_rows]

    @cached_property
    def move(self) -> RouteMove:
        timing = self.timing
        corners = np.unique([*self.times, *timing.departures[self.point_rows], self.duration])
        return RouteMove(timing.spline.cubics, timing.progress, corners.repeat(2 if len(corners) == 1 else 1))

    def sample(self, t: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Joint position, velocity and acceleration, with joints on the last axis; still outside it."""
        return self.move.sample(t)

    def grips(self, t: Floats) -> Bools:
        """Whether the tool grips at these times."""
        return np.asarray(self.path.points.grips[np.searchsorted(self.times[1:], t, side="right")])

    def draws(self, t: Floats) -> Bools:
        """Whether the pen is down at these times."""
        pens = np.append(self.path.points.pens[1 : len(self.q) + 1], False)
        return np.asarray(pens[np.searchsorted(self.times[1:], t, side="left")])

    @cached_property
    def faults(self) -> list[Trouble]:
        """All that keeps it from being feasible, in order."""
        chain, weak = self.path.chain, self.timing.too_weak
        found = [Trouble("collision", a, b, f"{self.hits[a]}.") for a, b in runs(self._is_touching)]
        found += [
            Trouble("torque", a, b, f"{chain.symbols[weak[a]]} is too weak to hold the arm.")
            for a, b in runs(weak >= 0)
        ]
        for a, b in runs(self._is_past_limits):
            poses = np.array([self.poses[a], self.timing.spline.middles[a], self.poses[a + 1]])
            found.append(Trouble("limit", a, b, limit_breaches(chain, np.arange(3.0), poses)[0][2]))
        return sorted([*found, *([] if self.arrives else [self._ending])], key=lambda each: each.first)

    @cached_property
    def passes(self) -> list[Trouble]:
        """Where it passes near a singularity, which is no fault."""
        found = singular_passes(
            self.path.chain, self.path.points.targets.task, self.poses, at_end=self.arrives
        )
        return [Trouble("singularity", row, row, text[0].lower() + text[1:]) for row, text in found]

    @cached_property
    def marks(self) -> tuple[Mark, ...]:
        """Its faults and the singularities that it passes, in order of time."""
        return tuple(
            mark_at(self.path.chain, kind, self.timing.departures[row], self.poses[row], _as_sentence(text))
            for kind, row, _, text in sorted([*self.faults, *self.passes], key=lambda each: each.first)
        )

    @cached_property
    def remark(self) -> str:
        """A sentence on a path that ends at its first target, if the arm does not end as it began."""
        chain, targets, (first, last) = self.path.chain, self.path.points.targets, self.q[[0, -1]]
        start, end = (np.append(targets.positions[i] / chain.size, targets.directions[i]) for i in (0, -1))
        if not (self.arrives and self.path.last and np.allclose(start, end, atol=1e-9)):
            return ""
        if step_sizes(chain, first[None], last[None])[0] > SAME:
            label = nearest_branch(self.path, solve(chain, targets[:1]).branches, last)
            where = "pose" if label.startswith("member") else f"branch, “{label}”"
            is_smooth = not (self.passes or self.path.is_joint_move.any())
            return f"It ends in another {where}{', without passing a singularity' * is_smooth}."
        wound = [chain.symbols[i] for i in np.flatnonzero(np.rint((last - first) / TURN) * chain.wraps)]
        return f"It ends with {listed(wound)} wound on by a whole turn." if wound else ""

    @cached_property
    def _is_touching(self) -> Bools:
        is_touching = np.zeros(len(self.poses) - 1, bool)
        is_touching[list(self.hits)] = True
        return is_touching

    @cached_property
    def _is_outside(self) -> Bools:
        """Which poses are past a limit."""
        return _past_limits(self.path.chain, self.poses)

    @cached_property
    def _is_past_limits(self) -> Bools:
        """For each step between two poses."""
        in_the_middle = _past_limits(self.path.chain, self.timing.spline.middles)
        return np.asarray(self._is_outside[:-1] | in_the_middle | self._is_outside[1:])

    @cached_property
    def _end(self) -> float:
        """The place just past where it stops. Before a joint move, that is the next point."""
        segment = int(self.places[-1])
        step = 1 if self.path.is_joint_move[segment] else _BEYOND / max(self.path.spans[segment], _BEYOND)
        return float(min(self.places[-1] + step, segment + 1))

    @cached_property
    def _ending(self) -> Trouble:
        chain, row, beyond = self.path.chain, len(self.poses) - 1, self.path.at(np.array([self._end]))
        if not solve(chain, beyond, self.poses[-1]).branches:
            is_a_point = self.path.is_joint_move[int(self.places[-1])]
            return Trouble(
                "workspace",
                row,
                row,
                "the target is out of reach." if is_a_point else "the path leaves the workspace.",
            )
        where = with_its_kinds(nearest_singularity(chain, beyond.task, self.poses[-1]))
        return Trouble(
            "singularity", row, row, f"this branch ends at {where}. The joints would have to jump."
        )


def nearest_branch(path: Path, branches: tuple[Branch, ...], q: Floats) -> str:
    """The label of the branch that is nearest to a pose."""
    if not branches:
        return "as listed"
    return branches[int(step_sizes(path.chain, np.array([each.q for each in branches]), q).argmin())].label


def _past_limits(chain: Chain, q: Floats) -> Bools:
    low, high = widened_limits(chain)
    return np.asarray(((q < low) | (q > high)) @ np.ones(chain.dof, bool))


def runs(flags: Bools) -> Iterator[tuple[int, int]]:
    """The first index of each run of true values, and the one after its last."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(changes[::2], changes[1::2], strict=True)


def _as_sentence(text: str) -> str:
    """A symbol or a link's name keeps its small letter."""
    return text[0].upper() + text[1:] if text.startswith(("the ", "this ")) else text
