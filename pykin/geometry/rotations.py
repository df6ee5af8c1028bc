"""Angles and 3×3 rotation matrices."""

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Floats
from pykin.geometry.vectors import X, Y, Z
from pykin.inputs import InputError

TURN = 2 * np.pi

# Rounding must not decide between +180° and −180°.
_HALF_TURN_SLACK = 1e-9
# Entries typed to three decimals stretch a rotation by 1.5e-3 at most.
_TYPED_STRETCH = 2e-3
# Below this cosine of the pitch, roll and yaw turn about one axis.
_GIMBAL_LOCK = 1e-12


def wrap(angle: ArrayLike) -> Floats:
    """The same angle in (−π, π].

    >>> np.degrees(wrap(np.radians([190, -180]))).round()
    array([-170.,  180.])
    """
    angle = np.asarray(angle, float)
    result: Floats = angle - TURN * np.ceil((angle - np.pi - _HALF_TURN_SLACK) / TURN)
    return result


def skew(v: Floats) -> Floats:
    """The matrix K with K·w = v × w."""
    return np.array([[0, -v[2], v[1]], [v[2], 0, -v[0]], [-v[1], v[0], 0]])


def rotation_about(axis: Floats, angle: ArrayLike) -> Floats:
    """Rodrigues' formula, I + sin θ·K + (1 − cos θ)·K², for a unit axis and any number of angles.

    >>> (rotation_about(Z, np.radians(30)) @ [0, 2, 0]).round(3)
    array([-1.   ,  1.732,  0.   ])
    """
    K, angle = skew(axis), np.asarray(angle, float)[..., None, None]
    result: Floats = np.eye(3) + np.sin(angle) * K + (1 - np.cos(angle)) * (K @ K)
    return result


def from_rpy(roll: float, pitch: float, yaw: float) -> Floats:
    """Turns about the fixed x, y and z axes, in that order: Rz(yaw)·Ry(pitch)·Rx(roll)."""
    return rotation_about(Z, yaw) @ rotation_about(Y, pitch) @ rotation_about(X, roll)


def to_rpy(R: Floats) -> tuple[float, float, float]:
    """The (roll, pitch, yaw) of R with the pitch within ±90°. In gimbal lock the yaw is zero."""
    level = np.hypot(R[0, 0], R[1, 0])
    yaw = np.arctan2(R[1, 0], R[0, 0]) if level > _GIMBAL_LOCK else 0.0
    # Taking the roll from what the yaw leaves keeps the three consistent close to gimbal lock.
    rest = rotation_about(Z, -yaw) @ R
    roll = np.arctan2(-rest[1, 2], rest[1, 1])
    return float(wrap(roll)), float(np.arctan2(-R[2, 0], level)), float(wrap(yaw))


def nearest_rotation(matrix: Floats, field: str) -> Floats:
    """The rotation that a rounded matrix stands for: U·Vᵀ of its singular value decomposition."""
    if np.abs(matrix @ matrix.swapaxes(-1, -2) - np.eye(3)).max(initial=0) > 1e-14:
        U, stretch, Vt = np.linalg.svd(matrix)
        if np.abs(stretch - 1).max() > _TYPED_STRETCH:
            raise InputError(
                field,
                "is not a rotation: it scales or shears. Its columns must be perpendicular unit vectors.",
            )
        matrix = U @ Vt
    if (np.linalg.det(matrix) < 0).any():
        raise InputError(field, "is a mirror image, not a rotation. Check the sign of each column.")
    return matrix
