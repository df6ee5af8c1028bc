"""Starting points for Newton's method, where no algebra applies."""

from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.serial.chain import Chain
from pykin.serial.limits import travel


@lru_cache(maxsize=64)
def spread(count: int, dimensions: int) -> Floats:
    """Points that fill the unit cube evenly, and are the same on every machine.

    Point n is n·(√2, √3, √5, …) modulo 1. No two of those roots are in a rational ratio, so no two
    coordinates move in step.
    """
    primes = [n for n in range(2, 140) if all(n % k for k in range(2, n))][:dimensions]
    return (0.5 + np.arange(1, count + 1)[:, None] * np.sqrt(primes)) % 1


def scattered(chain: Chain, count: int) -> Floats:
    """Joint values spread over the joints' travel: (count, dof)."""
    low, high = travel(chain)
    result: Floats = low + spread(count, chain.dof) * (high - low)
    return result


def starts(chain: Chain, near: Floats, count: int) -> Floats:
    """The present pose, then poses within the limits, then as many that ignore them."""
    anywhere = (2 * spread(count // 2, chain.dof) - 1) * np.pi
    anywhere = np.where(chain.turns, anywhere, np.sinh(anywhere) * chain.size / 2)
    return np.concatenate([near[None], scattered(chain, count // 2), anywhere[::-1]])
