import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.e2e.lab import link_to

TWO = link_to(
    {"mechanism": {"kind": "planar", "links": [{"length": 1}, {"length": 0.5}]}, "joints": [30, 60]}
)


@pytest.mark.opens_a_link
def test_the_velocity_tab_has_the_textbooks_numbers_and_warns_as_the_arm_is_stretched(lab):
    lab.open(TWO)
    lab.tab("Motion").page.keyboard.press("ArrowRight")
    assert lab.settle().table("Jacobian").tolist() == [[-1, -0.5], [0.866, 0]]
    lab.type("Joint 1 rate", "1 rad")
    lab.type("Joint 2 rate", "2 rad")
    assert lab.values("Tool vx", "Tool vy") == [-2, 0.866]
    assert lab.serious_axe_findings() == []
    lab.page.get_by_role("radio", name="Force").check()
    assert lab.settle().table("Joint torques").tolist() == [[-8.66, 0]]
    lab.drag(lab.pixel(0.866, 1), lab.pixel(1.6, 0))
    expect(lab.page.get_by_text("At a singularity: stretched elbow")).to_be_visible()
    assert lab.drawn("lost direction")["y"] == pytest.approx([0, 0], abs=0.02)


def test_the_workspace_tab_maps_the_dexterous_ring_while_the_target_is_dragged(lab):
    lab.page.get_by_role("tab", name="Workspace").click()
    lab.press("Stop")
    lab.press("Resume")
    lab.drag(lab.pixel(0.575, 0.62), lab.pixel(-0.4, 0.5))
    assert lab.values("Target x", "Target y") == pytest.approx([-0.4, 0.5], abs=0.01)
    expect(lab.page.get_by_text("Grid: 416 × 416")).to_be_visible(timeout=90_000)
    assert lab.table("Regions").ravel() == pytest.approx(
        np.pi * np.array([1.22**2, 0.72**2 - 0.52**2]), rel=0.005
    )

    lab.open(TWO)
    lab.page.get_by_role("tab", name="Workspace").click()
    # The line that tells of the progress is taller, and moves the plane.
    expect(lab.settle().page.get_by_text("Grid: 416 × 416")).to_be_visible()
    lab.click(90, -90, lab.page.get_by_test_id("plane"))
    assert lab.values("Joint 1 value", "Joint 2 value") == pytest.approx([90, -90], abs=2)


@pytest.mark.opens_a_link
def test_waypoints_are_clicked_dragged_played_and_saved(lab):
    lab.open(TWO)
    lab.press("Add the present pose as a waypoint")
    lab.page.get_by_role("checkbox", name="A click in the scene adds a waypoint").check()
    lab.scene.press("-")
    lab.scene.press("-")
    lab.settle().click(-0.8, 1)
    lab.click(-1, -0.5)
    lab.drag(lab.pixel(-0.8, 1), lab.pixel(-0.6, 1))
    expect(lab.field("Waypoint 2 x")).to_have_value(re.compile(r"-0\.(59|6)"))
    assert lab.values("Waypoint 2 x", "Waypoint 3 x", "Waypoint 3 time") == pytest.approx(
        [-0.6, -1, 4], abs=0.02
    )
    lab.choose("Kind of move", "Straight line")
    lab.choose("Plots of", "Tool plots")
    lab.page.get_by_role("slider", name="Time").fill("25")
    assert lab.settle().table("Motion at the cursor")[:2, 0] == pytest.approx([0.133, 1], abs=0.02)
    lab.type("Waypoint 2 time", 9)
    expect(lab.page.get_by_role("alert")).to_contain_text("times must increase")
    assert lab.serious_axe_findings() == []
    samples = np.loadtxt(lab.export("Move as CSV"), delimiter=",", skiprows=1)
    assert samples[:, 0] == pytest.approx(np.arange(81) / 20)


@pytest.mark.opens_a_link
@pytest.mark.parametrize("preset", ["planar-3r", "ur5", "five-bar"])
def test_dragging_the_target_leaves_the_waypoint_that_was_made_of_it(lab, preset):
    lab.open(f"preset={preset}")
    first = lab.tab("Motion").values("Target x", "Target y")
    lab.press("Add the present pose as a waypoint")
    lab.drag(lab.handle, np.add(lab.handle, (-40, 30)))
    lab.press("Add the present pose as a waypoint")
    second = lab.values("Target x", "Target y")
    assert second != pytest.approx(first, abs=0.01)
    assert lab.values(*(f"Waypoint {n} {axis}" for n in (1, 2) for axis in "xy")) == first + second
