"""What is typed into a field is what is used: clicks, with a real mouse, and units."""

import pytest
from playwright.sync_api import expect

from tests.e2e.lab import link_to


def click(lab, field, drift=0):
    """On the field's last digit. The hand may move by some pixels while the button is down."""
    box = field.bounding_box()
    is_to_the_right = field.evaluate("field => /right|end/.test(getComputedStyle(field).textAlign)")
    x, y = box["x"] + (box["width"] - 10 if is_to_the_right else 12), box["y"] + box["height"] / 2
    lab.page.mouse.move(x, y)
    lab.page.mouse.down()
    lab.page.mouse.move(x + drift, y)
    lab.page.mouse.up()


def type_and_enter(lab, text):
    lab.page.keyboard.type(f"{text}\n")
    lab.settle()


def test_a_click_in_the_field_that_new_has_focused_selects_its_number(lab):
    lab.press("New")
    lab.check("DH table, standard (Spong)")
    lab.page.get_by_label("Number of joints").click()
    type_and_enter(lab, 2)
    field = lab.field("Row 1 a")
    expect(field).to_be_focused()
    click(lab, field)
    type_and_enter(lab, 400)
    expect(field).to_have_value("400")


@pytest.mark.parametrize("keys", ["0.4,Enter", "0.4,Escape", "Tab,Shift+Tab"])
@pytest.mark.parametrize("drift", [0, 3])
def test_a_click_selects_the_number_whatever_keys_came_before(lab, keys, drift):
    field = lab.field("Target x")
    click(lab, field)
    for key in keys.split(","):
        (lab.page.keyboard.type if key[0].isdigit() else lab.page.keyboard.press)(key)
    expect(field).to_be_focused()
    click(lab.settle(), field, drift)
    type_and_enter(lab, 0.5)
    expect(field).to_have_value("0.5")


@pytest.mark.parametrize(
    "control",
    [
        "#undo",
        "#open",
        "[role=tab][aria-selected=true]",
        ".link[data-copy]:visible",
    ],
)
def test_a_click_selects_the_number_after_a_button_has_taken_the_focus(lab, control):
    field = lab.field("Target x")
    click(lab, field)
    type_and_enter(lab, 0.4)
    lab.page.locator(control).first.click()
    lab.settle().page.keyboard.press("Escape")
    click(lab.settle(), field)
    type_and_enter(lab, 0.5)
    expect(field).to_have_value("0.5")


def test_a_second_click_or_one_in_the_middle_of_typing_places_the_caret(lab):
    field, selected = lab.field("Target x"), "field => field.selectionEnd - field.selectionStart"
    click(lab, field)
    assert field.evaluate(selected) == len(field.input_value())
    click(lab, field)
    assert field.evaluate(selected) == 0
    click(lab, field)
    lab.page.keyboard.type("0.45")
    click(lab, field)
    assert (field.input_value(), field.evaluate(selected)) == ("0.45", 0)
    lab.page.keyboard.press("Escape")


def test_a_double_click_selects_the_minus_sign_too(lab):
    lab.type("Target x", "-0.4")
    lab.field("Target x").dblclick()
    type_and_enter(lab, 0.5)
    expect(lab.field("Target x")).to_have_value("0.5")


def test_a_unit_is_converted_or_refused_beside_its_field(lab):
    lab.tab("Velocity").check("Force")
    moment = lab.field("Tool Mz")
    moment.click()
    type_and_enter(lab, "500 N·mm")
    expect(moment).to_have_value("0.5")
    moment.click()
    type_and_enter(lab, "2 kN")
    expect(moment).to_have_accessible_description(
        "Tool Mz: is in N·m, and '2 kN' cannot be converted to that."
    )


def test_lengths_wait_in_their_fields_and_are_applied_as_one_step_to_undo(lab):
    points = {"A": [0, 0], "B": [0, 0.3], "C": [0.4, 0.6], "D": [0.4, 0]}
    links = {"ground": ["A", "D"], "AB": ["A", "B"], "BC": ["B", "C"], "DC": ["D", "C"]}
    drawing = {"kind": "linkage", "points": points, "links": links, "drivers": [{"turn": ["A", "B"]}]}
    lab.open(link_to({"pykin": 2, "mechanism": drawing}))
    names = ["Length AB", "Length AD", "Length BC"]
    alerts = lab.page.get_by_role("alert").filter(has_text="Length")
    lab.type("Length AB", 4)
    lab.type("Length AD", 9)
    lab.type("Length DC", 900)
    lab.page.keyboard.press("Escape")
    expect(lab.field("Length DC")).to_have_value("0.6")
    lab.tab("Solve").tab("Robot")
    assert lab.values(*names) == [4, 9, 0.5]
    expect(alerts).to_have_count(1)
    expect(lab.field("Length AB")).to_have_accessible_description(alerts.inner_text())
    expect(alerts).to_contain_text("Lengths AB and AD")

    lab.type("Length BC", 5.5)
    expect(alerts).to_have_count(0)
    lab.page.keyboard.press("ControlOrMeta+Z")
    assert lab.values(*names) == [0.3, 0.4, 0.5]
    lab.press("Redo")
    assert lab.values(*names) == [4, 9, 5.5]

    lab.type("Length AD", 99)
    lab.open("preset=crank-rocker")
    assert lab.values("Length AD") == [4]
    expect(lab.tab("Robot").page.locator("[aria-invalid]")).to_have_count(0)


@pytest.mark.opens_a_link
def test_a_lock_stays_under_the_pointer(lab):
    lab.open("preset=planar-4r")
    lock = lab.page.get_by_role("checkbox", name="Lock joint 1")
    place = lock.bounding_box()
    for _ in range(2):
        lock.click()
        lab.settle()
        assert lock.bounding_box() == place
