"""Statics, against the two-link arm's formulas and against virtual work."""

import numpy as np
import pytest

from pykin.serial.forward import tool_pose
from pykin.setups.task.loads import Loads
from tests.exercises.sheets import Sheet
from tests.explain.test_exercise_laws import robot


def pushing(name, degrees, wrench, in_tool_frame=False):
    posed = robot(name).with_configuration(joints=tuple(np.radians(degrees)))
    return Sheet(posed.with_task(loads=Loads(in_tool_frame, wrench=wrench)), "statics")


def test_a_force_in_the_tools_axes_needs_the_torques_of_the_two_link_formulas():
    # τ₁ = l₁·s₂·fx + (l₂ + l₁·c₂)·fy, and τ₂ = l₂·fy.
    sheet = pushing("planar-2r", (20, 60), (10, 4, 0, 0, 0, 0), in_tool_frame=True)
    assert "(10,\N{NO-BREAK SPACE}4) N, in the tool's axes" in sheet.prompt
    assert sheet.says([14.66, 4]) == "Right."
    assert sheet.says(["1466 N·cm", "4 N m"]) == "Right."
    assert sheet.judged([14.66, 5]).credit == 0.5


def virtual_work(chain, q, force, moment):
    """The work that the wrench does for a small move of each joint."""
    efforts, h = [], 1e-6
    for step in h * np.eye(chain.dof):
        before, after = tool_pose(chain, q - step), tool_pose(chain, q + step)
        turn = after[:3, :3] @ before[:3, :3].T
        efforts.append((force @ (after - before)[:3, 3] + moment @ turn[[2, 0, 1], [1, 2, 0]]) / (2 * h))
    return efforts


@pytest.mark.parametrize(
    "name", ["planar-3r", "planar-rp", "scara", "stanford", "irb120", "parallelogram-arm"]
)
@pytest.mark.parametrize("in_tool_frame", [False, True])
def test_virtual_work_on_the_stated_numbers_is_right(name, in_tool_frame):
    setup = robot(name).with_task(loads=Loads(in_tool_frame))
    for seed in range(8):
        sheet = Sheet(setup, "statics", seed)
        q = np.where(setup.chain.turns, np.radians(sheet.given), sheet.given)
        force, moment = sheet.stated("F ="), sheet.stated("M =") if "M =" in sheet.prompt else np.zeros(3)
        force, moment = np.append(force, 0)[:3], np.append([0, 0], moment)[-3:]
        R = tool_pose(setup.chain, q)[:3, :3] if "tool's axes" in sheet.prompt else np.eye(3)
        assert ("tool's axes" in sheet.prompt) == in_tool_frame
        assert sheet.says(virtual_work(setup.chain, q, R @ force, R @ moment)) == "Right."


def jacobian(a, b):
    """Of two links of length 1 at these absolute angles."""
    return np.array([[-np.sin(a) - np.sin(b), -np.sin(b)], [np.cos(a) + np.cos(b), np.cos(b)]])


J, F = jacobian(*np.radians([20, 80])), np.array([10, 4])


@pytest.mark.parametrize(
    ("moment", "answer", "words"),
    [
        (3, J.T @ F + 3, "Right."),
        (3, J.T @ F, "moment M is left out"),
        (3, -J.T @ F - 3, "Every sign is reversed"),
        (3, 3 - J.T @ F, "r × F"),
        (0, J @ F, "This is J·F"),
        (0, np.linalg.solve(J, F), "This is J⁻¹·F"),
        (0, [14.66, 4], "is taken in the tool's"),
        (0, jacobian(*np.radians([20, 60])).T @ F, "absolute angles"),
        (0, jacobian(20, 80).T @ F, "degrees and radians"),
        (0, [1, 2], "The first wrong value is τ₁."),
    ],
)
def test_slips_are_named(moment, answer, words):
    assert words in pushing("planar-2r", (20, 60), (10, 4, 0, 0, 0, moment)).says(answer)


def test_newton_metres_are_named_where_the_arm_is_in_millimetres():
    sheet = Sheet("servo-arm", "statics", 1)
    in_metres = [row[0] / 1000 for _, row in sheet.question.answer]
    assert "are in N·m, where N·mm" in sheet.says(in_metres)
    assert sheet.says([f"{x:.3g} N·m" for x in in_metres]) == "Right."
