"""The Python drawer beside a robot: what its code can do, and where that code goes."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest

from pykin.app.sharing.dialog import view as share_view
from pykin.setups.documents import read_setup
from pykin.setups.lesson.code import MAX_CODE
from pykin.setups.links import read_link
from tests.app.page import Page
from tests.app.programs import drawer, in_sandbox, in_the_manual
from tests.app.sets import shared
from tests.reference import planar_fk


def opened(preset):
    return Page(f"#preset={preset}").edit("python.open")


def said_by(page, code):
    return in_sandbox(code=code, setup=page.setup)[0]


def printed(page, code):
    return "".join(each.get("text") or each["fault"] for each in said_by(page, code))


@pytest.mark.parametrize(
    "preset",
    ["planar-2r", "planar-3r", "four-dof", "puma560", "planar-4r", "crank-rocker", "five-bar", "3-rpr"],
)
def test_each_line_of_the_starter_works(preset):
    page = opened(preset)
    said = said_by(page, re.sub(r"(?m)^# (?=stage\.|show\()", "", drawer(page)["code"]))
    assert not any("fault" in each for each in said)
    (pose,) = (each["pose"] for each in said if "pose" in each)
    assert "error" not in page.edit(drawer(page)["poses"], json.dumps(pose)).reply
    assert sum("play" in each or "steps" in each or "figure" in each for each in said) == 2
    for play in (each["play"] for each in said if "play" in each):
        assert page.send({"type": "frame", "pose": play["poses"][7], "path": play["path"]}).figures


def test_the_starter_prints_the_pages_branches():
    page = opened("planar-3r").type("Target x", 0.4)
    text = printed(page, drawer(page)["code"])
    cells = [cell for row in page.rows("Branches") for cell in row if isinstance(cell, str) and "°" in cell]
    assert len(cells) == 6
    assert re.findall(r"\S+°", text) == cells


def test_a_pose_keeps_the_target_only_if_it_reaches_it():
    page = opened("planar-2r")
    for code, target, joints in [("[0, np.pi / 2]", [1, 1], [0, 90]), ("[np.pi, 0]", [-2, 0], [180, 0])]:
        (said,) = said_by(page, f"stage.pose({code})")
        stored = page.edit(drawer(page)["poses"], json.dumps(said["pose"])).stored
        assert (stored["target"]["position"], stored["joints"]) == (target, joints)
        assert stored["target"].get("follows", False) == (target != [1, 1])


def test_a_list_is_played_straight_from_pose_to_pose():
    (said,) = said_by(opened("planar-2r"), "stage.play([[0, 0], [1, 0], [1, 2]], seconds=1.3)")
    q = np.radians([each["joints"] for each in said["play"]["poses"]])
    assert q[[0, 10, 20, 30, 40]] == pytest.approx(np.array([[0, 0], [0.5, 0], [1, 0], [1, 1], [1, 2]]))
    assert said["play"]["path"][30][:2] == pytest.approx(planar_fk([1, 1], [1, 1])[:2])


def test_poses_of_the_tool_are_played_without_a_swing_through_a_whole_turn():
    code = "stage.play(robot.fk([[a, 1, -2, 0.5, 1, 0] for a in np.linspace(2.8, 3.6, 5)]))"
    (said,) = said_by(opened("ur5"), code)
    assert np.abs(np.diff([each["joints"] for each in said["play"]["poses"]], axis=0)).max() < 2


def test_a_move_is_played_in_its_own_time():
    (said,) = said_by(opened("planar-2r"), "stage.play(pykin.cubic([1, 4], [[0, 0], [1, 1]]))")
    assert said["play"]["seconds"] == 3
    assert said["play"]["poses"][-1]["joints"] == pytest.approx([np.degrees(1)] * 2)


@pytest.mark.parametrize(
    ("code", "line", "words"),
    [
        ("x = 1\ndef f():\n    return robot.fk([1])\nf()", 3, "InputError: q: must hold 2 joint values"),
        ("x = 1\nif x\n    pass", 2, "SyntaxError: expected ':'"),
        ("\nassert 1 > 2, 'no'", 2, "AssertionError: no"),
        ("stage.pose([0, np.nan])", 1, "stage.pose"),
        ("stage.play([[0, 0], [1]])", 1, "stage.play, pose 2: must be 2 joint values"),
        ("import scikit", 1, "There is no module scikit"),
        ("input()", 1, "no keyboard"),
        ("plot([1, 2], [1, 2, 3])", 1, "has 3 rows in y"),
        ("def f():\n    f()\nf()", 2, "more calls"),
    ],
)
def test_an_error_points_at_the_students_own_line(code, line, words):
    (said,) = said_by(opened("planar-2r"), code)
    assert said["line"] == line
    assert words in said["fault"]
    assert ".py" not in said["fault"]


def test_a_flood_is_cut_to_its_start_and_its_end():
    page = opened("planar-2r")
    lines = printed(page, "for i in range(50_000): print(i)").splitlines()
    assert lines[:1000] + lines[-20:] == list(map(str, [*range(1000), *range(49_980, 50_000)]))
    assert lines[-21] == "… 48,980 lines are left out …"
    assert len(printed(page, "for i in range(10**5): print(i, end='')\nprint('x' * 10**7)")) < 400_000
    poses = said_by(page, "for i in range(5001): stage.pose([i / 5000, 0])")
    assert len(poses) < 500
    assert poses[-1]["pose"]["joints"][0] == pytest.approx(np.degrees(1))


def test_each_run_starts_with_fresh_names():
    page = opened("planar-2r")
    assert printed(page, "x = 1; print(x)") == "1\n"
    assert "NameError" in printed(page, "print(x)")


@pytest.mark.parametrize(
    "pose", ['{"joints": [1]}', '{"joints": [1, "x"]}', "[]", '{"joints": [1, 2], "x": 1}']
)
def test_the_page_checks_a_pose_like_any_input(pose):
    page = opened("planar-2r")
    before = page.setup
    assert "The code's pose" in page.edit(drawer(page)["poses"], pose).reply["error"]
    assert page.setup == before


def test_code_travels_as_text_and_is_never_run_on_the_way(tmp_path):
    code = f"open({str(tmp_path / 'ran')!r}, 'w')\n\tθ = '</script>'  # 🙂\n"
    page = opened("planar-2r").edit("python.code", code.replace("\n", "\r\n"))
    assert page.reply["keeping"]["authored"]
    assert drawer(Page(shared(page)))["code"] == code
    assert read_setup(page.edit("export.setup").reply["file"]["text"]).lesson.code == code
    attributes = share_view(read_setup(page.setup), {"here": "https://example.org/"})[1]["preview"]
    assert drawer(Page(shared(page)).send({"type": "redraw"}, embed=attributes))["code"] == code
    assert drawer(Page(shared(page)).send({"type": "redraw"}, embed={})) is None
    assert list(tmp_path.iterdir()) == []


def test_emptied_code_stays_empty_and_too_much_is_refused():
    page = opened("planar-2r").edit("python.code", "")
    assert drawer(page)["code"] == ""
    assert f"The limit is {MAX_CODE}" in page.edit("python.code", "x" * (MAX_CODE + 1)).reply["error"]


@pytest.mark.parametrize("preset", ["planar-3r", "puma560", "crank-rocker"])
def test_no_button_of_the_robot_tab_drops_the_code(preset):
    page = opened(preset).edit("python.code", "print(1)").edit("tab.robot")
    ids = [
        each["id"] for each in page.widgets("button") if "taken_by" not in each and "export" not in each["id"]
    ]
    assert len(ids) > 1
    for id, text in [*((id, "") for id in ids), ("toolbar.example", "scara")]:
        assert page.on("robot").edit(id, text).stored["code"] == "print(1)", id


def test_an_exercise_has_no_drawer_and_its_link_has_none_of_the_teachers_code():
    page = opened("planar-2r").edit("python.code", "answer = 42").edit("tab.practice")
    assert "42" not in page.on("practice").edit("set.add.pose").stored["set"]["problems"][0].get("code", "")
    assert drawer(page.edit("practice.start.pose")) is None
    assert read_link(shared(page)).lesson.code is None
    assert drawer(page.edit("practice.leave"))["code"] == "answer = 42"


def test_an_exercises_sandbox_needs_no_other_part_of_pykin():
    code = "import sys, pykin.drawer.requests; print([m for m in sys.modules if m.startswith('pykin.')])"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert set(re.findall(r"pykin\.(\w+)", modules)) == {"drawer"}


def test_the_manuals_script_draws_its_circle():
    played, plotted = said_by(opened("planar-2r"), in_the_manual("drawer"))
    path = np.array(played["play"]["path"])
    assert np.hypot(path[:, 0] - 1, path[:, 1] - 0.6) == pytest.approx(0.5, abs=2e-3)
    assert [len(curve["y"]) for curve in json.loads(plotted["figure"])["data"]] == [60, 60]


def test_a_late_pose_does_not_move_another_robot():
    page = opened("planar-2r")
    late, (said,) = drawer(page)["poses"], said_by(page, "stage.pose([1, 1])")
    before = page.edit("toolbar.example", "planar-rp").setup
    assert read_setup(before).title == "Polar RP"
    assert page.edit(late, json.dumps(said["pose"])).setup == before


def test_a_typed_robot_takes_the_poses_of_the_next_run():
    page = opened("articulated").edit("tab.robot").type("Row 2 a", "1/3").type("Row 2 alpha", "100/7")
    assert drawer(page)["poses"] == drawer(page.send({"type": "redraw"}))["poses"]
