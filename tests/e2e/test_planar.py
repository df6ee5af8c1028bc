import re

import numpy as np
import pytest
from playwright.sync_api import expect

from pykin.setups.links import read_link
from tests.e2e.lab import link_to
from tests.reference import planar_fk

LENGTHS = [0.35, 0.62, 0.25]
UP, DOWN = [107.98, -103.76, 70.78], [-34.84, 103.76, 6.09]
TARGET = ("Target x", "Target y")
JOINTS = ("Joint 1 value", "Joint 2 value", "Joint 3 value")


def assert_branches_reach(lab, lengths, x, y):
    reached = planar_fk(lengths, np.radians(lab.table("Branches")))
    assert np.hypot(reached[0] - x, reached[1] - y).max() < 1e-3


@pytest.mark.opens_a_link
def test_the_page_opens_on_a_3r_with_both_branches(lab):
    lab.open("")
    assert lab.table("Branches").tolist() == [UP, DOWN]
    assert lab.drawn("elbow down")["x"][1] == pytest.approx(0.35 * np.cos(np.radians(DOWN[0])), abs=1e-4)
    assert lab.address.endswith("#preset=planar-3r")


def test_a_click_puts_the_target_under_the_pointer(lab):
    lab.click(-0.5, 0.7)
    x, y = lab.values(*TARGET)
    assert (x, y) == pytest.approx((-0.5, 0.7), abs=0.006)
    expect(lab.branches).to_have_count(2)
    assert_branches_reach(lab, LENGTHS, x, y)


def test_a_drag_keeps_the_branch_its_colour_and_the_axes_and_is_one_step_to_undo(lab):
    origin, colour = lab.pixel(0, 0), lab.drawn("arm")["line"]["color"]
    lab.drag(lab.pixel(0.575, 0.62), lab.pixel(1.3, 0.2), lab.pixel(-0.4, -0.3))
    assert lab.values(*TARGET) == pytest.approx([-0.4, -0.3], abs=0.006)
    expect(lab.page.get_by_role("radio", name="elbow up")).to_be_checked()
    assert (lab.pixel(0, 0), lab.drawn("arm")["line"]["color"]) == (origin, colour)
    lab.press("Undo")
    assert lab.values(*TARGET) == [0.575, 0.62]
    lab.page.keyboard.press("Control+Shift+Z")
    assert lab.settle().values(*TARGET) == pytest.approx([-0.4, -0.3], abs=0.006)


def test_the_handle_turns_the_tool(lab):
    handle = lab.drawn("handle")
    lab.drag(lab.pixel(handle["x"][0], handle["y"][0]), lab.pixel(1.075, 0.62 + 0.5))
    assert lab.values(*TARGET, "Target angle") == [0.575, 0.62, 45]
    assert lab.table("Branches").sum(axis=1) == pytest.approx([45, 45], abs=0.02)


def test_keys_nudge_the_target(lab):
    lab.scene.focus()
    for key in ["ArrowRight", "ArrowRight", "Shift+ArrowDown", ","]:
        lab.page.keyboard.press(key)
    assert lab.settle().values(*TARGET, "Target angle") == [0.595, 0.52, 76]


def test_a_branch_is_chosen_in_the_table_or_in_the_scene(lab):
    lab.page.get_by_role("radio", name="elbow down").check()
    assert lab.settle().values(*JOINTS) == DOWN
    lab.click(0.2, 0.355)
    assert lab.values(*JOINTS) == UP
    assert lab.values(*TARGET) == [0.575, 0.62]


def test_editing_links_gives_the_homework_answer(lab):
    for name, text in [("Link 1 length", "3"), ("Link 2 length", "sqrt(4)"), ("Link 3 length", "0,0")]:
        lab.type(name, text)
    for name, text in [("Target x", "3"), ("Target y", "1"), ("Target angle", "-π/2")]:
        lab.type(name, text)
    assert lab.table("Branches").tolist() == [[56.20, -104.48, -41.72], [-19.33, 104.48, -175.15]]
    lab.page.get_by_role("radio", name="rad").check()
    assert lab.settle().table("Branches")[0].tolist() == [0.9808, -1.8235, -0.7281]


def test_links_are_added_removed_and_made_to_slide(lab):
    lab.press("Add link")
    expect(lab.tab("Solve").page.get_by_text("The solutions form 2 curves")).to_be_visible()
    assert_branches_reach(lab, [*LENGTHS, 0.25], 0.575, 0.62)
    lab.press("Remove link 4")
    lab.press("Remove link 3")
    lab.choose("Link 2 joint type", "Prismatic")
    radius = np.hypot(0.575, 0.62)
    assert lab.table("Branches")[:, 1] == pytest.approx([radius - 0.97, -radius - 0.97], abs=1e-3)


def test_limits_mark_the_branch_that_breaks_them(lab):
    lab.unfold("Limits and offsets")
    lab.type("Link 1 lower limit", "-90")
    lab.type("Link 1 upper limit", "90")
    expect(lab.tab("Solve").branches.first).to_contain_text("θ₁ is 17.98° above its limit")
    assert lab.values(*JOINTS) == DOWN


def test_a_slider_drives_forward_kinematics(lab):
    slider = lab.tab("Robot").page.get_by_role("slider", name="Joint 1")
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    lab.drag(*((box["x"] + box["width"] * share, box["y"] + box["height"] / 2) for share in (0.78, 0.3)))
    q = lab.values(*JOINTS)
    assert -95 < q[0] < -65
    x, y, _ = planar_fk(LENGTHS, np.radians(q))
    assert lab.values(*TARGET) == pytest.approx([x, y], abs=1e-3)
    assert lab.table("Tool pose")[0, :2] == pytest.approx([x, y], abs=1e-3)


@pytest.mark.opens_a_link
def test_out_of_reach_says_by_how_much_with_the_arm_stretched(lab):
    lab.open("preset=planar-2r")
    lab.type("Target y", "0")
    lab.type("Target x", "2.12")
    expect(lab.page.get_by_text("Out of reach by 0.12 m.")).to_be_visible()
    expect(lab.branches).to_have_count(0)
    assert lab.table("Tool pose").tolist() == [[2, 0, 0]]


def test_a_move_plays_pauses_and_scrubs(lab):
    lab.page.emulate_media(reduced_motion="no-preference")
    lab.type("Duration", "20")
    lab.tab("Solve").page.get_by_role("radio", name="elbow down").check()
    scrubber = lab.page.get_by_role("slider", name="Time")
    expect(lab.page.get_by_role("button", name="Pause")).to_be_visible()
    expect(scrubber).not_to_have_value("0")
    lab.page.get_by_role("button", name="Pause").click()
    lab.tab("Motion").page.get_by_role("button", name="Play").click()
    expect(scrubber).to_have_value(re.compile("^[1-9]$"))
    lab.page.get_by_role("button", name="Pause").click()
    assert lab.settle().table("Motion at the cursor")[0, 1] < 0

    scrubber.fill("50")
    halfway, change = np.add(UP, DOWN) / 2, np.subtract(DOWN, UP)
    # The elbow swings 152° through folded rather than 208° through straight.
    halfway[1], change[1] = -180, change[1] - 360
    expected = np.column_stack([halfway, 1.5 * change / 20, [0, 0, 0]])
    assert lab.settle().table("Motion at the cursor") == pytest.approx(expected, abs=0.011)
    assert lab.drawn("joints")["x"][1] == pytest.approx(0.35 * np.cos(np.radians(halfway[0])), abs=1e-3)
    plot = lab.page.get_by_role("img", name="Velocities over time")
    assert min(lab.drawn("θ₁", plot)["y"]) == pytest.approx(expected[0, 1], abs=0.01)
    cursor = plot.evaluate(
        "plot => plot.getBoundingClientRect().left + parseFloat(getComputedStyle(plot, '::after').left)"
    )
    assert cursor == pytest.approx(lab.pixel(10, 0, plot)[0], abs=1)

    scrubber.fill("97")
    lab.press("Play")
    expect(scrubber).to_have_value("100")
    assert lab.settle().table("Motion at the cursor")[0, :2].tolist() == [DOWN[0], 0]


def test_reloading_the_link_loses_nothing(lab):
    lab.type("Link 2 length", "0.7")
    lab.click(-0.3, 0.6)
    lab.check("elbow down")
    lab.page.get_by_role("radio", name="rad").check()
    lab.type("Duration", 3)

    def everything():
        tables = [lab.table(name).tolist() for name in ("Branches", "Motion at the cursor")]
        return tables, lab.values(*TARGET, *JOINTS, "Link 2 length"), lab.drawn("trace")["x"]

    before = everything()
    tab, written = lab.page.get_by_role("tab", selected=True).inner_text().lower(), read_link(lab.address)
    assert (written.task.plan.duration, written.view.tab) == (3, tab)
    lab.page.reload()
    lab.wait_for("ready")
    assert everything() == before


def test_copying_gives_all_digits(lab):
    label, first, *_ = lab.copied("Copy the branches with all digits").splitlines()[1].split("\t")
    assert (label, float(first)) == ("elbow up", pytest.approx(107.9775, abs=5e-5))
    assert len(first) > 13


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("Link 2 length", "long", "Link 2 length: 'long' is not a number"),
        ("Link 2 length", "-1", "Link 2 length: cannot be negative"),
        ("Target x", "NaN", "Target x: 'NaN' is not a number"),
        ("Duration", "0", "Duration: must be between"),
    ],
)
def test_bad_input_gets_a_message_at_its_field_and_loses_nothing(lab, name, text, message):
    good = lab.find(lab.field(name)).input_value()
    lab.type(name, text)
    expect(lab.page.get_by_role("alert").filter(has_text=message)).to_be_visible()
    expect(lab.field(name)).to_have_value(text)
    expect(lab.field(name)).to_have_attribute("aria-invalid", "true")
    assert lab.table("Branches").tolist() == [UP, DOWN]
    lab.field(name).press("Escape")
    expect(lab.field(name)).to_have_value(good)
    expect(lab.page.get_by_text(message)).to_have_count(0)


def test_reversed_limits_wait_for_the_other_end(lab):
    lab.unfold("Limits and offsets")
    lab.type("Link 1 upper limit", "90")
    lab.type("Link 1 lower limit", "100")
    expect(lab.page.get_by_text("Link 1 limits: are reversed")).to_be_visible()
    lab.type("Link 1 upper limit", "120")
    expect(lab.page.get_by_role("slider", name="Joint 1")).to_have_attribute("min", "100")
    expect(lab.page.get_by_text("are reversed")).to_have_count(0)


@pytest.mark.opens_a_link
def test_a_33rd_joint_is_refused(lab):
    lab.open(link_to({"mechanism": {"kind": "planar", "links": [{"length": 1}] * 30}}))
    lab.tab("Robot").page.get_by_role("button", name="Add link").focus()
    for _ in range(3):
        lab.page.keyboard.press("Enter")
        lab.settle()
    expect(lab.page.get_by_text("Add link: 33 joints are too many")).to_be_visible()
    expect(lab.page.get_by_role("textbox", name=re.compile(r"Link \d+ length"))).to_have_count(32)


def test_a_broken_link_says_so_and_leaves_the_robot_and_the_address(lab):
    lab.type("Link 1 length", "0.4")
    lab.open("setup=eNqrViqo")
    expect(lab.page.get_by_role("alert")).to_contain_text("Link: is cut short")
    assert lab.values("Link 1 length") == [0.4]
    assert lab.address.endswith("#setup=eNqrViqo")


def test_an_example_opens_from_the_menu(lab):
    lab.example("Polar RP")
    assert lab.table("Branches").tolist() == [[53.13, 0.8], [-126.87, -0.8]]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_no_serious_accessibility_finding(lab, scheme):
    lab.page.emulate_media(color_scheme=scheme)
    lab.open("preset=planar-rpr")
    lab.unfold("Limits and offsets")
    lab.unfold("As a matrix")
    lab.type("Link 1 length", "oops")
    assert lab.serious_axe_findings() == []
    lab.field("Link 1 length").press("Escape")


def test_a_choice_is_not_taken_back_by_the_reply_to_an_earlier_one(lab):
    flickers = lab.page.evaluate(
        """async () => {
            const radians = () => document.querySelector("[value=rad]");
            document.querySelector("[value='elbow down']").click();
            radians().click();
            let unchecked = 0;
            const observer = new MutationObserver(() => { unchecked += !radians().checked; });
            observer.observe(document.body, {subtree: true, attributes: true, characterData: true});
            const main = document.querySelector("main");
            while (main.dataset.busy === "true") await new Promise(requestAnimationFrame);
            observer.disconnect();
            return unchecked;
        }"""
    )
    assert flickers == 0
    assert lab.table("Branches")[1] == pytest.approx(np.radians(DOWN), abs=2e-4)
