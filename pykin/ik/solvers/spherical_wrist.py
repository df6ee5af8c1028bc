"""Six joints whose last three axes meet: the first three place that centre, and the wrist turns the tool."""

from collections.abc import Iterator, Sequence

from pykin.geometry.components import Number, Vector, dot, is_zero, minus, plus, times
from pykin.ik.solvers.arithmetic import Arithmetic
from pykin.ik.solvers.axes import Axis, Motion, Setting, Solver, meeting_point
from pykin.ik.solvers.three_joints import to_position


def spherical_wrist(m: Arithmetic, joints: Sequence[Axis]) -> Solver | None:
    """Pieper's solution: up to four ways to place the wrist centre, each with two ways to turn the wrist."""
    centre = meeting_point(joints[3:]) if len(joints) == 6 else None
    if centre is None:
        return None
    place_centre = to_position(m, joints[:3], centre)
    fourth, fifth, sixth = joints[3:]

    def solve(G: Motion) -> Iterator[list[Number]]:
        m.step("Find the wrist centre")
        wrist = m.let_vector("wrist", G.point(centre))
        last_axis = m.let_vector("last_axis", G.direction(sixth.direction))
        across_it = m.let_vector("across", G.direction(sixth.frame.x))
        for arm in place_centre(wrist):
            # Undoing the first three joints leaves what the wrist has to do to the two directions.
            m.step("Find the wrist's rotation")
            axis, across = last_axis, across_it
            for joint in arm:
                axis, across = (
                    joint.direction("axis", axis, undone=True),
                    joint.direction("across", across, undone=True),
                )
            m.step("Read off the wrist's angles")
            off_axis = m.let("off_axis", fourth.off_axis(axis))
            for q5 in wrist_bends(m, (fourth, fifth, sixth), axis, off_axis):
                # With a straight wrist, q₄ may have any value, and q₆ does the rest.
                swing = fourth.angle_between(m, q5.direction("bent", sixth.direction), axis)
                q4 = Setting(m, fourth, m.where(m.is_negligible(off_axis, 1.0), m.any_value(fourth), swing))
                remaining = q5.direction("roll", q4.direction("roll", across, undone=True), undone=True)
                q6 = Setting(m, sixth, sixth.angle_between(m, sixth.frame.x, remaining))
                yield [each.value for each in (*arm, q4, q5, q6)]

    return solve


def wrist_bends(m: Arithmetic, wrist: Sequence[Axis], wanted: Vector, off_axis: Number) -> Iterator[Setting]:
    """The middle joint's values that put the last axis as far from the first as the `wanted` direction is.

    `off_axis` is the square of that direction's part across the first axis. The three axes are the corners of
    a spherical triangle. Two sides are the fixed twists a and b, and the third side is c. Its angle C at the
    middle axis is the joint's value, counted from where the three lie in one plane:

        sin a·sin b·cos C = cos c − cos a·cos b,
        (sin a·sin b·sin C)² = (cos(a − b) − cos c)·(cos c − cos(a + b)).
    """
    first, middle, last = wrist
    cos_a, cos_b, cos_c = (
        dot(x, y)
        for x, y in (
            (first.direction, middle.direction),
            (middle.direction, last.direction),
            (first.direction, wanted),
        )
    )
    if is_zero(cos_a) and is_zero(cos_b):
        sine = m.sqrt(off_axis)
    else:
        sin_a, sin_b = (m.sqrt(middle.off_axis(each.direction)) for each in (first, last))
        # Each 1 ∓ cos is taken as half the square of a chord, which keeps its digits near zero.
        factors = (
            (off_axis + _square(cos_c - sign) - _square(cos_a - sign * cos_b) - _square(sin_a - sin_b)) / 2
            for sign in (1, -1)
        )
        sine = m.reaching_root(m.let("sine_squared", times(*factors)), 1.0)
    bend = m.let("bend", m.atan2(sine, minus(cos_c, times(cos_a, cos_b))))
    in_one_plane = middle.angle_between(m, last.direction, first.direction)
    for side in m.both_sides(middle):
        yield Setting(m, middle, plus(in_one_plane, side * bend))


def _square(x: Number) -> Number:
    return x * x
