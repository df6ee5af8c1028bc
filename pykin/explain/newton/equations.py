"""The equations that Newton's method solves: for each kind of target, an error e and a Jacobian J.

A small change Δθ of the joints takes about J·Δθ off the error.
Lengths are in the arm's unit, and angles in radians.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import to_rotation_vector, wrap
from pykin.geometry.transforms import inverse, transform
from pykin.geometry.vectors import X, Z, angle_between, cross, dot, norm, unit
from pykin.ik.target import Kind, Targets
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_frames, joint_twists
from pykin.serial.plane import ALIGNED, plane_of

# With a smaller sine, a rotation is by none or half a turn, and R − Rᵀ no longer tells its axis.
_NO_SINE = 1e-7


@dataclass(frozen=True, eq=False)
class Equations:
    """What it takes for an arm to meet one target."""

    chain: Chain
    target: Targets

    @property
    def kind(self) -> Kind:
        return self.target.task.kind

    @cached_property
    def dimensions(self) -> int:
        """How many coordinates of the position count: two if arm and target lie in a level plane."""
        plane = plane_of(self.chain)
        if self.kind in ("position", "angle") and plane and plane.normal[2] > 1 - ALIGNED**2:
            return 2 if abs(plane.height(self.target.positions[0])) < ALIGNED * self.chain.size else 3
        return 3

    @cached_property
    def is_length(self) -> Bools:
        """Which rows of e are lengths. The others are angles."""
        if self.kind == "pose":
            return np.repeat([False, True], 3)
        return np.repeat([True, False], [self.dimensions, self.target.task.coordinates - 3])

    @cached_property
    def T_world_target(self) -> Floats:
        """The target, if it is a pose."""
        return transform(self.target.directions[0].T, self.target.positions[0])

    def linearised(self, q: Floats) -> tuple[Floats, Floats]:
        """The error (N, rows) and the Jacobian (N, rows, dof) at the joint values (N, dof)."""
        frames = joint_frames(self.chain, q)
        T, (velocity, spin) = frames[:, -1], joint_twists(self.chain, frames)
        R = T[:, :3, :3]
        if self.kind == "pose":
            body_jacobian = np.concatenate([spin @ R, velocity @ R], -1).swapaxes(1, 2)
            return logarithms(inverse(T) @ self.T_world_target), body_jacobian
        errors: list[Floats] = [(self.target.positions - T[:, :3, 3])[:, : self.dimensions]]
        rates = [velocity[..., : self.dimensions]]
        if self.kind == "axis":
            errors.append(_tilt_to(self.target.directions[0, 0] @ R))
            rates.append((spin @ R)[..., :2])
        elif self.kind != "position":
            wanted, reached, normal = self._angles(T, q)
            errors.append(wrap(wanted - reached)[:, None])
            rates.append(spin @ normal[..., None])
        return np.concatenate(errors, -1), np.concatenate(rates, -1).swapaxes(1, 2)

    def _angles(self, T: Floats, q: Floats) -> tuple[Floats, Floats, Floats]:
        """The last link's angle or pitch as wanted and as reached, and the axis that it grows about."""
        task, direction = self.target.task, self.target.directions[0, 0]
        if upright := task.upright:
            link, up = T[:, :3, :3] @ task.vectors[0], np.array(upright.up)
            outward = upright.outward(q[:, 0], self.target.positions, self.chain.size)
            pitch = np.arctan2(link @ up, dot(link, outward))
            return np.arctan2(direction[2], direction[0]), pitch, cross(outward, up)
        plane = plane_of(self.chain)
        assert plane, "Only a planar arm's target has an angle."
        return np.asarray(np.angle(plane.direction(direction))), plane.angle(T), plane.normal


def _tilt_to(axis: Floats) -> Floats:
    """The x and y of the least rotation that takes z to each unit axis, as a rotation vector: (N, 2)."""
    normal = cross(Z, axis)
    # Any level axis turns z over.
    about = np.where(normal.any(axis=1, keepdims=True), unit(normal), X)
    return np.asarray(angle_between(Z, axis)[:, None] * about[:, :2])


def logarithms(T: Floats) -> Floats:
    """The twists (ω·θ, v·θ) whose exponentials are these poses: (N, 4, 4) → (N, 6).

    R − Rᵀ has the entries of 2·sin θ·ω, the trace of R is 1 + 2·cos θ, and with the position p,
    v·θ = p − (θ/2)·ω × p + (1 − (θ/2)·cot(θ/2))·ω × (ω × p).

    >>> logarithms(transform(position=[[1, 2, 3]]))
    array([[0., 0., 0., 1., 2., 3.]])
    """
    R, p = T[:, :3, :3], T[:, :3, 3]
    skew_part = (R - R.swapaxes(1, 2))[:, [2, 0, 1], [1, 2, 0]] / 2
    sine, cosine = norm(skew_part), (R.trace(axis1=1, axis2=2) - 1) / 2
    axis, half = unit(skew_part), np.arctan2(sine, cosine)[:, None] / 2
    for half_turn in np.flatnonzero((sine < _NO_SINE) & (cosine < 0)):
        axis[half_turn] = unit(to_rotation_vector(R[half_turn]))
    # x·cot x, written so that it is 1 at x = 0.
    half_cot_half = np.cos(half) / np.sinc(half / np.pi)
    sideways = cross(axis, p)
    return np.hstack([2 * half * axis, p - half * sideways + (1 - half_cot_half) * cross(axis, sideways)])
