"""Forward kinematics: the tool's pose for given joint values."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.posing import form_in_words, tool_columns, tool_of, variant
from pykin.exercises.arms.slips import misreadings
from pykin.exercises.questions.credit import share_of_parts
from pykin.exercises.questions.judging import angle_slips, in_other_unit, why_wrong
from pykin.exercises.questions.question import Question, Verdict, as_facts
from pykin.exercises.questions.rounding import TOLERANCE, is_rounded_solution
from pykin.explain.figures import Mark, triad
from pykin.geometry.rotations import wrap
from pykin.geometry.transforms import transform
from pykin.geometry.vectors import norm
from pykin.serial.forward import tool_pose
from pykin.setups.setup import ArmSetup
from pykin.setups.task.target import IN_ANGLES, Target

# A quaternion shorter than this stands for no rotation.
_NO_TURN = 1e-6
_THREE_ANGLES = ("rpy", "zyz", "rotation_vector")


def ask(given: ArmSetup, seed: int) -> Question:
    setup = variant(given, seed)
    right = tool_of(setup, setup.chain, np.array(setup.joints))
    return Question(
        setup,
        f"Find the tool's {'pose' if right.values else 'position'} for these joint values. "
        f"{form_in_words(setup)}",
        as_facts(setup.chain.symbols, setup.display.joints, setup.joints),
        *tool_columns(setup),
        [("Tool", [*right.position, *right.values])],
        partial(_judge, setup, right),
        ["Tool"],
        marks=_drawn(setup, right, ""),
    )


def _judge(setup: ArmSetup, right: Target, rows: Floats) -> Verdict:
    theirs = _as_target(rows[0], right)
    distance, angle = _apart(theirs, right, setup.chain.size)
    if angle > TOLERANCE and _is_rounded_rotation(setup, theirs, right):
        angle = 0.0
    marks = _drawn(setup, theirs, "yours")
    if max(distance, angle) <= TOLERANCE:
        return Verdict(True, "Right.").drawing(marks)
    summary, otherwise = "The position is right, but not the orientation.", ""
    if distance > TOLERANCE:
        off = setup.display.length.with_unit(float(norm(np.subtract(theirs.position, right.position))))
        summary, otherwise = "Not right yet.", f"Your point is {off} from the tool."
    note = why_wrong(max(distance, angle), _slips(setup, rows[0], right), otherwise)
    credit = _credit(theirs, right, angle, setup.chain.size)
    return Verdict(False, summary, [note] if note else [], credit=credit).drawing(marks)


def _credit(theirs: Target, right: Target, angle: float, size: float) -> float:
    """Each coordinate is one part. The orientation, off by `angle`, weighs as much as the whole position."""
    position = np.array(right.position)
    allowed = TOLERANCE * max(size, float(norm(position)))
    are_right = (np.abs(position - theirs.position) <= allowed).tolist()
    zero_is_right = (np.abs(position) <= allowed).tolist()
    if right.values:
        zeros = replace(right, values=(0.0,) * len(right.values))
        are_right += [angle <= TOLERANCE] * len(position)
        zero_is_right += [_apart(zeros, right, size)[1] <= TOLERANCE] * len(position)
    return share_of_parts(are_right, zero_is_right)


def _as_target(values: Floats, like: Target) -> Target:
    count = len(like.position)
    return replace(like, position=tuple(values[:count].tolist()), values=tuple(values[count:].tolist()))


def _apart(theirs: Target, other: Target, size: float) -> tuple[float, float]:
    """The error in position, in sizes or as a fraction of a far point, and the error in orientation."""
    distance = norm(np.subtract(theirs.position, other.position)) / max(
        size, float(norm(np.array(other.position)))
    )
    if other.form in _THREE_ANGLES or (
        other.form == "quaternion" and norm(np.array(theirs.values)) > _NO_TURN
    ):
        return float(distance), float(np.abs(theirs.rotation - other.rotation).max())
    off = np.subtract(theirs.values, other.values)
    return float(distance), float(np.abs(wrap(off) if other.form in IN_ANGLES else off).max(initial=0))


def _is_rounded_rotation(setup: ArmSetup, theirs: Target, right: Target) -> bool:
    """Whether three angles are off only by their roundings, which add up."""

    def misses(angles: Floats) -> Floats:
        return (replace(right, values=tuple(angles)).rotation - right.rotation).ravel()

    angles, kinds = np.array(theirs.values), [right.quantity(setup.display)] * 3
    return right.form in _THREE_ANGLES and is_rounded_solution(misses, angles, kinds, setup.chain.size)


def _slips(setup: ArmSetup, values: Floats, right: Target) -> Iterator[tuple[str, float]]:
    chain, q, theirs = setup.chain, np.array(setup.joints), _as_target(values, right)
    wrong, unit = ("radians", "degrees") if setup.view.angles == "deg" else ("degrees", "radians")
    calculator = f"The joint angles are in {unit}, but went into sin and cos as {wrong}."
    for text, arm, meant in [
        (calculator, chain, in_other_unit(q, setup.display.joints)),
        *misreadings(setup, q),
    ]:
        try:
            yield text, max(_apart(theirs, tool_of(setup, arm, meant), chain.size))
        except ValueError:
            # The misread arm has no such angle or pitch, so only its position can tell.
            position = tool_pose(arm, meant)[: len(right.position), 3]
            yield text, float(norm(position - theirs.position)) / chain.size
    names, kinds = tool_columns(setup)
    for text, meant in angle_slips(values, kinds, names):
        yield text, max(_apart(_as_target(meant, right), right, chain.size))


def _drawn(setup: ArmSetup, target: Target, label: str) -> list[Mark]:
    """A dot, with an arrow for an angle in the plane, or with axes for three angles."""
    place, size = np.array([*target.position, 0][:3]), setup.chain.size
    marks = [Mark(place[None], label)]
    if target.angle is not None and setup.robot.flat:
        heading = np.array([np.cos(target.angle), np.sin(target.angle), 0])
        marks.append(Mark(np.array([place, place + 0.2 * size * heading]), "", "arrow"))
    elif target.form in _THREE_ANGLES:
        marks += triad(transform(target.rotation, place), 0.15 * size)
    return marks
