"""Whether each motor is strong enough, in words."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pykin.arrays import Floats
from pykin.motion.marks import WITHIN
from pykin.serial.chain import Chain
from pykin.text.efforts import effort_kinds, joint_titles
from pykin.text.quantities import Quantity
from pykin.wording import listed


class Verdict(NamedTuple):
    """A joint's effort that is `needed`, and that of its `worst` pose, against its `rating`."""

    joint: str
    kind: Quantity
    needed: float
    worst: float
    rating: float

    @property
    def is_rated(self) -> bool:
        return math.isfinite(self.rating)

    @property
    def fails(self) -> bool:
        return self.needed > self.rating * (1 + WITHIN)

    @property
    def fails_at_worst(self) -> bool:
        return self.worst > self.rating * (1 + WITHIN)

    @property
    def margin(self) -> float:
        """The share of the rating that is left over. It is negative for a motor that is too weak."""
        return 1 - self.needed / self.rating if self.is_rated else math.nan

    def __str__(self) -> str:
        """A few words for a table.

        >>> from pykin.text.efforts import FORCE
        >>> [str(Verdict("d₁", FORCE, needed, needed, 10)) for needed in (4, 12.5, 30)]
        ['60% to spare', 'too weak, 25% over', 'too weak, 200% over']
        """
        if not self.is_rated:
            return "no rating"
        if not self.fails:
            return f"{math.floor(100 * self.margin + _ROUNDING)}% to spare"
        if math.isinf(self.needed):
            return "too weak"
        return f"too weak, {math.ceil(-100 * self.margin - _ROUNDING)}% over"


# A margin is rounded to the safe side, unless it is this close to a whole percent.
_ROUNDING = 100 * WITHIN


def verdicts(chain: Chain, torque_unit: str, needed: Floats, worst: Floats | None = None) -> list[Verdict]:
    """The verdict on each joint. If the `worst` poses are not known, they need no more."""
    at_worst = needed if worst is None else worst
    numbers = (each.tolist() for each in (needed, at_worst, chain.effort_limits))
    return list(map(Verdict, joint_titles(chain), effort_kinds(chain, torque_unit), *numbers))


def in_short(judged: Sequence[Verdict], task: str, *, knows_worst: bool) -> str:
    """One or two sentences on all the joints, for a `task` such as "this move"."""
    if failing := [each for each in judged if each.fails]:
        first, kind = failing[0], failing[0].kind
        if failing[1:]:
            return f"{listed(each.joint for each in failing)} are too weak for {task}."
        needs = kind.with_unit(first.needed) if math.isfinite(first.needed) else "an effort without bound"
        return (
            f"{first.joint} is too weak for {task}: "
            f"it needs {needs}, and is rated for {kind.with_unit(first.rating)}."
        )
    if not any(each.is_rated for each in judged):
        return "No motor has a rating yet."
    motors = "Every motor" if all(each.is_rated for each in judged) else "Every rated motor"
    enough = f"{motors} is strong enough for {task}"
    if at_worst := [each.joint for each in judged if each.fails_at_worst]:
        which = f"{listed(at_worst)} {'are' if at_worst[1:] else 'is'}"
        return f"{enough}. In {'their worst poses' if at_worst[1:] else 'its worst pose'}, {which} too weak."
    return f"{enough}, and to hold any other pose." if knows_worst else f"{enough}."


def on_ratings(chain: Chain) -> str:
    """A caution where a verdict rests on a file's effort limits, which are often placeholders."""
    joints = (chain.joints[i] for i in chain.driven)
    if not any(math.isfinite(each.max_effort) and math.isinf(each.motor.torque) for each in joints):
        return ""
    return "The ratings are the effort limits in the robot's file. Check them against the motors' datasheets."


def overload(chain: Chain, torque_unit: str, joint: int, peak: float) -> str:
    """The sentence of a mark on a move."""
    kind = effort_kinds(chain, torque_unit)[joint]
    rating = kind.with_unit(chain.effort_limits[joint])
    return (
        f"{chain.symbols[joint]} is too weak: "
        f"it needs up to {kind.with_unit(peak)}, and is rated for {rating}."
    )


def as_payload(kilograms: float) -> str:
    """What an arm can hold. It is rounded down to three digits, which are as many as ratings are good for.

    >>> [as_payload(kilograms) for kilograms in (0.12399, 12.345, -1, math.inf)]
    ['123 g', '12.3 kg', 'not even itself', 'no limit']
    """
    if kilograms < 0:
        return "not even itself"
    if math.isinf(kilograms):
        return "no limit"
    digits, power = f"{kilograms:.9e}".split("e")
    value = float(f"{digits[:4]}e{power}")
    return f"{1000 * value:g} g" if value < 1 else f"{value:g} kg"
