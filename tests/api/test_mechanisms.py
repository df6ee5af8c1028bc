"""What the page does, from a script."""

import json

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter

import pykin
from pykin.app.screen import Screen
from pykin.app.stage.staging import branches
from pykin.setups.configuration import Configuration
from pykin.setups.json_text import VERSION
from pykin.setups.presets import NAMES, preset_setup
from pykin.setups.setup import DrawnSetup, PlatformSetup
from tests.app.page import Page
from tests.formats.test_released import RELEASED
from tests.reference import dh_fk

ROWS = [
    {"type": "R", "a": 0.1, "alpha": 1.2, "d": 0.3, "theta": 0.4, "name": "waist", "limits": (-1, 2)},
    {"type": "F", "a": 0.2, "alpha": 0.0, "d": 0.1, "theta": 0.5},
    {"type": "P", "a": 0.0, "alpha": -0.7, "d": 0.2, "theta": 0.3, "limits": (0, None)},
    {"type": "R", "a": 0.4, "alpha": 0.3, "d": 0.0, "theta": 0.0},
]
BASE, TOOL = pykin.pose((1, 0, 0.5), rpy=(0.1, 0.2, 0.3)), pykin.pose((0, 0.1, 0.2), rpy=(0, 1, 0))
BUILT = {
    "table": pykin.from_dh(ROWS, "modified", BASE, TOOL),
    "planar": pykin.planar([1, 0.5, 0.2], types="RPR", offsets=[0, 0.3, 0], limits=[(-1, 1), (0, 2), None]),
    "placed": pykin.planar([1, 0.5], offsets=[0.2, 0], base=BASE, tool=TOOL),
    "placed slide": pykin.planar([1, 0.5], types="RP", base=BASE),
    "urdf": pykin.load(RELEASED / "1-urdf.json"),
}
CLOSED = [name for name in NAMES if isinstance(pykin.preset(name), pykin.Linkage)]
PLATFORMS = [name for name in CLOSED if isinstance(preset_setup(name), PlatformSetup)]
DRAWN = [name for name in CLOSED if isinstance(preset_setup(name), DrawnSetup)]
WITH_A_TARGET = [name for name in CLOSED if preset_setup(name).robot.has_target]
WITH_ONE_DRIVER = [name for name in CLOSED if name not in WITH_A_TARGET]


def copied(page, what):
    return next(each["text"] for each in page.widgets("copy") if each["name"] == f"Copy as {what}: the steps")


@pytest.mark.parametrize("convention", ["standard", "modified"])
def test_frame_i_is_the_product_of_the_first_i_rows(convention):
    q = np.random.default_rng(0).normal(size=(2, 5, 3))
    frames = pykin.from_dh(ROWS, convention, BASE, TOOL).link_frames(q)
    products = [
        BASE @ dh_fk(ROWS[:i], q[1, 2, :count], convention) for i, count in enumerate([0, 1, 1, 2, 3])
    ]
    assert frames.shape == (2, 5, 6, 4, 4)
    assert frames[1, 2] == pytest.approx(np.array([*products, products[-1] @ TOOL]))


@pytest.mark.parametrize("name", [*BUILT, *sorted(set(NAMES) - set(CLOSED))])
def test_the_last_frame_is_the_tools(name):
    arm = BUILT.get(name) or pykin.preset(name)
    q = np.linspace(0.2, 0.9, arm.dof)
    assert arm.link_frames(q)[-1] == pytest.approx(arm.fk(q))


def test_joints_have_their_names_and_limits():
    arm = BUILT["table"]
    assert arm.joint_names == ["waist", "d₂", "θ₃"]
    arm.limits[0] = 0
    assert arm.limits.tolist() == [[-1, 2], [0, np.inf], [-np.inf, np.inf]]
    assert pykin.preset("rr-rpr").joint_names == ["θ₁", "s₂"]


@pytest.mark.parametrize("way", ["link", "a.json", "a.URDF", "a.csv"])
@pytest.mark.parametrize("arm", BUILT.values(), ids=BUILT)
def test_a_link_or_a_file_opens_as_the_same_arm(arm, way, tmp_path):
    if way != "link":
        arm.save(tmp_path / way)
    again = pykin.load(arm.link("https://example.org/pykin/") if way == "link" else tmp_path / way)
    q = np.random.default_rng(1).normal(size=(4, arm.dof))
    assert again.fk(q) == pytest.approx(arm.fk(q), abs=1e-10)
    assert again.limits[np.isfinite(arm.limits)] == pytest.approx(arm.limits[np.isfinite(arm.limits)])


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.link")), ids=lambda path: path.stem)
def test_an_opened_setup_is_saved_whole(path, tmp_path):
    pykin.load(path.read_text()).save(tmp_path / "again.json")
    stored = json.loads(path.with_suffix(".json").read_bytes())
    assert json.loads((tmp_path / "again.json").read_bytes()) == stored | {"pykin": VERSION}


@pytest.mark.parametrize("way", ["link", "a.json"])
@pytest.mark.parametrize("name", DRAWN)
def test_a_link_or_a_file_opens_as_the_same_drawn_linkage(name, way, tmp_path):
    built, q = pykin.Linkage(preset_setup(name).robot), preset_setup(name).joints
    built.save(tmp_path / "a.json")
    again = pykin.load(built.link() if way == "link" else tmp_path / way)
    assert again.limits == pytest.approx(built.limits)
    for theirs, own in zip(again.fk(q).modes, built.fk(q).modes, strict=True):
        assert theirs.points == {point: pytest.approx(xy, abs=1e-9) for point, xy in own.points.items()}


@pytest.mark.parametrize("name", PLATFORMS)
def test_a_built_linkage_opens_in_the_page_assembled_and_clear_of_singularities(name):
    built = pykin.Linkage(preset_setup(name).robot)
    page = Page(built.link()).edit("tab.velocity")
    assert "No singularity is near." in [each["text"] for each in page.widgets("status")]
    assert not [
        each for each in page.widgets("note") if each["tone"] == "warning" and "Outside" in each["text"]
    ]
    assert pykin.load(built.link()).limits == pytest.approx(built.limits)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda folder: BUILT["table"].save(folder / "a.txt"), r"must end in \.json, \.urdf, \.csv or \.tex"),
        (lambda folder: BUILT["table"].save(folder / "none" / "a.csv"), "cannot be written"),
        (lambda folder: pykin.preset("3-rpr").save(folder / "a.urdf"), "cannot hold a closed chain"),
        (lambda folder: pykin.load(folder / "arm #2.csv"), "cannot be read"),
        (lambda _: pykin.load(BUILT["table"].link()[:-20]), "cut short"),
        (
            lambda _: BUILT["table"].steps("inverse", [0, 0, 0]),
            "topic: must be 'forward', 'jacobian' or 'dynamics'",
        ),
        (lambda _: BUILT["table"].steps("forward", [0, 0, 0], "algebraic"), "must be 'matrices' or"),
        (lambda _: pykin.preset("jaco2").ik(np.eye(4)).steps("algebraic"), "has only one"),
        (lambda _: BUILT["table"].steps("jacobian", [0, 0]), "must hold 3 joint values"),
        (lambda _: pykin.planar([1, 1]).ik(position=(1, 1)).steps("quick"), "route: must be 'geometric'"),
        (lambda _: pykin.planar([1, 1]).workspace(plane="xz"), "plane: must be 'xy'"),
        (lambda _: pykin.planar([1, 1]).workspace(cells=10**6), "from 1 to 832"),
        (lambda _: pykin.preset("rr-rpr").steps("jacobian", [0, 50]), "cannot be assembled"),
        (lambda _: pykin.preset("rr-rpr").torques([1, 2.5], (0, 0), (0, 1)), "no assembly mode"),
        (lambda _: pykin.preset("five-bar").ik(), "target: is missing"),
        (lambda _: pykin.preset("five-bar").ik((0, 1), position=(0, 1)), "target: is already"),
        (lambda _: pykin.preset("five-bar").ik(position=(0, 1), angle=0), "angle: does not apply"),
        (lambda _: pykin.preset("3-rpr").ik(position=(0, 1)), "angle: is needed"),
        (lambda _: pykin.preset("3-rpr").ik((0, 1)), "target: must be 3 numbers, not"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(call, message, tmp_path):
    with pytest.raises(pykin.InputError, match=message):
        call(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("topic", "route"), [("forward", None), ("jacobian", None), ("jacobian", "propagation")]
)
@pytest.mark.parametrize("name", ["planar-rpr", "stanford"])
def test_the_steps_are_those_of_the_page(name, topic, route):
    page = (
        Page(f"#preset={name}")
        .edit("tab.steps")
        .edit("steps.topic", topic)
        .edit("steps.route", route or "derivatives")
    )
    arm = pykin.preset(name)
    steps = arm.steps(topic, arm._setup.joints, route)
    assert (steps.markdown, steps.latex) == (copied(page, "Markdown"), copied(page, "LaTeX"))
    assert DisplayFormatter().format(steps)[0] == {
        "text/markdown": steps.markdown,
        "text/plain": str(steps).rstrip(),
    }


def test_a_results_steps_end_in_its_branches():
    result = pykin.planar([1, 1]).ik(position=(1, 1))
    assert result.steps().routes == ("geometric", "algebraic", "circles")
    texts = [str(result.steps(route)) for route in result.steps().routes]
    assert len(set(texts)) == 3
    assert all("elbow up" in text and "elbow down" in text and "90" in text for text in texts)
    assert "1.5708" in str(result.steps(angles="rad"))


@pytest.mark.parametrize("name", NAMES)
def test_every_preset_is_drawn_and_explained(name):
    robot = pykin.preset(name)
    q, setup = robot._setup.joints, robot._setup
    if setup.robot.has_target:
        result = robot.ik(setup.target.numbers) if name in CLOSED else robot.ik(robot.fk(q))
        for missed in (
            robot.ik([99] * robot.dof) if name in CLOSED else robot.ik(position=(999, 999, 999)),
            result,
        ):
            assert missed.figure().data
            assert str(missed.steps())
        assert result.branches[0].label in str(result.steps())
    else:
        assert robot.fk(q).figure().data
        assert all(mode.label in str(robot.steps("forward", q)) for mode in robot.fk(q).modes)
    topics = ("forward", "jacobian", *("mobility", "velocity", "acceleration") * (name in CLOSED))
    assert all(robot.steps(topic, q).latex.startswith("%") for topic in topics)
    assert robot.figure().data
    assert robot.figure(q).data


def test_a_singularity_is_named_and_costs_a_rank():
    puma, q = pykin.preset("puma560"), np.radians([20, 30, -40, 50, 0, 70])
    assert (puma.rank(q), puma.singularity(q).name) == (5, "wrist")
    q[4] = 0.05
    assert (puma.rank(q), puma.singularity(q)) == (6, None)
    assert puma.singularity(q, within=0.1).distance == pytest.approx(0.05, rel=0.05)


def test_a_map_is_an_array_over_its_coordinates():
    found = pykin.planar([1, 0.5], limits=[(0, np.pi / 2), None]).workspace("branches")
    z = found.x + 1j * found.y[:, None]
    with np.errstate(all="ignore"):
        bend = np.arccos((abs(z) ** 2 + 0.75) / (2 * abs(z)))
    expected = sum((np.angle(z) + s * bend >= 0) & (np.angle(z) + s * bend <= np.pi / 2) for s in (1, -1))
    assert (found.levels == expected).mean() > 0.998
    assert found.legend == {1: "1 branch", 2: "2 branches"}
    assert [trace.name for trace in found.figure().data if trace.showlegend] == ["1 branch", "2 branches"]


def test_a_slice_of_a_spatial_arm_is_where_it_was_asked_for():
    ball = pykin.from_dh([{"alpha": np.pi / 2}, {"a": 1}, {"a": 1}])
    found = ball.workspace(plane="xz", offset=1.2)
    assert found.areas[1] == pytest.approx(np.pi * (4 - 1.2**2), rel=0.02)
    assert found.figure().layout.annotations[1].text == "z"


def test_a_linkages_manipulability_map_has_the_determinant_of_its_jacobian():
    linkage = pykin.preset("3-rpr")
    found = linkage.workspace("manipulability", angle=0.3)
    for row, column in np.argwhere((found.levels > 0) & (found.levels < 6))[::50]:
        (mode,) = linkage.ik((found.x[column], found.y[row], 0.3)).branches
        low, high = map(float, found.legend[found.levels[row, column]].split(" to "))
        assert (
            0.98 * low
            <= abs(np.linalg.det(np.linalg.solve(*linkage.jacobians(mode.q, mode.pose))))
            <= 1.02 * high
        )
    assert len(found.legend) > 2


@pytest.mark.parametrize("name", WITH_ONE_DRIVER)
def test_a_linkage_with_one_driver_is_drawn_with_its_modes_and_its_curve_but_takes_no_target(name):
    linkage, q = pykin.preset(name), preset_setup(name).joints
    assembly, cycle = linkage.fk(q), linkage.cycle(steps=12)
    assert [each.name for each in assembly.figure().data if each.showlegend] == [
        mode.label for mode in assembly.modes
    ]
    point, path = list(cycle.points.items())[-1]
    drawn = np.concatenate(
        [np.array(each.x, float) + 1j * np.array(each.y, float) for each in cycle.figure(point).data]
    )
    gaps = np.nanmin(np.abs(drawn - (path @ [1, 1j])[:, None]), axis=1)
    assert gaps.max() < 0.05 * preset_setup(name).robot.size
    assert linkage.figure().data
    assert linkage.figure(q).data
    for call in (lambda: linkage.ik((0, 1)), linkage.workspace):
        with pytest.raises(pykin.InputError, match="needs two or three drivers"):
            call()


@pytest.mark.parametrize("name", WITH_ONE_DRIVER)
def test_one_drivers_torque_does_the_work_of_the_load(name):
    linkage, (q,) = pykin.preset(name), preset_setup(name).joints
    before, mode, after = (linkage.fk(q + step).modes[0] for step in (-1e-5, 0, 1e-5))
    work = (after.pose - before.pose)[:2] @ [3, -2]
    assert linkage.torques(q, mode, (3, -2)) * 2e-5 == pytest.approx([work], rel=1e-5)


@pytest.mark.parametrize("name", WITH_A_TARGET)
def test_a_linkages_torques_do_the_work_of_the_load(name):
    linkage = pykin.preset(name)
    target, (wrench, step) = (
        linkage._setup.target.numbers,
        np.random.default_rng(2).normal(size=(2, linkage.dof)),
    )
    mode = linkage.ik(target).branches[0]
    moved = linkage.ik(target + 1e-7 * step, near=mode.q).branches[0].q - mode.q
    # Several of a drawn linkage's assembly modes may share the tool's pose.
    picked = mode if name in DRAWN else mode.pose.round(3)
    assert linkage.torques(mode.q, picked, wrench) @ moved == pytest.approx(
        1e-7 * wrench @ step, rel=1e-4, abs=0
    )
    assembly = linkage.fk(mode.q)
    assert sum(bool(trace.showlegend) for trace in assembly.figure().data) == len(assembly.modes)


def test_a_move_plots_its_position_velocity_and_acceleration():
    position, velocity, acceleration = pykin.cubic([0, 3], [15, 75]).figure().data
    t = np.array(position.x)
    assert position.y == pytest.approx(15 + 20 * t**2 - 40 / 9 * t**3, abs=1e-4)
    assert velocity.y == pytest.approx(40 * t - 40 / 3 * t**2, abs=1e-4)
    assert acceleration.y == pytest.approx(40 - 80 / 3 * t, abs=1e-4)
    line = pykin.planar([1, 0], types="RP").line([0, 1], (1, 1), 2).figure()
    assert [(trace.name, trace.yaxis) for trace in line.data[2:4]] == [("θ₁", "y3"), ("d₂", "y4")]


def test_a_linkages_steps_take_the_pose_third_as_its_other_methods_do():
    linkage = pykin.preset("five-bar")
    first, second = (mode.pose for mode in linkage.fk([1, 2]).modes)
    text = str(linkage.steps("jacobian", [1, 2], second))
    assert text == str(linkage.steps("jacobian", [1, 2], pose=second))
    assert text != str(linkage.steps("jacobian", [1, 2], first)) == str(linkage.steps("jacobian", [1, 2]))


@pytest.mark.parametrize("name", WITH_A_TARGET)
def test_an_assembly_modes_pose_goes_straight_back_into_ik(name):
    linkage = pykin.preset(name)
    q = linkage._setup.joints
    for mode in linkage.fk(q).modes:
        branches = linkage.ik(mode.pose).branches
        assert branches[0].pose == pytest.approx(mode.pose)
        assert any(np.exp(1j * each.q) == pytest.approx(np.exp(1j * np.array(q))) for each in branches)
        by_name = linkage.ik(position=mode.pose[:2], angle=mode.pose[2] if linkage.dof == 3 else None)
        assert {each.label: tuple(each.q) for each in by_name.branches} == {
            each.label: tuple(each.q) for each in branches
        }


def test_jacobians_take_a_rounded_pose_and_refuse_one_at_which_the_legs_do_not_close():
    linkage = pykin.three_rpr([(0, 0), (4, 0), (0, 4)], [(0, 0), (1, 0), (0, 1)])
    q = linkage.ik((3, 4, 0.5)).branches[0].q
    A, _ = linkage.jacobians(q, (3.01, 4, 0.5))
    assert A[0] == pytest.approx([0.6, 0.8, 0])
    with pytest.raises(pykin.InputError, match="pose: is no assembly mode"):
        linkage.jacobians(q, (30, 40, 0))


def test_a_levels_area_leaves_out_the_levels_above_it():
    # The wrist reaches from 0.3 to 1.7, so the tool has every angle between the radii 0.6 and 1.4.
    dexterous = np.pi * (1.4**2 - 0.6**2)
    found = pykin.planar([1, 0.7, 0.3]).workspace("reach")
    assert found.areas == pytest.approx({1: np.pi * 2**2 - dexterous, 2: dexterous}, rel=0.01)


def test_a_file_with_a_presets_name_is_loaded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "puma560").write_text("a,alpha,d,theta\n7,0,0,q1")
    assert pykin.load("puma560").fk([0])[0, 3] == 7


def test_rows_may_be_lists_in_the_order_of_their_columns():
    cells, q = np.array([[0.4, 0.3, 0.1, 1.2], [0.0, 0.0, 0.5, 0.3]]), [0.2, -0.6]
    columns = ["theta", "d", "a", "alpha"]
    rows = [{"type": "R", **dict(zip(columns, row, strict=True))} for row in cells]
    assert pykin.from_dh(cells, columns=columns).fk(q) == pytest.approx(dh_fk(rows, q))
    assert pykin.from_dh([("P", 2)], columns=("type", "a")).fk([1])[:3, 3] == pytest.approx([2, 0, 1])


@pytest.mark.parametrize(
    ("columns", "problem"),
    [
        (None, r"Row 1: is a list.* columns=\["),
        (["a", "alpha", "d"], "Row 1: has 4 cells for 3 columns"),
        (["a", "alpha", "d", "a"], "columns: has 'a' twice"),
        (["a", "alpha", "d", "phi"], "columns: .*'phi'"),
    ],
)
def test_the_order_of_a_lists_cells_is_never_guessed(columns, problem):
    with pytest.raises(pykin.InputError, match=problem):
        pykin.from_dh([[1, 0, 0, 0]], columns=columns)


@pytest.mark.parametrize("name", BUILT)
def test_an_arm_prints_as_a_table_that_opens_as_the_same_arm(name, tmp_path):
    arm = BUILT[name]
    (tmp_path / "arm.txt").write_text(str(arm), "utf-8")
    q = np.linspace(0.1, 0.5, arm.dof)
    assert pykin.load(tmp_path / "arm.txt").fk(q) == pytest.approx(arm.fk(q), abs=1e-5)


def test_a_linkage_prints_each_point_with_its_links():
    points = {"A": (1, 1), "B": (1, 3), "C": (5, 4), "D": (6, 1)}
    links = {"ground": ["A", "D"], "crank": ["A", "B"], "coupler": ["B", "C"], "rocker": ["C", "D"]}
    linkage = pykin.planar_linkage(points, links, drivers=[{"turn": ["A", "B"]}])
    assert str(linkage).split("\n")[1:] == [
        "   x  y",
        "A  1  1  ground, crank",
        "B  1  3  crank, coupler",
        "C  5  4  coupler, rocker",
        "D  6  1  ground, rocker",
    ]


def test_a_figure_gives_each_branch_the_colour_that_the_page_does():
    arm = pykin.preset("puma560")
    result = arm.ik(arm.fk([0.3, 0.4, -0.5, 0.6, 0.7, 0.8]))
    setup = arm._setup.moved_to(Configuration.of(result[0].q))
    on_the_page = {
        each.label: Screen({}).palette.branch(each.colour)
        for each in branches(setup.with_task(target=setup.at_tool("rpy")))[0]
    }
    key = {each.name.partition(" (")[0]: each.line.color for each in result.figure().data if each.showlegend}
    assert key == on_the_page
