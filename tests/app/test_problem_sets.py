"""Building a problem set, and answering one, as the page does it."""

import base64
import json
import re

import pytest

from build_scripts.environment import ROOT
from pykin.scene.canvas import LIGHT
from pykin.setups.documents import read_setup
from pykin.setups.lesson.exercise import OF_ARMS, OF_MASSES
from pykin.setups.links import read_link
from tests.app.page import Page
from tests.app.sets import SAMPLE, built, handed_out, shared, student, typed
from tests.formats.test_released import SCHEMA


def titles(page):
    return [each["mechanism"]["kind"] + " " + each["exercise"]["question"] for each in problems(page)]


def problems(page):
    return page.stored["set"]["problems"]


def buttons(page):
    return {each["id"] for each in page.widgets("button")}


def tabs(page):
    return [title for _, title in page.widgets("tabs")[0]["options"]]


def opening(page, name, text, **more):
    data = base64.b64encode(text.encode()).decode()
    action = {"type": "import", "name": name, "options": {}, "sizes": {name: len(text)}}
    return page.send(action | {"size": len(text), "data": data} | more)


def test_a_set_is_built_from_one_mechanism_after_another_and_put_in_order():
    page = built(("planar-2r", "pose"), ("five-bar", "branches"), ("scara", "table"))
    opening(page, "table.csv", "a,alpha,d,theta\n1,90,0,q1\n1,0,0,q2").edit("set.add.jacobian")
    assert titles(page) == ["planar pose", "legs branches", "dh table", "dh jacobian"]
    page.edit("set.up.2").edit("set.up.1").edit("set.down.4").edit("set.down.2").edit("set.remove.4")
    assert titles(page) == ["legs branches", "dh table", "planar pose"]
    assert page.reply["removed"] == "Problem 4 removed."
    assert page.edit("set.robot.1").stored["mechanism"] == problems(page)[0]["mechanism"]
    SCHEMA.validate(page.stored)
    assert "set" not in page.edit("set.discard").stored


def test_an_exercise_is_added_with_its_variant_and_without_the_teachers_answer():
    page = built().edit("practice.start.pose").edit("practice.seed", 7).edit("practice.cell.0.0", 1)
    assert problems(page.edit("practice.reveal").edit("set.add"))[0]["exercise"] == {
        "question": "pose",
        "seed": 7,
    }
    assert "exercise" not in page.stored


def test_what_cannot_be_added_is_refused_and_the_set_stays():
    page = built(("planar-2r", "pose"))
    assert "already has this exercise, as problem 1" in page.edit("set.add.pose").reply["error"]
    assert "Move the target first" in page.edit("target.x", 9).edit("set.add.branches").reply["error"]
    assert titles(page) == ["planar pose"]
    for number in range(20):
        page.edit("target.x", number / 20).edit("set.add.branches")
    assert "The limit is 20 problems" in page.reply["error"]
    assert len(problems(page)) == 20


def test_a_preview_is_the_students_view_and_leads_back_to_the_same_setup():
    page = built(("planar-2r", "pose"), ("scara", "table")).edit("toolbar.example", "ur5")
    before = page.setup
    assert tabs(page.edit("set.preview")) == ["Start", "1", "2", "Hand in"]
    typed(page.edit("set.student", "Trial"), 1, [[1, 1]])
    SCHEMA.validate(page.stored)
    assert page.reply["answers"] is None
    assert "set.back" not in buttons(Page(shared(page)))
    assert page.edit("set.back").setup == before


def test_sharing_gives_the_blank_set_and_a_robot_goes_out_without_the_set():
    teacher = built(("planar-2r", "pose"), ("scara", "table"))
    link = shared(teacher)
    assert Page(link).stored.keys() == {"pykin", "set"}
    assert shared(student(link, "A", [[1, 1]])) == link
    assert json.loads(teacher.edit("export.set").reply["file"]["text"]) == Page(link).stored
    assert read_link(shared(teacher.edit("tab.solve"))).lesson.problem_set is None


def test_a_set_is_edited_again_from_its_link_or_its_file_but_not_from_a_hand_in():
    teacher = built(("planar-2r", "pose"))
    link, file = shared(teacher), teacher.edit("export.set").reply["file"]
    assert built().edit("set.link", link).stored["set"] == teacher.stored["set"]
    from_file = opening(built(), file["name"], file["text"], adding=True)
    assert "set.preview" in buttons(from_file)
    assert "set.preview" not in buttons(opening(built(), file["name"], file["text"]))
    hand_in = student(link, "A").reply["fragment"]
    assert "may be a student's altered copy" in built().edit("set.link", hand_in).reply["error"]
    assert "holds no problem set" in built().edit("set.link", "#preset=ur5").reply["error"]


@pytest.mark.parametrize("question", OF_ARMS)
def test_a_wrong_check_draws_only_the_students_answer(question):
    preset = "two-link-masses" if question in OF_MASSES else "articulated"
    page = typed(Page(handed_out((preset, question), reveal=True)), 1, [])
    rows = page.rows("Your answer")
    typed(page, 1, [[0.1] * (len(row) - 1) for row in rows]).edit("practice.check")
    assert tabs(page)[1] == "1 ✗"
    checked = json.dumps(page.figures)
    # A torque or a mass matrix has no picture.
    assert ("yours, wrong" in checked) == (question not in OF_MASSES)
    assert LIGHT.branch(0) not in checked
    page.edit("practice.reveal")
    assert (LIGHT.branch(0) in json.dumps(page.figures)) == (
        "blue" in page.reply["view"]["regions"]["legend"][0]
    )
    assert LIGHT.branch(0) in json.dumps(page.figures) or question not in ("branches", "pose", "jacobian")


def test_the_teachers_rules_hold_whatever_the_page_sends():
    link = handed_out(("planar-2r", "branches"), check=False)
    page = student(link, "A", [[90, -90]])
    before = page.setup
    assert not buttons(page) & {"practice.check", "practice.reveal", "practice.leave", "export.branches"}
    for id in ("practice.check", "practice.reveal", "practice.leave", "practice.new", "set.rule.reveal"):
        assert page.edit(id, "on").widgets("status")[0]["text"] == ""
        assert "The answer" not in [each["name"] for each in page.widgets("table")]
        assert page.stored["set"] == json.loads(before)["set"]
    assert page.edit("toolbar.angles", "rad").rows("Your answer")[0][1]["text"] == "90"
    assert page.widgets("table")[-1]["columns"][1] == "θ₁ (°)"
    assert page.edit("tab.solve").reply["view"]["tab"] == "practice"


def test_each_problem_keeps_its_answer_and_says_how_it_stands():
    link = handed_out(
        ("planar-2r", "branches"), ("planar-2r", "pose"), ("planar-3r", "pose"), ("scara", "pose")
    )
    page = student(link, "A", [[90, -90], [0, 90]], [[1, 1]], [[1]])
    page.edit("set.page.1").edit("practice.check").edit("set.page.5")
    assert [state for _, state in page.rows("Problems")] == [
        "Right",
        "Answered",
        "Unfinished",
        "Not answered",
    ]
    again = Page(page.reply["fragment"]).edit("set.page.1")
    assert [cell["text"] for cell in again.rows("Your answer")[1][1:]] == ["0", "90"]
    assert again.edit("set.page.0").edit("set.restart").stored == Page(link).stored


def test_own_numbers_follow_the_name_however_it_is_typed_and_in_every_release():
    link = handed_out(("planar-3r", "pose"), own_numbers=True)

    def given(name):
        return student(link, name).edit("set.begin").rows("Given")[0][1:]

    assert given("Student É 1") == given("  student  e\u0301 1 ") != given("Student É 2")
    assert given("12345") == ["-75°", "-120°", "-90°"]
    nameless = Page(link)
    assert "is needed first" in nameless.edit("set.begin").reply["error"]
    assert "Given" not in [each["name"] for each in nameless.edit("set.page.1").widgets("table")]


def test_rewording_a_set_changes_neither_the_numbers_nor_where_answers_are_kept():
    teacher = built(("planar-3r", "pose"), own_numbers=True)
    before = student(shared(teacher), "A").edit("set.begin")
    teacher.edit("set.note.1", "Mind the signs.").edit("set.title", "New").edit("set.rule.reveal", "on")
    after = student(shared(teacher), "A").edit("set.begin")
    assert after.rows("Given") == before.rows("Given")
    assert after.reply["answers"]["key"] == before.reply["answers"]["key"]


def test_kept_answers_come_back_and_damaged_ones_are_refused():
    link = handed_out(("planar-2r", "pose"))
    page = student(link, "A", [[1, 1]])
    kept = page.reply["answers"]
    assert (Page(link).reply["answers"]["blank"], kept["blank"]) == (True, False)
    assert (
        Page(link).send({"type": "restore", "work": kept["work"], "page": kept["page"]}).setup == page.setup
    )
    for work in ("", "7", '{"answers": 7}', '{"answers": [{"answer": [["1", "2", "3"]]}]}'):
        assert Page(link).send({"type": "restore", "work": work, "page": 1}).reply["error"]


def test_a_hand_in_needs_a_name_and_is_the_same_as_a_file_and_as_a_link():
    page = Page(handed_out(("planar-2r", "pose"))).edit("set.page.2")
    assert "needs your name" in page.edit("export.hand-in").reply["error"]
    file = typed(page.edit("set.student", "../A b"), 1, [[1, 1]]).edit("export.hand-in").reply["file"]
    assert file["name"] == "problem-set-a-b.hand-in.json"
    assert read_setup(file["text"]) == read_link(page.edit("set.page.2").widgets("code")[0]["text"])
    SCHEMA.validate(json.loads(file["text"]))


def test_hand_ins_that_are_dropped_on_the_page_go_to_be_marked_against_the_teachers_set_only():
    teacher = built(("planar-2r", "pose"))
    link, two = shared(teacher), {"a.hand-in.json": 9, "b_77_x.hand-in-1.json": 9}
    file = student(link, "A").edit("export.hand-in").reply["file"]
    assert opening(teacher, file["name"], file["text"]).reply["handIns"]
    assert opening(teacher, "", f"{link}\n{link}").reply["handIns"]
    assert opening(Page(link), "class", "", sizes=two).reply["handIns"]
    assert "Open its link or its file first" in opening(Page(), "class", "", sizes=two).reply["error"]
    theirs = opening(Page(link), file["name"], file["text"])
    assert theirs.stored["work"]["student"] == "A"
    assert "altered copy" in opening(theirs, "class", "", sizes=two).reply["error"]
    assert "altered copy" in theirs.send({"type": "marks", "marked": []}).reply["error"]


def test_the_page_marks_many_pasted_links_a_few_at_a_time(monkeypatch):
    monkeypatch.setattr("pykin.app.sets.marking._AT_ONCE", 6)
    teacher = built(("planar-2r", "pose"), ("planar-2r", "branches"))
    links = [student(shared(teacher), f"s{i}", [[1, i % 2]]).reply["fragment"] for i in range(5)]
    text = "".join(f"https://example.org/#{link}\n" for link in links)
    files = [{"name": "pasted", "size": len(text), "data": base64.b64encode(text.encode()).decode()}]
    first = teacher.send({"type": "mark", "files": files, "waiting": []}).reply
    second = teacher.send({"type": "mark", "files": [], "waiting": first["waiting"]}).reply
    assert (len(first["marked"]), len(second["marked"]), second["waiting"]) == (3, 2, [])
    rows = teacher.send({"type": "marks", "marked": first["marked"] + second["marked"]}).reply["marks"][-1][
        "rows"
    ]
    assert [row[:4] for row in rows] == [[f"s{i}", str(i % 2), "", str(i % 2)] for i in range(5)]


def test_the_sample_lesson_has_the_sample_set():
    links = re.findall(r'setup="?([\w-]+)', (ROOT / "web/homework.html").read_text("utf-8"))
    assert [read_link(f"setup={each}") for each in links] == [read_setup(SAMPLE.read_text("utf-8"))] * 2
    SCHEMA.validate(json.loads(SAMPLE.read_bytes()))


def test_a_teacher_is_led_to_marking_and_a_student_who_cannot_check_gets_no_button_for_it():
    def way(page):
        (fold,) = (each for each in page.widgets("fold") if "For the teacher" in each.values())
        return json.dumps(fold, ensure_ascii=False)

    def can_mark(page):
        return any(each["id"] == "marking.open" for each in page.widgets("button"))

    checked = handed_out(("planar-2r", "pose"))
    assert can_mark(Page(checked))
    assert "Clear your trial answers" in way(student(checked, "Me"))
    teacher = built(("planar-2r", "pose"), check=False)
    assert any("Bookmark this one" in each["text"] for each in teacher.widgets("note"))
    for page in (Page(shared(teacher)), student(shared(teacher), "Me")):
        assert "only in its editor" in way(page)
        assert not can_mark(page)
    assert can_mark(built().edit("set.link", shared(teacher)))
