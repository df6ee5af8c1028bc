"""Masses, motors and payloads in the page: typing them, what each tab says, and what other edits keep."""

import csv
import io
import re

import numpy as np
import pytest

import pykin
from tests.app.page import Page, check_figures, walk, warnings

G = 9.81


def robot_of(page):
    return pykin.load("#" + page.reply["fragment"])


def force(page):
    return page.edit("tab.velocity").edit("velocity.picture", "force")


def texts(node):
    return [each["text"] for each in walk(node) if "text" in each] if not isinstance(node, str) else [node]


def cells(page, table):
    return [[" ".join(texts(cell)) for cell in row] for row in page.rows(table)]


def said(page):
    return " ".join(each["text"] for kind in ("note", "status") for each in page.widgets(kind))


def test_an_arm_without_masses_says_so_and_leads_to_them():
    page = force(Page("#preset=planar-2r"))
    assert "no masses yet" in said(page)
    assert "torque" not in page.figures
    page.edit("equip.masses").type("Link 1 mass", "2").type("Link 2 mass", "500 g")
    page.edit("joint.value.1", 0).edit("joint.value.2", 0)
    force(page).type("Payload", "1")
    numbers = [[float(x) for x in row[1:]] for row in cells(page, "Joint torques")]
    assert numbers == [
        pytest.approx(G * np.array(row), rel=1e-3) for row in ([2, 1.75, 3.75], [1, 0.25, 1.25])
    ]
    assert "No motor has a rating yet" in said(page)
    check_figures({"torque": page.figures["torque"]})


def test_a_geared_motor_gets_its_verdict_and_its_worst_pose_is_a_click_away():
    page = Page("#preset=two-link-masses").edit("tab.robot")
    page.edit("joint.value.2", 0).edit("joint.value.1", 80).edit("joint.value.1", 90)
    force(page.type("Motor 1 torque", "0.5").type("Motor 1 gear ratio", "40"))
    assert "In its worst pose, θ₁ is too weak" in said(page)
    page.edit("velocity.worst.0")
    assert np.cos(np.radians(page.stored["joints"])) ** 2 == pytest.approx([1, 1], abs=1e-4)
    assert "θ₁ is too weak for this pose" in said(page)
    assert any("θ₁ is too weak" in text for text in warnings(page.edit("tab.motion")))


def test_each_branch_holds_what_the_table_says_and_no_more():
    page = Page("#preset=five-dof-masses")
    label, held, joint = cells(page, "Payload in each branch")[0]
    page.edit("branch", label)
    grams = float(held.removesuffix(" g"))
    arm, q = robot_of(page), np.radians(page.stored["joints"])
    assert arm.with_payload(grams / 1000).strength(q).enough
    assert str(arm.with_payload((grams + 1) / 1000).strength(q)).splitlines()[-1].startswith(joint)


def test_grip_picks_the_payload_up():
    page = Page("#preset=pick-and-place-masses")
    heavy, empty = (
        np.array(each.trace("θ₂", "torque")["y"])
        for each in (page, force(page.on("motion")).type("Payload", 0))
    )
    times = np.array(page.trace("θ₂", "torque")["x"])
    assert heavy[(times < 2.9) | (times > 7.6)] == pytest.approx(
        empty[(times < 2.9) | (times > 7.6)], abs=1e-4
    )
    assert (heavy - empty)[(times > 3.1) & (times < 7.4)].min() > 3


@pytest.mark.parametrize("kind", ["cubic", "quintic", "line", "circle"])
def test_every_kind_of_move_is_marked_when_too_fast_and_not_when_as_fast_as_possible(kind):
    page = Page("#preset=ur5-masses").edit("tab.motion").edit("motion.kind", kind)
    page.edit("target.y", page.stored["target"]["position"][1] + 0.3).edit("motion.duration", 0.05)
    assert any("too weak" in text for text in warnings(page))
    assert any("°/s" in text for text in warnings(page))
    assert not warnings(page.edit("motion.quickest", "true"))
    assert Page(page.reply["fragment"]).stored["motion"]["quickest"]


def test_a_move_that_is_too_heavy_keeps_its_timing_and_says_why():
    page = force(Page("#preset=pick-and-place-masses")).type("Payload", "5").edit("tab.motion")
    assert "no strength left after holding" in said(page.edit("motion.quickest", "true"))


@pytest.mark.filterwarnings("ignore::pykin.AssumptionWarning")
@pytest.mark.parametrize("name", ["servo-arm", "parallelogram-arm", "puma560-masses", "ur5-masses"])
@pytest.mark.parametrize("edit", [("dh.convention", "modified"), ("robot.convert", "in")], ids=str)
def test_another_description_of_the_arm_has_the_same_torques(name, edit):
    before, page = pykin.preset(name), Page(f"#preset={name}").edit("tab.robot")
    stored = page.stored
    assert page.edit(*edit).stored != stored
    state = np.random.default_rng(0).uniform(-1, 1, (3, before.dof))
    assert robot_of(page).inverse_dynamics(*state) == pytest.approx(before.inverse_dynamics(*state), abs=1e-9)
    assert robot_of(page).effort_limits == pytest.approx(before.effort_limits)


def test_converting_a_linkages_unit_keeps_its_forces():
    page = Page("#preset=engine").edit("tab.robot").edit("robot.convert", "m")
    before, after = (each.cycle(speed=300).forces for each in (pykin.preset("engine"), robot_of(page)))
    assert after.drivers == pytest.approx(before.drivers, abs=1e-9)


@pytest.mark.parametrize(
    ("field", "text"), [("Link 1 mass", "-1"), ("Link 1 inertia", "1 2"), ("Motor 1 gear ratio", "0")]
)
def test_a_refused_value_is_named_and_changes_nothing(field, text):
    page = Page("#preset=ur5-masses").edit("tab.robot")
    stored = page.stored
    assert field in page.type(field, text).reply["error"]
    assert page.stored == stored


def test_the_payload_map_gives_each_place_what_its_best_branch_holds():
    arm = pykin.preset("two-link-masses")
    chart, by_level = arm.workspace("payload"), {}
    for i, j in np.random.default_rng(0).integers(0, len(chart.x), (150, 2)):
        if branches := arm.ik(position=(chart.x[j], chart.y[i])).branches:
            by_level.setdefault(chart.levels[i, j], []).append(
                max(arm.max_payload(each.q) for each in branches)
            )
    assert len(by_level) > 3
    for level, kilograms in by_level.items():
        ends = [
            float(x) / (1000 if unit == "g" else 1)
            for x, unit in re.findall(r"([\d.]+) (k?g)", chart.legend[level])
        ]
        low, high = ends if len(ends) == 2 else (0, *ends) if level == min(by_level) else (*ends, np.inf)
        assert low * 0.98 <= min(kilograms) <= max(kilograms) <= high * 1.02


@pytest.mark.parametrize("name", ["pick-and-place-masses", "ur5-masses"])
def test_the_moves_csv_has_the_torques_of_its_own_columns(name):
    page = (
        force(Page(f"#preset={name}"))
        .type("Payload", 0)
        .edit("target.z", Page(f"#preset={name}").stored["target"]["position"][2] * 0.9)
    )
    text = page.edit("export.samples").reply["file"]["text"]
    header, *rows = csv.reader(io.StringIO(text.lstrip("\ufeff")))
    table, arm = np.array(rows, float), robot_of(page)
    n = arm.dof
    state = np.radians(table[:, 1 : 1 + 3 * n]).reshape(-1, 3, n).swapaxes(0, 1)
    assert header[-n] == "q1 torque (N m)"
    assert table[:, -n:] == pytest.approx(arm.inverse_dynamics(*state), abs=1e-5)


def test_emptying_one_coordinate_of_a_centre_keeps_the_other():
    page = Page("#preset=engine").edit("tab.robot").type("rod centre y", "5").type("rod centre y", "")
    assert page.stored["mechanism"]["masses"]["rod"]["centre"] == [40, 0]
    assert "centre" not in page.type("rod centre x", "").stored["mechanism"]["masses"]["rod"]


@pytest.mark.parametrize(("part", "name"), [("link crank", "arm"), ("point C", "piston"), ("point B", "Z")])
def test_a_renamed_part_keeps_its_mass(part, name):
    page = Page("#preset=engine").edit("tab.robot")
    page.edit(
        next(each["id"] for each in page.widgets("select") if each["name"] == "Selected part"), part
    ).type("Name", name)
    assert name in page.setup
    before, after = (each.cycle(speed=300).forces for each in (pykin.preset("engine"), robot_of(page)))
    assert after.shaking == pytest.approx(before.shaking)


@pytest.mark.parametrize(("name", "edit"), [("servo-arm", "dh.type.3"), ("two-link-masses", "link.type.2")])
def test_a_motor_that_does_not_fit_a_joints_new_type_is_not_dropped_in_silence(name, edit):
    assert "motor" in Page(f"#preset={name}").edit("tab.robot").edit(edit, "P").reply["removed"]


def test_the_answer_tells_the_pose_from_the_move_and_a_files_ratings_from_typed_ones():
    answer = said(Page("#preset=five-dof-masses").type("Payload", "700 g"))
    assert "θ₂ is too weak for this pose: it needs 16.83 kg·cm" in answer
    assert "θ₃ and θ₄ are too weak for the move." in answer
    assert "robot's file" not in answer
    assert "effort limits in the robot's file" in said(Page("#preset=ur5-masses"))


def test_a_force_that_is_folded_away_is_named():
    page = force(Page("#preset=planar-2r")).type("Tool Fx", 5).type("Payload", 1)
    assert "exerts Fx = 5 N and Fy = -10 N" in said(page)


def test_a_datasheets_spellings_are_read():
    page = Page("#preset=servo-arm").edit("tab.robot").type("Motor 1 torque", "9.4 kg/cm")
    page.type("Motor 1 speed", "0.2 sec/60deg").type("Motor 1 gear ratio", "3:1")
    motor = page.stored["mechanism"]["rows"][0]["motor"]
    assert (motor["torque"], motor["speed"], motor["ratio"]) == pytest.approx((0.94 * 0.980665, 300, 3))
