"""The ways that a setup describes its robot. Each becomes the same kind of `Chain`."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pykin.geometry.transforms import Placement
from pykin.serial.chain import Chain
from pykin.serial.dh import Convention, Row, chain_from_dh
from pykin.serial.links import Link, chain_from_links
from pykin.serial.to_dh import dh_table
from pykin.serial.tree import TreeJoint, chain_from_tree


@dataclass(frozen=True)
class PlanarArm:
    links: tuple[Link, ...]


@dataclass(frozen=True)
class DHArm:
    rows: tuple[Row, ...]
    convention: Convention = "standard"
    base: Placement = Placement()  # noqa: RUF009
    tool: Placement = Placement()  # noqa: RUF009


@dataclass(frozen=True)
class UrdfArm:
    """The whole tree is kept, so that another base or tip can be chosen later."""

    joints: tuple[TreeJoint, ...]
    base_link: str
    tip_link: str


Mechanism = PlanarArm | DHArm | UrdfArm


@lru_cache(maxsize=16)
def chain_of(mechanism: Mechanism, unit: str) -> Chain:
    """One chain for equal mechanisms, so that what is worked out about it is kept."""
    match mechanism:
        case PlanarArm(links):
            chain = chain_from_links(links, np.eye(4), np.eye(4))
        case DHArm(rows, convention, base, tool):
            chain = chain_from_dh(rows, convention, base.matrix, tool.matrix)
        case UrdfArm(joints, base_link, tip_link):
            chain = chain_from_tree(joints, base_link, tip_link)
    return replace(chain, unit=unit)


@lru_cache(maxsize=4)
def as_dh(chain: Chain) -> DHArm:
    rows, base, tool = dh_table(chain)
    return DHArm(rows, "standard", Placement.of(base), Placement.of(tool))
