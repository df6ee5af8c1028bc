"""Multiplying all lengths, and converting the unit: every length goes along, and no angle changes."""

import csv
import io
import re

import numpy as np
import pytest

from pykin.serial.forward import tool_pose
from pykin.setups.documents import read_setup
from pykin.setups.presets import NAMES
from tests.app.page import Page
from tests.app.test_tabs import opened

RACK_AND_PINION = {
    "kind": "urdf",
    "joints": [
        {"name": "pinion", "type": "revolute", "parent": "a", "child": "b", "axis": [0, 0, 1]},
        {
            "name": "rack",
            "type": "prismatic",
            "parent": "b",
            "child": "c",
            "origin": {"xyz": [0.3, 0, 0.1]},
            "mimic": "pinion",
            "multiplier": 0.05,
            "offset": 0.02,
        },
        {
            "name": "lift",
            "type": "prismatic",
            "parent": "c",
            "child": "d",
            "axis": [0, 0, 1],
            "limits": [0, 0.4],
            "max_velocity": 0.2,
        },
        {"name": "nut", "type": "revolute", "parent": "d", "child": "e", "mimic": "lift", "multiplier": 3},
        {"name": "tip", "type": "fixed", "parent": "e", "child": "f", "origin": {"xyz": [0, 0.2, 0]}},
    ],
    "visuals": [{"link": "b", "shape": "box", "size": [0.1, 0.2, 0.3], "origin": {"xyz": [0, 0, 0.1]}}],
}
NAMED_TABLE = {
    "kind": "dh",
    "rows": [
        {"type": "R", "a": "L1 + 0.1", "alpha": "twist", "name": "waist"},
        {"type": "P", "a": "L1", "limits": [0.1, 0.5]},
        {"type": "P", "alpha": 40, "follows": "waist", "multiplier": 0.1},
    ],
    "constants": {"L1": 0.4, "twist": 60},
    "base": {"xyz": [0.1, 0.2, 0.3], "rpy": [10, 0, 0]},
    "tool": {"xyz": [0, 0.1, 0.2]},
}
SCREWS = {
    "kind": "screws",
    "home": [[1, 0, 0, 0.7], [0, 1, 0, 0.1], [0, 0, 1, 0.2], [0, 0, 0, 1]],
    "axes": [[0, 0, 1, 0.1, -0.2, 0], [0, 0, 0, 0, 0.6, 0.8]],
    "limits": [[-90, 90], [0, 0.5]],
}


def move_table(page):
    rows = list(csv.reader(io.StringIO(page.edit("export.samples").reply["file"]["text"])))
    return rows[0], np.array([[float(cell) for cell in row] for row in rows[1:]])


def with_a_route(name):
    """With three waypoints, each a small step of the joints from the last."""
    page = Page(f"#preset={name}").edit("tab.motion").edit("waypoint.clear")
    for joint in (0, -1, 0):
        page.edit("waypoint.add")
        setup = read_setup(page.setup)
        index = joint % len(setup.joints)
        value = setup.joints[index] + 0.04 * setup.robot.actuators.scale[index]
        page.edit(f"joint.value.{index + 1}", setup.display.joints[index].full(value))
    return page


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("planar-rpr", "circle"),
        ("planar-prr", "trapezoid"),
        ("stanford", "line"),
        ("scara", "cubic"),
        ("panda", "circle"),
        ("3-rpr", "cubic"),
        ("five-bar", "line"),
        ("excavator", "cubic"),
    ],
)
def test_a_multiplied_robot_makes_the_same_move_with_every_length_multiplied(name, kind):
    page = with_a_route(name).edit("motion.kind", kind).edit("robot.unit", "m")
    headings, before = move_table(page)
    page.edit("robot.scale", "10")
    assert page.reply["removed"] == "All lengths were multiplied by 10."
    are_lengths = np.array([bool(re.search(r"\(m[/)]", heading)) for heading in headings])
    assert are_lengths.sum() >= 2
    after = move_table(page)[1] / np.where(are_lengths, 10, 1)
    assert after == pytest.approx(before, abs=1e-4 * np.abs(before).max())
    assert len(page.stored["motion"]["waypoints"]) == 3


@pytest.mark.parametrize("name", NAMES)
def test_every_example_keeps_its_branch_and_meets_its_target_when_multiplied(name):
    page = Page(f"#preset={name}").edit("tab.solve")

    def chosen():
        while page.reply["working"]:
            page.send({"type": "work"})
        return [radio["text"] for radio in page.widgets("radio") if radio["checked"]]

    before, was = read_setup(page.setup), chosen()
    after = read_setup(page.edit("robot.scale", "1000").setup)
    assert after.robot.size == pytest.approx(1000 * before.robot.size)
    assert after.at_tool("position").position == pytest.approx(
        1000 * np.array(before.at_tool("position").position), abs=1e-6
    )
    assert after.target.position == pytest.approx(1000 * np.array(before.target.position), abs=1e-6)
    assert chosen() == was


@pytest.mark.parametrize("mechanism", [RACK_AND_PINION, NAMED_TABLE, SCREWS], ids=lambda each: each["kind"])
def test_a_multiplied_arm_is_similar_at_any_joint_values(mechanism):
    page = opened({"mechanism": mechanism, "joints": [20, 0.2]}, "robot")
    before, after = read_setup(page.setup).chain, read_setup(page.edit("robot.scale", "7").setup).chain
    q = np.random.default_rng(0).uniform(-1, 1, (20, 2))
    expected = tool_pose(before, q)
    expected[:, :3, 3] *= 7
    assert tool_pose(after, q * [1, 7]) == pytest.approx(expected)
    assert after.limits == pytest.approx(before.limits * [1, 7])
    assert after.velocity_limits == pytest.approx(before.velocity_limits * [1, 7])


def test_names_and_visuals_are_multiplied_and_named_angles_are_not():
    table = opened({"mechanism": NAMED_TABLE}, "robot").edit("robot.scale", "10").stored["mechanism"]
    assert (table["constants"], table["rows"][0]["a"]) == ({"L1": 4, "twist": 60}, "L1 + 1")
    urdf = opened({"mechanism": RACK_AND_PINION}, "robot").edit("robot.scale", "10").stored["mechanism"]
    assert (urdf["visuals"][0]["size"], urdf["visuals"][0]["origin"]) == ([1, 2, 3], {"xyz": [0, 0, 1]})


SLIDER = {
    "unit": "m",
    "mechanism": {"kind": "planar", "links": [{"length": 1}, {"type": "P", "length": 0, "limits": [0, 0.5]}]},
    "joints": [30, 0.25],
    "motion": {
        "from": [10, 0.1],
        "waypoints": [{"time": 0, "joints": [5, 0.2], "velocities": [4, 0.03]}],
        "alone": {"joint": 1, "times": [0, 2], "points": [0.1, 0.4], "velocities": [0, 0.05]},
        "max_velocity": [45, 0.3],
        "max_acceleration": [90, 0.6],
    },
    "velocity": {
        "joint_rates": [20, 0.1],
        "tool_acceleration": [0.1, 0.2, 0, 0, 0, 15],
        "wrench": [3, 4, 0, 0, 0, 2],
    },
    "view": {"window": [-1, -0.5, 2, 1.5]},
}


def test_converting_the_unit_keeps_the_robot_its_speeds_and_its_loads():
    page = opened(SLIDER, "robot").edit("robot.convert", "mm")
    stored, motion = page.stored, page.stored["motion"]
    assert (stored["unit"], stored["joints"], motion["from"]) == ("mm", [30, 250], [10, 100])
    assert stored["mechanism"]["links"][1]["limits"] == [0, 500]
    assert motion["waypoints"][0]["velocities"] == [4, 30]
    assert motion["alone"] == {"joint": 1, "times": [0, 2], "points": [100, 400], "velocities": [0, 50]}
    assert (motion["max_velocity"], motion["max_acceleration"]) == ([45, 300], [90, 600])
    assert stored["velocity"] == {
        "joint_rates": [20, 100],
        "tool_acceleration": [100, 200, 0, 0, 0, 15],
        "wrench": [3, 4, 0, 0, 0, 2000],
    }
    assert stored["view"]["window"] == [-1000, -500, 2000, 1500]


def test_renaming_the_unit_keeps_the_numbers_and_says_what_that_does_to_the_size():
    page = opened(SLIDER, "robot").edit("robot.unit", "mm")
    assert page.stored["joints"] == [30, 0.25]
    assert "1000 times smaller" in page.reply["removed"]
    assert page.edit("robot.unit", "millimetres").reply["removed"] == ""
    assert "robot.convert" not in [each["id"] for each in page.edit("robot.unit", "studs").widgets("select")]


@pytest.mark.parametrize("text", ["0", "-2", "1e300", "twice"])
def test_a_factor_that_makes_no_robot_is_refused_and_nothing_changes(text):
    page = opened(SLIDER, "robot")
    before = page.setup
    assert page.edit("robot.scale", text).reply["error"]
    assert page.setup == before
