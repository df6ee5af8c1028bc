"""MJCF models, against poses worked out by hand and against MuJoCo itself."""

import contextlib
import json
import math

import mujoco
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pykin
from build_scripts.environment import ROOT
from pykin.formats.choices import Choices
from pykin.formats.folders import Question
from pykin.formats.mesh_files import located
from pykin.formats.sources import open_bytes, open_source
from pykin.setups.documents import read_setup, write_setup
from tests.formats.packages import from_files, under, written, zipped
from tests.reference import rot, shift

QUARTER = math.pi / 2


def model(bodies, more=""):
    return f"<mujoco>\n{more}\n<worldbody>\n{bodies}\n</worldbody>\n</mujoco>"


def arm_with(elbow="", more="", hand=""):
    """Three joints about z, a metre apart."""
    return model(
        f"""<body name="upper"><joint name="a"/><body name="lower" pos="1 0 0"><joint name="b" {elbow}/>
        <body name="hand" pos="1 0 0"><joint name="c"/><site name="tcp" pos="1 0 0"/>{hand}</body>
        </body></body>""",
        more,
    )


def pose(a, b, c):
    return rot("z", a) @ shift(1) @ rot("z", b) @ shift(1) @ rot("z", c) @ shift(1)


def opened(text, **choices):
    return open_bytes(text.encode(), "arm.xml", Choices(**choices))


def arm_of(text, **choices):
    return pykin.Arm(opened(text, **choices).setup.chain)


@pytest.mark.parametrize(
    ("orientation", "compiler", "expected"),
    [
        ('quat="2 0 2 0"', "", rot("y", QUARTER)),
        ('axisangle="0 3 0 90"', "", rot("y", QUARTER)),
        ('axisangle="0 1 0 0.4"', 'angle="radian"', rot("y", 0.4)),
        ('euler="90 90 0"', "", rot("x", QUARTER) @ rot("y", QUARTER)),
        ('euler="90 90 0"', 'eulerseq="XYZ"', rot("y", QUARTER) @ rot("x", QUARTER)),
        ('euler="1 2 3"', 'eulerseq="zYz" angle="radian"', rot("y", 2) @ rot("z", 1) @ rot("z", 3)),
        ('xyaxes="0 2 0 -1 5 0"', "", rot("z", QUARTER)),
        ('zaxis="2 0 0"', "", rot("y", QUARTER)),
        ('zaxis="0 0 -1"', "", rot("x", math.pi)),
    ],
)
def test_every_way_to_give_an_orientation(orientation, compiler, expected):
    text = model(f'<body pos="1 2 3" {orientation}><joint/></body>', f"<compiler {compiler}/>")
    assert arm_of(text).fk([0.3]) == pytest.approx(shift(1, 2, 3) @ expected @ rot("z", 0.3))


def test_joints_away_from_their_body_move_it_in_order_from_their_ref():
    arm = arm_of(
        model(
            """<body name="b" pos="0 0 1"><joint pos="1 0 0" ref="90" range="-90 180"/>
            <joint type="slide" axis="2 0 0" ref="0.5" range="0 2"/>
            <joint pos="0 1 0" axis="1 0 0"/></body>"""
        )
    )
    first, last = shift(1) @ rot("z", 0.3 - QUARTER) @ shift(-1), shift(y=1) @ rot("x", 0.7) @ shift(y=-1)
    assert arm.fk([0.3, 1.5, 0.7]) == pytest.approx(shift(z=1) @ first @ shift(1) @ last)
    assert arm.limits.T.tolist() == [[-QUARTER, 0, -math.inf], [math.pi, 2, math.inf]]


@pytest.mark.parametrize(
    ("equalities", "q", "values"),
    [
        ('<joint joint1="c" joint2="a" polycoef="0.1 2"/>', [0.3, 0.5], (0.3, 0.5 - 1, 0.7)),
        ('<joint joint1="c" joint2="b"/>', [0.3, 1.5], (0.3, 0.5, 0.5)),
        ('<joint joint1="b" polycoef="0.2 1 5 0 0"/>', [0.3, 0.4], (0.3, 0.2, 0.4)),
        (
            '<joint joint1="a" joint2="b"/><joint joint1="a" joint2="c" polycoef="0 2"/>',
            [0.2],
            (0.4, 0.4, 0.2),
        ),
        ('<joint joint1="a" joint2="b"/><joint joint1="b" polycoef="0.2"/>', [0.7], (0.2, 0.2, 0.7)),
        ('<tendon tendon1="sum"/>', [0.3, 0.1], (0.3, -0.2, 0.1)),
        ('<joint joint1="a" joint2="b" active="false"/>', [0.1, 1.2, 0.3], (0.1, 0.2, 0.3)),
    ],
)
def test_an_equality_couples_or_holds_joints_as_counted_from_their_ref(equalities, q, values):
    tendon = '<fixed name="sum"><joint joint="b" coef="1"/><joint joint="c" coef="2"/></fixed>'
    more = f'<compiler angle="radian"/><tendon>{tendon}</tendon><equality>{equalities}</equality>'
    assert arm_of(arm_with('ref="1"', more)).fk(q) == pytest.approx(pose(*values))


def test_a_free_body_is_the_base_and_the_scenery_is_its_obstacles():
    text = arm_with().replace("<worldbody>", '<worldbody><body name="trunk" pos="0 0 5"><freejoint/>')
    cube = '<body name="cube"><freejoint/><geom size="1"/></body><geom type="plane" size="1 1 1"/>'
    text = text.replace("</worldbody>", f"</body>{cube}</worldbody>")
    found = opened(text)
    assert (found.setup.mechanism.base_link, found.setup.mechanism.visuals, found.doubts) == ("trunk", (), ())
    assert [each.shape for each in found.setup.cell.obstacles] == ["floor", "sphere"]
    assert arm_of(text).fk([1, 2, 3]) == pytest.approx(pose(1, 2, 3))
    assert "free joint of 'trunk' is held" in opened(text, base_link="world").doubts[0]


FINGERS = (
    """<body name="left"><joint name="l"/></body><body name="right"><joint name="r" type="ball"/></body>"""
)
TARGET = '<worldbody><body name="target" mocap="true"/></worldbody>'


def test_a_loop_in_the_gripper_and_a_weld_to_a_target_leave_the_arm_whole():
    ties = '<connect body1="left" body2="right" anchor="0 0 0"/><weld body1="target" body2="hand"/>'
    text = arm_with(more=f"{TARGET}<equality>{ties}</equality>", hand=FINGERS)
    assert arm_of(text, tip_link="tcp").fk([1, 2, 3]) == pytest.approx(pose(1, 2, 3))
    with pytest.raises(pykin.InputError, match="<connect>: the joint 'l' is in a closed loop"):
        opened(text, tip_link="left")


def test_an_arm_that_was_guessed_through_a_ball_joint_asks_for_another_tip():
    with pytest.raises(Question, match="ball joint") as asked:
        opened(arm_with('type="ball"'))
    assert (asked.value.option, asked.value.answers) == ("tip_link", ("upper",))


def test_attributes_that_no_pose_depends_on_are_passed_over():
    text = arm_with(
        'springref="1" solreflimit="1 1" user="1" later="x"', hand='<body user="1" gravcomp="1"/>'
    )
    assert arm_of(text).fk([1, 2, 3]) == pytest.approx(pose(1, 2, 3))


def equality(tag):
    return arm_with(more=f"<equality>{tag}</equality>")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (arm_with('type="ball"'), "arm.xml, line 4, <joint>: the joint 'b' is a ball joint"),
        (equality('<weld body1="hand"/>'), "<weld>: the joint 'a' is in a closed loop"),
        (equality('<joint joint1="b" joint2="a" polycoef="0 1 0.1 0 0"/>'), "'b' follows a polynomial"),
        (equality('<joint joint1="b"/><joint joint1="b" polycoef="1"/>'), "contradict"),
        (equality('<joint joint1="b" joint2="z"/>'), "names the joint 'z', but there is none"),
        (equality('<distance geom1="a" geom2="b"/>'), "<distance>: is a kind of equality"),
        (arm_with(more='<compiler coordinate="global"/>'), 'coordinate="global"'),
        (arm_with(more='<compiler angle="radians"/>'), "angle: must be"),
        (arm_with(more='<compiler angel="radian"/>'), "'angel' is not MJCF. Write angle"),
        (arm_with(more="<defaults/>"), "Write <default>"),
        (arm_with('range="0 1"', '<compiler autolimits="false"/>'), "autolimits is off"),
        (arm_with('limited="true"'), "but no range"),
        (arm_with('range="1 -1"'), "are reversed"),
        (arm_with('class="elbow"'), "class 'elbow', which no <default> defines"),
        (arm_with('xyz="0 0 1"'), "Write pos"),
        (arm_with('axis="0 1"'), "axis: must hold 3"),
        (arm_with('axis="0 0 0"'), "axis of zero length"),
        (equality('<joint joint1="elbow" joint2="shoulder" polycoeff="0 -1"/>'), "Write polycoef"),
        (equality('<joint joint1="elbow" joint_2="shoulder"/>'), "Write joint2"),
        (arm_with('ref="pi/2"'), "'pi/2' is not a number"),
        (arm_with(hand='<body quat="0 0 0 0"/>'), "quat: has a vector of zero length"),
        (arm_with(hand='<body quat="1 0 0 0" euler="0 0 1"/>'), "as quat and euler"),
        (arm_with(hand='<body name="upper"/>'), "is the second named 'upper'"),
        (arm_with(hand="<jiont/>"), "the tag 'jiont'"),
        (arm_with(hand='<attach model="gripper" prefix="g"/>'), "needs the model 'gripper'"),
        (arm_with(hand='<replicate count="1000000000"><site/></replicate>'), "far more work"),
        (arm_with(hand='<replicate count="600"><body/></replicate>'), "joints are too many"),
        (model('<composite type="cable"/>'), "<composite>: is deformable"),
        (model("<body><freejoint/></body>"), "has no joint that moves"),
        (model('<include file="arm2.xml"/>'), "line 4, <include>: there is no file arm2.xml. Open the whole"),
        (model('<include file="arm.xml"/>'), "include itself"),
        (model('<include file="../other.xml"/>'), "outside the opened packages"),
        (model('<include file="/other/arm.xml"/>'), "outside the opened packages"),
        ("<mujocoinclude/>", "only a part of an MJCF model"),
    ],
    ids=lambda value: "" if value.startswith("<mujoco") else value[-30:],
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    with pytest.raises(pykin.InputError, match=message):
        opened(text)


def test_includes_that_double_at_each_level_are_refused():
    files = {
        f"{i}.xml": f"<mujocoinclude>{f'<include file={chr(34)}{i + 1}.xml{chr(34)}/>' * 2}</mujocoinclude>"
        for i in range(30)
    }
    with pytest.raises(pykin.InputError, match="over 1,000 includes"):
        from_files(
            files | {"30.xml": "<mujocoinclude/>", "arm.xml": arm_with(more='<include file="0.xml"/>')}
        )


CELL = {
    "scene.xml": """<mujoco model="cell"><include file="arm.xml"/>
      <worldbody><geom type="plane" size="1 1 1"/><body name="wall"><geom size="1"/></body></worldbody>
    </mujoco>""",
    "arm.xml": """<mujoco model="arm">
      <asset>
        <model name="gripper" file="tools/gripper.xml"/>
        <mesh file="shell.obj" scale="2 2 2"/><material name="red" rgba="1 0 0 1"/>
      </asset>
      <worldbody>
        <body name="base" euler="10 20 30" childclass="arm">
          <geom class="looks" mesh="shell" material="red"/><geom type="box" size=".1 .2 .3" group="3"/>
          <body name="upper" pos="0 0 .3" zaxis="1 1 0">
            <joint name="a" pos="0 .1 0" ref="20"/><joint name="b" class="slider"/>
            <inertial pos=".1 0 0" mass="2" fullinertia="1 1.2 1.4 .1 .2 .3"/>
            <frame pos=".2 0 0" axisangle="1 2 3 40">
            <replicate count="2" offset=".3 0 0" euler="0 25 5" sep="-">
              <body name="lower" xyaxes="1 1 0 0 1 1">
                <frame euler="0 40 0" pos="0 0 .1"><joint name="c" limited="false"/></frame>
                <geom fromto="0 0 0 .2 .1 0"/><geom type="ellipsoid" size=".1 .2 .3" mass="2" pos="0 .1 0"/>
                <geom type="cylinder" size=".02" quat="1 2 3 4"/>
                <attach model="gripper" body="palm" prefix="g/"/>
              </body>
            </replicate></frame>
          </body>
        </body>
      </worldbody>
      <include file="parts/settings.xml"/>
      <actuator><motor joint="a" gear="50" ctrlrange="-2 2"/><position joint="b" class="slider"/></actuator>
    </mujoco>""",
    "parts/settings.xml": """<mujocoinclude>
      <compiler eulerseq="zXy" meshdir="assets"/>
      <default>
        <joint axis="0 1 0"/>
        <default class="arm">
          <default class="slider">
            <joint type="slide" range="-1 1"/><general ctrlrange="-1 1" forcerange="-30 30"/>
          </default>
          <default class="looks"><geom type="mesh" contype="0" conaffinity="0" mass="0"/></default>
          <joint range="-100 120"/><geom type="capsule" size=".05 .4" density="500" euler="5 0 0"/>
        </default>
      </default>
    </mujocoinclude>""",
    "tools/gripper.xml": """<mujoco><compiler angle="radian"/>
      <default><default class="wrist"><joint axis="1 0 0" range="-1 2"/></default></default>
      <worldbody><body childclass="wrist"><body name="palm" pos="0 0 .2" euler="1 2 3">
        <joint name="d"/><geom size=".03"/>
        <site name="palm" fromto="0 0 0 0 .1 .1" type="capsule" size=".01"/>
      </body></body></worldbody></mujoco>""",
    "assets/shell.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
}
JOINTS, TIP = ("a", "b", "c-1", "g/d-1"), "g/palm-1_site"


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """The scene as pykin opens it, and as MuJoCo compiles it."""
    path = written(tmp_path_factory.mktemp("cell"), CELL) / "scene.xml"
    return open_source(path, Choices(tip_link=TIP)).setup, mujoco.MjModel.from_xml_path(str(path))


def test_a_model_of_many_files_and_classes_moves_as_in_mujoco_and_again_once_stored(cell):
    setup, theirs = cell
    data, q = mujoco.MjData(theirs), [0.4, -0.2, 1.1, 0.6]
    for name, value in zip(JOINTS, q, strict=True):
        data.joint(name).qpos = value
    mujoco.mj_kinematics(theirs, data)
    site = data.site("g/palm-1")
    for each in (setup, read_setup(write_setup(setup))):
        arm = pykin.Arm(each.chain)
        assert arm.fk(q)[:3] == pytest.approx(np.column_stack([site.xmat.reshape(3, 3), site.xpos]), abs=1e-9)
    ranges = [joint.range if joint.limited else [-np.inf, np.inf] for joint in map(theirs.joint, JOINTS)]
    assert pytest.approx(np.array(ranges)) == arm.limits
    assert arm.effort_limits.tolist() == [100, 30, math.inf, math.inf]


@pytest.mark.parametrize("name", ["base", "upper", "lower-1", "g/palm-0"])
def test_a_body_has_the_inertia_that_mujoco_gives_it(cell, name):
    ours, theirs, R = cell[0].mechanism.body(name).inertia, cell[1].body(name), np.empty(9)
    mujoco.mju_quat2Mat(R, theirs.iquat)
    R = R.reshape(3, 3)
    assert [ours.mass, *ours.centre] == pytest.approx([*theirs.mass, *theirs.ipos])
    assert ours.tensor == pytest.approx(R @ np.diag(theirs.inertia) @ R.T, abs=1e-6 * theirs.inertia.max())


def test_geoms_are_visuals_and_collision_shapes_as_their_groups_and_contacts_say(cell):
    base, lower = cell[0].mechanism.body("base"), cell[0].mechanism.body("lower-0")
    assert [(each.mesh, each.size, each.colour) for each in base.visuals] == [
        ("assets/shell.obj", (2, 2, 2), "#ff0000")
    ]
    assert [(each.shape, each.size) for each in base.collisions] == [("box", (0.2, 0.4, 0.6))]
    assert lower.visuals == lower.collisions
    assert [(each.shape, each.size) for each in lower.visuals] == [
        ("capsule", (0.1, 0.1, 0.223607)),
        ("sphere", (0.2, 0.4, 0.6)),
        ("cylinder", (0.04, 0.04, 0.8)),
    ]
    assert lower.visuals[0].origin.matrix @ [0, 0, -0.223607 / 2, 1] == pytest.approx(
        [0.2, 0.1, 0, 1], abs=1e-5
    )


def test_a_mass_that_needs_a_mesh_is_left_out_with_a_note():
    mesh = '<asset><mesh file="hand.stl"/></asset>'
    found = opened(arm_with(more=mesh, hand='<geom type="mesh" mesh="hand"/><geom size="1"/>'))
    assert found.setup.mechanism.inertias == ()
    assert "takes its inertia from a mesh" in found.notes[-1]


SIMPLE = {
    "scene.xml": CELL["scene.xml"],
    "arm.xml": arm_with(
        more='<include file="parts/meshes.xml"/>', hand='<geom type="mesh" mesh="m" mass="0"/>'
    ),
    "parts/meshes.xml": '<mujoco><compiler assetdir="assets"/><asset><mesh file="m.stl"/></asset></mujoco>',
    "table.xml": model('<body><joint type="free"/><geom size="1"/></body>'),
    "assets/m.stl": "",
}


def test_a_folder_or_a_zip_with_a_robot_and_its_scene_opens_and_finds_the_meshes(tmp_path):
    files = under("robots/arm", SIMPLE) | {"robots/other/assets/m.stl": ""}
    (tmp_path / "arm.zip").write_bytes(zipped(files))
    for path in (tmp_path / "arm.zip", written(tmp_path / "folder", files)):
        assert pykin.load(path).fk([1, 2, 3]) == pytest.approx(pose(1, 2, 3))
    found = from_files(files)
    assert located(found.setup.mechanism.meshes, files, found.origin) == {
        "assets/m.stl": "robots/arm/assets/m.stl"
    }


def test_different_robots_in_a_folder_are_asked_about():
    files = SIMPLE | {"short.xml": model("<body><joint/></body>")}
    with pytest.raises(Question, match=r"several robots.*short\.xml"):
        from_files(files)
    assert from_files(files, robot="short").setup.chain.dof == 1


@given(st.integers(0, len(CELL["arm.xml"])), st.integers(0, 12), st.text('<>/"e 0-', max_size=2))
def test_a_damaged_file_is_read_or_raises_an_input_error(at, cut, inserted):
    text = CELL["arm.xml"][:at] + inserted + CELL["arm.xml"][at + cut :]
    with contextlib.suppress(pykin.InputError):
        assert from_files(CELL | {"arm.xml": text}, robot="scene.xml").setup.chain.dof > 0


# Other people's files, with poses from MuJoCo, which may be laid beside the checkout.
REAL = ROOT.parent / "shared" / "mjcf"
POSES = json.loads((REAL / "poses.json").read_text()) if (REAL / "poses.json").exists() else {}
ABSENT = pytest.param(
    "", marks=pytest.mark.skip(reason="real robots' MJCF files are not part of this project")
)


def test_a_site_that_is_named_as_the_grippers_frame_is_the_tip_and_not_the_grippers_body():
    hand = '<body name="gripper" pos="1 0 0"><site name="gripperframe" pos="0 0 1"/></body>'
    text = arm_with(hand=hand).replace("tcp", "marker")
    guessed, named = arm_of(text), arm_of(text, tip_link="gripperframe")
    assert guessed.fk([0, 0, 0]) == pytest.approx(named.fk([0, 0, 0]))


@pytest.mark.parametrize("name", POSES or [ABSENT])
def test_a_real_robot_matches_mujoco(name):
    known = POSES[name]
    arm = pykin.load(REAL / name, known["base"], known["tip"])
    assert pytest.approx(np.array(known["limits"])) == arm.limits
    for case in known["cases"]:
        assert arm.fk(case["q"]) == pytest.approx(np.array(case["pose"]), abs=1e-9)
