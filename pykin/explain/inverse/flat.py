"""Joints that move in one plane: two that place a point, and perhaps a third that turns the last link."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from pykin.arrays import Floats
from pykin.explain.figures import Paper, point
from pykin.explain.inverse import triangle
from pykin.explain.inverse.angles import Angle, Axis, Measured
from pykin.explain.inverse.spans import Span, span
from pykin.explain.inverse.table import Table
from pykin.explain.sheet import EDGE, Sheet
from pykin.explain.terms import (
    HALF_TURN,
    NO_TURN,
    ZERO,
    Term,
    absolute,
    atan2,
    cos,
    either,
    number,
    sin,
    sqrt,
    total,
)
from pykin.geometry.vectors import cross
from pykin.serial.plane import ALIGNED


@dataclass(frozen=True, eq=False)
class Tip:
    """The point to be placed, with all joints at zero. It is at this `place` in the table."""

    point: Floats
    place: int


def named(sheet: Sheet, name: str, term: Term) -> Term:
    """A sum of the table's lengths gets a name and a line of its own."""
    return term if term is ZERO or term.name else sheet.let(name, term)


def swing(
    sheet: Sheet, paper: Paper, x: Term, y: Term, aside: Term, angle: Angle, name: str
) -> tuple[Term, Term]:
    """Rotates a line, offset from the origin by `aside`, until it passes through (x, y).

    Returns its angle, and the distance along it to that point, which is the unknown with this `name`.
    """
    square, end = x**2 + y**2 - aside**2, point(x, y)
    if square.value < -EDGE * sheet.size**2:
        sheet.let(f"{name}^2", square)
        sheet.draw(paper.circle(0, abs(aside.value)), paper.line(0, end))
        sheet.fail(
            "No real number has a negative square: "
            "the point is closer to the axis than the sideways offset allows."
        )
    along = sheet.solve_for(name, either(sheet.sign(), sqrt(square)))
    if abs(end) < EDGE * sheet.size:
        sheet.remark("The point is on the axis, so any angle will do. Take zero.")
        return sheet.solve_for(angle.name, NO_TURN), along
    direction = atan2(y / along, x / along) if aside is ZERO else atan2(y, x) - atan2(aside, along)
    turned = sheet.solve_for(angle.name, direction)
    corner, radius = cmath.rect(along.value, turned.value), 0.4 * abs(end)
    sheet.draw(paper.line(0, corner, label=name), paper.arc(0, radius, 0, turned.value, angle.name))
    sheet.draw(paper.guide(0, end.real, end), paper.guide(0, cmath.rect(1.3 * radius, turned.value)))
    if aside is not ZERO:
        sheet.draw(paper.line(corner, end, label=aside.name))
    return turned, along


@dataclass(frozen=True, eq=False)
class Flat:
    """The `joints` and the `tip` that they carry, as a `paper` sees them with all joints at zero.

    `heading` is the last link's direction, if a third joint is to set it.
    The tip is at the `table`'s place `end`.
    """

    table: Table
    paper: Paper
    joints: Sequence[Axis]
    tip: complex
    end: int
    heading: complex | None

    @staticmethod
    def of(
        table: Table, paper: Paper, joints: Sequence[Axis], tip: Tip, heading: Floats | None
    ) -> "Flat | None":
        """The planar problem of joints that are RR, RP or PR, with one more R for a heading; or else None."""
        normal, types = paper.normal, "".join("R" if joint.turns else "P" for joint in joints)
        # A revolute joint's axis must be normal to the paper, and a prismatic joint's must lie in it.
        slants = (
            math.hypot(*cross(j.direction, normal)) if j.turns else abs(j.direction @ normal) for j in joints
        )
        solvable = ("RR", "RP", "PR") if heading is None else ("RRR", "RPR", "PRR")
        if types not in solvable or max(slants) > ALIGNED:
            return None
        direction = None if heading is None else paper.direction(heading)
        return Flat(table, paper, joints, paper.shadow(tip.point), tip.place, direction)

    @property
    def has_triangle(self) -> bool:
        return self.joints[0].turns and self.joints[1].turns

    def place(self, index: int) -> complex:
        """A revolute joint's centre, or a prismatic joint's direction. Past the last joint, the tip."""
        if index == len(self.joints):
            return self.tip
        joint = self.joints[index]
        return self.paper.shadow(joint.point) if joint.turns else self.paper.direction(joint.direction)

    def row(self, index: int) -> int:
        """A joint's place in the table. Past the last joint, the tip's."""
        return self.end if index == len(self.joints) else self.table.places[self.joints[index].number]

    def components(self, start: int, end: int, along: complex) -> tuple[Term, Term]:
        """The vector from one joint's centre to another's, in symbols: along a direction, and across it."""
        vector = (self.place(end) - self.place(start)) / along
        first, second = (
            self.table.length(
                value, z.real * self.paper.x + z.imag * self.paper.y, self.row(start), self.row(end)
            )
            for value, z in ((vector.real, along), (vector.imag, 1j * along))
        )
        return first, second

    def span(self, start: int, end: int) -> Span:
        vector, joint = self.place(end) - self.place(start), self.joints[start].number
        return span(self.table, self.paper, vector, joint, self.row(end))

    @cached_property
    def links(self) -> tuple[Span, Span]:
        """The two links of the elbow's triangle."""
        return self.span(0, 1), self.span(1, 2)

    @cached_property
    def angles(self) -> list[Angle]:
        """The revolute joints' angles: the first one's direction, and each other's from the one before."""
        # The direction of what each one turns, and by how much that is bent from its first length.
        if self.has_triangle:
            turned = [(index, link.direction, link.bend) for index, link in enumerate(self.links)]
        elif self.joints[0].turns:
            turned = [(0, self.place(1), ZERO)]
        else:
            link = self.span(1, 2)
            turned = [(1, link.direction, link.bend)]
        if self.heading is not None:
            turned.append((2, self.heading, ZERO))
        angles = []
        for (_, before, bend_before), (index, direction, bend) in pairwise([(0, 1, ZERO), *turned]):
            zero = cmath.phase(direction / before)
            angles.append(
                Angle.of(self.table, self.joints[index], self.paper.normal, zero, (bend, -bend_before))
            )
        return angles


@dataclass(frozen=True, eq=False)
class View:
    """A point (x, y) to reach at an `angle`, on a `paper`. x and y count from the table's places `starts`.

    In words, the point is the `goal`, and the last link begins at the `wrist`.
    """

    paper: Paper
    x: Term
    y: Term
    angle: Term | None
    starts: tuple[int, int]
    goal: str = "target"
    wrist: str = "wrist"


def solve(
    sheet: Sheet, flat: Flat, view: View, route: str, index: str = ""
) -> tuple[Measured, dict[int, float]]:
    """The angles as the derivation measures them, and the prismatic joints' values by joint number.

    `index` tells the triangle's symbols from like ones earlier on the sheet.
    """
    pivot = flat.place(0 if flat.joints[0].turns else 1)
    x, y = _wrist(sheet, flat, view, pivot)
    paper, goal = view.paper.moved_to(pivot), view.goal if view.angle is None else view.wrist
    if flat.has_triangle:
        upper, fore = (link.worked_out(sheet) for link in flat.links)
        elbow = triangle.Triangle(paper, x, y, upper, fore, goal, index)
        found = triangle.solve(sheet, elbow, (flat.angles[0], flat.angles[1]), route)
        measured, displacements = list(zip(flat.angles[:2], found, strict=True)), dict[int, float]()
    else:
        solver = _solve_rp if flat.joints[0].turns else _solve_pr
        measured, displacements = solver(sheet, flat, paper, x, y, goal)
    if view.angle is not None and flat.heading is not None:
        sheet.step(
            "Orient the last link",
            "The joint angles add up to the last link's direction, so subtracting the others gives the "
            "last one.",
        )
        angle = flat.angles[-1]
        remaining = sheet.solve_for(angle.name, total([view.angle, *(-term for _, term in measured)]))
        before, wrist, radius = view.angle.value - remaining.value, point(x, y), 0.1 * sheet.size
        sheet.draw(
            paper.guide(wrist, wrist + cmath.rect(1.5 * radius, before)),
            paper.arc(wrist, radius, before, remaining.value, angle.name),
        )
        measured.append((angle, remaining))
    if flat.has_triangle and view.goal == "target" and min(upper.value, fore.value) > 0:
        _three_kinds_of_angle(sheet, paper, measured, upper.value)
    return measured, displacements


def _wrist(sheet: Sheet, flat: Flat, view: View, pivot: complex) -> tuple[Term, Term]:
    """The point that the first two joints must reach, from their pivot."""
    row = flat.row(0 if flat.joints[0].turns else 1)
    x = view.x - flat.table.length(pivot.real, flat.paper.x, view.starts[0], row)
    y = view.y - flat.table.length(pivot.imag, flat.paper.y, view.starts[1], row)
    from_pivot, length, aside = x is not view.x or y is not view.y, ZERO, ZERO
    if view.angle is not None and flat.heading is not None:
        length, aside = flat.components(2, 3, flat.heading / abs(flat.heading))
        x = x - length * cos(view.angle) + aside * sin(view.angle)
        y = y - length * sin(view.angle) - aside * cos(view.angle)
    if x is view.x and y is view.y:
        return x, y
    has_link = length is not ZERO or aside is not ZERO
    if has_link:
        sheet.step(
            "Find the wrist position" if view.wrist == "wrist" else f"Find the {view.wrist}",
            f"The last link's direction is known, so subtracting that link from the {view.goal} gives the "
            f"{view.wrist}. The two joints before it must reach that point.",
        )
        if from_pivot:
            sheet.say("It is measured from their pivot.")
    else:
        sheet.step(
            "Measure from the pivot",
            f"Move the origin to the pivot of the joints that place the {view.goal}.",
        )
    x, y = (
        sheet.let(f"{was.name[0]}_{'w' if has_link else 's'}", now) if now is not was else now
        for was, now in ((view.x, x), (view.y, y))
    )
    paper, end = view.paper.moved_to(pivot), point(x, y)
    sheet.draw(
        paper.guide(0, end.real, label=x.name), paper.guide(end.real, end, label=y.name), paper.line(end)
    )
    if has_link:
        sheet.draw(paper.line(end, point(view.x, view.y) - pivot, label=length.name if aside is ZERO else ""))
    return x, y


def _solve_rp(
    sheet: Sheet, flat: Flat, paper: Paper, x: Term, y: Term, goal: str
) -> tuple[Measured, dict[int, float]]:
    angle, prismatic = flat.angles[0], flat.joints[1]
    length, aside = flat.components(0, 2, flat.place(1))
    sheet.step(
        "Use polar coordinates",
        f"The prismatic joint either points at the {goal} and extends forwards, or points away and extends "
        "backwards. The ± gives these two branches.",
    )
    aside = named(sheet, f"e_{prismatic.number}", aside)
    radius = prismatic.name if length is ZERO else sheet.unused("ρ")
    turned, along = swing(sheet, paper, x, y, aside, angle, radius)
    value = along if length is ZERO else sheet.solve_for(prismatic.name, along - length)
    return [(angle, turned)], {prismatic.number: value.value}


def _solve_pr(
    sheet: Sheet, flat: Flat, paper: Paper, x: Term, y: Term, goal: str
) -> tuple[Measured, dict[int, float]]:
    link, prismatic, end = flat.span(1, 2), flat.joints[0], point(x, y)
    angle, length = flat.angles[0], link.worked_out(sheet)
    named_angles, rest = flat.table.angle(cmath.phase(flat.place(0)), flat.paper.normal, prismatic.number)
    rail = total([*named_angles, number(rest, angle=True)])
    sheet.step(
        "Resolve the link into components",
        f"Only the link can move the {goal} away from the prismatic joint's axis. So its component "
        f"perpendicular to that axis is {sheet.unused('h')}, and Pythagoras gives its component "
        f"{sheet.unused('u')} along it.",
    )
    across = sheet.let("h", y * cos(rail) - x * sin(rail))
    foot = end - 1j * across.value * flat.place(0)
    sheet.draw(paper.circle(end, length.value), paper.line(foot, end, label=across.name))
    sheet.require(
        abs(across.value) <= abs(length.value) * (1 + EDGE),
        f"The {goal} is farther from the prismatic joint's axis than the link is long.",
    )
    along = sheet.let("u", either(sheet.sign(), sqrt(length**2 - across**2)))
    sheet.remark("The ± gives the two branches: the link reaches forward or back.")
    sheet.draw(paper.line(foot - along.value * flat.place(0), foot, label=along.name))
    sheet.step("Solve for the two joints")
    turned = sheet.solve_for(angle.name, triangle.direction_of(along, across, length) + rail)
    value = sheet.solve_for(prismatic.name, x * cos(rail) + y * sin(rail) - along)
    sheet.draw(paper.line(0, value.value * flat.place(0), label=prismatic.name))
    return [(angle, turned)], {prismatic.number: value.value}


def _three_kinds_of_angle(sheet: Sheet, paper: Paper, measured: Measured, upper: float) -> None:
    sheet.step(
        "If your course measures angles differently",
        "These angles are relative: each is measured from the previous link. An absolute angle φ is "
        "measured from the horizontal. An interior angle η is the one between two links.",
    )
    terms = [term for _, term in measured]
    for count, (angle, term) in enumerate(measured[1:], 2):
        whole = sheet.let(f"φ_{angle.joint}", total(terms[:count]))
        inside = sheet.let(f"η_{angle.joint}", HALF_TURN - absolute(term))
        if count == 2:
            elbow, radius = cmath.rect(upper, terms[0].value), 0.08 * sheet.size
            sheet.draw(
                paper.guide(elbow, elbow + 2.4 * radius),
                paper.arc(elbow, 1.9 * radius, 0, whole.value, whole.name),
            )
            sheet.draw(
                paper.arc(elbow, radius, whole.value, math.copysign(inside.value, term.value), inside.name)
            )
