"""Jobs in the page, and what is taken away from it."""

import base64
import csv
import io
import json
import re
from html.parser import HTMLParser

import numpy as np
import pytest

import pykin
from pykin.app.job import places, search
from pykin.app.job.overlay import overlay
from pykin.app.screen import Screen
from pykin.app.stage.staging import branches
from pykin.cli import main
from pykin.scene.contents import Scene
from pykin.setups.documents import read_setup
from pykin.setups.job.paths import with_job
from tests.app.page import Page, warnings
from tests.app.test_cell import finished, page_of

PICKS = "name,x,y,z,rx,ry,rz,grip\npick,-500,-200,100,3.14159265,0,0,1\nplace,-400,300,150,0,3.14159265,0,0\n"


def dropped(page, text, name="picks.csv", **answers):
    data, options = text.encode(), {f"import.job.{key}": value for key, value in answers.items()}
    file = {
        "name": name,
        "sizes": {name: len(data)},
        "size": len(data),
        "data": base64.b64encode(data).decode(),
    }
    return finished(page.send({"type": "import", "options": options, **file}))


def said(page):
    return " ".join(each["text"] for each in page.widgets("status"))


def saved(page, kind):
    return page.edit(f"export.{kind}").reply["file"]["text"]


def columns(text):
    rows = list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


@pytest.fixture
def picks():
    return finished(dropped(Page("#preset=ur5e"), PICKS, orientation="vector").type("Approach", 80))


def test_a_list_is_asked_about_and_then_has_a_band_for_each_branch():
    page = dropped(Page("#preset=ur5e"), PICKS)
    assert "job" not in page.stored["motion"]
    assert [each["name"] for each in page.widgets("select") if not each["text"]] == ["rx, ry and rz are"]
    assert "8 of 8 routes can do the job" in said(dropped(page, PICKS, orientation="vector"))
    assert len(page.widgets("band")) == 8
    assert Page("#" + page.reply["fragment"]).stored == page.stored


def test_the_tool_comes_straight_in_grips_and_goes_straight_out(picks):
    move = columns(saved(picks, "samples"))
    is_low = move["z (mm)"] < 179
    at_the_pick = is_low & (move["y (mm)"] < -150)
    assert move["x (mm)"][at_the_pick] == pytest.approx(-500, abs=0.05)
    picked, placed = np.flatnonzero(np.diff(move["grip"]))
    assert move["z (mm)"][[picked, placed]] == pytest.approx([100, 150], abs=2)


def test_a_click_on_a_band_takes_that_route_and_goes_there(picks):
    label = picks.widgets("band")[3]["name"].removeprefix("Place on the route ")
    picks.slide("job.place.3", 1)
    assert (picks.stored["motion"]["job"]["route"], len(picks.widgets("band"))) == (label, 8)
    assert picks.stored["target"]["position"] == pytest.approx([-400, 300, 230], abs=1e-4)


def test_a_point_is_edited_and_a_refused_value_changes_nothing(picks):
    picks.edit("job.point", 1).type("Point 2 wait", "2 s").type("Point 2 z", "2 m")
    assert "No branch can be used at point 2." in warnings(finished(picks))[0]
    before = picks.setup
    assert picks.type("Point 2 speed", "-1").reply["error"]
    assert picks.setup == before
    assert "cannot be run" in picks.edit("export.urscript").reply["error"]
    assert picks.edit("export.samples").reply["file"]["name"].endswith("-target-not-reached.csv")


def test_a_revised_list_keeps_the_settings(picks):
    assert dropped(picks, "x,y,z\n-500,0,100").stored["motion"]["job"]["approach"] == 80


def test_without_a_floor_the_route_that_is_taken_stays_above_the_base(picks):
    q = np.radians(np.transpose([columns(saved(picks, "samples"))[f"q{i} (deg)"] for i in range(1, 7)]))
    assert pykin.preset("ur5e").link_frames(q)[..., 2, 3].min() >= 0
    assert "under its base" in json.dumps(picks.edit("job.route", "left, elbow down").widgets("note"))


def test_its_own_move_comes_back_as_a_job_with_the_same_poses():
    text = saved(Page("#preset=pick-and-place"), "samples")
    page = dropped(Page("#preset=four-dof"), text, "move.csv")
    given, again = columns(text), columns(saved(page, "samples"))
    assert given["t (s)"][-1] <= again["t (s)"][-1] < 2 * given["t (s)"][-1]
    q, other = (np.transpose([each[f"q{i} (deg)"] for i in range(1, 5)]) for each in (given, again))
    assert abs(q[:, None] - other).max(axis=2).min(axis=1).max() < 2
    assert other[[0, -1]] == pytest.approx(q[[0, -1]])


def test_typed_text_leaves_ink_as_it_plays_and_the_pen_is_in_the_csv():
    page = finished(Page("#preset=planar-2r").edit("tab.motion").type("Text to write", "HI"))
    duration = page.reply["view"]["duration"]

    def strokes(time):
        xs = page.send({"type": "moment"}, time=time).trace("ink")["x"]
        return xs.count(None) + (xs[-1] is not None)

    assert [strokes(0.1 * duration), strokes(duration)] == [1, 4]
    assert np.count_nonzero(np.diff(columns(saved(page, "samples"))["pen"], prepend=0) > 0) == 4


def test_a_drag_draws_a_stroke():
    page = Page("#preset=planar-2r").edit("tab.motion").edit("job.pen.start")
    for start in ([400, 200], [300, 150]):
        before = page.setup
        for step in ([20, 0], [40, 0], [40, 30]):
            action = {
                "type": "drag",
                "view": "scene",
                "from": start,
                "at": np.add(start, step).tolist(),
                "touch": False,
            }
            page.send(action, before=before)
    assert [line[-1] for line in page.stored["motion"]["job"]["points"][1:]] == list("011011")
    assert "Cycle time" in said(finished(page.send({"type": "redraw"})))


def test_waypoints_become_a_job_with_their_grips():
    page = finished(Page("#preset=pick-and-place").edit("job.waypoints"))
    assert "Cycle time" in said(page)
    assert np.count_nonzero(np.diff(columns(saved(page, "samples"))["grip"])) == 2


def test_many_waypoints_are_a_compact_table():
    arm = pykin.planar([1, 1])
    page = Page(
        "#" + arm.link(move=pykin.cubic(np.arange(90), np.linspace((0, 1), (2, 2), 90))).partition("#")[2]
    )
    assert (
        len(page.rows("All waypoints")),
        [each for each in page.widgets("field") if "Waypoint" in each["name"]],
    ) == (90, [])
    assert len(page.edit("waypoint.editing.listed", 40).rows("Waypoints")) == 1


@pytest.mark.parametrize("moving", ["base", "job"])
def test_the_map_has_just_the_places_from_which_the_job_can_be_done(moving):
    arm = pykin.planar([1, 0.6], limits=[(-2, 2), (-2.5, 2.5)]).with_obstacles([pykin.sphere(0.2, (0, 1))])
    page = dropped(page_of(arm), "x,y,move\n3,0,\n3,1,line\n3.5,1,line")
    found = places.places_of(read_setup(finished(page.edit(f"job.map.{moving}")).setup))
    corners, centre = np.array([3, 3 + 1j, 3.5 + 1j]), 3.25 + 0.5j
    steps, outcomes = np.arange(-4, 5) * round(0.4 / found.step), set()
    for place in (
        found.step
        * (steps[:, None] + 1j * steps + (round(3 / found.step) if moving == "base" else 0)).ravel()
    ):
        there = arm.with_base(pykin.pose((place.real, place.imag, 0))) if moving == "base" else arm
        points = corners if moving == "base" else corners + place - centre
        routes = there.routes(np.column_stack([points.real, points.imag]))
        outcomes.add(can := any(each.feasible for each in routes))
        assert can == any(abs(place - each) < 1e-9 for each in found.feasible), place
    assert outcomes == {True, False}
    assert "Cycle time" in said(finished(page.edit("job.map.best")))


def test_a_trapezoid_through_the_wrists_singularity_is_marked():
    move = pykin.trapezoid([0, 0.3, -0.3, 0, -0.5, 0], [0.2, 0.3, -0.3, 0, 0.5, 0], 1, 2)
    page = Page("#" + pykin.preset("puma560").link(move=move).partition("#")[2])
    assert "passes through a singularity (wrist)" in said(page)


def numbers_in(line):
    return [float(x) for x in re.search(r"\[(.*?)\]", line)[1].split(",")]


def test_urscript_is_in_the_controllers_frames_wherever_the_arm_stands():
    """ROS's `base_link` is half a turn from the controller's base."""
    bare, base = pykin.preset("ur5e"), pykin.pose((100, 50, 20), rpy=(0, 0, np.pi))
    tool = pykin.pose((0, 30, 120), rpy=(0.2, 0, 0))
    page = dropped(page_of(bare.with_base(base).with_tool(tool)), PICKS, orientation="vector")
    assert "job" not in page.stored.get("motion", {})
    as_on_the_pendant = saved(
        dropped(page, PICKS, orientation="vector", frame="controller").type("Approach", 80), "urscript"
    )
    assert "movel(p[-0.500000, -0.200000, 0.100000" in as_on_the_pendant
    dropped(page, PICKS, orientation="vector", frame="world")
    lines = saved(finished(page.type("Approach", 80)), "urscript").splitlines()
    calls = [line.strip().partition("(")[0] for line in lines[1:-1] if "#" not in line]
    visit = ["movel", "set_tool_digital_out", "movel"]
    assert calls == ["set_tcp", "movej", "set_tool_digital_out", *visit, "movej", *visit]
    tcp, start, down = (
        next(numbers_in(each) for each in lines if call in each) for call in ("set_tcp", "movej", "movel")
    )
    assert tcp == pytest.approx([0, 0.03, 0.12, 0.2, 0, 0], abs=1e-6)
    assert down[:3] == pytest.approx([0.6, 0.25, 0.08], abs=1e-6)
    above = pykin.pose(np.multiply(down[:3], 1000) + np.array([0, 0, 80]), rotation_vector=down[3:])
    assert bare.fk(start) @ tool == pytest.approx(above, abs=5e-3)


def test_urscript_keeps_to_the_route_of_a_tool_that_is_free_to_turn():
    page = dropped(Page("#preset=ur5e"), "x,y,z,move\n300,-200,200,\n600,-200,200,line\n600,200,200,line")
    finished(page.type("Blend", 100).edit("job.hold", "axis"))
    points = 1000 * np.array(
        [numbers_in(line)[:3] for line in saved(page, "urscript").splitlines() if "movel" in line]
    )
    move = columns(saved(page.type("Sample rate", 1000), "samples"))
    route = np.transpose([move[f"{axis} (mm)"] for axis in "xyz"])
    assert np.linalg.norm(points[:, None] - route, axis=2).min(axis=1).max() < 1


def test_urscript_is_no_quicker_than_a_slow_route():
    page = dropped(
        Page("#preset=ur5e"),
        "t,q1,q2,q3,q4,q5,q6\n0,0,-90,90,0,90,0\n20,0,-90,90,0,90,90\n25,0,-90,90,0,90,90",
    )
    assert "Cycle time 25" in said(page)
    *_, move, wait, _ = saved(page, "urscript").splitlines()
    assert (float(re.search(r"v=([\d.]+)", move)[1]), wait.strip()) == (
        pytest.approx(np.pi / 40, rel=0.01),
        "sleep(5.000)",
    )


def test_urscript_is_offered_only_for_universal_robots():
    page = dropped(Page("#preset=irb120"), "x,y,z\n400,0,300")
    assert [
        each["text"] for each in page.widgets("button") if each["id"] in ("export.urscript", "export.report")
    ] == ["Report on the job"]


def test_the_report_keeps_the_users_words_as_text(picks):
    picks.setup = json.dumps(picks.stored | {"title": "<script>alert(1)</script>"})
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.feed(report := saved(picks, "report"))
    assert "script" not in tags
    assert tags.count("tr") == 1 + 8 + 1 + 6
    assert "It can be done in" in report


def test_the_command_exits_with_1_if_no_route_is_feasible(tmp_path, capsys):
    (job := tmp_path / "picks.csv").write_text(PICKS)
    assert main(["route", "ur5e", str(job)]) == 2
    assert "--orientation vector" in capsys.readouterr().err
    arguments = ["route", "ur5e", str(job), "--orientation", "vector", "--approach", "8cm"]
    assert main([*arguments, "--out", str(tmp_path / "job.script")]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 8
    assert (tmp_path / "job.script").read_text().count("movel") == 4
    assert main([*arguments, "--job-unit", "cm", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["reason"].startswith("Point 1 cannot be reached")


@pytest.mark.parametrize("example", ["tray-of-parts", None])
def test_the_script_finds_the_routes_of_the_page(example, picks, capsys):
    page = finished(Page(f"#preset={example}")) if example else picks
    on_the_page, variables = search.finished(read_setup(page.setup)).routes, {}
    exec(saved(page, "script"), variables)
    found = {route.label: route for route in variables["routes"]}
    assert len(found) == len(on_the_page) == 8
    for route in on_the_page:
        assert found[route.label].feasible == route.feasible
        assert found[route.label].q == pytest.approx(route.q)
        assert found[route.label].duration == pytest.approx(route.duration)
    assert str(variables["routes"]) in capsys.readouterr().out


@pytest.mark.parametrize(
    ("points", "settings", "cause"),
    [
        (["x,y", "1,far"], {}, "Point 1 y"),
        (["q1", "0"], {}, "this arm has 2"),
        (["x,y", "1,1"], {"sped": 1}, "sped"),
        (["x,y", "1,1"], {"frame": "table"}, "no such work frame"),
    ],
)
def test_a_faulty_job_is_refused_with_its_cause(points, settings, cause):
    with pytest.raises(pykin.InputError, match=cause):
        pykin.planar([1, 1]).with_job(points, **settings)


def along_a_line():
    """A tool that goes at a steady 0.1 m/s, but for a moment at each end, and then waits as long again."""
    job = pykin.planar([1, 1], unit="m").with_job(["x,y,wait", "1,0,0", "1,1,10"], move="line", speed=0.1)
    return finished(page_of(job).edit("tab.motion"))


@pytest.mark.parametrize("seconds", [2.5, 7.5, 15])
def test_the_cursor_of_a_band_follows_the_time(seconds):
    page = along_a_line().send({"type": "moment"}, time=seconds)
    q = search.chosen_route(read_setup(page.setup)).sample(seconds)[0]
    # The line is one long, so the tool's height is its share of the way.
    assert page.widgets("band")[0]["value"] == pytest.approx(np.sin(np.cumsum(q)).sum(), abs=0.003)


def test_the_time_follows_a_click_on_a_band():
    view = along_a_line().slide("job.place.0", 0.5).reply["view"]
    assert view["restsAt"] * view["duration"] == pytest.approx(5, abs=0.3)


def test_beside_a_job_the_solve_tab_still_draws_its_target_and_ghosts():
    def drawn(page):
        return {trace["name"] for trace in page.on("solve").figures["scene"]["data"] if trace["x"]}

    assert drawn(along_a_line()) >= drawn(page_of(pykin.planar([1, 1]))) - {"trace"} >= {"target"}


def test_points_in_one_place_share_a_label_and_crowded_ones_have_none():
    rows = ["1,0", "0,1", "1.01,0", "0,1", "1.5,0"]
    page = finished(page_of(pykin.planar([1, 1]).with_job(["x,y", *rows])).edit("tab.motion"))
    texts = [text for trace in page.figures["scene"]["data"] for text in trace.get("text", ())]
    assert sorted(re.sub("<.*?>", "", text).strip() for text in texts) == ["1", "2, 4", "5"]


def test_the_report_draws_an_obstacle_to_the_scale_of_its_bar():
    arm = pykin.planar([1, 1], unit="m").with_obstacles([pykin.sphere(0.1, (0.3, -0.3), name="post <1>")])
    report = saved(finished(page_of(arm.with_job(["x,y", "1.5,0.5", "1,1"]))), "report")

    def corners(title):
        (line,) = re.findall(f'd="M([^"]*)"><title>{title}<', report)
        return np.array([point.split(",") for point in line.split("L")], float) * (1, -1)

    assert np.hypot(*(corners("post &lt;1&gt;") - (0.3, -0.3)).T) == pytest.approx(0.1, abs=1e-4)
    assert f"The bar is {np.ptp(corners('Scale')[:, 0]):.3g} m." in report


def test_the_arm_plays_in_the_colour_of_its_route():
    page = finished(Page("#preset=planar-2r").edit("tab.motion").type("Text to write", "HI"))
    setup = read_setup(page.setup)
    for route in search.search_of(setup).routes:
        drawn = overlay(with_job(setup, route=route.label), Screen({}), 0.5)
        scene = Scene(setup, setup.configuration, branches(setup)[1], overlay=drawn)
        assert scene.colour(Screen({}).palette) == Screen({}).palette.branch(route.label == "elbow down")


@pytest.mark.parametrize(("name", "place"), [("servo-arm", (170, 0, 50)), ("planar-2r", (0, 1.1, 0))])
def test_a_new_drawing_is_not_laid_through_an_obstacle(name, place):
    arm = pykin.preset(name)
    post = pykin.box(arm._setup.robot.size * np.array([0.1, 0.1, 0.3]), place)
    page = page_of(arm.with_obstacles([post])).edit("tab.motion")
    assert "Cycle time" in said(finished(page.type("Text to write", "Hi Ann")))


@pytest.mark.parametrize("moving", ["base", "job"])
def test_the_view_is_fitted_to_the_places_of_the_map(moving):
    page = finished(Page("#preset=servo-arm").edit("tab.motion").type("Text to write", "H"))
    setup = read_setup(finished(page.edit(f"job.map.{moving}")).setup)
    found = np.array(list(places.places_of(setup).feasible))
    left, bottom, right, top = setup.view.viewpoint.window
    assert left < found.real.min() <= found.real.max() < right
    assert bottom < found.imag.min() <= found.imag.max() < top
    assert top - bottom < 1.5 * np.ptp(found.imag)


def test_an_empty_map_says_what_else_to_try():
    page = dropped(page_of(pykin.planar([1, 1])), "x,y,move\n1,0,\n9,0,line")
    notes = [each["text"] for each in finished(page.edit("job.map.base")).widgets("note")]
    assert any(text.startswith("There is no place") and "Places for the job" in text for text in notes)
