"""Every number field of the page, and every option of the command, converts a unit or refuses it."""

import copy
import math
import re

import pytest

from pykin.cli import main
from tests.app.page import Page, walk

# Another unit for each that a field shows, and how many of it make one.
OTHERS = {
    "m": ("mm", 1000),
    "cm": ("mm", 10),
    "mm": ("cm", 0.1),
    "kg·cm": ("N·m", 0.0980665),
    "N·mm": ("N·m", 0.001),
    "°": ("rev", 1 / 360),
    "s": ("ms", 1000),
    "Hz": ("kHz", 0.001),
    "N": ("kN", 0.001),
    "kg": ("g", 1000),
    "N·m": ("N·mm", 1000),
    "N·cm": ("kg·cm", 1 / 9.80665),
    "m/s": ("mm/s", 1000),
    "cm/s": ("m/min", 0.6),
    "°/s": ("rpm", 1 / 6),
    "m/s²": ("mm/s²", 1000),
    "cm/s²": ("m/s^2", 0.01),
    "°/s²": ("rad/s²", math.pi / 180),
}
ROUTE = ["tab.motion", "waypoint.add", "target.x=0.3", "waypoint.add"]
# A preset, and the edits that lead to some fields.
VIEWS = [
    ("planar-rpr", ["tab.robot"]),
    ("scara", []),
    ("scara", ["tab.robot"]),
    ("scara", ["tab.velocity"]),
    ("scara", ["tab.velocity", "velocity.picture=acceleration"]),
    ("scara", ["tab.velocity", "velocity.picture=force"]),
    ("scara", ["tab.motion", "motion.kind=trapezoid"]),
    ("scara", [*ROUTE, "motion.rule=given"]),
    ("servo-arm", ["tab.robot"]),
    ("servo-arm", ["tab.velocity", "velocity.picture=force"]),
    ("engine", ["tab.robot"]),
    ("rr-rpr", ["tab.robot"]),
    ("rr-rpr", []),
    ("slider-crank", ["tab.robot"]),
    ("slider-crank", ["tab.motion"]),
    ("slider-crank", ["tab.velocity", "velocity.picture=force"]),
]


def after(preset, edits):
    page = Page(f"preset={preset}")
    for edit in edits:
        assert "error" not in page.edit(*edit.split("=")).reply
    return page


def numbers(page):
    lists = (node.values() if isinstance(node, dict) else () for node in walk(page.stored))
    return [float(x) for each in lists for x in re.findall(r"-?[\d.]+(?:e-?\d+)?(?=[,\]])", repr(list(each)))]


@pytest.mark.parametrize(("preset", "edits"), VIEWS, ids=str)
def test_each_field_converts_a_unit_of_its_kind_and_refuses_another(preset, edits):
    page = after(preset, edits)
    # One field of each kind: those of other rows and joints are read by the same code.
    fields = {(re.sub(r"\d", "", each["id"]), each["unit"]): each for each in page.widgets("field")}
    if edits and edits[0] != "tab.robot":
        # The panels of the target and the joints are the same on every tab.
        fields = {
            key: each for key, each in fields.items() if not each["id"].startswith(("target.", "joint."))
        }
    converted = 0
    for field in (each for each in fields.values() if not each["words"]):
        unit, value = field["unit"], float(field["text"] or 0) * 1.01 or 0.25
        # A mass may be given as its weight.
        takes_force = unit in ("N", "kg") or field["name"].endswith(" mass")
        wrong = "ms" if takes_force else "mm/s²" if unit.endswith("/s") else "kN"
        assert wrong in copy.copy(page).edit(field["id"], f"{value} {wrong}").reply["error"], field
        if unit and "error" not in (plain := copy.copy(page).edit(field["id"], value)).reply:
            other, factor = OTHERS[unit]
            typed = copy.copy(page).edit(field["id"], f"{value * factor} {other}")
            assert numbers(typed) == pytest.approx(numbers(plain), abs=1e-6), field
            assert numbers(typed) != numbers(page), field
            converted += 1
    assert converted


def test_the_lists_of_one_joints_move_take_units():
    page = after("scara", ["tab.motion", "motion.alone=0", "motion.rule=given"])
    page.edit("motion.list.points", "0 0.25 rev 45").edit("motion.list.times", "0; 500 ms; 1 min")
    page.edit("motion.list.velocities", "0, 10 rpm, 0")
    texts = {each["name"]: each["text"] for each in page.widgets("field")}
    assert [texts[name] for name in ("Points", "Times", "Velocities")] == [
        "0; 90; 45",
        "0; 0.5; 60",
        "0; 60; 0",
    ]
    assert "cannot be converted" in page.edit("motion.list.points", "0; 10°/s; 5").reply["error"]


def test_the_position_in_a_matrix_takes_units():
    page = after("puma560", ["target.form=matrix"]).edit("target.matrix", "1 0 0 400 mm\n0 1 0 0\n0 0 1 60cm")
    assert page.stored["target"]["position"] == [0.4, 0, 0.6]
    assert "has no unit" in page.edit("target.matrix", "1 mm 0 0 0.4\n0 1 0 0\n0 0 1 0.6").reply["error"]


@pytest.mark.parametrize(
    ("id", "typed", "shown"),
    [
        ("dh.a.1", "400 MM", "0.4"),
        ("dh.a.1", "2 inches", "0.0508"),
        ("dh.a.1", "L1 + 20 mm", "L1 + 0.02"),
        ("dh.d.3", "q3 - 5 cm", "q3 - 0.05"),
        ("dh.theta.1", "θ1 + 0.25 rev", "90"),
    ],
)
def test_a_unit_in_a_dh_cell_is_not_taken_for_a_name(id, typed, shown):
    page = after("scara", ["tab.robot"]).edit(id, typed)
    assert next(each["text"] for each in page.widgets("field") if each["id"] == id) == shown


@pytest.mark.parametrize("typed", ["500 N", "500 N·mm", "L1 + 2 kN", "60 RPM"])
def test_one_that_does_not_fit_the_cell_is_refused(typed):
    assert after("scara", ["tab.robot"]).edit("dh.a.1", typed).reply["error"].startswith("Row 1 a: ")


@pytest.mark.parametrize(
    ("command", "plain", "typed", "wrong"),
    [
        ("fk planar-rp", "90 0.4", "0.25rev 400mm", "90 400ms"),
        ("ik planar-3r --position", "0.6 0.4 --angle 0", "60cm 400mm --angle 0rad", "0.6 0.4 --angle 5mm"),
        ("cycle slider-crank --speed", "360", "60rpm", "60mm/s"),
        ("cycle slider-crank --speed", "360", "1rev/s", "1rad/s²"),
    ],
)
def test_the_commands_options_take_units(command, plain, typed, wrong, capsys):
    def run(numbers):
        return main([*command.split(), *numbers.split()]), *capsys.readouterr()

    assert run(typed) == run(plain)
    status, _, message = run(wrong)
    assert status == 2
    assert "cannot be converted" in message


@pytest.mark.parametrize("preset", ["planar-3r", "puma560", "five-bar"])
@pytest.mark.parametrize("picture", ["velocity", "force"])
def test_the_velocity_tab_says_when_its_numbers_are_not_for_the_target(preset, picture):
    def warnings(page):
        notes = (each for each in walk(page.reply["view"]["regions"]) if each.get("tone") == "warning")
        return " ".join(each["text"] for each in notes)

    page = after(preset, ["tab.velocity", f"velocity.picture={picture}"])
    assert "target" not in warnings(page)
    assert "out of reach" in warnings(page.edit("target.x", "50"))
