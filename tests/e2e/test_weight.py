import pytest
from playwright.sync_api import expect

from tests.e2e.lab import number


def test_a_desk_arm_is_given_a_payload_and_says_which_joint_fails(lab):
    lab.example("Four-servo desk arm")
    lab.tab("Velocity").check("Force")
    page = lab.page
    expect(page.get_by_text("Every motor is strong enough for this pose")).to_be_visible()
    lab.type("Payload", "-1")
    expect(lab.field("Payload")).to_have_attribute("aria-invalid", "true")
    lab.type("Payload", "300 g")
    failure = page.get_by_text("θ₄ (wrist) is too weak for this pose")
    expect(failure).to_be_visible()
    assert lab.serious_axe_findings() == []
    lab.press("Undo")
    expect(failure).to_be_hidden()
    lab.press("Redo")
    page.reload()
    expect(failure).to_be_visible(timeout=60_000)
    page.get_by_role("button", name="worst pose for θ₂").click()
    lab.settle()
    shoulder = (
        page.get_by_role("table", name="Joint torques", exact=True).get_by_role("row").filter(has_text="θ₂")
    )
    held, worst = shoulder.get_by_role("cell").last, page.get_by_role("button", name="worst pose for θ₂")
    assert abs(number(held.inner_text())) == pytest.approx(number(worst.inner_text()), rel=5e-3)


@pytest.mark.opens_a_link
def test_an_arm_without_masses_offers_them_and_then_has_a_torque_plot(lab):
    lab.open("#preset=planar-2r")
    lab.tab("Velocity").check("Force")
    expect(lab.page.locator("#torque-frame")).to_be_hidden()
    lab.press("Add masses")
    expect(lab.field("Link 1 mass")).to_be_focused()
    lab.page.keyboard.type("2\n")
    expect(lab.settle().page.locator("#torque-frame")).to_contain_text("Torque (N·m)")
