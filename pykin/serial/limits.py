"""Joint values against their limits, where angles a whole turn apart are the same pose."""

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import TURN, wrap
from pykin.serial.chain import Chain

# A joint solved to lie on its limit may land this far past it, in units of the joint's scale.
ON_THE_LIMIT = 1e-9


def fit_to_limits(chain: Chain, q: Floats, near: Floats) -> Floats:
    """The same pose with each angle inside its limits if it can be, and then closest to `near`."""
    closest = near + wrap(q - near)
    if not chain.limited:
        return np.where(chain.wraps, closest, q)
    low, high = chain.limits
    fewest = np.ceil((low - ON_THE_LIMIT - closest) / TURN)
    most = np.floor((high + ON_THE_LIMIT - closest) / TURN)
    whole_turns = np.where(fewest <= most, np.minimum(np.maximum(0, fewest), most), 0)
    return np.where(chain.wraps, closest + TURN * whole_turns, q)


def overshoot(chain: Chain, q: Floats) -> Floats:
    """How far each joint is above (+) or below (−) its limits, the short way round; zero within them."""
    if not chain.limited:
        return np.zeros(q.shape)
    low, high = chain.limits
    middle = np.where(np.isfinite(chain.limits), chain.limits, 0).mean(axis=0)
    q = fit_to_limits(chain, q, middle)
    past = q - np.minimum(np.maximum(q, low), high)
    return np.where(np.abs(past) > ON_THE_LIMIT * chain.scale, past, 0.0)


def breaks_limits(chain: Chain, q: Floats) -> Bools:
    """Which poses have a joint outside its limits."""
    return np.asarray(overshoot(chain, q).any(axis=-1))


def stops(chain: Chain) -> Floats:
    """Rows of the limits that rule poses out. Those a whole turn or more apart rule none out."""
    low, high = chain.limits
    return np.where(chain.wraps & (high - low >= TURN), [[-np.inf], [np.inf]], chain.limits)


def travel(chain: Chain) -> Floats:
    """Finite rows of lows and highs to draw or sample: the limits, with a full sweep where one is missing."""
    low, high = chain.limits
    sweep = np.where(chain.turns, TURN, 2 * chain.size)
    low = np.where(np.isfinite(low), low, np.where(np.isfinite(high), high - sweep, -sweep / 2))
    return np.array([low, np.where(np.isfinite(high), high, low + sweep)])
