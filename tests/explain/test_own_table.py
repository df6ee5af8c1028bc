"""The inverse derivations in the user's own table, and that of an arm with three parallel axes."""

import re

import numpy as np
import pytest

import pykin
from pykin.explain.inverse.routes import Asked, derivation
from pykin.ik.solve import solve
from pykin.setups.task.target import reached
from pykin.text.quantities import Display
from tests.explain.checks import assert_sound
from tests.explain.lines import assert_stated_equations_hold, lines_of, text_of, values_in
from tests.reference import dh_fk, gap, rot, shift, table

ROUTES = ("geometric", "algebraic", "circles")
UR5 = table(
    "RRRRRR",
    [0, -0.425, -0.39225, 0, 0, 0],
    [90, 0, 0, 90, -90, 0],
    [0.089159, 0, 0, 0.10915, 0.09465, 0.0823],
)
# Standard tables. A 1 is a random length or ±90°, a 2 is 0 or 180°, and a 3 is any angle.
SHAPES = {
    "parallel axes": ("RRRRRR", [1, 1, 1, 1, 0, 1], [1, 2, 2, 1, 1, 2], [1, 1, 1, 1, 1, 1]),
    "parallel axes, twisted flange": ("RRRRRR", [0, 1, 1, 0, 0, 0], [1, 0, 0, 1, 1, 3], [1, 0, 0, 1, 1, 1]),
    "Puma": ("RRRRRR", [1, 1, 1, 0, 0, 0], [1, 2, 1, 1, 1, 0], [1, 1, 1, 1, 0, 1]),
    "Puma, twisted forearm": ("RRRRRR", [0, 1, 1, 0, 0, 1], [1, 0, 3, 1, 1, 1], [1, 0, 1, 1, 0, 1]),
    "Stanford": ("RRPRRR", [0] * 6, [1, 1, 2, 1, 1, 0], [1, 1, 1, 0, 0, 1]),
    "SCARA": ("RRPR", [1, 1, 0, 1], [2, 2, 2, 0], [1, 1, 1, 1]),
    "articulated": ("RRR", [1, 1, 1], [1, 2, 1], [1, 1, 1]),
    "cylindrical": ("RPP", [1, 1, 0], [2, 1, 0], [1, 1, 1]),
}


def worked(result, route=None):
    return result.steps(route)._derivation


def random_table(shape, convention, random, *, offsets, fixed):
    types, a, alpha, d = SHAPES[shape]
    n = len(types)

    def lengths(which):
        return np.multiply(which, random.uniform(0.2, 1, n) * random.choice([-1, 1], n))

    choices = [0, random.choice([-90, 90], n), random.choice([0, 180], n), random.uniform(20, 70, n)]
    theta = np.where(
        random.random(n) < 0.5, random.uniform(-180, 180, n), random.choice([0, 90, -90, 180], n)
    )
    theta = theta * [kind == "R" for kind in types] * offsets
    rows = table(types, lengths(a), np.choose(alpha, choices), lengths(d), list(theta))
    if fixed:
        # A row is cut in two: the joint keeps a part of d and θ, and a fixed row has the rest.
        i = random.integers(n)
        rows[i : i + 1] = [
            rows[i] | {"a": 0, "alpha": 0, "d": 0.3, "theta": 0.4},
            rows[i] | {"type": "F", "d": rows[i]["d"] - 0.3, "theta": rows[i]["theta"] - 0.4},
        ]
        rows.insert(0, {"type": "F", "a": 0.2, "alpha": 0, "d": 0.1, "theta": 0.7})
    if convention == "modified":
        before = [{"a": 0, "alpha": 0}, *rows]
        rows = [*rows, {"type": "F", "d": 0, "theta": 0}]
        rows = [row | {"a": was["a"], "alpha": was["alpha"]} for row, was in zip(rows, before, strict=True)]
    return rows


def table_values(rows, convention):
    """By the symbols that a textbook gives them."""
    values, back = {}, convention == "modified"
    for i, row in enumerate(rows, 1):
        values |= {f"a_{i - back}": row["a"], f"α_{i - back}": row["alpha"], f"δ_{i}": row["theta"]}
        values |= {f"{'b' if row['type'] == 'P' else 'd'}_{i}": row["d"]}
    return values


@pytest.mark.parametrize("convention", ["standard", "modified"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_frame_and_symbol_is_the_tables_own(shape, convention):
    for seed in range(12):
        random, types = np.random.default_rng(seed), SHAPES[shape][0]
        rows = random_table(shape, convention, random, offsets=seed % 2, fixed=seed % 4 > 1)
        base = [np.eye(4), shift(0.3, -0.2, 0.5) @ rot("z", 0.8), shift(1, 2, 3) @ rot("y", 2.2)][seed % 3]
        tool = shift(0.1, 0.05, 0.2) @ rot("x", 0.6) if seed > 5 else np.eye(4)
        arm = pykin.from_dh(rows, convention=convention, base=base, tool=tool)
        T = base @ dh_fk(rows, random.uniform(-3, 3, len(types)), convention) @ tool
        result = arm.ik(T) if len(types) > 3 else arm.ik(position=T[:3, 3])
        usual = result.steps()
        each = worked(result, ROUTES[seed % 3]) if usual.routes else usual._derivation
        assert each.steps[0].title == "Given"
        assert len(each.results) == len(result.branches) > 0
        assert max(gap(types, each.results, branch.q).min() for branch in result.branches) < 1e-6
        assert_sound(each)

        values, q, own = values_in(each), result.branches[0].q, table_values(rows, convention)
        for given in each.steps[0].givens:
            if re.fullmatch(r"[abdαδL]′?_\d+", given.name):
                assert given.value == pytest.approx(own[given.name.replace("′", "")]), given.name
        for name, value in values.items():
            if found := re.fullmatch(r"R_(\d)", name):
                frame = base @ dh_fk(rows[: int(found[1])], q, convention)
                assert value == pytest.approx(frame[:3, :3], abs=1e-7), name
        if len(types) == 6:
            assert assert_stated_equations_hold(each, {})


def test_the_ur5_is_worked_as_lectures_work_it():
    q = np.radians([20, -60, 80, -30, 50, 70])
    frames = [dh_fk(UR5[:count], q) for count in range(7)]
    arm = pykin.preset("ur5")
    result = arm.ik(frames[6], near=q)
    for route in ROUTES:
        each = worked(result, route)
        values, text = values_in(each), text_of(each)
        followed = [values[f"θ_{i}"] for i in range(1, 7)]
        frames = [dh_fk(UR5[:count], followed) for count in range(7)]
        in_first = [np.linalg.solve(frames[1], frame) for frame in frames]
        assert len(each.results) == 8
        assert gap("RRRRRR", each.results, q).min() < 1e-9
        assert frames[6] == pytest.approx(dh_fk(UR5, q))
        assert [values[f"{axis}_c"] for axis in "xyz"] == pytest.approx(frames[5][:3, 3])
        assert values["M"] == pytest.approx(in_first[6][:3, :3])
        assert (values["r_w"], values["z_w"]) == pytest.approx(in_first[3][:2, 3])
        assert "x_c sin θ₁ − y_c cos θ₁ = d₄" in text
        assert "θ₁ = γ₁ ± acos(C₁ / √(A₁² + B₁²))" in text
        assert "s₅ c₆, −s₅ s₆, c₅]" in text
        assert "θ₄ = θ₂₃₄ − θ₂ − θ₃" in text
        assert "′" not in text


def test_a_urdf_is_worked_in_its_converted_table(tmp_path):
    # The usual description of the UR5: axes along y, and right angles cut short.
    joints = [
        ("0 0 0.089159", "0 0 0", "0 0 1"),
        ("0 0.13585 0", "0 1.570796325 0", "0 1 0"),
        ("0 -0.1197 0.425", "0 0 0", "0 1 0"),
        ("0 0 0.39225", "0 1.570796325 0", "0 1 0"),
        ("0 0.093 0", "0 0 0", "0 0 1"),
        ("0 0 0.09465", "0 0 0", "0 1 0"),
    ]
    body = "".join(
        f'<link name="l{i}"/><joint name="j{i}" type="continuous"><parent link="l{i - 1}"/>'
        f'<child link="l{i}"/><origin xyz="{xyz}" rpy="{rpy}"/><axis xyz="{axis}"/></joint>'
        for i, (xyz, rpy, axis) in enumerate(joints, 1)
    )
    (path := tmp_path / "ur.urdf").write_text(f'<robot name="ur"><link name="l0"/>{body}</robot>')
    arm = pykin.load(path)
    T = arm.fk(np.radians([20, -60, 80, -30, 50, 70]))
    each = worked(arm.ik(T))
    assert "three parallel axes" in each.title
    assert "converting the arm to a standard DH table" in each.steps[0].remark
    assert arm.fk(each.results) == pytest.approx(np.array([T] * 8), abs=1e-7)
    assert_sound(each)


def test_right_angles_typed_as_decimals_leave_no_stray_terms():
    arm = pykin.from_dh([row | {"alpha": round(row["alpha"], 4)} for row in UR5])
    T = arm.fk(np.radians([20, -60, 80, -30, 50, 70]))
    each = worked(arm.ik(T))
    assert arm.fk(each.results) == pytest.approx(np.array([T] * 8), abs=1e-4)
    assert "x_c sin θ₁ − y_c cos θ₁ = d₄ A₁" in text_of(each)
    assert "′" not in text_of(each)


@pytest.mark.parametrize("route", ROUTES)
def test_the_ur5_fails_just_where_the_solver_does(route):
    arm, random, counts = pykin.preset("ur5"), np.random.default_rng(1), set()
    for _ in range(40):
        T = shift(*random.uniform(-0.7, 0.7, 3)) @ rot("x", random.uniform(-3, 3)) @ rot("y", 1)
        result = arm.ik(T)
        each = worked(result, route)
        counts.add(len(result.branches))
        assert len(each.results) == len(result.branches)
        assert bool(each.steps[-1].failure) == (not result.branches)
    assert counts >= {0, 4, 8}


@pytest.mark.parametrize(
    ("position", "step", "why"),
    [
        ((0.05, 0, 0.5), "Solve for the first angle", "closer to the first axis"),
        ((2, 0, 0), "Apply", "farther"),
    ],
)
def test_a_target_out_of_the_ur5s_reach_fails_at_its_line(position, step, why):
    last = worked(pykin.preset("ur5").ik(shift(*position))).steps[-1]
    assert last.title.startswith(step)
    assert why in last.failure


@pytest.mark.parametrize(
    ("angles", "words"),
    [
        ((20, -60, 80, -30, 0, 70), "wrist singularity"),
        ((20, -20, 10, 100, 180, 70), "wrist singularity"),
        ((0, 0, 0, 0, 0, 0), "wrist singularity"),
        ((20, -60, 0, -30, 50, 70), "elbow straight"),
        ((20, -90, 0, 90, 50, 70), "branch"),
    ],
)
@pytest.mark.parametrize("route", ROUTES)
def test_a_singular_target_of_the_ur5_is_reached(route, angles, words):
    arm, q = pykin.preset("ur5"), np.radians(angles)
    chain = arm._chain
    wanted = reached(chain, q, "rpy").for_solver(chain)
    each = derivation(Asked(Display(chain, "deg"), wanted, solve(chain, wanted, q), q, {}), route)
    assert gap("RRRRRR", each.results, q).min() < 1e-6
    assert arm.fk(each.results) == pytest.approx(np.array([arm.fk(q)] * len(each.results)), abs=1e-6)
    assert words in text_of(each)
    assert_sound(each)


def test_a_wrist_point_on_the_first_axis_leaves_the_first_angle_free():
    arm = pykin.from_dh([row | {"d": 0} if i == 3 else row for i, row in enumerate(UR5)])
    T = shift(0, 0, 0.5) @ rot("x", 1) @ rot("y", 0.4) @ shift(z=0.0823)
    each = worked(arm.ik(T))
    assert "shoulder singularity" in text_of(each)
    assert arm.fk(each.results) == pytest.approx(np.array([T] * 4), abs=1e-9)


def test_the_pumas_forearm_and_offset_are_worked_out_of_its_table():
    arm = pykin.preset("puma560")
    text = text_of(worked(arm.ik(arm.fk(np.radians([20, 30, -40, 50, 60, 70])))))
    assert "e = −d₃ = −0.15" in text
    assert "l₃ = √(a₃² + d₄²) = √(0.0203² + 0.4318²) = 0.4323" in text
    assert "ε₃ = atan2(d₄, a₃) = atan2(0.4318, 0.0203) = 87.31°" in text
    assert "θ₃ = θ′₃ − ε₃" in text


def test_an_offset_is_taken_off_by_its_own_name():
    arm = pykin.planar([1, 0.5], offsets=[0.3, -0.2])
    text = text_of(worked(arm.ik(position=(1, 0.6))))
    assert "θ₁ = θ′₁ − δ₁" in text
    assert "θ₂ = θ′₂ − δ₂" in text


def test_a_prismatic_joint_is_measured_past_both_links():
    text = text_of(worked(pykin.planar([1, 0.5], types="RP").ik(position=(3, 4))))
    assert "d₂ = ρ − (L₁ + L₂)" in text


@pytest.mark.parametrize("position", [(1, 1), (-1, 1), (-1, -1), (0.3, -1.2), (-0.4, 0.9)])
def test_one_cosine_gives_the_roots_of_the_half_angle_tangent_sign_for_sign(position):
    each = worked(pykin.planar([1, 1]).ik(position=position), "algebraic")
    assert "θ₁ = γ ± acos(C / √(A² + B²))" in text_of(each)
    assert values_in(each)["γ"] == pytest.approx(np.arctan2(position[1], position[0]))
    roots = [line.left.value for line in lines_of(each) if line.left.name == "θ_1" and line.numbers]
    assert gap("RR", roots[:2], roots[2:]) < 1e-7
    assert gap("RR", roots[2:], each.results[:, 0]) < 1e-7


def test_seven_joints_with_one_locked_are_worked_as_six():
    arm, derived = pykin.preset("iiwa"), 0
    for seed, index in enumerate([*range(7)] * 2):
        q = np.random.default_rng(seed).uniform(-2, 2, 7)
        q[index] *= seed < 7
        each = worked(arm.ik(arm.fk(q), locked={index: q[index]}))
        if each.steps[0].title == "Given":
            derived += 1
            assert gap("R" * 7, each.results, q).min() < 1e-6
            assert arm.fk(each.results) == pytest.approx(np.array([arm.fk(q)] * len(each.results)), abs=1e-6)
            assert_sound(each)
    assert derived
