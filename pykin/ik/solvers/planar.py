"""Closed forms for joints that move in one plane: two to a point, or three to a point and an angle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.components import Number, Vector, along, cross, difference, dot, minus, plus, times
from pykin.ik.solvers.arithmetic import Arithmetic
from pykin.ik.solvers.axes import Axis, Setting
from pykin.ik.solvers.pairs import roots
from pykin.serial.plane import ALIGNED, Plane

# Two prismatic axes are parallel if the sine of their angle is below this.
_PARALLEL = 1e-12
# The joints' values, in their own order.
Values = Iterator[list[Number]]


def fixes_turn(plane: Plane, tool_vectors: Floats) -> bool:
    """Whether pointing these tool vectors decides how far the arm turns the tool."""
    projections = plane.direction(tool_vectors @ plane.R_world_tool.T)
    return bool(plane.senses.any() and (np.abs(projections) > ALIGNED).any())


def placing_joints(plane: Plane, tool_vectors: Floats) -> int:
    """How many joints are left to bring a point to its place. The tool's angle takes one."""
    return len(plane.senses) - fixes_turn(plane, tool_vectors)


def wrist_problem(turns: Sequence[bool]) -> tuple[int, list[int]]:
    """The index of the wrist, which is the last revolute joint, and of the joints that place it.

    Prismatic joints past the wrist have known directions, so they act as if they carried the whole arm.
    """
    wrist = max(i for i, is_revolute in enumerate(turns) if is_revolute)
    return wrist, [*range(wrist + 1, len(turns)), *range(wrist)]


def wrist_of(joints: Sequence[Axis]) -> Axis:
    return [joint for joint in joints if joint.turns][-1]


def _sense(joint: Axis, like: Axis) -> float:
    """+1 if a joint turns the same way as another, −1 if the other way, and 0 if it slides."""
    return float(np.sign(joint.screw.direction @ like.screw.direction)) if joint.turns else 0.0


def to_pose(
    m: Arithmetic,
    joints: Sequence[Axis],
    tip: Vector,
    goal: Vector,
    rotation: Number,
    cos_sin: tuple[Number, Number] | None = None,
) -> Values:
    """The values that put the point `tip` at `goal`, with the last link turned about the wrist's axis.

    Step back along the last link to the wrist, and bring that to its place. The `cos_sin` of the `rotation`
    may be given if they are known.
    """
    index, order = wrist_problem([joint.turns for joint in joints])
    wrist, placing = joints[index], [joints[i] for i in order]
    if tip is not wrist.point or order[:1] > [index]:
        m.step("Find the wrist position")
        cos_sin = cos_sin or (m.cos(rotation), m.sin(rotation))
        last_link = wrist.turned(m, "last_link", difference(tip, wrist.point), cos_sin)
        goal = m.let_vector("wrist", difference(goal, last_link))
        for at, slide in enumerate(joints[index + 1 :]):
            direction = wrist.turned(m, "slide", slide.direction, cos_sin)
            placing[at] = replace(slide, frame=slide.frame._replace(z=direction))
    for placed in to_point(m, placing, wrist.point, goal):
        m.step("Orient the last link")
        rest = rotation
        for joint, value in zip(placing, placed, strict=True):
            rest = plus(rest, times(-_sense(joint, wrist), value))
        values = dict(zip(order, placed, strict=True)) | {index: Setting(m, wrist, rest).value}
        yield [values[i] for i in range(len(joints))]


def to_point(m: Arithmetic, joints: Sequence[Axis], tip: Vector, goal: Vector) -> Values:
    """The values of up to two joints that put the point `tip` at `goal`, at any angle."""
    if len(joints) < 2:
        yield [_one_joint(m, joint, tip, goal) for joint in joints]
    else:
        first, second = joints
        yield from _PAIRS[first.turns, second.turns](m, first, second, tip, goal)


def _one_joint(m: Arithmetic, joint: Axis, tip: Vector, goal: Vector) -> Number:
    m.step("Solve for the first angle" if joint.turns else "Solve for the displacements")
    return Setting(m, joint, joint.value_between(m, tip, goal)).value


def _solve_rr(m: Arithmetic, shoulder: Axis, elbow: Axis, tip: Vector, goal: Vector) -> Values:
    """Two revolute joints.

    Their links and the line to the goal make a triangle, on either side of that line.
    """
    m.step("Apply the law of cosines")
    upper, upper_at_rest = _polar(m, "upper_arm", shoulder, difference(elbow.point, shoulder.point))
    fore, fore_at_rest = _polar(m, "forearm", shoulder, difference(tip, elbow.point))
    x, y, _ = m.let_vector("reach", shoulder.frame.local_point(goal))
    square = m.let("reach_squared", x * x + y * y)
    at_shoulder, bend = triangle(m, square, upper, fore, shoulder.size)
    bearing = m.let("bearing", m.atan2(y, x))
    for side in m.both_sides(shoulder):
        # With the goal on the shoulder, the first joint is free.
        q1 = minus(bearing, upper_at_rest) + side * at_shoulder
        q1 = m.where(m.is_negligible(square, shoulder.size), m.any_value(shoulder), q1)
        q2 = times(_sense(elbow, shoulder), minus(minus(upper_at_rest, fore_at_rest), side * bend))
        yield [Setting(m, shoulder, q1).value, Setting(m, elbow, q2).value]


def triangle(
    m: Arithmetic, square: Number, upper: Number, fore: Number, size: Number
) -> tuple[Number, Number]:
    """The shoulder's angle and the elbow's bend, where links u and f span a distance d of this `square`.

    By Heron's formula, (4·area)² = (d² − (u − f)²)·((u + f)² − d²). With the law of cosines, that gives both
    angles as atan2, which keeps their digits in a needle-thin triangle.
    """
    gap, span = m.let("folded", upper - fore), m.let("stretched", upper + fore)
    heron = m.let("heron", (square - gap * gap) * (span * span - square))
    four_areas = m.let("four_areas", m.reaching_root(heron, size**4))
    m.step("Find the elbow angle")
    bend = m.let("bend", m.atan2(four_areas, square - (upper * upper + fore * fore)))
    m.step("Find the shoulder angle")
    return m.let("at_shoulder", m.atan2(four_areas, square + gap * span)), bend


def _polar(m: Arithmetic, name: str, joint: Axis, link: Vector) -> tuple[Number, Number]:
    """A link's length and its direction at rest, as they are seen along a joint's axis."""
    x, y, _ = joint.frame.local_direction(link)
    return m.let(name, m.sqrt(joint.off_axis(link))), m.let(f"{name}_at_rest", m.atan2(y, x))


def _solve_rp(m: Arithmetic, pivot: Axis, slide: Axis, tip: Vector, goal: Vector) -> Values:
    """A revolute joint and then a prismatic one. The slide keeps the tip's sideways offset, which gives θ."""
    m.step("Solve for the two joints")
    for angle in roots(m, pivot, pivot.backwards.height(cross(pivot.direction, slide.direction), goal, tip)):
        extension = slide.value_between(m, tip, angle.point("reach", goal, undone=True))
        yield [angle.value, Setting(m, slide, extension).value]


def _solve_pr(m: Arithmetic, rail: Axis, pivot: Axis, tip: Vector, goal: Vector) -> Values:
    """A prismatic joint and then a revolute one. Only the rotation takes the tip away from the rail."""
    m.step("Solve for the two joints")
    for angle in roots(m, pivot, pivot.height(cross(pivot.direction, rail.direction), tip, goal)):
        yield [Setting(m, rail, rail.value_between(m, angle.point("link", tip), goal)).value, angle.value]


def _solve_pp(m: Arithmetic, first: Axis, second: Axis, tip: Vector, goal: Vector) -> Values:
    """Two prismatic joints: goal − tip = d₁·h₁ + d₂·h₂. If they are parallel, the first does all it can."""
    m.step("Solve for the displacements")
    normal = m.let_vector("normal", cross(first.direction, second.direction))
    sine_squared = m.let("sine_squared", dot(normal, normal))
    share = m.quotient(dot(cross(first.direction, difference(goal, tip)), normal), sine_squared, first.size)
    d2 = Setting(m, second, m.where(m.is_negligible(sine_squared, 1.0, _PARALLEL), 0.0, share)).value
    yield [Setting(m, first, first.value_between(m, along(tip, second.direction, d2), goal)).value, d2]


# By whether each of the two joints turns.
_PAIRS = {
    (True, True): _solve_rr,
    (True, False): _solve_rp,
    (False, True): _solve_pr,
    (False, False): _solve_pp,
}
