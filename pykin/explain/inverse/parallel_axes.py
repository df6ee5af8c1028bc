"""Six revolute joints of which the second, third and fourth are parallel, as in the UR5.

Those three keep the point where the last two axes meet at a fixed distance from the arm's plane, which gives
θ₁. The orientation then gives θ₅, θ₆ and θ₂ + θ₃ + θ₄, and what is left is a planar 3R arm.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Floats
from pykin.explain.figures import point
from pykin.explain.inverse import flat, orientation
from pykin.explain.inverse.angles import Angle, Axis, joint_values, names_of
from pykin.explain.inverse.flat import Flat, Tip, View
from pykin.explain.inverse.mounting import Turret, draw_side, side_axes
from pykin.explain.inverse.orientation import Turns, frame_with
from pykin.explain.inverse.sinusoid import Sinusoid
from pykin.explain.inverse.table import Table
from pykin.explain.sheet import EDGE, Sheet
from pykin.explain.terms import NO_TURN, Term, cos, number, sin, symbol, total
from pykin.geometry.rotations import rotation_about, wrap
from pykin.geometry.vectors import cross, norm, unit
from pykin.ik.solvers.screws import Screws, meeting_point
from pykin.serial.chain import Chain
from pykin.serial.plane import ALIGNED

# Solutions whose first angles are this close, in radians, have the same shoulder.
_SAME_SHOULDER = 1e-4


@dataclass(frozen=True, eq=False)
class ParallelAxes:
    """The `turret` turns the plane of the `planar` part. That carries the `centre`, where two axes meet."""

    table: Table
    joints: Sequence[Axis]
    home: Floats
    centre: Floats
    turret: Turret
    planar: Flat
    turns: Turns

    @cached_property
    def wrist_angles(self) -> list[Angle]:
        """The angles of the last two joints."""
        pairs = zip(self.joints[4:], self.turns.zeros[1:], strict=True)
        return [Angle.of(self.table, joint, joint.direction, zero) for joint, zero in pairs]

    def direction_at(self, q: Floats) -> float:
        """The direction of the last of the parallel joints' links, in their plane."""
        normal = self.planar.paper.normal
        turned = sum(np.sign(j.direction @ normal) * q[j.number - 1] for j in self.joints[1:4])
        return float(wrap(self.turns.zeros[0] + turned))


def recognised(table: Table, chain: Chain, joints: Sequence[Axis], home: Floats) -> ParallelAxes | None:
    """The arm as one with parallel axes, if its other neighbours are perpendicular and the last two meet."""
    if chain.types != "RRRRRR":
        return None
    screws, (h1, h2, _, h4, h5, h6) = Screws.of(chain), (joint.direction for joint in joints)
    met = meeting_point(screws.joints[4:])
    if met is None or max(abs(h1 @ h2), abs(h4 @ h5), abs(h5 @ h6)) > ALIGNED:
        return None
    if max(norm(cross(h2, joint.direction)) for joint in joints[2:4]) > ALIGNED:
        return None
    centre, forward = screws.origin + screws.size * met, unit(cross(h1, h2))
    # The table's x axis after the first joint is this common normal, one way or the other.
    if forward @ table.frames_of(joints[0].number)[0].rotation[:, 0] < -ALIGNED:
        forward = -forward
    turret = Turret.of(table, joints[0], forward)
    paper, link = turret.side, table.frames_of(joints[3].number)[0].rotation[:, 0]
    turns = Turns.of(
        frame_with(table, joints[0].number, paper.normal, forward),
        frame_with(table, joints[5].number, h6),
        (paper.normal, h5, h6),
        [cmath.phase(paper.direction(link)), *(table.offsets.get(joint.number, 0) for joint in joints[4:])],
    )
    heading = math.cos(turns.zeros[0]) * paper.x + math.sin(turns.zeros[0]) * paper.y
    planar = Flat.of(table, paper, joints[1:4], Tip(centre, table.places[joints[5].number]), heading)
    return ParallelAxes(table, joints, home, centre, turret, planar, turns) if planar else None


def solve(
    sheet: Sheet, arm: ParallelAxes, position: Sequence[Term], R: Term, route: str, known: Sequence[Floats]
) -> dict[int, float]:
    """The joint values by number, for a `position` and an orientation R.

    An angle that a singularity leaves free is taken from the `known` configurations, the present one first.
    """
    table, turret, before, after = arm.table, arm.turret, arm.turns.before, arm.turns.after
    first, second, third, fourth, fifth, sixth = (joint.number for joint in arm.joints)
    wanted = orientation.last_frame(sheet, after, arm.home, R)
    sheet.step(
        "Find the wrist point",
        f"The axes of joints {fifth} and {sixth} intersect at the wrist point, so those joints do not move "
        f"it. The vector from there to the tool is fixed in frame {after.name}. Turn it into the world's "
        "axes, and step back along it from the target.",
    )
    centre = orientation.point_behind(
        sheet, table, after, arm.home[:3, 3] - arm.centre, position, wanted, sixth
    )
    x, y, z = turret.coordinates(sheet, centre)
    turned, aside = _shoulder(sheet, arm, x, y, known[0])
    values = joint_values(sheet, [(turret.angle, turned)], "Convert the first angle")

    sheet.step(
        "Find the remaining rotation",
        f"Joint {first} gives the orientation of frame {before.name}. The other five joints must supply the "
        f"rotation {sheet.unused('M')} from there to frame {after.name}.",
    )
    q, moved = known[0].copy(), rotation_about(arm.joints[0].direction, values[first])
    q[first - 1] = values[first]
    M = orientation.remaining(sheet, table, before, q, moved, wanted)
    sheet.draw(*orientation.axes_at(sheet, before, moved @ before.rotation, centre))

    sheet.step(
        "Read off the wrist's angles",
        f"Joints {second}, {third} and {fourth} turn about one direction, so the orientation has only the "
        f"sum of their angles. Multiply out the table's rotations, {orientation.how_to_read_off(sheet)}",
    )
    inner = arm.planar.angles
    whole = names_of(*inner)
    sheet.state(symbol(whole.angle, angle=True), total(symbol(angle.name, angle=True) for angle in inner))
    outer = arm.wrist_angles
    alike = (each for each in known if abs(wrap(each[first - 1] - values[first])) < _SAME_SHOULDER)
    direction, *found = orientation.read_off(
        sheet,
        arm.turns,
        (whole, *map(names_of, outer)),
        M,
        _chosen(arm.direction_at(next(alike, known[0]))),
        f"This is a wrist singularity: the axis of joint {sixth} is parallel to the three, so only their "
        "combined rotation is determined. There are infinitely many solutions. Take any sum of the three "
        "that leaves the elbow in reach.",
    )
    sheet.draw(*orientation.axes_at(sheet, after, wanted.value, centre))

    side = turret.side_at(turned.value, -aside.value)
    sheet.step(
        "Side view",
        f"In the arm's plane, joints {second}, {third} and {fourth} are a planar 3R arm, with "
        f"{side_axes(sheet)}. It must reach the wrist point, with its last link at the angle just found.",
    )
    radius = sheet.let("r", x * cos(turned) + y * sin(turned))
    if radius.value < 0:
        sheet.remark(
            f"{radius.name} is negative: "
            "here the direction that angles count from points away from the wrist."
        )
    draw_side(sheet, side, radius, z)
    view = View(
        paper=side,
        x=radius,
        y=z,
        angle=direction,
        starts=turret.starts,
        goal="wrist point",
        wrist=f"axis of joint {fourth}",
    )
    measured, _ = flat.solve(sheet, arm.planar, view, route, f"_{second}")
    return values | joint_values(sheet, [*measured, *zip(outer, found, strict=True)])


def _chosen(angle: float) -> Term:
    return number(angle, angle=True) if angle else NO_TURN


def _shoulder(sheet: Sheet, arm: ParallelAxes, x: Term, y: Term, present: Floats) -> tuple[Term, Term]:
    """The angle of the arm's plane, and the wrist point's distance from the first axis across that plane."""
    turret, normal, end = arm.turret, arm.planar.paper.normal, point(x, y)
    top = turret.top
    first, second, third, fourth = (joint.number for joint in arm.joints[:4])
    sheet.step(
        "Top view",
        f"Joints {second}, {third} and {fourth} have parallel axes, so they cannot move the wrist point "
        f"along those axes. In that direction it keeps a fixed distance from the axis of joint {first}. That "
        "is one equation in one angle.",
    )
    distance = float((arm.centre - top.origin) @ normal)
    aside = arm.table.length(distance, normal, arm.table.places[first], arm.planar.end)
    angle = symbol(turret.angle.name, angle=True)
    sheet.state(x * sin(angle) - y * cos(angle), aside)
    equation = Sinusoid.of(sheet, angle.name, f"_{first}", x, -y, aside)
    figure = [top.circle(0, abs(distance)), top.guide(0, end), top.line(end, label="wrist")]
    sheet.draw(*figure)

    sheet.step("Solve for the first angle")
    if abs(end) + abs(distance) < EDGE * sheet.size:
        sheet.say(
            "This is a shoulder singularity: the wrist point is on the first axis, so the equation holds at "
            "any angle. Keep the present one."
        )
        return sheet.solve_for(angle.name, _chosen(turret.angle.at(present))), aside
    sheet.say(equation.as_one_cosine(sheet))
    phase = equation.phase(sheet)
    sheet.draw(*figure)
    if abs(distance) > abs(end) + EDGE * sheet.size:
        sheet.let(f"Δ_{first}", equation.A**2 + equation.B**2 - equation.C**2)
        sheet.fail(
            "Δ is negative, so the cosine would be beyond ±1: the wrist point is closer to the first axis "
            "than the arm's sideways offset allows.",
        )
    turned = equation.root(sheet, phase, sheet.sign())
    sheet.remark("The ± gives the two shoulders: the arm's plane passes either side of the first axis.")
    beside = cmath.rect(distance, turned.value - math.pi / 2)
    sheet.draw(top.line(0, beside, label=equation.C.name), top.line(beside, end))
    radius = 0.4 * abs(end)
    sheet.draw(top.guide(0, cmath.rect(1.3 * radius, turned.value)), top.guide(0, 1.3 * radius))
    sheet.draw(top.arc(0, radius, 0, turned.value, turned.name))
    return turned, aside
