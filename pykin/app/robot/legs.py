"""The editor of a platform's legs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.motion.waypoints import with_waypoints
from pykin.app.pose import linkage
from pykin.app.robot.fields import edited_limits, limit_fields, unit_field
from pykin.parallel.inverse import reaching, sides_of
from pykin.parallel.legs import LENGTHS, Leg, check_legs
from pykin.serial.limits import fit_to_limits
from pykin.setups.configuration import Configuration
from pykin.setups.legs import OnLegs
from pykin.setups.loads import Given
from pykin.setups.setup import Setup
from pykin.text.quantities import Display

_TYPES = {"RPR": "RPR: a prismatic actuator", "RRR": "RRR: crank and coupler"}
_POINTS = {"ground": "Ground", "platform": "Platform"}


def view(setup: Setup) -> list[w.Widget]:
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
        w.fold("leg-limits", "Limits and unit", captions, *limits, unit_field(setup.unit)),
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


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    legs, what, index = list(setup.platform.legs if setup.on_legs else ()), path[0], int(path[1]) - 1
    if index >= len(legs):
        return setup
    leg, display, where = legs[index], setup.display, f"Leg {index + 1}"
    if what in ("low", "high"):
        legs[index] = replace(leg, limits=edited_limits(leg.limits, what, text, where, display.joints[index]))
    elif what == "type":
        span = abs(setup.platform.pins(np.array(setup.pose))[index] - leg.ground) or setup.platform.size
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


def rebuilt(setup: Setup, legs: Sequence[Leg], *, keeping_joints: bool) -> Setup:
    """The actuators keep their values, or else the platform keeps its place."""
    check_legs(legs)
    edited = replace(setup, mechanism=OnLegs(tuple(legs)))
    old, new, loads = setup.platform, edited.platform, setup.loads

    def carried_over(at: Configuration) -> Configuration:
        """To the same target, in the same working mode."""
        q, pose = at.arrays
        moved, reached, _ = reaching(new, pose[: new.dof], sides_of(old, q, pose))
        return Configuration.of(fit_to_limits(new.actuators, moved, q), reached)

    if (old.turns != new.turns).any():
        velocity, acceleration = (
            each if each.tool else Given() for each in (loads.velocity, loads.acceleration)
        )
        loads = replace(loads, velocity=velocity, acceleration=acceleration)
    waypoints = [replace(each, at=carried_over(each.at)) for each in setup.plan.waypoints]
    edited = replace(with_waypoints(edited, waypoints), start=carried_over(setup.start), loads=loads)
    if keeping_joints:
        return linkage.with_joints(edited, edited.joints)
    edited = linkage.with_target(
        edited.moved_to(carried_over(setup.configuration)), setup.target, dragging=True
    )
    if linkage.is_assembled(edited):
        return edited
    # The platform cannot stay, so it goes to the nearest pose that the actuators allow.
    return replace(linkage.with_joints(edited, edited.joints), target=edited.target)


def description(setup: Setup) -> list[w.Widget]:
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
