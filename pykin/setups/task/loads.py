"""What a setup's Velocity tab is given. The rest follows from the Jacobian."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pykin.fields.codec import ByKind, Codec, Json, Scope
from pykin.fields.plain import Choice
from pykin.fields.quantities import ANGLE, LENGTH, PLAIN, Numbers, Unit
from pykin.fields.records import Key, Object
from pykin.inputs import InputError
from pykin.loops.jacobians import task_size
from pykin.setups.values import ARMS, OF_ACTUATORS


@dataclass(frozen=True)
class Given:
    """One value for each joint, or six for the `tool`: three along axes and three about them.

    Without values, a velocity is a usual one and an acceleration is zero.
    """

    values: tuple[float, ...] = ()
    tool: bool = False


def _slots(scope: Scope) -> Sequence[int]:
    """Which of the six numbers are stored: all for an arm, and x, y and perhaps φ for a closed chain."""
    return range(6) if scope.kind in ARMS else (0, 1, 5)[: task_size(scope.robot.linkage)]


def _of_tool(along: Unit, about: Unit) -> Codec[tuple[float, ...]]:
    """The codec of three numbers along the axes and three about them."""

    def units(scope: Scope) -> list[Unit]:
        return [along if slot < 3 else about for slot in _slots(scope)]

    def all_six(stored: tuple[float, ...], scope: Scope) -> tuple[float, ...]:
        by_slot = dict(zip(_slots(scope), stored, strict=True))
        return tuple(by_slot.get(slot, 0.0) for slot in range(6))

    in_plane = Numbers(units, (2, 3)).converted(
        all_six, lambda six, scope: tuple(six[i] for i in _slots(scope))
    )
    return ByKind(Numbers(units, (6, 6)), legs=in_plane, linkage=in_plane)


def _either(joints_key: str, tool_key: str) -> Key:
    """A `Given` is stored under the one of two keys that says whose values it has."""

    def check(keys: Json, where: str, scope: Scope) -> None:
        if len(keys) > 1:
            raise InputError(where, f"has both {joints_key} and {tool_key}. Keep one.")

    def given_from(keys: Json, scope: Scope) -> Given:
        return Given(keys[tool_key], tool=True) if tool_key in keys else Given(keys.get(joints_key, ()))

    def keys_of(given: Given, scope: Scope) -> Json:
        return {tool_key if given.tool else joints_key: given.values}

    keys = Object(**{joints_key: OF_ACTUATORS, tool_key: _of_tool(LENGTH, ANGLE)})
    return Key(keys.checked(check).converted(given_from, keys_of), inline=True)


_FRAME = Choice(("base", "tool")).converted(
    lambda frame, _: frame == "tool", lambda in_tool_frame, _: "tool" if in_tool_frame else "base"
)


@dataclass(frozen=True)
class Loads:
    """The tool's numbers are in its own frame, or else in the base's. `wrench` is what it exerts."""

    in_tool_frame: Annotated[bool, Key(_FRAME, "frame")] = False
    velocity: Annotated[Given, _either("joint_rates", "tool_velocity")] = Given()
    acceleration: Annotated[Given, _either("joint_accelerations", "tool_acceleration")] = Given()
    wrench: Annotated[tuple[float, ...], _of_tool(PLAIN, PLAIN)] = ()
