"""Closed forms for planar chains, in complex numbers.

A chain is given as in `Plane`: a centre or a direction for each joint, and its sense. Every function takes
N goals and returns joint values (N, candidates, joints). Out of reach, they are those that come closest.
"""

import cmath
from collections.abc import Callable

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import turn
from pykin.geometry.equations import GRAZING, PLUS_MINUS, solve_sin_cos, triangle_angle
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
    spin, rest = turn(rotation), plane.vectors.tolist()
    vectors = [rest[i] * spin if i > wrist else rest[i] for i in order]
    wrist_goal = goal - spin * (plane.tip - rest[wrist])
    placed = to_point(vectors, plane.senses[order], rest[wrist], wrist_goal, wishes[:, order]).T
    q = np.empty((len(rest), *placed.shape[1:]))
    q[order] = placed
    q[wrist] = (rotation - plane.senses[order] @ placed.swapaxes(0, 1)) * plane.senses[wrist]
    return q.T


def wrist_problem(plane: Plane) -> tuple[int, list[int]]:
    """The wrist's index, and the joints that place it, in the order that they act."""
    wrist = int(plane.senses.nonzero()[0][-1])
    return wrist, [*range(wrist + 1, len(plane.senses)), *range(wrist)]


def to_point(
    vectors: list[Complexes], senses: Floats, tip: complex, goal: Complexes, wishes: Floats
) -> Floats:
    """The tip at `goal`."""
    types = "".join("R" if sense else "P" for sense in senses.tolist())
    signs: Floats = senses + (senses == 0)
    if not types:
        return np.empty((len(goal), 1, 0))
    if types == "P":
        return np.reshape(((goal - tip) * np.conj(vectors[0])).real, (-1, 1, 1))
    if types in _PAIRS:
        first, second = vectors
        return (
            np.array(_PAIRS[types](first, second, tip, goal)).reshape(2, 1 + ("R" in types), len(goal)).T
            * signs
        )
    return _follow_wishes(np.array([*vectors, tip]), goal, wishes * signs) * signs


def _turn_turn(shoulder: complex, elbow: complex, tip: complex, goal: Complexes) -> tuple[Floats, Floats]:
    """The two links and the line to the goal make a triangle, on either side of that line."""
    (upper, upper_at_rest), (fore, fore_at_rest) = cmath.polar(elbow - shoulder), cmath.polar(tip - elbow)
    to_goal = goal - shoulder
    distance, bearing = np.abs(to_goal), np.arctan2(to_goal.imag, to_goal.real)
    opening = triangle_angle(distance, upper, fore)
    bend = np.arctan2(distance * np.sin(opening), distance * np.cos(opening) - upper)
    sides = PLUS_MINUS[:, None]
    # With the goal on the shoulder any bearing will do, and an odd one is unlikely to be singular twice over.
    first = np.where(distance < GRAZING * upper, _ODD_ANGLE, bearing - upper_at_rest + opening * sides)
    return first, upper_at_rest - fore_at_rest - bend * sides


def _turn_slide(centre: Complexes, along: Complexes, tip: complex, goal: Complexes) -> tuple[Floats, Floats]:
    """Sliding does not change how far the tip is to the side of the centre, so turn until the goal is too."""
    rest, wanted = (tip - centre) * np.conj(along), (goal - centre) * np.conj(along)
    angle = solve_sin_cos(-wanted.real, wanted.imag, rest.imag, nearest=True).T
    return angle, (wanted * turn(-angle) - rest).real


def _slide_turn(along: Complexes, centre: Complexes, tip: complex, goal: Complexes) -> tuple[Floats, Floats]:
    """Turn until the tip is as far to the side of the rail as the goal, and slide the rest."""
    rest, wanted = (tip - centre) * np.conj(along), (goal - centre) * np.conj(along)
    angle = solve_sin_cos(rest.real, rest.imag, wanted.imag, nearest=True).T
    return (wanted - rest * turn(angle)).real, angle


def _slide_slide(first: Complexes, second: Complexes, tip: complex, goal: Complexes) -> tuple[Floats, Floats]:
    """Two linear equations. If the slides are parallel, the first does all that can be done."""
    wanted, slant = (goal - tip) * np.conj(first), second * np.conj(first)
    parallel = np.abs(slant.imag) < 1e-12
    later = np.where(parallel, 0, wanted.imag / np.where(parallel, 1, slant.imag))
    return wanted.real - later * slant.real, later


_PAIRS: dict[str, Callable[..., tuple[Floats, Floats]]] = {
    "RR": _turn_turn,
    "RP": _turn_slide,
    "PR": _slide_turn,
    "PP": _slide_slide,
}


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
