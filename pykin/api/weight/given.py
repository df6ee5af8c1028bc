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
from pykin.serial.chain import Chain
from pykin.serial.masses import LINK_MASS, MASS, NO_MASS, LinkMass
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


def checked_motors(motors: object, chain: Chain) -> list[Motor]:
    """Each of the chain's motors, with what is given for it. A bare number is its torque."""

    def checked(given: object, old: Motor, where: str) -> Motor:
        if given is None:
            return old
        changes = given if isinstance(given, Mapping) else {"torque": given}
        return MotorOf(PLAIN).read({**MotorOf(PLAIN).write(old), **changes}, where)

    pairs = zip(_one_for_each(motors, "motors", chain.dof, "joint"), chain.driven, strict=True)
    return [checked(given, chain.joints[at].motor, f"Motor {i}") for i, (given, at) in enumerate(pairs, 1)]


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
        mass = MASS.read(given, f"{where} mass")
        return replace(old, mass=mass) if mass else NO_MASS

    pairs = zip(_one_for_each(entries, "masses", len(present), "link"), present, strict=True)
    return [checked(given, old, f"Link {i}") for i, (given, old) in enumerate(pairs, 1)]


def checked_planar_masses(masses: object, chain: ClosedChain, present: Masses) -> Masses:
    """The `present` masses with the given ones. A bare number changes the mass alone."""
    if not isinstance(masses, Mapping):
        raise InputError("masses", f"must map the links' names to their masses, not {quoted(masses)}.")
    whole = {name: given if isinstance(given, Mapping) else {"mass": given} for name, given in masses.items()}
    checked, result = MASSES.read(whole, "masses"), dict(present)
    check_masses(chain, checked)
    for name, given in checked:
        keeps_the_rest = name in result and given.mass and not isinstance(masses[name], Mapping)
        result[name] = replace(result[name], mass=given.mass) if keeps_the_rest else given
    return tuple(result.items())


def checked_vector(vector: object, field: str) -> Floats:
    """Its x, y and z, of which z may be left out."""
    return np.append(inputs.array(vector, field, (3,), (2,)), 0.0)[:3]
