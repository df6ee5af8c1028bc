"""The regions that a planar arm reaches within its limits."""

from functools import lru_cache

import numpy as np

from pykin.geometry.rotations import TURN
from pykin.serial.chain import Chain
from pykin.serial.limits import travel
from pykin.serial.plane import Plane
from pykin.workspace.sweeps import Region, Sweep, swept_region

# The outline has more pieces with every joint that cannot turn all the way round.
MOST_LIMITED = 8


def honours_limits(chain: Chain) -> bool:
    """False if so many joints have limits that the region is drawn as if they turned freely."""
    low, high = travel(chain)
    return int((~chain.turns | (high - low < TURN)).sum()) <= MOST_LIMITED


@lru_cache(maxsize=8)
def reachable(chain: Chain, plane: Plane) -> Region:
    """Where the tool can be, at any angle. A slide without limits is taken over its usual `travel`."""
    return swept_region(plane.tip, _sweeps(chain, plane))


@lru_cache(maxsize=8)
def wrist_region(chain: Chain, plane: Plane) -> Region:
    """Where the last joint, a revolute one, can be."""
    return swept_region(complex(plane.vectors[-1]), _sweeps(chain, plane)[:-1])


def _sweeps(chain: Chain, plane: Plane) -> list[Sweep]:
    low, high = np.sort(travel(chain) * np.where(plane.senses, plane.senses, 1), axis=0)
    if not honours_limits(chain):
        high = np.where(chain.turns, low + TURN, high)
    sweeps: list[Sweep] = []
    for turns, vector, start, end in zip(chain.turns, plane.vectors, low, high, strict=True):
        sweeps.append(Sweep(bool(turns), complex(vector), float(start), float(end)))
    return sweeps
