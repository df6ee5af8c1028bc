"""What a course asks of a four-bar: its Grashof class, its transmission angle and its limit positions."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import circle_intersections
from pykin.geometry.rotations import TURN
from pykin.loops.cycles import Cycle
from pykin.loops.model import GROUND, ClosedChain

# Sums of lengths that differ by less than this share of the longest are equal.
_EQUAL = 1e-9
# By which of the ground, the input, the coupler and the output is the shortest.
_GRASHOF = ("double-crank", "crank-rocker", "double-rocker", "rocker-crank")
KINDS = (*_GRASHOF, "change-point", "triple-rocker")


@dataclass(frozen=True)
class FourBar:
    """Four links in a loop of four pins.

    Attributes:
        links: The ground, the input, the coupler and the output, by index.
        pins: The input's pivot and its other end, then the output's other end and its pivot.
        lengths: Of those links, from pin to pin.
    """

    links: tuple[int, ...]
    pins: tuple[int, ...]
    lengths: tuple[float, ...]

    @property
    def sums(self) -> tuple[float, float]:
        """s + l, of the shortest and the longest, and p + q, of the other two."""
        s, p, q, longest = sorted(self.lengths)
        return s + longest, p + q

    @property
    def kind(self) -> str:
        """One of `KINDS`. The last is the only one that fails Grashof's condition, s + l ≤ p + q."""
        excess = (self.sums[0] - self.sums[1]) / max(self.lengths)
        if excess < -_EQUAL:
            return _GRASHOF[int(np.argmin(self.lengths))]
        return "change-point" if excess <= _EQUAL else "triple-rocker"

    def transmission_angle(self, points: Complexes) -> Floats:
        """μ, between the coupler and the output, from 0 to π."""
        _, B, C, D = (points[..., pin] for pin in self.pins)
        return np.abs(np.angle((B - C) * (D - C).conj()))

    def transmission_range(self, cycle: Cycle) -> tuple[float, float]:
        """μ is least and most at an end of the cycle, or where the input is in line with the ground."""
        chain = cycle.chain
        A, B, _, D = chain.points(cycle.states(np.array([cycle.start]))[0])[list(self.pins)]
        first = cycle.low + (cycle.start + np.angle((D - A) / (B - A)) - cycle.low) % np.pi
        states = np.vstack(
            [cycle.outline, cycle.states(np.append(np.arange(first, cycle.high, np.pi), cycle.low))]
        )
        angles = self.transmission_angle(chain.points(states))
        # A cycle stops a hair before a dead point, where μ changes without bound.
        angles = np.where(np.abs(np.sin(angles)) < 1e-3, np.pi * (angles > 1), angles)
        return float(angles.min()), float(angles.max())

    def limit_positions(self, cycle: Cycle) -> list[float]:
        """The driver's values in this cycle at which the output turns back: input and coupler are in line."""
        chain, (_, crank, coupler, rocker) = cycle.chain, self.lengths
        drawn = chain.points(cycle.states(np.array([cycle.start]))[0])
        if chain.cranks != [self.links[1]]:
            return []
        A, B, _, D = drawn[list(self.pins)]
        reaches = [each for each in (crank + coupler, crank - coupler) if abs(each) > _EQUAL * chain.size]
        C = np.array([circle_intersections(A, abs(reach), D, rocker) for reach in reaches])
        ends, toward = C[np.isfinite(C)], ((C - A) * np.sign(reaches)[:, None])[np.isfinite(C)]
        first = cycle.low + (cycle.start + np.angle(toward / (B - A)) - cycle.low) % TURN
        q = (first + TURN * np.arange(np.ceil((cycle.high - cycle.low) / TURN))[:, None]).ravel()
        reached = chain.points(cycle.states(q))[:, self.pins[2]] if len(q) else ends
        is_own = (np.abs(reached - np.resize(ends, len(q))) < 1e-6 * chain.size) & (q <= cycle.high)
        is_crossing = (
            np.abs(np.sin((q[:, None] - np.array(cycle.change_points)) / 2)).min(axis=1, initial=1) < 1e-4
        )
        return sorted(q[is_own & ~is_crossing].tolist())


@lru_cache(maxsize=16)
def four_bar(chain: ClosedChain) -> FourBar | None:
    """The input is the link that the driver turns, or else the first on the ground."""
    if len(chain.links) != 4 or chain.sliders or not chain.turns.all():
        return None
    joined = {point: links for point in range(len(chain.names)) if len(links := chain.links_at(point)) != 1}
    if len(joined) != 4 or any(len(links) != 2 for links in joined.values()):
        return None
    pivots = sorted(
        (p for p in joined if GROUND in joined[p]), key=lambda p: joined[p][1] not in chain.cranks
    )
    links, pins = [GROUND], pivots[:1]
    while pins and len(links) < 4:
        links.append(sum(joined[pins[-1]]) - links[-1])
        onward = [p for p in joined if links[-1] in joined[p] and p not in pins]
        if len(onward) != 1:
            return None
        pins += onward
    if len(set(links)) != 4 or pivots != [pins[0], pins[3]]:
        return None
    lengths = tuple(abs(chain.links[link].between(pins[i - 1], pins[i])) for i, link in enumerate(links))
    return FourBar(tuple(links), tuple(pins), lengths) if min(lengths) > _EQUAL * chain.size else None
