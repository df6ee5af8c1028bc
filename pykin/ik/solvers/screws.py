"""An arm as a product of exponentials: T = E₁(q₁)···Eₙ(qₙ)·M, with each joint a line fixed in the world.

Lengths are in arm sizes. A solver takes N motions G = T·M⁻¹, and returns candidates (N, K, n) for
E₁···Eₙ = G, in which a row of NaN is no candidate.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.rotations import skew
from pykin.geometry.transforms import inverse, transform
from pykin.geometry.vectors import across, angle_about, cross, dot, norm
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames
from pykin.serial.plane import ALIGNED

Solver = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Screw:
    """A joint that turns about, or slides along, the line through `point` in a unit `direction`."""

    turns: bool
    direction: Floats
    point: Floats

    @cached_property
    def terms(self) -> Floats:
        """E(q) as A + B·u + C·cos q, where u is sin q for a turn and q for a slide: (3, 16)."""
        twist = np.zeros((4, 4))
        twist[:3, :3] = skew(self.direction) * self.turns
        twist[:3, 3] = cross(self.point, self.direction) if self.turns else self.direction
        return np.reshape([np.eye(4) + twist @ twist, twist, -twist @ twist], (3, 16))

    def motion(self, q: Floats) -> Floats:
        """E(q): (..., 4, 4)."""
        weights = np.ones((*q.shape, 3))
        weights[..., 1], weights[..., 2] = np.sin(q) if self.turns else q, np.cos(q)
        return (weights @ self.terms).reshape(*q.shape, 4, 4)

    def backwards(self) -> "Screw":
        """The joint whose E(q) is this one's E(−q)."""
        return Screw(self.turns, -self.direction, self.point)

    def aim(self, start: Floats, end: Floats) -> Floats:
        """The value that brings one point closest to another."""
        if self.turns:
            return angle_about(self.direction, start - self.point, end - self.point)
        return dot(end - start, self.direction)

    def distance(self, point: Floats) -> Floats:
        return norm(across(point - self.point, self.direction))

    def parallel_to(self, direction: Floats, tolerance: float = ALIGNED) -> bool:
        return bool(norm(cross(self.direction, direction)) <= tolerance)

    def keeps_plane(self, normal: Floats, tolerance: float = ALIGNED) -> bool:
        """Whether it moves only within the planes that have this normal."""
        return (
            self.parallel_to(normal, tolerance)
            if self.turns
            else abs(float(self.direction @ normal)) <= tolerance
        )


@dataclass(frozen=True, eq=False)
class Screws:
    """A chain's joints at zero, and its tool there, about `origin` and in units of `size`."""

    joints: tuple[Screw, ...]
    home: Floats
    origin: Floats
    size: float

    @staticmethod
    def of(chain: Chain) -> "Screws":
        frames = joint_frames(chain, np.zeros(chain.dof))
        origin = frames[0, :3, 3]
        lines = zip(chain.revolute.tolist(), *joint_axes(chain, frames), strict=True)
        joints = tuple(Screw(turns, axis, (point - origin) / chain.size) for turns, axis, point in lines)
        home = transform(frames[-1, :3, :3], (frames[-1, :3, 3] - origin) / chain.size)
        return Screws(joints, home, origin, chain.size)

    @property
    def tip(self) -> Floats:
        return self.home[:3, 3]

    def points(self, positions: Floats) -> Floats:
        return (positions - self.origin) / self.size

    def motions(self, rotations: Floats, positions: Floats) -> Floats:
        """G for these poses of the tool."""
        R = rotations @ self.home[:3, :3].T
        return transform(R, self.points(positions) - R @ self.tip)


def product(joints: Sequence[Screw], q: Floats) -> Floats:
    """E₁(q₁)···Eₙ(qₙ)."""
    result: Floats = np.eye(4)
    for i, joint in enumerate(joints):
        result = result @ joint.motion(q[..., i])
    return result


def meeting_point(joints: Sequence[Screw], tolerance: float = ALIGNED) -> Floats | None:
    """The one point on all of these revolute axes, if there is one."""
    flatten = np.array([np.eye(3) - np.outer(joint.direction, joint.direction) for joint in joints])
    if not all(joint.turns for joint in joints) or np.linalg.det(flatten.sum(axis=0)) < tolerance:
        return None
    pull = sum(P @ joint.point for P, joint in zip(flatten, joints, strict=True))
    point = np.linalg.solve(flatten.sum(axis=0), pull)
    return point if max(float(joint.distance(point)) for joint in joints) <= tolerance else None


def from_the_tool(kind: Callable[[Sequence[Screw]], Solver | None], joints: Sequence[Screw]) -> Solver | None:
    """A solver of this kind for the arm read backwards: Eₙ(−qₙ)···E₁(−q₁) = G⁻¹."""
    solver = kind([joint.backwards() for joint in reversed(joints)])
    return solver and (lambda G: solver(inverse(G))[..., ::-1])
