import csv
import io
import json
import re

import numpy as np
import pytest

from pykin.app.workspace.job import Job
from pykin.app.workspace.jobs import _FINEST, work
from pykin.workspace.maps import Map, Slice
from tests.app.page import Page, walk
from tests.e2e.lab import link_to, number

TWO = {"mechanism": {"kind": "planar", "links": [{"length": 1}, {"length": 0.5}]}, "joints": [30, 60]}


def opened(setup, tab="motion"):
    return Page("#" + link_to(setup)).edit(f"tab.{tab}")


def fields(page, *names):
    texts = {field["name"]: field["text"] for field in page.widgets("field")}
    return [number(texts[name]) for name in names]


def numbers(page, name):
    return np.array([[number(cell) for cell in row[1:]] for row in page.rows(name)])


def said(page):
    return " ".join(widget["text"] for widget in page.widgets("status"))


def at(page, time):
    return numbers(page.send({"type": "moment"}, time=time), "Motion at the cursor")


def test_velocity_acceleration_and_force_go_both_ways_in_either_frame():
    page = opened(TWO, "velocity").edit("velocity.joint.0", "1 rad/s").edit("velocity.joint.1", "2 rad")
    assert fields(page, "Tool vx", "Tool vy") == [-2, 0.866]
    assert numbers(page, "Joint contributions").tolist() == [[-1, 0.866], [-1, 0]]
    expected = np.array([[-0.5, 0.866, 57.3], [-2, 0.866, 171.89]])
    assert numbers(page, "Link velocities") == pytest.approx(expected)
    arrow = page.trace("velocity")
    assert (arrow["y"][1] - arrow["y"][0]) / (arrow["x"][1] - arrow["x"][0]) == pytest.approx(
        -0.433, abs=1e-3
    )
    assert fields(page.edit("velocity.picture", "acceleration"), "Tool ax", "Tool ay") == [-0.866, -5]
    page.edit("velocity.tool.0", 0).edit("velocity.tool.1", 0)
    assert np.radians(fields(page, "Joint 1 acceleration", "Joint 2 acceleration")) == pytest.approx(
        [5.7735, -13.279], abs=1e-3
    )
    assert numbers(page.edit("velocity.picture", "force"), "Joint torques").tolist() == [[-8.66, 0]]
    page.edit("velocity.frame", "tool")
    assert (fields(page, "Tool Fx", "Tool Fy"), numbers(page, "Joint torques").tolist()) == (
        [-10, 0],
        [[-8.66, 0]],
    )


def test_a_given_tool_velocity_is_held_while_the_rates_grow():
    page = (
        opened(TWO, "velocity").edit("velocity.tool.0", 1).edit("velocity.tool.1", 0).edit("joint.value.1", 0)
    )
    rates = [abs(fields(page.edit("joint.value.2", bend), "Joint 2 rate")[0]) for bend in (30, 3, 0.3)]
    assert rates[2] > 9 * rates[1] > 80 * rates[0]
    assert "0.30° from a singularity: stretched elbow" in said(page)
    page.edit("joint.value.2", 0)
    assert "At a singularity: stretched elbow. The tool cannot move along (1.00, 0.00)" in said(page)
    assert page.trace("lost direction")["y"] == [0, 0]
    assert any("No joint rates give that" in note["text"] for note in page.widgets("note"))


@pytest.mark.parametrize("name", ["planar-2r", "planar-rp", "cartesian", "four-dof", "puma560", "panda"])
def test_nothing_is_infinite_with_every_joint_at_zero(name):
    stored = Page(f"#preset={name}").edit("velocity.tool.0", 1).stored
    page = opened(stored | {"joints": [0] * len(stored["joints"]), "branch": "kept"}, "velocity")
    for picture in ("velocity", "acceleration", "force"):
        view = json.dumps(page.edit("velocity.picture", picture).reply["view"])
        assert not {"inf", "-inf", "nan"} & set(view.lower().replace('"', " ").split()), picture


def worked_out(page):
    while page.reply["working"]:
        page.send({"type": "work"})
    return page


def test_a_map_refines_in_steps_and_can_be_stopped_and_taken_up_again():
    page = opened(TWO, "workspace").edit("workspace.map", "branches")
    assert page.reply["working"]
    assert not page.edit("jobs.stop").reply["working"]
    assert numbers(worked_out(page.edit("jobs.go")), "Regions").tolist() == [[6.28]]
    page.send({"type": "drag", "view": "scene", "from": [300, 200], "at": [320, 200], "touch": False})
    assert len(page.reply["view"]["figures"]["scene"]["layout"]["shapes"]) == 3


def test_a_slow_map_starts_as_a_draft_and_the_tab_says_so(monkeypatch):
    monkeypatch.setitem(_FINEST, False, 104)
    page = Page("#preset=jaco2").seen_from("side").edit("tab.workspace").edit("workspace.map", "branches")

    def notes():
        return " ".join(node["text"] for node in walk(page.reply["view"]["regions"]) if "text" in node)

    while not re.search("Refining: 52", notes()) and page.reply["working"]:
        page.send({"type": "work"})
    assert "is a draft, with the tool tilted by 1°" in notes()
    assert page.seen_from("side").figures["side"]["layout"]["shapes"]
    worked_out(page)
    assert "Grid: 104 × 104" in notes()
    assert "draft" not in notes()


def test_no_other_view_is_worked_on_until_the_one_on_show_is_usable():
    done = []

    def steps(name):
        for cells in (13, 26, 52, 104):
            done.append((name, cells))
            yield Map(Slice((0, 1), 0.0, 0j, 1 + 1j), np.zeros((cells + 1, cells + 1), int))

    jobs = {name: Job(name, steps(name)) for name in ("scene", "side")}
    while any(job.running for job in jobs.values()):
        work(jobs, "side")
    assert done[:4] == [("side", 13), ("side", 26), ("side", 52), ("scene", 13)]


def test_a_slice_follows_the_target_and_the_other_is_kept():
    page = worked_out(Page("#preset=articulated").edit("tab.workspace"))
    page.edit("target.z", 0.6)
    assert not page.seen_from("top").figures["scene"]["layout"]["shapes"]
    assert page.seen_from("side").figures["side"]["layout"]["shapes"]
    assert page.figures["solid"]["surface"]["triangles"]


def test_the_joint_plane_has_the_singular_curves_and_the_branches():
    page = opened(TWO, "workspace")
    assert {round(y) for y in page.trace("singular", "plane")["y"] if y is not None} == {-180, 0, 180}
    assert [page.trace("elbow down", "plane")[axis][0] for axis in "xy"] == pytest.approx([30, 60])
    assert page.trace("elbow up", "plane")["y"] == pytest.approx([-60])


@pytest.mark.parametrize(
    ("rule", "lists", "polynomials"),
    [
        ("auto", ["15; 75", "0 3"], ["15 + 20 t² − 4.4444 t³"]),
        ("auto", ["5, 15, 40", "0,1,2"], ["5 + 12.5 t² − 2.5 t³", "15 + 17.5 t + 40 t² − 32.5 t³"]),
        (
            "smooth",
            ["[5, 15, 40]", "0; 1; 2"],
            ["5 + 3.75 t² + 6.25 t³", "15 + 26.25 t + 22.5 t² − 23.75 t³"],
        ),
        (
            "given",
            ["0 20 50 70", "0 2 4 6", "0 10 5 0"],
            ["10 t² − 2.5 t³", "20 + 10 t + 10 t² − 3.75 t³", "50 + 5 t + 10 t² − 3.75 t³"],
        ),
    ],
)
def test_one_joint_is_planned_as_in_homework(rule, lists, polynomials):
    page = Page().edit("motion.alone", 1).edit("motion.rule", rule)
    for key, text in zip(("points", "times", "velocities"), lists, strict=False):
        page.edit(f"motion.list.{key}", text)
    assert [row[1] for row in page.rows("Polynomials")] == [f"θ₂ = {each}" for each in polynomials]


@pytest.mark.parametrize(("limits", "halfway"), [(None, 180), ([-270, 270], 180), ([-175, 175], 0)])
def test_from_170_to_minus_170_goes_the_short_way_unless_limits_forbid(limits, halfway):
    arm = {"kind": "planar", "links": [{"length": 1, "limits": limits}]}
    assert at(opened({"mechanism": arm, "joints": [-170], "motion": {"from": [170]}}), 1)[0, 0] == halfway


def route(*points, lengths=(1, 1)):
    page = opened(
        {"mechanism": {"kind": "planar", "links": [{"length": x} for x in lengths]}, "joints": [0, 90]}
    )
    for x, y in points:
        page.edit("target.x", x).edit("target.y", y).edit("waypoint.add")
    return page


def test_waypoints_are_typed_reordered_removed_and_keep_their_own_branch():
    page = (
        route((1, 1), (-1, 1), (0, 1.5)).edit("waypoint.branch.1", "elbow up").edit("waypoint.time.2", "5 s")
    )
    assert (at(page, 2)[:, 0] % 360).tolist() == [180, 270]
    page.edit("waypoint.up.1").edit("waypoint.y.2", 1.2)
    stored = [
        (each["time"], each["target"]["position"], each["branch"])
        for each in page.stored["motion"]["waypoints"]
    ]
    assert stored == [(0, [-1, 1], "elbow up"), (2, [1, 1], "elbow down"), (5, [0, 1.2], "elbow down")]
    page.edit("waypoint.remove.0").edit("waypoint.editing", 0).edit("target.x", 0.5)
    assert fields(page, "Waypoint 1 time", "Waypoint 1 x", "Waypoint 2 x") == [2, 0.5, 0]
    assert Page("#" + page.reply["fragment"]).stored == page.stored


@pytest.mark.parametrize("edit", [("link.length.1", 1.3), ("link.add", ""), ("robot.table", "")])
def test_waypoints_stay_put_when_the_robot_is_edited(edit):
    page = route((1, 1), (-1, 1)).edit(*edit).edit("motion.plots", "tool")
    assert np.array([at(page, time)[:2, 0] for time in (0, 2)]) == pytest.approx(np.array([[1, 1], [-1, 1]]))


def test_a_trapezoid_obeys_the_limits_that_are_typed():
    page = (
        route((1, 1), (-1, 1))
        .edit("motion.kind", "trapezoid")
        .edit("motion.speed.0", 20)
        .edit("motion.acceleration.0", 10)
    )
    assert page.reply["view"]["duration"] == pytest.approx(90 / 20 + 20 / 10)
    assert at(page, 3).tolist() == [[40, 20, 0], [90, 0, 0]]
    assert "more than a day" in page.edit("motion.speed.0", 1e-9).reply["error"]


def test_a_whole_circle_goes_on_through_its_waypoints_without_stopping():
    page = (
        route((1.5, 0), (1, 0.5), (0.5, 0), (1.5, 0))
        .edit("motion.kind", "circle")
        .edit("motion.plots", "tool")
    )
    x, y = (np.array(page.trace(name, "position")["y"]) for name in "xy")
    assert np.hypot(x - 1, y) == pytest.approx(0.5, abs=1e-5)
    assert np.unwrap(np.arctan2(y, x - 1))[-1] == pytest.approx(2 * np.pi, abs=1e-4)
    assert at(page, 2)[0, 1] < -0.3


def test_a_line_says_where_it_leaves_and_that_it_cannot_change_branch():
    page = route((1, 0.3), (-1, 0.3), lengths=(1, 0.5)).edit("motion.kind", "line")
    assert "The path leaves the workspace" in said(page)
    assert page.trace("marks")["x"] == pytest.approx([0.4], abs=1e-3)
    assert page.trace("path not taken")["x"] == pytest.approx([0.4, -1], abs=1e-3)
    speeds = page.reply["view"]["figures"]["velocity"]["layout"]["yaxis"].get("range", [0])
    assert max(np.abs(speeds)) < 1000
    assert min(page.trace("trace")["y"]) >= 0.3 < max(page.trace("trace")["y"])
    page = route((1, 1), (-1, 1)).edit("waypoint.branch.1", "elbow up").edit("motion.kind", "line")
    assert "At 2.00 s: The arm cannot jump between branches, so it arrives as “elbow down”" in said(page)


def test_the_block_waits_is_carried_with_the_tool_down_and_stays():
    page = Page("#preset=pick-and-place")
    assert "At" not in said(page)

    def block(time):
        assert at(page, time)[1:, 0].sum() == pytest.approx(-90, abs=0.02)
        return page.in_space("object")[0]

    places = [[22, -14, 2], [22, -14, 2], [22, -14, 8], [18, 4, 14], [14, 22, 2]]
    assert np.array([block(time) for time in (1, 2.9, 3.5, 5, 8.5)]) == pytest.approx(
        np.array(places), abs=1e-3
    )


def test_the_samples_are_at_20_hz_and_agree_with_their_own_differences():
    page = Page("#preset=pick-and-place").edit("export.samples")
    assert len(page.reply["file"]["text"].splitlines()) == 1 + 171
    page.edit("motion.rate", "400 Hz").edit("export.samples")
    rows = list(csv.DictReader(io.StringIO(page.reply["file"]["text"].removeprefix("\ufeff"))))
    column = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    pairs = [("q2 (deg)", "q2 velocity (deg/s)"), ("y (cm)", "vy (cm/s)"), ("vy (cm/s)", "ay (cm/s^2)")]
    for value, rate in pairs:
        assert np.gradient(column[value], column["t (s)"], edge_order=2) == pytest.approx(
            column[rate], abs=0.005 * np.abs(column[rate]).max()
        )


MANY = {"motion": {"waypoints": [{"time": t, "joints": [t, 60]} for t in range(200)]}}


def test_what_cannot_be_planned_gets_a_message_and_nothing_is_lost():
    page = opened(TWO | MANY).edit("motion.rate", 1000)
    before = page.setup
    for id, text, message in [
        ("waypoint.time.3", 2, "times must increase, but point 4, at 2 s, is not after point 3"),
        ("motion.speed.0", 0, "Joint 1 speed limit: must be above zero"),
        ("motion.rate", 0, "Sample rate: must be above zero"),
        ("waypoint.add", "", "201 waypoints are too many. The limit is 200"),
        ("export.samples", "", "199,001 samples. The limit is 100,000"),
    ]:
        assert message in page.edit(id, text).reply["error"]
        assert page.setup == before
