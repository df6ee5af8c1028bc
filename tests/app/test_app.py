import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pykin.setups.presets import NAMES, preset_setup
from pykin.setups.view import TABS
from pykin.setups.weight import has_dynamics
from tests.app.page import Page, check_figures, warnings


@pytest.mark.parametrize("name", NAMES)
def test_a_preset_opens_in_a_branch_with_valid_figures_and_no_warning(name):
    page = Page(f"#preset={name}", dark=len(name) % 2 == 0)
    assert page.reply["fragment"] == f"preset={name}"
    table = "branch" if preset_setup(name).robot.has_target else "mode"
    assert sum(each["checked"] for each in page.on("solve").widgets("radio") if each["id"] == table) == 1
    assert not any("Outside the limits" in note["text"] for note in page.widgets("note"))
    assert len(page.figures) == 4 + has_dynamics(preset_setup(name))
    check_figures(page.figures)
    assert not [each for each in page.reply["view"]["regions"]["export"] if each.get("tone") == "warning"]
    # The maze opens with its straight move blocked, for the user to find a way round.
    assert ["hits" in text for text in warnings(page.edit("tab.motion"))] == [True] * (name == "planar-maze")
    assert not warnings(page.edit("motion.kind", "line"))


@pytest.mark.parametrize(("limit", "end"), [("", 190), (175, -170)])
def test_a_joint_goes_the_short_way_round_unless_its_limits_forbid_that(limit, end):
    page = Page("#preset=planar-2r").edit("link.low.1", limit and -limit).edit("link.high.1", limit)
    path = page.edit("joint.value.1", 170).edit("joint.value.1", -170).trace("θ₁", "position")["y"]
    assert (path[0], path[-1]) == pytest.approx((170, end))


def test_the_chosen_branch_outlasts_a_target_out_of_reach_and_a_singular_one():
    page = Page("#preset=planar-2r").edit("branch", "elbow down").edit("target.y", 0)
    for x in (5, 2, 1.5):
        page.edit("target.x", x)
    assert page.stored["branch"] == "elbow down"
    assert page.stored["joints"][1] > 0


def test_a_free_joint_keeps_its_present_value():
    page = Page("#preset=planar-2r").edit("target.y", 0)
    shoulder = page.stored["joints"][0]
    assert page.edit("target.x", 0).stored["joints"] == pytest.approx([shoulder, 180])
    assert "θ₁ free" in json.dumps(page.rows("Branches"), ensure_ascii=False)


def test_choosing_a_member_of_a_family_leaves_the_list_as_it_is():
    page = Page("#preset=planar-4r").edit("target.turned", "")
    before = [row[1:] for row in page.rows("Branches")]
    assert [row[1:] for row in page.edit("branch", "member 3").rows("Branches")] == before
    assert [f"{x:.2f}°" for x in page.stored["joints"]] == before[2]


def test_the_move_of_a_drag_starts_where_the_drag_did():
    page = Page()
    before, start = page.setup, page.stored["joints"]
    for x in (300, 320, 340):
        page.send(
            {"type": "drag", "view": "scene", "from": [0, 0], "at": [x, 150], "touch": False}, before=before
        )
    assert page.stored["motion"]["from"] == start
    assert page.reply["play"] is False


def test_the_scene_has_equal_scales():
    layout = Page().reply["view"]["figures"]["scene"]["layout"]
    margin = layout["margin"]
    across = np.ptp(layout["xaxis"]["range"]) / (layout["width"] - margin["l"] - margin["r"])
    assert np.ptp(layout["yaxis"]["range"]) / (layout["height"] - margin["t"] - margin["b"]) == pytest.approx(
        across
    )


def test_a_users_unit_is_not_markup_in_a_figure():
    figures = json.dumps(Page().edit("robot.unit", "<b>m</b>").reply["view"]["figures"])
    assert "<b>" not in figures
    assert "&lt;b&gt;m" in figures


def test_a_typed_number_is_shown_as_typed():
    page = Page().edit("link.length.1", "0.15005").edit("target.value.0", "12.345")
    fields = page.widgets("field") + page.on("robot").widgets("field")
    assert {"0.15005", "12.345"} <= {field["text"] for field in fields}


TEXTS = st.sampled_from(["0", "1", "-1", "0.3", "90", "-180", "1e-9", "1e9", "1e12", "1e-300", "", "x", "pi"])


@settings(max_examples=40)
@given(st.sampled_from(NAMES), st.sampled_from(TABS), st.data())
def test_any_edits_give_a_view_and_a_link_that_reopens_or_a_message_and_no_change(name, tab, data):
    page = Page(f"#preset={name}").edit(f"tab.{tab}")
    for _ in range(5):
        kinds = ("field", "select", "button", "radio", "checkbox")
        widget = data.draw(st.sampled_from([widget for kind in kinds for widget in page.widgets(kind)]))
        options = [value for value, _ in widget.get("options", [])] or [widget.get("value", "")]
        before = page.setup
        page.edit(widget["id"], data.draw(TEXTS if widget["kind"] == "field" else st.sampled_from(options)))
        assert "error" not in page.reply or page.setup == before
    assert Page("#" + page.reply["fragment"]).stored["mechanism"] == page.stored["mechanism"]
