"""Targets as they read in a work frame. A setup always holds them in the world's coordinates."""

from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.rotations import wrap
from pykin.geometry.transforms import apply, inverse
from pykin.serial.plane import plane_of
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.task.target import POSES, Target, orientation_as

# Lengths are rounded to so many digits of the arm's size, which takes off what a change of frame adds.
_DIGITS = 12


def carried(setup: ArmSetup, target: Target, T: Floats) -> Target:
    """The target, moved by the rigid motion T. A pitch counts from the level, and so stays."""
    position = apply(T, (*target.position, 0.0)[:3]).round(_DIGITS - int(np.log10(setup.robot.size))) + 0.0
    values, R = target.values, T[:3, :3]
    if target.form in POSES:
        values = orientation_as(R @ target.rotation, target.form)
    elif target.form == "axis":
        values = tuple(((R @ values).round(_DIGITS) + 0.0).tolist())
    elif target.form == "angle" and (plane := plane_of(setup.chain)):
        x, y = plane.T_world_plane[:3, :2].T
        values = (float(wrap(values[0] + np.arctan2(y @ R @ x, x @ R @ x))),)
    return replace(target, position=tuple(position[: len(target.position)].tolist()), values=values)


def as_typed(setup: Setup, target: Target) -> Target:
    """A target in the frame that the user types it in."""
    if not (isinstance(setup, ArmSetup) and setup.cell.target_frame):
        return target
    return carried(setup, target, inverse(setup.cell.frame(setup.cell.target_frame).matrix))


def in_world(setup: Setup, typed: Target) -> Target:
    """The inverse of `as_typed`."""
    if not (isinstance(setup, ArmSetup) and setup.cell.target_frame):
        return typed
    return carried(setup, typed, setup.cell.frame(setup.cell.target_frame).matrix)
