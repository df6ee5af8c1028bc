"""Finding each motor's zero, direction and scale, from what it reads in two poses."""

import math
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.serial.motors import ANY_READING, USUAL_COUNTS, Motor, MotorUnit
from pykin.setups.setup import Setup

# For each unit, a usual motor's reading in the middle of its travel, and its range.
_USUAL = {
    "degrees": (90.0, (0.0, 180.0)),
    "microseconds": (1500.0, (500.0, 2500.0)),
    "steps": (0.0, ANY_READING),
    "ticks": (2048.0, (0.0, 4095.0)),
}
# A pose that is set by eye may be off by this share of its move. It does not overrule an encoder's counts.
_BY_EYE = 0.1


def with_motors_checked(setup: Setup) -> Setup:
    """The setup itself. It raises an error if a motor's range leaves its joint no room."""
    _ = setup.robot.actuators.limits
    return setup


def guide_poses(chain: Chain) -> Floats:
    """Two poses that are easy to set by eye: (2, dof).

    They go by the joints' own limits, and not the motors'.

    In the first, each angle is the multiple of 90° nearest to the middle of its limits. The second is 45° on.
    """
    poses = []
    for index, at in enumerate(chain.driven):
        low, high = chain.joints[at].limits
        step = math.pi / 4 if chain.turns[index] else float(f"{chain.size / 10:.1g}")
        middle = (low + high) / 2 if math.isfinite(low + high) else float(np.clip(0, low, high))
        rounded = round(middle / (2 * step)) * 2 * step
        first = rounded if low <= rounded <= high else middle
        second = min(first + step, high) if high - first >= min(step, first - low) else max(first - step, low)
        poses.append((first, second))
    return np.array(poses).T


def in_unit(motor: Motor, unit: MotorUnit, turns: bool, middle: float, size: float) -> Motor:
    """The motor as a usual one of this unit, which is halfway through its travel at the value `middle`."""
    if not unit:
        return replace(motor, unit="", zero=0.0, reversed=False, counts=0.0, range=ANY_READING)
    reading, readings = _USUAL[unit]
    counts = 0.0 if turns else float(f"{USUAL_COUNTS[unit] / size:.1g}")
    return reading_at(replace(motor, unit=unit, counts=counts, range=readings), turns, middle, reading)


def reading_at(motor: Motor, turns: bool, value: float, reading: float) -> Motor:
    """The motor with the zero that gives it this reading at a joint value."""
    return replace(motor, zero=round(reading - motor.gain(turns) * value, 9))


def first_reading(motor: Motor, turns: bool, values: Floats, reading: float) -> Motor:
    """The motor with this reading at the first of two joint values. It keeps what it reads at the second.

    It keeps its scale instead if that has not been measured yet, or is counted exactly, or would vanish.
    """
    first, second = values.tolist()
    at_second = motor.zero + motor.gain(turns) * second
    shifted = reading_at(motor, turns, first, reading)
    if (
        not motor.counts
        or _is_counted_exactly(motor, turns)
        or math.isclose(reading, at_second)
        or first == second
    ):
        return shifted
    return second_reading(shifted, turns, values, at_second, "")


def _is_counted_exactly(motor: Motor, turns: bool) -> bool:
    return turns and motor.unit in ("steps", "ticks")


def second_reading(motor: Motor, turns: bool, values: Floats, reading: float, field: str) -> Motor:
    """The motor that keeps its reading at the first of two joint values, and has this one at the second."""
    first, second = values.tolist()
    before = motor.zero + motor.gain(turns) * first
    if math.isclose(reading, before) or first == second:
        raise InputError(field, "is the same as in pose 1, but the joint has moved.")
    gain = (reading - before) / (second - first)
    counts = float(f"{abs(gain) * (math.tau if turns else 1) / motor.ratio:.10g}")
    if _is_counted_exactly(motor, turns) and math.isclose(abs(gain), abs(motor.gain(turns)), rel_tol=_BY_EYE):
        counts = motor.counts
    return reading_at(replace(motor, reversed=gain < 0, counts=counts), turns, first, before)
