"""Six joints whose last three axes meet: the first three place that centre, and the wrist turns the tool."""

from collections.abc import Sequence

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.equations import PLUS_MINUS, spherical_angle
from pykin.geometry.vectors import angle_about, angle_between, perpendicular
from pykin.ik.solvers.screws import Screw, Solver, as_direction, as_point, carried, meeting_point
from pykin.ik.solvers.three_joints import to_position


def spherical_wrist(joints: Sequence[Screw]) -> Solver | None:
    centre = meeting_point(joints[3:]) if len(joints) == 6 else None
    if centre is None:
        return None
    place, (fourth, fifth, sixth) = to_position(joints[:3], centre), joints[3:]
    h4, h5, h6 = (joint.direction for joint in joints[3:])
    sides = float(angle_between(h4, h5)), float(angle_between(h5, h6))
    lined_up = angle_about(h5, h6, h4)
    # The centre, the last axis, and the direction across it from which the last joint's bearings are read.
    marks = np.array([as_point(centre), as_direction(h6), as_direction(perpendicular(h6))])

    def solve(G: Floats) -> list[Floats]:
        wanted = carried(G, marks)
        arm, left = place(wanted[0]), wanted[1:]
        for joint, value in zip(joints[:3], arm, strict=True):
            left = joint.moved(-value[..., None, :], left)
        # The three axes are a spherical triangle, and only q₅ changes its side from h₄ to h₆.
        seen = fourth.view @ left[..., 0, :, :]
        x, y, z = seen[..., 0, :], seen[..., 1, :], seen[..., 2, :]
        side = np.arctan2(np.sqrt(x * x + y * y), z)
        q5 = lined_up + np.multiply.outer(PLUS_MINUS, spherical_angle(*sides, side))
        q4 = np.arctan2(y, x) - fourth.reading(fifth.moved(q5, marks[1]))
        return [*arm, q4, q5, sixth.reading(fifth.moved(-q5, fourth.moved(-q4, left[..., 1, :, :])))]

    return solve
