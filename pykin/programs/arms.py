"""The program for one arm and one kind of target."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.components import Frame, Number, Vector, difference, dot, times
from pykin.geometry.vectors import unit
from pykin.ik.anatomy import named_parts
from pykin.ik.methods import stand_in
from pykin.ik.solutions import EXACT
from pykin.ik.solve import solve
from pykin.ik.solvers.axes import AtHome, Motion
from pykin.ik.solvers.closed_forms import closed_form, target_frame, tool_frames
from pykin.ik.solvers.eigenvalue import Orderings
from pykin.ik.solvers.screws import padded
from pykin.ik.solvers.search import generic_poses
from pykin.ik.target import POSE, Task, met_by, task_jacobian
from pykin.inputs import InputError
from pykin.programs import names
from pykin.programs.branch_names import all_names, kind_of_branch
from pykin.programs.dimensions import Dimensions
from pykin.programs.holding import held_joints, typical_values, with_held
from pykin.programs.program import (
    CANDIDATES,
    PI,
    PRECISION,
    Program,
    by_precision,
    flags,
    joint_lines,
    listing,
    rest_pose,
    self_test_lines,
)
from pykin.programs.recorder import Constants, Joint, Recorder
from pykin.programs.skeleton import Skeleton, chain_at
from pykin.programs.targets import Layout
from pykin.programs.terms import Term, code, written
from pykin.serial.chain import Chain
from pykin.serial.plane import plane_of
from pykin.setups.robot import SerialArm

# The self-test has so many targets, of so many tried. Their Jacobians have no singular value below the last.
_TESTS, _TESTS_TRIED, _WELL_POSED = 3, 10, 0.02
# A component of a direction below this is a rounded or calibrated zero.
_NEARLY_ZERO = 1e-2


def arm_program(mechanism: SerialArm, chain: Chain, target: object, held: Sequence[int] = ()) -> Program:
    """The program for a kind of `target`. A redundant arm holds as many further joints as it must."""
    layout = Layout.of(chain, target)
    return _Writer(mechanism, layout, held_joints(chain, layout.task, held)).program()


class _Solver(NamedTuple):
    """A method's name and code, its most candidates, and whether those need polishing."""

    name: str
    source: str
    most: int
    polishes: bool


class _Writer:
    def __init__(self, mechanism: SerialArm, layout: Layout, held: list[int]) -> None:
        self.layout, self.held, self.chain, self.task = layout, held, layout.chain, layout.task
        self.problem, self.typical = with_held(self.chain, self.task, held), typical_values(self.chain, held)
        _check_solvable(self.chain, self.problem.method.complete, len(self.problem.moving))
        self.constants = Constants(*names.reserved())
        self.dimensions = Dimensions(mechanism, self.chain, self.constants)
        self.joint_names = names.variable_names(self.chain.variables, self.constants.taken)
        self.constants.variables.update(self.joint_names)
        # An arm with parallelograms is solved as a plain one, whose joint values are sums of the real ones.
        plain = stand_in(self.problem.chain, self.task)
        self.stand_in = plain[0] if plain else None
        self.solved_task = plain[1] if plain else self.task
        moving = self.problem.moving
        self.holds_inner_joint = any(moving[0] < index < moving[-1] for index in held)

    def program(self) -> Program:
        formula = self._closed_form()
        method, solver, most, polishes = formula or self._eigenvalue_method()
        forward = [
            self._tool_pose(),
            self.layout.reader(self.constants),
            self.layout.residual(self.constants, self.dimensions.size),
        ]
        naming, is_general = self._naming(), formula is None
        sections = [
            "\n".join(self._head(most, polishes, is_general=is_general)),
            names.portable("basics"),
            "\n".join(["", "# What follows from the dimensions.", *self.constants.derived_lines()]),
            "" if is_general else solver,
            forward[0],
            names.portable("reading"),
            *forward[1:],
            names.portable("joints"),
            names.portable("polish" if polishes else "exact"),
            solver if is_general else "",
            naming,
            "\n".join(self._self_test()),
            names.portable("solving"),
        ]
        return Program("\n\n".join(sections), self.chain, self.layout.names, method, self.held)

    def _head(self, most: int, polishes: bool, *, is_general: bool) -> list[str]:
        chain, rounding = self.chain, self.dimensions.slack
        # A finely rounded arm has only near misses on what is a family of solutions for its nominal arm. An
        # arm that is short of joints cannot make up for any rounding, so it may have nothing else.
        is_short = self.problem.method.rank < self.task.coordinates and not self.layout.is_level
        noise = rounding if self.dimensions.is_finely_rounded and not is_short else 0
        in_float, in_double = max(1e-4 if polishes else 3e-4, noise), max(5e-8, noise)
        rough = (rounding if is_short else min(rounding, 1e-4)) + (1e-7 if polishes else 0)
        reach = 10 * rounding + (1e-3 if self.holds_inner_joint else 0)
        return [
            PI,
            "",
            (
                "# The arm's dimensions. Lengths are in "
                f"{names.comment_words(chain.unit) or 'its own unit'}, and angles in radians."
            ),
            *self.constants.given_lines(),
            "# About how long the whole arm is.",
            f"SIZE = {written(chain.size)}",
            "",
            *joint_lines(chain),
            "",
            f"TARGET_SIZE = {len(self.layout.names)}",
            f"MAX_BRANCHES = {most}",
            f"MAX_CANDIDATES = {most}",
            *self.layout.sizes,
            "# Whether each joint is solved for, and how many values of a free one are tried. "
            "Thirteen are its own, eleven others 30 degrees apart, and its own again as a last resort.",
            flags("IS_SOLVED", (index in self.problem.moving for index in range(chain.dof))),
            f"ATTEMPTS = {13 if polishes and not is_general else 1}",
            f"POLISHES = {int(polishes)}",
            "",
            PRECISION,
            "# How far the tool may be from the target, in arm sizes and radians, before the last attempt.",
            by_precision("TOLERANCE", in_float, in_double),
            "# The same for the last attempt, or the only one.",
            by_precision("ROUGH", max(in_float, rough), max(in_double, rough)),
            "# How far out of reach a branch may seem and still be tried: "
            "at first, and if that finds nothing.",
            by_precision("SLACK", max(2e-5, reach), max(1e-10, reach)),
            f"LOOSE = {max(0.03, round(reach, 3))}",
            "# The square of what counts as zero.",
            by_precision("NEGLIGIBLE", max(1e-11, noise**2), max(1e-20, noise**2)),
            "# How far behind the first axis still counts as above it.",
            by_precision("OVERHEAD", 2e-6, 1e-9),
            "# Newton's method ends at this residual, which has all the digits that there are.",
            by_precision("POLISHED", 2e-6, 1e-12),
            by_precision("LEAST_DAMPING", 1e-7, 1e-9 if noise else 1e-15),
            "# A held joint is taken to be this far off, which keeps the formula clear of special cases.",
            by_precision("HELD_NUDGE", 1e-2, 1e-5),
        ]

    def _joint_values(
        self, m: Recorder, array: str, indices: Sequence[int], nudge: Number = 0.0
    ) -> dict[int, Number]:
        values = {}
        for index in indices:
            item = Term.named(f"{array}[{index}]", self.typical.get(index, math.nan))
            values[index] = m.with_cos_and_sin(m.variable(self.joint_names[index], item + nudge))
        return values

    def _recorder(self, joints: Sequence[Joint] = ()) -> Recorder:
        return Recorder(self.constants, joints, self.joint_names)

    def _tool_pose(self) -> str:
        m = self._recorder()
        tool = self.dimensions.skeleton.frames(m, self._joint_values(m, "q", range(self.chain.dof)))[-1]
        m.step("The tool")
        for i, entry in enumerate(entry for row in zip(*tool, strict=True) for entry in row):
            m.write(f"pose[{i}] = {code(entry)}")
        description = "Forward kinematics. Writes the top three rows of the tool's pose, row by row."
        return m.function("tool_pose(q: Given, pose: Reals) -> None", description)

    def _solved_joints(self) -> list[Joint]:
        """The joints that the method solves for, and then those that it may add."""
        moving = self.problem.moving
        if self.stand_in:
            free = np.array([Term.named(f"free[{index}]") for index in moving]) @ self.stand_in.mixing
            joints = [Joint(f"angle{place}", f"({code(value)})") for place, value in enumerate(free, 1)]
        else:
            joints = [Joint(self.joint_names[index], f"free[{index}]") for index in moving]
        return joints + [Joint(f"added{place}") for place in range(len(joints) + 1, 7)]

    def _real_values(self, values: Sequence[Number]) -> list[Number]:
        """All the arm's joint values, from those that were solved for."""
        own = self.stand_in.real_values(np.array(values)) if self.stand_in else values
        solved = dict(zip(self.problem.moving, own, strict=True))
        return [solved.get(index, Term.named(f"free[{index}]")) for index in range(self.chain.dof)]

    def _posed(
        self, m: Recorder, skeleton: Skeleton, nudge: Number = 0.0
    ) -> tuple[AtHome, Vector, list[Vector]]:
        """The arm that is left to solve for, and the goal.

        If the first joints are held, both are in the frame after those.
        """
        position, directions = self.layout.goal(m)
        if self.stand_in:
            return skeleton.at_home(m, range(len(skeleton.bones)), {}), position, directions
        held = self._joint_values(m, "free", self.held, nudge)
        if count := len(list(takewhile(lambda bone: bone.driver in held, skeleton.bones))):
            base, skeleton = skeleton.split(count)
            frame = base.frames(m, held)[-1]
            m.step("Change to the arm's own axes")
            position = m.let_vector("position", frame.local_point(position))
            directions = [m.let_vector("direction", frame.local_direction(each)) for each in directions]
        return skeleton.at_home(m, self.problem.moving, held), position, directions

    @cached_property
    def _stand_in_skeleton(self) -> Skeleton | None:
        if not self.stand_in:
            return None
        exact = self.dimensions.nominal and stand_in(
            self.dimensions.nominal.holding(dict.fromkeys(self.problem.idle, 0.0)), self.task
        )
        return self.dimensions.of_another((exact[0] if exact else self.stand_in).chain, drops_tiny=False)

    def _closed_form(self) -> _Solver | None:
        dimensions, task = self.dimensions, self.solved_task
        if self._stand_in_skeleton:
            skeletons = [self._stand_in_skeleton]
        elif exact := dimensions.nominal:
            skeletons, task = (
                [dimensions.of_another(exact, drops_tiny=drops) for drops in (True, False)],
                _snapped_to_axes(task),
            )
        else:
            skeletons = [dimensions.for_formulas]
        for skeleton in skeletons:
            found = self._formula(skeleton, task, 0.0)
            if (
                found
                and found[1].has_quartic
                and (self.holds_inner_joint or (self.held and task.kind == "position"))
            ):
                found = self._formula(skeleton, task, Term.named("HELD_NUDGE", 0.0))
            if found:
                name, m = found
                polishes = bool(dimensions.slack) or m.has_quartic or _has_wrist_or_family(name)
                description = (
                    f"Writes the joint values that the {name} gives, and gives their number. "
                    "They are yet to be checked."
                )
                return _Solver(
                    name + (", polished by Newton's method" if dimensions.slack else ""),
                    m.function(CANDIDATES, description),
                    m.most,
                    polishes,
                )
        return None

    def _formula(self, skeleton: Skeleton, task: Task, nudge: Number) -> tuple[str, Recorder] | None:
        m = self._recorder(self._solved_joints())
        m.variable("slack", Term.named("SLACK if attempt == 0 else LOOSE"))
        m.variable("blurred", Term.named("NEGLIGIBLE if attempt == 0 else LOOSE * LOOSE"))
        m.write("count = 0")
        home, position, directions = self._posed(m, skeleton, nudge)
        if not (formula := closed_form(m, chain_at(home), home, task)):
            return None
        for values in formula.solve(position, directions):
            if not self.dimensions.slack:
                self._check_in_place(m, formula.name, values, position, directions)
            m.step("Note this branch")
            m.write("q = rows[count]")
            for index, value in enumerate(self._real_values(values)):
                m.write(f"q[{index}] = {code(value)}")
            m.write("count += 1")
        m.write("return count")
        return formula.name, m

    def _check_in_place(
        self, m: Recorder, method: str, values: Sequence[Number], position: Vector, directions: list[Vector]
    ) -> None:
        """Spares a branch the usual check, where there is a quicker one.

        A small arm with a joint for each of the target's numbers has used every equation, so it is exact
        unless a root is close to zero.
        A wrist has forward kinematics once more, with the cosines and sines at hand.
        """
        is_square = len(self.problem.moving) == len(self.layout.names) and not self.holds_inner_joint
        if is_square and not (m.has_quartic or m.divides_by_a_variable):
            m.step("Clear of the edges of the workspace, this is exact and needs no check")
            m.write(f"is_checked[count] = 1.0 if {' and '.join(m.well_within_reach) or True} else 0.0")
        if (
            not _has_wrist_or_family(method)
            or self.task is not POSE
            or len(self.problem.moving) < self.chain.dof
            or self.stand_in
        ):
            return
        goal = [*directions, position]
        m.step("Check by forward kinematics")
        tool = self.dimensions.skeleton.frames(m, dict(enumerate(values)))[-1]
        *of_axes, of_origin = (
            dot(gap, gap)
            for gap in (m.let_vector("gap", difference(*pair)) for pair in zip(tool, goal, strict=True))
        )
        square = m.let(
            "gap_squared", of_origin * m.let("per_area", 1 / self.dimensions.size**2) + sum(of_axes)
        )
        m.write(f"is_checked[count] = 1.0 if {square} < POLISHED * POLISHED else 0.0")

    def _eigenvalue_method(self) -> _Solver:
        m = self._recorder()
        home, position, directions = self._posed(m, self._stand_in_skeleton or self.dimensions.for_formulas)
        (axes, tool), origin = tool_frames(home, self.task), home.axes[0].point
        G, per_size = Motion(tool, target_frame(m, position, directions)), m.let("per_size", 1 / home.size)
        screws = padded(
            [replace(axis.screw, point=axis.screw.point - home.axes[0].screw.point) for axis in axes], 6
        )

        def in_sizes(point: Vector) -> list[Number]:
            return [times(x, per_size) for x in difference(point, origin)]

        lines = [[*axis.direction, *in_sizes(axis.point), float(axis.turns)] for axis in axes]
        lines += [[*added.direction, *added.point, 1.0] for added in screws[len(axes) :]]
        for place, line in enumerate(lines):
            m.step(f"Axis {place + 1}")
            for i, number in enumerate(line):
                if number:
                    m.write(f"joints[{place}][{i}] = {code(number)}")
        m.step("The motion G")
        for i, number in enumerate(
            [*(x for axis in Frame()[:3] for x in G.direction(axis)), *in_sizes(G.point(origin))]
        ):
            m.write(f"motion[{i}] = {code(number)}")
        loop_of = m.function(
            "loop_of(goal: Given, free: Given, joints: Matrix, motion: Reals) -> None",
            "Writes each axis with the joints at zero, and the motion G that takes the tool from there "
            "to the goal.",
        )
        m = self._recorder()
        values = [Term.named(f"values[{axis.place}]") * axis.scale for axis in home.axes]
        for index, value in enumerate(self._real_values(values)):
            m.write(f"q[{index}] = {code(value)}")
        from_loop = m.function(
            "from_loop(values: Given, free: Given, q: Reals) -> None",
            "Writes the arm's joint values, from those in the loop.",
        )
        ways = Orderings(screws)
        trials = [*ways.suitable(), *ways.copies]
        settings = [
            "# The ways round the loop that are tried, one after another.",
            f"TRIAL_COUNT = {len(trials)}",
            flags("BACKWARDS", (trial.backwards for trial in trials)),
            flags("SHIFTS", (trial.shift for trial in trials)),
            listing("NUDGES", (trial.perturbation for trial in trials)),
            f"REAL_JOINTS = {len(axes)}",
        ]
        source = "\n\n".join(
            ["\n".join(settings), names.portable("matrices"), loop_of, from_loop, names.portable("general")]
        )
        return _Solver("eigenvalue method", source, 16, polishes=True)

    def _naming(self) -> str:
        """The names of all kinds of branch, and the function that tells which kind a pose is."""
        at_rest = dict(zip(self.held, rest_pose(self.chain)[self.held].tolist(), strict=True))
        m, problem = self._recorder(), self.problem
        values = self._joint_values(m, "q", range(self.chain.dof))
        if self.stand_in:
            other, task = self.stand_in, self.solved_task
            parts, skeleton = named_parts(other.chain, task), Skeleton.of_chain(other.chain)
            mixed = np.array([values[index] for index in problem.moving]) @ other.mixing
            values, carriers = dict(enumerate(mixed)), list(range(other.chain.dof + 1))
        else:
            # With a joint between them held, a spatial arm's parts have names at only some of its values.
            has_names = not self.holds_inner_joint or plane_of(self.chain)
            parts, skeleton = (
                named_parts(self.chain.holding(at_rest | dict.fromkeys(problem.idle, 0.0)), self.task)
                if has_names
                else [],
                self.dimensions.skeleton,
            )
            carriers = [*problem.moving, self.chain.dof]
        m.write(f"return {kind_of_branch(m, parts, skeleton, values, carriers, at_rest)}")
        listed = ", ".join(f'"{name}"' for name in all_names(parts))
        return f"NAMES = [{listed}]\n\n" + m.function(
            "branch_kind(q: Given) -> int", "The index of a branch's words in NAMES."
        )

    def _self_test(self) -> list[str]:
        chain, present = self.chain, rest_pose(self.chain)
        present[self.held] = list(self.typical.values())
        cases: list[tuple[float, list[float], Floats]] = []
        for q in generic_poses(chain, _TESTS_TRIED) * np.where(chain.turns, 1, 0.3):
            q[[*self.held, *self.problem.idle]] = present[[*self.held, *self.problem.idle]]
            target = met_by(chain, self.task, q)
            branches = solve(chain, target, present, self.typical).branches
            rows = np.array([branch.q for branch in branches if branch.error <= EXACT] or [q])
            J = task_jacobian(self.problem.chain, self.task, rows[:, self.problem.moving])
            values = np.linalg.svd(J, compute_uv=False)
            cases.append(
                (
                    min(float((values[:, -1] / values[:, 0]).min()), _WELL_POSED),
                    self.layout.numbers(target),
                    rows,
                )
            )
            if sum(case[0] == _WELL_POSED for case in cases) == _TESTS:
                break
        _, targets, answers = zip(*sorted(cases, key=lambda case: -case[0])[:_TESTS], strict=True)
        return self_test_lines(targets, present, answers)


def _has_wrist_or_family(method: str) -> bool:
    """Whether a singular target may need several values of a free joint, and Newton's method after those."""
    return method.startswith(("spherical wrist", "three parallel axes"))


def _snapped_to_axes(task: Task) -> Task:
    """The task for a nominal arm, without what rounded angles have added to its directions."""

    def snapped(direction: Sequence[float]) -> tuple[float, ...]:
        return tuple(unit(np.where(np.abs(direction) < _NEARLY_ZERO, 0, direction)).tolist())

    upright = task.upright and replace(
        task.upright, forward=snapped(task.upright.forward), up=snapped(task.upright.up)
    )
    return (
        task
        if task.kind == "pose"
        else replace(task, tool_vectors=tuple(map(snapped, task.tool_vectors)), upright=upright)
    )


def _check_solvable(chain: Chain, is_complete: bool, moving: int) -> None:
    if not moving:
        raise InputError("target", "leaves no joint to solve for.")
    if not is_complete:
        cause = (
            "Its joints follow others as gears do"
            if chain.coupled
            else "No formula gives this kind of target for it"
        )
        raise InputError(
            "code", f"cannot be written for this arm. {cause}, so pykin only searches for its branches."
        )
