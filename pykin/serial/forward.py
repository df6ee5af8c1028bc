"""Forward kinematics and the geometric Jacobian, for joint values of shape (..., dof)."""

import math

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.vectors import cross
from pykin.serial.chain import Chain


def joint_frames(chain: Chain, q: Floats) -> Floats:
    """Every joint's moved frame and then the tool's, in the world: (..., joints + 1, 4, 4)."""
    count, batch = len(chain.joints), q.shape[:-1]
    if chain.coupled:
        q = q @ chain.coupling[0] + chain.coupling[1]
    values = q.reshape(math.prod(batch), count).T
    weights = np.ones((*values.shape, 3))
    weights[..., 1] = np.where(chain.revolute[:, None], np.sin(values), values)
    weights[..., 2] = np.cos(values)
    frames = np.empty((count + 1, values.shape[1], 4, 4))
    frames[:-1] = (weights @ chain.link_terms).reshape(frames[:-1].shape)
    frames[-1] = chain.tool
    for i in range(count):
        frames[i + 1] = frames[i] @ frames[i + 1]
    return frames.swapaxes(0, 1).reshape(*batch, count + 1, 4, 4)


def tool_pose(chain: Chain, q: Floats) -> Floats:
    """T_world_tool: (..., 4, 4)."""
    return joint_frames(chain, q)[..., -1, :, :]


def joint_axes(chain: Chain, frames: Floats) -> tuple[Floats, Floats]:
    """Each joint's direction in the world, and a point on it: two of (..., joints, 3)."""
    return (frames[..., :-1, :3, :3] @ chain.axes[..., None])[..., 0], frames[..., :-1, :3, 3]


def joint_twists(chain: Chain, frames: Floats) -> tuple[Floats, Floats]:
    """The tool's velocity and angular velocity for a unit rate of each joint: two of (..., dof, 3).

    A turn about z through o gives (z × (p − o), z), and a slide along z gives (z, 0).
    """
    z, origins = joint_axes(chain, frames)
    turns = chain.revolute[:, None]
    velocity, spin = np.where(turns, cross(z, frames[..., -1:, :3, 3] - origins), z), z * turns
    if chain.coupled:
        return chain.coupling[0] @ velocity, chain.coupling[0] @ spin
    return velocity, spin


def jacobian(chain: Chain, q: Floats, *, in_tool_frame: bool = False) -> Floats:
    """J with (v, ω) = J·q̇: (..., 6, dof)."""
    frames = joint_frames(chain, q)
    parts = joint_twists(chain, frames)
    if in_tool_frame:
        R = frames[..., -1, :3, :3]
        parts = parts[0] @ R, parts[1] @ R
    return np.concatenate(parts, -1).swapaxes(-1, -2)
