"""An arm or a linkage with other masses or motors, however it was described."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from pykin.geometry.transforms import inverse
from pykin.loops.drawings.drawn import DrawnLinkage
from pykin.serial.bodies import Inertia
from pykin.serial.dh import Convention, in_other_convention
from pykin.serial.masses import NO_MASS, LinkMass
from pykin.serial.motors import Motor
from pykin.serial.tree_bodies import link_places
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.legs import OnLegs
from pykin.setups.mechanisms.link_bodies import link_ends, link_inertias, link_masses
from pykin.setups.mechanisms.link_frames import link_frames
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.mechanisms.screw_arm import ScrewArm
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.robot import Mechanism, SerialArm, SerialRobot, chain_of, table_of

Item = TypeVar("Item")
# Two inertias are the same if they differ by less than this share of the arm's size, or of its square.
_SAME = 1e-12


def _with_item(items: tuple[Item, ...], index: int, item: Item) -> tuple[Item, ...]:
    return (*items[:index], item, *items[index + 1 :])


def with_motor(mechanism: Mechanism, index: int, motor: Motor) -> Mechanism:
    """The mechanism with this motor for the joint value or the driver at an index."""
    match mechanism:
        case DHArm(rows):
            at = [i for i, row in enumerate(rows) if row.driven][index]
            return replace(mechanism, rows=_with_item(rows, at, replace(rows[at], motor=motor)))
        case PlanarArm(links):
            return replace(mechanism, links=_with_item(links, index, replace(links[index], motor=motor)))
        case ScrewArm():
            return replace(mechanism, motors=_with_item(mechanism.motors, index, motor))
        case UrdfArm(joints):
            chain = SerialRobot(mechanism).chain
            at = [joint.name for joint in joints].index(chain.joints[chain.driven[index]].name)
            return replace(mechanism, joints=_with_item(joints, at, replace(joints[at], motor=motor)))
        case OnLegs(legs):
            return replace(mechanism, legs=_with_item(legs, index, replace(legs[index], motor=motor)))
        case DrawnLinkage(drivers=drivers):
            return replace(
                mechanism, drivers=_with_item(drivers, index, replace(drivers[index], motor=motor))
            )


def with_link_mass(arm: SerialArm, index: int, given: LinkMass) -> SerialArm:
    """The arm with another of its `link_masses`."""
    match arm:
        case DHArm(rows):
            return replace(arm, rows=_with_item(rows, index, replace(rows[index], link_mass=given)))
        case PlanarArm(links):
            return replace(arm, links=_with_item(links, index, replace(links[index], link_mass=given)))
        case ScrewArm():
            return replace(arm, masses=_with_item(arm.masses, index, given))
        case UrdfArm():
            return replace(arm, inertias=_tree_inertias(arm, index, given))


def _tree_inertias(arm: UrdfArm, index: int, given: LinkMass) -> tuple[Inertia, ...]:
    """A tree's inertias, of which several may make up one link of the arm.

    If only that link's mass is new, all of them get denser or lighter. Otherwise one takes their place.
    """
    places = link_places(arm, arm.base_link, arm.tip_link)
    own = {link: T_body_link for link, (body, T_body_link) in places.items() if body == index + 1}
    old = link_masses(arm)[index]
    if old.mass and given.mass and replace(old, mass=given.mass) == given:
        factor = given.mass / old.mass
        return tuple(_denser(each, factor) if each.link in own else each for each in arm.inertias)
    others = tuple(each for each in arm.inertias if each.link not in own)
    if given == NO_MASS:
        return others
    link, T_body_link = next(iter(own.items()))
    whole = given.spread(*link_ends(arm, SerialRobot(arm).chain)[index])
    return (*others, replace(whole.placed(inverse(T_body_link)), link=link))


def _denser(inertia: Inertia, factor: float) -> Inertia:
    return replace(inertia, mass=inertia.mass * factor, moments=tuple(x * factor for x in inertia.moments))


def table_with_masses(robot: SerialRobot) -> DHArm:
    """The arm's `table_of`, whose links have the arm's masses."""
    arm, table = robot.mechanism, table_of(robot.mechanism, robot.chain)
    if isinstance(arm, DHArm):
        return table
    masses = iter(link_masses(arm))
    rows = tuple(row if row.type == "F" else replace(row, link_mass=next(masses)) for row in table.rows)
    return _with_the_bodies_of(arm, replace(table, rows=rows))


def in_convention(arm: DHArm, convention: Convention) -> DHArm:
    """The same arm with the same masses, as a table in this convention."""
    if convention == arm.convention:
        return arm
    rows = in_other_convention(arm.rows, arm.convention)
    return _with_the_bodies_of(arm, replace(arm, rows=rows, convention=convention))


def _with_the_bodies_of(arm: SerialArm, table: DHArm) -> DHArm:
    """The table of this arm, into which its masses were copied as they were given.

    Wherever the table's frame makes that another body, the mass is restated in that frame.
    """
    old, new = ([i for i, given in enumerate(link_masses(each)) if given != NO_MASS] for each in (arm, table))
    if not old:
        return table
    old_chain, new_chain = chain_of(arm, ""), chain_of(table, "")
    old_frames, new_frames = (
        link_frames(each, chain, np.zeros(chain.dof))[1:]
        for each, chain in ((arm, old_chain), (table, new_chain))
    )
    wanted, copied, rows = link_inertias(arm, old_chain), link_inertias(table, new_chain), list(table.rows)
    for i, j in zip(old, new, strict=True):
        inertia = wanted[i].placed(inverse(new_frames[j]) @ old_frames[i])
        if not _is_same(inertia, copied[j], old_chain.size):
            rows[j] = replace(rows[j], link_mass=LinkMass.of(inertia))
    return replace(table, rows=tuple(rows))


def _is_same(a: Inertia, b: Inertia, size: float) -> bool:
    same_centre = np.allclose(a.centre, b.centre, rtol=0, atol=_SAME * size)
    return same_centre and np.allclose(a.moments, b.moments, rtol=_SAME, atol=_SAME * a.mass * size**2)
