"""Finds an arm's shoulder, elbow and wrist in its geometry, so that branches can be named after them."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.components import Number, Vector, difference, dot
from pykin.geometry.transforms import inverse
from pykin.geometry.vectors import across, cross, norm, unit
from pykin.ik import labels
from pykin.ik.methods import stand_in
from pykin.ik.singular_values import SINGULAR
from pykin.ik.solvers import planar
from pykin.ik.solvers.arithmetic import ARRAYS, Arithmetic
from pykin.ik.solvers.flat_groups import shared_normal
from pykin.ik.solvers.pitch import front
from pykin.ik.solvers.screws import Screw, Screws, meeting_point
from pykin.ik.target import Task
from pykin.serial.calibration import misalignment
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames
from pykin.serial.plane import NEARLY_ALIGNED, Plane, plane_of

Words = Callable[[Floats], list[str]]

# An arm whose plane is this many sizes to one side of its yaw axis is left- or right-handed.
_SHOULDER_OFFSET = 0.02


class Carried(NamedTuple):
    """A point or a direction that moves with one of the `joint_frames`, as it is with every joint at zero."""

    frame: int
    at_home: Floats
    is_point: bool = False


class Part(NamedTuple):
    """A part of the arm that has a word in each branch's name.

    `choose` gives the index among its `words`, from where the `carried` points and directions are.
    """

    name: str
    words: tuple[str, ...]
    carried: Sequence[Carried]
    choose: Callable[[Arithmetic, Sequence[Vector]], Number]


@lru_cache(maxsize=64)
def words_for(chain: Chain, task: Task) -> Words:
    """A function that says what sets each row of q apart, or nothing where the field has no words for it."""
    if found := stand_in(chain, task):
        uncoupled, its_task = found
        return lambda q: words_for(uncoupled.chain, its_task)(uncoupled.values(q))
    if not (parts := named_parts(chain, task)):
        return lambda q: [""] * len(q)
    carried = [each for part in parts for each in part.carried]
    carriers = [each.frame for each in carried]
    homogeneous = np.array([[*each.at_home, each.is_point] for each in carried])[..., None]
    local = inverse(joint_frames(chain, np.zeros(chain.dof))[carriers]) @ homogeneous

    def words(q: Floats) -> list[str]:
        moved = (joint_frames(chain, q)[:, carriers, :3] @ local)[..., 0].transpose(1, 2, 0)
        vectors = ((x, y, z) for x, y, z in moved)
        choices = [part.choose(ARRAYS, [next(vectors) for _ in part.carried]) for part in parts]
        return labels.phrases(
            *(labels.chosen(part.words, each, len(q)) for part, each in zip(parts, choices, strict=True))
        )

    return words


def named_parts(chain: Chain, task: Task) -> list[Part]:
    """The parts that an arm's branches are named after, if any."""
    # A calibrated arm has the names of its nominal arm. Its errors add up over a few joints.
    tolerance = max(NEARLY_ALIGNED, 3 * misalignment(chain))
    if plane := plane_of(chain, tolerance):
        return _planar_parts(chain, list(range(chain.dof)), plane, task, labels.ELBOW)
    if chain.coupled or chain.dof < 3:
        return []
    # Without its vertical joint, a SCARA or a cylindrical arm is a planar arm.
    for lift in np.flatnonzero(~chain.turns).tolist():
        plane = plane_of(chain.holding({lift: 0.0}), tolerance)
        if (
            plane
            and plane.senses.any()
            and Screws.of(chain).joints[lift].parallel_to(plane.normal, tolerance)
        ):
            return _planar_parts(
                chain, [i for i in range(chain.dof) if i != lift], plane, task, labels.SIDEWAYS_ELBOW
            )
    return _spatial_parts(chain, task, tolerance)


def _bend(m: Arithmetic, x: Vector, y: Vector, upper: Vector, fore: Vector, facing: Number = 1.0) -> Number:
    """The `bend_choice` of two links in the plane of x and y. With a `facing` of −1, x is reversed."""
    ux, uy, _ = m.let_vector("upper", (dot(upper, x), dot(upper, y), 0.0))
    fx, fy, _ = m.let_vector("fore", (dot(fore, x), dot(fore, y), 0.0))
    cosine, sine = m.let("cosine", ux * fx + uy * fy), m.let("sine", facing * (ux * fy - uy * fx))
    return labels.bend_choice(m, cosine, sine)


def _planar_parts(
    chain: Chain, joints: list[int], plane: Plane, task: Task, elbow: tuple[str, str]
) -> list[Part]:
    """The two of these `joints` that place a planar arm's wrist, or its tool at a free angle."""
    end, pair = chain.dof, joints
    if planar.fixes_turn(plane, task.vectors) and len(joints) > 2:
        wrist, order = planar.wrist_problem(chain.turns[joints].tolist())
        end, pair = joints[wrist], [joints[i] for i in order]
    types = "".join(chain.types[i] for i in pair)
    if types not in ("RR", "RP", "PR"):
        return []
    frames = joint_frames(chain, np.zeros(chain.dof))
    origins = [Carried(i, frame[:3, 3], is_point=True) for i, frame in enumerate(frames)]
    if types == "RR":

        def bend(m: Arithmetic, vectors: Sequence[Vector]) -> Number:
            x, y, shoulder, middle, last = vectors
            return _bend(m, x, y, difference(middle, shoulder), difference(last, middle))

        in_plane = [Carried(pair[0], axis) for axis in plane.T_world_plane[:3, :2].T]
        return [
            Part("elbow", (*elbow, *labels.IN_LINE), [*in_plane, *(origins[i] for i in (*pair, end))], bend)
        ]
    pivot, slide = pair if types == "RP" else pair[::-1]
    words = (*labels.SLIDE, "slide drawn in") if types == "RP" else (*labels.RAIL, "square to the rail")
    along = Carried(slide, joint_axes(chain, frames)[0][slide])
    return [_by_lead("slide", words, along, origins[pivot], origins[end], chain.size)]


def _by_lead(
    name: str, words: tuple[str, ...], along: Carried, start: Carried, end: Carried, size: float
) -> Part:
    """A part that is named by whether one point is ahead of another, `along` a direction."""

    def choose(m: Arithmetic, vectors: Sequence[Vector]) -> Number:
        return labels.sign_choice(
            m, m.let("ahead", dot(vectors[0], difference(vectors[2], vectors[1])) / size)
        )

    return Part(name, words, (along, start, end), choose)


def _spatial_parts(chain: Chain, task: Task, tolerance: float) -> list[Part]:
    """A yaw joint, a perpendicular shoulder, an elbow or a slide, and a decoupled wrist."""
    screws = Screws.of(chain)
    joints = list(screws.joints)
    if task.kind == "axis":
        joints.append(Screw(True, screws.home[:3, 2], screws.tip))
    yaw, shoulder, third = joints[:3]
    normal = shoulder.direction
    upright = yaw.turns and shoulder.turns and abs(yaw.direction @ normal) < tolerance
    if not upright or not third.keeps_plane(normal, tolerance):
        return []
    if not (landmarks := _landmarks(chain, joints, screws.tip, tolerance)):
        return []
    forearm_end, (goal_frame, goal_at_rest) = landmarks

    def point(frame: int, in_sizes: Floats) -> Carried:
        return Carried(frame, screws.origin + chain.size * in_sizes, is_point=True)

    up = -yaw.direction if yaw.direction[2] < -tolerance else yaw.direction
    level, upper = unit(cross(up, normal)), third.point - shoulder.point
    # An upper arm that lies level at rest points to the front, however far the forearm is folded back.
    lies_level = third.turns and abs(upper @ level) > abs(upper @ up) + tolerance
    forward = front(level, upper if lies_level else goal_at_rest, tolerance)
    sides = _shoulder_words(float(cross(up, forward) @ (goal_at_rest - yaw.point)))
    facing = Carried(0, forward), point(0, yaw.point), point(goal_frame, goal_at_rest)
    pivot, end = point(1, shoulder.point), point(*forearm_end)

    def bend(m: Arithmetic, vectors: Sequence[Vector]) -> Number:
        """In the arm's plane, with x towards the goal and y up."""
        level, centre, goal, vertical, upper, elbow, last = vectors
        fore = difference(last, elbow)
        ahead = m.let("ahead", dot(level, difference(goal, centre)) / chain.size)
        return _bend(m, level, vertical, upper, fore, m.let("facing", m.where(ahead < -SINGULAR, -1.0, 1.0)))

    if third.turns:
        links = (
            Carried(1, chain.size * upper),
            point(2, third.point),
            end,
        )
        middle = Part("elbow", (*labels.ELBOW, *labels.IN_LINE), (*facing, Carried(0, up), *links), bend)
    else:
        words = (*labels.SLIDE, "slide drawn in")
        middle = _by_lead("slide", words, Carried(2, third.direction), pivot, end, chain.size)
    wrist = _wrist(joints, tolerance) if len(joints) == 6 else []
    return [_by_lead("shoulder", (*sides, "overhead"), *facing, chain.size), middle, *wrist]


def _landmarks(
    chain: Chain, joints: list[Screw], tip: Floats, tolerance: float
) -> tuple[tuple[int, Floats], tuple[int, Floats]] | None:
    """Where the forearm ends, and the point that the yaw must reach. Each has the frame that carries it.

    None unless the wrist is decoupled.
    """
    has_six = len(joints) == 6
    if has_six and (wrist_centre := meeting_point(joints[3:], tolerance)) is not None:
        return (2, wrist_centre), (2, wrist_centre)
    if chain.dof == 3:
        return (3, tip), (3, tip)
    # What is left is an arm with three parallel axes, such as a UR or a desk arm.
    if not joints[3].turns or shared_normal(joints[1:4], tolerance) is None:
        return None
    if not has_six:
        return (2, joints[3].point), (chain.dof, tip)
    crossing = meeting_point(joints[4:], tolerance)
    return None if crossing is None else ((2, joints[3].point), (4, crossing))


def _shoulder_words(to_the_left: float) -> tuple[str, str]:
    """The words for reaching forward and back, for an arm whose plane is this far left of its yaw axis."""
    if abs(to_the_left) < _SHOULDER_OFFSET:
        return labels.FACING
    return labels.HAND if to_the_left > 0 else labels.HAND[::-1]


def _wrist(joints: list[Screw], tolerance: float) -> list[Part]:
    """A wrist flips where its three axes lie in one plane, so that the volume h₄·(h₅ × h₆) changes its sign.

    It is unflipped at θ₅ = 0, or just above.
    """
    h4, h5, h6 = (joint.direction for joint in joints[3:])
    if min(norm(cross(h4, h5)), norm(cross(h5, h6))) < SINGULAR:
        return []
    # The volume at θ₅ = 0, and its derivative there. Dividing by the twists' sines makes it a sine itself.
    at_rest, rate = h4 @ cross(h5, h6), -h4 @ across(h6, h5)
    sign = np.sign(at_rest if abs(at_rest) > tolerance else rate) / norm(cross(h4, h5)) / norm(cross(h5, h6))

    def choose(m: Arithmetic, vectors: Sequence[Vector]) -> Number:
        return labels.sign_choice(m, m.let("volume", dot(*vectors)))

    # The fourth joint carries both h₄ and h₅, and the fifth carries h₆.
    carried = Carried(3, sign * cross(h4, h5)), Carried(4, h6)
    return [Part("wrist", ("", labels.FLIPPED, "wrist aligned"), carried, choose)]
