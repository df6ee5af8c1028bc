"""The Motors fold: what each joint's motor gives, and what it weighs."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.serial.motors import Motor
from pykin.setups.mechanisms.equipping import with_motor
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.task.plan import above_zero
from pykin.setups.view import TORQUE_UNITS
from pykin.text.efforts import MASS, effort_kinds
from pykin.text.quantities import PLAIN, Quantity

_TITLES = {"torque": "Torque", "speed": "Speed", "ratio": "Gear ratio", "mass": "Mass"}


def torque_units(setup: Setup) -> w.Widget:
    chosen = setup.view.torques
    return w.group("segments", *(w.radio("motor.unit", unit, unit, unit == chosen) for unit in TORQUE_UNITS))


def _kinds(setup: Setup, index: int) -> dict[str, Quantity]:
    """The kind of each of a motor's numbers.

    A linkage's motor has no mass of its own. That goes with the link that carries it.
    """
    effort = effort_kinds(setup.robot.actuators, setup.view.torques)[index]
    kinds = {"torque": effort, "speed": setup.display.joints[index], "ratio": PLAIN}
    return kinds | ({"mass": MASS} if isinstance(setup, ArmSetup) else {})


def _name(setup: Setup, index: int, what: str) -> str:
    title = "force" if what == "torque" and not setup.robot.actuators.turns[index] else _TITLES[what].lower()
    return f"Motor {index + 1} {title}"


def fold(setup: Setup) -> list[w.Widget]:
    chain = setup.robot.actuators
    if not chain.dof:
        return []
    captions = [_TITLES[what] for what in _kinds(setup, 0)]
    meaning = (
        "Torque and speed are the motor's own, before its gears. For a servo, give its datasheet's, with a "
        "ratio of 1. Grey numbers are those of the robot's file."
    )
    rows = (_row(setup, index) for index in range(chain.dof))
    units = [w.group("line", "Torques in", torque_units(setup))] if chain.turns.any() else []
    return [
        w.fold("motors", "Motors", *units, w.group("figures captions", "", *captions), *rows, w.note(meaning))
    ]


def _row(setup: Setup, index: int) -> w.Widget:
    chain = setup.robot.actuators
    joint = chain.joints[chain.driven[index]]
    motor = joint.motor
    # What the description says of the joint stands in for what is not typed.
    usual = Motor(joint.max_effort / motor.ratio, joint.max_velocity * motor.ratio)
    fields = []
    for what, kind in _kinds(setup, index).items():
        value = getattr(motor, what)
        text = "" if value == getattr(Motor(), what) else kind.editable(value)
        unit = kind.unit + "/s" if what == "speed" else kind.unit
        placeholder = kind.editable(getattr(usual, what))
        fields.append(
            w.field(f"motor.{what}.{index}", _name(setup, index, what), text, unit, placeholder=placeholder)
        )
    return w.group("figures", chain.symbols[index], *fields)


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    if path[0] == "unit":
        return setup.with_view(torques=inputs.choice(text, "Unit of torque", TORQUE_UNITS))
    what, index, chain = path[0], int(path[1]), setup.robot.actuators
    if index >= chain.dof or what not in _kinds(setup, index):
        return setup
    name, value = _name(setup, index, what), getattr(Motor(), what)
    if text.strip():
        value = _kinds(setup, index)[what].read(
            _as_arithmetic(what, text), name, "/s" if what == "speed" else ""
        )
        value = inputs.length(value, name) if what == "mass" else above_zero(value, name)
    motor = replace(chain.joints[chain.driven[index]].motor, **{what: value})
    return setup.with_robot(mechanism=with_motor(setup.mechanism, index, motor))


def _as_arithmetic(what: str, text: str) -> str:
    """What datasheets print, as it is meant.

    >>> _as_arithmetic("torque", "9.4 kg/cm"), _as_arithmetic("speed", "0.2 s/60°")
    ('9.4 kg·cm', '60/0.2 °/s')
    """
    if what == "speed" and (
        found := re.fullmatch(r"([\d.,]+) ?s[a-z]* ?/ ?60 ?(°|deg[a-z]*)?", text.strip())
    ):
        return f"60/{found[1]} °/s"
    # Makers write a reduction both ways round, and hardly any robot's gears step up.
    if what == "ratio" and (found := re.fullmatch(r"1 ?: ?([\d.,]+)|([\d.,]+) ?: ?([\d.,]+)", text.strip())):
        return f"{found[1] or found[2]}/{found[3] or 1}"
    return re.sub(r"(kgf?) ?/ ?cm", r"\1·cm", text) if what == "torque" else text


def is_rated(setup: Setup) -> bool:
    """Whether any joint has a rating."""
    return any(map(math.isfinite, setup.robot.actuators.effort_limits))
