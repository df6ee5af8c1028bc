"""Poses from a position and angles, and the way back."""

from collections.abc import Callable
from typing import Never

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Floats
from pykin.geometry import rotations
from pykin.geometry.transforms import Placement, checked_frame, rigid
from pykin.inputs import InputError
from pykin.wording import listed

_SHAPES = {"rpy": (3,), "zyz": (3,), "quaternion": (4,), "rotation_vector": (3,), "matrix": (3, 3)}


def pose(
    position: ArrayLike = (0, 0, 0),
    *,
    rpy: ArrayLike | None = None,
    zyz: ArrayLike | None = None,
    quaternion: ArrayLike | None = None,
    rotation_vector: ArrayLike | None = None,
    matrix: ArrayLike | None = None,
    **unknown: Never,
) -> Floats:
    """The 4×4 transform with this position, (x, y, z) or (x, y), and at most one form of its orientation.

    `rpy` is Rz(yaw)·Ry(pitch)·Rx(roll), and `zyz` is Rz·Ry·Rz. A `quaternion` is (w, x, y, z), of any length.
    A `rotation_vector` is the axis times the angle. Leading axes of any of them give as many poses.

    >>> pose((1, 2, 3), rpy=(0, 0, np.pi / 2)).round() + 0
    array([[ 0., -1.,  0.,  1.],
           [ 1.,  0.,  0.,  2.],
           [ 0.,  0.,  1.,  3.],
           [ 0.,  0.,  0.,  1.]])
    """
    if unknown:
        raise InputError(next(iter(unknown)), f"is not a form of orientation. Use {listed(_SHAPES, 'or')}.")
    forms = zip(_SHAPES, (rpy, zyz, quaternion, rotation_vector, matrix), strict=True)
    given = {form: value for form, value in forms if value is not None} or {"matrix": np.eye(3)}
    if len(given) > 1:
        raise InputError("pose", f"takes one form of orientation, but has {listed(given)}.")
    ((form, value),) = given.items()
    place, numbers = _batch_of(position, "position", (3,), (2,)), _batch_of(value, form, _SHAPES[form])
    R = _rotations(form, numbers)
    try:
        T = np.zeros((*np.broadcast_shapes(place.shape[:-1], R.shape[:-2]), 4, 4))
    except ValueError:
        raise InputError(
            form, f"has the shape {numbers.shape}, which does not go with the position's {place.shape}."
        ) from None
    T[..., :3, :3], T[..., : place.shape[-1], 3], T[..., 3, 3] = R, place, 1
    return T


def orientation(pose: ArrayLike, form: str = "rpy") -> Floats:
    """The orientation of 4×4 poses or 3×3 rotations, in a form that `pose` takes.

    In gimbal lock, the yaw or the first Euler angle is zero. A quaternion has w ≥ 0.

    >>> orientation(np.diag([-1, -1, 1]), "rotation_vector").round(4)
    array([0.    , 0.    , 3.1416])
    """
    form, given = inputs.choice(form, "form", _SHAPES), _batch_of(pose, "pose", (4, 4), (3, 3))
    R = (
        rigid(given, "pose")[..., :3, :3]
        if given.shape[-1] == 4
        else rotations.nearest_rotation(given, "pose")
    )
    if form in ("matrix", "rpy"):
        return R if form == "matrix" else rotations.all_rpy(R) + 0.0
    convert: dict[str, Callable[[Floats], ArrayLike]] = {
        "zyz": rotations.to_zyz,
        "quaternion": rotations.to_quaternion,
        "rotation_vector": rotations.to_rotation_vector,
    }
    values = np.array([convert[form](each) for each in R.reshape(-1, 3, 3)], float)
    return values.reshape(*R.shape[:-2], *_SHAPES[form]) + 0.0


def _rotations(form: str, numbers: Floats) -> Floats:
    if form == "matrix":
        return rotations.nearest_rotation(numbers, form)
    if form == "quaternion" and (np.linalg.norm(numbers, axis=-1) < 1e-9).any():
        raise InputError(form, "is zero, which is no rotation.")
    build: dict[str, Callable[..., Floats]] = {
        "rpy": rotations.from_rpy,
        "zyz": rotations.from_zyz,
        "quaternion": rotations.from_quaternion,
        "rotation_vector": rotations.from_rotation_vector,
    }
    rows = numbers.reshape(-1, numbers.shape[-1]).tolist()
    return np.reshape([build[form](*row) for row in rows], (*numbers.shape[:-1], 3, 3))


def _batch_of(value: ArrayLike, field: str, *shapes: tuple[int, ...]) -> Floats:
    """An array whose last axes have one of these shapes."""
    numbers = inputs.array(value, field)
    return numbers if numbers.shape[-len(shapes[0]) :] in shapes else inputs.array(value, field, *shapes)


def checked_placement(pose: ArrayLike | None, field: str) -> Placement:
    """A caller's 4×4 pose, or no move for None."""
    return Placement.of(checked_frame(pose, field))
