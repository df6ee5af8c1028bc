"""Torques, forces and masses as the page and the command show and read them.

They are worked out in SI units.
"""

from functools import cache

from pykin.serial.chain import Chain
from pykin.text.quantities import Quantity
from pykin.text.units import conversion

# An effort below this, in N or N·m, is what rounding leaves of zero.
_NOISE = 1e-9
FORCE, MASS = Quantity(None, "N", _NOISE), Quantity(None, "kg")


@cache
def torque(unit: str) -> Quantity:
    """A torque in N·m, shown in this unit.

    >>> torque("kg·cm").with_unit(1.0)
    '10.2 kg·cm'
    """
    return Quantity(None, unit, _NOISE, per_unit=conversion("N·m", unit) or 1.0)


def effort_kinds(chain: Chain, torque_unit: str) -> list[Quantity]:
    """For each joint value, a torque or a force."""
    return [torque(torque_unit) if turns else FORCE for turns in chain.turns]


def joint_titles(chain: Chain) -> list[str]:
    """Each joint value's symbol, with its name if it has one: "θ₂ (shoulder)"."""
    names = (chain.joints[i].name for i in chain.driven)
    return [
        f"{symbol} ({name})" if name else symbol for symbol, name in zip(chain.symbols, names, strict=True)
    ]
