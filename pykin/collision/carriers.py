"""The frames that carry an arm's shapes, and how far a shape can move when the joints do."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import rotation_about
from pykin.geometry.transforms import transform
from pykin.geometry.vectors import across, norm
from pykin.serial.chain import Chain, Joint
from pykin.serial.forward import joint_frames


@dataclass(frozen=True, eq=False)
class Carriers:
    """Carrier 0 is the world, and carrier i is the moved frame of the i-th of the `joints`.

    `followers` are joints off the arm that move with one on it, each with the carrier that it stands on.
    """

    chain: Chain
    followers: tuple[tuple[int, Joint], ...] = ()

    @cached_property
    def joints(self) -> tuple[Joint, ...]:
        return (*self.chain.joints, *(joint for _, joint in self.followers))

    @cached_property
    def parents(self) -> tuple[int, ...]:
        """The carrier that each joint stands on."""
        return (*range(len(self.chain.joints)), *(parent for parent, _ in self.followers))

    @cached_property
    def slides(self) -> Bools:
        return np.array([joint.type == "P" for joint in self.joints])

    @cached_property
    def coupling(self) -> tuple[Floats, Floats]:
        """(C, c) such that all the joints stand at q·C + c."""
        C, c = self.chain.coupling
        for _, joint in self.followers:
            rule = joint.follows
            assert rule
            C = np.column_stack([C, rule.multiplier * C[:, rule.leader]])
            c = np.append(c, rule.multiplier * c[rule.leader] + rule.offset)
        return C, c

    @cached_property
    def moved_by(self) -> Bools:
        """Which joints move each carrier: (carriers, joints)."""
        moved = np.zeros((len(self.joints) + 1, len(self.joints)), bool)
        for joint, parent in enumerate(self.parents):
            moved[joint + 1] = moved[parent]
            moved[joint + 1, joint] = True
        return moved

    def values(self, q: Floats) -> Floats:
        C, c = self.coupling
        return np.asarray(q @ C + c)

    def frames(self, q: Floats) -> Floats:
        """Each carrier's pose in the world: (N, dof) → (N, carriers, 4, 4)."""
        frames, on_arm = np.empty((len(q), len(self.joints) + 1, 4, 4)), len(self.chain.joints)
        frames[:, 0], frames[:, 1 : on_arm + 1] = np.eye(4), joint_frames(self.chain, q)[:, :-1]
        for index, (parent, joint) in enumerate(self.followers, on_arm):
            values = self.values(q)[:, index]
            if joint.type == "R":
                motion = transform(rotation_about(joint.axis, values))
            else:
                motion = transform(position=np.outer(values, joint.axis))
            frames[:, index + 1] = frames[:, parent] @ joint.origin @ motion
        return frames

    def levers(self, carrier: int, points: Floats) -> Floats:
        """The most that a carrier's points (N, 3) move for a unit step of each joint: (N, joints).

        For a revolute joint that is the distance from its axis, with the links between stretched out and
        their slides at zero.
        """
        levers, reach = np.zeros((len(points), len(self.joints))), np.zeros(len(points))
        while carrier:
            joint = self.joints[carrier - 1]
            levers[:, carrier - 1] = 1 if joint.type == "P" else norm(across(points, joint.axis)) + reach
            reach, points, carrier = reach + norm(points), joint.origin[:3, 3], self.parents[carrier - 1]
        return levers
