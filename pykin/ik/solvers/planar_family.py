"""Solutions of a planar arm that has more revolute joints than it needs, in complex numbers."""

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import turn
from pykin.geometry.equations import triangle_angle
from pykin.geometry.rotations import wrap
from pykin.ik.solvers.planar import fixes_turn
from pykin.ik.target import Targets
from pykin.serial.plane import Plane


def near_preferred(plane: Plane, targets: Targets, preferred: Floats) -> Floats:
    """For each target, a solution close to each row of `preferred`: (N, rows, joints).

    Out of reach, they are the joint values that come closest.
    """
    goal, senses = plane.point(targets.positions), plane.senses
    if not fixes_turn(plane, targets.task.vectors):
        return _to_point(np.append(plane.vectors, plane.tip), goal, preferred * senses) * senses
    at_rest = plane.direction(targets.task.vectors @ plane.R_world_tool.T)
    rotation = np.angle(plane.direction(targets.directions) @ at_rest.conj())
    # Step back along the last link. The last joint turns by what the others leave of the rotation.
    wrist_goal = goal - turn(rotation) * (plane.tip - plane.vectors[-1])
    placing = _to_point(plane.vectors, wrist_goal, (preferred * senses)[:, :-1])
    return np.dstack([placing, rotation[:, None] - placing.sum(axis=-1)]) * senses


def _to_point(points: Complexes, goal: Complexes, preferred: Floats) -> Floats:
    """Solves anticlockwise joints, each as near its preferred value as keeps the goal within reach.

    `points` are the joints' centres and the tip. The links after a joint's own reach a ring about its end.
    So the angle between its link and the goal lies between those of two triangles, one for each radius.
    """
    links = np.diff(points)
    lengths = np.abs(links)
    q = np.empty((len(goal), *preferred.shape))
    to_goal = np.broadcast_to((goal - points[0])[:, None], q.shape[:2])
    turned = np.zeros(q.shape[:2])
    for i, link in enumerate(links):
        outer = lengths[i + 1 :].sum()
        inner = max(2 * lengths[i + 1 :].max(initial=0) - outer, 0)
        least, most = (triangle_angle(np.abs(to_goal), lengths[i], radius) for radius in (inner, outer))
        preferred_angle = wrap(turned + preferred[:, i] + np.angle(link) - np.angle(to_goal))
        allowed = np.copysign(np.clip(np.abs(preferred_angle), least, most), preferred_angle)
        # A link of no length, or a goal on the joint itself, leaves the joint free.
        q[..., i] = preferred[:, i] + np.where(np.abs(to_goal) * lengths[i] > 0, allowed - preferred_angle, 0)
        turned = turned + q[..., i]
        to_goal = to_goal - link * turn(turned)
    return q
