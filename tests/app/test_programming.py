"""Programming exercises, answered by programs that were written for these tests and use nothing of pykin."""

import csv
import io
import json
import re

import numpy as np
import pytest

from pykin.app.sharing.dialog import view as share_view
from pykin.cli import main
from pykin.cli.output import UNMARKED
from pykin.exercises.asking import offered, question_of
from pykin.setups.documents import read_setup
from pykin.setups.lesson.exercise import IN_PYTHON, Exercise
from pykin.setups.links import read_link
from pykin.setups.presets import preset_setup
from tests.app.page import Page
from tests.app.programs import (
    BY_THE_TABLE,
    CUBIC,
    TWO_LINKS,
    drawer,
    in_sandbox,
    in_the_manual,
    ran,
    verdict,
    written,
)
from tests.app.sets import handed_out, shared

THREE_LINKS = (
    TWO_LINKS.replace("def ik(", "def wrist_at(")
    + """
def ik(x, y, phi):
    return [[a, b, phi - a - b] for a, b in wrist_at(x - L3 * np.cos(phi), y - L3 * np.sin(phi))]

def fk(q):
    angles = np.cumsum(q)
    return np.dot([L1, L2, L3], np.cos(angles)), np.dot([L1, L2, L3], np.sin(angles)), angles[-1]

def jacobian(q):
    return np.transpose([np.subtract(fk(q + step), fk(q - step)) / 2e-6 for step in 1e-6 * np.eye(3)])
"""
)


def asked(preset, function, seed=0):
    page = Page(f"#preset={preset}").edit("tab.practice").edit(f"practice.start.write-{function}")
    return page.edit("practice.seed", seed)


def checked(preset, function, code, seed=0):
    return verdict(ran(written(asked(preset, function, seed), code)))


@pytest.mark.parametrize("seed", [0, 1, 987654])
@pytest.mark.parametrize("function", ["fk", "ik", "jacobian", "trajectory"])
def test_right_code_passes_in_any_variant(function, seed):
    assert checked("planar-3r", function, THREE_LINKS + CUBIC, seed)[0].startswith("Right.")


@pytest.mark.parametrize("preset", ["puma560", "stanford", "panda", "lr-mate", "leg", "tray-of-parts"])
def test_the_templates_table_is_the_robot(preset):
    for function in ("fk", "jacobian"):
        page = asked(preset, function)
        rows = 3 if preset_setup(preset).target.form == "position" else 6
        given = f"MODIFIED, ROWS = {'modified' in drawer(page)['code']}, {rows}"
        assert verdict(ran(written(page, f"\n{given}{BY_THE_TABLE}")))[0].startswith("Right.")


@pytest.mark.parametrize(
    ("function", "right", "wrong", "words"),
    [
        ("ik", "(1, -1)", "(1,)", "A branch is missing"),
        ("ik", "math.atan2(y, x)", "math.atan(y / x)", "Use atan2(y, x)"),
        ("ik", "[a, b, phi - a - b]", "np.degrees([a, b, phi - a - b])", "are in degrees"),
        ("ik", "[a, b, phi - a - b]", "[a, a + b, phi]", "absolute angles"),
        ("ik", "[a, b, phi - a - b]", "[a, -b, phi - a - b]", "The sign of θ₂"),
        ("ik", "    return [[a, b,", "    [[a, b,", "Is a return missing?"),
        ("ik", "[a, b, phi - a - b]", "[a, b]", "rows of 3 joint values"),
        ("ik", "[a, b, phi - a - b]", "[a, b, 'x']", "not an array of real numbers"),
        ("ik", "abs(c) > 1 + 1e-9", "abs(c) > 1", "At full stretch"),
        ("ik", "c = max(-1, min(1, c))", "pass", "At full stretch"),
        ("ik", "abs(c) > 1 + 1e-9", "False", "out of reach. Return []"),
        ("ik", "return []", "return [[np.arccos(c), 0]]", "NaN or infinity. Test whether"),
        ("ik", "return []", "math.acos(c)", "before acos or sqrt"),
        ("ik", "rows = []", "rows = row", "Line 13: NameError"),
        ("fk", "np.cumsum(q)", "np.array(q)", "absolute angles"),
        ("fk", "np.cumsum(q)", "np.radians(np.cumsum(q))", "taken for degrees"),
        ("fk", "angles[-1]", "np.degrees(angles[-1])", "phi is in degrees"),
        ("fk", "[L1, L2, L3]", "[L1, L2, 0]", "last link is forgotten"),
        ("fk", "    return np.dot", "    np.dot", "returns None"),
        ("jacobian", "np.transpose(", "np.array(", "Rows and columns are swapped"),
        ("jacobian", "/ 2e-6", "/ 2e-6 * np.pi / 180", "per degree"),
        ("trajectory", "t > duration", "False", "runs on after the end"),
        ("trajectory", "duration**2", "duration", "by its square"),
        ("trajectory", "start + way", "way", "start is not added"),
    ],
)
def test_a_slip_is_named(function, right, wrong, words):
    assert right in THREE_LINKS + CUBIC
    summary, *slips = checked("planar-3r", function, (THREE_LINKS + CUBIC).replace(right, wrong))
    assert summary.endswith("cases pass.")
    assert not summary.startswith("Right")
    assert words in slips[0]


def test_the_missing_branch_is_named_and_drawn_beside_the_students():
    page = ran(written(asked("planar-2r", "ik"), TWO_LINKS.replace("(1, -1)", "(1,)")))
    assert "It misses “elbow up”." in [each["text"] for each in page.widgets("note")]
    yours, right = (page.trace(name)["x"] for name in ("yours, right", "the right answer"))
    assert len(right) > len(yours)
    assert set(yours) <= set(right)


def test_the_bare_template_gets_no_advice_on_rounding():
    said = verdict(ran(asked("planar-2r", "ik")))
    assert said == ["2 of 12 cases pass.", "It returns no branch for a target within reach."]


def test_in_millimetres_the_stretched_target_is_within_1e_9_of_reach():
    arm = read_setup(
        json.dumps({"pykin": 3, "mechanism": {"kind": "planar", "links": [{"length": 2500}] * 2}})
    )
    cases = {case.name: case for case in question_of(arm, Exercise("write-ik")).program.cases}
    assert 0 < np.hypot(*cases["elbow stretched"].arguments) - 5000 < 1e-9


def test_the_manuals_ik_is_right():
    assert checked("planar-2r", "ik", in_the_manual("exercise")) == ["Right. All 12 cases pass."]


def test_the_hard_cases_are_what_they_say():
    cases = {
        each.name: each
        for each in question_of(preset_setup("planar-2r"), Exercise("write-ik", 5)).program.cases
    }
    signs = [np.sign(cases[f"x {x} 0, y {y} 0"].arguments).tolist() for x, y in (">>", "<>", "<<", "><")]
    assert signs == [[1, 1], [-1, 1], [-1, -1], [1, -1]]
    assert 1e-13 < np.hypot(*cases["elbow stretched"].arguments) - 2 < 1e-9
    assert np.hypot(*cases["past the stretch, out of reach"].arguments) > 2.01


def test_a_variant_has_the_same_inputs_in_every_release():
    """Hand-ins have only the outputs."""
    sums = [
        sum(np.abs(argument).sum() for case in question.program.cases for argument in case.arguments)
        for preset in ("planar-3r", "puma560")
        for question in (question_of(preset_setup(preset), Exercise(name, 7)) for name in IN_PYTHON)
    ]
    assert sums == pytest.approx(
        [41.94026, 37.03166, 41.94026, 132.32523, 95.78905, 86.152, 95.78905, 249.76844], abs=1e-5
    )


def test_a_redundant_arm_asks_for_one_solution():
    page = asked("planar-4r", "ik")
    assert "at least one row" in " ".join(drawer(page)["code"].split())
    search = """
def ik(x, y, phi):
    for q1 in np.linspace(0, 6.28, 200):
        if rows := wrist_at(x - L4 * np.cos(phi) - L0 * np.cos(q1), y - L4 * np.sin(phi) - L0 * np.sin(q1)):
            return [[q1, rows[0][0] - q1, rows[0][1], phi - sum(rows[0])]]
    return []
"""
    code = "\nL0, L1, L2 = L1, L2, L3" + TWO_LINKS.replace("def ik(", "def wrist_at(") + search
    assert verdict(ran(written(page, code)))[0].startswith("Right.")


def test_a_quintic_is_asked_for_if_the_motion_tab_has_one():
    page = Page("#preset=planar-2r").edit("tab.motion").edit("motion.kind", "quintic").edit("tab.practice")
    student = Page(shared(page.edit("set.add.write-trajectory"))).edit("set.page.1")
    assert verdict(ran(written(student, CUBIC)))[1] == "This move is cubic, where a quintic is asked for."


def test_only_arms_are_offered_them():
    assert not set(IN_PYTHON) & set(offered(preset_setup("five-bar")))


def test_code_outlives_new_numbers_but_its_outputs_do_not():
    page = ran(written(asked("planar-2r", "ik"), TWO_LINKS))
    code = drawer(page)["code"]
    assert drawer(page.edit("practice.new"))["code"] == code
    assert verdict(page) == [""]
    assert read_link(shared(page)).lesson.exercise.code is None
    assert page.edit("practice.clear").reply["removed"] == "Your answer was cleared."


def test_outputs_of_code_that_was_edited_while_it_ran_are_dropped():
    page = written(asked("planar-2r", "ik"), TWO_LINKS)
    run = {"code": drawer(page)["code"] + "# older", "checks": True, "outputs": {"fault": "x"}}
    assert "outputs" not in page.edit("practice.ran", json.dumps(run)).stored["exercise"]


def test_the_students_ik_drives_the_robot_and_the_exercise_stays():
    page = ran(written(asked("planar-2r", "ik"), TWO_LINKS.replace("[q1, q2]", "[q1 + 0.5, q2]")))
    before, screen = page.setup, {"sizes": {"scene": [700, 560]}, "driving": True}
    first = drawer(page.send({"type": "redraw"}, screen=screen))["drive"]
    view = drawer(
        page.send({"type": "click", "view": "scene", "at": [420, 200], "touch": False}, screen=screen)
    )
    assert view["drive"] != first
    (result,) = in_sandbox(code=view["code"], function="ik", calls=[view["drive"]])[1]["results"]
    page.send({"type": "driven", "call": view["drive"], "result": result}, screen=screen)
    turned = complex(*view["drive"]) * np.exp(0.5j)
    assert [page.trace("yours, wrong")[axis][-1] for axis in "xy"] == pytest.approx(
        [turned.real, turned.imag], abs=1e-4
    )
    assert "does not reach the target" in page.widgets("status")[0]["text"]
    assert page.setup == before


@pytest.fixture(scope="module")
def link():
    problems = ("planar-2r", "write-ik"), ("planar-2r", "write-fk")
    return handed_out(*problems, own_numbers=True, check=False, partial_credit=True)


def answering(link, name, code):
    return written(Page(link).edit("set.student", name).edit("set.page.1"), code)


def marked(link, tmp_path, *hand_ins, status=0):
    for i, hand_in in enumerate(hand_ins):
        (tmp_path / f"{i}.json").write_text(json.dumps(hand_in))
    assert main(["mark", link, str(tmp_path), "--csv", str(tmp_path / "marks.csv")]) == status
    return list(csv.DictReader(io.StringIO((tmp_path / "marks.csv").read_text("utf-8-sig"))))


def hand_in(page):
    return json.loads(page.edit("export.hand-in").reply["file"]["text"])


def test_marking_judges_the_outputs_and_never_runs_the_code(link, tmp_path, tmp_path_factory):
    trap = tmp_path_factory.mktemp("trap") / "ran"
    right = hand_in(ran(answering(link, "A", TWO_LINKS)))
    right["work"]["answers"][0]["code"] = f"open({str(trap)!r}, 'w')"
    half = hand_in(ran(answering(link, "B", TWO_LINKS.replace("(1, -1)", "(1,)"))))
    nothing = hand_in(ran(answering(link, "C", "\ndef ik(x, y): return []")))
    copied = hand_in(ran(answering(link, "D", TWO_LINKS)))
    copied["work"]["answers"][0]["outputs"]["results"] = right["work"]["answers"][0]["outputs"]["results"]
    damaged = hand_in(ran(answering(link, "E", TWO_LINKS)))
    for each in damaged["work"]["answers"][0]["outputs"]["results"]:
        each |= {"shape": [2, 2], "numbers": "1e308 -1e308 x"}
    rows = marked(link, tmp_path, right, half, nothing, copied, damaged)
    # Of 12 cases, two are out of reach and one has a single branch. B gets half of each of the other nine.
    assert [row["Problem 1"] for row in rows] == ["1", "0.62", "0", "0", "0"]
    assert [row["Problem 2"] for row in rows] == [""] * 5
    assert rows[0]["Code 1"].startswith("open(")
    assert "A branch is missing" in rows[1]["Feedback 1"]
    assert not trap.exists()


def test_a_set_without_check_tells_nothing_and_does_not_drive(link):
    page = ran(answering(link, "A", TWO_LINKS))
    assert verdict(page) == ["Its outputs for 12 cases are recorded."]
    assert not {"Check", "Drive the robot"} & {each["text"] for each in page.widgets("button")}
    assert "the right answer" not in [trace["name"] for trace in page.figures["scene"]["data"]]
    assert "drive" not in drawer(page.send({"type": "redraw"}, screen={"sizes": {}, "driving": True}))


@pytest.mark.parametrize("change", [("set.student", "Another"), ("practice.code.write-ik-1", "# later")])
def test_code_that_has_not_been_run_as_it_is_cannot_be_handed_in(link, change, tmp_path):
    page = ran(answering(link, "A", TWO_LINKS)).edit(*change)
    assert "Press Run in problem 1" in page.edit("export.hand-in").reply["error"]
    (row,) = marked(link, tmp_path, page.stored, status=UNMARKED)
    assert (row["Problem 1"], row["Remark"]) == ("", "pykin could not mark problem 1.")
    assert hand_in(ran(page))["work"]["answers"][0]["outputs"]


def test_a_late_key_does_not_land_in_the_next_problem(link):
    page = answering(link, "A", TWO_LINKS)
    late = drawer(page)["saves"]
    assert "def fk" in drawer(page.edit("set.page.2").edit(late, "x"))["code"]
    assert "math.acos" in drawer(page.edit("set.page.1"))["code"]


def test_an_iframe_has_room_for_the_editor(link):
    def height(page):
        parts = share_view(read_setup(page.setup), {"here": "https://example.org/"})
        return int(re.search(r'height=\\?"(\d+)', str(parts))[1])

    assert height(Page(link)) == height(asked("scara", "fk")) > height(Page(handed_out(("scara", "pose"))))


@pytest.mark.parametrize(
    ("function", "right", "wrong", "words"),
    [
        ("fk", "T @ Z @ X", "Z @ X @ T", "reverse order"),
        ("fk", "T @ Z @ X", "T * (Z @ X)", "entry by entry"),
        ("jacobian", "np.cross(z, T[:3, 3] - o)", "np.cross(T[:3, 3] - o, z)", "cross product"),
        ("jacobian", "np.array(columns).T[:ROWS]", "columns", "Rows and columns are swapped"),
        ("jacobian", "T[:3, 2], T[:3, 3]", "(T @ Z @ X)[:3, 2], (T @ Z @ X)[:3, 3]", "next joint's axis"),
    ],
)
def test_a_slip_with_a_dh_table_is_named_and_no_other(function, right, wrong, words):
    _, slip = checked("scara", function, "\nMODIFIED, ROWS = False, 6" + BY_THE_TABLE.replace(right, wrong))
    assert words in slip


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("math.atan2(y, x)", "math.atan2(x, y)", "x and y are swapped"),
        ("math.sin(q2)", "math.sin(abs(q2))", "Two rows differ only in θ₂"),
    ],
)
def test_a_slip_with_two_links_is_named_and_no_other(right, wrong, words):
    _, slip = checked("planar-2r", "ik", TWO_LINKS.replace(right, wrong))
    assert words in slip


def test_missing_back_branches_are_told_from_a_missing_elbow():
    front = """
def ik(x, y, z):
    return [[np.arctan2(y, x), *row] for row in in_plane(np.hypot(x, y), z - DH[0][3])]
"""
    code = "\nL1, L2 = DH[1][1], DH[2][1]" + TWO_LINKS.replace("def ik(", "def in_plane(") + front
    assert "with θ₁ half a turn round" in checked("articulated", "ik", code)[1]


def test_a_bare_zero_is_a_rest_of_all_joints():
    assert checked("planar-2r", "trajectory", CUBIC.replace("0 * goal", "0"))[0].startswith("Right.")


@pytest.mark.parametrize("leave", ["practice.leave", "set.add"])
def test_code_is_back_when_its_exercise_is_and_is_not_shared(leave):
    page = written(asked("planar-2r", "ik"), TWO_LINKS)
    code = drawer(page)["code"]
    left = Page("#" + page.edit(leave).reply["fragment"])
    assert read_link(shared(left.edit("tab.solve"))).lesson.set_aside == ()
    assert "def ik" not in drawer(left.edit("tab.practice").edit("practice.start.write-fk"))["code"]
    assert drawer(left.edit("practice.leave").edit("practice.start.write-ik"))["code"] == code
    assert "atan2" not in drawer(left.edit("practice.clear"))["code"]


def stopped(page, after):
    """Does what the drawer does when a run is stopped after so many calls."""
    code, trial = drawer(page)["code"], drawer(page)["trial"]
    results = [each["result"] for each in in_sandbox(code=code, **trial)[0] if "result" in each][:after]
    outputs = {"seed": trial["seed"], "fault": "It was stopped.", "results": results}
    text = json.dumps({"code": code, "checks": False, "isCutShort": True, "outputs": outputs})
    return page.edit("practice.ran", text)


def test_a_stopped_run_keeps_its_cases_and_never_replaces_a_whole_one(link, tmp_path):
    whole, part = ran(answering(link, "A", TWO_LINKS)), answering(link, "B", TWO_LINKS)
    for page in (whole, part):
        stopped(stopped(stopped(page, 0), 9), 3)
    assert "It was stopped in case 10" in verdict(part)[0]
    rows = marked(link, tmp_path, hand_in(whole), hand_in(part))
    assert [row["Problem 1"] for row in rows] == ["1", "0.75"]


@pytest.mark.parametrize(
    ("code", "state"),
    [
        ("[[0, 0]]", "Answered"),
        ("[0, 0, 0]", "Has an error"),
        ("1 / 0", "Has an error"),
        ("(", "Has an error"),
    ],
)
def test_without_check_only_an_error_or_a_wrong_shape_is_told(link, code, state):
    page = ran(answering(link, "A", f"\ndef ik(x, y): return {code}"))
    assert ("are recorded" in verdict(page)[0]) == (state == "Answered")
    assert page.edit("set.page.3").rows("Problems")[0][1] == state
