"""What the page says when the arm changes branch, or cannot reach its target."""

import pytest
from playwright.sync_api import expect


@pytest.mark.opens_a_link
def test_a_change_of_branch_has_a_sentence_and_undo_and_the_old_value_undoes_it_too(lab):
    lab.open("preset=puma560")
    first = lab.page.get_by_role("radio", name="right, elbow up", exact=True)
    lab.type("Target yaw", 80)
    expect(lab.page.get_by_text("the arm changed branch to “right, elbow down”")).to_be_visible()
    lab.page.locator("#toast").get_by_role("button", name="Undo").click()
    expect(first).to_be_checked()
    lab.type("Target yaw", 80)
    expect(first).not_to_be_checked()
    lab.type("Target yaw", 0)
    expect(first).to_be_checked()


def test_a_tab_says_at_its_top_that_its_numbers_are_not_for_the_target(lab):
    lab.tab("Workspace")
    lab.type("Target x", 9)
    warning = lab.page.get_by_role("tabpanel").get_by_text("so its numbers are not for the target")
    expect(warning).to_be_in_viewport()
    lab.tab("Velocity")
    expect(warning).to_be_in_viewport()
    lab.type("Target x", 0.5)
    expect(warning).to_be_hidden()


def test_on_a_phone_the_sentence_is_clear_of_the_field_and_of_the_keyboard(new_lab):
    lab = new_lab(viewport={"width": 390, "height": 760}, has_touch=True, is_mobile=True)
    lab.start("#preset=puma560").type("Target yaw", 80)
    toast = lab.page.locator("#toast")
    expect(toast).to_contain_text("changed branch")
    box, keys = toast.bounding_box(), lab.page.locator("#keypad").bounding_box()
    assert 0 <= box["y"] < box["y"] + box["height"] < min(keys["y"], 760 / 2)
    toast.get_by_role("button", name="Undo").tap()
    expect(lab.field("Target yaw")).to_have_value("0")
