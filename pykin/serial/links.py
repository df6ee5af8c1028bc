"""A planar arm described by its links."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pykin.arrays import Floats
from pykin.fields.codec import IN_RADIANS
from pykin.fields.quantities import LENGTH, Angle, Limits, Number, value_unit
from pykin.fields.records import Key, Record
from pykin.geometry.transforms import screw
from pykin.geometry.vectors import X, Z
from pykin.serial.chain import NO_LIMITS, Chain, Joint, JointType
from pykin.serial.masses import NO_MASS, LinkMass
from pykin.serial.motors import MOTOR, NO_MOTOR, Motor


@dataclass(frozen=True)
class Link:
    """A joint and the straight link after it.

    At a joint value of zero the link is turned by `offset` from the one before. A revolute joint's value
    adds to that angle, and a prismatic joint's to the length. Its centre of mass is given from its joint.
    """

    type: Annotated[JointType, Key(always=True)] = "R"
    length: Annotated[float, Key(Number(LENGTH, least=0), required=True)] = 0.0
    offset: Angle = 0.0
    limits: Annotated[tuple[float, float], Limits(value_unit)] = NO_LIMITS
    link_mass: Annotated[LinkMass, Key(inline=True)] = NO_MASS
    motor: Annotated[Motor, MOTOR] = NO_MOTOR


LINK = Record(Link)


def checked_link(number: int, type: object, length: object, offset: object, limits: object) -> Link:
    """A caller's link, counted from 1."""
    given = {"type": type, "length": length, "offset": offset, "limits": limits}
    return LINK.read(given, f"Link {number}", IN_RADIANS)


def chain_from_links(links: Sequence[Link], base: Floats, tool: Floats) -> Chain:
    """The chain in the base's xy plane, with each frame's x axis along its link."""
    joints, carried = [], base
    for link in links:
        origin = carried @ screw(Z, link.offset, 0)
        joints.append(Joint(link.type, origin, Z if link.type == "R" else X, link.limits, motor=link.motor))
        carried = screw(X, 0, link.length)
    return Chain(tuple(joints), carried @ tool)
