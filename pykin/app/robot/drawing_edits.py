"""What each edit of a drawn linkage does to the setup. It is first drawn afresh in its present pose."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app.effects import Edited, Outcome
from pykin.app.pose import facts
from pykin.app.pose.linkage_modes import as_it_left, leaving, mode_name, renumbered
from pykin.app.robot import dimensions
from pykin.app.robot.drivers import with_their_settings
from pykin.app.robot.fields import edited_limits
from pykin.inputs import InputError
from pykin.loops.drawings import editing, reshaping
from pykin.loops.drawings.drawn import (
    DRAWING,
    GROUND_NAME,
    DrawnLinkage,
    chain_as_given,
    chain_from_drawing,
    check_drawing,
    checked_name,
)
from pykin.loops.drawings.refitting import Refit, refit
from pykin.loops.masses import masses_after_edit, moving_bodies
from pykin.loops.mobility import driven
from pykin.loops.model import ClosedChain
from pykin.setups import closed
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.mechanisms.drawn import PENS, SUBJECTS, parts_of
from pykin.setups.setup import DrawnSetup
from pykin.setups.task.plan import Plan
from pykin.setups.task.target import at_tool
from pykin.setups.task.waypoints import Waypoint
from pykin.wording import listed

# A driver that changes by less than this, in radians or sizes, has kept its value.
_UNMOVED = 1e-8
_DELETED = "The part was deleted."


def present(setup: DrawnSetup) -> DrawnLinkage:
    is_as_drawn = setup.configuration.points == setup.linkage.drawn or not closed.closes(
        setup.robot, setup.configuration
    )
    if is_as_drawn:
        return setup.mechanism
    return editing.posed(setup.mechanism, chain_as_given(setup.mechanism), setup.state)


def redrawn(setup: DrawnSetup, drawing: DrawnLinkage, selected: str | None = None) -> Edited[DrawnSetup]:
    """The setup of an edited drawing. Its waypoints stay while the drivers are of the same kinds."""
    has_other_drivers = [each.kind for each in drawing.drivers] != [
        each.kind for each in setup.mechanism.drivers
    ]
    loads = setup.task.loads
    if has_other_drivers:
        drawing, loads = with_their_settings(setup, present(setup), drawing)
    if masses := setup.mechanism.masses:
        check_drawing(drawing)
        old, new = (chain_from_drawing(each, "") for each in (present(setup), drawing))
        drawing = replace(drawing, masses=masses_after_edit(masses, old, new))
    edited = (
        replace(setup, left_mode=None)
        .with_view(vanished=())
        .with_robot(mechanism=(drawing := DRAWING.read(DRAWING.write(drawing), "")))
        .with_view(editing=None)
    )
    at, view, parts = LinkageConfiguration.as_drawn(edited.robot), setup.view.linkage, parts_of(drawing)
    selected = view.selected if selected is None else selected
    view = replace(
        view,
        selected=selected if selected in parts else "",
        plotted=view.plotted if view.plotted in (*SUBJECTS, *parts) else "links",
        traced=view.traced and tuple(name for name in view.traced if f"point {name}" in parts),
    )
    edited = (
        edited.moved_to(at)
        .with_task(start=at, target=at_tool(edited.robot, at, "position"))
        .with_view(linkage=view)
    )
    edited = renumbered(setup, edited)
    if has_other_drivers:
        plan = Plan(rule=setup.task.plan.rule, rate=setup.task.plan.rate, duration=setup.task.plan.duration)
        edited = edited.with_task(plan=plan, loads=loads).with_view(adding=False)
        if setup.task.plan.waypoints:
            return Edited(edited, "The waypoints were for the old drivers, and are removed.")
        return Edited(edited)
    carried = [_carried_over(each, setup, edited) for each in setup.task.plan.waypoints]
    edited = edited.with_task(
        plan=replace(setup.task.plan, waypoints=tuple(waypoint for waypoint, _ in carried))
    )
    if changed := [str(number) for number, (_, is_kept) in enumerate(carried, 1) if not is_kept]:
        which = f"Waypoints {listed(changed)} are" if changed[1:] else f"Waypoint {changed[0]} is"
        return Edited(edited, f"{which} out of this mode's reach, and had to change.")
    return Edited(edited)


def _carried_over(
    waypoint: Waypoint[LinkageConfiguration], old: DrawnSetup, new: DrawnSetup
) -> tuple[Waypoint[LinkageConfiguration], bool]:
    """A waypoint on the new linkage, and whether it has kept its mode at its target or drivers' values.

    Otherwise it goes to the nearest mode. With none, its points stay.
    """
    q, known = np.array(waypoint.at.joints), dict(zip(old.linkage.names, waypoint.at.points, strict=True))
    before = replace(
        LinkageConfiguration.at_points(
            new.robot, tuple(known.get(name, z) for name, z in new.mechanism.points)
        ),
        joints=waypoint.at.joints,
    )

    def sides(at: LinkageConfiguration) -> list[float]:
        if new.robot.has_target:
            return list(closed.working_sides(new.robot, at))
        return list(driven(new.linkage).sides(at.state_of(new.robot), q))

    def unlikeness(at: LinkageConfiguration) -> tuple[bool, float]:
        return sides(at) != sides(before), float(np.abs(np.subtract(at.points, before.points)).max())

    reached = closed.working_modes(new.robot, np.array(before.pose[: len(q)])).branches
    modes = list(map(LinkageConfiguration.in_branch, reached))
    modes = modes or [
        LinkageConfiguration.in_mode(q, each) for each in closed.assembly_modes(new.robot, q).modes
    ]
    at = min(modes, key=unlikeness, default=before)
    is_kept = new.robot.unfinished or (
        bool(reached if new.robot.has_target else modes) and sides(at) == sides(before)
    )
    target = replace(at_tool(new.robot, at, "position"), follows=False)
    return replace(waypoint, at=at, target=target), is_kept


def with_selection(setup: DrawnSetup, part: str) -> DrawnSetup:
    return setup.with_view(linkage=replace(setup.view.linkage, selected=part))


def selecting(setup: DrawnSetup, point: int) -> DrawnSetup:
    return with_selection(setup, f"point {setup.linkage.names[point]}")


def with_point_at(setup: DrawnSetup, index: int, place: complex) -> Edited[DrawnSetup] | None:
    """The links that have it change their shape. On top of a point of the same link, there is none.

    A slot that runs along its link goes on doing so.
    """
    try:
        moved = editing.with_point_at(present(setup), setup.linkage.names[index], place)
        check_drawing(moved)
        return redrawn(setup, reshaping.along_links(moved, reshaping.slots(setup.mechanism)))
    except InputError:
        return None


def joined(setup: DrawnSetup, drawing: DrawnLinkage, first: str, second: str) -> Edited[DrawnSetup]:
    """The setup with two points joined by a link, or by a cylinder if that is the pen."""
    if setup.view.linkage.pen == "cylinder":
        return redrawn(setup, editing.with_cylinder(drawing, first, second), f"point {second}")
    drawing, name = editing.with_link(drawing, first, second)
    return redrawn(setup, drawing, f"link {name}")


def edit(setup: DrawnSetup, path: Sequence[str], text: str) -> Outcome:
    if not isinstance(setup, DrawnSetup) or setup.lesson.exercise:
        return setup
    drawing, view = present(setup), setup.view.linkage
    match path:
        case ["pen"]:
            return setup.with_view(linkage=replace(view, pen=inputs.choice(text, "Pen", PENS)))
        case ["delete", "key"]:
            return (
                edit(setup, ["delete"], text)
                if setup.view.tab == "robot" and view.selected != f"link {GROUND_NAME}"
                else setup
            )
        case ["resume"]:
            return setup.with_view(tab="robot", linkage=replace(view, pen="draw"))
        case ["select"]:
            return with_selection(setup, text if text in parts_of(drawing) else "")
        case ["pin"]:
            drawing, name = editing.with_point(drawing, _free_place(setup))
            return redrawn(setup, drawing, f"point {name}")
        case ["fuse"]:
            return (
                redrawn(setup, editing.fused(drawing, bars)) if (bars := editing.triangle(drawing)) else setup
            )
        case ["exact"]:
            return redrawn(setup, reshaping.made_exact(drawing) or drawing)
        case ["x" | "y" as axis, index] if int(index) < len(drawing.points):
            name, old = drawing.points[int(index)]
            value = setup.display.length.read(text, f"{name} {axis}")
            place = complex(value, old.imag) if axis == "x" else complex(old.real, value)
            check_drawing(editing.with_point_at(drawing, name, place))
            return with_point_at(setup, int(index), place) or setup
        case ["length" | "offset" | "angle", *_]:
            return _with_dimensions(setup, drawing, {".".join(["draw", *path]): text})
        case ["dimensions"]:
            return _with_dimensions(setup, drawing, json.loads(text))
        case ["low" | "high" | "uncouple" as what, index] if int(index) < len(drawing.drivers):
            return _with_driver(setup, drawing, int(index), what, text)
    kind, _, name = view.selected.partition(" ")
    if kind and path[0] == "name":
        return _renamed(setup, kind, name, checked_name(text.strip(), "Name"))
    if kind == "point":
        return _with_point(setup, drawing, name, path, text)
    return _with_link(setup, drawing, name, path, text) if kind else setup


def _free_place(setup: DrawnSetup) -> complex:
    """The place for a pin that is added by a key: beside the last, where there is none yet."""
    step = float(f"{setup.robot.size / 2:.1g}")
    places = (
        (setup.configuration.points[-1] + step * complex(n, n % 2) for n in range(1, 99))
        if setup.configuration.points
        else [0j]
    )
    return next(z for z in places if all(abs(z - other) > step / 2 for other in setup.configuration.points))


def _with_dimensions(setup: DrawnSetup, drawing: DrawnLinkage, texts: Mapping[str, str]) -> Outcome:
    typed = dimensions.typed(drawing, texts, setup.display)
    if not typed.fields:
        return setup
    if resized := _resized(setup, typed.drawing, typed.chain):
        return resized
    raise typed.refusal


def _resized(setup: DrawnSetup, drawing: DrawnLinkage, chain: ClosedChain) -> Edited[DrawnSetup] | None:
    """The setup with the dimensions of that chain, or None if its links cannot be assembled.

    It keeps its mode and its drivers' values as far as it can. What it has to give up is said, and it goes
    back to that as soon as its dimensions allow.
    """
    earlier = as_it_left(setup, "dimensions")
    own, fit = setup, None
    if earlier and (back := _refit(earlier, chain)) and back.keeps_mode:
        own, fit = earlier, back
    went_back = fit is not None
    fit = fit or _refit(setup, chain)
    if not fit:
        return None
    edited = redrawn(setup, editing.posed(drawing, chain, fit.state))
    resized = renumbered(own, edited.setup, keeps_mode=fit.keeps_mode)
    is_as_it_was = own.robot.unfinished or (
        fit.keeps_mode and not fit.singular and not _moved_drivers(own, resized)
    )
    is_still_away = earlier is not None and not went_back
    if is_still_away or not is_as_it_was:
        resized = leaving(earlier or setup, resized, "dimensions")
    edited = edited.but(resized)
    return edited if own.robot.unfinished else edited.saying(_what_moved(setup, resized, fit, went_back))


def _what_moved(before: DrawnSetup, after: DrawnSetup, fit: Refit, went_back: bool) -> str:
    """A sentence on what new dimensions did to the mode and the drivers, if anything."""
    moved = _moved_drivers(before, after)
    stayed = fit.keeps_mode and not moved
    if after.robot.unfinished:
        return "" if stayed else "With these dimensions the links fit together only in another pose."
    where = f"{mode_name(after)}, at {moved}" if moved else mode_name(after)
    if went_back and not (after.left_mode and moved):
        return f"The linkage is back in {where}."
    if not fit.keeps_mode:
        return "The linkage jumped to another mode, because its own ends with these dimensions."
    return "" if stayed else f"With these dimensions the linkage has to move: it is in {where}."


def _refit(setup: DrawnSetup, chain: ClosedChain) -> Refit | None:
    old = chain_as_given(present(setup))
    return refit(old, old.as_drawn, chain)


def _moved_drivers(before: DrawnSetup, after: DrawnSetup) -> str:
    """The drivers whose values have changed, in words such as "θ₁ = 45°"."""
    changes = after.robot.actuators.difference(np.array(after.joints), np.array(before.joints))
    values = zip(after.robot.actuators.symbols, after.display.cells(after.joints), changes, strict=True)
    moved = [f"{symbol} = {value}" for symbol, value, change in values if abs(change) > _UNMOVED]
    return listed(moved) if moved else ""


def _with_driver(setup: DrawnSetup, drawing: DrawnLinkage, index: int, what: str, text: str) -> Outcome:
    drivers = list(drawing.drivers)
    if what == "uncouple":
        del drivers[index]
    else:
        limits = edited_limits(
            drivers[index].limits, what, text, f"Driver {index + 1}", setup.display.joints[index]
        )
        drivers[index] = replace(drivers[index], limits=limits)
    return redrawn(setup, replace(drawing, drivers=tuple(drivers)))


def _renamed(setup: DrawnSetup, kind: str, old: str, new: str) -> DrawnSetup:
    """The setup with a point or a link renamed. Nothing moves, so all else stays as it is."""
    view, part = setup.view.linkage, f"{kind} {new}"
    if (kind, old) == ("link", GROUND_NAME):
        return setup
    drawing = editing.renamed(setup.mechanism, kind, old, new)
    if masses := setup.mechanism.masses:
        bodies = (moving_bodies(chain_from_drawing(each, "")) for each in (setup.mechanism, drawing))
        names = dict(zip(*bodies, strict=True))
        drawing = replace(drawing, masses=tuple((names[name], given) for name, given in masses))
    parts = dict(zip(parts_of(setup.mechanism), parts_of(drawing), strict=True))
    view = replace(
        view,
        selected=part,
        plotted=parts.get(view.plotted, view.plotted),
        traced=view.traced and tuple(new if (kind, each) == ("point", old) else each for each in view.traced),
    )
    return setup.with_robot(mechanism=drawing).with_view(linkage=view)


def _with_point(
    setup: DrawnSetup, drawing: DrawnLinkage, name: str, path: Sequence[str], text: str
) -> Outcome:
    names = setup.linkage.names
    match path:
        case ["delete"]:
            return redrawn(setup, editing.without_point(drawing, name)).removing(_DELETED)
        case ["ground"]:
            drawing = editing.with_member(drawing, GROUND_NAME, name, bool(text))
        case ["slider"] if not text:
            drawing = editing.without_sliders(drawing, name)
        case ["slider" | "guide" as what] if what == "slider" or text in dict(drawing.links):
            guide = text if what == "guide" else editing.guide_under(drawing, name)
            drawing = DRAWING.read(DRAWING.write(editing.with_slider(drawing, name, guide)), "")
            drawing = reshaping.along_links(
                drawing, [] if guide == GROUND_NAME else [len(drawing.sliders) - 1]
            )
        case ["block", index] if int(index) < len(drawing.sliders):
            sliders = list(drawing.sliders)
            sliders[int(index)] = replace(sliders[int(index)], block=text or None)
            drawing = editing.with_sliders(drawing, sliders)
        case ["tool"]:
            drawing = replace(drawing, tool=name if text else None)
        case ["trace"]:
            return facts.edit(setup, ["trace", str(names.index(name))], text)
        case ["join", index] if int(index) < len(names):
            if text:
                edited = joined(setup, drawing, name, names[int(index)])
                return edited.but(with_selection(edited.setup, f"point {name}"))
            return _parted(setup, drawing, name, names[int(index)])
        case _:
            return setup
    return redrawn(setup, drawing)


def _parted(setup: DrawnSetup, drawing: DrawnLinkage, name: str, other: str) -> Outcome:
    """The setup without the link between two points, or without the cylinder if that is the pen."""
    if setup.view.linkage.pen == "cylinder":
        kept = (each for each in drawing.drivers if each.kind == "turn" or {name, other} != set(each.ends))
        return redrawn(setup, replace(drawing, drivers=tuple(kept)))
    if not (link := editing.link_with(drawing, name, other)):
        return setup
    edited = redrawn(setup, editing.without_side(drawing, link, name, other))
    if len(dict(drawing.links)[link]) == 2:
        return edited
    return edited.removing(f"“{link}” was one rigid triangle. Its other two sides are now two links.")


def _with_link(
    setup: DrawnSetup, drawing: DrawnLinkage, name: str, path: Sequence[str], text: str
) -> Outcome:
    at, own = dict(drawing.points), dict(drawing.links)[name]
    match path:
        case ["delete"]:
            return redrawn(setup, editing.without_link(drawing, name)).removing(_DELETED)
        case ["driver"] if name != GROUND_NAME:
            drawing = editing.with_crank(drawing, name, bool(text))
        case ["slides"] if name != GROUND_NAME:
            guides = ["", *(link for link, _ in drawing.links if link != name)]
            drawing = editing.with_prismatic_joint(
                drawing, name, inputs.choice(text, "Slides on", guides) or None
            )
        case ["fix"]:
            drawing = editing.inverted(drawing, name) if name != GROUND_NAME else drawing
        case ["member", index] if int(index) < len(at):
            drawing = editing.with_member(drawing, name, list(at)[int(index)], bool(text))
        case ["point"] if own:
            side = at[own[1]] - at[own[0]] if own[1:] else setup.robot.size
            place = at[own[0]] + side * complex(0.5, 0.4 * max(len(own) - 1, 1))
            drawing, point = editing.with_new_member(drawing, name, place)
            return redrawn(setup, drawing, f"point {point}")
        case _:
            return setup
    return redrawn(setup, drawing)
