"""HTML, YAML, makers' pages and reversed joints; and tables whose columns the caller names."""

import contextlib
import io
import random

import numpy as np
import openpyxl
import pytest

import pykin
from pykin.api.opening import robot_of
from pykin.formats.choices import Choices
from pykin.formats.pastes.kinds import document_of, grid_in
from pykin.formats.source_code.finding import find_tables
from pykin.formats.sources import open_bytes
from pykin.formats.tables.opening import open_table
from tests.formats.test_pasted_tables import PLAIN, ROWS, Q
from tests.reference import dh_fk, table

JOINTS = """\
robot:
  name: Arm 3
  joints:
    # The waist
    - type: revolute
      a: 0.25
      alpha: &quarter 1.5707963267949
      d: 0.4
    - type: revolute
      a: 1.5
      theta_offset: *quarter
    - type: prismatic
      alpha: !degrees -90
      d: 0.1
"""
HTML = """<h2>Arm</h2><table><thead><tr><th rowspan=2>Joint<th colspan=4>Parameters</tr>
<tr><th>a<sub>i</sub></th><th>&alpha;<sub>i</sub></th><th>d</th><th>&theta;</th></tr></thead>
<tr><td>1<td>2.5&times;10<sup>-1</sup><td>90&deg;<td><del>0.3</del> 0.4<td>q<sub>1</sub>
<tr><td>2</td><td>
  <p>1.5</p></td><td colspan="2">0</td><td>q2&nbsp;+ 90</td></tr>
<tr><td>3<td>0<td><math><semantics><mfrac><mi>-π</mi><mn>2</mn></mfrac>
<annotation>-\\frac{\\pi}{2}</annotation></semantics></math><span aria-hidden="true"><span>2</span>π</span>
<td>q3+0.1<td>0</table><script>rows = 4.5</script>"""
STACKED = "Joint\na (m)\nα\nd (m)\nθ\n" + PLAIN.split("\n", 1)[1].replace(",", "\n")
SAME_ARM = {
    "YAML joints": JOINTS,
    "YAML joints by name": "joints:\n  waist:\n    dh:\n      a: 0.25\n      alpha: 90\n      d: 0.4\n"
    "    limits:\n      lower: -170\n      upper: 170\n      velocity: 2\n"
    "  elbow:\n    dh: {a: 1.5, alpha: 0,\n      theta: 90}\n"
    "  ram:\n    type: prismatic\n    dh: {alpha: -90, d: 0.1}\n    limits: [0, 2]",
    "YAML lists": "a:\n- 0.25\n- 1.5\n- 0\nalpha: [90, 0, -90]\nd: [0.4, 0, 0.1]\noffset: [0, 90, 0]\n"
    "joint_types: [R, R, P]\nq: [10, 20, 30]",
    "YAML rows": "columns: [type, a, alpha, d, theta]\ndh:\n  - [R, 0.25, 90, 0.4, 0]\n"
    "  - [R, 1.5, 0, 0, 90]\n  - [P, 0, -90, 0.1, 0]",
    "HTML": HTML,
    "one cell a line": STACKED,
    "labels, masses and centres in spaces": "Kinematics theta [rad ] a [m] d [m] alpha [rad] Dynamics "
    "Mass [kg] Center of Mass [m]\nJoint 1 q1 0.25 (0.1 + 0.3) π/2 Link 1 2.5 [0, -0.02, 0]\n"
    "Joint 2 q2 + π/2 1.5 0 0 Link 2 3 [0.1, 0,0.1]\nJoint 3 0 0 q3 + 0.1 -π/2 Link 3 1 [0, 0, 0]",
    "a wiki": "{| class=wikitable\n! a !! alpha !! d !! teta\n|-\n| 0.25 || 90 || 0.4 || q1\n|-\n"
    "| 1.5 || 0 || 0 || q2+90\n|-\n| 0 || -90 || q3+0.1 || 0\n|}",
    "C": "// sigma a alpha d theta\nconst double dh[3][5] = {{0, 0.25, M_PI_2, 0.4, 0},\n"
    "  {0, 1.5, 0, 0, M_PI/2}, {1, 0, -M_PI_2, 0.1, 0}};",
    "a value with its sum": "d1 = 0.15 + 0.25 = 0.4\n" + PLAIN.replace("0.4", "d1"),
}
BARE = "R 0.25 90 0.4 0\nR 1.5 0 0 90\nP 0 -90 0.1 0"
NAMED = dict(enumerate(["type", "a", "alpha", "d", "theta"], 1))


def opened(text, **choices):
    document = document_of(text)
    grid = grid_in(text, document, find_tables(document) if document else [])
    return open_table(grid, "", Choices(**choices))


def arm(text, **choices):
    return robot_of(opened(text, **choices).setup)


@pytest.mark.parametrize("text", SAME_ARM.values(), ids=SAME_ARM)
def test_a_kind_is_the_same_arm(text):
    assert arm(text).fk(Q) == pytest.approx(dh_fk(ROWS, Q), abs=1e-9)


@pytest.mark.parametrize(
    ("line", "convention"),
    [("convention: modified", "modified"), ("use_mdh: true", "modified"), ("mdh: false", "standard")],
)
def test_the_other_keys_of_yaml_give_convention_unit_and_tool(line, convention):
    read = opened(f"{JOINTS}  {line}\n  length_unit: mm\n  tool:\n    xyz: [0, 0, 2]")
    expected = dh_fk(ROWS, Q, convention) @ pykin.pose((0, 0, 2))
    assert (robot_of(read.setup).fk(Q), read.setup.robot.unit) == (pytest.approx(expected), "mm")


@pytest.mark.parametrize("convention", ["standard", "modified"])
@pytest.mark.parametrize("signs", [(-1, 1, 1), (1, -1, 1), (1, 1, -1), (-1, -1, -1)], ids=str)
def test_a_variable_with_a_minus_sign_counts_backwards(convention, signs):
    text = "a,alpha,d,theta\n0.25,90,0.4,{}q1\n1.5,0,0,90° {} θ2*\n0,-90,0.1{}d3,0"
    read = arm(text.format(*("-" if sign < 0 else "+" for sign in signs)), convention=convention)
    assert read.fk(Q) == pytest.approx(dh_fk(ROWS, np.multiply(Q, signs), convention))


def test_a_switch_that_reverses_a_joint_is_not_dropped():
    text = "- {a: 1, alpha: 90, d: 2, reverse_rotation_direction: true}"
    assert arm(text).fk([0.3]) == pytest.approx(dh_fk(table("R", [1], [90], [2], [0]), [-0.3]))


@pytest.mark.parametrize("second", ["q2-90", "-90"])
def test_rows_are_joints_where_only_an_offset_is_marked(second):
    text = f"Links|alpha|a|d|theta\n0->1|0|0|1|0\n1->2|-90|1|0|{second}\n2->3|0|1|0|0\n3->EE|0|0|1|0"
    assert [row.type for row in opened(text, convention="modified").table.rows] == list("RRRF")


def test_a_data_sheets_range_may_start_at_its_upper_end():
    assert np.degrees(arm("a,alpha,d,range\n1,0,0,+120 to -100").limits[0]) == pytest.approx([-100, 120])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (JOINTS + "      home: 20", "'home'.* has numbers under it"),
        (JOINTS + "      is_slide: true", "'is_slide'.* not understood"),
        (JOINTS + "      d: 0.2", "Line 15: gives d again"),
        (JOINTS + "      <<: *usual", "Line 15: .* not given above"),
        (JOINTS + "  tool_offset: 0.12", "Line 15: .* may change the arm"),
        (JOINTS + "  offsets: [0, 90]", "Line 15: .* may change the arm"),
        ("j2:\n  a: 1\n  alpha: 0\nj1:\n  a: 1\n  d: 2", "not in order"),
        (HTML.replace("<p>1.5</p>", "<img src=a.png>"), "picture"),
        ("dh = [[" + "1," * 20_000 + "1]]", "over 64 columns"),
        ("<tr><td>" + "<a " * 50_000, "Line 1: is far too long"),
        (STACKED.replace("1.5\n", ""), "one cell a line"),
        ("a,alpha,d,theta\n1,0,0,-q1\n1,0,0,-q1", "Cell D2 .* another row's joint"),
        ("a,alpha,d,theta,sign\n1,0,0,-q1,-1", "Cell D2 .* Keep one"),
        ("a,alpha,d,Winkel\n1,0,0,q1+90", "'Winkel'.* not understood"),
    ],
    ids=lambda value: ascii(value[-25:]),
)
def test_what_may_be_another_arm_is_refused(text, message):
    with pytest.raises(pykin.InputError, match=message):
        opened(text)


@pytest.mark.parametrize(
    ("text", "likely"),
    [
        (BARE, "type a alpha d theta"),
        ("1;0;0,3;0;pi/2\n2;0;0;0,4;0", "i theta d a alpha"),
        ("DH = [0 0 0.3 q1; -90 0.4 0 q2]", "alpha a d theta"),
        ("0,90,0.3,0,-170,170\n0.4,0,0,0,-90,90", "a alpha d theta min max"),
        ("dh:\n  - [0, 90, 0.3]\n  - [0.4, 0, 0]", "a alpha d"),
    ],
)
def test_a_table_with_no_header_is_refused_with_its_likeliest_columns(text, likely):
    with pytest.raises(pykin.InputError, match=f"--columns or columns= .* may be: {likely}$"):
        opened(text)


def test_a_table_with_no_header_opens_once_every_column_is_named():
    assert arm(BARE, columns=NAMED).fk(Q) == pytest.approx(dh_fk(ROWS, Q))
    with pytest.raises(pykin.InputError, match="each of its 5 columns"):
        opened(BARE, columns={1: "type", 2: "a", 3: "alpha", 4: "d", 5: "deg"})


def test_a_first_row_of_names_is_not_taken_for_a_header():
    text = BARE.replace("0.25 90 0.4", "reach 90 height")
    read = arm(text, columns=NAMED, values={"reach": 0.25, "height": 0.4})
    assert read.fk(Q) == pytest.approx(dh_fk(ROWS, Q))


def test_a_workbook_with_headings_in_another_language_keeps_their_units():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["Länge (mm)", "Drehung", "Höhe (cm)"], [250, 90, 40]):
        book.active.append(row)
    book.save(data)
    setup = open_bytes(data.getvalue(), "arm.xlsx", Choices(columns={1: "a", 2: "alpha", 3: "d"})).setup
    assert (setup.robot.unit, setup.mechanism.rows[0].d) == ("mm", pytest.approx(400))


def test_chosen_meanings_beat_the_header_and_keep_its_units():
    text = "a (mm),alpha,d (cm),home,theta\n400,2,25,30,7"
    (row,) = opened(text, columns={1: "d", 2: "rad", 3: "a", 4: "theta (deg)", 5: "ignore"}).table.rows
    assert (row.a, row.alpha, row.d, row.theta) == pytest.approx((25, 2, 40, np.pi / 6))


@pytest.mark.parametrize(
    ("columns", "message"),
    [({6: "a"}, "has 5 columns"), ({2: "size"}, "not a column's"), ({3: "alpha (mm)"}, "cannot have")],
)
def test_a_choice_of_columns_that_makes_no_sense_is_refused(columns, message):
    with pytest.raises(pykin.InputError, match=message):
        opened(PLAIN, columns=columns)


def test_a_damaged_kind_is_read_or_raises_an_input_error():
    rng, texts, read = random.Random(0), [*SAME_ARM.values(), BARE] * 30, 0
    for text in texts:
        at, noise = rng.randrange(len(text)), "".join(rng.choices("[]{}<>!,-:&*\n 0#", k=rng.randrange(4)))
        with contextlib.suppress(pykin.InputError):
            opened(text[:at] + noise + text[at + 2 :])
            read += 1
    assert 0.1 < read / len(texts) < 0.9
