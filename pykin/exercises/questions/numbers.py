"""Numbers as a problem states them: as they were typed, or else rounded."""

import math
from collections.abc import Iterable

from pykin.text.quantities import PLAIN, Quantity

# What is below this, in sizes or radians, is a zero that rounding has spoilt.
NOISE = 1e-9


def is_typed(number: float) -> bool:
    """Whether it has so few digits that someone chose it."""
    return f"{number:.6g}" == f"{number:.10g}"


def written(kind: Quantity, value: float) -> str:
    number = kind.number(value) if abs(value) > kind.noise else 0.0
    return f"{number:.6g}" if is_typed(number) else kind.short(value)


def with_unit(kind: Quantity, value: float) -> str:
    return f"{written(kind, value)}{'' if kind.angles == 'deg' else ' '}{kind.unit}".rstrip()


def as_vector(values: Iterable[float]) -> str:
    """Plain numbers in brackets, which a line never breaks within."""
    return "(" + ",\N{NO-BREAK SPACE}".join(written(PLAIN, x) for x in values) + ")"


def rounded(kind: Quantity, value: float, size: float, digits: int = 3) -> float:
    """A typed value as it is. Any other in whole degrees, or to the last of so many digits of the size."""
    number = kind.number(value)
    if is_typed(number):
        return float(f"{value:.12g}") if kind.angles != "deg" else math.radians(float(f"{number:.6g}"))
    if kind.angles:
        return math.radians(round(math.degrees(value), digits - 3))
    return round(value, digits - 1 - magnitude(size))


def magnitude(length: float) -> int:
    """The power of ten of its first digit, whichever way its last bit was rounded."""
    return math.floor(math.log10(length) + NOISE)
