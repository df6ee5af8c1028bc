"""What the tool is asked to do, and how far a pose is from doing it."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.vectors import Z, cross, norm
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_frames, joint_twists
from pykin.serial.plane import Plane

Kind = Literal["position", "angle", "axis", "pose"]


@dataclass(frozen=True)
class Task:
    """What a target fixes besides position: these unit vectors of the tool's frame, none to three."""

    kind: Kind
    tool_vectors: tuple[tuple[float, ...], ...]

    @property
    def vectors(self) -> Floats:
        return np.array(self.tool_vectors, float).reshape(-1, 3)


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
        return replace(self, positions=self.positions[index], directions=self.directions[index])

    def repeated(self, count: int) -> "Targets":
        """Each target `count` times in a row, to pair with that many joint vectors."""
        return self[np.arange(len(self)).repeat(count)]


def at_positions(positions: Floats) -> Targets:
    return Targets(POSITION, positions, np.empty((len(positions), 0, 3)))


def at_poses(T_world_tool: Floats, task: Task = POSE) -> Targets:
    """The targets that these poses (N, 4, 4) meet."""
    return Targets(task, T_world_tool[:, :3, 3], task.vectors @ T_world_tool[:, :3, :3].swapaxes(1, 2))


def at_angle(plane: Plane, position: Floats, angle: float) -> Targets:
    """A position, with the last link of a planar arm at an angle."""
    direction = plane.T_world_plane[:3, :2] @ [np.cos(angle), np.sin(angle)]
    return Targets(Task("angle", (tuple(plane.heading),)), position[None], direction[None, None])


def residual(chain: Chain, targets: Targets, q: Floats) -> Floats:
    """What is left to go, (N, 3 + 3k): position in arm sizes, then orientation in about radians."""
    return _residual(chain, targets, at_poses(joint_frames(chain, q)[:, -1], targets.task))


def linearise(chain: Chain, targets: Targets, q: Floats) -> tuple[Floats, Floats]:
    """The residual e, and the task's Jacobian J with e(q + scale·δ) ≈ e − J·δ."""
    frames = joint_frames(chain, q)
    reached = at_poses(frames[:, -1], targets.task)
    velocity, spin = joint_twists(chain, frames)
    swing = cross(spin[:, :, None], reached.directions[:, None]) * _weight(targets)
    rows = [
        velocity * (chain.scale / chain.size)[:, None],
        swing.reshape(*spin.shape[:2], 3 * swing.shape[2]),
    ]
    return _residual(chain, targets, reached), np.concatenate(rows, -1).swapaxes(1, 2)


def misses(e: Floats) -> tuple[Floats, Floats]:
    """A residual's distance in arm sizes, and its angle in radians."""
    return norm(e[..., :3]), 2 * np.arcsin(np.minimum(norm(e[..., 3:]) / 2, 1))


def error(e: Floats) -> Floats:
    return np.maximum(*misses(e))


def _residual(chain: Chain, targets: Targets, reached: Targets) -> Floats:
    chords = (targets.directions - reached.directions) * _weight(targets)
    offset = (targets.positions - reached.positions) / chain.size
    return np.concatenate([offset, chords.reshape(len(chords), 3 * chords.shape[1])], -1)


def _weight(targets: Targets) -> float:
    """A turn by θ moves one vector by a chord of 2·sin(θ/2), and a frame's three by √2 times that."""
    return 0.5**0.5 if targets.task.kind == "pose" else 1.0
