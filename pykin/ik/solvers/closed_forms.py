"""Finds the closed form that an arm's geometry allows for a task."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pykin.geometry.components import Frame, Vector, along, constant, plus
from pykin.geometry.transforms import axes_along, transform
from pykin.ik.solvers import flat_groups, pitch, planar
from pykin.ik.solvers.arithmetic import Arithmetic
from pykin.ik.solvers.axes import AtHome, Axis, Motion, Solver
from pykin.ik.solvers.planar import Values
from pykin.ik.solvers.screws import padded
from pykin.ik.solvers.spherical_wrist import spherical_wrist
from pykin.ik.solvers.three_joints import to_position
from pykin.ik.target import Task
from pykin.serial.chain import Chain
from pykin.serial.plane import plane_of

PLANAR = "planar closed form"
# Each takes an arm's joints and returns its solver, or None if their geometry is not of its kind.
_FOR_POSES: dict[str, Callable[[Arithmetic, Sequence[Axis]], Solver | None]] = {
    "SCARA closed form": flat_groups.scara,
    "yaw and pitch closed form": flat_groups.yaw_and_pitch,
    "spherical wrist closed form": spherical_wrist,
    "three parallel axes closed form": lambda m, joints: (
        flat_groups.parallel_axes(m, joints) or flat_groups.parallel_first_axes(m, joints)
    ),
}


class Formula(NamedTuple):
    """`solve` takes a target's position and the directions of its task's vectors, and yields joint values."""

    name: str
    solve: Callable[[Vector, Sequence[Vector]], Values]


def closed_form(m: Arithmetic, chain: Chain, home: AtHome, task: Task) -> Formula | None:
    """The formula for an arm whose joints are independent. Unless it is planar, it must not be redundant."""
    if task.upright:
        if not pitch.has_pitch_formula(chain, task.upright):
            return None
        return Formula(
            "yaw and pitch closed form", lambda goal, at: pitch.to_pitch(m, home, task, goal, at[0])
        )
    if (plane := plane_of(chain)) and planar.placing_joints(plane, task.vectors) <= 2:
        if planar.fixes_turn(plane, task.vectors):
            return Formula(PLANAR, lambda goal, directions: _in_plane(m, home, task, goal, directions))
        return Formula(PLANAR, lambda goal, _: planar.to_point(m, home.axes, home.tool.origin, goal))
    return _for_position(m, home) if task.kind == "position" else _for_orientation(m, home, task)


def _in_plane(m: Arithmetic, home: AtHome, task: Task, goal: Vector, directions: Sequence[Vector]) -> Values:
    """A planar arm whose tool is turned by the angle that suits all the task's vectors best."""
    m.step("Find the tool's heading")
    wrist, cos, sin = planar.wrist_of(home.axes), 0.0, 0.0
    for vector, direction in zip(task.vectors, directions, strict=True):
        turning = wrist.tilt(direction, home.tool.direction(constant(vector)))
        cos, sin = plus(cos, turning.first), plus(sin, turning.second)
    return planar.to_pose(m, home.axes, home.tool.origin, goal, m.let("rotation", m.atan2(sin, cos)))


def _for_position(m: Arithmetic, home: AtHome) -> Formula:
    """Up to three joints to a position. Where there are fewer, arbitrary ones are added."""
    joints, count = list(home.axes), len(home.axes)
    for place, added in enumerate(padded([joint.screw for joint in joints], 3)[count:], count):
        frame = Frame.of(transform(axes_along(added.direction)), 1.0)
        origin = along(joints[0].point, constant(added.point), home.size)
        joints.append(Axis(True, frame._replace(origin=origin), place, home.size))
    solve = to_position(m, joints, home.tool.origin)
    return Formula(
        "three-joint closed form", lambda goal, _: ([each.value for each in q[:count]] for q in solve(goal))
    )


def tool_frames(home: AtHome, task: Task) -> tuple[list[Axis], Frame]:
    """The joints that are solved for a pose, and the tool's frame at home.

    A target that fixes only one direction becomes a pose, for an arm with one more joint about it. The
    frame's z axis is then that direction.
    """
    if task.kind == "pose":
        return list(home.axes), home.tool
    x, y, z = (home.tool.direction(constant(axis)) for axis in axes_along(task.vectors[0]).T)
    frame = Frame(x, y, z, home.tool.origin)
    return [*home.axes, Axis(True, frame, len(home.axes), home.size)], frame


def target_frame(m: Arithmetic, goal: Vector, directions: Sequence[Vector]) -> Frame:
    """The frame of a pose. For one direction, any frame with that z axis will do (Duff and others, 2017)."""
    if len(directions) == 3:
        return Frame(directions[0], directions[1], directions[2], goal)
    ((x, y, z),) = directions
    sign = m.let("hemisphere", m.where(z < 0, -1.0, 1.0))
    k = m.let("k", -1 / (sign + z))
    first = m.let_vector("first", (1 + sign * k * x * x, sign * k * x * y, -sign * x))
    return Frame(first, m.let_vector("second", (k * x * y, sign + k * y * y, -y)), (x, y, z), goal)


def _for_orientation(m: Arithmetic, home: AtHome, task: Task) -> Formula | None:
    """The first closed form that suits the arm. It may be read backwards: Eₙ(−qₙ)···E₁(−q₁) = G⁻¹."""
    (joints, at_home), count = tool_frames(home, task), len(home.axes)

    def motion(goal: Vector, directions: Sequence[Vector]) -> Motion:
        return Motion(at_home, target_frame(m, goal, directions))

    for name, kind in _FOR_POSES.items():
        if forwards := kind(m, joints):
            return Formula(name, lambda *target: (q[:count] for q in forwards(motion(*target))))
        if backwards := kind(m, [joint.backwards for joint in reversed(joints)]):
            return Formula(
                f"{name}, read from the tool",
                lambda *target: (q[::-1][:count] for q in backwards(motion(*target).inverse)),
            )
    return None
