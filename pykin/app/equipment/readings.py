"""The Motor values fold: what each motor reads at each value of its joint, and the guide that finds that."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.pose.solvers import solver
from pykin.app.robot.fields import edited_limits
from pykin.serial.motors import USUAL_COUNTS, Motor, MotorUnit
from pykin.setups.calibration import (
    first_reading,
    guide_poses,
    in_unit,
    reading_at,
    second_reading,
    with_motors_checked,
)
from pykin.setups.mechanisms.equipping import with_motor
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.task.plan import above_zero
from pykin.text.quantities import PLAIN, reading_kind

_UNITS: dict[MotorUnit, str] = {
    "": "Not set",
    "degrees": "Degrees",
    "microseconds": "Microseconds",
    "steps": "Steps",
    "ticks": "Ticks",
}
_FIRST = (
    "Choose what each motor is told its position in. For a LeRobot arm, open its calibration file instead."
)
_GUIDE = (
    "Show pose 1, put the real arm in that pose, and type what each motor reads. "
    "Then do the same for pose 2. "
    "Each pose moves the target too."
)
_MEANING = (
    "Zero is the reading where the joint is at 0. "
    "Per turn is for a turn of the motor, before its gears, or on a slide for a unit of length. "
    "From and To are its range, which limits the joint."
)
# A zero and a scale are stored rounded, which changes a reading by less than this.
_SAME_READING = 1e-4


def fold(setup: Setup) -> list[w.Widget]:
    chain = setup.robot.actuators
    if not chain.dof:
        return []
    are_set = [index for index, motor in enumerate(chain.motors) if motor.unit]
    has_guide = bool(are_set) and isinstance(setup, ArmSetup)
    body: list[w.Widget] = [w.note(_GUIDE if has_guide else _FIRST)]
    if has_guide:
        body.append(
            w.group("line", *(w.button(f"reading.show.{pose}", f"Show pose {pose + 1}") for pose in (0, 1)))
        )
        body.append(w.group("figures readings captions", "", "Unit", "In pose 1", "In pose 2"))
    for index, motor in enumerate(chain.motors):
        unit = w.select(
            f"reading.unit.{index}",
            f"Motor {index + 1} unit",
            motor.unit,
            {str(k): v for k, v in _UNITS.items()},
        )
        body.append(
            w.group(
                "figures readings",
                chain.symbols[index],
                unit,
                *(_in_poses(setup, index) if has_guide and motor.unit else ()),
            )
        )
    if are_set:
        body.append(w.group("figures captions", "", "Zero", "Per turn", "From", "To"))
        body += [_numbers(setup, index) for index in are_set]
        directions = (
            w.checkbox(
                f"reading.reversed.{i}",
                chain.symbols[i],
                chain.motors[i].reversed,
                f"{chain.symbols[i]} reversed",
            )
            for i in are_set
        )
        shown = w.checkbox(
            "reading.shown", "Show motor values for the branches and the joints", setup.view.motor_values
        )
        body += [w.group("line", "Reversed", *directions), w.note(_MEANING), shown]
    return [w.fold("readings", "Motor values", *body)]


def _in_poses(setup: Setup, index: int) -> list[w.Widget]:
    kind = reading_kind(setup.robot.actuators, index)
    return [
        w.field(
            f"reading.pose{number}.{index}",
            f"Motor {index + 1} in pose {number}",
            kind.editable(value),
            kind.unit,
        )
        for number, value in enumerate(guide_poses(setup.robot.actuators)[:, index].tolist(), 1)
    ]


def _numbers(setup: Setup, index: int) -> w.Widget:
    chain = setup.robot.actuators
    motor = chain.motors[index]
    values = {
        "zero": motor.zero,
        "counts": motor.counts or USUAL_COUNTS[motor.unit],
        "low": motor.range[0],
        "high": motor.range[1],
    }
    fields = (
        w.field(f"reading.{what}.{index}", _name(index, what), PLAIN.editable(value))
        for what, value in values.items()
    )
    return w.group("figures", chain.symbols[index], *fields)


def _name(index: int, what: str) -> str:
    words = {
        "counts": "counts per turn",
        "low": "lowest reading",
        "high": "highest reading",
        "pose1": "in pose 1",
        "pose2": "in pose 2",
    }
    return f"Motor {index + 1} {words.get(what, what)}"


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    chain = setup.robot.actuators
    if path[0] == "shown":
        return setup.with_view(motor_values=bool(text))
    if path[0] == "show":
        return replace(
            solver(setup.robot).with_joints(setup, tuple(guide_poses(chain)[int(path[1])].tolist())),
            moves=True,
        )
    if (index := int(path[1])) >= chain.dof or not (path[0] == "unit" or chain.motors[index].unit):
        return setup
    motor = _edited(setup, index, path[0], text)
    edited = with_motors_checked(setup.with_robot(mechanism=with_motor(setup.mechanism, index, motor)))
    return Edited(edited, _on_pose_2(setup, edited, index) if path[0] == "pose1" else "")


def _on_pose_2(before: Setup, after: Setup, index: int) -> str:
    """A sentence, if a new reading in pose 1 has taken along a reading in pose 2 that the user had given."""
    chain = before.robot.actuators
    motor, value = chain.motors[index], float(guide_poses(chain)[1, index])
    old, new = (
        each.zero + each.gain(bool(chain.turns[index])) * value
        for each in (motor, after.robot.actuators.motors[index])
    )
    if not (motor.counts or motor.reversed) or math.isclose(old, new, abs_tol=_SAME_READING):
        return ""
    return f"Motor {index + 1} keeps its scale, so in pose 2 it now reads {new:.6g}, and not {old:.6g}."


def _edited(setup: Setup, index: int, what: str, text: str) -> Motor:
    chain, field = setup.robot.actuators, _name(index, what)
    motor, turns, poses = chain.motors[index], bool(chain.turns[index]), guide_poses(chain)[:, index]
    as_it_reads = replace(reading_kind(chain, index), zero=0.0, per_unit=1.0)
    # A linkage has no pose that is sure to close but its present one.
    middle = float(poses[0]) if isinstance(setup, ArmSetup) else setup.joints[index]
    match what:
        case "unit":
            return in_unit(motor, inputs.choice(text, field, _UNITS), turns, middle, chain.size)
        case "pose1":
            return first_reading(motor, turns, poses, as_it_reads.read(text, field))
        case "pose2":
            return second_reading(motor, turns, poses, as_it_reads.read(text, field), field)
        case "zero":
            return replace(motor, zero=as_it_reads.read(text, field))
        case "counts":
            return replace(motor, counts=above_zero(PLAIN.read(text, field), field))
        case "reversed":
            # It keeps its reading in the middle, so that its range still fits the joint.
            return reading_at(
                replace(motor, reversed=bool(text)), turns, middle, motor.zero + motor.gain(turns) * middle
            )
    return replace(motor, range=edited_limits(motor.range, what, text, f"Motor {index + 1}", as_it_reads))
