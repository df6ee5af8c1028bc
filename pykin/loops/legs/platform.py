"""A platform on legs. With its actuator held, each leg keeps one point of the platform on a circle.

| Leg | Actuator | The circle |
| RPR | Its length | About the ground pivot |
| RRR | A crank, with a coupler after it | About the crank's end, as large as the coupler |
| RR | A crank that is pinned to the platform | The crank's end itself |
"""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Annotated, Literal

import numpy as np

from pykin.arrays import Bools, Complexes, Floats
from pykin.fields.codec import IN_RADIANS, Codec, Scope
from pykin.fields.lists import ListOf
from pykin.fields.quantities import ANGLE, LENGTH, POINT, Limits, Number, Point, Unit
from pykin.fields.records import Record
from pykin.geometry.circles import as_complex, turn
from pykin.inputs import InputError
from pykin.loops.model import ClosedChain, Driver, DriverKind, Link
from pykin.serial.chain import NO_LIMITS, Chain
from pykin.serial.motors import NO_MOTOR, Motor, MotorOf

LegType = Literal["RR", "RPR", "RRR"]
# The lengths that each type of leg has.
LENGTHS: dict[LegType, tuple[str, ...]] = {"RR": ("crank",), "RPR": (), "RRR": ("crank", "coupler")}
# The platform's index among the links of its chain.
_PLATFORM = 1
# A length below this many sizes is a zero that rounding has spoilt.
_NO_LENGTH = 1e-9


def _length(name: str) -> Codec[float]:
    """The codec of a length that only some types of leg have."""

    def check(length: float, where: str, scope: Scope) -> None:
        if name not in LENGTHS[scope.siblings["type"]]:
            raise InputError(where, f"an {scope.siblings['type']} leg has no {name}. Leave it out.")

    return Number(LENGTH, least=0).checked(check, exclusiveMinimum=0)


def _actuator_unit(scope: Scope) -> Unit:
    return LENGTH if scope.siblings["type"] == "RPR" else ANGLE


@dataclass(frozen=True)
class Leg:
    """A leg from its pivot on the `ground` to its pin on the `platform`, given in the tool's frame."""

    type: LegType
    ground: Point
    platform: Point
    crank: Annotated[float, _length("crank")] = 0.0
    coupler: Annotated[float, _length("coupler")] = 0.0
    limits: Annotated[tuple[float, float], Limits(_actuator_unit)] = NO_LIMITS
    motor: Annotated[Motor, MotorOf(_actuator_unit)] = NO_MOTOR


@dataclass(frozen=True)
class Platform:
    """A platform on three legs, which set its pose, or on two, which set the position of its tool."""

    legs: tuple[Leg, ...]
    unit: str = ""

    @property
    def dof(self) -> int:
        return len(self.legs)

    @property
    def pinned(self) -> bool:
        """Whether there are two legs. The first is then a crank that is pinned to the platform."""
        return self.legs[0].type == "RR"

    @cached_property
    def grounds(self) -> Complexes:
        return np.array([leg.ground for leg in self.legs], complex)

    @cached_property
    def points(self) -> Complexes:
        """Where the legs hold the platform, in the tool's frame."""
        return np.array([leg.platform for leg in self.legs], complex)

    @cached_property
    def cranks(self) -> Floats:
        return np.array([leg.crank for leg in self.legs])

    @cached_property
    def couplers(self) -> Floats:
        return np.array([leg.coupler for leg in self.legs])

    @cached_property
    def turns(self) -> Bools:
        """Which legs have a crank."""
        return np.array([leg.type != "RPR" for leg in self.legs])

    @cached_property
    def reaches(self) -> tuple[Floats, Floats]:
        """The least and the greatest distance that each leg can span."""
        last_links = np.array([abs(leg.platform) if leg.type == "RR" else leg.coupler for leg in self.legs])
        return np.abs(self.cranks - last_links), np.where(self.turns, self.cranks + last_links, np.inf)

    @cached_property
    def size(self) -> float:
        """The length that tolerances scale with."""
        spans = (
            max(abs(a.ground - b.ground), abs(a.platform - b.platform)) for a, b in combinations(self.legs, 2)
        )
        return max(*spans, *(max(leg.crank + leg.coupler, abs(leg.platform)) for leg in self.legs)) or 1.0

    @cached_property
    def scale(self) -> Floats:
        """What counts as one unit of each coordinate of a pose."""
        return np.array([self.size, self.size, 1])

    @cached_property
    def chain(self) -> ClosedChain:
        """The closed chain. Leg i runs from Ai, by an elbow Bi if it has one, to Ci. E is the tool."""
        numbers = range(1, self.dof + 1)
        elbows = [f"B{i}" for i, leg in zip(numbers, self.legs, strict=True) if leg.type == "RRR"]
        names = (*(f"A{i}" for i in numbers), *elbows, *(f"C{i}" for i in numbers), "E")

        def link(name: str, shape: dict[str, complex]) -> Link:
            return Link(name, tuple(map(names.index, shape)), tuple(shape.values()))

        links = [
            link("ground", {f"A{i}": leg.ground for i, leg in enumerate(self.legs, 1)}),
            link("platform", {"E": 0j} | {f"C{i}": leg.platform for i, leg in enumerate(self.legs, 1)}),
        ]
        drivers, dyads = [], []
        for i, leg in enumerate(self.legs, 1):
            start, end = f"A{i}", f"B{i}" if leg.type == "RRR" else f"C{i}"
            if leg.type != "RPR":
                # At a target, a crank makes a dyad with its coupler, which follows it, or with the platform.
                crank = len(links)
                dyads.append((crank, crank + 1) if leg.type == "RRR" else (_PLATFORM, crank))
                links.append(link(f"crank {i}", {start: 0, end: leg.crank}))
            if leg.type == "RRR":
                links.append(link(f"coupler {i}", {end: 0, f"C{i}": leg.coupler}))
            kind: DriverKind = "length" if leg.type == "RPR" else "turn"
            drivers.append(Driver(kind, names.index(start), names.index(end), leg.limits, leg.motor))
        return ClosedChain(
            names,
            tuple(links),
            sliders=(),
            drivers=tuple(drivers),
            tool=names.index("E"),
            size=self.size,
            unit=self.unit,
            target_dyads=tuple(dyads),
            noun="platform",
            driver_noun="leg",
        )

    @property
    def actuators(self) -> Chain:
        return self.chain.actuators

    def state(self, q: Floats, pose: Floats) -> Complexes:
        """The state of the `chain` for the actuators' values and a pose. The legs need not fit."""
        x, y, angle = pose.tolist()
        tool, elbows, pins, rotations = complex(x, y), [], [], [1, cmath.rect(1, angle)]
        for leg, value in zip(self.legs, q.tolist(), strict=True):
            pins.append(tool + rotations[1] * leg.platform)
            if leg.type != "RPR":
                rotations.append(cmath.rect(1, value))
            if leg.type == "RRR":
                elbows.append(leg.ground + cmath.rect(leg.crank, value))
                rotations.append(cmath.rect(1, cmath.phase(pins[-1] - elbows[-1])))
        points = [*(leg.ground for leg in self.legs), *elbows, *pins, tool]
        return np.array([*((z - self.chain.origin) / self.size for z in points), *rotations])

    def spans(self, states: Complexes) -> Complexes:
        """The vector from each leg's pivot to its pin, or for RR to the tool, in sizes: (..., dof)."""
        return states[..., self._ends] - states[..., : self.dof]

    @cached_property
    def _ends(self) -> list[int]:
        names = ("E" if leg.type == "RR" else f"C{i}" for i, leg in enumerate(self.legs, 1))
        return list(map(self.chain.names.index, names))

    def circles(self, q: Floats) -> tuple[Complexes, Floats]:
        """The centre and the radius of the circle that each leg keeps its pin on, for q (..., dof)."""
        return self.grounds + self.cranks * turn(q), np.where(self.turns, self.couplers, q)

    def pins(self, pose: Floats) -> Complexes:
        """Where the legs hold the platform, in the world: (..., 3) → (..., dof)."""
        return as_complex(pose)[..., None] + turn(pose[..., 2:]) * self.points

    def gaps(self, q: Floats, pose: Floats) -> Floats:
        """How much longer each leg would have to be to meet the platform."""
        centres, radii = self.circles(q)
        return np.asarray(np.abs(self.pins(pose) - centres) - radii)

    def apart(self, a: Floats, b: Floats) -> Floats:
        """The distance between poses, in sizes and radians."""
        return np.hypot(np.abs(as_complex(a - b)) / self.size, np.abs(turn(a[..., 2]) - turn(b[..., 2])))


def checked_point(value: object, field: str) -> complex:
    return POINT.read(value, field)


LEGS = ListOf(Record(Leg), "Leg", least=2, most=3).checked(lambda legs, *_: check_legs(legs))


def checked_legs(value: object) -> tuple[Leg, ...]:
    """A caller's legs: a list of mappings."""
    return LEGS.read(value, "legs", IN_RADIANS)


def check_legs(legs: Sequence[Leg]) -> None:
    """Refuses legs whose actuators could not set the target."""
    types = [leg.type for leg in legs]
    is_pinned_pair = len(types) == 2 and types[0] == "RR" and types[1] != "RR"
    is_triple = len(types) == 3 and "RR" not in types
    if not (is_pinned_pair or is_triple):
        raise InputError(
            "legs", "must be three of type RPR or RRR, or two: an RR leg followed by an RPR or RRR leg."
        )
    least = _NO_LENGTH * Platform(tuple(legs)).size
    for number, leg in enumerate(legs, 1):
        for name in LENGTHS[leg.type]:
            if getattr(leg, name) <= least:
                raise InputError(f"Leg {number} {name}", "must be longer than zero.")
        if leg.type == "RPR" and any(-np.inf < end < 0 for end in leg.limits):
            raise InputError(f"Leg {number} limits", "are lengths, so they cannot be negative.")
    if len(legs) == 2 and min(abs(legs[0].platform), abs(legs[0].platform - legs[1].platform)) <= least:
        raise InputError(
            "Leg 1 platform",
            "must not coincide with the tool or with leg 2's pin, or the legs cannot control the platform.",
        )


def pinned_pose(platform: Platform, q: Floats, position: Floats) -> Floats:
    """The whole pose of a pinned platform, whose angle follows from its crank and its tool."""
    return np.append(
        position, np.angle((platform.circles(q)[0][0] - as_complex(position)) / platform.points[0])
    )
