"""The motor that drives a joint."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from pykin.fields.codec import Chosen, Codec, Json, Scope
from pykin.fields.quantities import ANGLE, LENGTH, PLAIN, Limits, Number, Rating, Unit, UnitOf, value_unit
from pykin.fields.records import Record
from pykin.inputs import SMALLEST, InputError
from pykin.serial.masses import MASS

MotorUnit = Literal["", "degrees", "microseconds", "steps", "ticks"]
# How many of each unit usually make one turn: a hobby servo's 2000 µs for 180°, a stepper's 200 steps in
# sixteenths, and a bus servo's 12 bits.
USUAL_COUNTS = {"degrees": 360.0, "microseconds": 4000.0, "steps": 3200.0, "ticks": 4096.0}
ANY_READING = (-math.inf, math.inf)


@dataclass(frozen=True)
class Motor:
    """A motor and its gears. A rating that is not given is infinite.

    Attributes:
        torque: The most that the motor gives, in N·m; or for a prismatic joint its force, in N.
        speed: The most that it turns or slides in a second.
        ratio: How many times faster than the joint it moves. The joint has that many times its torque.
        mass: In kilograms. It is a point mass at the joint, on the link before it.
        unit: What it is told its position in. Without one, the fields that follow mean nothing.
        zero: What it reads when the joint's value is 0.
        reversed: Whether its reading falls as the joint's value rises.
        counts: How many of its unit make one of its turns, or for a prismatic joint one unit of length.
            At 0, it is the usual number for a turn.
        range: Its lowest and its highest reading, which limit the joint.
    """

    torque: Annotated[float, Rating()] = math.inf
    speed: Annotated[float, Rating()] = math.inf
    ratio: Annotated[float, Number(least=SMALLEST)] = 1.0
    mass: Annotated[float, MASS] = 0.0
    unit: MotorUnit = ""
    zero: Annotated[float, Number()] = 0.0
    reversed: bool = False
    counts: Annotated[float, Number(least=0)] = 0.0
    range: Annotated[tuple[float, float], Limits(PLAIN)] = ANY_READING

    def gain(self, turns: bool) -> float:
        """How much its reading rises for each radian of a joint that `turns`, or else each unit of length.

        >>> Motor(unit="steps", ratio=5, reversed=True).gain(turns=True) * math.tau
        -16000.0
        """
        if not self.unit:
            return 1.0
        per_unit = (self.counts or USUAL_COUNTS[self.unit]) / math.tau if turns else self.counts
        return (-1 if self.reversed else 1) * self.ratio * per_unit

    def travel(self, turns: bool) -> tuple[float, float]:
        """The joint's lowest and highest value within the motor's range."""
        if not self.unit:
            return ANY_READING
        low, high = sorted((reading - self.zero) / self.gain(turns) for reading in self.range)
        return low, high

    def narrowing(self, limits: tuple[float, float], turns: bool, name: str) -> tuple[float, float]:
        """The part of a joint's limits that the motor's range allows."""
        if self.unit and not (turns or self.counts):
            raise InputError(
                f"The motor of {name}", f"needs `counts`: how many {self.unit} make a unit of length."
            )
        low, high = self.travel(turns)
        if low > limits[1] or high < limits[0]:
            raise InputError(
                f"The motor of {name}", "has a range that is all outside the joint's limits. Check its zero."
            )
        return max(low, limits[0]), min(high, limits[1])

    def rating(self, described: float) -> float:
        """The most torque or force at the joint. Unless the motor's is given, it is as `described`."""
        return self.torque * self.ratio if math.isfinite(self.torque) else described

    def top_speed(self, described: float) -> float:
        """The joint's top speed. Unless the motor's is given, it is as `described`."""
        return self.speed / self.ratio if math.isfinite(self.speed) else described


NO_MOTOR = Motor()
_BY_UNIT = {
    unit: Record(Motor, speed=Rating(unit), counts=Number(Unit("", -unit.length_power), least=0))
    for unit in (ANGLE, LENGTH, PLAIN)
}


class MotorOf(Chosen[Motor]):
    """The codec of the motor of a joint whose value has this unit."""

    def __init__(self, unit: UnitOf) -> None:
        self.unit = unit

    def chosen(self, scope: Scope) -> Codec[Motor]:
        return _BY_UNIT[self.unit(scope) if callable(self.unit) else self.unit]

    def schema(self, kind: str) -> Json:
        return _BY_UNIT[PLAIN].schema(kind)


# For a record whose `type` says whether its joint turns or slides.
MOTOR = MotorOf(value_unit)
