"""Obstacles in the page."""

import json
import runpy

import numpy as np
import pytest

import pykin
from pykin.app.files.export_files import cell_code
from pykin.setups.documents import read_setup
from tests.app.page import Page, warnings


def page_of(arm):
    return Page("#" + arm.link().partition("#")[2])


def arm_of(page):
    return pykin.load("https://example.org/#" + page.reply["fragment"])


def finished(page):
    while page.reply["working"]:
        page.send({"type": "work"})
    return page


def with_a_post_at(x, y):
    page = Page("#preset=planar-2r").edit("tab.workspace").edit("cell.add.sphere")
    name = page.stored["cell"]["obstacles"][0]["name"]
    return page.type(f"{name} radius", 0.1).type(f"{name} x", x).type(f"{name} y", y).type("Name", "post")


def elbow_of(page):
    return pykin.preset("planar-2r").link_frames(np.radians(page.stored["joints"]))[1, :2, 3]


def test_the_arm_leaves_a_branch_that_an_obstacle_is_put_into():
    plain = Page("#preset=planar-2r")
    page = with_a_post_at(*elbow_of(plain))
    assert page.stored["branch"] != plain.stored["branch"]
    rows = [json.dumps(row) for row in page.rows("Branches")]
    assert ["hits post" in row for row in rows] == [plain.stored["branch"] in row for row in rows]


@pytest.mark.parametrize(("field", "text"), [("post radius", "0"), ("post x", "far"), ("Name", " ")])
def test_a_refused_value_changes_nothing(field, text):
    page = with_a_post_at(3, 3)
    before = page.setup
    assert page.type(field, text).reply["error"]
    assert page.setup == before


def test_a_way_round_the_maze_becomes_waypoints_that_touch_nothing_and_is_always_the_same():
    first, second = (finished(Page("#preset=planar-maze").edit("way.find")) for _ in range(2))
    assert first.setup == second.setup
    assert not warnings(first)
    waypoints = first.stored["motion"]["waypoints"]
    move = pykin.cubic(
        [each["time"] for each in waypoints], np.radians([each["joints"] for each in waypoints])
    )
    q = move.sample(np.linspace(0, move.duration, 2000))[0]
    maze = pykin.preset("planar-maze")
    assert not maze.collides(q).any()
    assert q[0] == pytest.approx(np.radians([-20, 30]))
    assert maze.fk(q[-1])[:2, 3] == pytest.approx([-1.2, 0.9])


def test_the_block_that_is_carried_can_hit_what_the_arm_clears():
    page = Page("#preset=over-the-wall").edit("tab.workspace").edit("cell.select", "wall")
    page.type("wall z", 8.8).edit("tab.motion")
    assert "the block hits wall" in warnings(page)[0]
    assert not warnings(finished(page.edit("way.find")))
    grips = [each.get("grip", False) for each in page.stored["motion"]["waypoints"]]
    assert np.count_nonzero(np.diff(grips)) == 2


def test_a_work_frame_carries_its_obstacles_and_the_target():
    page = with_a_post_at(3, 3).edit("cell.add.frame")
    (name,) = page.stored["cell"]["frames"]
    page.edit("cell.targets.1", "on").edit("cell.select", "post").edit("cell.frame.0", name).edit(
        "cell.select", name
    )
    target, x = page.stored["target"]["position"], page.stored["cell"]["frames"][name]["xyz"][0]
    page.type(f"{name} x", x - 0.25)
    assert page.stored["target"]["position"] == pytest.approx([target[0] - 0.25, target[1]])
    assert arm_of(page).obstacles[0].origin.xyz == pytest.approx((2.75, 3, 0))


def test_a_self_motion_goes_to_its_clearest_pose():
    arm = pykin.planar([1, 1, 1]).with_obstacles(
        [pykin.sphere(0.2, (0.8, 0.9)), pykin.sphere(0.2, (0.5, -1.2))]
    )
    page = page_of(arm).edit("target.turned", "").type("Target x", 1.5).type("Target y", 0)
    page.edit(next(each["id"] for each in page.widgets("button") if "Clear of" in json.dumps(each)))
    (curve, *others) = arm.self_motions(position=(1.5, 0)).curves
    best = arm.clearance(np.vstack([each.q for each in (curve, *others)])).max()
    assert arm.clearance(np.radians(page.stored["joints"])) >= best - 0.01


@pytest.mark.parametrize("name", ["planar-maze", "over-the-wall"])
def test_an_exported_script_has_the_obstacles(name, tmp_path):
    arm = pykin.preset(name)
    (tmp_path / "cell.py").write_text(cell_code(read_setup(Page(f"#preset={name}").setup)))
    given = {"arm": arm.with_obstacles([]), "pykin": pykin, "DEG": np.pi / 180}
    q = np.random.default_rng(0).uniform(-3, 3, (50, arm.dof))
    assert runpy.run_path(tmp_path / "cell.py", given)["arm"].clearance(q) == pytest.approx(arm.clearance(q))


def test_an_exported_script_has_a_robots_own_shapes(tmp_path, capsys):
    ball = '<collision><origin xyz="0.5 0 0"/><geometry><sphere radius="0.3"/></geometry></collision>'
    (tmp_path / "arm.urdf").write_text(
        f"""<robot name="r"><link name="base"/><link name="arm">{ball}</link><link name="tip"/>
        <joint name="j" type="continuous"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/></joint>
        <joint name="t" type="fixed"><parent link="arm"/><child link="tip"/><origin xyz="1 0 0"/></joint>
        </robot>"""
    )
    arm = pykin.load(tmp_path / "arm.urdf").with_obstacles([pykin.sphere(0.1, (0.5, 0, 0.35), name="lamp")])
    variables = {}
    exec(page_of(arm).edit("export.script").reply["file"]["text"], variables)
    assert "of a move, arm hits lamp" in capsys.readouterr().out
    assert variables["arm"].clearance([np.pi]) == pytest.approx(np.hypot(1, 0.35) - 0.4, abs=0.01)


def test_a_via_point_that_a_work_frame_has_carried_into_an_obstacle_is_left_out():
    arm = pykin.planar([1, 1]).with_obstacles([pykin.sphere(0.08, (1.6, 0.9))])
    page = page_of(arm).edit("tab.motion")
    for place in [(1.5, -0.3), (1.3, 0.9), (0, 1.5)]:
        for index, angle in enumerate(np.degrees(arm.ik(position=place)[0].q)):
            page.edit(f"joint.value.{index + 1}", angle)
        page.edit("waypoint.add")
    page.edit("tab.workspace").edit("cell.add.frame")
    (name,) = page.stored["cell"]["frames"]
    page.edit("cell.targets.1", "on").edit("cell.select", name)
    page.type(f"{name} x", page.stored["cell"]["frames"][name]["xyz"][0] + 0.3)
    assert "leaves out 1 unnamed waypoint" in finished(page.edit("way.find")).reply["removed"]
    assert not warnings(page)
    ends = [page.stored["motion"]["waypoints"][i]["joints"] for i in (0, -1)]
    assert arm.fk(np.radians(ends))[:, :2, 3] == pytest.approx(np.array([(1.8, -0.3), (0.3, 1.5)]))


def test_the_goal_of_a_way_round_is_dragged_with_the_target_over_it():
    page = finished(Page("#preset=planar-maze").edit("way.find"))
    drag = {
        "type": "drag",
        "view": "scene",
        "from": [0, 0],
        "at": [400, 200],
        "touch": False,
        "held": {"kind": "target"},
    }
    goal = page.send(drag).stored["motion"]["waypoints"][-1]["target"]["position"]
    assert goal == page.stored["target"]["position"] != pytest.approx([-1.2, 0.9], abs=0.1)


def test_an_embed_without_tabs_has_no_crosses_that_it_cannot_explain():
    def crosses(**embed):
        page = Page("#preset=planar-maze").send({"type": "redraw"}, **embed)
        return sum(len(each["x"]) for each in page.figures["scene"]["data"] if each["name"] == "marks")

    assert (crosses(), crosses(embed={})) == (3, 0)


def test_a_long_name_keeps_both_its_ends_in_the_scene():
    page = with_a_post_at(1, -1).type("Name", "Infeed conveyor guard, left side panel 2")
    assert "Infeed co…panel 2" in json.dumps(page.figures["scene"], ensure_ascii=False)
