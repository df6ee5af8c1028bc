"""Singularities, against determinants that are known in closed form, and against finite differences."""

import numpy as np
import pytest

from pykin.exercises import asking
from pykin.inputs import InputError
from pykin.serial.forward import tool_pose
from tests.exercises.sheets import Sheet
from tests.explain.test_exercise_laws import robot


def posed(name, degrees):
    return robot(name).with_configuration(joints=tuple(np.radians(degrees)))


def test_two_links_lose_the_direction_along_them_when_straight_or_folded():
    for seed in range(12):
        sheet = Sheet("planar-2r", "singularities", seed)
        (first,) = np.radians(sheet.given)
        c, s = np.cos(first), np.sin(first)
        assert sheet.says([[-180, 50 * c, 50 * s], [360, -c, -s]]) == "Right. 2 of 2 found."


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([0, 0.866, 0.5], "1 of 2 found."),
        (["3.14", 0.866, 0.5], "in radians"),
        ([30, 0.866, 0.5], "absolute angle"),
        ([90, 0.866, 0.5], "quarter turn"),
        ([55, 0.866, 0.5], "full rank"),
        ([0, -0.5, 0.866], "can still move that way"),
        ([0, 1, 0], "in the tool's frame"),
        ([0, 0, 0], "no direction"),
        ([0, 1, 2], "θ₂ is right, but not n. Look"),
    ],
)
def test_slips_are_named(row, words):
    assert words in Sheet(posed("planar-2r", (30, 70)), "singularities").says([row])


def test_the_values_alone_earn_half_and_a_list_of_the_usual_angles_nothing():
    sheet = Sheet(posed("planar-2r", (30, 70)), "singularities")
    assert sheet.judged([[0, 0, 1], [180, 0, 1]]).credit == 0.5
    assert sheet.judged([[angle, 0, 1] for angle in (0, 90, 180, 270)]).credit == 0


def test_an_articulated_arm_has_its_elbows_and_its_shoulders_singularities():
    # det J = −a₂·a₃·s₃·(a₂·c₂ + a₃·c₂₃), up to its sign.
    setup = posed("articulated", (0, 50, 5))
    _, a2, a3 = (row.a for row in setup.mechanism.rows)
    c2, s2 = np.cos(np.radians(50)), np.sin(np.radians(50))
    overhead = np.degrees(np.arccos(-a2 * c2 / a3))
    rows = [[0, c2, 0, s2], [180, c2, 0, s2], [overhead - 50, 0, 1, 0], [-overhead - 50, 0, 1, 0]]
    assert Sheet(setup, "singularities").says(rows) == "Right. 4 of 4 found."


def test_a_pose_with_two_singularities_too_close_to_tell_gives_way_to_a_clear_one():
    # The shoulder's is at θ₃ = 177°, and the folded elbow's at 180°.
    sheets = [Sheet(posed("articulated", (0, 70, 5)), "singularities", seed) for seed in range(4)]
    assert {tuple(sheet.question.columns) for sheet in sheets} == {("θ₃", "n x", "n y", "n z")}
    assert {sheet.given[1] for sheet in sheets}.isdisjoint({0, 70})


def test_the_teachers_pose_picks_the_joint_for_every_variant():
    near_the_wrists = posed("irb6700", (10, 20, 30, 0, 5, 0))
    for seed in range(4):
        sheet = Sheet(near_the_wrists, "singularities", seed)
        assert sheet.question.columns == ["θ₅"]
        assert sheet.says([0, 180]) == "Right. 2 of 2 found."
        assert abs(np.sin(sheet.question.setup.joints[4])) > 0.3, "The figure shows no answer."


def twists(chain, q):
    """The whole Jacobian, by finite differences."""
    steps = 1e-6 * np.eye(chain.dof)
    before, after = tool_pose(chain, q[..., None, :] - steps), tool_pose(chain, q[..., None, :] + steps)
    turns = after[..., :3, :3] @ before[..., :3, :3].swapaxes(-1, -2)
    columns = np.concatenate([(after - before)[..., :3, 3], turns[..., [2, 0, 1], [1, 2, 0]]], -1) / 2e-6
    return columns.swapaxes(-1, -2)


@pytest.mark.parametrize("name", ["leg", "cuspidal-3r", "puma560", "ur5e", "jaco2", "sixteen-6r", "xarm6"])
def test_the_answer_has_a_value_wherever_the_determinant_changes_sign(name):
    chain, directions = robot(name).chain, 0
    for seed in (1, 2):
        sheet = Sheet(name, "singularities", seed)
        joint, rows = (
            chain.symbols.index(sheet.question.columns[0]),
            [row for _, row in sheet.question.answer],
        )
        angles = np.radians(np.arange(-179.95, 181, 0.5))
        held = np.radians(sheet.given)
        q = np.insert(np.tile(held, (len(angles), 1)), joint, angles, axis=1)
        signs = np.sign(np.linalg.det(twists(chain, q)[:, : chain.dof]))
        changes = angles[:-1][signs[:-1] != signs[1:]]
        assert [row[0] for row in rows] == pytest.approx(changes[changes < np.pi], abs=np.radians(0.51))
        for value, *lost in (row for row in rows if row[1:]):
            J = twists(chain, np.insert(held, joint, value))
            unturned = np.linalg.svd(J[3:])[2][3:].T if chain.dof == 6 else np.eye(3)
            assert np.abs(lost @ J[:3] @ unturned).max() < 1e-4 * chain.size
            directions += 1
    assert bool(directions) == (name in ("leg", "cuspidal-3r", "puma560", "ur5e"))


def test_a_redundant_arm_is_asked_with_another_joint_in_line():
    sheet = Sheet("planar-4r", "singularities", 3)
    first, straight, _ = np.radians(sheet.given)
    assert straight == 0
    assert sheet.judged([[angle, np.cos(first), np.sin(first)] for angle in (0, 180)]).right


def test_an_arm_that_is_never_singular_is_not_asked():
    assert "singularities" not in asking.offered(robot("cartesian"))
    with pytest.raises(InputError, match="can make singular"):
        Sheet("cartesian", "singularities")
