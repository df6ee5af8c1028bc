"""Turns the arguments of `Arm.ik` into a target."""

from collections.abc import Mapping
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Floats
from pykin.geometry.transforms import checked_frame
from pykin.geometry.vectors import norm
from pykin.ik.solvers.pitch import at_pitch, pitch_task
from pykin.ik.target import AXIS, Targets, at_angle, at_poses, at_positions
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.serial.plane import ALIGNED, plane_of
from pykin.wording import listed, quoted


def checked_target(
    chain: Chain,
    pose: ArrayLike | None,
    position: ArrayLike | None,
    angle: float | None,
    pitch: float | None,
    axis: ArrayLike | None,
) -> Targets:
    """The target that a caller's arguments describe: a pose, or a position with at most one more thing."""
    orientations = {"angle": angle, "pitch": pitch, "axis": axis}
    extras = [name for name, value in orientations.items() if value is not None]
    if pose is not None:
        if position is not None or extras:
            raise InputError("pose", "already fixes the whole target. Give either a pose or a position.")
        return at_poses(checked_frame(pose, "pose")[None])
    if position is None:
        raise InputError("position", "is missing. Give a position, or a 4×4 pose.")
    if len(extras) > 1:
        raise InputError(listed(extras), "cannot be given together. Choose one.")
    point = checked_positions(chain, inputs.array(position, "position", (2,), (3,)))
    if angle is not None:
        plane = plane_of(chain)
        if not plane:
            raise InputError("angle", "is for planar arms. Give this arm an axis or a full pose.")
        return at_angle(plane, point, inputs.number(angle, "angle"))
    if pitch is not None:
        task = pitch_task(chain)
        if not task:
            raise InputError(
                "pitch", "is for a yaw joint followed by pitch joints. Give this arm an axis or a pose."
            )
        return at_pitch(task, point, inputs.number(pitch, "pitch"))
    if axis is not None:
        direction = inputs.array(axis, "axis", (3,))
        if not norm(direction):
            raise InputError("axis", "is zero, so it has no direction.")
        return Targets(AXIS, point[None], (direction / norm(direction))[None, None])
    return at_positions(point[None])


def checked_positions(chain: Chain, positions: ArrayLike) -> Floats:
    """A caller's positions as (x, y, z). For a planar arm, (x, y) stands for the point of its plane there."""
    points = inputs.array(positions, "position")
    if points.shape[-1:] == (3,):
        return points
    if points.shape[-1:] != (2,):
        raise InputError("position", f"must have 2 or 3 coordinates, but has the shape {points.shape}.")
    plane = plane_of(chain)
    if not plane or abs(plane.normal[2]) < ALIGNED:
        raise InputError(
            "position", "needs x, y and z, because this arm does not move in a horizontal plane."
        )
    # The z for which normal·(x, y, z) is that of the plane's origin.
    heights = (plane.T_world_plane[:3, 3] @ plane.normal - points @ plane.normal[:2]) / plane.normal[2]
    return np.concatenate([points, heights[..., None]], -1)


def checked_locks(chain: Chain, locked: object, field: str = "locked") -> dict[int, float]:
    """A caller's locked joints, as their values by their indices."""
    if not isinstance(locked, Mapping):
        raise InputError(
            "locked", f"must map joint indices to values, as {{2: 0.5}} does, not {quoted(locked)}."
        )
    for index in locked:
        if isinstance(index, bool) or not isinstance(index, Integral) or not 0 <= int(index) < chain.dof:
            raise InputError(
                field, f"has the joint {quoted(index)}, but indices run from 0 to {chain.dof - 1}."
            )
    return {int(index): inputs.number(value, f"locked[{index}]") for index, value in locked.items()}
