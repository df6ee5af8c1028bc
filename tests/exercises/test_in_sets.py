"""A problem keeps the numbers that its question is made from, and so does a variant in every release."""

import csv
import json
from dataclasses import replace

import pytest

from pykin.app.practice.keeping import to_keep
from pykin.app.screen import Screen
from pykin.cli import main
from pykin.setups.configuration import Configuration
from pykin.setups.lesson.exercise import OF_FRAMES, OF_SERIAL_ARMS, Exercise
from pykin.setups.lesson.frames_lab import Composition, Motion
from pykin.setups.sets.problems import identity, problem_from, setup_of
from pykin.setups.task.loads import Given, Loads
from tests.app.sets import handed_out, student
from tests.exercises.sheets import Sheet
from tests.explain.test_exercise_laws import givens, robot


def edited(name):
    """The preset with numbers of a teacher's own on the other tabs."""
    setup = robot(name).with_lesson(frames_lab=Composition((Motion("turn x", (0.5,)),), (4.0, 5.0, 6.0)))
    if name == "slider-crank":
        return setup.with_task(loads=Loads(velocity=Given((3.0,)), acceleration=Given((7.0,))))
    plan, loads = replace(setup.task.plan, duration=7.0), Loads(True, wrench=(1.0, 2.0, 0, 0, 0, 3.0))
    return setup.with_task(start=Configuration((-1.0, 0.5)), plan=plan, loads=loads)


@pytest.mark.parametrize("question", ["statics", "cubic", "acceleration", *OF_FRAMES])
def test_a_problem_has_the_teachers_own_numbers(question):
    name, exercise = "slider-crank" if question == "acceleration" else "planar-2r", Exercise(question)
    usual, own = robot(name), edited(name)
    tried, given = Sheet(own, question), Sheet(setup_of(problem_from(own, exercise)), question)
    assert (given.prompt, given.facts) == (tried.prompt, tried.facts)
    assert (given.prompt, given.facts) != (Sheet(usual, question).prompt, Sheet(usual, question).facts)
    assert identity(problem_from(own, exercise)) != identity(problem_from(usual, exercise))
    keys = {to_keep(each.with_lesson(exercise=exercise), Screen())["key"] for each in (usual, own)}
    assert len(keys) == 2


@pytest.mark.parametrize("question", ["pose", "jacobian", "singularities"])
def test_other_problems_do_not_depend_on_those_numbers(question):
    usual, own = robot("planar-2r"), edited("planar-2r")
    assert problem_from(own, Exercise(question)) == problem_from(usual, Exercise(question))


def test_frames_and_accelerations_are_marked_on_the_students_own_numbers(tmp_path):
    problems = [("crank-rocker", question) for question in ("acceleration", *OF_FRAMES)]
    link = handed_out(*problems, own_numbers=True, reveal=True)
    page = student(link, "A")
    shown = (page.edit(f"set.page.{i}").edit("practice.reveal").rows("The answer") for i in range(1, 5))
    answers = [{"answer": [row[1:] for row in rows]} for rows in shown]
    for name in "AB":
        hand_in = page.stored | {"work": {"student": name, "answers": answers}}
        (tmp_path / f"{name}.json").write_text(json.dumps(hand_in))
    assert main(["mark", link, str(tmp_path), "--csv", str(tmp_path / "marks.csv")]) == 0
    rows = csv.DictReader((tmp_path / "marks.csv").read_text("utf-8-sig").splitlines())
    assert [row["Total"] for row in rows] == ["4", "0"]


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("planar-3r", "08177a917a83ca0f"),
        ("scara", "0c7b7e2f3f76c576"),
        ("puma560", "d5be9b20c659afd4"),
        ("quick-return", "5476438b56e7a352"),
        ("excavator", "ce741cbda1283805"),
    ],
)
def test_a_variant_states_what_it_did_when_it_was_released(name, digest):
    assert givens(name, lambda question: question in (*OF_SERIAL_ARMS, *OF_FRAMES, "acceleration")) == digest
