"""A planned move of any mechanism, and the interpolation that all share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Complexes, Floats
from pykin.inputs import InputError
from pykin.loops.moves import LinkageMove
from pykin.motion.curves import Circle, circle_through
from pykin.motion.marks import Kind, Mark, checking_times, speed_breaches
from pykin.motion.polynomials import Move, cubic, drawing_times, one_after_another, quintic
from pykin.motion.retimed import ArmMove
from pykin.motion.trapezoids import trapezoid
from pykin.serial.chain import Chain
from pykin.serial.limits import fit_to_limits
from pykin.setups.configuration import Configuration
from pykin.setups.setup import Setup
from pykin.setups.task.plan import Plan
from pykin.setups.task.waypoints import LATEST

Point = tuple[float, ...]
# Joint values this close, in radians or sizes, are the same pose.
_SAME = 1e-3
NO_CIRCLE = "A circle needs three waypoints that are not in line. The path is straight until it has them."


@dataclass(frozen=True, eq=False)
class Planned(ABC):
    """A move as it was planned, with all that the page shows of it.

    Attributes:
        move: Of the joints.
        points: The values of the robot's `coordinates` that it is to pass, and `arrivals` when.
        polynomials: Those coordinates over time, unless the tool follows lines or arcs.
        remarks: On the plan itself, besides what the move meets.
    """

    move: ArmMove | LinkageMove
    arrivals: Floats
    points: Floats
    polynomials: Move | None
    remarks: tuple[Mark, ...]

    @cached_property
    def times(self) -> Floats:
        return drawing_times(self.move.times, len(self.arrivals))

    @cached_property
    def samples(self) -> tuple[Floats, Floats, Floats]:
        return self.move.sample(self.times)

    @cached_property
    def checking_times(self) -> Floats:
        """Times that are close enough to find the peaks of speeds and efforts."""
        return checking_times(self.move.times)

    @cached_property
    def too_fast(self) -> list[Mark]:
        """A mark wherever a joint gets faster than it can be."""
        if not np.isfinite(self.actuators.velocity_limits).any():
            return []
        rates = self.move.sample(self.checking_times)[1]
        return [
            self.mark("speed", *breach)
            for breach in speed_breaches(self.actuators, self.checking_times, rates)
        ]

    @cached_property
    def marks(self) -> list[Mark]:
        """What the path meets, however it is timed."""
        return sorted([*self.met(), *self.remarks], key=lambda mark: mark.time)

    @property
    def faults(self) -> list[Mark]:
        """The path's marks, but for the hints."""
        return [mark for mark in self.marks if mark.kind != "hint"]

    @property
    def stops_short(self) -> bool:
        return any(mark.kind == "workspace" for mark in self.marks)

    @property
    def grips(self) -> tuple[bool, ...] | None:
        """Whether the tool grips from each of the `arrivals` on, unless those are the waypoints'."""
        return None

    def clock(self, time: float | None) -> float:
        """The move's own time, from seconds into it. None is its end."""
        return float(
            self.move.times[-1] if time is None else min(self.move.times[0] + time, self.move.times[-1])
        )

    @property
    @abstractmethod
    def actuators(self) -> Chain:
        """The joints that the `move` is of."""

    @abstractmethod
    def mark(self, kind: Kind, time: float, text: str) -> Mark:
        """The mark of something that happens at a time on the move's own clock."""

    @abstractmethod
    def met(self) -> Sequence[Mark]:
        """The limits, singularities and edges of the workspace on the way."""

    @abstractmethod
    def configuration(self, clock: float) -> Configuration:
        """The robot's configuration at a time on the move's own clock."""

    @abstractmethod
    def ends_in(self, setup: Setup) -> bool:
        """Whether the scene can go back to the present configuration when the move is over."""

    @abstractmethod
    def positions(self, points: Floats) -> Floats:
        """The tool's positions at values of the robot's `coordinates`: (..., dof) → (..., 3)."""

    @abstractmethod
    def tool(self, times: Floats, joints: tuple[Floats, Floats, Floats], flat: bool) -> Floats:
        """Value, rate and acceleration of x, y and z, or of x, y and φ, from the joints': (3, N, 2 or 3)."""

    @property
    @abstractmethod
    def trace(self) -> Floats:
        """Where the tool goes if the robot's `coordinates` are interpolated: (N, 3)."""

    @property
    def travel(self) -> Complexes | None:
        """The states that a closed chain goes through."""
        return None

    @property
    def paths(self) -> tuple[list[Floats], list[Floats]] | None:
        """The parts of its line or arc that the tool covers, and those that it does not, if it has one."""
        return None


def same_pose(chain: Chain, a: ArrayLike, b: ArrayLike) -> bool:
    return bool(np.abs(chain.difference(np.asarray(a), np.asarray(b))).max() < _SAME)


def unwound(coordinates: Chain, plan: Plan, points: Floats) -> Floats:
    """The points, with each angle going the short way if its limits allow. Homework's stay as typed."""
    points = points.copy()
    for i in range(0 if plan.alone else len(points)):
        points[i] = fit_to_limits(coordinates, points[i], points[max(i - 1, 0)])
    return points


def interpolated(coordinates: Chain, plan: Plan, times: Floats, points: Floats) -> tuple[Move, Floats]:
    """The plan's polynomials through the points, and when it arrives at each."""
    if plan.kind == "trapezoid":
        moves = [trapezoid(start, end, *plan.limits(coordinates)) for start, end in pairwise(points)]
        arrivals = times[0] + np.cumsum([0, *(move.duration for move in moves)])
        if arrivals[-1] > LATEST:
            raise InputError(
                "Trapezoid", "would take more than a day. Raise its limits, or shorten the move."
            )
        return one_after_another(moves, times[0]), arrivals
    given = [each.velocities or (0.0,) * coordinates.dof for each in plan.waypoints]
    through = cubic if plan.kind == "cubic" else quintic
    return through(times, points, given if plan.rule == "given" else plan.rule), times


def circle_points(plan: Plan, positions: Floats, index: int) -> tuple[Point, ...]:
    """The three points of the circle from one waypoint to the next, or none.

    Each three waypoints in turn make a circle. One left over makes it with the two before.
    """
    first = min(index - index % 2, len(positions) - 3)
    return (
        tuple(map(tuple, positions[first : first + 3].tolist()))
        if plan.kind == "circle" and first >= 0
        else ()
    )


def circle_of(three: tuple[Point, ...]) -> Circle | None:
    return circle_through(*np.array(three)) if three else None
