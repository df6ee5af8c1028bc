"""An arm's joints as lines in numbers, for deciding on its geometry and for the eigenvalue method.

The arm is a product of exponentials, T = E₁(q₁)···Eₙ(qₙ)·M, where M is the tool's home pose.
Lengths are in arm sizes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.rotations import skew
from pykin.geometry.transforms import inverse, transform
from pykin.geometry.vectors import across, cross, norm, unit
from pykin.ik.solvers.search import spread
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames
from pykin.serial.plane import ALIGNED


@dataclass(frozen=True, eq=False)
class Screw:
    """A revolute or prismatic joint whose axis is the line through `point` in a unit `direction`."""

    turns: bool
    direction: Floats
    point: Floats

    @cached_property
    def terms(self) -> Floats:
        """The matrices A, B and C with E(q) = A + B·u + C·cos q, each flattened: (3, 16).

        With the twist matrix S, a revolute joint has E = I + S·sin q + S²·(1 − cos q), so u is sin q.
        A prismatic joint has S² = 0 and E = I + S·q, so u is q.
        """
        twist = np.zeros((4, 4))
        if self.turns:
            twist[:3, :3], twist[:3, 3] = skew(self.direction), cross(self.point, self.direction)
        else:
            twist[:3, 3] = self.direction
        return np.reshape([np.eye(4) + twist @ twist, twist, -twist @ twist], (3, 16))

    def motion(self, q: Floats) -> Floats:
        """The joint's exponential E(q): (..., 4, 4)."""
        weights = np.ones((*q.shape, 3))
        weights[..., 1] = np.sin(q) if self.turns else q
        weights[..., 2] = np.cos(q)
        return (weights @ self.terms).reshape(*q.shape, 4, 4)

    def backwards(self) -> "Screw":
        """The joint whose E(q) is this one's E(−q)."""
        return Screw(self.turns, -self.direction, self.point)

    def distance(self, point: Floats) -> Floats:
        """How far a point is from the joint's axis."""
        return norm(across(point - self.point, self.direction))

    def parallel_to(self, direction: Floats, tolerance: float = ALIGNED) -> bool:
        return bool(norm(cross(self.direction, direction)) <= tolerance)

    def keeps_plane(self, normal: Floats, tolerance: float = ALIGNED) -> bool:
        """Whether the joint moves everything within the planes that have this normal."""
        if self.turns:
            return self.parallel_to(normal, tolerance)
        return abs(float(self.direction @ normal)) <= tolerance


@dataclass(frozen=True, eq=False)
class Screws:
    """A chain with every joint at zero: the joints' axes, and the tool's `home` pose M.

    Positions are measured from `origin`, which is the first joint's, and in units of `size`.
    """

    joints: tuple[Screw, ...]
    home: Floats
    origin: Floats
    size: float

    @staticmethod
    def of(chain: Chain) -> "Screws":
        """The screws of a chain whose joints are all independent."""
        frames = joint_frames(chain, np.zeros(chain.dof))
        origin = frames[0, :3, 3]
        lines = zip(chain.revolute.tolist(), *joint_axes(chain, frames), strict=True)
        joints = tuple(Screw(turns, axis, (point - origin) / chain.size) for turns, axis, point in lines)
        home = transform(frames[-1, :3, :3], (frames[-1, :3, 3] - origin) / chain.size)
        return Screws(joints, home, origin, chain.size)

    @property
    def tip(self) -> Floats:
        return self.home[:3, 3]

    def motions(self, rotations: Floats, positions: Floats) -> Floats:
        """The motions G = T·M⁻¹ that take the tool from its home to N poses T: (N, 4, 4)."""
        T = np.zeros((len(positions), 4, 4))
        T[:, :3, :3], T[:, :3, 3], T[:, 3, 3] = rotations, (positions - self.origin) / self.size, 1
        return T @ inverse(self.home)


def product(joints: Sequence[Screw], q: Floats) -> Floats:
    """The motion E₁(q₁)···Eₙ(qₙ) of all the joints together."""
    result: Floats = np.eye(4)
    for i, joint in enumerate(joints):
        result = result @ joint.motion(q[..., i])
    return result


def meeting_point(joints: Sequence[Screw], tolerance: float = ALIGNED) -> Floats | None:
    """The one point on all of these revolute axes, if there is one.

    Pᵢ = I − hᵢ·hᵢᵀ takes a vector's part across the axis hᵢ through pᵢ. So the point x with the least sum of
    squared distances from the axes solves (Σ Pᵢ)·x = Σ Pᵢ·pᵢ. For parallel axes, Σ Pᵢ is singular.
    """
    projections = np.array([np.eye(3) - np.outer(joint.direction, joint.direction) for joint in joints])
    left = projections.sum(axis=0)
    if not all(joint.turns for joint in joints) or np.linalg.det(left) < tolerance:
        return None
    right = sum(P @ joint.point for P, joint in zip(projections, joints, strict=True))
    point = np.linalg.solve(left, right)
    return point if max(float(joint.distance(point)) for joint in joints) <= tolerance else None


def padded(joints: Sequence[Screw], count: int) -> list[Screw]:
    """The joints, then arbitrary revolute ones up to `count`. A real solution has those at zero."""
    lines = 2 * spread(count + 7, 6)[7 + len(joints) :] - 1
    return [*joints, *(Screw(True, unit(line[:3]), line[3:]) for line in lines)]
