"""Masses that no real link has. They are used as they are given, and named."""

from collections.abc import Iterable

import numpy as np

from pykin.serial.bodies import Inertia
from pykin.wording import listed, significant

# Moments that are rounded to two or three digits may miss the triangle inequality by this share.
_ROUNDED = 0.02
# In arm sizes. A whole arm as one thin rod has a radius of gyration of 0.29.
_WIDEST = 0.5
# Times the cube of the size, in kg/m³: a bar of steel as long as the arm, and a third as thick.
_HEAVIEST = 900.0
_NOISE = 1e-9


def doubts(links: Iterable[tuple[str, Inertia]], size: float, metres: float) -> list[str]:
    """A sentence for each kind of impossible value among these named links of an arm of this size."""
    faults: dict[str, list[str]] = {}
    for name, link in links:
        if fault := _fault(link, size, metres):
            faults.setdefault(fault, []).append(name)
    return [fault.format(listed(names)) for fault, names in faults.items()]


def _fault(link: Inertia, size: float, metres: float) -> str:
    """What is wrong with a link, as a sentence with {} for its name."""
    least, middle, most = np.linalg.eigvalsh(link.tensor).tolist()
    length = significant(float(f"{size * metres:.2g}"), "m")
    if link.mass and most > link.mass * (_WIDEST * size) ** 2:
        return (
            f"The inertia of {{}} is too large for its mass, on an arm of {length}. "
            "It may be a placeholder, or in another unit."
        )
    if link.mass > _HEAVIEST * (size * metres) ** 3:
        return f"The mass of {{}} is too large for an arm of {length}. It may be a placeholder, or in grams."
    if least < -_NOISE * most:
        return "The inertia of {} has a negative principal moment, which no real body has."
    # Books give only the moment about the joint's axis where the others cannot matter.
    is_about_one_axis = middle <= _NOISE * most
    if not is_about_one_axis and most > (least + middle) * (1 + _ROUNDED):
        return (
            "The inertia of {} breaks the triangle inequality: one principal moment is more than the other "
            "two together, which no real body has."
        )
    return ""
