"""The numbers of a question's variants."""

import math
import random
from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from pykin.arrays import Floats
from pykin.fields.quantities import ANGLE, stored

Choice = TypeVar("Choice")


def draws(seed: int, count: int) -> Iterator[Floats]:
    """Rows of numbers from 0 to 1. Python keeps this sequence for a seed in every version, as links need."""
    generator = random.Random(seed)
    return (np.array([generator.random() for _ in range(count)]) for _ in range(200))


def one_of(choices: Sequence[Choice], share: float) -> Choice:
    """The choice that a drawn number stands for."""
    return choices[math.floor(share * len(choices))]


def tidy(values: Floats, angles: Sequence[bool], size: float, degrees: int = 1) -> Floats:
    """The values as a teacher would choose them: whole degrees, and about hundredths of the size."""
    decimals = 2 - math.floor(math.log10(size) + 0.5)
    return np.array(
        [
            math.radians(round(stored(x, ANGLE) / degrees) * degrees) if angle else round(x, decimals)
            for x, angle in zip(values.tolist(), angles, strict=True)
        ]
    )
