"""A serial chain: joints, each placed in the frame of the one before, and a tool."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import skew, wrap
from pykin.geometry.transforms import screw
from pykin.geometry.vectors import Z, norm
from pykin.inputs import InputError
from pykin.wording import subscript

JointType = Literal["R", "P"]
JOINT_TYPES: tuple[JointType, ...] = ("R", "P")
NO_LIMITS = (-math.inf, math.inf)
MAX_JOINTS = 32


@dataclass(frozen=True, eq=False)
class Joint:
    """A revolute (R) or prismatic (P) joint that moves about or along `axis`, a unit vector of its frame.

    `origin` places that frame in the moved frame of the joint before, or in the world for the first joint.
    """

    type: JointType
    origin: Floats
    axis: Floats = field(default_factory=Z.copy)
    limits: tuple[float, float] = NO_LIMITS
    name: str = ""

    def motion(self, value: float) -> Floats:
        """The joint's moved frame, in its frame at rest."""
        return screw(self.axis, value, 0) if self.type == "R" else screw(self.axis, 0, value)


@dataclass(frozen=True, eq=False)
class Chain:
    """Joints from the base outwards. `tool` is placed in the last one's moved frame.

    `unit` names the unit of length in messages, and changes no number.
    """

    joints: tuple[Joint, ...]
    tool: Floats
    unit: str = ""

    @property
    def dof(self) -> int:
        return len(self.joints)

    @cached_property
    def types(self) -> str:
        """The joint string, such as "RRP"."""
        return "".join(joint.type for joint in self.joints)

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        """Each joint value's textbook name: θ₁ for a turn, d₂ for a slide."""
        return tuple(("θ" if kind == "R" else "d") + subscript(i) for i, kind in enumerate(self.types, 1))

    @cached_property
    def turns(self) -> Bools:
        """Which joint values are angles."""
        return np.array([kind == "R" for kind in self.types], bool)

    @cached_property
    def limits(self) -> Floats:
        """Rows of lower and of upper limits, infinite where there is none."""
        return np.array([joint.limits for joint in self.joints], float).reshape(-1, 2).T

    @cached_property
    def size(self) -> float:
        """The length that tolerances scale with: every offset past the first joint, or else the slides."""
        offsets = [joint.origin for joint in self.joints[1:]] + [self.tool]
        travel = np.abs(self.limits[:, ~self.turns])
        rigid = sum(float(norm(T[:3, 3])) for T in offsets)
        return rigid or float(travel[np.isfinite(travel)].max(initial=0)) or 1.0

    @cached_property
    def scale(self) -> Floats:
        """What counts as one unit of each joint: a radian, or the arm's size."""
        return np.where(self.turns, 1.0, self.size)

    @cached_property
    def axes(self) -> Floats:
        return np.array([joint.axis for joint in self.joints]).reshape(-1, 3)

    @cached_property
    def link_terms(self) -> Floats:
        """Each link's transform as A + B·u + C·cos q, where u is sin q for a turn and q for a slide."""
        terms = np.zeros((self.dof, 3, 4, 4))
        for (A, B, C), joint in zip(terms, self.joints, strict=True):
            if joint.type == "R":
                K = skew(joint.axis)
                B[:3, :3], C[:3, :3] = K, -K @ K
            else:
                B[:3, 3] = joint.axis
            A[:] = np.eye(4) - C
        origins = np.array([joint.origin for joint in self.joints]).reshape(-1, 1, 4, 4)
        return (origins @ terms).reshape(-1, 3, 16)

    def difference(self, a: Floats, b: Floats) -> Floats:
        """a − b with turns taken the short way, in units of `scale`."""
        return np.where(self.turns, wrap(a - b), (a - b) / self.size)

    def holding(self, values: Mapping[int, float]) -> "Chain":
        """The chain that is left when some joints, by index, are held at these values."""
        joints, carried = [], np.eye(4)
        for index, joint in enumerate(self.joints):
            carried = carried @ joint.origin
            if index in values:
                carried = carried @ joint.motion(values[index])
            else:
                joints.append(replace(joint, origin=carried))
                carried = np.eye(4)
        return replace(self, joints=tuple(joints), tool=carried @ self.tool)


def check_joint_count(count: int, field: str) -> None:
    if count == 0:
        raise InputError(field, "an arm needs at least one joint that moves.")
    if count > MAX_JOINTS:
        raise InputError(field, f"{count} joints are too many. The limit is {MAX_JOINTS}.")
