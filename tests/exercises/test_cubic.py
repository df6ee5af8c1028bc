"""A cubic's coefficients, against a worked example and the four conditions solved as a linear system."""

from dataclasses import replace

import numpy as np
import pytest

from pykin.setups.configuration import Configuration
from tests.exercises.sheets import Sheet, numbers_in
from tests.explain.test_exercise_laws import robot


def solved(T, start, end, start_rate, end_rate):
    conditions = [[1, 0, 0, 0], [1, T, T**2, T**3], [0, 1, 0, 0], [0, 1, 2 * T, 3 * T**2]]
    return np.linalg.solve(conditions, [start, end, start_rate, end_rate])


def stated(sheet):
    (_, start, start_rate), (T, end, end_rate) = (numbers_in(" ".join(row[1:])) for row in sheet.facts[1:])
    return T, start, end, start_rate, end_rate


def test_from_15_to_75_degrees_in_three_seconds():
    arm = robot("planar-2r").with_configuration(joints=(0.3, np.radians(75)))
    moving = arm.with_task(
        start=Configuration((0.3, np.radians(15))), plan=replace(arm.task.plan, duration=3)
    )
    sheet = Sheet(moving, "cubic")
    assert "θ₂(t)" in sheet.prompt
    assert sheet.says([15, 0, 20, -4.44]) == "Right."
    assert sheet.says(["15°", "0", "0.349 rad/s²", "-40/9 deg/s^3"]) == "Right."
    assert sheet.says([15, 0, 20, -4]).endswith("Your cubic ends at 87°, with a velocity of 12°/s.")
    assert sheet.judged([15, 0, 0, 0]).credit == pytest.approx(1 / 3)
    assert [pose.joints[1] for pose, _ in sheet.judged([0, 0, 9, 0]).poses] == pytest.approx(
        np.radians([9, 36, 81])
    )


@pytest.mark.parametrize("name", ["planar-3r", "cartesian", "servo-arm", "irb120"])
@pytest.mark.parametrize("angles", ["deg", "rad"])
def test_every_variant_is_right_when_solved_from_what_it_states(name, angles):
    sheets = [Sheet(robot(name).with_view(angles=angles), "cubic", seed) for seed in range(30)]
    assert {sheet.says(solved(*stated(sheet))) for sheet in sheets} == {"Right."}
    assert len({stated(sheet) for sheet in sheets}) == 30


def test_an_arm_that_has_not_moved_still_gets_a_move():
    arm = robot("planar-2r")
    _, start, end, *_ = stated(Sheet(arm.with_task(start=arm.configuration), "cubic"))
    assert abs(end - start) > 45


def test_slips_are_named():
    sheet = Sheet("planar-3r", "cubic", 5)
    T, a, b, v, w = stated(sheet)
    right, D = solved(T, a, b, v, w), b - a
    slips = {
        "reverse order": right[::-1],
        "starts and ends at rest": solved(T, a, b, 0, 0),
        "left out of a₂ and a₃": [a, v, 3 * D / T**2, -2 * D / T**3],
        "velocity at the end is left out": solved(T, a, b, v, 0),
        "velocities are swapped": [a, v, 3 * D / T**2 - (v + 2 * w) / T, right[3]],
        "time from 0 to 1": solved(1, a, b, v * T, w * T),
        "as if it were 1 s": solved(1, a, b, v, w),
        "A power of T is wrong": [*right[:3], -2 * D / T**2 + (v + w) / T**2],
        "in place of the distance": [a, *solved(T, 0, b, v, w)[1:]],
        "sign of a₃": right * [1, 1, 1, -1],
        "in radians": np.radians(right),
        "The first wrong value is a₂.": [a, v, 1234, 5],
    }
    for words, answer in slips.items():
        assert words in sheet.says(answer)
