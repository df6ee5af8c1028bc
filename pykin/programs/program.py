"""A program before it is in any language, and the lines that every one has."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.programs.names import comment_words
from pykin.programs.terms import written
from pykin.serial.chain import Chain


class Program(NamedTuple):
    """A robot's `source`, in the Python that `translation` knows.

    Attributes:
        joints: The chain of its joints or drivers.
        target: What each of a target's numbers is called.
        method: A few words on how it is solved.
        held: The indices of the joints whose values `ik` is given.
        forward: Its function for forward kinematics. A linkage has "assemble", if that too is of dyads.
    """

    source: str
    joints: Chain
    target: Sequence[str]
    method: str
    held: Sequence[int] = ()
    forward: str = "tool_pose"


def listing(name: str, numbers: Iterable[float]) -> str:
    return f"{name} = [{', '.join(written(float(x)).replace('inf', 'NO_LIMIT') for x in numbers)}]"


def flags(name: str, values: Iterable[int]) -> str:
    return f"{name} = [{', '.join(str(int(x)) for x in values)}]"


def by_precision(name: str, single: float, double: float) -> str:
    return f"{name} = {float(f'{single:.2g}')} if SINGLE else {float(f'{double:.2g}')}"


def rest_pose(chain: Chain) -> Floats:
    """Every joint at zero, or at its limit nearest to that."""
    return np.asarray(np.clip(0.0, *chain.limits))


def joint_lines(chain: Chain) -> list[str]:
    """The constants that describe the joints and their motors."""
    low, high = chain.limits
    zeros, gains = chain.readings
    return [
        f"DOF = {chain.dof}",
        "",
        "# Each joint's limits, and the value that it has where a target leaves it free.",
        "NO_LIMIT = 1e9",
        listing("LOWER", low),
        listing("UPPER", high),
        listing("REST", rest_pose(chain)),
        "# For each joint: whether a whole turn makes no difference, and how much counts as far as a radian.",
        flags("WRAPS", chain.wraps),
        listing("SCALES", chain.scale),
        "",
        "# Each motor reads its zero, plus its gain times the joint's value.",
        listing("MOTOR_ZEROS", zeros),
        listing("MOTOR_GAINS", gains),
    ]


def joint_remarks(chain: Chain) -> list[str]:
    """A line on each joint, for the top of the file."""
    lines = []
    for index, at in enumerate(chain.driven):
        joint, (low, high) = chain.joints[at], chain.limits[:, index].tolist()
        unit = "radians" if joint.type == "R" else comment_words(chain.unit) or "units of length"
        name = comment_words(
            f"{chain.variables[index]} ({joint.name})" if joint.name else chain.variables[index]
        )
        limits = f", from {low:.4g} to {high:.4g}" if math.isfinite(low) or math.isfinite(high) else ""
        motor = f". Its motor is in {joint.motor.unit}" if joint.motor.unit else ""
        lines.append(f"  q[{index}] is {name}, in {unit}{limits}{motor}.")
    return lines


def self_test_lines(
    targets: Sequence[Sequence[float]], present: Floats, answers: Sequence[Floats]
) -> list[str]:
    return [
        "# A few targets, and the branches that pykin found for them.",
        f"TEST_COUNT = {len(targets)}",
        listing("TEST_TARGETS", np.ravel(targets)),
        listing("TEST_PRESENT", present),
        flags("TEST_BRANCHES", map(len, answers)),
        listing("TEST_ANSWERS", np.concatenate(answers).round(9).ravel()),
    ]


# MicroPython and small boards have numbers of single precision, whatever their type is called.
PRECISION = "# Whether numbers have only about 7 digits here.\nSINGLE = 1.0 + 1e-10 == 1.0"
PI = "PI = 3.141592653589793"
# The function that every program has. It may set `is_checked` for a row that it has found to be exact.
CANDIDATES = "candidates(goal: Given, free: Given, attempt: int, rows: Rows, is_checked: Reals) -> int"
