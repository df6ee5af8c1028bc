"""What a move meets on its way."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.motion.polynomials import with_corners
from pykin.serial.chain import Chain
from pykin.serial.forward import tool_pose
from pykin.serial.limits import ON_THE_LIMIT
from pykin.wording import significant

# A "pass" is that of interpolated joints through a singularity, which does them no harm.
Kind = Literal["workspace", "limit", "speed", "torque", "singularity", "collision", "branch", "hint", "pass"]
# A speed or an effort that is over its limit by less than this share is at it.
WITHIN = 1e-6
# A move is checked at about so many times, but each of its pieces at from the least to the most.
_CHECKS, _LEAST_CHECKS, _MOST_CHECKS = 2000, 24, 100


@dataclass(frozen=True, eq=False)
class Mark:
    """Something that happens at a `time`, with the tool at a `position`. `text` is a sentence about it."""

    kind: Kind
    time: float
    position: Floats
    text: str


def mark_at(chain: Chain, kind: Kind, time: float, q: Floats, text: str) -> Mark:
    """The mark of something that happens at a time, with the arm in the pose q."""
    return Mark(kind, float(time), tool_pose(chain, q)[:3, 3], text)


def limit_marks(chain: Chain, times: Floats, q: Floats) -> list[Mark]:
    """A mark wherever a joint goes past a limit, in a move through the poses q at these times."""
    return [mark_at(chain, "limit", *breach) for breach in limit_breaches(chain, times, q)]


def limit_breaches(chain: Chain, times: Floats, q: Floats) -> list[tuple[float, Floats, str]]:
    """Each time that a joint goes past a limit, with the pose and a sentence. A whole turn counts here."""
    low, high = chain.limits
    breaches = []
    for past, side in ((low - q, "lower"), (q - high, "upper")):
        outside = past > ON_THE_LIMIT * chain.scale
        was_outside = np.vstack([np.zeros(chain.dof, bool), outside[:-1]])
        for i, joint in np.argwhere(outside & ~was_outside).tolist():
            # The limit was met this share of a step before the first sample that is past it.
            back = min(past[i, joint] / (past[i, joint] - past[i - 1, joint]), 1) if i else 0
            time, pose = (x[i] - back * (x[i] - x[i - 1]) for x in (times, q))
            text = f"{chain.symbols[joint]} {'goes' if i else 'starts'} past its {side} limit."
            breaches.append((float(time), pose, text))
    return sorted(breaches, key=lambda breach: breach[0])


def checking_times(corners: Floats) -> Floats:
    """Times close enough to find the peaks of a move whose pieces start and end at these."""
    count = int(np.clip(_CHECKS // (len(corners) - 1), _LEAST_CHECKS, _MOST_CHECKS))
    return with_corners(np.linspace(corners[:-1], corners[1:], count + 1)[1:-1].ravel(), corners)


class Excess(NamedTuple):
    """A stretch in which a `joint` is over a limit. It starts at a `time`, and reaches a `peak`."""

    time: float
    joint: int
    peak: float


def excesses(times: Floats, values: Floats, limits: Floats) -> list[Excess]:
    """Each stretch in which the size of one of the `values` (N, dof) is over its limit, in order of time.

    >>> excesses(np.arange(4.0), np.array([[0], [-4], [-6], [1]]), np.array([3]))
    [Excess(time=0.75, joint=0, peak=6.0)]
    """
    sizes, found = np.abs(values), []
    is_over = np.pad(sizes > limits * (1 + WITHIN), [(1, 1), (0, 0)])
    for joint in np.flatnonzero(is_over.any(axis=0)).tolist():
        changes = np.flatnonzero(is_over[1:, joint] != is_over[:-1, joint])
        for start, end in changes.reshape(-1, 2).tolist():
            crossing = slice(max(start - 1, 0), start + 1)
            time = np.interp(limits[joint], sizes[crossing, joint], times[crossing])
            found.append(Excess(float(time), joint, float(sizes[start:end, joint].max())))
    return sorted(found)


def speed_breaches(chain: Chain, times: Floats, rates: Floats) -> list[tuple[float, str]]:
    """Each time that a joint gets faster than it can be, with a sentence."""

    def speed(joint: int, value: float) -> str:
        if chain.turns[joint]:
            return f"{significant(math.degrees(value))}°/s"
        return f"{significant(value, chain.unit)}/s"

    limits = chain.velocity_limits
    return [
        (
            time,
            f"{chain.symbols[i]} is too fast: "
            f"it reaches up to {speed(i, peak)}, and its limit is {speed(i, limits[i])}.",
        )
        for time, i, peak in excesses(times, rates, limits)
    ]
