"""Says when the numbers on a tab, or in an export, are not those of a pose that serves the target."""

import math
from collections.abc import Sequence

import numpy as np

from pykin.app import widgets as w
from pykin.app.motion.planning import marks_of, planned
from pykin.app.pose.collisions import hit_in_pose
from pykin.app.pose.solvers import solver
from pykin.geometry.rotations import wrap
from pykin.ik.target import misses, residual
from pykin.serial.limits import overshoot
from pykin.setups.configuration import Configuration
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.task.target import Target, at_tool
from pykin.wording import listed, significant

# In sizes and radians. A tool that is this close to its target, as after rounding for print, is at it.
_AT_TARGET = 1e-3
# The Solve tab has all this in its table of branches, and an exercise must not give its answer away.
_TABS = ("robot", "motion", "velocity", "workspace", "steps")
_MOST_NAMED = 6


def view(setup: Setup, tab: str) -> list[w.Widget]:
    """The warning at the top of a tab, if one is due."""
    if tab not in _TABS:
        return []
    plan = setup.task.plan
    text = of_the_route(setup) if tab == "motion" and (plan.has_route or plan.job) else of_the_pose(setup)
    return [w.status(text, warning=True)] if text else []


def for_exports(setup: Setup) -> list[w.Widget]:
    """The warnings at the top of the Export menu."""
    texts = [] if setup.lesson.exercise else [of_the_pose(setup), of_the_route(setup)]
    return [w.note(text, "warning") for text in texts if text]


def file_tag(setup: Setup, kind: str) -> str:
    """What goes in the name of an exported table, which has no room for a sentence. Most often, nothing."""
    if kind not in ("branches", "modes", "samples") or not solver(setup.robot).is_assembled(setup):
        return ""
    is_of_the_route = kind == "samples" and (setup.task.plan.has_route or setup.task.plan.job)
    if _missed_waypoints(setup) if is_of_the_route else _not_at_target(setup):
        return "-target-not-reached"
    met = {mark.kind for mark in marks_of(setup)} if kind == "samples" and not setup.robot.has_cycle else ()
    if met and (planned(setup).stops_short):
        return "-target-not-reached"
    if "collision" in met:
        return "-collides"
    return "-past-a-limit" if {"limit", "speed", "torque"}.intersection(met) else ""


def of_the_pose(setup: Setup) -> str:
    """Why the present pose does not serve the target, or nothing if it does."""
    if not solver(setup.robot).is_assembled(setup):
        return ""
    hit = hit_in_pose(setup)
    sentences = [_not_at_target(setup), _past_limits(setup), hit and f"In this pose, {hit}."]
    return " ".join(filter(None, sentences))


def of_the_route(setup: Setup) -> str:
    """A sentence on the waypoints that the move cannot meet. Broken limits are among its marks."""
    if not (missed := _missed_waypoints(setup)):
        return ""
    which = f"{waypoints_named(missed)} {'is' if len(missed) == 1 else 'are'}"
    return f"{which} out of reach. The move's numbers are for as close as the tool gets."


def _missed_waypoints(setup: Setup) -> list[int]:
    """The numbers, from 1, of the waypoints whose poses miss their targets."""
    waypoints = enumerate(setup.task.plan.waypoints if setup.task.plan.has_route else (), 1)
    return [number for number, each in waypoints if max(_miss(setup, each.at, each.target)) > _AT_TARGET]


def waypoints_named(numbers: Sequence[int]) -> str:
    """The start of a sentence about the waypoints with these numbers.

    >>> waypoints_named([2]), waypoints_named(range(1, 10))
    ('Waypoint 2', 'Waypoints 1, 2, 3, 4, 5, 6 and 3 more')
    """
    named = [str(number) for number in numbers[:_MOST_NAMED]]
    if len(numbers) > _MOST_NAMED:
        named.append(f"{len(numbers) - _MOST_NAMED} more")
    return f"{'Waypoint' if len(numbers) == 1 else 'Waypoints'} {listed(named)}"


def _miss(setup: Setup, at: Configuration, target: Target) -> tuple[float, float]:
    """How far the tool is from the target: its distance in sizes, and its angle in radians."""
    if target.follows:
        return 0.0, 0.0
    if isinstance(setup, ArmSetup):
        wanted = target.for_solver(setup.chain)
        distances, angles = misses(residual(setup.chain, wanted, np.array([at.joints])))
        return float(distances[0]), float(angles[0])
    reached = at_tool(setup.robot, at, target.form)
    distance = math.dist(reached.position, target.position) / setup.robot.size
    return distance, 0.0 if target.angle is None else abs(float(wrap(reached.values[0] - target.angle)))


def _not_at_target(setup: Setup) -> str:
    if setup.target.follows or not setup.robot.has_target:
        return ""
    distance, angle = _miss(setup, setup.configuration, setup.target)
    is_reachable = bool(solver(setup.robot).listing(setup).result.branches)
    if is_reachable and max(distance, angle) <= _AT_TARGET:
        return ""
    gaps = []
    if distance >= min(angle, _AT_TARGET):
        gaps.append(significant(distance * setup.robot.size, setup.robot.unit))
    if angle > min(distance, _AT_TARGET):
        gaps.append(setup.display.angle.with_unit(angle))
    cause = "The tool is not at the target" if is_reachable else "The target is out of reach"
    if isinstance(setup, ArmSetup) and setup.locked and not is_reachable:
        cause += f" with {listed(setup.chain.symbols[i] for i in setup.locked)} locked"
    return f"{cause}. The pose on show is {listed(gaps)} from it, so its numbers are not for the target."


def _past_limits(setup: Setup) -> str:
    past = overshoot(setup.robot.actuators, np.array(setup.joints))
    symbols = [setup.robot.actuators.symbols[i] for i in np.flatnonzero(past)]
    if not symbols:
        return ""
    which = (
        f"{symbols[0]} is past its limit" if len(symbols) == 1 else f"{listed(symbols)} are past their limits"
    )
    return f"{which}, so the numbers are for a pose that the robot cannot take."
