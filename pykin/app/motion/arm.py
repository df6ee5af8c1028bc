"""An arm's move: its joints are interpolated, or its tool is led along lines and arcs on one branch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pykin.app.motion.planned import (
    NO_CIRCLE,
    Planned,
    Point,
    circle_of,
    circle_points,
    interpolated,
    same_pose,
    unwound,
)
from pykin.arrays import Floats
from pykin.ik.target import Task, at_positions
from pykin.motion.curves import Curve, curve_between
from pykin.motion.joint_paths import Leg, leg_to
from pykin.motion.locks import Locks
from pykin.motion.marks import Kind, Mark, limit_marks, mark_at
from pykin.motion.polynomials import cubic
from pykin.motion.retimed import ArmMove, Retimed
from pykin.motion.singular_passes import singular_passes
from pykin.motion.tool_moves import ToolMove
from pykin.motion.tool_state import tool_state
from pykin.serial.chain import Chain
from pykin.serial.forward import tool_pose
from pykin.setups.configuration import Configuration
from pykin.setups.robot import SerialRobot
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.task.plan import Plan
from pykin.setups.task.target import Target


@dataclass(frozen=True, eq=False)
class PlannedArm(Planned):
    """The tool should follow `curves`, if there are any. It has a leg for each, until one stops short.

    A move that was retimed has the plan that it is `based_on`.
    """

    move: ArmMove
    chain: Chain
    curves: tuple[Curve, ...] = ()
    legs: tuple[Leg, ...] = ()
    based_on: "PlannedArm | None" = None

    def retimed(self, move: Retimed) -> "PlannedArm":
        """The same plan at the pace of this move."""
        marks = tuple(replace(mark, time=float(move.time_of(mark.time))) for mark in self.marks)
        arrivals = move.time_of(self.arrivals)
        return replace(self, move=move, arrivals=arrivals, polynomials=None, remarks=marks, based_on=self)

    @property
    def actuators(self) -> Chain:
        return self.chain

    @cached_property
    def checking_times(self) -> Floats:
        return self.move.checking_times if isinstance(self.move, ToolMove) else super().checking_times

    def mark(self, kind: Kind, time: float, text: str) -> Mark:
        return mark_at(self.chain, kind, time, self.move.sample(time)[0], text)

    def met(self) -> Sequence[Mark]:
        if self.based_on:
            # What the path meets is among its remarks, at the new times.
            return []
        if isinstance(self.move, ToolMove):
            return self.move.path_marks
        return limit_marks(self.chain, self.times, self.samples[0])

    def singular_marks(self, task: Task) -> list[Mark]:
        """Where interpolated joints pass a singularity on their way.

        A line or a circle has such marks already.
        """
        return [] if self.curves else _singular_marks(self, task)

    def configuration(self, clock: float) -> Configuration:
        return Configuration.of(self.move.sample(clock)[0])

    def ends_in(self, setup: Setup) -> bool:
        return same_pose(self.chain, self.configuration(self.clock(None)).joints, setup.joints)

    def positions(self, points: Floats) -> Floats:
        return tool_pose(self.chain, points)[..., :3, 3]

    def tool(self, times: Floats, joints: tuple[Floats, Floats, Floats], flat: bool) -> Floats:
        state = tool_state(self.chain, *joints)
        values = np.array([state.pose[:, :3, 3], state.velocity[:, :3], state.acceleration[:, :3]])
        if flat:
            angle = np.unwrap(np.arctan2(state.pose[:, 1, 0], state.pose[:, 0, 0]))
            values[..., 2] = angle, state.velocity[:, 5], state.acceleration[:, 5]
        return values

    @cached_property
    def trace(self) -> Floats:
        if self.based_on:
            return self.based_on.trace
        samples = cubic(self.arrivals, self.points).sample(self.times) if self.curves else self.samples
        return self.positions(samples[0])

    @cached_property
    def paths(self) -> tuple[list[Floats], list[Floats]] | None:
        if not self.curves:
            return None
        ends = [float(leg.tracks[-1].shares[-1]) for leg in self.legs] + [0.0] * len(self.curves)
        parts = list(zip(self.curves, ends, strict=False))

        def part(curve: Curve, start: float, end: float) -> Floats:
            return curve.at(np.linspace(start, end, 49 if curve.circle else 2)).positions

        covered = [part(curve, 0, end) for curve, end in parts if end]
        return covered, [part(curve, end, 1) for curve, end in parts if end < 1]


@lru_cache(maxsize=4)
def _singular_marks(plan: PlannedArm, task: Task) -> list[Mark]:
    passes = singular_passes(plan.chain, task, plan.samples[0], at_start=False, at_end=False)
    return [plan.mark("pass", plan.times[i], text) for i, text in passes]


def point_of(robot: SerialRobot, at: Configuration) -> Point:
    return at.joints


def at_point(setup: ArmSetup, point: Point) -> Configuration:
    return Configuration(point)


def through_waypoints(setup: ArmSetup, plan: Plan) -> Planned:
    return _through_waypoints(setup.chain, plan, setup.locked if plan.moves_tool else ())


@lru_cache(maxsize=16)
def _through_waypoints(chain: Chain, plan: Plan, locked: tuple[int, ...]) -> Planned:
    times = np.array([each.time for each in plan.waypoints])
    poses = unwound(chain, plan, np.array([each.at.joints for each in plan.waypoints]))
    if plan.moves_tool:
        locks = Locks(chain, tuple((index, float(poses[0, index])) for index in sorted(set(locked))))
        return _along_curves(locks, plan, times, poses)
    move, arrivals = interpolated(chain, plan, times, poses)
    return PlannedArm(move, arrivals, poses, move, (), chain)


def _along_curves(locks: Locks, plan: Plan, times: Floats, poses: Floats) -> Planned:
    chain = locks.arm
    ends = (each.target.for_solver(chain).positions[0] for each in plan.waypoints[1:])
    positions = np.array([tool_pose(chain, poses[0])[:3, 3], *ends])
    legs: list[Leg] = []
    curves, remarks = [], []
    for i, waypoint in enumerate(plan.waypoints[1:]):
        three = circle_points(plan, positions, i)
        here, there = at_positions(positions[i : i + 1]), at_positions(positions[i + 1 : i + 2])
        curves.append(curve_between(chain, here, there, circle_of(three)))
        if legs and not legs[-1].arrives:
            continue
        start = locks.whole(legs[-1].end) if legs else poses[0]
        if plan.kind == "circle" and not curves[-1].circle:
            remarks.append(mark_at(chain, "hint", times[i], start, NO_CIRCLE))
        legs.append(_leg(locks, tuple(start.tolist()), waypoint.target, tuple(poses[i + 1].tolist()), three))
    move = ToolMove.of_legs(times, legs, locks)
    return PlannedArm(
        move,
        arrivals=times,
        points=poses,
        polynomials=None,
        remarks=tuple(remarks),
        chain=chain,
        curves=tuple(curves),
        legs=tuple(legs),
    )


@lru_cache(maxsize=512)
def _leg(locks: Locks, start: Point, target: Target, chosen: Point, three: tuple[Point, ...]) -> Leg:
    return leg_to(locks, np.array(start), target.for_solver(locks.arm), circle_of(three), np.array(chosen))


def legs_of(plan: Planned) -> tuple[Leg, ...]:
    """The lines and arcs that the tool sets out on."""
    return plan.legs if isinstance(plan, PlannedArm) else ()
