"""Closed forms for planar chains, in complex numbers.

A chain is given as in `Plane`: a centre or a direction for each joint, and its sense. Every function takes
N goals and returns joint values (N, candidates, joints). Out of reach, they are those that come closest.
"""

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import circle_intersections, turn
from pykin.geometry.equations import GRAZING, solve_sin_cos, triangle_angle
from pykin.geometry.rotations import wrap
from pykin.ik.target import Targets
from pykin.serial.plane import ALIGNED, Plane

_ODD_ANGLE = 0.8137


def fixes_turn(plane: Plane, tool_vectors: Floats) -> bool:
    """Whether pointing these tool vectors decides how far the arm turns the tool."""
    shadows = plane.direction(tool_vectors @ plane.R_world_tool.T)
    return bool(plane.senses.any() and (np.abs(shadows) > ALIGNED).any())


def has_closed_form(plane: Plane, turned: bool) -> bool:
    """Two joints can always be solved for a point, and any number if all of them turn."""
    return len(plane.senses) - turned <= 2 or bool(plane.senses.all())


def planar_candidates(plane: Plane, targets: Targets, wishes: Floats) -> Floats:
    """Candidates for any task. Joints that the target leaves free stay close to each row of `wishes`."""
    goal = plane.point(targets.positions)
    if not fixes_turn(plane, targets.task.vectors):
        return to_point(list(plane.vectors), plane.senses, plane.tip, goal, wishes)
    at_rest = plane.direction(targets.task.vectors @ plane.R_world_tool.T)
    rotation = np.angle(plane.direction(targets.directions) @ at_rest.conj())
    return to_pose(plane, goal, rotation, wishes)


def to_pose(plane: Plane, goal: Complexes, rotation: Floats, wishes: Floats) -> Floats:
    """The tip at `goal`, with the tool turned by `rotation` from rest.

    Step back along the last link to the wrist, which is the last revolute joint, and bring that to its place.
    Slides past the wrist have known directions, so they act as if they carried the whole arm.
    """
    wrist, order = wrist_problem(plane)
    spin = turn(rotation)
    vectors = [plane.vectors[i] * (spin if i > wrist else 1) for i in order]
    wrist_goal = goal - spin * (plane.tip - plane.vectors[wrist])
    placed = to_point(vectors, plane.senses[order], plane.vectors[wrist], wrist_goal, wishes[:, order])
    q = np.zeros((*placed.shape[:2], len(plane.senses)))
    q[..., order] = placed
    q[..., wrist] = (rotation[:, None] - q @ plane.senses) * plane.senses[wrist]
    return q


def wrist_problem(plane: Plane) -> tuple[int, list[int]]:
    """The wrist's index, and the joints that place it, in the order that they act."""
    wrist = int(np.flatnonzero(plane.senses)[-1])
    return wrist, [*range(wrist + 1, len(plane.senses)), *range(wrist)]


def to_point(
    vectors: list[Complexes], senses: Floats, tip: complex, goal: Complexes, wishes: Floats
) -> Floats:
    """The tip at `goal`."""
    types = "".join("R" if sense else "P" for sense in senses)
    signs = np.where(senses, senses, 1)
    if not types:
        return np.empty((len(goal), 1, 0))
    if types == "P":
        return np.reshape(((goal - tip) * np.conj(vectors[0])).real, (-1, 1, 1))
    if types in _PAIRS:
        first, second = (np.broadcast_to(vector, goal.shape)[:, None] for vector in vectors)
        return np.stack(_PAIRS[types](first, second, tip, goal[:, None]), -1) * signs
    return _follow_wishes(np.array([*vectors, tip]), goal, wishes * signs) * signs


def _turn_turn(shoulder: Complexes, elbow: Complexes, tip: complex, goal: Complexes) -> tuple[Floats, Floats]:
    """The elbow lies where a circle about the shoulder meets a circle about the goal."""
    upper, fore = elbow - shoulder, tip - elbow
    radii = float(np.abs(upper).max(initial=0)), float(np.abs(fore).max(initial=0))
    placed = circle_intersections(shoulder[:, 0], radii[0], goal[:, 0], radii[1], nearest=True)
    # With the goal on the shoulder any bearing will do, and an odd one is unlikely to be singular twice over.
    placed = np.where(
        np.abs(goal - shoulder) < GRAZING * radii[0], shoulder + upper * turn(_ODD_ANGLE), placed
    )
    first = np.angle(placed - shoulder) - np.angle(upper)
    return first, np.angle(goal - placed) - np.angle(fore) - first


def _turn_slide(centre: Complexes, along: Complexes, tip: complex, goal: Complexes) -> tuple[Floats, Floats]:
    """Sliding does not change how far the tip is to the side of the centre, so turn until the goal is too."""
    rest, wanted = (tip - centre) * along.conj(), (goal - centre) * along.conj()
    angle = solve_sin_cos(-wanted.real, wanted.imag, rest.imag, nearest=True)[:, 0]
    return angle, (wanted * turn(-angle) - rest).real


def _slide_turn(along: Complexes, centre: Complexes, tip: complex, goal: Complexes) -> tuple[Floats, Floats]:
    """Turn until the tip is as far to the side of the rail as the goal, and slide the rest."""
    rest, wanted = (tip - centre) * along.conj(), (goal - centre) * along.conj()
    angle = solve_sin_cos(rest.real, rest.imag, wanted.imag, nearest=True)[:, 0]
    return (wanted - rest * turn(angle)).real, angle


def _slide_slide(first: Complexes, second: Complexes, tip: complex, goal: Complexes) -> tuple[Floats, Floats]:
    """Two linear equations. If the slides are parallel, the first does all that can be done."""
    wanted, slant = (goal - tip) * first.conj(), second * first.conj()
    parallel = np.abs(slant.imag) < 1e-12
    later = np.where(parallel, 0, wanted.imag / np.where(parallel, 1, slant.imag))
    return wanted.real - later * slant.real, later


_PAIRS = {"RR": _turn_turn, "RP": _turn_slide, "PR": _slide_turn, "PP": _slide_slide}


def _follow_wishes(points: Complexes, goal: Complexes, wishes: Floats) -> Floats:
    """Revolute joints only: each goes as near to its wish as leaves the goal in reach of the links after it.

    Those links reach a ring, so the angle between this link and the goal lies between two triangles' angles.
    """
    links = np.diff(points)
    lengths = np.abs(links)
    q = np.empty((len(goal), *wishes.shape))
    to_go = np.broadcast_to((goal - points[0])[:, None], q.shape[:2])
    turned = np.zeros(q.shape[:2])
    for i, link in enumerate(links):
        outer = lengths[i + 1 :].sum()
        inner = max(2 * lengths[i + 1 :].max(initial=0) - outer, 0)
        least, most = (triangle_angle(np.abs(to_go), lengths[i], radius) for radius in (inner, outer))
        wished = wrap(turned + wishes[:, i] + np.angle(link) - np.angle(to_go))
        allowed = np.copysign(np.clip(np.abs(wished), least, most), wished)
        # A link of no length, or a goal on the joint itself, leaves the joint free.
        q[..., i] = wishes[:, i] + np.where(np.abs(to_go) * lengths[i] > 0, allowed - wished, 0)
        turned = turned + q[..., i]
        to_go = to_go - link * turn(turned)
    return q
