"""An arm's inverse dynamics, τ = M(q)·q̈ + C(q, q̇)·q̇ + g(q), by the recursive Newton–Euler method.

Each link's vectors are in its own frame, which is that of `Chain.along_z`: its z axis is its joint's axis.
Inside this module a vector for N states is an array (3, N), and lengths are in the arm's unit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import apply
from pykin.serial.bodies import Inertia
from pykin.serial.chain import Chain
from pykin.serial.forward import jacobian
from pykin.serial.masses import Payload

# So many states are worked out at once, which keeps them in the processor's cache.
_CHUNK = 1000


class _Motion(NamedTuple):
    """A link's angular velocity and acceleration, and the acceleration of its frame's origin."""

    omega: Floats
    alpha: Floats
    acceleration: Floats

    def at(self, r: Floats) -> Floats:
        """The acceleration of its point r: that of the origin, a tangential and a centripetal one."""
        return self.acceleration + _cross(self.alpha, r) + _cross(self.omega, _cross(self.omega, r))


class _Step(NamedTuple):
    """Where a link's frame is in the one before: at `origin`, turned by `fixed` and then about its own z."""

    origin: Floats
    fixed: Floats
    cosine: Floats | float = 1.0
    sine: Floats | float = 0.0

    def outwards(self, vector: Floats) -> Floats:
        """Rᵀ·vector, which has a vector of the frame before in this link's axes."""
        x, y, z = self.fixed.T @ vector
        return np.array([self.cosine * x + self.sine * y, self.cosine * y - self.sine * x, z])

    def inwards(self, vector: Floats) -> Floats:
        """R·vector, which has one of this link's vectors in the axes of the frame before."""
        x, y, z = vector
        turned = np.array([self.cosine * x - self.sine * y, self.cosine * y + self.sine * x, z])
        return np.asarray(self.fixed @ turned)


class Wrench(NamedTuple):
    """The force and the moment that the tool exerts, in N and in N times the arm's unit of length."""

    values: tuple[float, ...]
    in_tool_frame: bool


@dataclass(frozen=True, eq=False)
class ArmDynamics:
    """A chain with masses, under gravity.

    Attributes:
        links: The inertia that each joint moves, in that joint's moved frame.
        gravity: In the world's axes, in m/s².
        metres: The size of the arm's unit of length.
    """

    chain: Chain
    links: Sequence[Inertia]
    payload: Payload
    gravity: Floats
    metres: float
    wrench: Wrench | None = None

    @cached_property
    def weightless(self) -> "ArmDynamics":
        return replace(self, gravity=np.zeros(3))

    def efforts(
        self,
        q: Floats,
        rates: Floats | float = 0.0,
        accelerations: Floats | float = 0.0,
        carried: Floats | float | None = None,
    ) -> Floats:
        """All that the joints must give: the `inverse_dynamics`, and what the tool's wrench takes."""
        return self.inverse_dynamics(q, rates, accelerations, carried) + self.wrench_efforts(q)

    def wrench_efforts(self, q: Floats) -> Floats:
        """Jᵀ·F: (..., dof)."""
        if not self.wrench:
            return np.zeros(q.shape)
        J = jacobian(self.chain, q, in_tool_frame=self.wrench.in_tool_frame)
        return np.asarray(self.wrench.values @ J * np.where(self.chain.turns, self.metres, 1))

    def inverse_dynamics(
        self,
        q: Floats,
        rates: Floats | float = 0.0,
        accelerations: Floats | float = 0.0,
        carried: Floats | float | None = None,
    ) -> Floats:
        """The joints' torques and forces: (..., dof). With no rates, they are those that hold the arm still.

        `carried` has a mass for each state, (...), in place of the payload's own.
        """
        masses = np.asarray(self.payload.mass if carried is None else carried)[..., None]
        states = np.array(np.broadcast_arrays(q, rates, accelerations, masses))
        rows = states.reshape(4, -1, self.chain.dof)
        efforts = np.empty(rows.shape[1:])
        for start in range(0, len(efforts), _CHUNK):
            efforts[start : start + _CHUNK] = self._recursion(*rows[:, start : start + _CHUNK])
        # A force has one length in its unit, kg·m/s², and a torque has two.
        to_metres = np.where(self.chain.turns, self.metres**2, self.metres)
        return np.asarray(efforts.reshape(states.shape[1:]) * to_metres + 0.0)

    def mass_matrix(self, q: Floats) -> Floats:
        """M(q) in kilograms and metres: (..., dof, dof).

        Column j has the efforts that give joint j alone a unit acceleration, from rest and without gravity.
        """
        unit_accelerations = np.diag(np.where(self.chain.turns, 1, 1 / self.metres))
        M = self.weightless.inverse_dynamics(q[..., None, :], 0.0, unit_accelerations)
        return np.asarray((M + M.swapaxes(-1, -2)) / 2)

    @cached_property
    def _bodies(self) -> list[tuple[float, Floats, Floats]]:
        """Each link's mass, centre of mass and inertia tensor, in its frame along z."""
        _, to_own_frames = self.chain.along_z
        placed = (link.placed(T) for link, T in zip(self.links, to_own_frames, strict=False))
        return [(link.mass, np.array(link.centre), link.tensor) for link in placed]

    def _recursion(self, q: Floats, rates: Floats, accelerations: Floats, carried: Floats) -> Floats:
        """The efforts for N states, each (N, dof)."""
        chain, (multipliers, offsets) = self.chain, self.chain.coupling
        *fixed_transforms, T_link_tool = chain.along_z[0]
        # These have a row for every joint, followers too.
        q, rates, accelerations = (multipliers.T @ each.T for each in (q, rates, accelerations))
        q += offsets[:, None]

        # Outwards. Accelerating the base upwards has the same effect as gravity.
        still = np.zeros((3, len(carried)))
        motion = _Motion(still, still, still - self.gravity[:, None] / self.metres)
        links = []
        for i, joint in enumerate(chain.joints):
            across_joint = _across_revolute if joint.type == "R" else _across_prismatic
            step, motion = across_joint(motion, fixed_transforms[i], q[i], rates[i], accelerations[i])
            mass, centre, tensor = self._bodies[i]
            # Newton: F = m·a. Euler: N = I·α + ω × I·ω. The link's moment about its origin is N − F × c.
            F = mass * motion.at(centre)
            N = tensor @ motion.alpha + _cross(motion.omega, tensor @ motion.omega)
            links.append((step, F, N - _cross(F, centre)))

        # Inwards. A joint passes on what its own link needs, and all that the joint after it passes on.
        payload_centre = apply(T_link_tool, self.payload.centre)
        force = carried[:, 0] * motion.at(payload_centre)
        moment, efforts = -_cross(force, payload_centre), np.empty(q.shape)
        for i, (step, F, moment_of_link) in reversed(list(enumerate(links))):
            force, moment = force + F, moment + moment_of_link
            efforts[i] = moment[2] if chain.joints[i].type == "R" else force[2]
            force = step.inwards(force)
            moment = step.inwards(moment) - _cross(force, step.origin)
        # By virtual work, a leader also drives each follower, in the ratio of their rates.
        return np.asarray((multipliers @ efforts).T)


def _across_revolute(
    before: _Motion, T: Floats, angle: Floats, rate: Floats, acceleration: Floats
) -> tuple[_Step, _Motion]:
    """ω = Rᵀ·ω′ + θ̇·z and α = Rᵀ·α′ + θ̈·z + ω × θ̇·z, where a prime marks the link before."""
    step = _Step(T[:3, 3], T[:3, :3], np.cos(angle), np.sin(angle))
    omega, alpha = step.outwards(before.omega), step.outwards(before.alpha)
    omega[2] += rate
    alpha += (omega[1] * rate, -omega[0] * rate, acceleration)
    return step, _Motion(omega, alpha, step.outwards(before.at(step.origin)))


def _across_prismatic(
    before: _Motion, T: Floats, shift: Floats, rate: Floats, acceleration: Floats
) -> tuple[_Step, _Motion]:
    """The link turns as the one before does. Its origin gains d̈·z, and the Coriolis term 2ω × ḋ·z."""
    step = _Step(T[:3, 3:] + T[:3, 2:3] * shift, T[:3, :3])
    omega, alpha = step.outwards(before.omega), step.outwards(before.alpha)
    sliding = np.array([2 * omega[1] * rate, -2 * omega[0] * rate, acceleration])
    return step, _Motion(omega, alpha, step.outwards(before.at(step.origin)) + sliding)


def _cross(a: Floats, b: Floats) -> Floats:
    """a × b. If b is one vector for all states, that is a single product of matrices."""
    if b.ndim == 1:
        x, y, z = b.tolist()
        return np.asarray(np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]]) @ a)
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])
