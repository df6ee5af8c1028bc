"""The table of waypoints. The one that is being edited is the present pose, and goes where that goes."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.memory import lab_memory
from pykin.app.motion.planning import planned
from pykin.app.pose.solvers import solver
from pykin.ik.result import Branch
from pykin.inputs import InputError
from pykin.setups.cell.work_frames import as_typed, in_world
from pykin.setups.configuration import in_branch
from pykin.setups.setup import LinkageSetup, PlatformSetup, Same, Setup
from pykin.setups.task.waypoints import Waypoint, check_count, check_times
from pykin.text.numbers import read_in
from pykin.text.quantities import Display, Quantity
from pykin.wording import listed, significant

# With more waypoints than this, only the one that is being edited has its fields and its branches.
_MOST_UNFOLDED = 12


def _typed_columns(setup: Setup) -> dict[str, Quantity]:
    """The target's numbers that the table has: its position, and a platform's angle."""
    if not setup.robot.has_target:
        return {}
    columns = dict.fromkeys("xyz"[: len(setup.target.position)], setup.display.length)
    if isinstance(setup, LinkageSetup) and setup.target.values:
        columns["angle"] = setup.display.angle
    return columns


def _has_branches(setup: Setup) -> bool:
    return bool(setup.platform.turns.any()) if isinstance(setup, PlatformSetup) else setup.robot.has_target


def _has_typed_rates(setup: Setup) -> bool:
    return setup.task.plan.rule == "given" and setup.task.plan.kind in ("cubic", "quintic")


def view(setup: Setup) -> list[w.Widget]:
    if not (count := len(setup.task.plan.waypoints)):
        return []
    editing = setup.view.editing
    controls = w.group(
        "line",
        w.checkbox("waypoint.adding", "A click in the scene adds a waypoint", setup.view.adding),
        None if editing is None else w.button("waypoint.editing.none", f"Done editing {editing + 1}"),
        w.button("waypoint.clear", "Clear", "Clear all waypoints"),
        w.note("Add another to go to.") if count == 1 else None,
    )
    columns = [
        *(
            f"φ ({kind.unit})" if kind.angles else kind.heading(name)
            for name, kind in _typed_columns(setup).items()
        ),
    ]
    if _has_typed_rates(setup):
        columns += [f"{symbol} rate" for symbol in setup.robot.coordinates.symbols]
    is_long = count > _MOST_UNFOLDED
    rows = [_row(setup, index) for index in range(count) if not is_long or index == editing]
    frame = setup.task.cell.target_frame
    return [
        controls,
        *w.notes(f"Positions are in {frame}." if frame else ""),
        *([_compact(setup)] if is_long else []),
        *(
            [w.table("Waypoints", ["Waypoint", "Time (s)", *columns], rows, "waypoints stacked")]
            if rows
            else []
        ),
    ]


def _compact(setup: Setup) -> w.Widget:
    """A line for each waypoint. The one that is chosen has its fields under this table."""
    kinds, rows = _typed_columns(setup), list[list[w.Widget]]()
    times = (
        planned(setup).arrivals
        if setup.task.plan.has_route
        else [each.time for each in setup.task.plan.waypoints]
    )
    for index, (waypoint, time) in enumerate(zip(setup.task.plan.waypoints, times, strict=True)):
        typed, name = as_typed(setup, waypoint.target), f"{index + 1} {waypoint.name}".strip()
        numbers = (
            kind.narrow(x) for kind, x in zip(kinds.values(), typed.position + typed.values, strict=False)
        )
        choice = w.radio("waypoint.editing.listed", str(index), name, index == setup.view.editing)
        rows.append([choice, significant(time), *numbers, "grip" * waypoint.grip])
    headings = ["", "t (s)", *(kind.heading(name) for name, kind in kinds.items()), ""]
    return w.group("long-list", w.table("All waypoints", headings, rows, "points"))


def _row(setup: Setup, index: int) -> list[w.Widget]:
    plan, waypoint, number = setup.task.plan, setup.task.plan.waypoints[index], index + 1

    def cell(key: str, name: str, text: str, unit: str, label: str) -> w.Widget:
        among = f"waypoint.target.{index}" if key in _typed_columns(setup) else ""
        field = w.field(
            f"waypoint.{key}.{index}", f"Waypoint {number} {name}", text, unit, label=label, among=among
        )
        return w.group("cell", field)

    time = cell("time", "time", f"{waypoint.time:.9g}", "s", "t")
    if plan.is_timed_by_limits and plan.has_route:
        time = f"{significant(planned(setup).arrivals[index])} s"
    typed = as_typed(setup, waypoint.target)
    numbers = zip(_typed_columns(setup).items(), typed.position + typed.values, strict=False)
    kinds = Display(setup.robot.coordinates, setup.view.angles).joints
    rates = enumerate(waypoint.velocities or [0.0] * len(kinds))
    heading = w.group(
        "waypoint",
        w.radio(
            "waypoint.editing", str(index), f"{number} {waypoint.name}".strip(), index == setup.view.editing
        ),
        _branch_cell(setup, index) if _has_branches(setup) else None,
        w.checkbox(f"waypoint.grip.{index}", "Grip", waypoint.grip, f"Waypoint {number} grips"),
        w.group(
            "buttons",
            w.button(f"waypoint.up.{index}", "↑", f"Move waypoint {number} earlier"),
            w.button(f"waypoint.down.{index}", "↓", f"Move waypoint {number} later"),
            w.button(f"waypoint.remove.{index}", "×", f"Remove waypoint {number}"),
        ),
    )
    return [
        heading,
        time,
        *(
            cell(name, name, kind.editable(x), kind.unit, "φ" if kind.angles else name)
            for (name, kind), x in numbers
        ),
        *(
            cell(
                f"rate{i}",
                f"{setup.robot.coordinate_name(i, 'joint')} rate",
                kinds[i].editable(x),
                f"{kinds[i].unit}/s",
                setup.robot.coordinates.symbols[i],
            )
            for i, x in rates
            if _has_typed_rates(setup)
        ),
    ]


def _branch_cell(setup: Setup, index: int) -> w.Widget | None:
    """The menu of a waypoint's branches. With several redundant joints there is no list to choose from."""
    listing = solver(setup.robot).of_waypoint(chosen(setup, index))
    if not (branches := listing.result.branches):
        return w.note(listing.result.reason or "", "warning")
    if any(branch.label.startswith("member") for branch in branches):
        return None
    options = {branch.label: branch.label + _fault_in_brackets(branch) for branch in branches}
    own = "" if listing.chosen is None else branches[listing.chosen].label
    unchosen = {} if own else {"": "Choose…"}
    return w.select(f"waypoint.branch.{index}", f"Waypoint {index + 1} branch", own, unchosen | options)


def _fault_in_brackets(branch: Branch) -> str:
    if not branch.within_limits:
        return " (past a limit)"
    return " (collides)" if branch.hit else ""


def with_waypoints(setup: Same, waypoints: Sequence[Waypoint]) -> Same:
    plan = replace(setup.task.plan, waypoints=tuple(waypoints))
    return cast(Same, setup.with_task(plan=plan))


def added(setup: Setup) -> Setup:
    """The setup with its present pose as the last waypoint."""
    waypoints = setup.task.plan.waypoints
    check_count(len(waypoints) + 1, "Add a waypoint")
    time, grip = (
        (waypoints[-1].time + setup.task.plan.duration, waypoints[-1].grip) if waypoints else (0, False)
    )
    return with_waypoints(
        setup, [*waypoints, Waypoint(time, setup.target, setup.configuration, setup.branch, grip=grip)]
    )


def chosen(setup: Same, index: int) -> Same:
    """The setup with this waypoint as its present pose, to be edited."""
    waypoint = setup.task.plan.waypoints[index]
    there = replace(setup.moved_to(waypoint.at), branch=waypoint.branch)
    return cast(Same, there.with_view(editing=index).with_task(target=waypoint.target))


def kept_in_step(setup: Setup) -> Setup:
    """The setup with the waypoint that is being edited moved to the present pose."""
    if setup.view.editing is None:
        return setup
    waypoints = list(setup.task.plan.waypoints)
    waypoints[setup.view.editing] = moved_like(waypoints[setup.view.editing], setup)
    return with_waypoints(setup, waypoints)


def moved_like(waypoint: Waypoint, setup: Setup) -> Waypoint:
    return replace(waypoint, target=setup.target, at=setup.configuration, branch=setup.branch)


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    waypoints, what = list(setup.task.plan.waypoints), path[0]
    if what == "add":
        return added(setup).with_view(editing=None)
    if what == "adding":
        return setup.with_view(adding=bool(text))
    if what == "clear":
        return Edited(
            with_waypoints(setup, []).with_view(editing=None, adding=False), "All waypoints removed."
        )
    if what == "editing":
        is_one = text in map(str, range(len(waypoints)))
        return chosen(setup, int(text)) if is_one else setup.with_view(editing=None)
    if (index := int(path[1])) >= len(waypoints):
        return setup
    if what == "remove":
        del waypoints[index]
        fewer = with_waypoints(setup, waypoints).with_view(
            editing=None, adding=setup.view.adding and bool(waypoints)
        )
        return Edited(fewer, f"Waypoint {index + 1} removed.")
    if what in ("up", "down"):
        return _swapped(setup, index, min(max(index + (1 if what == "down" else -1), 0), len(waypoints) - 1))
    said = ""
    if what == "target" or what in _typed_columns(setup):
        texts = (
            {id.split(".")[1]: each for id, each in json.loads(text).items()}
            if what == "target"
            else {what: text}
        )
        there = _moved_to_typed_target(setup, index, texts)
        waypoints[index] = moved_like(waypoints[index], there.setup)
        if there.said:
            said = f"Waypoint {index + 1}: {there.said}"
    else:
        waypoints[index] = _edited(setup, index, what, text)
    check_times([each.time for each in waypoints], f"Waypoint {index + 1} time")
    edited = with_waypoints(setup, waypoints)
    return Edited(chosen(edited, index) if index == setup.view.editing else edited, said)


def _swapped(setup: Setup, first: int, second: int) -> Setup:
    """The setup with two waypoints' poses exchanged. Their times stay in order."""
    waypoints, other = setup.task.plan.waypoints, {first: second, second: first}
    swapped = [replace(waypoints[other.get(i, i)], time=each.time) for i, each in enumerate(waypoints)]
    editing = None if setup.view.editing is None else other.get(setup.view.editing, setup.view.editing)
    return with_waypoints(setup, swapped).with_view(editing=editing)


def _edited(setup: Setup, index: int, what: str, text: str) -> Waypoint:
    waypoint, where = setup.task.plan.waypoints[index], f"Waypoint {index + 1}"
    if what == "time":
        return replace(waypoint, time=read_in(text, f"{where} time", "s"))
    if what == "grip":
        return replace(waypoint, grip=bool(text))
    if what == "branch":
        branches = solver(setup.robot).of_waypoint(chosen(setup, index)).result.branches
        found = [branch for branch in branches if branch.label == text]
        return replace(waypoint, at=in_branch(found[0]), branch=text) if found else waypoint
    if what.startswith("rate") and (i := int(what[4:])) < setup.robot.coordinates.dof:
        rates = list(waypoint.velocities or [0.0] * setup.robot.coordinates.dof)
        kinds = Display(setup.robot.coordinates, setup.view.angles).joints
        rates[i] = kinds[i].read_rate(text, f"{where} {setup.robot.coordinate_name(i, 'joint')} rate")
        return replace(waypoint, velocities=tuple(rates))
    return waypoint


def _moved_to_typed_target(setup: Setup, index: int, texts: Mapping[str, str]) -> Edited:
    """The robot at a waypoint, some of whose target's numbers have been typed: `texts`, by their columns."""
    waypoint, where = setup.task.plan.waypoints[index], f"Waypoint {index + 1}"
    typed = as_typed(setup, waypoint.target)
    columns, numbers = _typed_columns(setup), list(typed.position + typed.values)
    for column, text in texts.items():
        numbers[list(columns).index(column)] = columns[column].read(text, f"{where} {column}")
    count = len(waypoint.target.position)
    target = in_world(setup, replace(typed, position=tuple(numbers[:count]), values=tuple(numbers[count:])))
    with lab_memory().aside.in_use():
        there = solver(setup.robot).with_target(chosen(setup, index), target)
        # An arm comes as close as it can. A platform stays where it is, so the number would be lost.
        if isinstance(setup, LinkageSetup) and (
            reason := solver(setup.robot).listing(there.setup).result.reason
        ):
            raise InputError(f"{where} {listed(name for name in columns if name in texts)}", reason)
    return there
