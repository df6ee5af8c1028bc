"""Every word of a label has a rule, and real solutions obey what the rule says."""

from collections.abc import Iterator

import numpy as np
import pytest

import pykin
from pykin.arrays import Floats
from pykin.ik.result import Branch
from pykin.ik.solve import solve
from pykin.ik.target import met_by
from pykin.serial.forward import joint_axes, joint_frames
from pykin.setups.presets import NAMES, preset_setup
from pykin.text.branch_rules import rule_of

CLOSED = [name for name in NAMES if isinstance(pykin.preset(name), pykin.Linkage)]


def branches(name: str, poses: int = 8) -> Iterator[Branch]:
    """For the preset's own target, with all joints at zero, which is often singular, and at random."""
    setup = preset_setup(name)
    chain, target = setup.chain, setup.target.for_solver(setup.chain)
    yield from solve(chain, target).branches
    for q in [np.zeros(chain.dof), *np.random.default_rng(0).uniform(-3, 3, (poses, chain.dof))]:
        yield from solve(chain, met_by(chain, target.task, q * chain.scale)).branches


def lines(name: str, q: Floats) -> tuple[Floats, Floats]:
    """Each joint's direction, and each joint's origin followed by the tool's."""
    chain = preset_setup(name).chain
    frames = joint_frames(chain, q)
    return joint_axes(chain, frames)[0], frames[:, :3, 3]


def leftward(line: Floats, vector: Floats) -> float:
    """Positive if the vector points to the left of the line, which is anticlockwise from it."""
    return float(line[0] * vector[1] - line[1] * vector[0])


def assert_stated(cases: list[tuple[str, float]], positive: str, negative: str) -> None:
    """Each rule has the phrase that goes with its value's sign, and both signs occur."""
    regular = [(rule, value) for rule, value in cases if abs(value) > 1e-4]
    assert {value > 0 for _, value in regular} == {True, False}
    for rule, value in regular:
        assert (positive in rule, negative in rule) == (value > 0, value < 0), rule


@pytest.mark.parametrize("name", NAMES)
def test_every_word_of_a_presets_labels_has_a_sentence(name: str) -> None:
    if name in CLOSED:
        setup, linkage = preset_setup(name), pykin.preset(name)
        labels = {mode.label for mode in linkage.fk(setup.joints).modes}
        if setup.robot.has_target:
            labels |= {branch.label for branch in linkage.ik(setup.target.numbers).branches}
    else:
        labels = {branch.label for branch in branches(name, poses=2)}
    assert labels
    for label in labels:
        repeated = label[-1].isdigit() and label.split()[0] not in ("branch", "member", "mode", "working")
        for planar in (True, False):
            assert rule_of(label, planar=planar).count(".") == len(label.split(", ")) + repeated, label


@pytest.mark.parametrize(
    ("arm", "position", "label"),
    [
        (pykin.planar([2, 1]), [3, 0], "elbow straight"),
        (pykin.planar([2, 1]), [1, 0], "elbow folded"),
        (pykin.planar([0, 1], types="PR"), [2, 1], "square to the rail"),
        (pykin.planar([0, 0], types="RP"), [0, 0], "slide drawn in"),
    ],
)
def test_the_name_of_a_singular_solution_has_a_rule(
    arm: pykin.Arm, position: list[float], label: str
) -> None:
    assert [branch.label for branch in arm.ik(position=position).branches] == [label]
    assert "where two branches meet" in rule_of(label, planar=True)


@pytest.mark.parametrize("name", ["planar-2r", "planar-3r"])
def test_a_planar_elbow_has_the_stated_sign(name: str) -> None:
    cases = [(rule_of(branch.label, planar=True), np.sin(branch.q[1])) for branch in branches(name)]
    assert_stated(cases, "turns anticlockwise from the upper arm (θ₂ > 0", "turns clockwise")
    assert_stated(cases, "θ₂ > 0", "θ₂ < 0")


def test_elbow_up_can_be_the_lower_one_and_the_rule_says_so() -> None:
    heights = {b.label: np.sin(b.q[0]) for b in pykin.planar([1, 1]).ik(position=[-1, 0]).branches}
    assert heights["elbow up"] < heights["elbow down"]
    for label in heights:
        assert all("not the height" in rule_of(label, planar=planar) for planar in (True, False))


@pytest.mark.parametrize("name", ["articulated", "puma560"])
def test_a_spatial_elbow_bends_as_stated(name: str) -> None:
    cases = []
    for branch in branches(name):
        axes, points = lines(name, branch.q)
        shoulder, elbow, wrist = points[1:4] if name == "articulated" else points[[1, 2, 4]]
        right = np.cross([0, 0, 1], axes[1])
        side_view = np.array([right * np.sign(right @ wrist), [0, 0, 1]])
        bend = leftward(side_view @ (elbow - shoulder), side_view @ (wrist - elbow))
        cases.append((rule_of(branch.label), bend))
    assert_stated(cases, "turns anticlockwise", "turns clockwise")


def test_the_front_branch_faces_the_wrist() -> None:
    cases = []
    for branch in branches("articulated"):
        x, y, _ = lines("articulated", branch.q)[1][-1]
        cases.append((rule_of(branch.label), x * np.cos(branch.q[0]) + y * np.sin(branch.q[0])))
    assert_stated(cases, "to face the wrist", "away from the wrist")


@pytest.mark.parametrize("name", ["puma560", "stanford", "ur5"])
def test_an_offset_shoulder_and_a_flipped_wrist_are_as_stated(name: str) -> None:
    sides = []
    for branch in branches(name):
        axes, points = lines(name, branch.q)
        wrist, rule = points[5], rule_of(branch.label)
        sides.append((rule, leftward(wrist, (wrist @ axes[1]) * axes[1])))
        assert ("θ₅ < 0" in rule) == (np.sin(branch.q[4]) < -1e-4)
    assert_stated(sides, "offset to the left", "offset to the right")


def test_a_scara_elbow_is_on_the_stated_side() -> None:
    cases = []
    for branch in branches("scara"):
        base, elbow, wrist = lines("scara", branch.q)[1][:3]
        cases.append((rule_of(branch.label), leftward(wrist - base, elbow - base)))
    assert_stated(cases, "on the left", "on the right")


@pytest.mark.parametrize(
    ("name", "prismatic", "pivot", "wrist"),
    [("planar-rp", 1, 0, 2), ("planar-rpr", 1, 0, 2), ("planar-prr", 0, 1, 2), ("stanford", 2, 1, 4)],
)
def test_the_wrist_lies_along_a_prismatic_joint_as_stated(
    name: str, prismatic: int, pivot: int, wrist: int
) -> None:
    cases = []
    for branch in branches(name):
        axes, points = lines(name, branch.q)
        cases.append((rule_of(branch.label), (points[wrist] - points[pivot]) @ axes[prismatic]))
    assert_stated(cases, "positive direction", "negative direction")


@pytest.mark.parametrize("name", ["rr-rpr", "five-bar", "3-rrr"])
def test_each_elbow_of_a_working_mode_is_on_the_stated_side(name: str) -> None:
    setup, cases = preset_setup(name), []
    for mode in pykin.preset(name).ik(setup.target.numbers).branches:
        x, y, angle = mode.pose
        cranks = [(leg, q) for leg, q in zip(setup.platform.legs, mode.q, strict=True) if leg.type != "RPR"]
        for (leg, q), sentence in zip(cranks, rule_of(mode.label).split(". "), strict=True):
            end = complex(x, y) + (0 if leg.type == "RR" else leg.platform * np.exp(1j * angle))
            cases.append((sentence, (np.exp(1j * q) / (end - leg.ground)).imag))
    assert_stated(cases, "on the left", "on the right")


def test_numbers_run_in_the_stated_order() -> None:
    near = np.array([0.3, 0.4, 0.5])
    found = pykin.planar([1, 1, 1]).ik(position=[1.5, 0.5], near=near).branches
    by_distance = sorted(found, key=lambda branch: float(np.linalg.norm(branch.q - near)))
    assert [branch.label for branch in by_distance] == [f"member {i + 1}" for i in range(len(found))]
    assert "from the nearest" in rule_of("member 2")

    modes = pykin.preset("six-mode-3-rpr").fk(preset_setup("six-mode-3-rpr").joints).modes
    assert [m.label for m in sorted(modes, key=lambda m: m.pose[2])] == [f"mode {i}" for i in range(1, 7)]
    assert "angle φ, from the lowest" in rule_of("mode 2")


def test_a_repeated_name_keeps_its_rules_and_explains_its_number() -> None:
    assert rule_of("left, elbow up 2").startswith(rule_of("left, elbow up") + " Several solutions")


def test_a_leg_in_line_has_a_rule() -> None:
    assert "The second elbow is on the line" in rule_of("elbows left, in line")
    assert "on one line" in rule_of("elbow in line")


def test_an_unknown_label_has_no_rule() -> None:
    assert rule_of("") == rule_of("my pose 2") == ""
