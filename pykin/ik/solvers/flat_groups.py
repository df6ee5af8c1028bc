"""Arms in which several joints share a plane: SCARA, yaw plus pitch, and three parallel axes.

Those joints cannot move their plane, so the other joints alone must carry it to where the target has it.
What is left is a planar problem.
"""

from collections.abc import Iterator, Sequence

from pykin.arrays import Floats
from pykin.geometry.components import Number, Vector, dot, times
from pykin.ik.solvers import planar
from pykin.ik.solvers.arithmetic import Arithmetic
from pykin.ik.solvers.axes import Axis, Motion, Setting, Solver, Varying, meeting_point
from pykin.ik.solvers.pairs import DOUBLE_ROOT_ERROR, Pair, roots
from pykin.ik.solvers.planar import Values
from pykin.ik.solvers.screws import Screw
from pykin.ik.solvers.spherical_wrist import wrist_bends
from pykin.serial.plane import ALIGNED

_FIRST_ANGLE, _WRIST_ANGLES = "Solve for the first angle", "Read off the wrist's angles"


def shared_normal(joints: Sequence[Screw], tolerance: float = ALIGNED) -> Floats | None:
    """The normal of the plane that these joints move in, if they share one and one is revolute."""
    normal = next((joint.direction for joint in joints if joint.turns), None)
    return normal if normal is not None and all(j.keeps_plane(normal, tolerance) for j in joints) else None


def _share_a_plane(joints: Sequence[Axis]) -> bool:
    return shared_normal([joint.screw for joint in joints]) is not None


class _PlanarGroup:
    """Up to three joints that move in one plane. The last revolute one is its `wrist`."""

    def __init__(self, m: Arithmetic, joints: Sequence[Axis]) -> None:
        self.m, self.joints, self.wrist = m, joints, planar.wrist_of(joints)
        self.normal = self.wrist.direction

    def is_along_normal(self, joint: Axis) -> bool:
        return joint.screw.parallel_to(self.wrist.screw.direction)

    def solve(self, G: Motion, before: Sequence[Setting] = (), after: Sequence[Setting] = ()) -> Values:
        """The group's values for its own motion, before⁻¹·G·after⁻¹.

        That is known from where it takes a point and a direction. With the wrist as that point, a misfit in
        angle does not spoil the position.
        """
        m, wrist = self.m, self.wrist
        m.step("Find the wrist position")
        point, heading = wrist.point, wrist.frame.x
        for joint in after:
            point, heading = (
                joint.point("offset", point, undone=True),
                joint.direction("heading", heading, undone=True),
            )
        point, heading = m.let_vector("wrist", G.point(point)), m.let_vector("heading", G.direction(heading))
        for joint in before:
            point, heading = (
                joint.point("wrist", point, undone=True),
                joint.direction("heading", heading, undone=True),
            )
        rotation = m.let("rotation", wrist.angle_between(m, wrist.frame.x, heading))
        return planar.to_pose(m, self.joints, wrist.point, point, rotation)

    def tilt_and_height(
        self,
        mover: Axis,
        direction: Vector,
        point: Vector,
        normal: Vector | None = None,
        above: Vector | None = None,
    ) -> list[Varying]:
        """The parts along the normal of a line's direction and point, as the `mover` moves that line.

        Neither the group nor a rotation about the line changes these.
        """
        normal = normal or self.normal
        return [mover.tilt(normal, direction), mover.height(normal, point, above or self.wrist.point)]


def scara(m: Arithmetic, joints: Sequence[Axis]) -> Solver | None:
    """The solver of a planar arm that has one prismatic joint along its normal, anywhere in the chain.

    That joint alone sets the height, and the others the pose in the plane.
    """
    for index, lift in enumerate(joints):
        rest = [*joints[:index], *joints[index + 1 :]]
        if (
            not lift.turns
            and len(rest) <= 3
            and _share_a_plane(rest)
            and _PlanarGroup(m, rest).is_along_normal(lift)
        ):
            break
    else:
        return None
    group = _PlanarGroup(m, rest)

    def solve(G: Motion) -> Values:
        m.step("Set the height")
        height = Setting(m, lift, lift.value_between(m, lift.point, G.point(lift.point))).value
        for q in group.solve(G):
            yield [*q[:index], height, *q[index:]]

    return solve


def yaw_and_pitch(m: Arithmetic, joints: Sequence[Axis]) -> Solver | None:
    """The solver of one revolute joint, then two or three joints in a plane, then perhaps a roll."""
    has_roll = len(joints) == 5 or (len(joints) == 4 and not _share_a_plane(joints[1:]))
    yaw, roll = joints[0], joints[-1]
    pitches = joints[1:-1] if has_roll else joints[1:]
    if len(pitches) not in (2, 3) or not _share_a_plane(pitches):
        return None
    group = _PlanarGroup(m, pitches)
    if any(not joint.turns or group.is_along_normal(joint) for joint in ([yaw, roll] if has_roll else [yaw])):
        return None

    def without_roll(G: Motion) -> Values:
        # Only the yaw turns the plane's normal.
        m.step(_FIRST_ANGLE)
        q1 = Setting(m, yaw, yaw.angle_between(m, group.normal, G.direction(group.normal)))
        for q in group.solve(G, [q1]):
            yield [q1.value, *q]

    def with_roll(G: Motion) -> Values:
        # With the yaw undone, the roll axis must have the tilt and the height that it has at home. Either
        # equation may be trivial, so the roots of both are candidates.
        m.step(_FIRST_ANGLE)
        tilt = yaw.backwards.tilt(group.normal, G.direction(roll.direction)).less(
            dot(group.normal, roll.direction)
        )
        height = yaw.backwards.height(
            group.normal, m.let_vector("roll_point", G.point(roll.point)), roll.point
        )
        for constant, of_cos, of_sin in m.either([times(part, yaw.size) for part in tilt[:3]], height[:3]):
            for q1 in roots(m, yaw, Varying(constant, of_cos, of_sin, yaw.size)):
                m.step(_WRIST_ANGLES)
                last = Setting(m, roll, roll.angle_between(m, _normal_at_tool(m, G, q1, group), group.normal))
                for q in group.solve(G, [q1], [last]):
                    yield [q1.value, *q, last.value]

    return with_roll if has_roll else without_roll


def _normal_at_tool(m: Arithmetic, G: Motion, first: Setting, group: _PlanarGroup) -> Vector:
    """The plane's normal once the first joint has moved, as it would be if the tool were at home."""
    return m.let_vector("normal", G.inverse.direction(first.direction("normal", group.normal)))


def parallel_axes(m: Arithmetic, joints: Sequence[Axis]) -> Solver | None:
    """The solver of six joints of which the second to the fourth share a plane, as in a UR arm.

    The last axis ℓ has the same tilt and height over that plane in E₅·ℓ as in E₁⁻¹·G·ℓ, which gives q₁ and
    q₅. The plane's normal then gives q₆.
    """
    if len(joints) != 6 or not joints[5].turns or not _share_a_plane(joints[1:4]):
        return None
    first, fifth, sixth = joints[0], joints[4], joints[5]
    group, crossing = _PlanarGroup(m, joints[1:4]), meeting_point([sixth, fifth])
    pair = Pair(m, fifth, group.tilt_and_height(fifth, sixth.direction, sixth.point), first)

    def by_a_pair(G: Motion) -> Iterator[tuple[Setting, Setting]]:
        m.step("Find the wrist point")
        point, direction = m.let_vector("wrist", G.point(sixth.point)), G.direction(sixth.direction)
        return pair.solve(
            group.tilt_and_height(first.backwards, direction, point), (_FIRST_ANGLE, _WRIST_ANGLES)
        )

    def by_the_crossing(G: Motion, crossing: Vector) -> Iterator[tuple[Setting, Setting]]:
        """Where the last two axes meet, that point's height gives q₁ alone."""
        m.step("Find the wrist point")
        point = m.let_vector("wrist", G.point(crossing))
        m.step(_FIRST_ANGLE)
        for q1 in roots(m, first, first.backwards.height(group.normal, point, crossing)):
            m.step(_WRIST_ANGLES)
            axis = q1.direction("axis", G.direction(sixth.direction), undone=True)
            off_axis = m.let("off_axis", group.wrist.off_axis(axis))
            for q5 in wrist_bends(m, (group.wrist, fifth, sixth), axis, off_axis):
                yield q1, q5

    def solve(G: Motion) -> Values:
        for q1, q5 in by_the_crossing(G, crossing) if crossing else by_a_pair(G):
            normal = q5.direction("bent", group.normal, undone=True)
            q6 = _roll(
                m,
                sixth,
                _normal_at_tool(m, G, q1, group),
                normal,
                DOUBLE_ROOT_ERROR if crossing else pair.root_error,
            )
            for q in group.solve(G, [q1], [q5, q6]):
                yield [q1.value, *q, q5.value, q6.value]

    return solve


def parallel_first_axes(m: Arithmetic, joints: Sequence[Axis]) -> Solver | None:
    """The solver of six joints of which the first three share a plane.

    The fifth axis ℓ has the same tilt and height over that plane in E₄·ℓ as in G·E₆⁻¹·ℓ, which gives q₄ and
    q₆. The plane's normal then gives q₅.
    """
    if len(joints) != 6 or not joints[4].turns or not _share_a_plane(joints[:3]):
        return None
    fourth, fifth, sixth = joints[3:]
    group = _PlanarGroup(m, joints[:3])
    pair = Pair(m, fourth, group.tilt_and_height(fourth, fifth.direction, fifth.point), sixth)

    def solve(G: Motion) -> Values:
        m.step("Take off the tool's rotation")
        normal = m.let_vector("normal", G.inverse.direction(group.normal))
        on_plane = m.let_vector("on_plane", G.inverse.point(group.wrist.point))
        target_side = group.tilt_and_height(sixth.backwards, fifth.direction, fifth.point, normal, on_plane)
        for q6, q4 in pair.solve(target_side, ("Solve for the last joint", _WRIST_ANGLES)):
            ends = q6.direction("normal", normal), q4.direction("bent", group.normal, undone=True)
            q5 = _roll(m, fifth, *ends, pair.root_error)
            for q in group.solve(G, after=[q4, q5, q6]):
                yield [*q, q4.value, q5.value, q6.value]

    return solve


def _roll(m: Arithmetic, joint: Axis, start: Vector, end: Vector, tolerance: float) -> Setting:
    """The joint's angle from one direction to another. Where they lie along its axis, it is free."""
    is_free: Number = m.is_negligible(joint.off_axis(end), 1.0, tolerance)
    return Setting(
        m, joint, m.unless_free(joint, joint.angle_between(m, start, end), is_free, keep_value=True)
    )
