"""Find a way round: the search, and the waypoints that it comes to."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from pykin.app import chores
from pykin.app.effects import Edited
from pykin.app.motion.planning import in_own_time
from pykin.app.pose import arm
from pykin.arrays import Floats
from pykin.collision.checker import Checker
from pykin.collision.joint_space import JointSpace
from pykin.collision.planning import (
    Way,
    check_end,
    fault_of,
    free_path,
    smoothed,
    usable_goals,
    with_other_turns,
)
from pykin.scene.cell.carrying import checkers_between_waypoints
from pykin.scene.cell.model import checker_of
from pykin.setups.configuration import Configuration
from pykin.setups.setup import ArmSetup
from pykin.setups.task.target import at_tool
from pykin.setups.task.waypoints import Waypoint, check_count
from pykin.stepwise import Stepwise
from pykin.wording import counted

_DOING = "Looking for a way round"
# Joint values that are this near to each other, in radians or arm sizes, are the same pose.
_SAME = 1e-6


def find(setup: ArmSetup) -> ArmSetup:
    def question(of: ArmSetup) -> object:
        ends = () if of.task.plan.has_route else (of.task.start, of.target, of.configuration, of.locked)
        return of.robot, of.cell, of.task.plan, ends

    steps = _between_waypoints(setup) if setup.task.plan.has_route else _to_the_target(setup)
    if all(each.doing != _DOING for each in chores.waiting(setup)):
        chores.waiting(setup).append(
            chores.Chore(_DOING, steps, lambda now: question(now) == question(setup))
        )
    return setup


def _to_the_target(setup: ArmSetup) -> Stepwise[chores.Ending]:
    """A move from the previous pose to any usable branch of the target. The present one is tried first."""
    chain, checker, plan = setup.chain, checker_of(setup), setup.task.plan
    start, present = in_own_time(setup).points
    check_end(checker, start, "The start")
    goals = with_other_turns(
        chain, usable_goals(checker, setup.target.for_solver(chain), start, setup.locks, "The target"), start
    )
    own = None if fault_of(checker, present) else with_other_turns(chain, present[None], start)
    path = yield from free_path(checker, start, goals if own is None else np.vstack([own, goals]), own)
    way = smoothed([(checker, path, 1.0)])[0].within(*plan.limits(chain), least=plan.duration)
    return partial(_arriving, way=way)


def _arriving(setup: ArmSetup, way: Way) -> Edited[ArmSetup]:
    """The setup with the way as its waypoints, and in the branch that it ends in."""
    there, said = setup, ""
    if np.abs(setup.chain.difference(way.points[-1], np.array(setup.joints))).max() > _SAME:
        there = setup.moved_to(Configuration.of(way.points[-1]))
        if (index := (listing := arm.listing(there)).chosen) is not None:
            there = replace(there, branch=listing.result.branches[index].label)
        said = (
            f"It arrives in another branch, “{there.branch}”."
            if there.branch != setup.branch
            else "It arrives in another pose."
        )
    waypoints = [_via(setup, time, q) for time, q in zip(way.times.tolist(), way.points, strict=True)]
    waypoints[-1] = replace(waypoints[-1], target=setup.target, branch=there.branch)
    replaced = "They take the place of the one there was." if setup.task.plan.waypoints else ""
    return _taking(there, waypoints, way).saying(replaced).saying(said)


def _between_waypoints(setup: ArmSetup) -> Stepwise[chores.Ending]:
    """A move through the waypoints as they are, with more of them wherever something is in the way."""
    planned, legs = in_own_time(setup), list[tuple[Checker, Floats, float]]()
    checkers, given = checkers_between_waypoints(setup), setup.task.plan.waypoints
    kept = [
        i
        for i, each in enumerate(given)
        if not (
            0 < i < len(checkers)
            and _is_a_via(each, given[i - 1])
            and fault_of(checkers[i], planned.points[i])
        )
    ]
    for first, last in pairwise(kept):
        checker, (start, end) = checkers[first], planned.points[[first, last]]
        check_end(checker, start, f"Waypoint {first + 1}")
        check_end(checker, end, f"Waypoint {last + 1}")
        path = yield from free_path(checker, start, end[None])
        seconds = planned.arrivals[last] - planned.arrivals[first]
        # A longer way gets more time, though never more than three times as much.
        length, direct = (
            JointSpace(checker).length(np.diff(each, axis=0)).sum() for each in (path, path[[0, -1]])
        )
        legs.append((checker, path, max(seconds, 0.1) * (min(length / direct, 3) if direct else 1)))
    yield
    return partial(_with_detours, given=[given[i] for i in kept], found=smoothed(legs))


def _is_a_via(waypoint: Waypoint, before: Waypoint) -> bool:
    """Whether it is only passed through, as those of an earlier way round are: no name, target or grip."""
    return waypoint.target.follows and not waypoint.name and waypoint.grip == before.grip


def _with_detours(
    setup: ArmSetup, given: Sequence[Waypoint], found: tuple[Way, list[int]]
) -> Edited[ArmSetup]:
    (way, ends), blocked = found, len(setup.task.plan.waypoints) - len(given)
    times, waypoints = (way.times + given[0].time).tolist(), [given[0]]
    for own, first, last in zip(given[1:], [0, *ends], ends, strict=False):
        grip = waypoints[-1].grip
        waypoints += [
            replace(_via(setup, times[i], way.points[i]), grip=grip) for i in range(first + 1, last)
        ]
        waypoints.append(replace(own, time=times[last]))
    gone = f"It leaves out {counted(blocked, 'unnamed waypoint')} that had become blocked." if blocked else ""
    return _taking(setup, [replace(each, velocities=()) for each in waypoints], way).saying(gone)


def _via(setup: ArmSetup, time: float, q: Floats) -> Waypoint:
    at = Configuration.of(q)
    return Waypoint(time, at_tool(setup.robot, at, setup.target.form), at)


def _taking(setup: ArmSetup, waypoints: Sequence[Waypoint], way: Way) -> Edited[ArmSetup]:
    check_count(len(waypoints), "The way round")
    plan = setup.task.plan
    new = replace(plan, kind="cubic", rule="given" if way.rests else "auto", waypoints=tuple(waypoints))
    said = f"Found a way round, through {counted(len(waypoints), 'waypoint')}."
    if plan.kind != "cubic":
        said += " The move is now a cubic."
    # The goal lies under the target, so a drag of that should take it along.
    is_at_goal = (waypoints[-1].target, waypoints[-1].branch) == (setup.target, setup.branch)
    editing = len(waypoints) - 1 if is_at_goal else None
    taken = setup.with_task(plan=new).with_view(tab="motion", editing=editing)
    return Edited(taken, said, authored=True, shows_plan=True)
