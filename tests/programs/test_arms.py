"""Generated code for every kind of arm, judged by forward kinematics, by `ik` and by brute force."""

from dataclasses import replace

import numpy as np
import pytest

import pykin
from pykin.geometry.transforms import Placement
from pykin.ik.solve import solve
from pykin.ik.target import POSE, met_by
from pykin.programs.quick_ik import quick_solver
from tests.programs.running import STRICT, Compiled, Imported, in_node, program, run
from tests.reference import brute_force, dh_fk, gap, random_rows, table

AWAY = Placement((0.1, 0.2, 0.3), (0.3, 0.4, 0.5)).matrix
UR5 = table(
    "RRRRRR", [0, -0.425, -0.392, 0, 0, 0], [90, 0, 0, 90, -90, 0], [0.089, 0, 0, 0.109, 0.095, 0.082]
)


def calibrated(rows):
    random = np.random.default_rng(3)
    return [row | {key: row[key] + random.normal() * 3e-4 for key in ("a", "alpha", "d")} for row in rows]


OTHERS = {
    "placed": lambda: pykin.preset("puma560").with_base(AWAY).with_tool(AWAY),
    "rounded": lambda: pykin.from_dh([row | {"alpha": round(row["alpha"], 4)} for row in UR5]),
    "calibrated": lambda: pykin.from_dh(calibrated(UR5)),
    "general 3R": lambda: pykin.from_dh(random_rows(1, "RRR")),
    "general 5R": lambda: pykin.from_dh(random_rows(4, "RRRRR")),
    "general RRPRRR": lambda: pykin.from_dh(random_rows(2, "RRPRRR")),
}
# Each arm, its kind of target, and the joints that its code is given.
CASES = [
    ("planar-2r", "position", ()),
    ("planar-3r", "angle", ()),
    ("planar-prr", "angle", ()),
    ("planar-4r", "angle", (0,)),
    ("leg", "position", ()),
    ("cylindrical", "position", ()),
    ("parallelogram-arm", "position", ()),
    ("servo-arm", "pitch", ()),
    ("five-dof", "pose", ()),
    ("general 5R", "axis", ()),
    ("scara", "pose", ()),
    ("stanford", "pose", ()),
    ("ur5", "pose", ()),
    ("jaco2", "pose", ()),
    ("iiwa", "pose", (2,)),
    ("placed", "pose", ()),
    ("rounded", "pose", ()),
    ("calibrated", "pose", ()),
    ("general 3R", "position", ()),
    ("general RRPRRR", "pose", ()),
]


def arm_of(name):
    return OTHERS[name]() if name in OTHERS else pykin.preset(name)


class Case:
    def __init__(self, name, kind, held):
        self.arm, self.kind, self.held = arm_of(name), kind, list(held)
        self.is_planar, self.chain = name.startswith("planar"), self.arm._chain
        self.scale = np.where(self.chain.turns, 1, self.chain.size / 3)

    def code(self, language, real="double"):
        return self.arm.code(language, self.kind, real=real, held=self.held)

    def poses(self, count):
        return np.random.default_rng(24).uniform(-3, 3, (count, self.arm.dof)) * self.scale

    def target(self, q):
        """The flat list of numbers, and the same as arguments of `ik`."""
        T = self.arm.fk(q)
        position = T[: 2 if self.is_planar else 3, 3].tolist()
        if self.kind == "pose":
            return T[:3].ravel().tolist(), {"pose": T}
        if self.kind == "position":
            return position, {"position": position}
        if self.kind == "axis":
            return position + T[:3, 2].tolist(), {"position": position, "axis": T[:3, 2]}
        angle = np.arctan2(T[1, 0], T[0, 0])
        if self.kind == "pitch":
            # The last link is the tool's x axis, and its pitch is measured from the way out to the tool.
            outward = np.copysign(np.hypot(*T[:2, 0]), T[:2, 0] @ T[:2, 3])
            angle = np.arctan2(T[2, 0], outward)
        return [*position, float(angle)], {"position": position, self.kind: angle}

    def miss(self, row, q):
        """How far the tool is from where q has it, in arm sizes and radians."""
        a, b = self.arm.fk(row), self.arm.fk(q)
        columns = {"pose": [0, 1, 2], "angle": [0], "axis": [2]}.get(self.kind, [])
        turned = np.abs(a - b)[:3, columns].max(initial=0)
        return max(np.abs(a - b)[:3, 3].max() / self.chain.size, turned)

    def distances(self, rows, q):
        return np.abs(self.chain.difference(np.array(rows), q) / self.scale).max(axis=1)

    def check_branches(self, solved, names, q, tolerance):
        numbers, arguments = self.target(q)
        if self.held:
            arguments["locked"] = {joint: q[joint] for joint in self.held}
        rows = solved(numbers, q[self.held].tolist())
        branches = self.arm.ik(*([arguments.pop("pose")] if "pose" in arguments else []), **arguments)
        assert len(rows) == len(branches)
        assert self.distances(rows, q).min() < 30 * tolerance
        assert max(self.miss(row, q) for row in rows) < tolerance
        for branch in branches:
            distances = self.distances(rows, branch.q)
            assert distances.min() < 30 * tolerance
            assert self.held or names(rows)[distances.argmin()] == branch.label


@pytest.mark.parametrize(("real", "tolerance"), [("double", 1e-8), ("float", 3e-4)])
@pytest.mark.parametrize(("name", "kind", "held"), CASES)
def test_the_c_has_every_branch_and_copes_with_hard_targets(name, kind, held, real, tolerance):
    case = Case(name, kind, held)
    code = Compiled(case.code("c", real))
    assert code.self_test()
    for q in case.poses(5):
        case.check_branches(code.ik, code.branch_names, q, tolerance)
        assert code.fk(q) == pytest.approx(case.arm.fk(q)[:3].ravel(), abs=tolerance * case.chain.size)
    # Right angles stretch elbows, line up wrists and put the tool over the base.
    for q in np.random.default_rng(1).integers(-1, 2, (12, case.arm.dof)) * np.pi / 2 * case.scale:
        rows = code.ik(case.target(q)[0], q[case.held])
        assert rows, np.degrees(q)
        assert max(case.miss(row, q) for row in rows) < max(tolerance, 1e-4)
    numbers = np.array(case.target(case.poses(1)[0])[0])
    assert code.ik(numbers * np.nan, [0.3]) == []
    if case.chain.turns.all():
        numbers[3 if kind == "pose" else 0] = 10 * case.chain.size
        assert code.ik(numbers, [0.3]) == []


@pytest.mark.parametrize(("name", "kind", "held"), CASES)
def test_python_and_javascript_have_every_branch_in_short_lines(name, kind, held):
    case = Case(name, kind, held)
    texts = {language: case.code(language) for language in ("python", "javascript", "c")}
    assert max(len(line) for text in texts.values() for line in text.splitlines()) <= 120
    module, q = Imported(texts["python"]), case.poses(1)[0]
    assert module.self_test()
    case.check_branches(module.ik if held else lambda t, _: module.ik(t), module.branch_names, q, 1e-8)
    rows, names, passed = in_node(
        texts["javascript"],
        "[robot.ik(...given), robot.branch_names(robot.ik(...given)), robot.self_test()]",
        [case.target(q)[0], q[case.held].tolist()],
    )
    assert passed
    case.check_branches(lambda *_: rows, lambda _: names, q, 1e-8)


@pytest.mark.parametrize("name", ["servo-arm", "puma560", "jaco2", "panda", "five-bar"])
def test_the_header_is_cpp_too_and_has_no_heap(name, tmp_path):
    header = pykin.preset(name).code("c", real="float")
    assert "alloc(" not in header
    (tmp_path / "robot.h").write_text(header, "utf-8")
    (tmp_path / "main.cpp").write_text('#include "robot.h"\nint main() { return !robot_self_test(); }')
    run(program("g++"), "-std=c++11", *STRICT, "main.cpp", "-o", "main", cwd=tmp_path)
    run("./main", cwd=tmp_path)


def test_the_eigenvalue_method_finds_what_brute_force_does():
    rows = random_rows(5, "RRRRRR")
    T, code = dh_fk(rows, np.arange(6.0)), Compiled(pykin.from_dh(rows).code("c"))
    found, expected = np.array(code.ik(T[:3].ravel())), brute_force(rows, None, T, [0, 1, 2, 3])
    assert len(found) == len(expected) > 1
    assert all(gap("RRRRRR", found, q).min() < 1e-7 for q in expected)


def test_nearest_keeps_within_the_limits_and_makes_no_needless_turn():
    arm = pykin.planar([1, 1])
    free = Imported(arm.code("python", "position"))
    assert free.nearest([1, 1], [6.3, 1.5]) == pytest.approx([2 * np.pi, np.pi / 2])
    limited = Imported(
        arm.with_motors([None, {"unit": "degrees", "range": [-180, 0]}]).code("python", "position")
    )
    assert limited.nearest([1, 1], [0, 1.5]) == pytest.approx([np.pi / 2, -np.pi / 2])
    assert len(limited.ik([1, 1])) == 2
    assert limited.nearest([3, 0], [0, 0]) is None


def test_a_joint_that_is_free_keeps_its_value():
    puma, q = pykin.preset("puma560"), [0.2, 0.3, -0.4, 0.7, 0, 0.1]
    assert Compiled(puma.code("c")).nearest(puma.fk(q)[:3].ravel(), q) == pytest.approx(q, abs=1e-7)


@pytest.mark.parametrize("word", ["*/ oops /*", "a\\", "??/", '"""\nraise 1', "x\u2028throw 1", "int", "cos"])
def test_names_stay_in_their_comments_and_identifiers(word):
    line = word.replace("\n", " ").replace("\u2028", " ")
    setup = pykin.from_dh([{"a": 1, "name": line}, {"a": 1, "name": line + "2"}])._setup
    arm = pykin.Arm(setup.chain, replace(setup, title=word))
    assert Compiled(arm.code("c", "position")).self_test()
    assert Imported(arm.code("python", "position")).self_test()
    assert in_node(arm.code("javascript", "position"), "robot.self_test()")


@pytest.mark.parametrize(
    ("name", "arguments", "reason"),
    [
        ("puma560", ["fortran"], "language"),
        ("puma560", ["c", "pitch"], "pitch"),
        ("crank-rocker", ["c"], "whose tool takes a target"),
    ],
)
def test_what_has_no_code_is_refused_with_the_reason(name, arguments, reason):
    with pytest.raises(pykin.InputError, match=reason):
        pykin.preset(name).code(*arguments)


def test_asking_again_gives_the_same_digits():
    arm = pykin.from_dh([row | {"d": 1.5 * row["d"]} for row in UR5])
    poses = arm.fk(np.random.default_rng(9).uniform(-3, 3, (3, 6)))
    first, again = ([branch.q.tolist() for T in poses for branch in arm.ik(T)] for _ in range(2))
    assert first == again


@pytest.mark.parametrize("name", ["puma560", "ur5", "irb120", "kr6", "placed"])
def test_recorded_formulas_answer_ik_as_the_general_path_does(name):
    arm = arm_of(name)
    quick = quick_solver(arm._chain)
    targets = [(met_by(arm._chain, POSE, q), q) for q in np.random.default_rng(7).uniform(-3, 3, (20, 6))]
    # Targets near a singularity are left to the general path.
    answered = [(quick(*each), solve(arm._chain, *each)) for each in targets if quick(*each)]
    assert len(answered) >= 15
    for recorded, general in answered:
        assert [(b.label, b.within_limits) for b in recorded.branches] == [
            (b.label, b.within_limits) for b in general.branches
        ]
        assert np.allclose([b.q for b in recorded.branches], [b.q for b in general.branches], atol=1e-8)
    # A family is never left out, though the target's other branches be regular.
    for q in np.random.default_rng(8).uniform(-3, 3, (200, 6)) * [1, 1, 1, 1, 0, 1]:
        assert quick(met_by(arm._chain, POSE, q), None) is None
