"""The editor of an arm that is given as its home pose and screw axes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.robot.fields import edited_limits, limit_fields, unit_field
from pykin.app.robot.rebuilding import rebuilt, refitted
from pykin.inputs import InputError
from pykin.serial.chain import NO_LIMITS, check_joint_count
from pykin.serial.masses import NO_MASS, LinkMass
from pykin.serial.motors import NO_MOTOR, Motor
from pykin.serial.screw_axes import FRAMES, screw_axes
from pykin.setups.mechanisms.screw_arm import ScrewArm
from pykin.setups.setup import ArmSetup
from pykin.text.numbers import read_numbers
from pykin.text.quantities import PLAIN
from pykin.wording import subscript

_FRAME_TITLES = {"space": "Space frame", "body": "Body frame"}


class _Axis(NamedTuple):
    """An axis with all that goes with it, and its joint's present and previous value."""

    axis: tuple[float, ...]
    limits: tuple[float, float] = NO_LIMITS
    mass: LinkMass = NO_MASS
    motor: Motor = NO_MOTOR
    value: float = 0.0
    start: float = 0.0


def _symbol(arm: ScrewArm, number: int) -> str:
    return arm.frame[0].upper() + subscript(number)


def _typed(numbers: Iterable[float]) -> str:
    return ", ".join(f"{x + 0.0:.9g}" for x in numbers)


def view(setup: ArmSetup, arm: ScrewArm) -> list[w.Widget]:
    rows = [
        w.group(
            "screw",
            _symbol(arm, i),
            w.field(f"screw.axis.{i}", f"Axis {i}", _typed(axis), words=True),
            w.button(f"screw.remove.{i}", "×", f"Remove axis {i}"),
        )
        for i, axis in enumerate(arm.axes, 1)
    ]
    limits = [
        w.group("pair", symbol, *limit_fields(f"screw.{{}}.{i}", f"Axis {i}", stops, joint))
        for i, (symbol, stops, joint) in enumerate(
            zip(setup.chain.symbols, arm.limits, setup.display.joints, strict=True), 1
        )
    ]
    return [
        w.group(
            "line", "Axes in the", w.select("screw.frame", "Frame of the axes", arm.frame, _FRAME_TITLES)
        ),
        *rows,
        w.note("Each axis is ω and then v, with every joint at zero. ω = 0 makes a prismatic joint."),
        w.group("screw", "M", w.lines("screw.home", "Home pose", "\n".join(map(_typed, arm.home[:3])))),
        w.group(
            "actions",
            w.button("screw.add", "+ Add axis", "Add axis"),
            w.button("robot.table", "Edit as DH table"),
        ),
        w.fold(
            "screw-limits",
            "Limits and unit",
            w.group("pair captions", "", "Lower", "Upper"),
            *limits,
            unit_field(setup.robot.unit),
        ),
    ]


def description(arm: ScrewArm) -> list[w.Widget]:
    axes = [[_symbol(arm, i), *map(PLAIN.short, axis)] for i, axis in enumerate(arm.axes, 1)]
    return [
        w.table("Screw axes", ["", *(f"{part}{axis}" for part in "ωv" for axis in "xyz")], axes, "numbers"),
        w.table("Home pose", ["M", "", "", ""], [list(map(PLAIN.short, row)) for row in arm.home], "numbers"),
    ]


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    arm, what = setup.mechanism, path[0]
    if not isinstance(arm, ScrewArm):
        return setup
    if what == "frame":
        frame = inputs.choice(text, "Frame of the axes", FRAMES)
        described = ScrewArm.of(*screw_axes(arm.chain(), frame), frame, np.array(arm.limits))
        converted = replace(described, masses=arm.masses, motors=arm.motors, base=arm.base, tool=arm.tool)
        return refitted(setup, setup.with_robot(mechanism=converted))
    if what == "home":
        numbers = read_numbers(text, "Home pose", setup.robot.unit, lengths=(3, 7, 11))
        if len(numbers) not in (12, 16) or numbers[12:] not in ([], [0, 0, 0, 1]):
            raise InputError(
                "Home pose", f"has {len(numbers)} numbers. Give a 4×4 pose, or its first three rows."
            )
        home = (*(tuple(numbers[i : i + 4]) for i in (0, 4, 8)), (0.0, 0.0, 0.0, 1.0))
        return rebuilt(setup, replace(arm, home=home), setup.joints, setup.task.start.joints)

    columns = arm.axes, arm.limits, arm.masses, arm.motors, setup.joints, setup.task.start.joints
    table = list(map(_Axis, *columns))
    if what == "add":
        table.append(_Axis(_through_the_tool(arm)))
    elif (index := int(path[1]) - 1) >= len(table):
        return setup
    elif what == "remove":
        del table[index]
    elif what == "axis":
        axis = tuple(read_numbers(text, f"Axis {index + 1}", setup.robot.unit, lengths=range(3, 6)))
        if len(axis) != 6:
            raise InputError(f"Axis {index + 1}", f"has {len(axis)} numbers. Give six: ω and then v.")
        same_kind = any(axis[:3]) == any(arm.axes[index][:3])
        table[index] = table[index]._replace(axis=axis) if same_kind else _Axis(axis, mass=arm.masses[index])
    else:
        limits = edited_limits(
            arm.limits[index], what, text, f"Axis {index + 1}", setup.display.joints[index]
        )
        table[index] = table[index]._replace(limits=limits)
    check_joint_count(len(table), "Screw axes")
    axes, stops, masses, motors, joints, start = zip(*table, strict=True)
    edited = rebuilt(
        setup, replace(arm, axes=axes, limits=stops, masses=masses, motors=motors), joints, start
    )
    return edited.removing(f"Axis {path[1]} removed.") if what == "remove" else edited


def _through_the_tool(arm: ScrewArm) -> tuple[float, ...]:
    """A revolute joint along z."""
    x, y = (arm.home[0][3], arm.home[1][3]) if arm.frame == "space" else (0.0, 0.0)
    return 0.0, 0.0, 1.0, y, -x, 0.0
