"""Worked examples and hard cases for spatial arms. Expected angles are in degrees."""

import numpy as np
import pytest

import pykin
from pykin.ik.problem import problem_of
from pykin.setups.presets import preset_setup
from tests.reference import assert_branches, dh_fk, gap, joints, rot, shift, table

rad = np.radians
R6 = "RRRRRR"
PUMA = table(R6, [0, 0.4318, 0.0203, 0, 0, 0], [90, 0, -90, 90, -90, 0], [0.6718, 0, 0.15005, 0.4318, 0, 0])
UR5 = table(
    R6, [0, -0.425, -0.39225, 0, 0, 0], [90, 0, 0, 90, -90, 0], [0.089159, 0, 0, 0.10915, 0.09465, 0.0823]
)
JACO = table(
    R6, [0, 0.41, 0, 0, 0, 0], [90, 180, 90, 60, 60, 180], [0.2755, 0, -0.0098, -0.2501, -0.0856, -0.2028]
)
CRX = table(R6, [0, 0.54, 0, 0, 0, 0], [-90, 180, -90, 90, -90, 0], [0.245, 0, 0, -0.54, 0.15, -0.16])
STANFORD = table("RRPRRR", [0] * 6, [-90, 90, 0, -90, 90, 0], [0.412, 0.154, 0, 0, 0, 0.263])
DESK = table("RRRR", [0, 20, 14, 8], [90, 0, 0, 0], [18, 0, 0, 0])
SCARA = table("RRPR", [0.35, 0.3, 0, 0], [0, 180, 0, 0], [0.4, 0, 0, 0])
HOBBY = table("RRRRR", [0, 12, 12, 0, 0], [90, 0, 0, 90, 0], [9, 0, 0, 0, 10], [0, 0, 0, 90, 0])
ARMS = {"puma": PUMA, "ur5": UR5, "jaco": JACO, "crx": CRX, "stanford": STANFORD}
BENT = [20, -60, 80, -30, 50, 70]


def types_of(rows):
    return "".join(row["type"] for row in rows)


def solve_pose_of(rows, values, **options):
    q = joints(types_of(rows), values)
    return q, pykin.from_dh(rows).ik(dh_fk(rows, q), **options)


def comes_back(rows, q, result, tolerance=1e-5):
    """A family stands for q if they agree in every joint that is not free."""
    members = (np.where(np.isin(range(len(q)), b.free), q, b.q) for b in result.branches)
    return any(gap(types_of(rows), member, q) < tolerance for member in members)


@pytest.mark.parametrize(
    ("rows", "values", "position", "count"),
    [
        (PUMA, [20, 30, -40, 50, 60, 70], (0.4920, 0.0194, 1.3094), 8),
        (UR5, BENT, (-0.5644, -0.3779, 0.2408), 8),
        (JACO, BENT, (-0.0349, 0.2497, 0.1135), 10),
        (CRX, BENT, (0.6850, 0.0459, 1.2251), 8),
        (STANFORD, [20, 60, 0.5, 30, 50, 70], (0.5393, 0.4674, 0.5954), 8),
    ],
    ids=ARMS,
)
def test_six_joint_arms_have_their_known_number_of_branches(rows, values, position, count):
    q, result = solve_pose_of(rows, values)
    assert pykin.from_dh(rows).fk(q)[:3, 3] == pytest.approx(position, abs=5e-5)
    assert (len({b.label for b in result.branches}), result.complete) == (count, True)
    assert comes_back(rows, q, result)
    for branch in result.branches:
        assert dh_fk(rows, branch.q) == pytest.approx(dh_fk(rows, q), abs=1e-10)


def test_half_of_the_stanford_arms_branches_have_a_negative_slide():
    branches = solve_pose_of(STANFORD, [20, 60, 0.5, 30, 50, 70])[1].branches
    assert [b.q[2] < 0 for b in branches] == ["slide reversed" in b.label for b in branches]
    assert sum(b.q[2] < 0 for b in branches) == 4


def test_the_sixteen_solution_arm():
    T = [
        [-0.7601, -0.6416, 0.1022, -1.1401],
        [0.1333, 0, 0.9910, 0],
        [-0.6359, 0.7669, 0.0855, 0],
        [0, 0, 0, 1],
    ]
    first = sorted(np.degrees(b.q[0]) for b in pykin.preset("sixteen-6r").ik(T).branches)
    expected = np.repeat([-178.13, -120.80, -96.28, -12.94, 2.52, 88.69, 113.84, 168.33], 2)
    assert first == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize(
    ("values", "position", "pitch"),
    [
        ([50, 60, -85, 25], (19.7261, 23.5086, 29.4039), 0),
        ([50, 60, -85, -65], (14.5838, 17.3803, 21.4039), -90),
    ],
)
def test_the_desk_arm_level_and_straight_down(values, position, pitch):
    arm = pykin.from_dh(DESK)
    assert arm.fk(rad(values))[:3, 3] == pytest.approx(position, abs=5e-5)
    assert (
        min(gap("RRRR", b.q, rad(values)) for b in arm.ik(position=position, pitch=rad(pitch)).branches)
        < 2e-5
    )


def test_the_desk_arm_has_four_branches_at_a_pitch():
    result = pykin.from_dh(DESK).ik(position=(20, 25, 30), pitch=0)
    assert {b.label: tuple(np.degrees(b.q[:3]).round(4)) for b in result.branches} == {
        "front, elbow down": (51.3402, -4.0054, 77.1283),
        "front, elbow up": (51.3402, 57.1057, -77.1283),
        "back, elbow up": (-128.6598, 122.8943, 77.1283),
        "back, elbow down": (-128.6598, -175.9946, -77.1283),
    }


@pytest.mark.parametrize("offset", [0, 3])
@pytest.mark.parametrize("pitch", [-90, -35, 0, 120])
def test_pitch_is_from_level_and_outward_also_with_a_shoulder_offset(offset, pitch):
    rows = table("RRRR", [2, 20, 14, 8], [-90, 0, 180, 0], [18, offset, 0, 0])
    base, position = shift(5, 5, 1) @ rot("z", 1), np.array([20, -3, 25])
    branches = pykin.from_dh(rows, base=base).ik(position=position, pitch=rad(pitch)).branches
    assert len(branches) == 4
    for branch in branches:
        T, forward = base @ dh_fk(rows, branch.q), (base @ rot("z", branch.q[0]))[:3, 0]
        outward = forward * np.sign(forward @ (position - base[:3, 3]))
        assert T[:3, 3] == pytest.approx(position)
        assert T[:3, 0] == pytest.approx(np.cos(rad(pitch)) * outward + [0, 0, np.sin(rad(pitch))], abs=1e-9)


def test_a_roll_that_the_pitch_leaves_open_is_free_and_stays_where_it_is():
    result = pykin.from_dh(HOBBY).ik(position=(16, 9, 6), pitch=rad(-90), near=[0, 1, -1, 0, 0.7])
    assert [(b.free, b.q[4]) for b in result.branches] == [((4,), 0.7)] * 4
    assert all(dh_fk(HOBBY, b.q)[2, 2] == pytest.approx(-1) for b in result.branches)


def test_the_classic_geometries():
    cylindrical = pykin.from_dh(table("RPP", [0, 0, 0], [0, -90, 0], [0.5, 0, 0])).ik(
        position=(0.3, 0.4, 0.8)
    )
    assert_branches(cylindrical, "RPP", [(-36.8699, 0.3, 0.5), (143.1301, 0.3, -0.5)])
    spherical = pykin.from_dh(table("RRP", [0, 0, 0], [0, 90, 90], [0, 0, 0], [0, 90, 0]), "modified")
    position = spherical.fk(joints("RRP", [30, 40, 2]))[:3, 3]
    assert position == pytest.approx([1.3268, 0.7660, 1.2856], abs=5e-5)
    assert_branches(
        spherical.ik(position=position), "RRP", [(30, 40, 2), (-150, 140, 2), (-150, -40, -2), (30, -140, -2)]
    )
    scara = solve_pose_of(SCARA, [30, 45, 0.1, 20])[1]
    assert_branches(scara, "RRPR", [(30, 45, 0.1, 20), (71.3501, -45, 0.1, -28.6499)])
    assert [b.label for b in scara.branches] == ["elbow left", "elbow right"]


def test_the_cuspidal_arm():
    branches = pykin.preset("cuspidal-3r").ik(position=(2.5, 0, 0.5)).branches
    assert len(branches) == 4
    assert min(gap("RRR", b.q, rad([9.8951, -18.8708, -107.6218])) for b in branches) < 2e-6


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("cuspidal-3r", "three-joint closed form"),
        ("cartesian", "three-joint closed form"),
        ("four-dof", "yaw and pitch closed form"),
        ("five-dof", "yaw and pitch closed form"),
        ("scara", "SCARA closed form"),
        ("puma560", "spherical wrist closed form"),
        ("stanford", "spherical wrist closed form"),
        ("ur5", "three parallel axes closed form"),
        ("jaco2", "eigenvalue method"),
        ("panda", "search"),
    ],
)
def test_the_method_follows_from_the_geometry(name, method):
    setup = preset_setup(name)
    assert problem_of(setup.chain, setup.target.for_solver(setup.chain).task).method.name == method


def test_labels_say_where_the_shoulder_the_elbow_and_the_wrist_are():
    branches = solve_pose_of(PUMA, [20, 30, -40, 50, 60, 70])[1].branches
    for branch in branches:
        shoulder, elbow, wrist = (dh_fk(PUMA[:n], branch.q)[:3, 3] for n in (1, 2, 4))
        forearm_start = dh_fk(PUMA[:3], branch.q)[:3, 3]
        along = (elbow - shoulder) @ (wrist - shoulder) / np.sum((wrist - shoulder) ** 2)
        assert ("elbow up" in branch.label) == (elbow[2] > (shoulder + along * (wrist - shoulder))[2])
        assert ("left" in branch.label) == (np.cross(wrist, forearm_start - elbow)[2] > 0)
        assert ("wrist flipped" in branch.label) == (branch.q[4] < 0)


def test_a_straight_wrist_gives_six_branches_and_one_family():
    branches = solve_pose_of(PUMA, [20, 30, -40, 50, 0, 70])[1].branches
    (family,) = [b for b in branches if b.free]
    assert (len(branches), family.free, family.singular) == (7, (3, 5), True)
    assert np.degrees([*family.q[:3], family.q[4], family.q[3] + family.q[5]]) == pytest.approx(
        [20, 30, -40, 0, 120]
    )


@pytest.mark.parametrize("from_folded", [1e-1, 1e-2, 3e-3])
@pytest.mark.parametrize("from_overhead", [0.5, 0.1])
def test_branches_that_nearly_meet_at_two_singularities_at_once_stay_eight(from_folded, from_overhead):
    folded = np.pi / 2 + np.arctan2(0.0203, 0.4318)
    q = np.array([-2.9, from_overhead, folded + from_folded, 2.15, -1.26, -2.68])
    assert len(pykin.from_dh(PUMA).ik(dh_fk(PUMA, q)).branches) == 8


def test_a_ur_arm_with_a_straight_wrist_keeps_its_family():
    q, result = solve_pose_of(UR5, [20, -60, 10, -30, 0, 70], near=rad([20, -60, 10, -30, 0, 70]))
    assert result.branches[0].free == (1, 2, 3, 5)
    assert result.branches[0].q == pytest.approx(q, abs=1e-3)


@pytest.mark.parametrize(
    ("rows", "more"), [(DESK[:3], {}), (DESK, {"pitch": 0.3}), (DESK, {"pitch": -np.pi / 2})]
)
def test_a_position_on_the_base_axis_is_a_family_in_the_first_joint(rows, more):
    branches = pykin.from_dh(rows).ik(position=(0, 0, 35), near=[0.7, 0, 0, 0][: len(rows)], **more).branches
    assert [b.free for b in branches] == [(0,), (0,)]
    assert [b.q[0] for b in branches] == pytest.approx([0.7, 0.7], abs=1e-4)


@pytest.mark.parametrize("rows", [*ARMS.values(), DESK, SCARA, HOBBY], ids=[*ARMS, "desk", "scara", "hobby"])
def test_multiples_of_45_degrees_come_back_or_their_family_does(rows):
    arm = pykin.from_dh(rows)
    for q in np.random.default_rng(1).integers(-3, 5, (12, len(rows))) * np.pi / 4:
        assert comes_back(rows, q, arm.ik(dh_fk(rows, q))), np.degrees(q)


@pytest.mark.parametrize("rows", ARMS.values(), ids=ARMS)
def test_base_tool_and_millimetres_change_no_angle(rows):
    q, plain = solve_pose_of(rows, [20, -60, 0.8, -30, 50, 70] if rows is STANFORD else BENT)
    scale = np.where([row["type"] == "P" for row in rows], 1000, 1)
    big = [row | {"a": 1000 * row["a"], "d": 1000 * row["d"]} for row in rows]
    base, tool = shift(900, -50, 20) @ rot("x", 2), shift(10, 40, 120) @ rot("y", 0.5)
    result = pykin.from_dh(big, base=base, tool=tool).ik(base @ dh_fk(big, q * scale) @ tool)
    assert len(result.branches) == len(plain.branches)
    for branch in plain.branches:
        assert min(gap(types_of(rows), b.q / scale, branch.q) for b in result.branches) < 1e-8


@pytest.mark.parametrize("flaw", ["typed", "calibrated"])
@pytest.mark.parametrize("rows", ARMS.values(), ids=ARMS)
def test_an_arm_slightly_off_its_drawing_has_as_many_branches_and_each_is_exact(rows, flaw):
    rng = np.random.default_rng(2)
    if flaw == "typed":
        real = [row | {"alpha": round(row["alpha"], 4)} for row in rows]
    else:
        real = [
            row | {key: row[key] + rng.uniform(-1e-4, 1e-4) for key in ("a", "alpha", "d")} for row in rows
        ]
    ideal, arm, compared = pykin.from_dh(rows), pykin.from_dh(real), 0
    for q in rng.uniform(-3, 3, (12, 6)):
        expected = ideal.ik(dh_fk(rows, q)).branches
        if np.linalg.svd(ideal.jacobian([b.q for b in expected]), compute_uv=False).min() > 0.02:
            branches, compared = arm.ik(dh_fk(real, q)).branches, compared + 1
            assert len(branches) == len(expected)
            assert all(np.abs(dh_fk(real, b.q) - dh_fk(real, q)).max() < 1e-9 for b in branches)
    assert compared > 2


@pytest.mark.parametrize(
    ("rows", "values", "count"),
    [
        (DESK, [50, 60, -85, 25], 2),
        (HOBBY, [50, 60, -85, 25, 40], 4),
        (SCARA, [30, 45, 0.1, 20], 2),
        ([SCARA[0], SCARA[1] | {"alpha": 3.1416}, *SCARA[2:]], [30, 45, 0.1, 20], 2),
        (
            table("RRRRR", [0.2, 0.5, 0.1, 0.3, 0], [70, -30, 100, 45, 0], [0.3, 0.1, 0, 0.2, 0.1]),
            [10, 20, 30, 40, 50],
            1,
        ),
    ],
)
def test_a_short_arm_takes_its_own_poses_even_typed_and_blames_orientation_for_others(rows, values, count):
    q, exact = solve_pose_of(rows, values)
    arm, T = pykin.from_dh(rows), dh_fk(rows, q)
    typed = arm.ik(T.round(4))
    assert len(exact.branches) == len(typed.branches) == count
    assert all(0 < b.error < 1e-3 for b in typed.branches)
    reason = arm.ik(T @ rot("x", 0.3) @ rot("y", 0.3)).reason
    assert "orientation" in reason
    assert "reach" not in reason


def test_six_joints_that_repeat_a_motion_offer_a_near_fit_only_when_nothing_is_exact():
    lengths, twists, offsets = (
        [0.5, 0.1, 0.25, 0.25, 0, 0.5],
        [-90, 0, 90, 180, 0, 90],
        [0, 0.5, 0.5, 0, 0.4, 0.4],
    )
    rows = table(R6, lengths, twists, offsets, [-90, 0, 0, 90, 90, 0])
    # Here the other elbow misses by only 4e-4.
    arm, T = pykin.from_dh(rows), dh_fk(rows, [0.728529, 2.874868, -2.481668, -0.31074, 2.779444, 2.334705])
    assert max(b.error for b in arm.ik(T).branches) < 1e-9
    assert arm.ik(T.round(4)).branches


def test_a_six_joint_arm_says_how_far_out_of_reach_a_pose_is():
    result = pykin.from_dh(PUMA).ik(shift(2, 0, 0.6718))
    assert result.reason.startswith("Out of reach")
    assert result.distance == pytest.approx(
        2 - np.hypot(0.15005, 0.4318 + np.hypot(0.4318, 0.0203)), abs=1e-5
    )


def test_a_rotation_typed_to_three_decimals_keeps_all_branches():
    T = dh_fk(PUMA, rad([20, 30, -40, 50, 60, 70]))
    assert len(pykin.from_dh(PUMA).ik(T.round(3)).branches) == 8


def test_seven_joints_give_members_within_limits_and_a_lock_gives_a_complete_answer():
    arm, q = pykin.preset("panda"), rad([20, 30, -25, -110, 40, 130, 10])
    family = arm.ik(arm.fk(q), near=q + 0.05)
    assert not family.complete
    assert family.branches[0].within_limits
    assert np.linalg.norm(family.branches[0].q - q - 0.05) <= np.linalg.norm([0.05] * 7)
    for index in range(7):
        held = arm.ik(arm.fk(q), locked={index: q[index]})
        assert held.complete
        assert all(b.q[index] == q[index] and b.error < 1e-9 for b in held.branches)
        assert min(gap("R" * 7, b.q, q) for b in held.branches) < 1e-7


def test_locks_work_with_any_target_even_all_of_them():
    arm, q = pykin.from_dh(DESK), rad([50, 60, -85, 25])
    position = arm.fk(q)[:3, 3]
    assert len(arm.ik(position=position, locked={3: q[3]}).branches) == 4
    assert len(arm.ik(position=position, pitch=0, locked={0: q[0]}).branches) == 2
    assert len(arm.ik(position=position, locked=dict(enumerate(q))).branches) == 1
    assert arm.ik(position=position + 1, locked=dict(enumerate(q))).distance == pytest.approx(3**0.5)


@pytest.mark.parametrize(
    "rows", [PUMA, UR5, JACO, STANFORD, SCARA], ids=["puma", "ur5", "jaco", "stanford", "scara"]
)
def test_a_batch_agrees_with_one_pose_at_a_time(rows):
    arm = pykin.from_dh(rows)
    q = np.random.default_rng(3).uniform(-3, 3, (10, arm.dof))
    q[1], q[2, -2] = 0, 0
    poses = np.concatenate([arm.fk(q), [shift(50, 0, 0) @ rot("x", 1)]])
    batch = arm.ik_batch(poses)
    assert batch.q.shape == (11, batch.count.max(), arm.dof)
    for T, count, found in zip(poses, batch.count, batch.q, strict=True):
        single = arm.ik(T).branches
        assert count == len(single)
        assert np.isnan(found[count:]).all()
        assert all(np.abs(found[:count] - b.q).max(axis=1).min() < 1e-7 for b in single)


def test_a_batch_may_be_empty_or_longer_than_a_chunk():
    arm = pykin.preset("puma560")
    assert arm.ik_batch(np.empty((0, 4, 4))).q.shape == (0, 0, 6)
    poses = arm.fk(np.random.default_rng(4).uniform(-3, 3, (2300, 6)))
    assert np.abs(arm.fk(arm.ik_batch(poses).q) - poses[:, None]).max() < 1e-9


@pytest.mark.parametrize("forearm", [60, 105, 127, 300])
def test_an_arm_that_rests_folded_has_the_same_front_however_long_its_forearm(forearm):
    """A hobby arm whose joint values are its servos' angles is like that."""
    right = np.pi / 2
    rows = [(0, right, 70, -right), (105, 0, 0, 0), (forearm, 0, 0, -np.pi), (90, 0, 0, -right)]
    arm = pykin.from_dh([dict(zip(("a", "alpha", "d", "theta"), row, strict=True)) for row in rows])
    q = np.radians([100, 70, 100, 60])
    result = arm.ik(position=arm.fk(q)[:3, 3], pitch=np.radians(-40))
    assert [each.label for each in result if np.allclose(each.q, q)] == ["front, elbow up"]
