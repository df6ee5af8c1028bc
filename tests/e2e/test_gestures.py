"""Taking hold of the robot and of the view, with the mouse, the keys and fingers."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import pykin
from pykin.setups.links import read_link
from tests.e2e.lab import link_to

XYZ = ("Target x", "Target y", "Target z")
RPY = ("Target roll", "Target pitch", "Target yaw")
COLUMN = {
    "mechanism": {"kind": "dh", "rows": [{"d": 0.5, "alpha": 90}, {"a": 0.5}, {"a": 0.4}]},
    "joints": [0, 50, -100],
    # Square on to the arm's plane, with x to the right and z up.
    "view": {"camera": {"eye": [0, -3, 0]}},
}


def reached(lab, preset):
    """Where each listed branch puts the tool."""
    return pykin.preset(preset).fk(np.radians(lab.table("Branches")))


def seen(lab, x, z):
    """The pixel of a point in COLUMN's plane, by the base's x axis and the target."""
    base, (tx, _, tz) = lab.along("axes", 0), lab.values(*XYZ)
    return base + (lab.handle - base) / [tx, tz] * [x, z]


def picture(lab):
    return np.asarray(Image.open(io.BytesIO(lab.scene.screenshot())).convert("RGB"), int)


def address(lab):
    lab.press("Share")
    link = lab.field("Link").input_value()
    lab.press("Close")
    return link.partition("#")[2]


@pytest.mark.opens_a_link
@pytest.mark.parametrize("preset", ["puma560", "ur5", "jaco2"])
def test_the_target_stays_under_the_pointer_and_every_branch_reaches_it(lab, preset):
    lab.open(f"preset={preset}")
    before, start, base = lab.values(*XYZ, *RPY), lab.handle, lab.along("axes", 0)
    end = np.add(start, (-35, 25))
    lab.drag(start, end)
    after = lab.values(*XYZ, *RPY)
    assert lab.handle == pytest.approx(end, abs=2)
    assert lab.along("axes", 0) == pytest.approx(base)
    assert after[3:] == before[3:]
    assert np.abs(reached(lab, preset)[:, :3, 3] - after[:3]).max() < 5e-4
    lab.press("Undo")
    assert lab.values(*XYZ, *RPY) == before


@pytest.mark.opens_a_link
@pytest.mark.parametrize("axis", range(3))
def test_an_arrow_changes_its_own_coordinate(lab, axis):
    lab.open("preset=articulated")
    before, start = np.array(lab.values(*XYZ)), lab.handle
    tip = lab.along(f"arrow {'xyz'[axis]}", 0.9)
    lab.drag(tip, tip + (tip - start) / 2)
    change = lab.values(*XYZ) - before
    assert change[axis] > 0.02
    assert np.count_nonzero(change) == 1
    assert lab.handle == pytest.approx(start + (tip - start) / 2, abs=4)


@pytest.mark.opens_a_link
def test_a_ring_turns_the_tool_about_its_axis_by_the_angle_that_was_dragged(lab):
    lab.open("preset=scara")
    before = lab.values(*XYZ, *RPY)
    # The points of a ring are evenly spaced in space. These two are 45° apart, and clear of the arrows.
    ring = lab.scene.locator("[data-name='ring z']").get_attribute("d")[1:].split("L")
    corner = lab.scene.bounding_box()
    start, end = (np.add(np.array(ring[i].split(), float), (corner["x"], corner["y"])) for i in (10, 16))
    lab.drag(start, end)
    assert lab.values(*XYZ, *RPY) == pytest.approx([*before[:5], before[5] + 45], abs=2)
    assert lab.values(*XYZ) == before[:3]


@pytest.mark.opens_a_link
def test_the_keys_move_and_turn_the_target_in_3d(lab):
    lab.open("preset=puma560")
    lab.page.get_by_test_id("target-handle").focus()
    for key in ["ArrowRight", "Shift+ArrowDown", "PageUp", "PageUp", "z", "Shift+Comma"]:
        lab.page.keyboard.press(key)
    x, y, z, *angles = lab.settle().values(*XYZ, *RPY)
    step = x - 0.45
    assert 0.005 < step < 0.05
    assert [y, z, *angles] == pytest.approx([-0.35 + 2 * step, 0.8 - 10 * step, 0, 60, 10])


@pytest.mark.opens_a_link
def test_a_link_is_dragged_about_its_joint_and_a_ghost_is_clicked_in_3d(lab):
    lab.open(link_to(COLUMN))
    upper = [seen(lab, 0.25 * np.cos(angle), 0.5 + 0.25 * np.sin(angle)) for angle in np.radians([50, 70])]
    lab.drag(*upper)
    joints = [f"Joint {number} value" for number in (1, 2, 3)]
    assert lab.values(*joints) == pytest.approx([0, 70, -100], abs=1.5)
    lab.press("Undo")
    target, other = lab.values(*XYZ), next(q for q in lab.table("Branches") if q[0] == 0 and q[2] > 0)
    lab.page.mouse.click(
        *seen(lab, 0.35 * np.cos(np.radians(other[1])), 0.5 + 0.35 * np.sin(np.radians(other[1])))
    )
    # The branches that reach over the back have the same shape.
    assert lab.settle().values(joints[1])[0] in (other[1], round((180 - other[1] + 180) % 360 - 180, 2))
    assert lab.values(*XYZ) == target


@pytest.mark.opens_a_link
def test_the_camera_is_kept_through_edits_and_in_the_link_until_fit(lab):
    lab.open("preset=ur5")
    home, target = lab.along("axes", 0.4), lab.values(*XYZ)
    lab.drag((60, 200), (160, 230))
    lab.page.mouse.wheel(0, -120)
    lab.scene.press("Shift+A")
    turned = lab.settle().along("axes", 0.4)
    assert np.hypot(*(turned - home)) > 30
    assert lab.values(*XYZ) == target
    lab.type("Target z", 0.4)
    lab.press("Undo")
    link = address(lab)
    lab.open("preset=scara")
    lab.open(link)
    assert lab.along("axes", 0.4) == pytest.approx(turned, abs=1.5)
    lab.press("Fit the view to the robot")
    assert lab.along("axes", 0.4) == pytest.approx(home, abs=1.5)


def test_a_flat_view_zooms_about_the_pointer_pans_and_is_kept(lab):
    home, about = np.array([lab.pixel(0, 0), lab.pixel(1, 0)]), lab.pixel(0.8, 0)
    lab.page.mouse.move(*about)
    lab.page.mouse.wheel(0, -120)
    lab.page.wait_for_function("location.hash.includes('setup')")
    assert lab.settle().pixel(0.8, 0) == pytest.approx(about, abs=1)
    assert lab.pixel(1, 0)[0] - lab.pixel(0, 0)[0] == pytest.approx(np.exp(0.2) * np.ptp(home[:, 0]), abs=1)
    lab.drag(about, np.add(about, (-60, 40)))
    lab.type("Link 1 length", 0.4)
    lab.open(address(lab))
    assert lab.pixel(0.8, 0) == pytest.approx(np.add(about, (-60, 40)), abs=1)
    assert lab.values("Target x", "Target y") == [0.575, 0.62]
    lab.press("Fit the view to the robot")
    assert not read_link(f"#{address(lab)}").view.viewpoint.window


@pytest.mark.parametrize("preset", ["planar-3r", "puma560"])
def test_the_ghosts_hide_and_the_stage_fills_the_window(lab, preset):
    def orange():
        red, green, blue = picture(lab).T
        return ((red > blue + 50) & (green > blue + 30)).sum()

    lab.open(f"preset={preset}")
    assert orange() > 300
    lab.page.get_by_role("checkbox", name="ghosts").uncheck()
    lab.settle()
    assert orange() < 30
    lab.press("Enlarge the scene")
    assert lab.scene.bounding_box()["width"] == 1440
    start = lab.handle
    lab.drag(start, np.add(start, (-30, 30)))
    assert lab.handle == pytest.approx(np.add(start, (-30, 30)), abs=2)
    lab.page.keyboard.press("Escape")
    expect(lab.branches.first).to_be_visible()


@pytest.mark.opens_a_link
def test_a_planar_link_is_stretched_by_its_end_and_turned_by_its_middle_or_joint(lab):
    lab.open(link_to({"mechanism": {"kind": "planar", "links": [{"length": 1}] * 2}, "joints": [0, 90]}))
    square = lab.tab("Robot").drawn("length handles")
    lab.drag(lab.pixel(square["x"][0], 0), lab.pixel(square["x"][0] + 0.25, 0))
    assert lab.values("Link 1 length", "Joint 1 value", "Joint 2 value") == pytest.approx(
        [1.25, 0, 90], abs=0.01
    )
    lab.drag(lab.pixel(1.25, 0.5), lab.pixel(1.6, 0.35))
    assert lab.values("Link 2 length", "Joint 2 value") == pytest.approx([1, 45], abs=1)
    lab.drag(lab.pixel(1.25, 0), lab.pixel(1, 0.577))
    assert lab.values("Link 1 length", "Joint 1 value") == pytest.approx([1.25, 30], abs=1)
    lab.press("Zero all joints")
    assert lab.values("Joint 1 value", "Joint 2 value") == [0, 0]


@pytest.mark.opens_a_link
def test_a_move_plays_in_3d_and_ends_where_it_began(lab):
    lab.open("preset=ur5")
    lab.type("Duration", 30)
    still, scrubber = picture(lab), lab.page.get_by_role("slider", name="Time")
    scrubber.fill("40")
    scrubbed = picture(lab.settle())
    lab.page.get_by_role("button", name="Play").click()
    lab.page.wait_for_function("scrubber.valueAsNumber > 44")
    assert np.abs(picture(lab) - scrubbed).any(axis=2).sum() > 1000
    scrubber.fill("100")
    assert (np.abs(picture(lab.settle()) - still) > 100).any(axis=2).mean() < 0.002


@pytest.mark.opens_a_link
def test_a_lost_context_is_replaced(lab):
    lab.open("preset=ur5")
    before, canvas = picture(lab), lab.scene.locator("canvas").element_handle()
    canvas.evaluate("canvas => canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()")
    lab.page.wait_for_function("old => !old.isConnected", arg=canvas)
    expect(lab.scene.locator("canvas")).to_be_visible()
    assert np.array_equal(picture(lab.settle()), before)


def test_fingers_drag_pinch_and_scroll_on_a_phone(new_lab):
    lab = new_lab(
        viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True, reduced_motion="reduce"
    )
    start = lab.start("#preset=puma560").handle
    lab.touch((start, np.add(start, (-5, 40))))
    assert lab.handle == pytest.approx(np.add(start, (-5, 40)), abs=2)
    (x, y, z), tip = lab.values(*XYZ), lab.along("arrow z", 0.9)
    lab.touch((tip, np.add(tip, (0, -25))))
    target = lab.values(*XYZ)
    assert target[:2] == [x, y]
    assert target[2] > z + 0.05

    length = np.hypot(*(lab.handle - lab.along("axes", 0)))
    lab.touch(((40, 250), (60, 250)), ((140, 250), (120, 250)))
    assert np.hypot(*(lab.handle - lab.along("axes", 0))) == pytest.approx(0.6 * length, rel=0.15)
    assert lab.page.evaluate("[scrollY, visualViewport.scale]") == [0, 1]

    # A swipe scrolls, even from a link, and the scene stays in sight.
    link = np.add(lab.along("axes", 0), (0, -40))
    lab.touch((link, np.add(link, (0, -150))))
    lab.page.wait_for_function("scrollY > 100")
    assert lab.values(*XYZ) == target
    lab.branches.last.scroll_into_view_if_needed()
    assert lab.scene.bounding_box()["y"] == 0

    lab.field("Target x").tap()
    expect(lab.field("Target x")).to_have_attribute("inputmode", "decimal")
    lab.page.get_by_role("button", name="Minus").tap()
    lab.page.keyboard.type("0.3\n")
    assert lab.settle().values("Target x") == [-0.3]
    assert lab.serious_axe_findings() == []
    assert lab.complaints == []


def test_escape_cancels_a_drag_and_leaves_undo_and_redo_as_they_were(lab):
    lab.type("Target x", 0.4)
    lab.type("Target x", 0.5)
    lab.press("Undo")
    before, start = lab.values("Target x", "Target y"), lab.handle
    lab.page.mouse.move(*start)
    lab.page.mouse.down()
    lab.page.mouse.move(*(start - 40), steps=2)
    assert lab.settle().handle == pytest.approx(start - 40, abs=2)
    lab.page.keyboard.press("Escape")
    lab.page.mouse.move(*(start - 60))
    lab.page.mouse.up()
    assert lab.settle().values("Target x", "Target y") == before
    lab.press("Redo")
    assert lab.values("Target x") == [0.5]
