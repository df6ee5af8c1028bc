"""The move in the scene: its paths, its waypoints, what it meets, and the object that it carries."""

import numpy as np

from pykin.app.motion.planning import faults_of, planned, planner
from pykin.app.open_tab import open_tab
from pykin.app.screen import Screen
from pykin.arrays import Floats
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import DOTTED, Dots, Label, Stroke
from pykin.setups.setup import Setup, carries_block, has_job

# More numbers than this would hide the path.
_MOST_LABELS = 30


def overlay(setup: Setup, screen: Screen, time: float | None) -> Overlay:
    if has_job(setup):
        from pykin.app.job.overlay import overlay as of_a_job  # door

        return of_a_job(setup, screen, time)
    plan, palette = planned(setup), screen.palette
    # Without the tab there is no key to the dots, so they show only while the robot travels them.
    is_traced = (screen.shows("motion") or time is not None) and not setup.robot.has_cycle
    traced = [plan.trace] if is_traced else []
    drawn = Overlay([Stroke("trace", traced, palette.faint, 2, DOTTED)])
    if plan.paths:
        drawn.strokes += [
            Stroke("path", plan.paths[0], palette.target, 2),
            Stroke("path not taken", plan.paths[1], palette.warning, 2, "dash"),
        ]
    if not setup.task.plan.alone and len(points := waypoint_positions(setup)):
        drawn.dots.append(Dots("waypoints", points, palette.target, "diamond", 12))
        if open_tab(setup, screen) == "motion":
            drawn.grips = list(points)
        numbers: dict[tuple[float, ...], list[str]] = {}
        for number, point in enumerate(points.tolist(), 1):
            numbers.setdefault(tuple(point), []).append(str(number))
        drawn.labels += [
            Label("  " + ", ".join(each), np.array(at), palette.ink)
            for at, each in list(numbers.items())[:_MOST_LABELS]
        ]
    # Speeds, efforts and collisions are checked once a drag rests.
    marks = plan.faults if screen.dragging else faults_of(setup)
    # An embed with no tab has neither a legend nor a player to tell what a cross is.
    if marks and (open_tab(setup, screen) or time is not None):
        places = [mark.position for mark in marks]
        drawn.dots.append(Dots("marks", np.array(places), palette.warning, "x", 13))
    held = _holding_object(setup, time)
    if held is not None and carries_block(setup):
        from pykin.scene.cell.carrying import block_poses  # door

        drawn.block = block_poses(setup, held)[0]
    elif held is not None:
        drawn.dots.append(Dots("object", plan.positions(held), palette.object, "square", 17))
    return drawn


def waypoint_positions(setup: Setup) -> Floats:
    return np.reshape([(*each.target.position, 0.0)[:3] for each in setup.task.plan.waypoints], (-1, 3))


def _holding_object(setup: Setup, time: float | None) -> Floats | None:
    """The one point of `holding_object` at a time, or in the present pose."""
    if not (setup.task.plan.has_route and any(each.grip for each in setup.task.plan.waypoints)):
        return None
    plan = planned(setup)
    now = plan.clock(time) if time is not None else plan.arrivals[setup.view.editing or 0]
    at = setup.configuration if time is None else plan.configuration(now)
    return holding_object(
        setup, np.array([now]), np.array([planner(setup.robot).point_of(setup.robot, at)], float)
    )


def holding_object(setup: Setup, times: Floats, points: Floats) -> Floats | None:
    """The robot's coordinates with its tool at the carried object, given those at times of the move's clock.

    The object waits where it is first gripped, goes with the tool, and stays where it is let go.
    """
    grips = [each.grip for each in setup.task.plan.waypoints]
    if not (setup.task.plan.has_route and any(grips)):
        return None
    plan, places = planned(setup), points.copy()
    # The waypoint at which the object lies, and for each time, the last one that has been reached.
    resting = grips.index(True)
    latest = np.maximum(np.searchsorted(plan.arrivals, times, side="right") - 1, 0)
    for index, grip in enumerate(grips):
        was_carried_here = index > 0 and grips[index - 1]
        if was_carried_here:
            resting = index
        if not grip and index in latest:
            at = plan.configuration(plan.arrivals[resting])
            places[latest == index] = planner(setup.robot).point_of(setup.robot, at)
    return places
