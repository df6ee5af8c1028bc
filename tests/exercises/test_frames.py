"""Rotations and transforms, worked from what the question states."""

import copy
import json
from functools import reduce

import numpy as np
import pytest

from pykin.setups.lesson.exercise import OF_FRAMES
from pykin.setups.lesson.frames_lab import MOTIONS, Composition, Motion
from tests.app.page import Page, check_figures
from tests.app.sets import built
from tests.exercises.sheets import Sheet, numbers_in
from tests.explain.test_exercise_laws import robot
from tests.reference import rot, shift

inv = np.linalg.inv


def lab(*motions, point=(1.0, 2.0, 3.0)):
    return robot("planar-2r").with_lesson(frames_lab=Composition(motions, point))


def turn(axis, degrees, moving=False):
    return Motion(f"turn {axis}", (np.radians(degrees),), moving)


def on_paper(sheet):
    T = np.eye(4)
    for title, amount, axes in sheet.facts[1:]:
        axis, (by,) = title[-1], numbers_in(amount)
        step = rot(axis, np.radians(by)) if "Turn" in title else shift(**{axis: by})
        T = T @ step if axes == "moving" else step @ T
    return T


def table(T, point, by=None):
    return np.column_stack([T[:3], ((T if by is None else by) @ [*point, 1])[:3]])


def test_a_frame_turned_by_30_degrees_and_moved_maps_a_point_as_worked_by_hand():
    moved = lab(turn("z", 30), Motion("shift x", (10.0,)), Motion("shift y", (5.0,)), point=(3.0, 7.0, 0.0))
    forward = [[0.866, -0.5, 0, 10, 9.098], [0.5, 0.866, 0, 5, 12.562], [0, 0, 1, 0, 0]]
    assert Sheet(moved, "transform").says(forward) == "Right."
    backward = [[0.866, 0.5, 0, -11.16, -5.062], [-0.5, 0.866, 0, 0.67, 5.232], [0, 0, 1, 0, 0]]
    assert Sheet(moved, "inverse").says(backward) == "Right."


def test_every_variant_is_right_when_worked_from_what_it_states():
    seen = set()
    for seed in range(60):
        rotation, transform, inverse = (Sheet("planar-2r", name, seed) for name in OF_FRAMES)
        assert rotation.says(on_paper(rotation)[:3, :3]) == "Right."
        assert transform.says(table(on_paper(transform), transform.stated("is at"))) == "Right."
        T = np.vstack([np.array([row[1:] for row in inverse.facts[1:]], float), [0, 0, 0, 1]])
        assert inverse.says(table(inv(T), inverse.stated("is at"))) == "Right."
        seen |= {repr(each.facts) for each in (rotation, transform, inverse)}
    assert len(seen) == 180


X, Y, Z = (rot(axis, np.radians(angle)) for axis, angle in zip("xyz", (30, 50, -70), strict=True))


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ([Y, X, Z], "Right."),
        ([Z, X, Y], "reverse order"),
        ([X, Y, Z], "in the moving axes. A"),
        ([Z, Y, X], "in the fixed axes. A"),
        ([Z.T, X.T, Y.T], "transposed"),
        ([Y.T, X, Z], "Motion 2 turns the wrong way"),
        ([Y.T, X.T, Z.T], "Every turn goes the wrong way"),
        ([rot("y", 50), rot("x", 30), rot("z", -70)], "degrees and radians"),
        ([Y, X, Z, np.diag([1, 1, -1, 1])], "left-handed"),
        ([Y + X], "have length 1"),
        ([Y, Z], "right. The first wrong entry"),
    ],
)
def test_a_rotations_slips_are_named(factors, words):
    sheet = Sheet(lab(turn("x", 30), turn("y", 50), turn("z", -70, moving=True)), "rotation")
    assert words in sheet.says(reduce(np.matmul, factors)[:3, :3])


MOVED = lab(turn("x", 30), Motion("shift y", (4.0,), True), turn("z", -70, moving=True))
T, P = X @ shift(y=4) @ Z, (1, 2, 3)
TURN, SHIFT = X @ Z, shift(*T[:3, 3])


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("transform", table(Z @ shift(y=4) @ X, P), "reverse order"),
        ("transform", table(inv(T), P), "This is the inverse"),
        ("transform", table(shift(y=4) @ TURN, P), "only added up"),
        ("transform", table(T, P, TURN), "translation is forgotten"),
        ("transform", table(T, P, SHIFT), "rotation is forgotten"),
        ("transform", table(T, P, TURN @ SHIFT), "shifted first"),
        ("transform", table(T, P, inv(T)), "mapped the wrong way"),
        ("inverse", table(inv(SHIFT) @ TURN.T, P), "only negated"),
        ("inverse", table(TURN.T @ SHIFT, P), "wrong sign"),
        ("inverse", table(T.T, P), "not its transpose"),
        ("inverse", table(inv(SHIFT) @ TURN, P), "not inverted"),
        ("inverse", table(inv(T), P, T), "mapped the wrong way"),
        ("inverse", table(inv(T), (3, 2, 1)), "right. The first wrong entry is in row x, column P in B."),
    ],
)
def test_a_transforms_slips_are_named(name, answer, words):
    assert words in Sheet(MOVED, name).says(answer)


def test_the_identity_earns_no_credit_for_its_zeros():
    assert Sheet(lab(turn("z", 30)), "rotation").judged(np.eye(3)).credit == pytest.approx(1 / 5)


@pytest.mark.parametrize("kind", MOTIONS)
def test_every_kind_of_motion_in_the_lab_can_be_asked_about(kind):
    page = (
        Page().edit("tab.steps").edit("steps.topic", "frames").edit("frames.add", kind).edit("tab.practice")
    )
    page.edit("practice.start.transform").edit("practice.reveal")
    assert page.rows("Given")[-1][0].startswith(f"4. {MOTIONS[kind]}")
    stored = page.stored
    stored["exercise"]["answer"] = [row[1:] for row in page.rows("The answer")]
    stored["exercise"]["answer"][0][0] = "7"
    page.setup = json.dumps(stored)
    assert page.edit("practice.check").widgets("status")[0]["text"] == "14 of 15 entries are right."


def test_a_lab_without_a_turn_offers_no_rotation():
    page = (
        Page().edit("tab.steps").edit("steps.topic", "frames").edit("frames.remove.3").edit("frames.remove.1")
    )
    offers = [each["id"] for each in page.edit("tab.practice").widgets("button")]
    assert "practice.start.inverse" in offers
    assert "practice.start.rotation" not in offers
    assert "needs a turn" in page.edit("practice.start.rotation").reply["error"]


@pytest.mark.parametrize("preset", ["irb120", "crank-rocker"])
def test_the_scene_has_the_frames_and_no_robot_and_shows_the_answer_only_when_asked(preset):
    page = Page(f"preset={preset}").edit("tab.practice").edit("practice.start.transform")
    assert not page.figures["solid"]["parts"]
    assert not page.reply["view"]["regions"]["title"]
    assert "x_B" not in json.dumps(page.figures)
    shown = copy.copy(page).edit("practice.reveal")
    assert shown.in_space("right x")[0] == pytest.approx([3, 0, 0])
    check_figures(shown.seen_from("side").figures)


def test_a_problem_on_frames_is_the_same_on_any_robot_and_leads_back_to_the_lab():
    page = built(("ur5", "inverse"))
    assert "UR5" not in json.dumps(page.stored["set"])
    assert "already has" in page.edit("toolbar.example", "scara").edit("set.add.inverse").reply["error"]
    page.edit("tab.steps").edit("steps.topic", "frames").edit("frames.values.1", "45")
    page.edit("tab.practice").edit("set.robot.1")
    assert page.field("Motion 1 amount")["text"] == "30"
    assert page.stored["title"] == robot("scara").title
