"""The edits of a cell that both its fields and its handles make."""

import math
from dataclasses import replace
from typing import Any

from pykin.app.cell.branches import free_place, of_the_pose
from pykin.app.effects import Edited
from pykin.app.memory import lab_memory
from pykin.app.motion.waypoints import chosen, moved_like, with_waypoints
from pykin.app.pose import arm, redundancy
from pykin.app.pose.shortfall import waypoints_named
from pykin.geometry.transforms import Placement, inverse
from pykin.scene.cell.handles import Thing
from pykin.setups.cell.cell import check_cell
from pykin.setups.cell.obstacles import Obstacle, check_obstacle
from pykin.setups.cell.work_frames import carried
from pykin.setups.job.paths import sheet_of, with_job
from pykin.setups.setup import ArmSetup, avoids_collisions
from pykin.setups.task.waypoints import Waypoint

# In arm sizes: a tool that is this near to its target has reached it.
_REACHED = 1e-4


def selecting(setup: ArmSetup, name: str) -> ArmSetup:
    return setup.with_view(cell=replace(setup.view.cell, selected=name))


def with_obstacle(setup: ArmSetup, obstacle: Obstacle, **changes: Any) -> ArmSetup:
    """The setup with one of its obstacles changed."""
    changed = replace(obstacle, **changes)
    check_obstacle(changed, obstacle.name)
    every = (changed if each.name == obstacle.name else each for each in setup.cell.obstacles)
    return setup.with_cell(obstacles=tuple(every))


def placed(setup: ArmSetup, thing: Thing, origin: Placement, *, dragging: bool = False) -> Edited[ArmSetup]:
    """The setup with an obstacle or a work frame at another origin.

    A frame takes along all that is given in it.
    """
    if thing.obstacle:
        return Edited(with_obstacle(setup, thing.obstacle, origin=origin))
    frames = dict(setup.cell.frames)
    T = origin.matrix @ inverse(frames[thing.name].matrix)
    moved = setup.with_cell(frames=tuple((frames | {thing.name: origin}).items()))
    if setup.cell.target_frame != thing.name:
        return Edited(moved)
    with lab_memory().aside.in_use():
        poses = [
            arm.with_target(chosen(moved, index), carried(setup, each.target, T), dragging=dragging)
            for index, each in enumerate(setup.task.plan.waypoints)
        ]
    waypoints = list(map(_taken_along, setup.task.plan.waypoints, (pose.setup for pose in poses)))
    edited = arm.with_target(
        with_waypoints(moved, waypoints), carried(setup, setup.target, T), dragging=dragging
    )
    jumped = [number for number, pose in enumerate(poses, 1) if pose.said]
    return edited.saying(f"{waypoints_named(jumped)} changed branch.") if jumped else edited


def _taken_along(waypoint: Waypoint, there: ArmSetup) -> Waypoint:
    """The waypoint at a new pose. One that had no target of its own gains none, if the arm gets there."""
    moved = moved_like(waypoint, there)
    if not waypoint.target.follows:
        return moved
    reached = there.at_tool(waypoint.target.form)
    is_reached = math.dist(reached.position, there.target.position) <= _REACHED * there.robot.size
    return replace(moved, target=reached) if is_reached else moved


def renamed(setup: ArmSetup, old: str, new: str) -> ArmSetup:
    def name(given: str) -> str:
        return new if given == old else given

    cell = setup.cell
    is_frame = old in dict(cell.frames)
    changed = replace(
        cell,
        obstacles=tuple(
            replace(each, name=name(each.name), frame=name(each.frame) if is_frame else each.frame)
            for each in cell.obstacles
        ),
        frames=tuple((name(own), placement) for own, placement in cell.frames),
        target_frame=name(cell.target_frame),
        exempt=tuple(tuple(map(name, pair)) for pair in cell.exempt),
        checked=tuple(tuple(map(name, pair)) for pair in cell.checked),
    )
    check_cell(changed, "The cell")
    if (job := setup.task.plan.job) and is_frame:
        setup = with_job(setup, frame=name(job.frame))
    return selecting(setup.with_task(cell=changed), new)


def without(setup: ArmSetup, name: str) -> ArmSetup:
    """The setup without an obstacle or a work frame. What was given in that frame stays where it is."""
    cell, is_frame = setup.cell, name in dict(setup.cell.frames)
    if (job := setup.task.plan.job) and job.frame == name:
        setup = with_job(setup, frame="", origin=sheet_of(setup))
    obstacles = (
        replace(each, origin=cell.placement_of(each), frame="") if is_frame and each.frame == name else each
        for each in cell.obstacles
        if each.name != name
    )
    return selecting(setup, "").with_cell(
        obstacles=tuple(obstacles),
        frames=tuple(each for each in cell.frames if each[0] != name),
        target_frame="" if cell.target_frame == name else cell.target_frame,
        exempt=tuple(pair for pair in cell.exempt if name not in pair),
        checked=tuple(pair for pair in cell.checked if name not in pair),
    )


def kept_clear(before: ArmSetup, edited: Edited[ArmSetup]) -> Edited[ArmSetup]:
    """If the edit has put something in the arm's way, the arm goes to the nearest free pose at its target."""
    setup = edited.setup
    if setup.target.follows or not avoids_collisions(setup) or not (hit := of_the_pose(setup)):
        return edited
    if of_the_pose(before):
        return edited
    if curve := redundancy.present_curve(setup):
        swung = redundancy.at_place(setup, curve, free_place(setup, curve.spline, curve.place))
        if not of_the_pose(swung):
            return edited.but(swung).saying(
                f"The arm swung along its self-motion, since {hit} in the old pose."
            )
    branches, distances = arm.listing(setup).result.branches, arm.solved(setup).distances(setup.joints)
    free = [i for i, branch in enumerate(branches) if branch.is_usable]
    if not free:
        return edited
    taken = branches[min(free, key=distances.__getitem__)]
    return edited.but(arm.with_branch(setup, taken)).saying(
        f"The arm changed branch to “{taken.label}”, since {hit} in the old one."
    )
