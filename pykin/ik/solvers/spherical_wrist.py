"""Six joints whose last three axes meet: the first three place that centre, and the wrist turns the tool."""

from collections.abc import Sequence

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.equations import PLUS_MINUS, spherical_angle
from pykin.geometry.rotations import rotation_about
from pykin.geometry.transforms import apply
from pykin.geometry.vectors import angle_about, angle_between, perpendicular
from pykin.ik.solvers.pairs import beside
from pykin.ik.solvers.screws import Screw, Solver, meeting_point, product
from pykin.ik.solvers.three_joints import to_position


def spherical_wrist(joints: Sequence[Screw]) -> Solver | None:
    centre = meeting_point(joints[3:]) if len(joints) == 6 else None
    if centre is None:
        return None
    place = to_position(joints[:3], centre)
    h4, h5, h6 = (joint.direction for joint in joints[3:])
    sides = float(angle_between(h4, h5)), float(angle_between(h5, h6))
    lined_up, across = angle_about(h5, h6, h4), perpendicular(h6)

    def solve(G: Floats) -> Floats:
        arm = place(apply(G, centre))
        R = product(joints[:3], arm)[..., :3, :3].swapaxes(-1, -2) @ G[:, None, :3, :3]
        # The three axes are a spherical triangle, and only q₅ changes its side from h₄ to h₆.
        last_axis, last_across = (R @ h6)[:, :, None], (R @ across)[:, :, None]
        q5 = lined_up + spherical_angle(*sides, angle_between(h4, last_axis)) * PLUS_MINUS
        R5 = rotation_about(h5, q5)
        q4 = angle_about(h4, R5 @ h6, last_axis)
        q6 = angle_about(h6, across, (last_across[..., None, :] @ rotation_about(h4, q4) @ R5)[..., 0, :])
        q = beside(arm, q4)
        return np.concatenate([q, np.stack([q5, q6], -1).reshape(*q.shape[:2], 2)], -1)

    return solve
