"""Any three joints to a position: E₁·E₂·E₃·tip = goal."""

from collections.abc import Callable, Iterator, Sequence

from pykin.geometry.components import Vector, along, difference
from pykin.ik.solvers.arithmetic import Arithmetic
from pykin.ik.solvers.axes import Axis, Setting, Varying
from pykin.ik.solvers.pairs import Pair

# A goal this close to an axis may be on it, for an arm that is slightly off its ideal or at a double root.
_ON_THE_AXIS = 1e-4
# In arm sizes: a goal with nothing special about it.
_ANYWHERE = (0.31, 0.43, 0.59)


def to_position(
    m: Arithmetic, joints: Sequence[Axis], tip: Vector
) -> Callable[[Vector], Iterator[list[Setting]]]:
    """The solver that brings the point `tip` to a goal, in up to four ways.

    In E₂·(E₃·tip) = E₁⁻¹·goal, the middle joint cannot change two things about a point, its invariants.
    Equating those on both sides leaves two equations in q₁ and q₃. Then q₂ takes the one point to the other.
    """
    first, middle, last = joints
    typical = _invariants(middle, first.backwards, along(first.point, _ANYWHERE, first.size))
    pair = Pair(m, last, _invariants(middle, last, tip), first, typical)
    titles = (
        "Solve for the first angle" if first.turns else "Solve for the first displacement",
        "Find the elbow angle" if last.turns else "Solve for the last displacement",
    )

    def solve(goal: Vector) -> Iterator[list[Setting]]:
        for q1, q3 in pair.solve(_invariants(middle, first.backwards, goal), titles):
            m.step("Find the shoulder angle" if middle.turns else "Solve for the second displacement")
            start, end = q3.point("forearm", tip), q1.point("reach", goal, undone=True)
            value = middle.value_between(m, start, end)
            if middle.turns:
                # With both points on the middle joint's axis, that joint is free.
                off_start, off_end = (middle.off_axis(difference(p, middle.point)) for p in (start, end))
                is_free = m.is_negligible(off_start, middle.size) & m.is_negligible(
                    off_end, middle.size, _ON_THE_AXIS
                )
                value = m.unless_free(middle, value, is_free)
            yield [q1, Setting(m, middle, value), q3]

    return solve


def _invariants(middle: Axis, mover: Axis, point: Vector) -> list[Varying]:
    """The two things that the `middle` joint cannot change about a point, as the `mover` moves that.

    A revolute joint keeps its height along the axis, and its distance from a point on it. A prismatic one
    keeps its x and y.
    """
    if middle.turns:
        return [
            mover.height(middle.direction, point, middle.point),
            mover.squared_distance(point, middle.point),
        ]
    return [mover.height(across, point, middle.point) for across in (middle.frame.x, middle.frame.y)]
