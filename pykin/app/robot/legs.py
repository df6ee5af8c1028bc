"""The editor of a platform's legs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.motion.waypoints import with_waypoints
from pykin.app.pose import linkage
from pykin.app.pose.linkage_modes import as_it_left, leaving, mode_name, renumbered
from pykin.app.robot.fields import edited_limits, limit_fields, unit_field
from pykin.loops.drawings.refitting import refit
from pykin.loops.legs.platform import LENGTHS, Leg, Platform, check_legs
from pykin.loops.legs.working_modes import reaching, sides_of
from pykin.loops.masses import moving_bodies
from pykin.serial.limits import fit_to_limits
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.mechanisms.legs import OnLegs
from pykin.setups.setup import LinkageSetup, PlatformSetup
from pykin.setups.task.loads import Given
from pykin.text.quantities import Display

_TYPES = {"RPR": "RPR: a prismatic actuator", "RRR": "RRR: crank and coupler"}
_POINTS = {"ground": "Ground", "platform": "Platform"}


def view(setup: PlatformSetup) -> list[w.Widget]:
    display, legs = setup.display, list(enumerate(setup.platform.legs, 1))
    limits = [
        w.group("pair", symbol, *limit_fields(f"leg.{{}}.{number}", f"Leg {number}", leg.limits, joint))
        for (number, leg), symbol, joint in zip(legs, display.chain.symbols, display.joints, strict=True)
    ]
    how = w.note("Drag a pivot or a pin in the scene, or type it. Platform points are in the tool's frame.")
    captions = w.group("pair captions", "", "Lower", "Upper")
    return [
        w.fold(
            "legs",
            "Ground pivots, pins and lengths",
            how,
            *(part for number, leg in legs for part in _leg(number, leg, display)),
        ),
        w.fold("leg-limits", "Limits and unit", captions, *limits, unit_field(setup.robot.unit)),
    ]


def _leg(number: int, leg: Leg, display: Display) -> list[w.Widget]:
    def field(key: str, value: float) -> w.Widget:
        return w.field(
            f"leg.{key}.{number}",
            f"Leg {number} {key.replace('_', ' ')}",
            display.length.editable(value),
            display.length.unit,
        )

    kind = (
        "RR: a crank pinned to the platform"
        if leg.type == "RR"
        else w.select(f"leg.type.{number}", f"Leg {number} type", leg.type, _TYPES)
    )
    points = [
        w.group("point", title, field(f"{key}_x", z.real), field(f"{key}_y", z.imag))
        for key, title in _POINTS.items()
        for z in [getattr(leg, key)]
    ]
    lengths = [field(name, getattr(leg, name)) for name in LENGTHS[leg.type]]
    return [
        w.group("named", f"Leg {number}", kind),
        *points,
        *([w.group("point", "Links", *lengths)] if lengths else []),
    ]


def edit(setup: PlatformSetup, path: Sequence[str], text: str) -> Outcome:
    legs, what, index = (
        list(setup.platform.legs if isinstance(setup, PlatformSetup) else ()),
        path[0],
        int(path[1]) - 1,
    )
    if index >= len(legs):
        return setup
    leg, display, where = legs[index], setup.display, f"Leg {index + 1}"
    if what in ("low", "high"):
        legs[index] = replace(leg, limits=edited_limits(leg.limits, what, text, where, display.joints[index]))
    elif what == "type":
        span = (
            abs(setup.platform.pins(np.array(setup.configuration.pose))[index] - leg.ground)
            or setup.platform.size
        )
        cranked = inputs.choice(text, f"{where} type", _TYPES) == "RRR"
        length = float(f"{0.65 * span:.2g}") * cranked
        legs[index] = Leg("RRR" if cranked else "RPR", leg.ground, leg.platform, length, length)
    else:
        key, name = what.partition("_")[0], f"{where} {what.replace('_', ' ')}"
        value: Any = display.length.read(text, name)
        if key in _POINTS:
            old = getattr(leg, key)
            value = complex(value, old.imag) if what.endswith("x") else complex(old.real, value)
        else:
            inputs.length(value, name)
        legs[index] = replace(leg, **{key: value}) if key in (*_POINTS, *LENGTHS[leg.type]) else leg
    return rebuilt(setup, legs, keeping_joints=setup.target.follows and what != "type")


def rebuilt(setup: PlatformSetup, legs: Sequence[Leg], *, keeping_joints: bool) -> Edited[LinkageSetup]:
    """The actuators keep their values, or else the platform keeps its place.

    A change of mode is said, and the platform goes back as soon as its dimensions allow.
    """
    check_legs(legs)
    links = moving_bodies(Platform(tuple(legs)).chain)
    masses = tuple((name, given) for name, given in setup.mechanism.masses if name in links)
    edited = setup.with_robot(mechanism=OnLegs(tuple(legs), masses))
    old, new, loads = setup.platform, edited.platform, setup.task.loads
    if (old.turns != new.turns).any():
        velocity, acceleration = (
            each if each.tool else Given() for each in (loads.velocity, loads.acceleration)
        )
        loads = replace(loads, velocity=velocity, acceleration=acceleration)
    waypoints = [replace(each, at=_carried_over(old, new, each.at)) for each in setup.task.plan.waypoints]
    edited = with_waypoints(edited, waypoints).with_task(
        start=_carried_over(old, new, setup.task.start), loads=loads
    )
    placed, edited = _at_same_joints if keeping_joints else _at_same_target, replace(edited, left_mode=None)
    earlier = as_it_left(setup, "dimensions")
    if earlier and new.chain.is_like(earlier.linkage):
        moved, keeps_mode = placed(earlier, edited)
        if keeps_mode:
            moved = renumbered(earlier, moved, keeps_mode=True)
            return Edited(moved, f"The platform is back in {mode_name(moved)}.")
    moved, keeps_mode = placed(setup, edited)
    moved, was_assembled = renumbered(setup, moved, keeps_mode=keeps_mode), linkage.is_assembled(setup)
    if earlier or (was_assembled and not keeps_mode):
        moved = leaving(earlier or setup, moved, "dimensions")
    if keeps_mode or not (linkage.is_assembled(moved) and (earlier or was_assembled)):
        return Edited(moved)
    return Edited(moved, "The platform jumped to another mode, because its own ends with these dimensions.")


def _at_same_joints(own: PlatformSetup, edited: PlatformSetup) -> tuple[LinkageSetup, bool]:
    """The edited platform in its `own` assembly mode or else the nearest, and whether it is its own."""
    old, new = own.linkage, edited.linkage
    fit = (
        refit(old, own.state, new, drivers_may_move=False)
        if new.is_like(old) and linkage.is_assembled(own)
        else None
    )
    if fit and fit.keeps_mode:
        at = LinkageConfiguration.in_state(edited.robot, np.array(own.joints), fit.state)
        moved = edited.moved_to(at)
        return moved.with_task(target=moved.at_tool(edited.target.form)), True
    return linkage.with_joints(edited, edited.joints).setup, False


def _at_same_target(own: PlatformSetup, edited: PlatformSetup) -> tuple[LinkageSetup, bool]:
    """The edited platform at its target in its `own` working mode, and whether that could be."""
    there = edited.moved_to(_carried_over(own.platform, edited.platform, own.configuration))
    moved = linkage.with_target(there, edited.target, dragging=True).setup
    if linkage.is_assembled(moved):
        return moved, True
    # The platform cannot stay, so it goes to the nearest pose that the actuators allow.
    return linkage.with_joints(moved, moved.joints).setup.with_task(target=moved.target), False


def _carried_over(old: Platform, new: Platform, at: LinkageConfiguration) -> LinkageConfiguration:
    """The new platform's configuration at the old one's target, in the same working mode."""
    q, pose = at.arrays
    reach = reaching(new, pose[: new.dof], sides_of(old, q, pose))
    return LinkageConfiguration.at_pose(fit_to_limits(new.actuators, reach.q, q), reach.poses)


def description(setup: PlatformSetup) -> list[w.Widget]:
    short = setup.display.length.short
    rows = [
        [
            f"{number} {leg.type}",
            *(f"({short(z.real)}, {short(z.imag)})" for z in (leg.ground, leg.platform)),
            ", ".join(short(getattr(leg, name)) for name in LENGTHS[leg.type]),
        ]
        for number, leg in enumerate(setup.platform.legs, 1)
    ]
    return [w.table("Legs", ["Leg", "Ground", "Platform", "Links"], rows)]
