"""The standard DH table of any chain."""

import math
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import apply, frame_along, inverse
from pykin.geometry.vectors import across
from pykin.serial.calibration import NEARLY_PARALLEL
from pykin.serial.chain import Chain, Joint
from pykin.serial.dh import Row, row_halves
from pykin.serial.forward import joint_axes, joint_frames

# A tilt or an offset below this, in radians or arm sizes, is rounding.
_ROUNDING = 1e-11
# Lengths are rounded to so many decimals of the arm's size, and angles to so many of a degree.
_LENGTH_DECIMALS, _ANGLE_DECIMALS = 12, 10


def dh_table(chain: Chain) -> tuple[tuple[Row, ...], Floats, Floats]:
    """The rows, base and tool that have the chain's forward kinematics, at the same joint values.

    Nearly parallel axes are joined as if they were parallel, and a fixed row then holds the tilt.
    """
    independent = replace(chain, joints=tuple(replace(joint, follows=None) for joint in chain.joints))
    frames = joint_frames(independent, np.zeros(independent.dof))
    axes, points = joint_axes(independent, frames)
    base = frame = frame_along(axes[0], across(points[0], axes[0]))
    names = [joint.name or (f"joint {i}" if chain.coupled else "") for i, joint in enumerate(chain.joints, 1)]
    next_lines = zip([*axes[1:], frames[-1, :3, 2]], [*points[1:], frames[-1, :3, 3]], strict=True)
    rows: list[Row] = []
    for index, (joint, (axis, point)) in enumerate(zip(chain.joints, next_lines, strict=True)):
        joint_row, *tilt_rows = _rows_to(frame[:3, :3].T @ axis, apply(inverse(frame), point), chain.size)
        if index == len(chain.joints) - 1:
            # After the last joint, the tool's own transform can hold a tilt.
            tilt_rows = []
        for row in (joint_row, *tilt_rows):
            _, after_joint = row_halves(row, "standard")
            frame = frame @ after_joint
        rows += [_with_joint(joint_row, joint, names[index], names), *tilt_rows]
    return (
        tuple(rows),
        _without_rounding(base, chain.size),
        _without_rounding(inverse(frame) @ frames[-1], chain.size),
    )


def _with_joint(row: Row, joint: Joint, name: str, names: list[str]) -> Row:
    """A fixed row made into this joint's. `names` are those of all the joints."""
    row = replace(row, type=joint.type, limits=joint.limits, name=name)
    row = replace(row, max_velocity=joint.max_velocity, max_effort=joint.max_effort, motor=joint.motor)
    if not (rule := joint.follows):
        return row
    # A follower's offset goes into the row's θ or d, and so comes out of its limits.
    if joint.type == "R":
        row = replace(row, theta=row.theta + rule.offset)
    else:
        row = replace(row, d=row.d + rule.offset)
    low, high = joint.limits
    limits = (low - rule.offset, high - rule.offset)
    return replace(row, limits=limits, follows=names[rule.leader], multiplier=rule.multiplier)


def _rows_to(axis: Floats, point: Floats, size: float) -> list[Row]:
    """The fixed rows that lead from the z axis to the line through `point` along `axis`.

    The first row follows the common normal. Seen from above, a vector is the complex number x + iy.
    """
    direction, foot = complex(*axis[:2]), complex(*point[:2])
    if abs(direction) > NEARLY_PARALLEL:
        # The common normal meets the line where that comes closest to the z axis.
        along = -(foot * direction.conjugate()).real / abs(direction) ** 2
        foot, d = foot + along * direction, point[2] + along * axis[2]
        x_axis = _towards(1j * direction / abs(direction), foot, size)
    else:
        # Parallel axes have a common normal at every height, and coaxial ones in every direction.
        d = point[2]
        x_axis = foot / abs(foot) if abs(foot) > _ROUNDING * size else 1
    a, theta = (foot * x_axis.conjugate()).real, math.atan2(x_axis.imag, x_axis.real)
    # In the new frame, the line leans about x by α. What is left of its lean, about y, takes a second row.
    lean = direction * x_axis.conjugate()
    alpha = math.atan2(-lean.imag, axis[2])
    a, d = _rounded_length(a, size), _rounded_length(d, size)
    rows = [Row("F", a, _rounded_angle(alpha), d, _rounded_angle(theta))]
    if abs(lean.real) > _ROUNDING:
        rows.append(Row("F", alpha=math.asin(lean.real), theta=math.pi / 2))
    return rows


def _towards(normal: complex, foot: complex, size: float) -> complex:
    """The common normal or its opposite: the one with a > 0, or where the axes meet, with the smaller |θ|."""
    a = (foot * normal.conjugate()).real
    points_back = a < 0 if abs(a) > _ROUNDING * size else normal.real < -_ROUNDING
    return -normal if points_back else normal


def _rounded_length(length: float, size: float) -> float:
    return round(float(length), _LENGTH_DECIMALS - math.floor(math.log10(size))) + 0.0


def _rounded_angle(angle: float) -> float:
    degrees = round(math.degrees(angle), _ANGLE_DECIMALS)
    return math.radians(180 if degrees == -180 else degrees + 0.0)


def _without_rounding(T: Floats, size: float) -> Floats:
    return np.where(np.abs(T) < _ROUNDING * np.array([1, 1, 1, min(size, 1)]), 0, T)
