"""A closed chain's move. Its target's x, y and φ are interpolated, and the actuators follow in one mode.

A drawn linkage without a target has its drivers interpolated, or with just one, goes through its cycle.
"""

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
    unwound,
)
from pykin.app.pose import linkage
from pykin.app.pose.cycle import cycle_of
from pykin.arrays import Complexes, Floats
from pykin.loops.cycles import Cycle
from pykin.loops.jacobians import task_size
from pykin.loops.legs.working_modes import reaching, sides_of
from pykin.loops.mobility import driven, led
from pykin.loops.moves import CycleMove, LinkageMove, PathMove, StillMove
from pykin.motion.marks import Kind, Mark
from pykin.motion.planar_paths import PlanarPath
from pykin.serial.chain import Chain
from pykin.setups import closed
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.cycles import speed_of
from pykin.setups.robot import ClosedRobot
from pykin.setups.setup import LinkageSetup, PlatformSetup, Setup, has_cycle
from pykin.setups.task.plan import Plan
from pykin.setups.task.target import linkage_target

_NO_JUMP = "The {} cannot jump between {} modes, so it arrives in the one that it started in."
# A stroke of a cycle is plotted at this many times.
_PLOTTED = 181


def _positions(points: Floats) -> Floats:
    return np.concatenate([points[..., :2], 0 * points[..., :1]], axis=-1)


@dataclass(frozen=True, eq=False)
class PlannedLinkage(Planned):
    move: LinkageMove
    robot: ClosedRobot

    @cached_property
    def times(self) -> Floats:
        return self.move.drawing_times(_PLOTTED) if isinstance(self.move, CycleMove) else super().times

    @cached_property
    def checking_times(self) -> Floats:
        return self.times if isinstance(self.move, CycleMove) else super().checking_times

    @property
    def actuators(self) -> Chain:
        return self.robot.actuators

    def mark(self, kind: Kind, time: float, text: str) -> Mark:
        return self.move.mark(kind, time, text)

    def met(self) -> Sequence[Mark]:
        return self.move.marks

    def configuration(self, clock: float) -> LinkageConfiguration:
        q, states = self.move.poses(np.array([clock]))
        return LinkageConfiguration.in_state(self.robot, q[0], states[0])

    def ends_in(self, setup: Setup) -> bool:
        """A change of mode is no move that the actuators can make, so it shows as a jump at the end."""
        return not (setup.task.plan.has_route or setup.task.plan.alone or has_cycle(setup))

    def positions(self, points: Floats) -> Floats:
        if self.robot.has_target:
            return _positions(points)
        nearest = np.abs(points[..., None, :] - self.samples[0]).sum(axis=-1).argmin(axis=-1)
        return np.asarray(self.trace[nearest])

    def tool(self, times: Floats, joints: tuple[Floats, Floats, Floats], flat: bool) -> Floats:
        return self.move.tool(times, task_size(self.move.chain))

    @cached_property
    def travel(self) -> Complexes | None:
        if isinstance(self.move, CycleMove):
            return self.move.cycle.outline
        return self.move.poses(self.times)[1] if isinstance(self.move, PathMove) else None

    @cached_property
    def trace(self) -> Floats:
        if isinstance(self.move, PathMove) and self.robot.has_target:
            return _positions(self.move.path.sample(self.times)[0])
        states = self.move.poses(self.times[:1])[1] if self.travel is None else self.travel
        return _positions(self.move.chain.pose(states))


def point_of(robot: ClosedRobot, at: LinkageConfiguration) -> Point:
    return at.pose[: robot.linkage.dof] if robot.has_target else at.joints


def at_point(setup: LinkageSetup, point: Point) -> LinkageConfiguration:
    """The configuration at a point. Out of reach the links stay behind, and the move ends on its way."""
    if isinstance(setup, PlatformSetup):
        sides = sides_of(setup.platform, *setup.configuration.arrays)
        return LinkageConfiguration.at_pose(*reaching(setup.platform, np.array(point), sides)[:2])
    if not setup.robot.has_target:
        return replace(linkage.with_joints(setup, point, dragging=True).setup.configuration, joints=point)
    there = linkage.with_target(setup, linkage_target(setup.robot, point), dragging=True).setup.configuration
    return replace(there, pose=point + there.pose[len(point) :])


def through_waypoints(setup: LinkageSetup, plan: Plan[LinkageConfiguration]) -> PlannedLinkage:
    robot = setup.robot
    if has_cycle(setup):
        return _through_cycle(robot, cycle_of(setup), speed_of(setup))
    if setup.robot.unfinished or not setup.joints:
        move = StillMove(setup.linkage, np.array(setup.joints), setup.state)
        return PlannedLinkage(move, move.times, np.array([setup.joints] * 2), None, (), robot)
    return _through_waypoints(robot, plan)


@lru_cache(maxsize=16)
def _through_cycle(robot: ClosedRobot, cycle: Cycle, speed: float) -> PlannedLinkage:
    move = CycleMove(cycle, speed)
    return PlannedLinkage(move, move.times, move.ends[:, None], None, (), robot)


@lru_cache(maxsize=16)
def _through_waypoints(robot: ClosedRobot, plan: Plan[LinkageConfiguration]) -> PlannedLinkage:
    chain, first, leads = robot.linkage, plan.waypoints[0].at, robot.has_target
    arrivals = np.array([each.time for each in plan.waypoints])
    points = unwound(robot.coordinates, plan, np.array([point_of(robot, each.at) for each in plan.waypoints]))
    positions = _positions(np.array([each.at.pose for each in plan.waypoints]))
    circles, polynomials = [], None
    if plan.moves_tool and leads:
        circles = [circle_of(circle_points(plan, positions, i)) for i in range(len(points) - 1)]
    else:
        polynomials, arrivals = interpolated(robot.coordinates, plan, arrivals, points)
    system = led(chain) if leads else driven(chain)
    move = PathMove(
        system,
        polynomials or PlanarPath(arrivals, points, circles),
        np.array(first.joints),
        first.state_of(robot),
    )
    sides = [
        closed.working_sides(robot, each.at)
        if leads
        else system.sides(each.at.state_of(robot), np.array(each.at.joints))
        for each in plan.waypoints
    ]
    no_jump = _NO_JUMP.format(robot.noun, "working" if leads else "assembly")
    jumps = [(i, no_jump) for i, each in enumerate(sides) if not plan.alone and (each != sides[0]).any()]
    lines = [(i, NO_CIRCLE) for i, circle in enumerate(circles) if plan.kind == "circle" and not circle]
    remarks = tuple(
        Mark("hint" if text is NO_CIRCLE else "branch", float(arrivals[i]), positions[i], text)
        for i, text in jumps[:1] + lines
        if arrivals[i] <= move.end
    )
    return PlannedLinkage(move, arrivals, points, polynomials, remarks, robot)
