"""Jobs from files, as people save them."""

import io

import numpy as np
import openpyxl
import pytest

import pykin
from pykin.formats.jobs.lettering import lettered
from pykin.formats.jobs.opening import holds_a_job, open_job
from pykin.setups.job.paths import path_of, table_of
from pykin.setups.presets import preset_setup
from pykin.setups.task.plan import Plan
from tests.reference import rot


def opened(text, preset="ur5e", **answers):
    return open_job(text if isinstance(text, bytes) else text.encode(), "job", preset_setup(preset), answers)


def setup_of(text, preset="ur5e", **answers):
    found = opened(text, preset, **answers)
    assert found.job, found
    return preset_setup(preset).with_task(plan=Plan(job=found.job))


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["Picks"],
        [],
        ["Name", "X (mm)", "Y (mm)", "Z (mm)"],
        ["a", 400.5, -100, 50],
        ["b", 400, 100, 50],
    ):
        book.active.append(row)
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "x,y,z\n400.5,-100,50\n400,100,50",
        "\ufeffName;X [mm];Y [mm];Z [mm]\r\nA;400,5;-100;50\r\nB;400;100;50\r\n;;;\r\n",
        "Cell 4, Tuesday\n\nPoint\tX\tY\tZ\n\tm\tm\tm\nP1\t0,4005\t−0,1\t0,05\nP2\t0,4\t0,1\t0,05".encode(
            "utf-16"
        ),
        "| x (cm) | y (cm) | z (mm) |\n|---|---|---|\n| 40.05 | -10 | 50 |\n| 40 | 10 | 50 |",
        "# x y z\n0.4005 -0.1 0.05\n# the second\n0.4  0.1  0.05\n".replace("# x", "x"),
        'pos_x_mm, pos_y_mm, pos_z_mm, "note, long"\n400.5, -100, 50, "a, b"\n400, 100, 5 cm, ç\n'.encode(
            "cp1252"
        ),
        "name,x,y,z\n#1,400.5,-100,50\n# a remark\n#2,400,100,50",
        "part,x（mm）,y（mm）,z（mm）,,\na,400.5,-100,50,,\nb,400,100,50,,\nTotal,800.5,0,100,,",
        "400.5 -100 50\n400 100 50",
        "400,5 -100 50\n400 100 50,0",
        "[400.5, -100, 50]\n[400, 100, 50]",
        workbook(),
    ],
)
def test_a_list_reads_alike_however_it_is_saved(text):
    points = path_of(setup_of(text)).points.targets
    assert points.positions == pytest.approx(np.array([(400.5, -100, 50), (400, 100, 50)]))
    assert points.directions[:, 2] == pytest.approx(np.array([(0, 0, -1)] * 2))


A, B, C = np.radians([100, 20, -30])
R = (rot("z", C) @ rot("y", B) @ rot("x", A))[:3, :3]
W = np.sqrt(1 + np.trace(R)) / 2
XYZ = np.array([R[2, 1] - R[1, 2], R[0, 2] - R[2, 0], R[1, 0] - R[0, 1]]) / (4 * W)


@pytest.mark.parametrize(
    ("headings", "values", "answer", "wanted"),
    [
        ("roll,pitch,yaw", (100, 20, -30), "", R),
        ("W,P,R", (100, 20, -30), "", R),
        ("roll (rad),pitch (rad),yaw (rad)", (A, B, C), "", R),
        ("qx,qy,qz,qw", (*XYZ, W), "", R),
        ("q1,q2,q3,q4", (W, *XYZ), "wxyz", R),
        ("r11,r12,r13,r21,r22,r23,r31,r32,r33", R.ravel(), "", R),
        ("rx,ry,rz", XYZ / np.linalg.norm(XYZ) * 2 * np.arccos(W), "vector", R),
        ("rx,ry,rz", (100, 20, -30), "rpy", R),
        ("A,B,C", (-30, 20, 100), "zyx", R),
        ("Rx,Ry,Rz", (100, 20, -30), "xyz", (rot("x", A) @ rot("y", B) @ rot("z", C))[:3, :3]),
        ("O,A,T", (100, 20, -30), "zyz", (rot("z", A) @ rot("y", B) @ rot("z", C))[:3, :3]),
    ],
)
def test_each_form_of_orientation_is_read_and_an_ambiguous_one_is_asked(headings, values, answer, wanted):
    text = f"x,y,z,{headings}\n400,0,300,{','.join(map(str, values))}"
    assert bool(opened(text).job) == (not answer)
    assert pytest.approx(wanted) == path_of(setup_of(text, orientation=answer)).points.targets.directions[0].T


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        ("x,y,z\n40,10,5", "unit"),
        ("x,y,z,roll,pitch,yaw\n400,0,300,1,2,0", "angles"),
        ("400 0 300 180 0 0", "layout"),
    ],
)
def test_what_is_left_open_is_asked(text, asked):
    found = opened(text)
    assert (found.job, [key for key, menu in found.menus.items() if not menu.chosen]) == (None, [asked])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y,z\n400,0,300\n400,,300", "line 3, y: is empty"),
        ("x,y,z\n400,0,300\n400,#REF!,300", "line 3, y"),
        ("x,y,z\n400,5,100,5,50,5", "more numbers than there are headings"),
        ("x,y,z\n400,(100),300", "may be negative"),
        ("x,y,z\n400,nan,300", "line 2, y"),
        ("x,y,z,roll,yaw\n400,0,300,180,0", "only part of an orientation"),
        ("x,y,z,qw,qx,qy,qz\n400,0,300,1,1,0,0", "length is not 1"),
        ("x,y,z,move\n400,0,300,fly", "must be joint, line or arc"),
        ("x,y,z,wait\n400,0,300,-1", "not negative"),
        ("q1,q2,q3\n10,20,30", "lists 3 joints, and this arm has 6"),
        ("x,y,z\n" + "400,0,300\n" * 10_001, "limit is 10,000"),
    ],
    ids=lambda each: each[:30],
)
def test_a_slip_in_a_list_is_named(text, cause):
    assert cause in str(opened(text).error)


def test_a_segments_own_settings_are_read_with_their_units():
    text = (
        "x,y,z,Motion,Speed (m/s),Zone (cm),Dwell "
        "(ms),Gripper\n400,0,300,PTP,,,,open\n400,0,200,MoveL,0.1,2,500,close\n400,0,300,LIN,,,,"
    )
    points = path_of(setup_of(text)).points
    assert (points.moves.tolist(), points.grips.tolist()) == ([0, 1, 1], [False, True, True])
    assert [points.speeds[1], points.blends[1], points.waits[1]] == pytest.approx([100, 20, 0.5])


@pytest.mark.parametrize("name", ["puma560", "planar-3r", "scara"])
def test_a_dh_table_is_no_job(name, tmp_path):
    pykin.preset(name).save(tmp_path / "table.csv")
    assert not holds_a_job((tmp_path / "table.csv").read_bytes(), "table.csv")


@pytest.mark.parametrize(
    "text",
    [
        "Joint,J1,J2\na,1,1\nalpha,0,0\nd,0,0",
        "theta q1 q2\nd 0 0\na 1 1\nalpha 0 0",
        "syms q1 q2 x y\nL(1) = Link([0 0 1 0]);\nL(2) = Link([0 0 1 0]);",
    ],
)
def test_nor_is_a_table_on_its_side_or_in_code(text):
    assert not holds_a_job(text.encode(), "table")


def drawn(text):
    """Points all along the lines that the pen draws, in the file's own millimetres."""
    setup = setup_of(text)
    job, path = setup.task.plan.job, path_of(setup)
    places = np.linspace(0, path.last, 200 * path.last + 1)[1:]
    points = path.at(places[path.points.pens[np.ceil(places).astype(int)]]).positions
    return (points - job.origin.xyz)[:, :2] @ [1, 1j] / job.scale


def svg(body, size='width="100mm" height="100mm" viewBox="0 0 50 50"'):
    return (
        f'<?xml version="1.0"?>\n<!-- Drawn -->\n<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'
    )


@pytest.mark.parametrize(
    "text",
    [
        svg('<circle cx="25" cy="25" r="25"/>'),
        svg('<g transform="translate(9 9) scale(5)"><path d="M5,0a5 5 0 1 1-10 0 5,5 0 1,1 10,0z"/></g>'),
        svg(
            '<defs><circle id="c" r="25"/></defs><use href="#c" x="3"/><rect width="9" height="9" '
            'display="none"/>'
        ),
        svg(
            '<marker><rect width="9" height="70"/></marker><symbol id="s"><circle '
            'r="25"/></symbol><use href="#s"/>'
        ),
        "M3 S30\nG1 X100 Y50\nM3 S90\nG2 I-50\nM3 S30\nG1 X0 Y0\nG28",
        "G0 Z5\nG0 X100 Y50\nG1 Z1\nG3 X0 R50\nG1 Z0.9\nG3 X100 R50 M2",
        "M300 S50\nG1 X100 Y50\nM300 S30\nG2 I-50\nM300 S50\nG1 X0 Y0",
        "G21 G90\nG0 X100 Y50\nG2 X100 Y50 I-50 J0 F600\nM2",
        "%\n(circle)\nN10 G20\nN20 g0x3.937008y1.968504z0.1\nG1Z-.01F20\nG3X0R1.968504 ; "
        "half\nX3.937008 R1.968504\nG0Z1\nG1X9\n%",
        "G91\nG1 X100 Y50 F3000\nM3 S1000\nG4 P0.2\nG3 X-50 Y-50 R-50\nG3 X50 Y50 I0 J50\nM5\nG1 X-100",
    ],
    ids=range(10),
)
def test_a_circle_of_100_mm_is_read_from_svg_and_from_gcode(text):
    assert holds_a_job(text.encode(), "circle")
    points = drawn(text) - (50 + 50j)
    assert abs(points) == pytest.approx(50, abs=0.03)
    assert np.diff(np.sort(np.angle(points)), prepend=-np.pi, append=np.pi).max() < 0.02


def test_an_svg_is_not_drawn_upside_down():
    points = drawn(svg('<polyline points="0,0 0,40 20,40"/><text>L</text>'))
    assert points[[0, -1]] == pytest.approx([80j, 40], abs=0.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (svg("<text>Hi</text>"), "Convert text to paths"),
        (svg('<path d="M0 0L1 1"/>')[:-3], "cannot be read as SVG"),
        (
            svg(
                '<g id="n0"/>'
                + "".join(f'<g id="n{i + 1}">' + 2 * f'<use href="#n{i}"/>' + "</g>" for i in range(60))
            ),
            "each repeat",
        ),
        (svg('<g id="a"><use href="#a"/></g>'), "cannot be read as SVG"),
        ("G0 X0 Y0\nG2 X10 Y0 I2 J0", "line 2: has an arc whose ends"),
        ("G0 X0 Y0\nG81 X1 Y1 Z-1", "line 2: has G81"),
        ("G0 X0 Y0\nG1 X#1", "line 2: is not G-code"),
        ("G0 X0 Y0\nG0 X5", "draws nothing"),
        ("Dear all", "holds no job"),
    ],
    ids=range(9),
)
def test_a_drawing_that_cannot_be_read_is_refused_with_its_cause(text, cause):
    with pytest.raises(pykin.InputError, match=cause):
        opened(text)


def test_a_pen_is_lifted_between_strokes_and_only_there():
    setup = setup_of("G0 X0 Y0\nG1 X50\nG0 X20 Y20\nG0 X0 Y30\nG1 X50")
    points = path_of(setup).points
    heights = points.targets.positions[:, 2] - setup.task.plan.job.origin.xyz[2]
    assert len(table_of(setup)) == 4
    assert (heights > 0).tolist() == [True, False, False, True] * 2
    assert points.pens.tolist() == [False, False, True, False] * 2


def test_gcodes_waits_and_its_way_home_are_followed():
    table = table_of(setup_of("G0 X10 Y10\nM3\nG4 P2\nG1 X20 F600\nG4 P500\nG28\nG1 X5"))
    assert table.numbers("x", "y", "pen", "wait").tolist() == [
        [10, 10, 0, 2],
        [20, 10, 1, 0.5],
        [0, 0, 0, 0],
        [5, 0, 1, 0],
    ]


def test_a_first_row_of_multiples_of_pi_is_no_row_of_units():
    points = path_of(setup_of("q1,q2,q3,q4,q5,q6\npi/2,-pi/2,pi/2,-pi/2,-pi/2,pi")).points
    assert points.joints[0] == pytest.approx(np.pi / 2 * np.array([1, -1, 1, -1, -1, 2]))


def test_a_feed_is_for_each_minute():
    assert path_of(setup_of("x,y,z,feed\n400,0,300,600")).points.speeds == pytest.approx([10])


def test_letters_stand_on_the_line_and_are_one_high():
    left, right, bar = lettered("H", "Text")
    assert [left.imag.tolist(), right.imag.tolist()] == [[1, 0]] * 2
    assert bar.real.tolist() == [left[0].real, right[0].real]
    assert len(lettered("é", "Text")) == len(lettered("e", "Text")) + 1
    assert all(lettered(chr(code), "Text") for code in range(33, 127))
    with pytest.raises(pykin.InputError, match="'字', which the font lacks"):
        lettered("a字", "Text")
