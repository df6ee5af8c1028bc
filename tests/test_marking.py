"""`pykin mark`, on hand-ins that the page wrote and on ones that were changed since."""

import csv
import html
import json
import textwrap
import zipfile
from urllib.parse import quote

import numpy as np
import pytest

from pykin.cli import main
from pykin.setups.lesson.exercise import OF_ARMS, OF_MASSES
from tests.app.page import Page
from tests.app.sets import handed_out, student, typed
from tests.e2e.lab import link_to
from tests.reference import planar_fk

# Two links of length 1, with the tool at (1, 1).
BRANCHES, POSE = [[90, -90], [0, 90]], [[1, 1]]
IN_RADIANS = [[1.571, -1.571], [0, 1.571]]


@pytest.fixture(scope="module")
def link():
    return handed_out(("planar-2r", "branches"), ("planar-2r", "pose"))


def hand_in(page):
    return json.loads(page.edit("export.hand-in").reply["file"]["text"])


def link_of(page):
    return f"https://example.org/#{page.reply['fragment']}"


@pytest.fixture
def marked(tmp_path, capsys):
    """Writes files, marks their folder, and gives the CSV's rows, the output and the messages."""

    def run(own, files, status=0):
        (folder := tmp_path / "class").mkdir(exist_ok=True)
        for name, content in files.items():
            data = json.dumps(content) if isinstance(content, dict) else content
            (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        assert main(["mark", str(own), str(folder), "--csv", str(folder / "marks.csv")]) == status
        text = "" if status == 2 else (folder / "marks.csv").read_text("utf-8-sig")
        return list(csv.DictReader(text.splitlines())), *capsys.readouterr()

    return run


def marks(rows):
    return {row["Student"]: [row[key] for key in row if key.startswith(("Problem", "Total"))] for row in rows}


def test_a_class_gets_a_table_a_csv_and_its_commonest_slips(link, marked):
    answers = {
        "10": [BRANCHES, POSE],
        "9": [IN_RADIANS, [[1, 2]]],
        "11": [IN_RADIANS],
        "12": [BRANCHES[:1], [[1]]],
    }
    files = {f"{name}.json": hand_in(student(link, name, *each)) for name, each in answers.items()}
    rows, out, _ = marked(link, files)
    assert list(marks(rows).items()) == [
        ("9", ["0", "0", "0"]),
        ("10", ["1", "1", "2"]),
        ("11", ["0", "", "0"]),
        ("12", ["0", "0", "0"]),
    ]
    assert rows[3]["Feedback 1"] == "1 of 2 found."
    assert out.splitlines()[2].split() == ["10", "1", "1", "2", "10.json"]
    assert (
        "Problem 1: 1 right, 3 wrong, 0 not answered.\n"
        "  2 students: These angles are in radians, where degrees are asked for.\n"
        "  1 student: 1 of 2 found.\n"
    ) in out
    # The CSV is now in the folder, and is not taken for a hand-in.
    assert marked(link, {})[1:] == (out, "")


@pytest.mark.parametrize(
    ("preset", "question"),
    [
        (preset, question)
        for question in OF_ARMS
        for preset in (
            ("servo-arm", "puma560-masses") if question in OF_MASSES else ("articulated", "puma560")
        )
    ],
)
def test_every_kind_of_exercise_is_marked_on_the_students_own_numbers(preset, question, marked):
    link = handed_out((preset, question), own_numbers=True, reveal=True)
    page = student(link, "A", []).edit("practice.reveal")
    answer = [row[1:] for row in page.rows("The answer")]
    own = hand_in(page)
    own["work"]["answers"] = [{"answer": answer}]
    copied = own | {"work": own["work"] | {"student": "B"}}
    assert marks(marked(link, {"a": own, "b": copied})[0]) == {"A": ["1", "1"], "B": ["0", "0"]}


def test_an_answer_worked_from_the_numbers_on_screen_is_right(marked):
    link = handed_out(("planar-2r", "pose"), ("five-bar", "jacobian"), own_numbers=True)
    page = student(link, "A", [])
    x, y, _ = planar_fk([1, 1], np.radians([float(cell[:-1]) for cell in page.rows("Given")[0][1:]]))
    assert marks(marked(link, {"a": hand_in(typed(page, 1, [[x, y]]))})[0]) == {"A": ["1", "", "1"]}


def test_a_problem_that_was_altered_gets_no_mark(link, marked):
    altered = hand_in(student(link, "A", BRANCHES, [[2, 0]]))
    altered["set"]["problems"][1]["joints"] = [0, 0]
    altered["work"]["answers"][1]["checked"] = True
    (row,), _, _ = marked(link, {"a": altered})
    assert marks([row]) == {"A": ["1", "0", "1"]}
    assert row["Remark"] == "Its set differs from yours in problem 2."


@pytest.mark.parametrize("rules", [{"reveal": True}, {"check": True}, {"own_numbers": False}])
def test_a_hand_in_with_laxer_rules_is_skipped(rules, marked):
    link = handed_out(("planar-2r", "pose"), check=False, own_numbers=True)
    altered = hand_in(student(link, "A", POSE))
    altered["set"] |= rules
    assert "Skipped a. It is from 'A', but its set has other rules" in marked(link, {"a": altered}, 2)[2]


def test_hand_ins_still_count_after_the_set_is_reordered_and_its_answers_are_opened(link, marked):
    later = handed_out(("planar-2r", "pose"), ("planar-2r", "branches"), reveal=True)
    assert marks(marked(later, {"a": hand_in(student(link, "A", BRANCHES))})[0]) == {"A": ["", "1", "1"]}


def test_a_hand_in_is_not_taken_for_the_teachers_set(link, marked):
    assert "may be a student's altered copy" in marked(link_of(student(link, "A")), {}, 2)[2]
    assert "holds no problem set" in marked("ur5", {}, 2)[2]


def test_what_is_damaged_is_named_and_the_rest_is_marked(link, marked):
    page = student(link, "A", BRANCHES)
    good = hand_in(page)
    bad = {
        "cut.json": (json.dumps(good)[:-40], "not valid JSON"),
        "cut.txt": (link_of(page)[:-20], "cut short"),
        "deep.json": ('{"pykin": ' + "[" * 9999, "nested too deeply"),
        "empty.json": ("", "is empty"),
        "set.hand-in.json": ("See attached.", "not a hand-in"),
        "mail.eml": ('Content-Disposition: attachment; filename="a.json"', "attached"),
        "pasted.html": (f"<p>{html.escape(json.dumps(good))}</p>", "pasted into it"),
        "work.rar": (b"Rar!\x1a\x07\0", "is a .rar archive"),
        "photo.json": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x81", "not a text file"),
        "large.json": (" " * 5_000_001, "over 5 MB"),
        "broken.zip": (b"PK\x03\x04 and no more", "damaged zip"),
        "blank.json": (Page(link).stored, "no student's name"),
        "robot.json": (Page().stored, "a robot's setup"),
        "other.json": (hand_in(student(handed_out(("scara", "pose")), "B")), "for another set"),
        "many.json": (good | {"work": {"student": "C", "answers": [{}] * 3}}, "more than the set has"),
        "seed.json": (good | {"work": {"student": "D", "answers": [{"seed": 1}]}}, "unknown key 'seed'"),
        "nested.json": (good | {"set": {"problems": [good]}}, "no set of its own"),
        "escape.json": (good | {"work": {"student": "\x1b[2J"}}, "control characters"),
    }
    files = {name: content for name, (content, _) in bad.items()}
    rows, out, err = marked(link, files | {"good.json": good, ".DS_Store": b"\0"}, status=1)
    assert marks(rows) == {"A": ["1", "", "1"]}
    assert f"1 hand-in marked and {len(bad)} skipped." in out
    for name, (_, reason) in bad.items():
        assert reason in next(line for line in err.splitlines() if line.startswith(f"Skipped {name}."))


def test_a_problem_that_cannot_be_set_for_a_student_is_no_wrong_answer(marked):
    link = handed_out(("planar-2r", "branches"), ("planar-2r", "pose"))
    own, theirs = Page(link).stored, hand_in(student(link, "A", BRANCHES, POSE))
    for each in (own, theirs):
        each["set"]["problems"][0]["target"] = {"position": [9, 9]}
    rows, _, _ = marked(f"#{link_to(own)}", {"a": theirs}, status=1)
    assert (marks(rows), rows[0]["Remark"]) == ({"A": ["", "1", "1"]}, "pykin could not mark problem 1.")


def test_a_cell_that_is_no_number_costs_only_its_problem(link, marked):
    changed = hand_in(student(link, "A", BRANCHES, POSE))
    changed["work"]["answers"][0]["answer"][0][0] = "__import__('os')"
    assert marks(marked(link, {"a": changed})[0]) == {"A": ["0", "1", "1"]}


def test_links_are_found_in_mail_web_pages_spreadsheets_and_zips(link, marked, tmp_path):
    a, b, c, d, e, f = (link_of(student(link, name, BRANCHES)) for name in "abcdef")
    with zipfile.ZipFile(tmp_path / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("f_1_assignsubmission/onlinetext.html", f'<p><a href="{f}">{f}</a></p>')
        archive.writestr("__MACOSX/._x", "\0")
    files = {
        "mail.txt": "\r\n".join([*textwrap.wrap(a, 70), "", "Regards", f"and {b}."]),
        "form.csv": f"Time;Link\n9:00;{c}\n9:05;{d}\n".encode("utf-16"),
        "scanned.txt": f"https://scanner.example/?url={quote(e, safe='')}&data=1",
        "chat.md": f"```json\n{json.dumps(hand_in(student(link, 'g', BRANCHES)))}\n```\n",
        "all.zip": (tmp_path / "all.zip").read_bytes(),
    }
    rows, _, err = marked(link, files)
    assert (marks(rows), err) == ({name: ["1", "", "1"] for name in "abcdefg"}, "")
    assert rows[3]["File"] == "form.csv, line 3"


def test_copies_count_once_and_two_attempts_are_both_listed(link, marked):
    first, second = student(link, "A", BRANCHES), student(link, "a", BRANCHES, POSE)
    rows, out, _ = marked(
        link, {"1.json": hand_in(first), "2.txt": link_of(first), "3.json": hand_in(second)}
    )
    assert [(row["Total"], row["Remark"]) for row in rows] == [
        (total, "One of 2 under this name.") for total in "12"
    ]
    assert "1 exact copy left out" in out


def test_no_name_becomes_a_formula(link, marked):
    names = ["=1+1", "+A1", "-2", "@SUM(A1)", "x;=1+1", 'O\'Name, "Ü" <b>']
    rows = marked(link, {f"={i}": hand_in(student(link, name)) for i, name in enumerate(names)})[0]
    assert set(marks(rows)) == {"'=1+1", "'+A1", "'-2", "'@SUM(A1)", "x;'=1+1", names[-1]}
    assert all(row["File"].startswith("'=") for row in rows)


def test_the_command_takes_links_and_never_writes_over_a_hand_in(link, tmp_path, capsys):
    (answers := tmp_path / "form.csv").write_text(theirs := link_of(student(link, "A", BRANCHES)))
    assert main(["mark", link, theirs]) == 0
    for arguments, words in [
        ([str(answers), "--csv", str(answers)], "would be lost"),
        ([str(tmp_path), "--csv", str(answers)], "would be lost"),
        ([theirs, "--csv", str(tmp_path / "a.json")], "ends in .csv"),
        ([theirs, "--csv", str(tmp_path / "no/marks.csv")], "cannot be written"),
        (["missing.json"], "is not a file"),
    ]:
        assert main(["mark", link, *arguments]) == 2
        assert words in capsys.readouterr().err
    assert answers.read_text() == theirs
