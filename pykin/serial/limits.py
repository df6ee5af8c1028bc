"""Joint values against their limits, where angles a whole turn apart are the same pose."""

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import TURN, wrap
from pykin.geometry.vectors import norm
from pykin.serial.chain import Chain

# A joint solved to lie on its limit may land this far past it, in units of the joint's scale.
ON_THE_LIMIT = 1e-9


def fit_to_limits(chain: Chain, q: Floats, near: Floats) -> Floats:
    """The same pose with whole turns added, to bring each angle inside its limits and closest to `near`.

    An angle that no whole turn brings inside is left closest to `near`.
    """
    closest = near + wrap(q - near)
    if not chain.limited:
        return np.where(chain.wraps, closest, q)
    # closest + k·2π is within the limits for fewest ≤ k ≤ most. Of those, take the k nearest to zero.
    low, high = chain.limits
    fewest = np.ceil((low - ON_THE_LIMIT - closest) / TURN)
    most = np.floor((high + ON_THE_LIMIT - closest) / TURN)
    whole_turns = np.where(fewest <= most, np.minimum(np.maximum(0, fewest), most), 0)
    return np.where(chain.wraps, closest + TURN * whole_turns, q)


def widened_limits(chain: Chain) -> Floats:
    """The lower and upper limits, with the room that rounding needs: (2, dof)."""
    return np.asarray(chain.limits + np.outer([-1, 1], ON_THE_LIMIT * chain.scale))


def joint_distance(chain: Chain, q: Floats, near: Floats) -> Floats:
    """How far each pose is from `near`, in radians and arm sizes, going the way that the limits allow."""
    return norm((fit_to_limits(chain, q, near) - near) / chain.scale)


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
    """The lower and upper limits that rule poses out, (2, dof). Any a turn or more apart are infinite."""
    low, high = chain.limits
    return np.where(chain.wraps & (high - low >= TURN), [[-np.inf], [np.inf]], chain.limits)


def travel(chain: Chain) -> Floats:
    """A finite range of each joint to draw or sample, as lows and highs: (2, dof).

    It is the joint's limits. Where one is missing, the range is a whole turn, or twice the arm's size.
    """
    low, high = chain.limits
    has_low, has_high = np.isfinite(chain.limits)
    sweep = np.where(chain.turns, TURN, 2 * chain.size)
    low = np.where(has_low, low, np.where(has_high, high - sweep, -sweep / 2))
    return np.array([low, np.where(has_high, high, low + sweep)])
