"""The rigid bodies of an arm's links, however the arm was described.

The links are those of `link_frames`: a DH table's rows, fixed ones too, and otherwise one for each joint.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import apply, inverse
from pykin.serial.bodies import Body, Inertia, total_inertia
from pykin.serial.chain import Chain
from pykin.serial.masses import LinkMass
from pykin.serial.tree_bodies import bodies_from_tree
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.link_frames import Carried, carried_frames
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.mechanisms.screw_arm import ScrewArm
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.robot import SerialArm


@lru_cache(maxsize=4)
def _tree_bodies(arm: UrdfArm) -> tuple[Body, ...]:
    return bodies_from_tree(arm, arm.base_link, arm.tip_link)


def link_masses(arm: SerialArm) -> tuple[LinkMass, ...]:
    """Each link's mass as it was given. In a tree, that is with all that is fixed to the link."""
    match arm:
        case DHArm():
            return tuple(row.link_mass for row in arm.rows)
        case PlanarArm():
            return tuple(link.link_mass for link in arm.links)
        case ScrewArm():
            return arm.masses
        case UrdfArm():
            return tuple(LinkMass.of(body.inertia) for body in _tree_bodies(arm)[1:])


def link_names(arm: SerialArm) -> list[str]:
    """What a sentence calls each link."""
    if isinstance(arm, UrdfArm):
        return [body.links[0] for body in _tree_bodies(arm)[1:]]
    return [f"link {number}" for number in range(1, len(link_masses(arm)) + 1)]


def _frames_of_masses(arm: SerialArm, chain: Chain) -> list[Carried]:
    """The link frames. But a planar link's mass is given from its joint, and not from its far end."""
    frames = carried_frames(arm, chain)
    return [(joint, np.eye(4)) for joint, _ in frames] if isinstance(arm, PlanarArm) else frames


def link_ends(arm: SerialArm, chain: Chain) -> list[tuple[Floats, Floats]]:
    """Where each link starts and ends, in the frame that its mass is given in.

    It runs from its joint to the next one, or to the tool. A fixed row runs from the frame before it.
    """
    frames, ends = _frames_of_masses(arm, chain), []
    next_origins = [*(joint.origin for joint in chain.joints), chain.tool]
    for i in range(len(link_masses(arm))):
        (carrier_before, T_before), (carrier, T_link) = frames[i : i + 2]
        is_fixed = carrier == carrier_before
        start, end = (T_before, T_link) if is_fixed else (np.eye(4), next_origins[carrier])
        ends.append((apply(inverse(T_link), start[:3, 3]), apply(inverse(T_link), end[:3, 3])))
    return ends


def given_inertias(arm: SerialArm, chain: Chain) -> list[Inertia]:
    """The `link_masses`, with what they leave out filled in."""
    return [given.spread(*ends) for given, ends in zip(link_masses(arm), link_ends(arm, chain), strict=True)]


def link_inertias(arm: SerialArm, chain: Chain) -> list[Inertia]:
    """Each link's inertia in its own frame, without the motors."""
    inertias = given_inertias(arm, chain)
    if not isinstance(arm, PlanarArm):
        return inertias
    frames = carried_frames(arm, chain)[1:]
    return [inertia.placed(inverse(T_link)) for inertia, (_, T_link) in zip(inertias, frames, strict=False)]


@lru_cache(maxsize=4)
def bodies_of(arm: SerialArm, chain: Chain) -> tuple[Body, ...]:
    """One body for each of the `carriers`: the base's in the world, then each joint's in its moved frame.

    Each carries the motor of the joint after it. Only a tree describes shapes.
    """
    if isinstance(arm, UrdfArm):
        base, *moving = _tree_bodies(arm)
        bodies = [base.placed(arm.base.matrix), *moving]
    else:
        bodies = [Body()] * (len(chain.joints) + 1)
        for (carrier, T_link), link in zip(
            carried_frames(arm, chain)[1:], link_inertias(arm, chain), strict=False
        ):
            bodies[carrier] = _carrying(bodies[carrier], link.placed(T_link))
    for carrier, joint in enumerate(chain.joints):
        motor = Inertia("", joint.motor.mass, tuple(joint.origin[:3, 3].tolist()))
        bodies[carrier] = _carrying(bodies[carrier], motor)
    return tuple(bodies)


def _carrying(body: Body, part: Inertia) -> Body:
    if not (part.mass or any(part.moments)):
        return body
    return replace(body, inertia=total_inertia([body.inertia, part]))
