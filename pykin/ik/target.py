"""What the tool is asked to do, and how far a pose is from doing it.

A *task* is a kind of target: a position, with none to three of the tool's unit vectors given a direction. The
*residual* e of a pose is the target minus the tool, in all those coordinates, and its *error* is one number.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.rotations import rotation_about
from pykin.geometry.vectors import Z, cross, dot, norm
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_frames, joint_twists, tool_pose
from pykin.serial.plane import Plane

Kind = Literal["position", "angle", "pitch", "axis", "pose"]

# Closer to the yaw axis than this, in arm sizes, a target counts as in front of the arm.
OVERHEAD = 1e-9
# A pose meets its target as well as another if its error is within this factor of that one's.
AS_NEAR = 1 + 1e-6


@dataclass(frozen=True)
class Upright:
    """The vertical plane in which pitch is measured. It turns with the first joint if the arm `yaws`.

    `forward` is horizontal and in that plane when the yaw is zero, `centre` is on the yaw `axis`, and `up`
    runs along it.
    """

    axis: tuple[float, ...]
    up: tuple[float, ...]
    forward: tuple[float, ...]
    centre: tuple[float, ...]
    yaws: bool = True

    def outward(self, yaw: Floats, positions: Floats, size: float) -> Floats:
        """The horizontal direction in the plane, away from the yaw axis on the side of `positions`."""
        forward = rotation_about(np.array(self.axis), yaw) @ self.forward
        behind = dot(forward, positions - self.centre) < -OVERHEAD * size
        return np.where(behind[..., None], -forward, forward)

    def held_at(self, yaw: float) -> "Upright":
        """The fixed plane that this one becomes when the yaw joint is locked."""
        forward = rotation_about(np.array(self.axis), yaw) @ self.forward
        return replace(self, forward=tuple(forward), yaws=False)


@dataclass(frozen=True)
class Task:
    """What a target fixes besides position: these unit vectors of the tool's frame, none to three.

    Their directions are given in the world, or for a pitch as (outward, 0, up) in the `upright` plane.
    """

    kind: Kind
    tool_vectors: tuple[tuple[float, ...], ...]
    upright: Upright | None = None

    @property
    def coordinates(self) -> int:
        """How many numbers a target of this kind fixes in space."""
        return {"position": 3, "angle": 4, "pitch": 4, "axis": 5, "pose": 6}[self.kind]

    @cached_property
    def vectors(self) -> Floats:
        return np.array(self.tool_vectors, float).reshape(-1, 3)

    @cached_property
    def homogeneous(self) -> Floats:
        """The tool's origin and then its vectors, as homogeneous rows."""
        return np.array([(0, 0, 0, 1), *((*vector, 0) for vector in self.tool_vectors)], float)


POSITION = Task("position", ())
AXIS = Task("axis", (tuple(Z),))
POSE = Task("pose", tuple(map(tuple, np.eye(3))))


@dataclass(frozen=True, eq=False)
class Targets:
    """N targets of one task: positions (N, 3), and the world direction of each tool vector (N, k, 3)."""

    task: Task
    positions: Floats
    directions: Floats

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, index: Ints | Bools | slice) -> "Targets":
        return Targets(self.task, self.positions[index], self.directions[index])

    def for_task(self, task: Task) -> "Targets":
        """The same targets for an equivalent task, such as that of an arm with some joints locked."""
        return Targets(task, self.positions, self.directions)

    def repeated(self, count: int) -> "Targets":
        """Each target `count` times in a row, to pair with that many joint vectors."""
        return self[np.arange(len(self)).repeat(count)]


def at_positions(positions: Floats) -> Targets:
    """The targets of positions (N, 3), at any orientation."""
    return Targets(POSITION, positions, np.empty((len(positions), 0, 3)))


def at_poses(T_world_tool: Floats, task: Task = POSE) -> Targets:
    """The targets that these poses (N, 4, 4) meet."""
    axes = T_world_tool[:, :3, :3].swapaxes(1, 2)
    return Targets(task, T_world_tool[:, :3, 3], axes if task is POSE else task.vectors @ axes)


def met_by(chain: Chain, task: Task, q: Floats) -> Targets:
    """The one target that these joint values meet."""
    reached = at_poses(tool_pose(chain, q[None]), task)
    axes = _pitch_axes(chain, reached, q[None])
    return reached if axes is None else replace(reached, directions=reached.directions @ axes)


def at_angle(plane: Plane, position: Floats, angle: float) -> Targets:
    """The target of a position, with the last link of a planar arm at an angle."""
    direction = plane.T_world_plane[:3, :2] @ [np.cos(angle), np.sin(angle)]
    return Targets(Task("angle", (tuple(plane.heading),)), position[None], direction[None, None])


def residual(chain: Chain, targets: Targets, q: Floats) -> Floats:
    """The residual e, target minus tool, (N, 3 + 3k): position in arm sizes, then directions in radians."""
    reached = at_poses(tool_pose(chain, q), targets.task)
    return _residual(chain, targets, reached, _pitch_axes(chain, targets, q))


def linearise(chain: Chain, targets: Targets, q: Floats) -> tuple[Floats, Floats]:
    """The residual e, and the task's Jacobian J with e(q + scale·δ) ≈ e − J·δ."""
    return linearise_with_axes(chain, targets, q)[:2]


def jacobian_for(chain: Chain, targets: Targets, q: Floats) -> Floats:
    """The task's Jacobian of `linearise`, without the residual: (N, 3 + 3k, dof)."""
    _, J, _ = linearise_with_axes(chain, targets, q)
    return J


def task_jacobian(chain: Chain, task: Task, q: Floats) -> Floats:
    """The task's Jacobian at poses (N, dof), each for the target that it meets."""
    return jacobian_for(chain, at_poses(tool_pose(chain, q), task), q)


def linearise_with_axes(chain: Chain, targets: Targets, q: Floats) -> tuple[Floats, Floats, Floats]:
    """The residual e, the task's Jacobian J, and the tool's ω for a unit rate of each joint, (N, dof, 3).

    A joint's column of J holds the tool's velocity v, and then ω × d for each of the task's directions d.
    """
    frames = joint_frames(chain, q)
    reached, axes = at_poses(frames[:, -1], targets.task), _pitch_axes(chain, targets, q)
    velocity, spin = joint_twists(chain, frames)
    turning = cross(spin[:, :, None], reached.directions[:, None]) * _weight(targets)
    if axes is not None and targets.task.upright:
        turning = turning @ axes[:, None]
        if targets.task.upright.yaws:
            # The yaw carries the plane in which pitch is measured, and so changes no pitch.
            turning[:, 0] = 0
    count, dof, directions, _ = turning.shape
    columns = np.concatenate([velocity / chain.size, turning.reshape(count, dof, 3 * directions)], -1)
    return _residual(chain, targets, reached, axes), columns.swapaxes(1, 2) * chain.scale, spin


def misses(e: Floats) -> tuple[Floats, Floats]:
    """A residual's distance in arm sizes, and its angle θ in radians, whose chord is 2·sin(θ/2)."""
    return norm(e[..., :3]), 2 * np.arcsin(np.minimum(norm(e[..., 3:]) / 2, 1))


def error(e: Floats) -> Floats:
    """The size of a residual: the larger of its distance in arm sizes and its angle in radians."""
    return np.maximum(*misses(e))


def errors_of(chain: Chain, targets: Targets, q: Floats) -> Floats:
    """The `error` of K candidates for each target: (N, K, dof) → (N, K). It is NaN for a row of NaN.

    This is `error(residual(…))`, arranged so that no target is copied for each of its candidates.
    """
    if targets.task.upright:
        e = residual(chain, targets.repeated(q.shape[1]), q.reshape(len(q) * q.shape[1], chain.dof))
        return error(e).reshape(q.shape[:2])
    homogeneous = targets.task.homogeneous
    # Coordinates lead and targets trail, as `tool_pose` lays them out.
    rows = tool_pose(chain, q.swapaxes(0, 1)).transpose(2, 0, 1, 3)[:3]
    gaps = (homogeneous @ rows.reshape(-1, 4).T).reshape(len(homogeneous), *rows.shape[:3])
    # The axes are now (the origin or a vector, x y or z, candidate, target).
    gaps[0] -= targets.positions.T[:, None]
    gaps[1:] -= targets.directions.transpose(1, 2, 0)[:, :, None]
    squares = np.square(gaps, out=gaps).sum(axis=1)
    half_chords = np.sqrt(squares[1:].sum(axis=0)) * (_weight(targets) / 2)
    angles = 2 * np.arcsin(np.minimum(half_chords, 1))
    return np.asarray(np.maximum(np.sqrt(squares[0]) / chain.size, angles)).T


def _pitch_axes(chain: Chain, targets: Targets, q: Floats) -> Floats | None:
    """The columns (outward, 0, up) that a pitch's direction is measured along; None for any other task."""
    upright = targets.task.upright
    if not upright:
        return None
    outward = upright.outward(q[:, 0] if upright.yaws else np.zeros(len(q)), targets.positions, chain.size)
    axes = np.zeros((len(outward), 3, 3))
    axes[..., 0], axes[..., 2] = outward, upright.up
    return axes


def _residual(chain: Chain, targets: Targets, reached: Targets, axes: Floats | None) -> Floats:
    directions = reached.directions if axes is None else reached.directions @ axes
    chords = (targets.directions - directions) * _weight(targets)
    offset = (targets.positions - reached.positions) / chain.size
    return np.concatenate([offset, chords.reshape(len(chords), 3 * chords.shape[1])], -1)


def _weight(targets: Targets) -> float:
    """The factor that makes the residual of a small rotation as long as its angle.

    A rotation by θ moves one vector by a chord of 2·sin(θ/2), and a frame's three by √2 times that.
    """
    return 0.5**0.5 if targets.task.kind == "pose" else 1.0
