"""Exercises on drawn linkages. Answers are a textbook's, or are worked from the givens on the page."""

import base64
import cmath
import copy
import json
import math

import numpy as np
import pytest

from pykin.cli import main
from pykin.setups.lesson.exercise import IN_PYTHON, OF_FRAMES, QUESTIONS
from pykin.setups.presets import GROUPS
from tests.app.on_paper import Sheet, givens
from tests.app.page import Page, check_figures
from tests.app.sets import handed_out, student, typed
from tests.app.test_learning import answer, exercise
from tests.e2e.lab import link_to


def drawn(points, links, drivers=(), sliders=(), **more):
    """Each link and crank is the letters of its points, and the first link is the ground."""
    ground, *others = links.split()
    mechanism = {
        "kind": "linkage",
        "points": points,
        "links": {"ground": list(ground)} | {each: list(each) for each in others},
        "drivers": [{"turn": list(each)} for each in drivers],
        "sliders": [dict(zip(("point", "link", "angle"), each, strict=True)) for each in sliders],
    }
    return link_to({"pykin": 2, "mechanism": mechanism | more})


FOUR = {"A": [0, 0], "B": [0.7, 2.9], "C": [3.1, 3.4], "D": [5, 0.3]}
RUNGS = {"A": [0, 0], "B": [0.6, 0.8], "C": [2, 0], "D": [2.6, 0.8], "E": [4, 0], "F": [4.6, 0.8]}
OWN = {
    "triple-rocker": drawn(FOUR, "AD AB BC DC", ["AB"]),
    "undriven": drawn(FOUR, "AD AB BC DC"),
    "truss": drawn(FOUR, "AD AB BC DC BD AC"),
    "double parallelogram": drawn(RUNGS, "ACE AB CD EF BDF", ["AB"]),
    "inclined slider": drawn({key: FOUR[key] for key in "ABD"}, "A AB BD", ["BA"], [("D", "ground", 200)]),
    "offset slot": drawn(FOUR | {"C": [2, 5]}, "AD AB DC", ["AB"], [("B", "DC", -20)]),
    "five-bar": drawn(FOUR | {"E": [6, 2]}, "AD AB BC CE DE", ["AB", "DE"], tool="C"),
    "swivel": drawn({key: FOUR[key] for key in "ABD"}, "AD AB D", ["AB"], [("B", "D", -31.159304508)]),
    "scotch yoke": drawn(
        {"A": [0, 0], "B": [0.6, 0.8], "C": [2, 0], "D": [4, 0]},
        "A AB CD",
        ["AB"],
        [("B", "CD", 90), ("C", "ground", 0), ("D", "ground", 0)],
    ),
    "one pin": drawn({"A": [0, 0]}, "A"),
}


def asked(name, question, seed=0):
    page = exercise(OWN.get(name, name), question, seed)
    assert page.stored["exercise"]["question"] == question
    return page


def column(values):
    return [[each if isinstance(each, str) else f"{each:.4g}"] for each in values]


def said(page, rows):
    """As `answer`, but in one step."""
    stored = page.stored
    stored["exercise"] |= {"answer": [list(map(str, row)) for row in rows], "checked": True}
    verdict = next(each for each in Page(link_to(stored)).widgets("group") if each["layout"] == "verdict")
    return " ".join(child["text"] for child in verdict["children"])


def answer_table(page):
    return next(each for each in page.widgets("table") if each["name"] == "Your answer")


@pytest.mark.parametrize(
    ("name", "offers"),
    [
        ("crank-rocker", "mobility grashof position velocity acceleration"),
        ("slider-crank", "mobility position velocity acceleration"),
        ("excavator", "mobility position branches velocity acceleration"),
        ("undriven", "mobility grashof"),
        ("truss", "mobility"),
        ("swivel", "mobility position velocity acceleration"),
        ("one pin", ""),
        ("five-bar", "mobility position branches velocity acceleration"),
        ("rr-rpr", "branches pose jacobian"),
        ("planar-2r", "branches pose table screws jacobian singularities cubic statics"),
    ],
)
def test_what_applies_is_offered_and_the_rest_is_refused(name, offers):
    page = Page(OWN.get(name, f"preset={name}")).edit("tab.practice")
    starts = [each["id"].split(".")[2] for each in page.widgets("button") if "start" in each["id"]]
    assert starts == [*offers.split(), *IN_PYTHON * (name == "planar-2r"), *OF_FRAMES]
    for question in QUESTIONS:
        started = copy.copy(page).edit(f"practice.start.{question}")
        assert started.reply.get("error", "Exercise: ").startswith("Exercise: ")
        assert ("error" not in started.reply) == (question in starts)


@pytest.mark.parametrize(
    ("name", "counts", "words"),
    [
        ("crank-rocker", (4, 4, 1, 1), "Right."),
        ("quick-return", (6, 7, 1, 1), "Right."),
        ("jansen", (8, 10, 1, 1), "Right."),
        ("excavator", (12, 15, 3, 3), "Right."),
        ("undriven", (4, 4, 1, 1), "Right."),
        ("truss", (6, 8, -1, 0), "Right."),
        ("double parallelogram", (5, 6, 0, 1), "Right."),
        ("double parallelogram", (5, 6, 0, 0), "ignores the dimensions"),
        ("truss", (6, 8, -1, -1), "never negative"),
        ("jansen", (8, 7, 7, 1), "compound pin is counted once"),
        ("crank-rocker", (3, 4, -2, 1), "ground is a link"),
        ("crank-rocker", (4, 5, -1, 1), "only one link is no joint"),
        ("crank-rocker", (4, 4, 4, 1), "taken off"),
        ("slider-crank", (3, 3, 0, 1), "block is a link"),
        ("excavator", (9, 12, 0, 3), "barrel and a rod"),
        ("crank-rocker", (4, 4.5, 1, 1), "not a whole number"),
    ],
)
def test_mobility_is_judged_and_its_slips_are_named(name, counts, words):
    assert words in said(asked(name, "mobility"), column(counts))


@pytest.mark.parametrize(("name", "hidden"), [("watt-six-bar", 0), ("double parallelogram", 1)])
def test_mobility_variants_differ_and_can_be_counted_from_their_table(name, hidden):
    page, seen = asked(name, "mobility"), set()
    for seed in range(1, 9):
        rows = page.edit("practice.seed", seed).rows("Links")
        members = [{each for each in text if each.isupper()} for _, text in rows]
        joints = sum(map(len, members)) - len(set().union(*members))
        count = 3 * (len(rows) - 1) - 2 * joints
        assert said(page, column([len(rows), joints, count, count + hidden])) == "Right."
        seen.add((len(rows), joints))
    assert len(seen) > 2


def by_sweeping(ground, crank, coupler, rocker):
    """The class, by which of the two side links can go all the way round."""
    if any(
        abs(ground + a - b - c) < 1e-9
        for a, b, c in np.array([crank, coupler, rocker])[[[0, 1, 2], [1, 2, 0], [2, 0, 1]]]
    ):
        return "change-point"

    def turns(base, link, first, second):
        spans = np.abs(base - link * np.exp(1j * np.radians(np.arange(360))))
        return bool(((abs(first - second) < spans) & (spans < first + second)).all())

    sides = turns(ground, crank, coupler, rocker), turns(ground, rocker, coupler, crank)
    if any(sides):
        return "double-crank" if all(sides) else "crank-rocker" if sides[0] else "rocker-crank"
    return "double-rocker" if turns(crank, coupler, rocker, ground) else "triple-rocker"


def test_grashof_variants_fall_into_every_class():
    page, classes = asked("crank-rocker", "grashof"), set()
    for seed in range(1, 25):
        lengths = list(givens(page.edit("practice.seed", seed)).values())
        s, p, q, longest = sorted(lengths)
        classes.add(kind := by_sweeping(*lengths))
        assert said(page, column([s + longest, p + q, kind])) == "Right."
    assert len(classes) == 6


def test_the_textbook_four_bar_is_classified_and_its_slips_are_named():
    page = asked("crank-rocker", "grashof")
    assert answer(page, ["1 + 4"], ["65 mm"], ["crank-rocker"]) == "Right."
    assert "swapped" in said(page, column([5, 6.5, "rocker-crank"]))
    assert "which link is the shortest" in said(page, column([5, 6.5, "Drag link"]))
    assert "Compare the sums" in said(page, column([5, 6.5, "triple-rocker"]))
    assert "the ground among them" in said(page, column([4.5, 7, "crank-rocker"]))
    assert "is no class" in said(page, column([5, 6.5, "wobbler"]))
    assert said(page, column([5, 6.5])) == "Fill in Class first."


def four_bar_row(C):
    """The crank-rocker at 90°, with its rocker's pin at C. P is 2.5 from B and 2 from C."""
    B, D = 1j, 4
    P = B + cmath.rect(2.5, cmath.phase(C - B) + math.acos((2.5**2 + 3.5**2 - 2**2) / (2 * 2.5 * 3.5)))
    return np.array([*np.degrees([cmath.phase(C - B), cmath.phase(C - D)]), P.real, P.imag])


OPEN, CROSSED = four_bar_row(2.9872 + 2.8239j), four_bar_row(1.7775 - 2.0151j)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([CROSSED + np.array([360, 0, 0, 0]), OPEN], "Right. 2 of 2 found."),
        ([OPEN], "1 of 2 found."),
        ([OPEN * [math.pi / 180, math.pi / 180, 1, 1]], "in radians, where degrees"),
        ([OPEN * [-1, -1, 1, 1]], "run clockwise"),
        ([OPEN - [0, 180, 0, 0]], "θ D→C is half a turn out"),
        ([[OPEN[0], 180 - OPEN[1], *OPEN[2:]]], "supplement"),
        ([[OPEN[0], *CROSSED[1:]]], "different assembly modes"),
        ([[*OPEN[:2], 7, 7]], "Check x P and y P."),
    ],
)
def test_the_textbook_four_bars_assemblies_are_judged(rows, words):
    assert words in said(asked("crank-rocker", "position"), np.round(rows, 3))


ROD = -10 * math.cos(math.pi / 3) / (9 - 0.75) ** 0.5


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ((ROD, -10.1678), "Right."),
        (("-1.74 rad/s", "-0.102 m/s"), "Right."),
        ((-ROD, 10.1678), "Every sign is reversed"),
        ((ROD, 10.1678), "sign of ẋ C"),
        ((math.degrees(ROD), -10.1678), "degrees per second"),
        ((ROD / 10, -1.01678), "velocity ratios"),
        ((-ROD, -10 * math.sin(math.pi / 3) - ROD * math.sin(math.pi / 3)), "another assembly mode"),
        ((ROD, -10.3), "close, but"),
        ((ROD, 3), "1 of 2 values are right. The first wrong value is ẋ C."),
    ],
)
def test_the_textbook_slider_cranks_velocities_are_judged(values, words):
    assert words in said(asked("slider-crank", "velocity"), column(values))


def test_the_other_assembly_is_named_where_the_pictured_one_is_asked_for():
    page = asked("quick-return", "position")
    B = 2j + cmath.rect(1, math.radians(30))
    E = 4.2 * B / abs(B)
    rise = math.asin((4.5 - E.imag) / 2)
    for angle, words in ((rise, "Right."), (math.pi - rise, "another assembly mode")):
        values = [*np.degrees([cmath.phase(B), angle]), abs(B), E.real + 2 * math.cos(angle)]
        assert words in said(page, column(values))


def worked(page, question):
    sheet, table = Sheet(page), answer_table(page)
    if question == "velocity":
        return column(sheet.velocity([row[0] for row in table["rows"]]))
    if table["columns"][1:] == ["Value"]:
        return column(sheet.position([row[0] for row in table["rows"]]))
    return [[f"{x:.4g}" for x in sheet.position(table["columns"][1:])]]


@pytest.mark.parametrize("question", ["position", "velocity"])
@pytest.mark.parametrize(
    "name",
    [
        *GROUPS["Linkages"],
        "triple-rocker",
        "double parallelogram",
        "inclined slider",
        "offset slot",
        "scotch yoke",
        "five-bar",
    ],
)
def test_an_answer_worked_from_the_page_alone_is_right(name, question):
    page = asked(name, question, len(name))
    assert said(page, worked(page, question)) in ("Right.", "1 of 2 found.", "Right. 1 of 1 found.")


@pytest.mark.parametrize("unit", ["deg", "rad"])
def test_three_digits_from_the_textbook_formulas_and_the_given_angles_are_enough(unit):
    plain = drawn(FOUR, "AD AB BC DC", ["AB"])
    page = Page(
        link_to(Page(plain).stored | {"view": {"angles": unit}, "exercise": {"question": "velocity"}})
    )
    for seed in range(6):
        crank, spin, coupler, rocker = givens(page.edit("practice.seed", seed)).values()
        a, b, c = (float(text.split()[-1]) for _, text in page.rows("Links")[1:4])
        rates = (
            a * spin / b * math.sin(rocker - crank) / math.sin(coupler - rocker),
            a * spin / c * math.sin(crank - coupler) / math.sin(rocker - coupler),
        )
        assert said(page, [[f"{each:.3g}"] for each in rates]) == "Right."


def test_working_modes_are_those_of_two_circles_on_each_side():
    page = asked("five-bar", "branches", 3)
    sheet, target = Sheet(page), complex(*givens(page).values())

    def cranks(pivot, crank, coupler):
        a, b = (float(sheet.parts[each].split()[-1]) for each in (crank, coupler))
        distance, bearing = cmath.polar(target - pivot)
        spread = math.acos((a**2 + distance**2 - b**2) / (2 * a * distance))
        return np.degrees([bearing + spread, bearing - spread]).round(1)

    rows = [(left, right) for left in cranks(0, "AB", "BC") for right in cranks(5 + 0.3j, "DE", "CE")]
    assert said(page, rows) == "Right. 4 of 4 found."
    assert "in radians" in said(page, np.radians(rows[:1]))


def test_nothing_on_the_page_tells_the_answer():
    page = Page("preset=crank-rocker").edit("show.centres", "on").edit("tab.practice")
    position = copy.copy(page).edit("practice.start.position")
    pins = np.array(list(Sheet(position).at.values()))
    assert np.abs(pins[:, None] - [1j, 2.9872 + 2.8239j, 1.7775 - 2.0151j]).min() > 0.1
    for shown in (position, copy.copy(page).edit("practice.start.velocity")):
        assert not {"curves", "Kennedy's lines"} & {each["name"] for each in shown.figures["scene"]["data"]}
    assert "3.37" not in json.dumps(asked("slider-crank", "position").reply["view"]["regions"])
    assert "θ₁" not in json.dumps(asked("jansen", "mobility").figures, ensure_ascii=False)
    reply = page.edit("practice.start.grashof").send({"type": "redraw"}, embed={}).reply
    assert "Crank-rocker" not in json.dumps(reply)
    assert reply["result"] == {"exercise": {"question": "grashof", "seed": 0, "right": None}}
    assert page.edit("practice.leave").stored["title"] == "Crank-rocker"


@pytest.mark.parametrize("question", ["position", "velocity"])
@pytest.mark.parametrize("name", ["crank-rocker", "swivel"])
def test_check_draws_the_students_answer_and_only_show_draws_the_right_one(name, question):
    page = asked(name, question, 2)
    table = answer_table(page)
    answer(page, *[[1] * (len(row) - 1) for row in table["rows"]])
    assert "yours, wrong" in json.dumps(page.figures)
    assert '"the right answer"' not in json.dumps(page.figures)
    check_figures(page.edit("practice.reveal").figures)
    assert said(page, [row[1:] for row in page.rows("The answer")]).startswith("Right.")


def test_a_dead_point_is_refused_and_no_variant_comes_near_one():
    flat = drawn({"A": [0, 0], "B": [0, 3], "C": [2, 1.5], "D": [4, 0]}, "AD AB BC DC", ["AB"])
    page = Page(flat).edit("tab.practice")
    assert "clear of dead points" in page.edit("practice.start.velocity").reply["error"]
    page = Page(link_to(page.stored | {"exercise": {"question": "velocity", "seed": 1}}))
    for seed in range(1, 12):
        given = givens(page.edit("practice.seed", seed))
        assert abs(math.sin(given["θ B→C"] - given["θ D→C"])) > 0.25


def test_a_seed_gives_a_linkage_the_same_numbers_for_good():
    def givens_of(*problem):
        return " ".join(cell for row in asked(*problem).rows("Given") for cell in row[1:])

    assert givens_of("crank-rocker", "grashof", 1) == "2.5 cm 8.5 cm 6.5 cm 5.5 cm"
    assert givens_of("crank-rocker", "position", 2) == "344°"
    assert givens_of("stephenson-six-bar", "velocity", 3) == "86° 3 rad/s 81.89° 81.87° -6.50° 51.66°"
    assert givens_of("excavator", "branches", 4) == "7 m -2.2 m -105°"
    assert asked("slider-crank", "mobility", 5).rows("Links")[3:-1] == [
        ["AD", "AD = 2.78"],
        ["DC", "DC = 2.763"],
        ["AE", "AE = 2.404"],
        ["EC", "EC = 2.385"],
    ]


def test_a_set_of_linkage_problems_is_marked_on_each_students_own_numbers(tmp_path, capsys):
    problems = [("crank-rocker", "grashof"), ("quick-return", "position"), ("watt-six-bar", "velocity")]
    link = handed_out(*problems, ("jansen", "mobility"), own_numbers=True, reveal=True)
    page = student(link, "Ada", [])
    lengths = list(givens(page).values())
    s, p, q, longest = sorted(lengths)
    typed(page, 1, column([s + longest, p + q, by_sweeping(*lengths)]))
    for number, question in ((2, "position"), (3, "velocity")):
        typed(page, number, worked(page.edit(f"set.page.{number}"), question))
    typed(page, 4, column([8, 10, 1, 1]))
    own = json.loads(page.edit("export.hand-in").reply["file"]["text"])
    copied = own | {"work": own["work"] | {"student": "Bo"}}
    for name, hand_in in (("a", own), ("b", copied)):
        (tmp_path / f"{name}.json").write_text(json.dumps(hand_in))

    waiting = [
        {"name": "", "data": base64.b64encode(path.read_bytes()).decode(), "size": 1}
        for path in sorted(tmp_path.iterdir())
    ]
    teacher = Page(link)
    marked = teacher.send({"type": "mark", "waiting": [], "files": waiting}).reply["marked"]
    by_page = teacher.send({"type": "marks", "marked": marked}).reply["file"]["text"]
    assert [row.split(",")[:6] for row in by_page.splitlines()[1:]] == [
        ["Ada", "1", "1", "1", "0", "3"],
        ["Bo", "0", "0", "0", "0", "0"],
    ]
    main(["mark", link, str(tmp_path)])
    assert "Ada 1 1 1 0 3 a.json Bo 0 0 0 0 0 b.json" in " ".join(capsys.readouterr().out.split())


def test_a_velocity_problem_keeps_the_teachers_speed():
    page = Page("preset=slider-crank").edit("tab.motion").edit("cycle.speed", "60 rpm")
    problem = page.edit("tab.practice").edit("set.add.velocity").edit("set.preview").edit("set.page.1")
    assert givens(problem)["ω₁"] == 6.28
