"""The unit of a robot's lengths, for what needs them in metres."""

import numpy as np

from pykin.geometry.vectors import norm
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.setups.setup import Setup
from pykin.text.lengths import length_unit, metres_in
from pykin.wording import quoted, significant

# In metres, from a desk toy to an excavator. Arms in centimetres or millimetres measure more.
LIKELY_SPANS = (0.02, 10.0)
# A slide's limit such as 999999 stands for none, and says nothing of its unit.
_ENDLESS = 1e5


class UnknownUnit(InputError):
    """The lengths are needed in metres, and the user has to say what unit they are in."""


def span(chain: Chain) -> float:
    """All of an arm's offsets and the longest stroke of each slide, end to end. A linkage's is its size."""
    if chain.given_size:
        return chain.given_size
    strokes = np.abs(chain.limits[:, ~chain.turns])
    longest = np.where(strokes < _ENDLESS, strokes, 0).max(axis=0)
    return float(norm(chain.joints[0].origin[:3, 3])) + chain.extent + float(longest.sum())


def is_likely_in_metres(chain: Chain) -> bool:
    """Whether the arm has a usual size if its lengths are metres, or else has no lengths at all."""
    least, most = LIKELY_SPANS
    return span(chain) == 0 or least <= span(chain) <= most


def unit_question(chain: Chain, noun: str = "arm") -> str:
    """A sentence on why the arm's unit has to be asked for. It is empty if the unit is known or is likely."""
    if length_unit(chain.unit):
        return ""
    if chain.unit:
        return f"The {noun}'s lengths are in {quoted(chain.unit)}, which is not a unit that pykin knows."
    if is_likely_in_metres(chain):
        return ""
    return (
        f"The {noun}'s lengths have no unit, and in metres it would be {significant(span(chain), 'm')} long."
    )


def metres_per_unit(chain: Chain, because: str = "URDF is in metres", noun: str = "arm") -> float:
    """The size in metres of the arm's unit. It raises `UnknownUnit` where that has to be asked for."""
    if question := unit_question(chain, noun):
        raise UnknownUnit("unit", f"is needed, because {because}. {question}")
    return metres_in(chain.unit) or 1.0


def in_unit_given(setup: Setup, unit: str | None) -> Setup:
    """The setup with the unit that the user gives, if its own is not known. No number changes."""
    if not unit or length_unit(setup.robot.unit) == unit:
        return setup
    if own := length_unit(setup.robot.unit):
        raise InputError("unit", f"does not apply, because this robot's lengths are in {own}.")
    return setup.with_robot(unit=unit)
