"""Checks on a caller's masses, motors and gravity."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pykin import inputs
from pykin.arrays import Floats
from pykin.fields.quantities import PLAIN
from pykin.inputs import InputError
from pykin.loops.masses import MASSES, Masses, check_masses
from pykin.loops.model import ClosedChain
from pykin.serial.masses import LINK_MASS, MASS, LinkMass
from pykin.serial.motors import Motor, MotorOf
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.link_bodies import link_masses
from pykin.setups.robot import SerialArm
from pykin.wording import counted, quoted


def _one_for_each(values: object, field: str, count: int, noun: str) -> list[Any]:
    items = inputs.sequence(values, field)
    if len(items) != count:
        raise InputError(field, f"must have one entry for each of {counted(count, noun)}, not {len(items)}.")
    return items


def checked_motors(motors: object, count: int) -> list[Motor | None]:
    def checked(given: object, where: str) -> Motor | None:
        if given is None:
            return None
        return MotorOf(PLAIN).read(given if isinstance(given, Mapping) else {"torque": given}, where)

    return [
        checked(given, f"Motor {i}")
        for i, given in enumerate(_one_for_each(motors, "motors", count, "joint"), 1)
    ]


def checked_link_masses(masses: object, arm: SerialArm) -> list[LinkMass]:
    """A bare number changes the mass alone, and None leaves a link as it is. Fixed rows may be left out."""
    present, entries = link_masses(arm), inputs.sequence(masses, "masses")
    if isinstance(arm, DHArm) and len(entries) == sum(row.type != "F" for row in arm.rows):
        of_moving = iter(entries)
        entries = [None if row.type == "F" else next(of_moving) for row in arm.rows]

    def checked(given: object, old: LinkMass, where: str) -> LinkMass:
        if given is None:
            return old
        if isinstance(given, Mapping):
            return LINK_MASS.read(given, where)
        return replace(old, mass=MASS.read(given, f"{where} mass"))

    pairs = zip(_one_for_each(entries, "masses", len(present), "link"), present, strict=True)
    return [checked(given, old, f"Link {i}") for i, (given, old) in enumerate(pairs, 1)]


def checked_planar_masses(masses: object, chain: ClosedChain) -> Masses:
    if not isinstance(masses, Mapping):
        raise InputError("masses", f"must map the links' names to their masses, not {quoted(masses)}.")
    whole = {name: given if isinstance(given, Mapping) else {"mass": given} for name, given in masses.items()}
    checked = MASSES.read(whole, "masses")
    check_masses(chain, checked)
    return checked


def checked_gravity(gravity: object) -> Floats:
    """Its x, y and z."""
    return np.append(inputs.array(gravity, "gravity", (3,), (2,)), 0.0)[:3]
