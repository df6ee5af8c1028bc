"""The motor that drives a joint."""

import math
from dataclasses import dataclass
from typing import Annotated

from pykin.fields.codec import Chosen, Codec, Json, Scope
from pykin.fields.quantities import ANGLE, LENGTH, PLAIN, Number, Rating, UnitOf, value_unit
from pykin.fields.records import Record
from pykin.inputs import SMALLEST
from pykin.serial.masses import MASS


@dataclass(frozen=True)
class Motor:
    """A motor and its gears. A rating that is not given is infinite.

    Attributes:
        torque: The most that the motor gives, in N·m; or for a prismatic joint its force, in N.
        speed: The most that it turns or slides in a second.
        ratio: How many times faster than the joint it moves. The joint has that many times its torque.
        mass: In kilograms. It is a point mass at the joint, on the link before it.
    """

    torque: Annotated[float, Rating()] = math.inf
    speed: Annotated[float, Rating()] = math.inf
    ratio: Annotated[float, Number(least=SMALLEST)] = 1.0
    mass: Annotated[float, MASS] = 0.0

    def rating(self, described: float) -> float:
        """The most torque or force at the joint. Unless the motor's is given, it is as `described`."""
        return self.torque * self.ratio if math.isfinite(self.torque) else described

    def top_speed(self, described: float) -> float:
        """The joint's top speed. Unless the motor's is given, it is as `described`."""
        return self.speed / self.ratio if math.isfinite(self.speed) else described


NO_MOTOR = Motor()
_BY_UNIT = {unit: Record(Motor, speed=Rating(unit)) for unit in (ANGLE, LENGTH, PLAIN)}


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
