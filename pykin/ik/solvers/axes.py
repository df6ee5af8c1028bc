"""An arm as the closed forms see it: T = E₁(q₁)···Eₙ(qₙ)·M, where each joint is an axis fixed in the world.

M is the tool's home pose, with every joint at zero. A solver takes the motion G = T·M⁻¹, and yields the joint
values that may have E₁···Eₙ = G. Constants are floats, or in generated code the arm's own symbols.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.components import (
    Frame,
    Number,
    Vector,
    along,
    cross,
    difference,
    dot,
    minus,
    opposite,
    plus,
    times,
)
from pykin.geometry.transforms import frame_along
from pykin.ik.solvers import screws
from pykin.ik.solvers.arithmetic import Arithmetic
from pykin.ik.solvers.screws import Screw
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames


class Varying(NamedTuple):
    """A quantity as a joint's value q changes it. `scale` is how large it usually is.

    For a revolute joint it is constant + first·cos q + second·sin q. For a prismatic joint it is
    constant + first·q + second·q².
    """

    constant: Number
    first: Number
    second: Number
    scale: Number

    def less(self, amount: Number) -> "Varying":
        return self._replace(constant=minus(self.constant, amount))


def as_array(vector: Vector) -> Floats:
    """The numbers that a constant vector has, for deciding on an arm's geometry."""
    return np.array([float(x) for x in vector])


@dataclass(frozen=True, eq=False)
class Axis:
    """A joint that `turns` about the z axis of its `frame`, or else slides along it.

    Its `place` is its index among the joints that are solved for, and `size` is the arm's.
    """

    turns: bool
    frame: Frame
    place: int
    size: Number

    @property
    def direction(self) -> Vector:
        return self.frame.z

    @property
    def point(self) -> Vector:
        return self.frame.origin

    @property
    def scale(self) -> Number:
        """What counts as one unit of its value."""
        return 1.0 if self.turns else self.size

    @cached_property
    def screw(self) -> Screw:
        """The same line in numbers and in arm sizes."""
        return Screw(self.turns, as_array(self.direction), as_array(self.point) / float(self.size))

    @cached_property
    def backwards(self) -> "Axis":
        """The joint whose E(q) is this one's E(−q)."""
        return replace(self, frame=self.frame._replace(y=opposite(self.frame.y), z=opposite(self.frame.z)))

    def tilt(self, normal: Vector, direction: Vector, scale: Number = 1.0) -> Varying:
        """The part along `normal` of a direction that the joint moves."""
        if not self.turns:
            return Varying(dot(normal, direction), 0.0, 0.0, scale)
        (nx, ny, nz), (x, y, z) = self.frame.local_direction(normal), self.frame.local_direction(direction)
        return Varying(
            times(nz, z), plus(times(nx, x), times(ny, y)), minus(times(ny, x), times(nx, y)), scale
        )

    def height(self, normal: Vector, point: Vector, above: Vector) -> Varying:
        """How far a point that the joint moves is from the point `above`, along `normal`."""
        if not self.turns:
            return Varying(dot(normal, difference(point, above)), dot(normal, self.direction), 0.0, self.size)
        turning = self.tilt(normal, difference(point, self.point), self.size)
        return turning.less(dot(normal, difference(above, self.point)))

    def squared_distance(self, point: Vector, centre: Vector) -> Varying:
        """The square of the distance from `centre` to a point that the joint moves."""
        if not self.turns:
            gap = difference(point, centre)
            return Varying(dot(gap, gap), times(2.0, dot(gap, self.direction)), 1.0, self.size**2)
        # The law of cosines: |p − c|² = |p|² + |c|² − 2·c·p, with both measured from the axis.
        p, c = difference(point, self.point), difference(centre, self.point)
        constant, first, second = (times(-2.0, part) for part in self.tilt(c, p)[:3])
        return Varying(plus(plus(dot(p, p), dot(c, c)), constant), first, second, self.size**2)

    def angle_between(self, m: Arithmetic, start: Vector, end: Vector) -> Number:
        """The rotation that brings one direction closest to another (Paden–Kahan subproblem 1)."""
        _, cosine, sine, _ = self.tilt(end, start)
        return m.atan2(sine, cosine)

    def value_between(self, m: Arithmetic, start: Vector, end: Vector) -> Number:
        """The joint value that brings one point closest to another."""
        if self.turns:
            return self.angle_between(m, difference(start, self.point), difference(end, self.point))
        return dot(self.direction, difference(end, start))

    def turned(self, m: Arithmetic, name: str, vector: Vector, cos_sin: tuple[Number, Number]) -> Vector:
        """A vector, rotated about the axis by the angle that has this cosine and sine."""
        (x, y, z), (c, s) = self.frame.local_direction(vector), cos_sin
        turned = minus(times(c, x), times(s, y)), plus(times(s, x), times(c, y)), z
        return self.frame.direction(m.let_vector(name, turned))

    def off_axis(self, direction: Vector) -> Number:
        """The square of a vector's part across the axis."""
        x, y, _ = self.frame.local_direction(direction)
        return plus(times(x, x), times(y, y))


class Setting:
    """A joint at a `value`. Its methods apply the joint's motion E(q), or undo it, and name the result."""

    def __init__(self, m: Arithmetic, axis: Axis, value: Number) -> None:
        self.m, self.axis, self.value = m, axis, m.joint_value(axis, value)

    @cached_property
    def cos_sin(self) -> tuple[Number, Number]:
        return self.m.cos(self.value), self.m.sin(self.value)

    def direction(self, name: str, direction: Vector, *, undone: bool = False) -> Vector:
        axis = self.axis.backwards if undone else self.axis
        return axis.turned(self.m, name, direction, self.cos_sin) if axis.turns else direction

    def point(self, name: str, point: Vector, *, undone: bool = False) -> Vector:
        axis = self.axis.backwards if undone else self.axis
        if not axis.turns:
            return along(point, axis.direction, self.value)
        return along(axis.point, axis.turned(self.m, name, difference(point, axis.point), self.cos_sin), 1.0)

    def of(self, quantity: Varying) -> Number:
        """The value that a quantity of this joint has."""
        first, second = self.cos_sin if self.axis.turns else (self.value, self.value * self.value)
        return plus(quantity.constant, plus(times(quantity.first, first), times(quantity.second, second)))


class Motion(NamedTuple):
    """The rigid motion that takes one frame to another, as G takes the tool from its home to its target."""

    start: Frame
    end: Frame

    @property
    def inverse(self) -> "Motion":
        return Motion(self.end, self.start)

    def point(self, point: Vector) -> Vector:
        return self.end.point(self.start.local_point(point))

    def direction(self, direction: Vector) -> Vector:
        return self.end.direction(self.start.local_direction(direction))


# Each list that it yields has a value for each joint, in the order of the joints that it was made for.
Solver = Callable[[Motion], Iterator[list[Number]]]


class AtHome(NamedTuple):
    """An arm with every joint at zero: the joints' axes, and the tool's frame."""

    axes: tuple[Axis, ...]
    tool: Frame
    size: Number

    @staticmethod
    def of(chain: Chain) -> "AtHome":
        """The home of a chain whose joints are all independent."""
        frames = joint_frames(chain, np.zeros(chain.dof))
        lines = enumerate(zip(chain.revolute.tolist(), *joint_axes(chain, frames), strict=True))
        axes = tuple(
            Axis(turns, Frame.of(frame_along(direction, point), chain.size), place, chain.size)
            for place, (turns, direction, point) in lines
        )
        return AtHome(axes, Frame.of(frames[-1], chain.size), chain.size)


def meeting_point(axes: Sequence[Axis]) -> Vector | None:
    """The one point on all of these revolute axes, if there is one. It is taken on the first, by the second.

    That point is p₁ + t·h₁, where t·|h₁ × h₂|² = ((p₂ − p₁) × h₂)·(h₁ × h₂).
    """
    first, second = axes[:2]
    if screws.meeting_point([axis.screw for axis in axes]) is None or first.screw.parallel_to(
        second.screw.direction
    ):
        return None
    normal = cross(first.direction, second.direction)
    distance = dot(cross(difference(second.point, first.point), second.direction), normal)
    return along(first.point, first.direction, distance / dot(normal, normal))
