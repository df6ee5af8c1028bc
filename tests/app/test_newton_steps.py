"""Newton's method on the Steps tab: its start, its stage and its map."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

from pykin.scene.canvas import LIGHT
from pykin.scene.joint_plane import MARGINS
from tests.app.page import SIZES, Page, check_figures

MAP = np.array([416, 392])


class NewtonPage(Page):
    def __init__(self, preset):
        super().__init__(f"#preset={preset}")
        self.edit("tab.steps").edit("steps.topic", "newton")

    def send(self, action, pointed="", **more):
        screen = {"sizes": SIZES | {"basins": MAP.tolist()}, "pointed": pointed}
        return super().send(action, screen=screen, **more)

    @property
    def verdict(self):
        return next(
            each["text"] for each in self.reply["view"]["regions"]["basins-key"] if each["kind"] == "status"
        )

    def with_first_map(self):
        while "basins" not in self.send({"type": "work"}).figures:
            assert self.reply["working"]
        return self.send({"type": "redraw"})

    def colour_of(self, branch):
        return next(each["colour"] for each in self.on("solve").widgets("radio") if each["text"] == branch)


def test_a_typed_start_chooses_the_branch_and_colours_the_arm():
    page = NewtonPage("planar-2r")
    target = page.stored["target"]
    for elbow, branch in ((60, "elbow down"), (-60, "elbow up")):
        page.type("Start θ₁", 45).type("Start θ₂", elbow)
        assert f"converges to “{branch}”" in page.verdict
        assert page.trace("arm")["line"]["color"] == page.colour_of(branch)
    assert (page.stored["newton_start"], page.stored["target"]) == ([45, -60], target)
    assert page.trace("iterates")["x"][0] == pytest.approx(np.cos(np.radians([45, -15])).sum(), abs=1e-4)
    assert "singular at the start" in page.type("Start θ₂", 0).verdict
    assert "Start θ₂" in page.type("Start θ₂", "far").reply["error"]
    assert "newton_start" not in page.edit("newton.near").stored


def test_the_iteration_that_is_pointed_at_has_its_arm_drawn():
    page = NewtonPage("planar-2r").edit("target.x", 0.8).edit("target.y", 1.1)
    page.type("Start θ₁", 0).type("Start θ₂", 90).send({"type": "redraw"}, pointed="step.3")
    arm = page.trace("iterate")
    elbow = np.exp(0.1j)
    drawn = np.array(arm["x"]) + 1j * np.array(arm["y"])
    assert drawn[-2:] == pytest.approx([elbow, elbow + 1j * np.exp(0.2j)], abs=1e-4)
    assert [each["text"] for each in page.widgets("step") if each["current"]] == ["3. Iteration 1"]


def test_a_click_on_the_map_starts_in_the_basin_of_that_colour():
    page = NewtonPage("planar-2r").with_first_map()
    (image,) = page.figures["basins"]["layout"]["images"]
    pixels = np.array(Image.open(io.BytesIO(base64.b64decode(image["source"].partition(",")[2]))))
    left, right, top, bottom = MARGINS
    inner, seen = MAP - (left + right, top + bottom), set()
    for row, column in ((6, 12), (17, 17), (5, 10), (18, 20)):
        at = np.array([left, top]) + inner * (np.array([column, row]) + 0.5) / len(pixels)
        page.send({"type": "click", "view": "basins", "at": at.tolist(), "touch": False})
        assert page.stored["newton_start"] == pytest.approx([15 * column - 172.5, 172.5 - 15 * row], abs=0.51)
        branch = page.verdict.split("“")[1].split("”")[0]
        assert f"#{bytes(pixels[row, column, :3]).hex()}" == page.colour_of(branch)
        assert page.figures["basins"]["layout"]["images"] == [image]
        seen.add(branch)
    assert len(seen) == 2
    first, second = page.stored["newton_start"]
    page.send({"type": "nudge", "view": "basins", "by": [1, -10, 0]})
    assert page.stored["newton_start"] == pytest.approx([first + 1, second - 10])
    assert "steps" not in page.reply["view"]["regions"]


def test_the_map_can_be_stopped_fades_when_outdated_and_goes_with_the_branches():
    page = NewtonPage("planar-2r").with_first_map()
    assert not page.edit("basins.stop").reply["working"]
    assert page.edit("basins.go").reply["working"]
    assert page.edit("target.x", 0.4).figures["basins"]["layout"]["images"][0]["opacity"] < 0.5
    assert "No start can succeed" in page.edit("target.x", 9).verdict
    assert page.reply["view"]["regions"]["basins"] == []
    assert page.edit("target.x", 1).edit("steps.topic", "forward").reply["view"]["regions"]["basins"] == []


def test_a_link_of_the_start_is_dragged_and_the_target_stays():
    page = NewtonPage("planar-2r").type("Start θ₁", 0).type("Start θ₂", -90)
    target, layout = page.stored["target"], page.figures["scene"]["layout"]

    def pixel(x, y):
        (width, height), margin = SIZES["scene"], layout["margin"]
        across = np.interp(x, layout["xaxis"]["range"], [margin["l"], width - margin["r"]])
        return [across, np.interp(y, layout["yaxis"]["range"], [height - margin["b"], margin["t"]])]

    page.send(
        {"type": "drag", "view": "scene", "from": pixel(1, -0.5), "at": pixel(1.4, -0.4), "touch": False}
    )
    assert (page.stored["newton_start"], page.stored["target"]) == (pytest.approx([0, -45]), target)


def test_a_start_is_dropped_with_a_new_joint():
    page = NewtonPage("planar-2r").type("Start θ₁", 10).edit("tab.robot")
    page.edit(next(each["id"] for each in page.widgets("button") if "add" in each["id"]))
    assert len(page.stored["joints"]) == 3
    assert "newton_start" not in page.stored


@pytest.mark.parametrize("name", ["planar-4r", "four-dof", "scara", "stanford", "iiwa", "parallelogram-arm"])
def test_every_kind_of_arm_lands_in_its_own_branch_from_the_usual_start(name):
    page = NewtonPage(name).send({"type": "redraw"}, pointed="step.3")
    check_figures(page.figures)
    (chosen,) = (
        each for each in page.on("solve").widgets("radio") if each["id"] == "branch" and each["checked"]
    )
    assert f"converges to “{chosen['text']}”" in page.verdict


def test_a_spatial_arms_map_takes_any_two_joints():
    page = NewtonPage("articulated").edit("basins.across", 2).edit("basins.up", 2).with_first_map()
    assert [each["text"] for each in page.widgets("select") if each["id"].startswith("basins")] == ["1", "2"]
    assert {each["colour"] for each in page.widgets("swatch")} >= set(LIGHT.branches[:2])
