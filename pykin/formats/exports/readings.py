"""The columns that motors with a unit add to a CSV file."""

import numpy as np

from pykin.arrays import Floats
from pykin.serial.chain import Chain


def reading_headings(chain: Chain) -> list[str]:
    return [f"motor{number} ({motor.unit})" for number, motor in enumerate(chain.motors, 1) if motor.unit]


def readings(chain: Chain, q: Floats) -> Floats:
    """What those motors read at joint values (..., dof)."""
    zeros, gains = chain.readings
    return np.asarray((zeros + gains * q)[..., [bool(motor.unit) for motor in chain.motors]])
