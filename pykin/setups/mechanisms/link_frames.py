"""The frames of an arm's links, numbered as its description has them."""

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import screw
from pykin.geometry.vectors import X, Z, cross
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_frames
from pykin.serial.rates import link_velocities
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.robot import SerialArm

# A frame that moves with a joint: that joint's number, or 0 for the world, and its pose in that one's frame.
Carried = tuple[int, Floats]
# A transform this near to the identity differs from it only by rounding.
_NO_MOVE = 1e-14


def dh_frames(arm: DHArm, chain: Chain) -> list[Carried]:
    """Frame 0, and for each row the frames after its first screw and after its second."""
    frames = [(0, arm.base.matrix)]
    for row in arm.rows:
        along_z, along_x = screw(Z, row.theta, row.d), screw(X, row.alpha, row.a)
        for step in (along_z, along_x) if arm.convention == "standard" else (along_x, along_z):
            joint, T = frames[-1]
            if step is along_z and row.type != "F":
                joint, T = joint + 1, screw(Z, 0, -chain.joints[joint].shift)
            frames.append((joint, T @ step))
    return frames


def carriers(chain: Chain, q: Floats) -> Floats:
    """The world's frame, and then each joint's moved frame: (..., dof) → (..., joints + 1, 4, 4)."""
    # The tool's frame is not needed, so the world's takes its place.
    frames = np.roll(joint_frames(chain, q), 1, axis=-3)
    frames[..., 0, :, :] = np.eye(4)
    return frames


def link_frames(arm: SerialArm, chain: Chain, q: Floats) -> Floats:
    """Frame 0, each link's, and any other of the tool, in the world: (..., dof) → (..., frames, 4, 4).

    A link's frame is the one after its DH row, the far end of a planar link, or that of a URDF's moving link.
    """
    joints, poses = zip(*carried_frames(arm, chain), strict=True)
    return np.asarray(carriers(chain, q)[..., joints, :, :] @ np.array(poses))


def frame_velocities(arm: SerialArm, chain: Chain, q: Floats, rates: Floats, own_axes: bool = True) -> Floats:
    """v and ω of each of the `link_frames`, in its own axes or else the world's: (..., frames, 6)."""
    joints, frames = [joint for joint, _ in carried_frames(arm, chain)], link_frames(arm, chain, q)
    # The tool's velocities are not needed, so the world's take their place.
    velocity, spin = (
        np.roll(part, 1, axis=-2) for part in link_velocities(chain, joint_frames(chain, q), rates)
    )
    velocity[..., 0, :] = spin[..., 0, :] = 0
    origins = carriers(chain, q)[..., :3, 3]
    spin, levers = spin[..., joints, :], frames[..., :3, 3] - origins[..., joints, :]
    # A point at r from its carrier's origin moves at v + ω × r.
    both = np.stack([velocity[..., joints, :] + cross(spin, levers), spin], axis=-2)
    return (both @ frames[..., :3, :3] if own_axes else both).reshape(*both.shape[:-2], 6)


def has_tool_frame(arm: SerialArm, chain: Chain) -> bool:
    """Whether the tool's frame is not the last link's."""
    T_link_tool = arm.tool.matrix if isinstance(arm, DHArm | PlanarArm) else chain.tool
    return bool(np.abs(T_link_tool - np.eye(4)).max() >= _NO_MOVE)


def carried_frames(arm: SerialArm, chain: Chain) -> list[Carried]:
    """Each of the `link_frames`, in the frame that carries it."""
    last = len(chain.joints)
    match arm:
        case DHArm():
            links = dh_frames(arm, chain)[2::2]
        case PlanarArm():
            links = [(i, screw(X, 0, link.length)) for i, link in enumerate(arm.links, 1)]
        case _:
            links = [(i, np.eye(4)) for i in range(1, last + 1)]
    frames = [(0, arm.base.matrix), *links]
    return [*frames, (last, chain.tool)] if has_tool_frame(arm, chain) else frames
