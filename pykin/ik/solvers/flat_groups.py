"""Arms in which several joints share a plane: SCARA, yaw plus pitch, and three parallel axes.

Those joints cannot move their plane, so the other joints alone must carry it to where the target has it.
What is left is a planar problem.
"""

from collections.abc import Sequence

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import apply, frame_along, inverse
from pykin.geometry.vectors import angle_about, cross, dot, norm
from pykin.ik.solvers import planar
from pykin.ik.solvers.pairs import SAMPLES, UNDETERMINED, Pair, beside, coefficients, fanned, roots
from pykin.ik.solvers.screws import Screw, Solver, product
from pykin.serial.plane import ALIGNED, Plane


def shared_normal(joints: Sequence[Screw], tolerance: float = ALIGNED) -> Floats | None:
    """The normal of the plane that these joints move in, if they share one and one of them turns."""
    normal = next((joint.direction for joint in joints if joint.turns), None)
    return normal if normal is not None and all(j.keeps_plane(normal, tolerance) for j in joints) else None


def in_plane(joints: Sequence[Screw], normal: Floats) -> Solver:
    """A solver for up to three such joints. It takes motions (..., 4, 4) and reads their shadow."""
    frame = frame_along(normal, np.zeros(3))
    flat = frame[:3, 0] + 1j * frame[:3, 1]
    lines = np.array([joint.point if joint.turns else joint.direction for joint in joints])
    vectors = np.asarray(lines @ flat, complex)
    senses = np.array([joint.turns * np.sign(joint.direction @ normal) for joint in joints])
    # Following the last pivot keeps a misfit in angle from spoiling the position.
    pivot = [joint.point for joint in joints if joint.turns][-1]
    plane = Plane(frame, vectors, senses, complex(pivot @ flat), np.eye(3), frame[:3, 0])

    def solve(G: Floats) -> Floats:
        each = G.reshape(-1, 4, 4)
        q = planar.to_pose(
            plane, plane.point(apply(each, pivot)), plane.angle(each), np.zeros((1, len(joints)))
        )
        return q.reshape(*G.shape[:-2], *q.shape[1:])

    return solve


def _joined(outer: Floats, inner: Floats, at: int) -> Floats:
    """Candidates (N, K, j) with each one's planar solutions (N, K, M, i) put in at a joint's index."""
    outer = outer[:, :, None].repeat(inner.shape[2], 2)
    q = np.concatenate([outer[..., :at], inner, outer[..., at:]], -1)
    return q.reshape(len(q), q.shape[1] * q.shape[2], q.shape[3])


def scara(joints: Sequence[Screw]) -> Solver | None:
    """A planar arm, and one slide along its normal anywhere in the chain."""
    for index, lift in enumerate(joints):
        rest = [*joints[:index], *joints[index + 1 :]]
        normal = shared_normal(rest)
        if normal is not None and not lift.turns and lift.parallel_to(normal) and len(rest) <= 3:
            break
    else:
        return None
    flat = in_plane(rest, normal)

    def solve(G: Floats) -> Floats:
        q = flat(G)
        height = lift.aim(lift.point, apply(G, lift.point))[:, None]
        return np.insert(q, index, np.broadcast_to(height, q.shape[:2]), axis=-1)

    return solve


def yaw_and_pitch(joints: Sequence[Screw]) -> Solver | None:
    """One turn, then two or three joints in a plane, then perhaps a roll."""
    rolls = len(joints) == 5 or (len(joints) == 4 and shared_normal(joints[1:]) is None)
    yaw, group, last = joints[0], joints[1 : len(joints) - rolls], joints[-1]
    normal = shared_normal(group) if len(group) in (2, 3) else None
    if normal is None or not yaw.turns or yaw.parallel_to(normal):
        return None
    if rolls and (not last.turns or last.parallel_to(normal)):
        return None
    flat, undone = in_plane(group, normal), yaw.motion(-SAMPLES)

    def outer_joints(G: Floats) -> Floats:
        if not rolls:
            return angle_about(yaw.direction, normal, G[:, :3, :3] @ normal)[:, None, None]
        # The roll axis keeps both its slant and its offset from the plane. Either may say nothing.
        wanted = _against_plane(undone @ G[:, None], last, normal) - _against_plane(np.eye(4), last, normal)
        q1 = roots(True, coefficients(True, wanted))
        q1 = q1.reshape(len(G), 2 * q1.shape[-1])
        seen_from_tool = normal @ (yaw.motion(-q1) @ G[:, None])[..., :3, :3]
        return np.stack([q1, angle_about(last.direction, seen_from_tool, normal)], -1)

    def solve(G: Floats) -> Floats:
        outer = outer_joints(G)
        left = yaw.motion(-outer[..., 0]) @ G[:, None]
        return _joined(outer, flat(left @ last.motion(-outer[..., 1]) if rolls else left), at=1)

    return solve


def parallel_axes(joints: Sequence[Screw]) -> Solver | None:
    """Six joints, of which the second to the fourth share a plane, as in a UR arm."""
    normal = shared_normal(joints[1:4]) if len(joints) == 6 and joints[5].turns else None
    if normal is None:
        return None
    first, fifth, last = joints[0], joints[4], joints[5]
    pair = Pair(
        fifth.turns,
        coefficients(fifth.turns, _against_plane(fifth.motion(SAMPLES), last, normal)),
        first.turns,
    )
    flat, undone = in_plane(joints[1:4], normal), first.motion(-SAMPLES)

    def solve(G: Floats) -> Floats:
        outer = pair.solve(coefficients(first.turns, _against_plane(undone @ G[:, None], last, normal)))
        seen_from_tool = normal @ (first.motion(-outer[..., 0]) @ G[:, None])[..., :3, :3]
        outer = beside(outer, _roll(last, seen_from_tool, normal @ fifth.motion(outer[..., 1])[..., :3, :3]))
        left = first.motion(-outer[..., 0]) @ G[:, None] @ inverse(product(joints[4:], outer[..., 1:]))
        return _joined(outer, flat(left), at=1)

    return solve


def parallel_first_axes(joints: Sequence[Screw]) -> Solver | None:
    """Six joints, of which the first three share a plane."""
    normal = shared_normal(joints[:3]) if len(joints) == 6 and joints[4].turns else None
    if normal is None:
        return None
    fourth, middle, last = joints[3:]
    A = coefficients(fourth.turns, _against_plane(fourth.motion(SAMPLES), middle, normal))
    pair, flat, undone = (
        Pair(fourth.turns, A, last.turns),
        in_plane(joints[:3], normal),
        last.motion(-SAMPLES),
    )

    def solve(G: Floats) -> Floats:
        outer = pair.solve(coefficients(last.turns, _against_plane(G[:, None] @ undone, middle, normal)))
        after = normal @ (G[:, None] @ last.motion(-outer[..., 0]))[..., :3, :3]
        outer = beside(outer, _roll(middle, after, normal @ fourth.motion(outer[..., 1])[..., :3, :3]))[
            ..., [1, 2, 0]
        ]
        return _joined(outer, flat(G[:, None] @ inverse(product(joints[3:], outer))), at=0)

    return solve


def _against_plane(T: Floats, joint: Screw, normal: Floats) -> Floats:
    """A joint's axis, moved by T: its slant and height over the plane. It and the group both keep these."""
    return np.stack([dot(T[..., :3, :3] @ joint.direction, normal), dot(apply(T, joint.point), normal)], -1)


def _roll(joint: Screw, start: Floats, end: Floats) -> Floats:
    """The turn between two views of the plane's normal. With the axis along it, any turn may do."""
    along = norm(cross(joint.direction, end)) < UNDETERMINED**0.5
    exact = angle_about(joint.direction, start, end)[..., None]
    return np.concatenate([exact, fanned(exact * np.nan, along)], -1) if along.any() else exact
