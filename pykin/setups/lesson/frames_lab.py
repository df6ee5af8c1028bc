"""The Frames lab's part of a setup: the motions that take frame B from frame A, and a point."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from pykin.arrays import Floats
from pykin.fields.codec import Scope
from pykin.fields.lists import ListOf
from pykin.fields.plain import Choice
from pykin.fields.quantities import ANGLE, PLAIN, Numbers, Unit
from pykin.fields.records import Key, Record
from pykin.geometry import rotations
from pykin.geometry.transforms import screw, transform
from pykin.geometry.vectors import cross, norm, unit
from pykin.inputs import InputError

MAX_MOTIONS = 12
# In radians: a twist that turns by less is a pure translation.
NO_TURN = 1e-7
MOTIONS = {
    **{f"turn {axis}": f"Turn about {axis}" for axis in "xyz"},
    **{f"shift {axis}": f"Shift along {axis}" for axis in "xyz"},
    "rpy": "Fixed XYZ angles",
    "zyz": "ZYZ Euler angles",
    "axis angle": "Axis and angle",
    "quaternion": "Quaternion",
    "matrix": "Rotation matrix",
    "screw": "Screw",
    "twist": "Twist",
}
_ANGLES = {
    "rpy": (True,) * 3,
    "zyz": (True,) * 3,
    "axis angle": (False, False, False, True),
    "quaternion": (False,) * 4,
    "matrix": (False,) * 9,
    # A direction, a point on the axis, the pitch and the angle.
    "screw": (False,) * 7 + (True,),
    # ω·θ, which is in radians as a rotation vector is, and v·θ.
    "twist": (False,) * 6,
}


def angles_in(kind: str) -> tuple[bool, ...]:
    """For each number of such a motion, whether it is an angle."""
    return _ANGLES.get(kind, (kind.startswith("turn"),))


def _units(scope: Scope) -> list[Unit]:
    """The lab's lengths are not the robot's, so they are plain numbers."""
    return [ANGLE if is_angle else PLAIN for is_angle in angles_in(scope.siblings["kind"])]


@dataclass(frozen=True)
class Motion:
    """One of `MOTIONS`, in the `moving` axes of B or in the fixed ones of A."""

    kind: Annotated[str, Choice(MOTIONS)]
    values: Annotated[tuple[float, ...], Numbers(_units, (1, 9))]
    moving: bool = False

    @property
    def screw(self) -> tuple[Floats, Floats, float, float]:
        """A screw's or a twist's unit direction, a point on its axis, its angle, and its advance."""
        first, second = np.array(self.values[:3]), np.array(self.values[3:6])
        size = float(norm(first))
        if self.kind == "screw":
            if not size:
                raise InputError("Screw", "its direction is zero. For a pure translation, use a twist.")
            pitch, angle = self.values[6:]
            return first / size, second, angle, pitch * angle
        if size < NO_TURN:
            return unit(second), np.zeros(3), 0.0, float(norm(second))
        return first / size, cross(first, second) / size**2, size, float(first @ second) / size

    @property
    def matrix(self) -> Floats:
        values, (what, _, axis) = np.array(self.values), self.kind.partition(" ")
        if what in ("axis", "quaternion") and np.linalg.norm(values[: 3 if axis else 4]) < 1e-9:
            raise InputError(MOTIONS[self.kind], f"the {what} is zero, which is no rotation.")
        match what:
            case "turn":
                return transform(rotations.rotation_about(np.eye(3)["xyz".index(axis)], values[0]))
            case "shift":
                return transform(None, np.eye(3)["xyz".index(axis)] * values[0])
            case "axis":
                return transform(rotations.rotation_about(values[:3] / np.linalg.norm(values[:3]), values[3]))
            case "screw" | "twist":
                direction, point, angle, advance = self.screw
                return transform(None, point) @ screw(direction, angle, advance) @ transform(None, -point)
            case "matrix":
                return transform(rotations.nearest_rotation(values.reshape(3, 3), MOTIONS[self.kind]))
        build = {"rpy": rotations.from_rpy, "zyz": rotations.from_zyz}.get(what)
        return transform(build(*values) if build else rotations.from_quaternion(*values))


# Working out a motion's matrix raises if its numbers are no rotation.
_MOTIONS = ListOf(Record(Motion).checked(lambda motion, *_: motion.matrix), "Motion", most=MAX_MOTIONS)
_POINT = Key(Numbers([PLAIN] * 3), default=(0.0, 0.0, 0.0), always=True)


@dataclass(frozen=True)
class Composition:
    """Motions that carry frame B from frame A, and a `point` that is given in one of the two."""

    motions: Annotated[tuple[Motion, ...], Key(_MOTIONS, default=())] = (
        Motion("turn z", (math.radians(30),)),
        Motion("shift x", (3.0,)),
        Motion("turn y", (math.radians(-40),), moving=True),
    )
    point: Annotated[tuple[float, ...], _POINT] = (1.0, 2.0, 1.0)
    point_in: Annotated[str, Choice(("A", "B"))] = "B"
