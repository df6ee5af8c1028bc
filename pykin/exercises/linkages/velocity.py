"""Velocity analysis: from a pose and the drivers' rates to the rates of the links, sliders and tool."""

from collections.abc import Iterator

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.linkages import driving, poses, unknowns
from pykin.exercises.questions.judging import judged_values, sign_slip
from pykin.exercises.questions.numbers import NOISE, with_unit
from pykin.exercises.questions.question import Question, Verdict
from pykin.geometry.rotations import TURN
from pykin.setups.setup import DrawnSetup
from pykin.text.quantities import PLAIN


def _given(pose: DrawnSetup, rates: Floats) -> list[list[str]]:
    """The drivers, and what a position analysis would have found."""
    display, placed = pose.display, unknowns.unknowns_of(pose.linkage, tool=False)
    rows = [["", ""]]
    for symbol, kind, value, rate in zip(
        pose.robot.actuators.symbols, display.joints, pose.joints, rates, strict=True
    ):
        name, unit = (
            (f"ω{symbol[1:]}", "rad/s") if kind.angles else (f"ṡ{symbol[1:]}", driving.rate_unit(kind))
        )
        rows += [[symbol, with_unit(kind, value)], [name, f"{rate:.6g} {unit}"]]
    found = zip(placed, unknowns.kinds_of(pose, placed), unknowns.values_in(pose, placed), strict=True)
    return rows + [[each.name, kind.with_unit(x)] for each, kind, x in found]


def ask(setup: DrawnSetup, seed: int) -> Question:
    if not (found := next(poses.candidates(setup, seed), None)):
        raise poses.no_pose()
    pose, every, _ = found
    rates, asked = driving.drivers_rates(setup, seed), unknowns.unknowns_of(pose.linkage)
    motion, spins = driving.motion_of(pose, rates, 0 * rates), unknowns.are_angles(asked)
    names = [each.rate_name for each in asked]
    kinds, largest = driving.rate_kinds(pose, asked), driving.largest(motion, asked, 1)
    right = unknowns.values_and_derivatives(motion, asked)[1]
    right = np.where(np.abs(right) > NOISE * largest, right, 0)

    def mistaken() -> Iterator[tuple[str, Floats]]:
        """The answer that each slip leads to."""
        yield "Every sign is reversed. Anticlockwise is positive, for the driver too.", -right
        clockwise = np.where(spins, -right, right)
        yield "These angular velocities run clockwise. Anticlockwise is positive.", clockwise
        yield from (sign_slip(right, i, name) for i, name in enumerate(names))
        yield "These are speeds. Each needs its sign.", np.abs(right)
        for unit, factor in (("degrees per second", 360 / TURN), ("revolutions per minute", 60 / TURN)):
            converted = np.where(spins, right * factor, right)
            yield f"The angular velocities are in {unit}, where rad/s are asked for.", converted
            yield f"These are worked with {unit}. v = ω·r needs ω in rad/s.", right * factor
        if len(rates) == 1:
            yield "These are the velocity ratios. Multiply them by the driver's rate.", right / rates[0]
        for other in (each for each in every if each is not pose):
            text = "These are the rates in another assembly mode, and not in the pose that is given."
            yield text, unknowns.values_and_derivatives(driving.motion_of(other, rates, 0 * rates), asked)[1]

    def judge(column: Floats) -> Verdict:
        theirs = column[:, 0]
        verdict = judged_values(theirs, right, driving.SMALLEST * largest, mistaken(), names)
        return verdict.drawing(driving.arrows(motion, asked, theirs, 1))

    answer = unknowns.in_one_column(names, kinds, list(map(driving.rate_unit, kinds)), right)
    return Question(
        pose,
        "Find the velocities in this pose. Angles and angular velocities run anticlockwise, and angles from "
        f"the x axis.{unknowns.meanings(asked)}",
        facts=_given(pose, rates),
        columns=["Value"],
        kinds=[PLAIN],
        answer=answer,
        judge=judge,
        rows=[name for name, _ in answer],
        marks=driving.arrows(motion, asked, right, 1),
        read=lambda row, _, text, field: kinds[row].read_rate(text, field),
        advice=driving.SIGNED_DIGITS,
    )
