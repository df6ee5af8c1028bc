"""A planar arm described by its links."""

from collections.abc import Sequence
from dataclasses import dataclass

from pykin import inputs
from pykin.arrays import Floats
from pykin.geometry.transforms import screw
from pykin.geometry.vectors import X, Z
from pykin.serial.chain import JOINT_TYPES, NO_LIMITS, Chain, Joint, JointType


@dataclass(frozen=True)
class Link:
    """A joint and the straight link after it.

    At a joint value of zero the link is turned by `offset` from the one before. A revolute joint's value
    adds to that angle, and a prismatic joint's to the length.
    """

    type: JointType = "R"
    length: float = 0.0
    offset: float = 0.0
    limits: tuple[float, float] = NO_LIMITS


def checked_link(number: int, type: object, length: object, offset: object, limits: object) -> Link:
    """A caller's link, counted from 1."""
    where = f"Link {number}"
    return Link(
        inputs.choice(type, f"{where} type", JOINT_TYPES),
        inputs.length(length, f"{where} length"),
        inputs.number(offset, f"{where} offset"),
        inputs.limits(limits, f"{where} limits"),
    )


def chain_from_links(links: Sequence[Link], base: Floats, tool: Floats) -> Chain:
    """The chain in the base's xy plane, with each frame's x axis along its link."""
    joints, carried = [], base
    for link in links:
        origin = carried @ screw(Z, link.offset, 0)
        joints.append(Joint(link.type, origin, Z if link.type == "R" else X, link.limits))
        carried = screw(X, 0, link.length)
    return Chain(tuple(joints), carried @ tool)
