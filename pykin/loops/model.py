"""A planar closed chain: points, the rigid links that carry them, sliders and drivers.

A point (x, y) is the complex number x + iy, and a link's angle θ is e^iθ. A *state* lists every point, in
sizes from the chain's origin, and then every link's e^iθ: (..., points + links). In these terms a pin joint
is a linear equation, and so is the fixed angle of a prismatic joint.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pykin import inputs
from pykin.arrays import Bools, Complexes, Floats
from pykin.geometry.vectors import X, Y
from pykin.inputs import InputError
from pykin.serial.chain import NO_LIMITS, Chain, Joint
from pykin.serial.motors import NO_MOTOR, Motor
from pykin.wording import subscript

DriverKind = Literal["turn", "length"]
GROUND = 0
# An angle this close to −π is half a turn, which is given as +π.
_HALF_TURN_SLACK = 1e-9


@dataclass(frozen=True)
class Link:
    """A rigid link: its `points` by index, and as its `shape`, where those are in its own frame.

    The ground's frame is the world.
    """

    name: str
    points: tuple[int, ...]
    shape: tuple[complex, ...]

    @cached_property
    def farthest(self) -> int:
        """The place in `points` of the one that is farthest from the first."""
        return max(range(len(self.shape)), key=lambda i: abs(self.shape[i] - self.shape[0]), default=0)

    @cached_property
    def span(self) -> complex:
        """The vector from the first point to the farthest, in the link's own frame."""
        return self.shape[self.farthest] - self.shape[0] if self.shape else 0j

    def between(self, first: int, second: int) -> complex:
        """The vector from one of its points to another, in its own frame."""
        return self.shape[self.points.index(second)] - self.shape[self.points.index(first)]


@dataclass(frozen=True)
class Slider:
    """A slider keeps a `point` on the line `through` a place of a `link`, along a unit `direction`.

    The point is a pin in a block, unless a link of its own is the `block`. That makes a prismatic joint: the
    link slides without turning, so its e^iθ is always `bearing` times that of the guide.
    """

    point: int
    link: int
    through: complex
    direction: complex
    block: int | None = None
    bearing: complex = 1

    @property
    def start(self) -> float:
        """How far along its line `through` is, from the point that is nearest to the frame's origin."""
        return (self.through / self.direction).real


@dataclass(frozen=True)
class Driver:
    """A driver sets the direction from one point of a link to another, or the distance between two points."""

    kind: DriverKind
    first: int
    second: int
    limits: tuple[float, float] = NO_LIMITS
    motor: Motor = NO_MOTOR


class Actuators(Chain):
    """The drivers as joints, for what is the same as in an arm: limits, whole turns, units."""

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        return tuple(("θ" if turns else "s") + subscript(i) for i, turns in enumerate(self.turns, 1))


class TargetJoints(Chain):
    """The target's coordinates as joints, in which a move is planned as an arm's is in its joints."""

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        return ("x", "y", "φ")[: self.dof]


@dataclass(frozen=True)
class ClosedChain:
    """The one model of a planar linkage, which a drawing or a platform on legs builds.

    Attributes:
        names: The names of the points.
        links: The links, with the ground first. A point that several list is a pin between them.
        tool: The point that takes a target, if any.
        size: The length that tolerances scale with.
        drawn: The points as they were drawn. A platform has none, since its legs need not meet.
        rails: Further sliders that only repeat a prismatic joint. They are drawn, and constrain nothing.
        target_dyads: The pairs of links that are solved in turn for a target, if its builder knows them.
        noun, driver_noun: What messages call it, and each of its drivers.
    """

    names: tuple[str, ...]
    links: tuple[Link, ...]
    sliders: tuple[Slider, ...]
    drivers: tuple[Driver, ...]
    tool: int | None
    size: float
    unit: str = ""
    drawn: tuple[complex, ...] | None = None
    rails: tuple[Slider, ...] = ()
    target_dyads: tuple[tuple[int, int], ...] | None = None
    noun: str = "linkage"
    driver_noun: str = "driver"

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """The hash is kept, because all that is worked out about a chain is looked up by it."""
        return hash((self.links, self.sliders, self.drivers))

    @property
    def dof(self) -> int:
        return len(self.drivers)

    @cached_property
    def origin(self) -> complex:
        """The place that a state's points are measured from: the ground's first point."""
        return next(iter(self.links[GROUND].shape), 0j)

    @cached_property
    def turns(self) -> Bools:
        """Which drivers turn a crank. The others set a length."""
        return np.array([driver.kind == "turn" for driver in self.drivers], bool)

    @cached_property
    def actuators(self) -> Actuators:
        joints = (
            Joint("R" if driver.kind == "turn" else "P", np.eye(4), limits=driver.limits, motor=driver.motor)
            for driver in self.drivers
        )
        return Actuators(tuple(joints), np.eye(4), self.unit, self.size)

    @cached_property
    def target_joints(self) -> TargetJoints:
        joints = Joint("P", np.eye(4), X), Joint("P", np.eye(4), Y), Joint("R", np.eye(4))
        return TargetJoints(joints[: self.dof], np.eye(4), self.unit, self.size)

    def is_like(self, other: "ClosedChain") -> bool:
        """Whether the two chains differ in nothing but their dimensions."""

        def parts(chain: ClosedChain) -> tuple[object, ...]:
            return (
                chain.names,
                chain.drawn is None,
                [link.points for link in chain.links],
                [(each.point, each.link) for each in chain.sliders],
                [(each.kind, each.first, each.second) for each in chain.drivers],
            )

        return parts(self) == parts(other)

    def links_at(self, *points: int) -> list[int]:
        """The links that have all of these points."""
        return [i for i, link in enumerate(self.links) if all(point in link.points for point in points)]

    def turned_by(self, driver: Driver) -> int:
        """The link that a driver turns."""
        return self.links_at(driver.first, driver.second)[0]

    @cached_property
    def cranks(self) -> list[int]:
        """The links that drivers turn."""
        return [self.turned_by(driver) for driver in self.drivers if driver.kind == "turn"]

    @cached_property
    def pinned_sliders(self) -> list[Slider]:
        """The sliders whose point is a pin in a block, which counts as one more link."""
        return [slider for slider in self.sliders if slider.block is None]

    @cached_property
    def leaders(self) -> list[tuple[int, complex]]:
        """For each link, the one whose angle stands for its own, and the constant ratio of their e^iθ.

        Links that prismatic joints connect turn as one. Their leader is the ground if that is among them, or
        else a crank, or else a link whose points show its angle. Any other link leads itself.
        """
        ties = [(each.link, each.block, each.bearing) for each in self.sliders if each.block is not None]
        ties += [(block, guide, 1 / bearing) for guide, block, bearing in ties]
        guides = {slider.link for slider in self.sliders}

        def rank(i: int) -> tuple[bool, ...]:
            return i != GROUND, i not in self.cranks, not self.links[i].span, i not in guides

        found: dict[int, tuple[int, complex]] = {}
        for leader in sorted(range(len(self.links)), key=rank):
            reached = [(leader, 1 + 0j)]
            while reached:
                link, ratio = reached.pop()
                if link not in found:
                    found[link] = leader, ratio
                    reached += [(other, ratio * bearing) for one, other, bearing in ties if one == link]
        return [found[link] for link in range(len(self.links))]

    @cached_property
    def turning(self) -> list[int]:
        """The moving links that have an angle of their own."""
        return [i for i, (leader, _) in enumerate(self.leaders) if i == leader != GROUND]

    @cached_property
    def pivoted(self) -> list[int]:
        """The links that are pinned to the ground."""
        return [i for i in range(1, len(self.links)) if self.pin_between(GROUND, i) is not None]

    @cached_property
    def moving(self) -> list[int]:
        """The points that are not on the ground."""
        return [i for i in range(len(self.names)) if i not in self.links[GROUND].points]

    @cached_property
    def output(self) -> int:
        """The point whose pose is reported: the tool, or else the last by name that moves on no crank."""
        if self.tool is not None:
            return self.tool
        on_cranks = [end for each in self.drivers if each.kind == "turn" for end in (each.first, each.second)]
        names = self.names
        return max(self.moving, key=lambda i: (i not in on_cranks, len(names[i]), names[i]), default=0)

    @cached_property
    def output_link(self) -> int:
        """The link whose angle is φ: of those at the output, the one with most points, or first by name."""
        own = (i for i in self.links_at(self.output) if i != GROUND)
        return min(own, key=lambda i: (-len(self.links[i].points), self.links[i].name), default=GROUND)

    def points(self, state: Complexes) -> Complexes:
        """Where the points of a state are in the world: (..., points)."""
        points = self.origin + self.size * state[..., : len(self.names)]
        points[..., list(self.links[GROUND].points)] = self.links[GROUND].shape
        return points

    def rotations(self, state: Complexes) -> Complexes:
        """Each link's e^iθ: (..., links)."""
        return state[..., len(self.names) :]

    def pose(self, state: Complexes) -> Floats:
        """The output's x, y and φ: (..., 3)."""
        angle = np.angle(self.rotations(state)[..., self.output_link])
        angle = np.where(angle < _HALF_TURN_SLACK - np.pi, -angle, angle)
        # An empty drawing has no point, and stands at its origin.
        offset = state[..., self.output] if self.names else np.zeros(angle.shape)
        point = self.origin + self.size * offset
        return np.stack([point.real, point.imag, angle], -1)

    def in_world(self, state: Complexes, link: int, place: complex | Complexes) -> Complexes:
        """Where a place in a link's frame is, in one state."""
        if link == GROUND:
            return np.asarray(place, complex)
        body, anchor = self.links[link], self.origin + self.size * state[self.links[link].points[0]]
        return np.asarray(anchor + self.rotations(state)[link] * (place - body.shape[0]))

    def state(self, points: Complexes) -> Complexes:
        """The state with the points at these places in the world, and each link turned to suit them."""
        places = points.tolist()
        rotations = [1, *(self._rotation(i, places) for i in range(1, len(self.links)))]
        return np.array([*((z - self.origin) / self.size for z in places), *rotations], complex)

    def _rotation(self, index: int, points: list[complex]) -> complex:
        """A link's e^iθ, from where the points are in the world."""
        link = self.links[index]
        if link.span:
            return _unit((points[link.points[link.farthest]] - points[link.points[0]]) / link.span)
        leader, ratio = self.leaders[index]
        if leader != index:
            return ratio if leader == GROUND else ratio * self._rotation(leader, points)
        slider = next((each for each in self.sliders if each.link == index), None)
        if slider is None:
            return 1
        # A guide with one point faces its slider, on the side that it was drawn on. From that point, the
        # slider is a fixed distance across the guide, and Pythagoras' theorem gives the distance along it.
        as_drawn = (slider.through - link.shape[0]) / slider.direction
        to_slider = points[slider.point] - points[link.points[0]]
        across = as_drawn.imag
        along = np.copysign(max(abs(to_slider) ** 2 - across**2, 0) ** 0.5, as_drawn.real)
        return _unit(to_slider * (complex(along, across) * slider.direction).conjugate())

    @cached_property
    def as_drawn(self) -> Complexes:
        """The state of its drawing."""
        assert self.drawn is not None
        return self.state(np.array(self.drawn, complex))

    def apart(self, a: Complexes, b: Complexes) -> Floats:
        """The distance between states: that of the point which is farthest from its other place, in sizes."""
        return np.asarray(np.abs((a - b)[..., : len(self.names)]).max(axis=-1, initial=0))

    @cached_property
    def bodies(self) -> list[tuple[str, tuple[int, ...]]]:
        """The name and the points of each link, and then of each block on a pin."""
        blocks = [(f"block at {self.names[each.point]}", (each.point,)) for each in self.pinned_sliders]
        return [(link.name, link.points) for link in self.links] + blocks

    def pin_between(self, first: int, second: int) -> int | None:
        """The point that two `bodies` share, if any."""
        return min(set(self.bodies[first][1]) & set(self.bodies[second][1]), default=None)

    def slider_name(self, slider: Slider) -> str:
        """The name of what slides: the link of a prismatic joint, or else the point."""
        return self.names[slider.point] if slider.block is None else self.links[slider.block].name

    def driven_point(self, index: int) -> int:
        """The end of a driver that moves: its second, unless that is on the ground."""
        driver = self.drivers[index]
        return driver.second if driver.second in self.moving else driver.first

    def driver_name(self, index: int) -> str:
        """A driver's symbol with its points, such as "θ₁ (A to B)"."""
        driver = self.drivers[index]
        return f"{self.actuators.symbols[index]} ({self.names[driver.first]} to {self.names[driver.second]})"


def _unit(z: complex) -> complex:
    return z / abs(z) if z else 1


def checked_values(chain: ClosedChain, value: object, field: str) -> Floats:
    """A caller's values of the drivers, of which no length is negative."""
    q = inputs.array(value, field, (chain.dof,))
    for i in np.flatnonzero(~chain.turns & (q < 0)):
        part = f"{chain.driver_noun} {i + 1}"
        raise InputError(
            f"{field}[{i}]", f"is the length of {part}, so it cannot be negative, but is {q[i]:g}."
        )
    return q
