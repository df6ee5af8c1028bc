"""Singularities: the values of one joint at which the Jacobian loses rank, and the direction that is lost."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.posing import at, poses
from pykin.exercises.arms.singular_poses import Sweep, held_at_zero, sweeps, usual_poses, with_zeros
from pykin.exercises.arms.slips import absolute_angle
from pykin.exercises.questions.judging import in_other_unit, judge_of_solutions, unit_slip, why_wrong
from pykin.exercises.questions.numbers import rounded, with_unit
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.rounding import TOLERANCE, gaps
from pykin.explain.figures import Mark
from pykin.geometry.vectors import cross, norm, unit
from pykin.inputs import InputError
from pykin.serial.forward import tool_pose
from pykin.setups.setup import ArmSetup
from pykin.text.quantities import PLAIN
from pykin.velocity.singularities import NEAR

# So many poses are tried for a variant, or in place of a teacher's pose that will not do.
_TRIES = 12
# The figure is at least this far from every answer, in radians or sizes, if it can be.
_HIDDEN = 0.35
# Of a unit vector, and of a joint's value in sizes, less than this is what the search leaves of zero.
_NOISE = 1e-5
_ADVICE = "Give degrees to a tenth, and all else to three digits."
# In sizes: the length of a direction's arrow.
_ARROW = 0.3
# What a target of each form fixes. Those of any other form are whole poses.
_TASKS = {
    "position": "position",
    "angle": "position and angle",
    "pitch": "position and pitch",
    "axis": "position and z axis",
}


def is_offered(setup: ArmSetup) -> bool:
    return held_at_zero(setup.chain, setup.target_task) is not None


def _distances(sweep: Sweep, values: Floats) -> Floats:
    """How far each of these values of the joint is from the nearest singular one, in radians or sizes."""
    apart = sweep.chain.difference(sweep.poses(values)[:, None], sweep.poses(sweep.singular_at))
    return np.asarray(np.abs(apart[..., sweep.joint]).min(axis=1))


def _has_direction(sweep: Sweep, zeroed: Sequence[int]) -> bool:
    """Whether this joint's singularities lose a direction where the other joints have no special values."""
    usual = (replace(sweep, q=q) for q in usual_poses(sweep.chain, zeroed))
    clear = next((each for each in usual if len(each.singular_at)), sweep)
    return clear.lost_directions is not None


def _random_poses(setup: ArmSetup, seed: int, zeroed: Sequence[int]) -> Iterator[Floats]:
    return (
        with_zeros(np.array(each.joints), zeroed) for each in itertools.islice(poses(setup, seed), _TRIES)
    )


def _own_sweep(setup: ArmSetup, zeroed: Sequence[int]) -> Sweep:
    """The sweep of the joint that is nearest to a singularity, so that the teacher's pose picks the joint.

    Unless the pose is near one, a joint that loses a direction is preferred, since its variants differ more.
    """
    chain, kinds = setup.chain, setup.display.joints
    own = np.array([rounded(kind, x, chain.size) for kind, x in zip(kinds, setup.joints, strict=True)])
    # One of the usual poses has a sweep, or the question would not be offered.
    tries = itertools.chain(
        [with_zeros(own, zeroed)], _random_poses(setup, 0, zeroed), usual_poses(chain, zeroed)
    )
    found = next(filter(None, (list(sweeps(chain, setup.target_task, q)) for q in tries)))

    def distance(sweep: Sweep) -> float:
        return round(float(_distances(sweep, own[[sweep.joint]])[0]), 4)

    found.sort(key=distance)
    return next((each for each in found if distance(each) <= NEAR or _has_direction(each, zeroed)), found[0])


def _sweep(setup: ArmSetup, seed: int) -> tuple[Sweep, Floats | None]:
    """A variant's sweep, and the directions that it asks for. All variants are about the same joint."""
    if (zeroed := held_at_zero(setup.chain, setup.target_task)) is None:
        raise InputError("Exercise", "needs an arm that one of its joints can make singular.")
    own = _own_sweep(setup, zeroed)
    has_direction = _has_direction(own, zeroed)
    first = [] if seed else [own.q]
    tries = itertools.chain(
        first, _random_poses(setup, seed, zeroed), [own.q], usual_poses(own.chain, zeroed)
    )
    candidates = (replace(own, q=q) for q in tries)
    clear = (each for each in candidates if len(each.singular_at))
    sweep = next(each for each in clear if not has_direction or each.lost_directions is not None)
    return sweep, sweep.lost_directions if has_direction else None


def _figure_pose(sweep: Sweep) -> Floats:
    """The sweep's pose, with its joint moved if that is near an answer."""
    aside = _HIDDEN * sweep.chain.scale[sweep.joint] * np.array([0, 1, -1, 2, -2, 3, -3])
    values = sweep.q[sweep.joint] + aside
    return np.asarray(sweep.poses(values)[np.minimum(_distances(sweep, values), _HIDDEN).round(4).argmax()])


def ask(setup: ArmSetup, seed: int) -> Question:
    sweep, directions = _sweep(setup, seed)
    chain, joints = setup.chain, setup.display.joints
    symbol, axes, table = chain.symbols[sweep.joint], "", sweep.singular_at[:, None]
    if directions is not None:
        axes = "xy" if setup.robot.flat else "xyz"
        table = np.column_stack([table, directions[:, : len(axes)]])
    solutions = range(len(table))

    def posed(row: Floats, _: object = None) -> list[ArmSetup]:
        return [at(setup, sweep.poses(row[:1])[0])]

    def which_value(row: Floats) -> int | str:
        return _which_value(setup, sweep, float(row[0]))

    def which(row: Floats) -> int | str:
        """The index of the singular pose that a row gives with its direction, or why the row is wrong."""
        found = which_value(row)
        if isinstance(found, str) or directions is None:
            return found
        fault = _why_not_lost(sweep, found, directions[found], _vector(row))
        return fault or found

    def arrow(row: Floats) -> list[Mark]:
        tip, along = tool_pose(chain, sweep.poses(row[:1])[0])[:3, 3], _vector(row)
        return [Mark(np.array([tip, tip + _ARROW * chain.size * along]), "n", "arrow")] if along.any() else []

    def judge(rows: Floats) -> Verdict:
        """Half of the credit is for the joint's values alone."""
        verdict = judge_of_solutions(which, solutions, asks_for_all=True, poses=posed, marks=arrow)(rows)
        of_values = judge_of_solutions(which_value, solutions, asks_for_all=True)(rows)
        return replace(verdict, credit=(verdict.credit + of_values.credit) / 2)

    held = [i for i in range(chain.dof) if i != sweep.joint]
    return Question(
        at(setup, _figure_pose(sweep)),
        _prompt(setup, sweep, directions is not None),
        facts=[
            ["", *(chain.symbols[i] for i in held)],
            ["", *(with_unit(joints[i], sweep.q[i]) for i in held)],
        ],
        columns=[symbol, *(f"n {axis}" for axis in axes)],
        kinds=[
            replace(joints[sweep.joint], noise=_NOISE * chain.size),
            *[replace(PLAIN, noise=_NOISE)] * len(axes),
        ],
        answer=[(f"Pose {i}", row) for i, row in enumerate(table.tolist(), 1)],
        judge=judge,
        advice=_ADVICE,
        poses=[each for row in table for each in posed(row)],
        marks=[mark for row in table for mark in arrow(row)],
    )


def _prompt(setup: ArmSetup, sweep: Sweep, with_direction: bool) -> str:
    prompt = (
        f"Find every value of {setup.chain.symbols[sweep.joint]} at which the Jacobian of the tool's "
        f"{_TASKS.get(setup.target.form, 'pose')} is singular. "
        "Ignore the limits, and hold the other joints as given."
    )
    if not with_direction:
        return prompt
    unturned = "" if setup.target.form == "position" else " without turning"
    return (
        f"{prompt} For each, give the direction n that is lost, in the base frame and at any length. "
        f"It is at right angles to every way that the tool can still move{unturned}."
    )


def _vector(row: Floats) -> Floats:
    """The direction in a row of the answer, as a unit vector in space. It is zero if there is none."""
    vector = np.pad(row[1:], (0, 4 - len(row)))
    return unit(vector / np.abs(vector).max()) if vector.any() else vector


def _which_value(setup: ArmSetup, sweep: Sweep, value: float) -> int | str:
    """The index of the singular pose that has this value, or why it is none."""
    kinds, symbol = [setup.display.joints[sweep.joint]], setup.chain.symbols[sweep.joint]

    def errors(meant: float) -> Floats:
        return gaps(np.array([meant]), sweep.singular_at[:, None], kinds, setup.chain.size)[:, 0]

    def slips() -> Iterator[tuple[str, float]]:
        if kinds[0].angles:
            yield unit_slip(kinds), float(in_other_unit(np.array([value]), kinds)[0])
            text = "This is the link's absolute angle. A joint's angle is measured from the previous link."
            yield text, value - absolute_angle(setup.chain, sweep.poses(np.zeros(1))[0], sweep.joint)
            text = f"{symbol} is a quarter turn from a singularity. Check for a cosine in place of a sine."
            yield from ((text, value + turn) for turn in (math.pi / 2, -math.pi / 2))
        yield f"The sign of {symbol} is reversed.", -value

    if errors(value).min() <= TOLERANCE:
        return int(errors(value).argmin())
    left = ((text, float(errors(meant).min())) for text, meant in slips())
    return why_wrong(float(errors(value).min()), left, "The Jacobian has its full rank there.")


def _why_not_lost(sweep: Sweep, index: int, lost: Floats, theirs: Floats) -> str:
    """Why this unit vector is not the direction that is lost in a singular pose. Nothing if it is."""
    start = f"{sweep.chain.symbols[sweep.joint]} is right, but not n."
    if not theirs.any():
        return f"{start} A vector of zeros has no direction."
    if (error := float(norm(cross(theirs, lost)))) <= TOLERANCE:
        return ""
    R = tool_pose(sweep.chain, sweep.poses(sweep.singular_at)[index])[:3, :3]
    slips = [
        (
            "It is in the tool's frame, where the base frame is asked for.",
            float(norm(cross(R @ theirs, lost))),
        ),
        (
            "The tool can still move that way. The lost direction is at right angles to it.",
            abs(float(theirs @ lost)),
        ),
    ]
    return f"{start} {why_wrong(error, slips, 'Look for the force F that needs no torque: Jᵀ·F = 0.')}"
