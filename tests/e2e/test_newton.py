"""Newton's method in the page: the map is drawn, and a pointer or a key in it moves the start."""

import pytest
from playwright.sync_api import expect


def test_the_map_and_a_link_choose_the_start_and_undo_takes_it_back(lab):
    lab.open("#preset=planar-2r")
    lab.tab("Steps").check("Newton")
    basins = lab.page.get_by_test_id("basins")
    expect(basins.locator("image")).to_be_visible()
    lab.click(90, -60, basins)
    expect(lab.page.get_by_role("status").filter(has_text="converges to “elbow up”")).to_be_visible()
    lab.drag(lab.pixel(90, -60, basins), lab.pixel(0, 90, basins))
    first, second = lab.values("Start θ₁", "Start θ₂")
    assert (first, second) == pytest.approx((0, 90), abs=2)
    lab.page.keyboard.press("Shift+ArrowUp")
    assert lab.settle().values("Start θ₂") == [second + 10]
    lab.drag(lab.pixel(0.5, 0), lab.pixel(0.5, -0.5))
    assert lab.values("Start θ₁") == pytest.approx([-45], abs=4)
    lab.page.get_by_role("heading", name="Iteration 1", exact=False).first.hover()
    assert len(lab.settle().drawn("iterate")["x"]) >= 3
    lab.press("Undo")
    assert lab.values("Start θ₁", "Target x", "Target y") == [first, 1, 1]
