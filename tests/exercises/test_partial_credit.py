"""Partial credit: what an answer earns, and that only the teacher's own set decides whether it counts."""

import csv
import json

import pytest

from pykin.app.practice.keeping import key_of_set
from pykin.cli import main
from pykin.setups.links import read_link
from tests.app.page import Page
from tests.app.sets import handed_out, student
from tests.explain.test_exercise_laws import exercises, robot, rounded, verdict

PROBLEMS = ("planar-2r", "branches"), ("planar-2r", "jacobian")
# Two links of length 1 at (90°, −90°) or (0°, 90°), with the tool at (1, 1).
ANSWERS = {
    "all": [[[90, -90], [0, 90]], [[-1, 0], [1, 1]]],
    "half": [[[90, -90]], [[-1, 0], [1, 2]]],
    "one try too many": [[[90, -90], [0, 90], [0, -90]]],
    "guesses": [[[90, -90], [0, 90], [0, -90], [90, 90]], [[0, 0], [0, 0]]],
}


@pytest.fixture(scope="module")
def links():
    return {rule: handed_out(*PROBLEMS, partial_credit=rule) for rule in (False, True)}


@pytest.mark.parametrize("in_students_copy", [False, True])
def test_the_teachers_copy_decides_on_partial_credit(links, in_students_copy, tmp_path, capsys):
    hand_ins = [
        "https://example.org/#" + student(links[in_students_copy], name, *rows).reply["fragment"]
        for name, rows in ANSWERS.items()
    ]

    def marked(link):
        assert main(["mark", link, *hand_ins, "--csv", str(tmp_path / "marks.csv"), "--force"]) == 0
        rows = list(csv.reader((tmp_path / "marks.csv").read_text("utf-8-sig").splitlines()))
        return {row[0]: row[1:4] for row in rows[1:]}, capsys.readouterr().out

    marks, printed = marked(links[True])
    assert marks == {
        "all": ["1", "1", "2"],
        "half": ["0.5", "0.67", "1.17"],
        "one try too many": ["0.5", "", "0.5"],
        "guesses": ["0", "0", "0"],
    }
    assert "Problem 1: 1 right, 2 partly right, 1 wrong, 0 not answered." in printed
    marks, printed = marked(links[False])
    assert [total for *_, total in marks.values()] == ["2", "0", "0", "0"]
    assert "Problem 1: 1 right, 3 wrong, 0 not answered." in printed


def test_the_rule_is_stored_only_when_on_and_keeps_the_students_answers(links):
    assert "partial_credit" not in Page(links[False]).stored["set"]
    assert Page(links[True]).stored["set"]["partial_credit"] is True
    off, on = (read_link(link).lesson.problem_set for link in links.values())
    assert key_of_set(off) == key_of_set(on)
    told = ["partial credit" in json.dumps(Page(link).widgets("note")) for link in links.values()]
    assert told == [False, True]


@pytest.mark.parametrize("name", ["scara", "two-link-masses", "rr-rpr", "crank-rocker", "watt-six-bar"])
def test_zeros_earn_nothing_and_one_wrong_cell_loses_only_a_part(name):
    partly = 0
    for exercise, question in exercises(robot(name), [2]):
        cells = rounded(question)
        assert verdict(exercise, question, cells).credit == 1
        zeros = [row if i in question.choices else ["0"] * len(row) for i, row in enumerate(cells)]
        assert verdict(exercise, question, zeros).credit == 0, exercise
        cells[0][0] = "77"
        found = verdict(exercise, question, cells)
        assert 0 <= found.credit < 1, exercise
        partly += found.credit > 0
    assert partly >= 3
