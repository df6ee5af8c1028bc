"""LeRobot's calibration file, which has the range of each bus servo of an arm such as the SO-101.

A servo keeps its own `homing_offset`, so its readings already allow for that. LeRobot puts a joint's zero in
the middle of its range, and so do the robots' own URDF files. Its angles in degrees take no notice
of `drive_mode`, which a Dynamixel keeps for itself, so each motor's direction stays as it is.
"""

import json
from dataclasses import replace
from typing import Any

from pykin import inputs
from pykin.inputs import InputError
from pykin.serial.motors import Motor
from pykin.setups.calibration import with_motors_checked
from pykin.setups.mechanisms.equipping import with_motor
from pykin.setups.setup import Setup
from pykin.wording import listed, quoted


def is_calibration(text: str) -> bool:
    return text.lstrip().startswith("{") and '"homing_offset"' in text and '"pykin"' not in text


def calibrated(setup: Setup, text: str, name: str) -> Setup:
    """The setup with each joint's motor in ticks.

    Motors go by the joints' names, or else in order of their ids.
    """
    chain, servos = setup.robot.actuators, _servos(text, name)
    names = [chain.joints[at].name for at in chain.driven]
    if not set(names) <= servos.keys():
        ids = {key: inputs.number(servo.get("id"), f"{name}: {key} id") for key, servo in servos.items()}
        names = sorted(ids.keys() - {"gripper"}, key=lambda key: (ids[key], key))
    if len(names) != chain.dof:
        problem = (
            f"calibrates {listed(map(quoted, names)) or 'only a gripper'}, "
            f"but this robot has {chain.dof} joints."
        )
        raise InputError(name, f"{problem} Open the robot first, and then its calibration.")
    mechanism = setup.mechanism
    for index, key in enumerate(names):
        if not chain.turns[index]:
            raise InputError(name, f"is for revolute joints, and {chain.symbols[index]} is prismatic.")
        mechanism = with_motor(
            mechanism, index, _with_range(chain.motors[index], servos[key], f"{name}: {key}")
        )
    return with_motors_checked(setup.with_robot(mechanism=mechanism))


def _servos(text: str, name: str) -> dict[str, dict[str, Any]]:
    try:
        servos = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(name, f"is not valid JSON: {error}.") from None
    if not (isinstance(servos, dict) and servos and all(isinstance(each, dict) for each in servos.values())):
        problem = "must have an entry for each motor, with its range_min and range_max."
        raise InputError(name, f"{problem} Files from LeRobot before mid-2025 do not, so calibrate again.")
    return servos


def _with_range(motor: Motor, servo: dict[str, Any], where: str) -> Motor:
    """A servo's reading is that of its output shaft, so any gear ratio is within it."""
    if missing := sorted({"range_min", "range_max"} - servo.keys()):
        raise InputError(where, f"has no {listed(missing)}.")
    low, high = (inputs.number(servo.get(key), f"{where} {key}") for key in ("range_min", "range_max"))
    if low >= high:
        raise InputError(where, f"has a range from {low:g} to {high:g}, which is empty. Calibrate it again.")
    counts = 0.0 if motor.ratio == 1 else 4096 / motor.ratio
    return replace(motor, unit="ticks", zero=(low + high) / 2, counts=counts, range=(low, high))
