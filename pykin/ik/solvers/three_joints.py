"""Any three joints to a position: E₁·E₂·E₃·tip = goal."""

from collections.abc import Sequence

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import apply
from pykin.geometry.vectors import cross, dot, perpendicular
from pykin.ik.solvers.pairs import SAMPLES, UNDETERMINED, Pair, beside, coefficients, fanned
from pykin.ik.solvers.screws import Screw, Solver


def to_position(joints: Sequence[Screw], tip: Floats) -> Solver:
    """A solver that takes goals (N, 3).

    In E₂·(E₃·tip) = E₁⁻¹·goal, the middle joint cannot change two things about a point. Equating those on
    both sides leaves two equations in q₁ and q₃.
    """
    first, middle, last = joints
    A = coefficients(last.turns, _unchanged_by(middle, apply(last.motion(SAMPLES), tip)))
    pair, undone = Pair(last.turns, A, first.turns), first.motion(-SAMPLES)

    def solve(goals: Floats) -> Floats:
        outer = pair.solve(coefficients(first.turns, _unchanged_by(middle, apply(undone, goals[:, None]))))
        start, end = (
            apply(last.motion(outer[..., 1]), tip),
            apply(first.motion(-outer[..., 0]), goals[:, None]),
        )
        on_axis = middle.turns & (middle.distance(start) < UNDETERMINED)
        return beside(outer, fanned(middle.aim(start, end)[..., None], on_axis))[..., [0, 2, 1]]

    return solve


def _unchanged_by(joint: Screw, points: Floats) -> Floats:
    """Height along a turn's axis and squared distance from a point on it; or the place across a slide."""
    away = points - joint.point
    if joint.turns:
        return np.stack([away @ joint.direction, dot(away, away) / 2], -1)
    across = perpendicular(joint.direction)
    return np.stack([away @ across, away @ cross(joint.direction, across)], -1)
