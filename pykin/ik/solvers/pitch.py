"""A yaw joint followed by joints in a vertical plane, and its target of a position and a pitch."""

from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.components import ORIGIN, Vector, along, constant, difference, dot
from pykin.geometry.vectors import CLOSE_TO_AXIS, X, Y, across, cross, norm, unit
from pykin.ik.solvers import planar
from pykin.ik.solvers.arithmetic import Arithmetic
from pykin.ik.solvers.axes import AtHome
from pykin.ik.solvers.flat_groups import shared_normal
from pykin.ik.solvers.pairs import roots
from pykin.ik.solvers.screws import Screws
from pykin.ik.target import Targets, Task, Upright
from pykin.serial.chain import Chain
from pykin.serial.plane import NEARLY_ALIGNED, plane_of


@lru_cache(maxsize=32)
def pitch_task(chain: Chain) -> Task | None:
    """The task of setting the last link's pitch, if the arm is a yaw, pitch joints and perhaps a roll."""
    if chain.coupled or chain.dof < 3:
        return None
    screws = Screws.of(chain)
    yaw, *pitches = screws.joints
    roll = pitches.pop() if shared_normal(pitches, NEARLY_ALIGNED) is None else None
    normal = shared_normal(pitches, NEARLY_ALIGNED)
    if normal is None or len(pitches) < 2:
        return None
    # The yaw and the roll are revolute joints whose axes lie in the plane of the others.
    for joint in filter(None, (yaw, roll)):
        if not joint.turns or abs(joint.direction @ normal) > NEARLY_ALIGNED:
            return None

    # The pitch is that of the last link, or of the roll axis. A link of no length has the tool's x or z axis.
    R, last = screws.home[:3, :3], pitches[-1]
    link = across(screws.tip - last.point, normal) if last.turns else last.direction
    if roll:
        link = -roll.direction if roll.direction @ link < -NEARLY_ALIGNED else roll.direction
    elif norm(link) < NEARLY_ALIGNED:
        link = across(R[:, 0] if abs(R[:, 0] @ normal) < CLOSE_TO_AXIS else R[:, 2], normal)
    up = -yaw.direction if yaw.direction[2] < -NEARLY_ALIGNED else yaw.direction
    forward = front(unit(cross(up, normal)), screws.tip)
    upright = Upright(tuple(yaw.direction), tuple(up), tuple(forward), tuple(screws.origin))
    return Task("pitch", (tuple(R.T @ unit(link)),), upright)


def front(level: Floats, reach: Floats, tolerance: float = NEARLY_ALIGNED) -> Floats:
    """A horizontal direction or its opposite: the one that the arm reaches along at rest, or else x or y."""
    for vector in (reach, X, Y):
        if abs(cosine := float(level @ vector)) > tolerance:
            return level if cosine > 0 else -level
    return level


def at_pitch(task: Task, position: Floats, pitch: float) -> Targets:
    """The target of a position, with the last link at an angle `pitch` above the horizontal."""
    return Targets(task, position[None], np.array([[[np.cos(pitch), 0, np.sin(pitch)]]]))


def pitch_of(chain: Chain, task: Task, q: Floats, T_world_tool: Floats) -> float:
    """The pitch of the last link in this pose."""
    assert task.upright
    link = T_world_tool[:3, :3] @ task.vectors[0]
    outward = task.upright.outward(q[0], T_world_tool[:3, 3], chain.size)
    return float(np.arctan2(link @ task.upright.up, link @ outward))


def has_pitch_formula(chain: Chain, upright: Upright) -> bool:
    """Whether the joints after the yaw have a closed form."""
    plane = plane_of(chain.holding({0: 0.0}) if upright.yaws else chain, NEARLY_ALIGNED)
    return bool(plane and plane.senses.any() and len(plane.senses) <= 3)


def to_pitch(m: Arithmetic, home: AtHome, task: Task, goal: Vector, pitch: Vector) -> planar.Values:
    """The values for a position and a `pitch`, which is given as (cos, 0, sin).

    Two yaws bring the arm's plane through the target. For each, the target is turned back to where that
    plane is at zero yaw, and a planar arm is solved there.
    """
    upright, tip = task.upright, home.tool.origin
    assert upright
    yaw, joints = home.axes[0], home.axes[upright.yaws :]
    wrist, forward, up = (
        planar.wrist_of(joints),
        constant(np.array(upright.forward)),
        constant(np.array(upright.up)),
    )
    centre = yaw.point if upright.yaws else constant(np.array(upright.centre))

    def in_plane(goal: Vector) -> planar.Values:
        m.step("Side view")
        is_behind = m.is_behind(dot(forward, difference(goal, centre)), home.size)
        outward = m.let("outward", m.where(is_behind, -1.0, 1.0))
        link = along(along(ORIGIN, forward, outward * pitch[0]), up, pitch[2])
        _, cos, sin, _ = wrist.tilt(link, home.tool.direction(constant(task.vectors[0])))
        cos, sin = m.let("cos_rotation", cos), m.let("sin_rotation", sin)
        return planar.to_pose(m, joints, tip, goal, m.let("rotation", m.atan2(sin, cos)), (cos, sin))

    if not upright.yaws:
        yield from in_plane(goal)
        return
    m.step("Top view")
    for q1 in roots(m, yaw, yaw.backwards.height(wrist.direction, goal, tip)):
        for q in in_plane(q1.point("target", goal, undone=True)):
            yield [q1.value, *q]
