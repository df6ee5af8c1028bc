"""Lengths, angles and joint values as the page and the command show and read them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from pykin.ik.result import Branch
from pykin.serial.chain import Chain
from pykin.serial.limits import overshoot
from pykin.text.numbers import AngleUnit, is_multiple_of_pi, read_in
from pykin.wording import fixed, listed, significant

# A value with no more digits than this was typed, not computed, so a field shows all of them.
_TYPED_DIGITS = 9
# An error above this could show in the digits of a table.
_NEAR_FIT = 1e-5
# A result below this share of its scale reads as 0. Rounded right angles and sampled paths leave that much.
NOISE = 1e-6


@dataclass(frozen=True)
class Quantity:
    """A kind of number: an angle in degrees or radians, or a length that is zero below `noise`.

    A value that is not an angle is shown `per_unit` times as large, and counted from `zero`.
    """

    angles: AngleUnit | None
    unit: str
    noise: float = 0.0
    per_unit: float = 1.0
    zero: float = 0.0

    def number(self, value: float) -> float:
        """The value in the unit on show."""
        return math.degrees(value) if self.angles == "deg" else float(value) * self.per_unit + self.zero

    def short(self, value: float) -> str:
        """Two decimals of a degree, four of a radian, or four significant digits of a length."""
        if self.angles:
            return fixed(self.number(value), 2 if self.angles == "deg" else 4)
        return significant(self.number(value if abs(value) > self.noise else 0))

    def with_unit(self, value: float) -> str:
        return f"{self.short(value)}{'' if self.unit == '°' else ' '}{self.unit}".rstrip()

    def heading(self, name: str) -> str:
        """The heading of a column of `narrow` values, with their unit."""
        return f"{name} ({self.unit})" if self.unit and self.angles != "deg" else name

    def narrow(self, value: float) -> str:
        return self.with_unit(value) if self.angles == "deg" else self.short(value)

    def full(self, value: float) -> str:
        return f"{self.number(value) + 0.0:.15g}"

    def editable(self, value: float) -> str:
        """The text for a field: a typed number as it was typed, a computed one short, and no limit empty."""
        if math.isinf(value):
            return ""
        typed = f"{self.number(value) + 0.0:.{_TYPED_DIGITS}g}"
        return typed if typed == f"{self.number(value) + 0.0:.14g}" else self.short(value)

    def read(self, text: str, field: str, per: str = "") -> float:
        """A typed value, which may name any unit of its kind. An angle is returned in radians.

        A speed has a `per` of "/s", and an acceleration one of "/s²".
        """
        if not self.angles:
            return (read_in(text, field, self.unit, per) - self.zero) / self.per_unit
        if self.angles == "rad" or is_multiple_of_pi(text):
            return read_in(text, field, "rad", per)
        return math.radians(read_in(text, field, "degrees", per))

    def read_rate(self, text: str, field: str) -> float:
        """A typed speed."""
        return self.read(text, field, "/s")


# A number without a unit.
PLAIN = Quantity(None, "", 1e-11)
RADIANS = Quantity("rad", "rad")
_MOTOR_UNITS = {"degrees": "°", "microseconds": "µs"}


def reading_kind(chain: Chain, index: int) -> Quantity:
    """A joint's value, shown as what its motor reads."""
    unit, (zero, gain) = chain.motors[index].unit, (float(each[index]) for each in chain.readings)
    return Quantity(None, _MOTOR_UNITS.get(unit, unit), NOISE * chain.scale[index], gain, zero)


@dataclass(frozen=True)
class Display:
    """The quantities of one arm."""

    chain: Chain
    angles: AngleUnit

    @cached_property
    def angle(self) -> Quantity:
        return Quantity(self.angles, "°" if self.angles == "deg" else "rad")

    @cached_property
    def length(self) -> Quantity:
        return Quantity(None, self.chain.unit, NOISE * self.chain.size)

    @property
    def joints(self) -> list[Quantity]:
        return [self.angle if turns else self.length for turns in self.chain.turns]

    @property
    def motors(self) -> list[Quantity]:
        """The joints' values as their motors read them, where those have a unit."""
        pairs = enumerate(zip(self.chain.motors, self.joints, strict=True))
        return [reading_kind(self.chain, index) if motor.unit else joint for index, (motor, joint) in pairs]

    @property
    def planar_pose(self) -> list[Quantity]:
        """The quantities of x, y and φ."""
        return [self.length, self.length, self.angle]

    def parameter(self, name: str) -> Quantity:
        """The quantity of a DH parameter, or of one of a frame's six numbers."""
        return self.angle if name in ("alpha", "theta", "roll", "pitch", "yaw") else self.length

    def numbers(self, q: Iterable[float]) -> list[float]:
        return [quantity.number(x) for quantity, x in zip(self.joints, q, strict=True)]

    def pose_numbers(self, pose: Iterable[float]) -> list[float]:
        """A planar pose (x, y, φ) in the units on show."""
        x, y, angle = pose
        return [float(x), float(y), self.angle.number(angle)]

    def cells(self, q: Iterable[float]) -> list[str]:
        return [quantity.with_unit(x) for quantity, x in zip(self.joints, q, strict=True)]

    def remarks(self, branch: Branch) -> list[str]:
        """What there is to know about a branch besides its joint values."""
        symbols = self.chain.symbols
        remarks = []
        for i, past in enumerate([] if branch.within_limits else overshoot(self.chain, branch.q).tolist()):
            if past:
                joint, value = self.joints[i], self.chain.limits[int(past > 0), i] + past
                # The limit may be nearer the other way round.
                name = (
                    symbols[i]
                    if not joint.angles or abs(value - branch.q[i]) < 1
                    else f"{symbols[i]}, as {joint.with_unit(value)},"
                )
                excess = replace(joint, noise=0).with_unit(abs(past))
                remarks.append(f"{name} is {excess} {'above' if past > 0 else 'below'} its limit")
        if branch.hit:
            remarks.append(branch.hit.words)
        if branch.error > _NEAR_FIT:
            remarks.append(f"approximate, with a residual of {branch.error:.1e}")
        if branch.singular:
            remarks.append("singular")
        if branch.free and (branch.singular or len(branch.free) < self.chain.dof):
            remarks.append(f"{listed(symbols[i] for i in branch.free)} free")
        return remarks
