from itertools import pairwise

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.e2e.lab import link_to


@pytest.mark.opens_a_link
def test_six_modes_are_listed_drawn_and_followed(lab):
    lab.open("preset=six-mode-3-rpr")
    modes = lab.table("Assembly modes")
    assert sorted(modes[:, 2]) == [-56.55, -2.71, 14.06, 33.56, 57.41, 122.21]
    assert sum(lab.drawn(f"mode {number}") is not None for number in range(1, 7)) == 5
    lab.click(-5.496, -13.94)
    assert lab.values("Target angle") == [-2.71]
    lab.tab("Robot").page.get_by_role("slider", name="Actuator 1").press("ArrowRight")
    assert lab.settle().values("Target angle") == pytest.approx([-2.71], abs=3)
    assert lab.serious_axe_findings() == []


@pytest.mark.opens_a_link
@pytest.mark.parametrize(
    ("name", "to", "working"),
    [
        ("rr-rpr", (2.5, 2), 2),
        ("five-bar", (-0.5, 1.5), 4),
        ("3-rpr", (5.5, 4), 1),
        ("3-rrr", (-0.3, 0.2), 8),
    ],
)
def test_each_mechanism_is_dragged(lab, name, to, working):
    lab.open(f"preset={name}")
    lab.drag(lab.pixel(*lab.values("Target x", "Target y")), lab.pixel(*to))
    expect(lab.branches).to_have_count(working)
    assert any(row[:2] == pytest.approx(to, abs=0.04) for row in lab.table("Assembly modes"))


def test_a_four_bar_is_drawn_from_nothing_played_and_opened_from_its_link(lab):
    lab.press("New")
    lab.check("Linkage, drawn pin by pin")
    lab.choose("Length unit", "none")
    lab.press("Create")
    lab.click(0, 0)
    lab.check("Ground", "checkbox")
    for start, end in pairwise([(0, 0), (0, 1), (3, 2), (4, 0)]):
        lab.drag(lab.pixel(*start), lab.pixel(*end))
    lab.click(4, 0)
    lab.check("Ground", "checkbox")
    expect(lab.page.get_by_role("button", name="Play")).to_be_disabled()
    lab.click(0, 0.4)
    lab.check("Driver", "checkbox")
    lab.type("Length BC", 3.5)
    lab.type("Length DC", 3)
    assert lab.values("C x", "C y") == pytest.approx([2.9872, 2.8239], abs=1e-3)
    lab.drag(lab.pixel(1.4936, 1.912), lab.pixel(1, 2.5))
    assert len(lab.drawn("curves")["x"]) > 100
    assert lab.serious_axe_findings() == []

    lab.tab("Solve")
    expect(lab.page.get_by_text("Grashof crank-rocker")).to_be_visible()
    lab.page.get_by_role("button", name="Play").click()
    lab.page.wait_for_function("() => document.getElementById('scrubber').value > 55")
    lab.page.get_by_role("button", name="Pause").click()
    expect(lab.field("Driver 1 value")).not_to_have_value("90")
    (angle,) = lab.settle().values("Driver 1 value")
    joints = lab.drawn("joints")
    assert complex(joints["x"][1], joints["y"][1]) == pytest.approx(np.exp(1j * np.radians(angle)), abs=1e-3)

    lab.press("Share")
    link = lab.copied("Copy link")
    lab.page.keyboard.press("Escape")
    lab.open("#preset=planar-2r")
    lab.open(link[link.index("#") :])
    assert lab.values("Driver 1 value") == [angle]
    assert lab.drawn("joints")["x"] == joints["x"]


@pytest.mark.opens_a_link
def test_a_linkage_is_edited_by_the_keyboard(lab):
    lab.open("#preset=crank-rocker")
    lab.scene.press("Shift+ArrowRight")
    assert lab.settle().values("Driver 1 value") == [100]
    lab.tab("Robot")
    lab.choose("Selected part", "Point D")
    lab.scene.press("Shift+ArrowRight")
    assert lab.settle().values("D x") == [4.5]
    lab.scene.press("Delete")
    expect(lab.field("D x")).to_have_count(0)
    lab.scene.press("ControlOrMeta+z")
    expect(lab.field("D x")).to_have_value("4.5")


def test_a_link_is_drawn_by_touch_even_upwards(new_lab):
    phone = new_lab(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    phone.start(
        "#"
        + link_to(
            {
                "pykin": 2,
                "mechanism": {"kind": "linkage"},
                "view": {"tab": "robot", "linkage": {"pen": "draw"}},
            }
        )
    )
    phone.page.touchscreen.tap(*phone.pixel(0, 0))
    phone.settle().touch((phone.pixel(0, 0), phone.pixel(0, 2)))
    assert phone.values("Length AB") == pytest.approx([2], abs=0.2)


@pytest.mark.opens_a_link
def test_the_curve_follows_a_dragged_pin_and_the_tables_catch_up_while_it_is_held(lab):
    lab.open("#preset=crank-rocker")
    before = lab.drawn("curves")["x"]
    lab.page.mouse.move(*lab.pixel(4, 0))
    lab.page.mouse.down()
    lab.page.mouse.move(*lab.pixel(5.8, 0), steps=6)
    expect(lab.page.get_by_role("table", name="Facts")).not_to_contain_text("s + l = 5 <")
    assert lab.settle().drawn("curves")["x"] != before
    lab.page.mouse.up()
