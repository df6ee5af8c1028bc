"""An arm described by its home pose and its screw axes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np

from pykin import inputs
from pykin.arrays import Floats
from pykin.fields.codec import IN_JSON, IN_RADIANS, Codec, Scope, T
from pykin.fields.lists import ListOf
from pykin.fields.quantities import LENGTH, PLAIN, Limits, Numbers, Unit, joint_unit
from pykin.fields.records import Key, Record
from pykin.geometry.transforms import Placement, rigid
from pykin.inputs import InputError
from pykin.serial.chain import MAX_JOINTS, NO_LIMITS, Chain, check_joint_count
from pykin.serial.masses import LINK_MASS, NO_MASS, LinkMass
from pykin.serial.motors import NO_MOTOR, Motor, MotorOf
from pykin.serial.screw_axes import Frame, chain_from_screws

Rows = tuple[tuple[float, ...], ...]
Stops = tuple[tuple[float, float], ...]


def _turns(axis: tuple[float, ...]) -> bool:
    """Whether the screw axis (ω, v) is that of a revolute joint."""
    return any(axis[:3])


class _Home(ListOf[tuple[float, ...]]):
    """A 4×4 pose, whose lengths are the top three numbers of its last column."""

    def __init__(self) -> None:
        super().__init__(Numbers([PLAIN, PLAIN, PLAIN, LENGTH]), least=4, most=4)

    def read(self, given: object, where: str, scope: Scope = IN_JSON) -> Rows:
        return tuple(map(tuple, inputs.array(given, where, (4, 4)).tolist()))

    def scaled(self, value: Rows, factor: float, scope: Scope = IN_JSON) -> Rows:
        return (*super().scaled(value[:3], factor), value[3])


class _Axes(ListOf[tuple[float, ...]]):
    """A revolute axis has a length in v = −ω × r. The v of a prismatic one is only a direction."""

    def __init__(self) -> None:
        super().__init__(Numbers([PLAIN] * 3 + [LENGTH] * 3), least=1, most=MAX_JOINTS)

    def read(self, given: object, where: str, scope: Scope = IN_JSON) -> Rows:
        twists = inputs.array(given, where)
        if twists.ndim != 2 or twists.shape[1] != 6:
            is_transposed = twists.ndim == 2 and len(twists) == 6
            advice = " Each axis is a row, so transpose it." if is_transposed else ""
            raise InputError(where, f"must have the shape (joints, 6), not {twists.shape}.{advice}")
        check_joint_count(len(twists), where)
        return tuple(map(tuple, twists.tolist()))

    def scaled(self, value: Rows, factor: float, scope: Scope = IN_JSON) -> Rows:
        return tuple(self.item.scaled(axis, factor) if _turns(axis) else axis for axis in value)


class _ForEachAxis(ListOf[T]):
    """A list with an item for each axis, whose codec depends on the unit of that joint's value."""

    def __init__(self, what: str, codec_for: Callable[[Unit], Codec[T]]) -> None:
        super().__init__(codec_for(PLAIN), most=MAX_JOINTS)
        self.what, self.codec_for = what, codec_for

    def of_each_axis(self, scope: Scope) -> list[Codec[T]]:
        return [self.codec_for(joint_unit(_turns(axis))) for axis in scope.siblings["axes"]]

    def read(self, given: object, where: str, scope: Scope = IN_JSON) -> tuple[T, ...]:
        items, codecs = inputs.sequence(given, where), self.of_each_axis(scope)
        if len(items) != len(codecs):
            raise InputError(where, f"must have one entry for each of {len(codecs)} axes, not {len(items)}.")
        return tuple(
            codec.read(items[i], f"Axis {i + 1} {self.what}", scope) for i, codec in enumerate(codecs)
        )

    def write(self, value: tuple[T, ...], scope: Scope = IN_JSON) -> list[Any]:
        return [codec.write(value[i]) for i, codec in enumerate(self.of_each_axis(scope))]

    def scaled(self, value: tuple[T, ...], factor: float, scope: Scope = IN_JSON) -> tuple[T, ...]:
        return tuple(codec.scaled(value[i], factor) for i, codec in enumerate(self.of_each_axis(scope)))


def _for_each_axis(what: str, codec_for: Callable[[Unit], Codec[T]], usual: T) -> Key:
    """The key of such a list. If it is left out, every axis has the `usual` item."""
    codec = _ForEachAxis(what, codec_for)
    return Key(codec, usual=lambda scope: (usual,) * len(scope.siblings["axes"]), nullable=True)


@dataclass(frozen=True)
class ScrewArm:
    """An arm by its `home` pose M and its screw `axes`, each (ω, v) in this `frame`, as typed.

    The space frame stands at `base`, and the `tool` is placed in the frame that M describes.
    """

    home: Annotated[Rows, _Home()]
    axes: Annotated[Rows, _Axes()]
    frame: Annotated[Frame, Key(default="space", always=True)]
    limits: Annotated[Stops, _for_each_axis("limits", Limits, NO_LIMITS)]
    masses: Annotated[tuple[LinkMass, ...], _for_each_axis("link", lambda _: LINK_MASS, NO_MASS)]
    motors: Annotated[tuple[Motor, ...], _for_each_axis("motor", MotorOf, NO_MOTOR)]
    base: Placement = Placement()  # noqa: RUF009
    tool: Placement = Placement()  # noqa: RUF009

    @staticmethod
    def of(home: Floats, axes: Floats, frame: Frame, limits: Floats | None = None) -> "ScrewArm":
        stops = [NO_LIMITS] * len(axes) if limits is None else [(low, high) for low, high in limits.tolist()]
        pose, rows = (tuple(map(tuple, each.tolist())) for each in (home, axes))
        return ScrewArm(pose, rows, frame, tuple(stops), (NO_MASS,) * len(axes), (NO_MOTOR,) * len(axes))

    def chain(self) -> Chain:
        home = rigid(np.array(self.home), "home")
        chain = chain_from_screws(home, np.array(self.axes), self.frame, self.limits)
        pairs = zip(chain.joints, self.motors, strict=True)
        return replace(chain, joints=tuple(replace(joint, motor=motor) for joint, motor in pairs))


def _check_screws(arm: ScrewArm, where: str, scope: Scope) -> None:
    """Making the chain checks the pose and the axes."""
    try:
        arm.chain()
    except InputError as error:
        if error.field.startswith("Axis") and _are_axes(np.array(arm.axes).T, arm):
            raise InputError(
                "axes", "has a screw axis in each column. Each axis is a row, so transpose it."
            ) from None
        raise


def _are_axes(rows: Floats, arm: ScrewArm) -> bool:
    """Whether these rows would do in place of the arm's own."""
    if rows.shape != (6, 6):
        return False
    try:
        ScrewArm.of(np.array(arm.home), rows, arm.frame).chain()
    except InputError:
        return False
    return True


SCREW_ARM = Record(ScrewArm, first=("frame",)).checked(_check_screws)


def checked_screw_arm(home: object, axes: object, frame: object, limits: object = None) -> ScrewArm:
    """A caller's arm, whose limits are in radians."""
    return SCREW_ARM.read({"home": home, "axes": axes, "frame": frame, "limits": limits}, "", IN_RADIANS)
