"""The right answer, rounded as its question instructs, is marked right, in any form that is offered.

Wrong answers are not, and a variant's number stands for the numbers that it did in earlier releases.
"""

import hashlib
import json
import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from pykin.exercises import answers, asking
from pykin.setups.documents import read_setup
from pykin.setups.lesson.exercise import IN_PYTHON, OF_FRAMES, OF_SERIAL_ARMS, Exercise
from pykin.setups.presets import preset_setup
from pykin.setups.task.target import forms_for
from tests.presets import ONE_OF_EACH_GEOMETRY
from tests.reference import dh_fk, table


def dh(types, a, alpha, d, theta, convention="standard", unit="m", **more):
    cells = zip(types, a, alpha, d, theta, strict=True)
    rows = [dict(zip(("type", "a", "alpha", "d", "theta"), row, strict=True)) for row in cells]
    rows = [row | ({"limits": [0.5, 3]} if row["type"] == "P" else {}) for row in rows]
    return {"unit": unit, "mechanism": {"kind": "dh", "convention": convention, "rows": rows, **more}}


NAMED = {"constants": {"L1": 0.4, "L2": 0.3, "L3": 0.15, "β": 30}}
# Tables with names in each place, and robots whose numbers are large beside their size or have many digits.
OWN = {
    "named": dh("RRR", [0, "L2", "L3"], [90, 0, 0], ["L1", 0, 0], [0, 0, 0], **NAMED),
    "named twist": dh("RRP", ["L2", 0, "L3 + 0.1"], [0, 90, "β"], [0, 0, "L1"], [0, "β", 0], **NAMED),
    "named, modified": dh("RRR", [0, "L2", "L3"], [0, 90, "β"], ["L1", 0, 0], [0, 0, 0], "modified", **NAMED),
    "long slides": dh("RPP", [0.05, 0, 0.03], [0, -90, 0], [0.1, 0, 0], [0, 0, 0]),
    "calibrated": dh(
        "RRRRRR",
        [104.9, 1004.9, 100.49, 0, 0, 0],
        [89.951, 0.049, 90.049, -89.951, 90.049, 0],
        [104.9, 0, 0, 1004.9, 0, 104.9],
        [0.049, 90.049, 0.049, 0.049, 0.049, 0],
        unit="mm",
    ),
    "far base": dh(
        "RRR", [0, 0.3, 0.2], [90, 0, 0], [0.2, 0, 0], [0, 0, 0], base={"xyz": [12.345, 10.049, 0]}
    ),
    "far platform": {
        "mechanism": {
            "kind": "legs",
            "legs": [
                {"type": "RPR", "ground": [100, 100], "platform": [-1, 0]},
                {"type": "RPR", "ground": [104, 100], "platform": [1, 0]},
                {"type": "RPR", "ground": [102, 104], "platform": [0, 1]},
            ],
        },
        "target": {"position": [102, 101.5], "angle": 40},
        "joints": [1.502484409, 2.47268782, 1.84926412],
        "pose": [102, 101.5, 40],
    },
    "prismatic joint": {
        "mechanism": {
            "kind": "linkage",
            "points": {"A": [0, 0], "B": [0.7, 2.9], "C": [3.1, 3.4], "D": [5, 0.3], "P": [6, 2]},
            "links": {"ground": ["A", "D"], "AB": ["A", "B"], "DC": ["D", "C"], "BP": ["B", "P"]},
            "sliders": [{"point": "P", "link": "DC", "angle": 10, "block": "BP"}],
            "drivers": [{"turn": ["A", "B"]}],
        }
    },
    "far slider-crank": {
        "mechanism": {
            "kind": "linkage",
            "points": {"A": [100, 100], "B": [100.6, 100.8], "C": [103.5, 100]},
            "links": {"ground": ["A"], "crank": ["A", "B"], "rod": ["B", "C"]},
            "sliders": [{"point": "C", "link": "ground", "angle": 0}],
            "drivers": [{"turn": ["A", "B"]}],
        }
    },
}


@cache
def robot(name):
    return read_setup(json.dumps({"pykin": 3} | OWN[name])) if name in OWN else preset_setup(name)


def exercises(setup, seeds, is_wanted=lambda name: name not in OF_FRAMES):
    """Those that are answered in a table."""
    for name in (name for name in asking.offered(setup) if is_wanted(name) and name not in IN_PYTHON):
        for convention in ("standard", "modified") if name == "table" else ("standard",):
            for seed in seeds:
                exercise = Exercise(name, seed, convention=convention)
                yield exercise, asking.question_of(setup, exercise)


def as_instructed(number, unit):
    """A tenth of a degree, and three digits of anything else."""
    return f"{number:.1f}" if unit == "°" else f"{number:.3g}"


def rounded(question, rows=None):
    def cell(i, name, kind, value):
        if i in question.choices:
            return question.choices[i][int(value)]
        return as_instructed(kind.number(value), "°" if name.endswith("(°)") else kind.unit)

    return [
        [cell(i, name, kind, value) for kind, value in zip(question.kinds, values, strict=True)]
        for i, (name, values) in enumerate(question.answer if rows is None else rows)
    ]


def verdict(exercise, question, cells):
    return answers.verdict(question, replace(exercise, answer=tuple(map(tuple, cells))))


def check_right_answers(setup, seeds):
    """The number of answers that were judged."""
    judged = 0
    for exercise, question in exercises(setup, seeds):
        cells = rounded(question)
        for answer in [cells] if question.rows else [cells, cells[::-1]]:
            found = verdict(exercise, question, answer)
            assert found.right, (exercise, answer, found.summary, found.notes)
            judged += 1
    return judged


@pytest.mark.parametrize("name", [*ONE_OF_EACH_GEOMETRY, *OWN])
def test_the_right_answer_rounded_as_instructed_is_right(name):
    in_degrees = check_right_answers(robot(name), [1, 2] if name in OWN else [0, 1])
    in_radians = check_right_answers(robot(name).with_view(angles="rad"), [3])
    assert in_degrees >= 6
    assert in_radians >= 3


@pytest.mark.parametrize("name", ["planar-rpr", "planar-prr", "rr-rpr", "long slides"])
def test_three_digits_of_a_long_slide_are_enough_in_every_variant(name):
    setup = robot(name)
    for exercise in (Exercise("branches", seed) for seed in range(1, 61)):
        question = asking.question_of(setup, exercise)
        assert verdict(exercise, question, rounded(question)).right, exercise


@pytest.mark.parametrize("name", ["scara", "five-dof", "puma560"])
@pytest.mark.parametrize("angles", ["deg", "rad"])
def test_so_it_is_in_every_form_of_orientation(name, angles):
    setup = robot(name).with_view(angles=angles)
    forms = forms_for(setup.chain)
    assert len(forms) >= 7
    for form in forms:
        posed = setup.with_task(target=setup.at_tool(form))
        for exercise in (Exercise("pose", 4), Exercise("pose", 5), Exercise("branches", 0)):
            question = asking.question_of(posed, exercise)
            assert verdict(exercise, question, rounded(question)).right, (form, exercise)


def test_any_numbers_for_one_orientation_count():
    setup, exercise = robot("puma560"), Exercise("pose", 1)
    others = {
        "quaternion": lambda w, x, y, z: (-w, -x, -y, -z),
        "rotation_vector": lambda *vector: np.multiply(vector, 1 - 2 * math.pi / math.hypot(*vector)),
        "rpy": lambda roll, pitch, yaw: (roll + math.pi, math.pi - pitch, yaw + math.pi),
        "zyz": lambda first, lean, last: (first + math.pi, -lean, last - math.pi),
    }
    for form, other in others.items():
        question = asking.question_of(setup.with_task(target=setup.at_tool(form)), exercise)
        ((name, values),) = question.answer
        assert verdict(
            exercise, question, rounded(question, [(name, [*values[:3], *other(*values[3:])])])
        ).right


@pytest.mark.parametrize("name", ["named", "named twist", "scara", "stanford"])
def test_the_table_that_is_shown_in_either_convention_moves_the_tool_as_the_robot_does(name):
    def tool(convention):
        answer = asking.question_of(robot(name), Exercise("table", convention=convention)).answer
        a, alpha, d, theta = np.transpose([row for _, row in answer])
        rows = table([*robot(name).chain.types, "R"], a, np.degrees(alpha), d, np.degrees(theta).tolist())
        return dh_fk(rows, [*q, 0], convention)[:3, 3]

    q = np.linspace(0.3, 0.9, robot(name).chain.dof)
    expected = robot(name).with_configuration(joints=tuple(q)).at_tool("position").position
    assert tool("standard") == pytest.approx(expected)
    assert tool("modified") == pytest.approx(expected)


def wrong_answers(exercise, question):
    """Each is the right answer with one mistake in it, as the rows of its table."""
    names, right = [name for name, _ in question.answer], np.array([row for _, row in question.answer], float)
    size, mistaken = question.setup.robot.size, {}
    # A table's tool row has the one cell that always matters: d.
    row, column = (-1, 2) if exercise.question == "table" else (0, 0)
    is_angle = question.kinds[column].angles
    step = 0.06 * (1 if is_angle else max(abs(right[row]).max(), size, 1))
    step = math.degrees(0.06) if names[row].endswith("(°)") else step
    mistaken["one cell"] = right.copy()
    mistaken["one cell"][row, column] += (
        20 * step if exercise.question in ("mobility", "velocity", "acceleration") else step
    )
    angles = [bool(kind.angles) for kind in question.kinds]
    matters = right[:-2] if exercise.question == "table" else right
    if (np.abs(np.sin(matters[:, angles])) > 0.3).any():
        mistaken["radians"] = np.where(angles, np.radians(right), right)
    if "every" in question.prompt and len(right) > 1:
        mistaken["a row too few"] = right[1:]
    if exercise.question == "jacobian" and right.shape == right.T.shape and abs(right - right.T).max() > step:
        mistaken["transposed"] = right.T
    if exercise.question in ("screws", "velocity", "jacobian"):
        mistaken["signs"] = -right
    return {slip: list(zip(names, values, strict=False)) for slip, values in mistaken.items()}


@pytest.mark.parametrize("name", [*ONE_OF_EACH_GEOMETRY, *OWN])
def test_an_answer_with_a_mistake_in_it_is_wrong(name):
    judged = 0
    for exercise, question in exercises(robot(name), [1]):
        for slip, rows in wrong_answers(exercise, question).items():
            # One wrong row is enough, and judging one takes a search for its slip.
            rows = rows if question.rows or slip == "a row too few" else [rows[0], *question.answer[1:]]
            if slip == "radians" and not question.rows and rounded(question, rows) == rounded(question):
                continue
            assert not verdict(exercise, question, rounded(question, rows)).right, (exercise, slip)
            judged += 1
    assert judged >= 4


def test_rounding_allows_no_more_than_rounding_does():
    # The slide is at 1.1049, and the tolerance is 0.003.
    mechanism = robot("planar-rpr")
    setup = mechanism.with_task(target=replace(mechanism.target, position=(1.6049, 0.0), values=(0.0,)))
    exercise = Exercise("branches")
    question = asking.question_of(setup, exercise)

    def is_right(slide):
        return verdict(exercise, question, [["0", slide, "0"], ["180", "-1.70", "180"]]).right

    assert [is_right(slide) for slide in ("1.09", "1.10", "1.105", "1.12")] == [False, True, True, False]


def test_two_branches_that_round_to_the_same_numbers_are_both_found():
    arm = robot("planar-2r")
    nearly_stretched = arm.with_task(target=replace(arm.target, position=(2 * math.cos(4e-4), 0.0)))
    exercise = Exercise("branches")
    question = asking.question_of(nearly_stretched, exercise)
    assert len(question.answer) == 2
    assert verdict(exercise, question, [["0.0", "0.0"], ["0.0", "0.0"]]).right


@pytest.mark.parametrize(
    ("name", "question"),
    [("scara", each) for each in ("branches", "pose", "jacobian", "table", "screws")]
    + [("3-rpr", "branches"), ("rr-rpr", "pose"), ("slider-crank", "position"), ("excavator", "branches")],
)
def test_no_numbers_make_a_judge_fail(name, question):
    exercise = Exercise(question, 1)
    asked = asking.question_of(robot(name), exercise)
    for cell in ("0", "1e-300", "-1e12", "1e12"):
        assert not verdict(exercise, asked, [[cell] * len(row) for row in rounded(asked)]).right


def test_a_quaternion_of_next_to_nothing_is_wrong():
    setup, exercise = robot("scara"), Exercise("pose")
    question = asking.question_of(setup.with_task(target=setup.at_tool("quaternion")), exercise)
    assert not verdict(exercise, question, [["0.38", "0.36", "0.25", "1e-12", "0", "0", "0"]]).right


@pytest.mark.parametrize("question", ["branches", "pose", "jacobian", "table", "screws"])
def test_an_answers_lengths_may_be_in_another_unit(question):
    exercise = Exercise(question, 1)
    asked = asking.question_of(robot("scara"), exercise)
    cells = rounded(asked)
    row, column = {"branches": (0, 2), "pose": (0, 0), "jacobian": (0, 0), "table": (0, 0), "screws": (1, 4)}[
        question
    ]
    metres = float(cells[row][column])
    for unit, is_right in (("mm", True), ("cm", False), ("kN", False)):
        cells[row][column] = f"{1000 * metres:g} {unit}"
        assert verdict(exercise, asked, cells).right == is_right


def test_a_unit_beside_a_joints_variable_is_converted():
    exercise = Exercise("table")
    question = asking.question_of(robot("scara"), exercise)
    rows = [["0.35", "0", "0.3", "θ1"], ["0.3", "180", "0", "q2"], ["0", "0", "d3 - 100 mm", "0"]]
    assert verdict(exercise, question, rows).right
    rows[1][3] = "q2 + 0 mm"
    assert "cannot be converted" in verdict(exercise, question, rows).summary


def givens(name, is_wanted):
    """A digest of all that the first variants of some of a preset's exercises state."""
    stated = [
        (each.question, question.prompt, question.facts, len(question.answer))
        for each, question in exercises(robot(name), [0, 1], is_wanted)
    ]
    return hashlib.sha256(repr(stated).encode()).hexdigest()[:16]


RELEASED = dict(map(str.split, (Path(__file__).parent / "released_variants.txt").read_text().splitlines()))


@pytest.mark.parametrize("name", RELEASED)
def test_a_variant_states_what_it_did_in_earlier_releases(name):
    later = (*OF_SERIAL_ARMS, *OF_FRAMES, "acceleration")
    assert givens(name, lambda question: question not in later) == RELEASED[name]
