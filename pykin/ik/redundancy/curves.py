"""One curve of a self-motion: a point at any place along it, and the arcs that lie within the limits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import TURN
from pykin.geometry.vectors import TINY, dot, norm
from pykin.ik.polish import polish
from pykin.ik.redundancy.constraint import Constraint, within_box
from pykin.ik.redundancy.joining import Path
from pykin.serial.chain import Chain
from pykin.serial.limits import ON_THE_LIMIT, stops

# The most that any joint changes from one sample to the next.
LONGEST_STEP = 0.1
# Samples are spaced this share of that, as a correction or a bend can lengthen a step.
_SHARE = 0.85
# The length of an arc between equal knots, so that it can be divided by.
_LEAST_LENGTH = 1e-14
# A joint that stands still counts as moving by this much in a step, for the same reason.
_LEAST_STEP = 1e-30


@dataclass(frozen=True, eq=False)
class Spline:
    """Cubic arcs through exact solutions, without jumps of a whole turn. A closed one ends on its start.

    A place is a share of its length, from 0 to 1.
    `places` are those of the `knots`, and `slopes` the derivatives there.
    """

    constraint: Constraint
    knots: Floats
    slopes: Floats
    places: Floats
    closed: bool

    @staticmethod
    def through(constraint: Constraint, path: Path) -> "Spline":
        """The spline through a path's points, with their tangents."""
        chain, order = constraint.chain, list(range(len(path.q)))
        if path.closed or len(path.q) == 1:
            order.append(0)
        steps = chain.difference(path.q[order[1:]], path.q[order[:-1]])
        lengths = np.append(0, np.cumsum(norm(steps) + _LEAST_LENGTH))
        knots = path.q[0] + np.cumsum([np.zeros(chain.dof), *steps], axis=0) * chain.scale
        slopes = path.tangents[order] * chain.scale * lengths[-1]
        return Spline(constraint, knots, slopes, lengths / lengths[-1], path.closed)

    @property
    def chain(self) -> Chain:
        return self.constraint.chain

    @cached_property
    def length(self) -> float:
        """The curve's length, in radians and arm sizes."""
        return float(norm(np.diff(self.knots, axis=0) / self.chain.scale).sum()) or _LEAST_LENGTH

    def near(self, places: Floats) -> Floats:
        """Points of the arcs, which are within about 1e-3 of the curve: enough to draw, and to choose.

        Each arc is Hermite's cubic in t from 0 to 1, with the slopes m₀ and m₁ at its ends:

            start + t²·(3 − 2t)·(end − start) + t·(1 − t)·width·((1 − t)·m₀ − t·m₁).
        """
        arc = np.clip(np.searchsorted(self.places, places, "right") - 1, 0, len(self.places) - 2)
        width = (self.places[arc + 1] - self.places[arc])[:, None]
        t = (places - self.places[arc])[:, None] / width
        start, end = self.knots[arc], self.knots[arc + 1]
        bulge = (1 - t) * self.slopes[arc] - t * self.slopes[arc + 1]
        return np.asarray(start + t * t * (3 - 2 * t) * (end - start) + t * (1 - t) * width * bulge)

    def at(self, places: Floats) -> Floats:
        """The exact solutions at these places."""
        return exact(self.constraint, self.near(places))

    def spaced(self, steps: Floats) -> Floats:
        """The knots' places, and more between them so that no joint changes by more than its step."""
        needed = (np.abs(np.diff(self.knots, axis=0)) / (_SHARE * steps)).max(axis=1)
        # An arc of no length gets one step too.
        counts = np.floor(needed).astype(int) + 1
        at_knots = np.append(0, np.cumsum(counts))
        return np.interp(np.arange(at_knots[-1] + 1), at_knots, self.places)

    @cached_property
    def outline(self) -> tuple[Floats, Floats]:
        """Close places from end to end, and the points `near` them."""
        places = self.spaced(LONGEST_STEP * self.chain.scale)
        return places, self.near(places)

    @cached_property
    def arcs(self) -> Floats:
        """The places where each arc within the limits starts and ends: (K, 2). One across 1 is two."""
        places, q = self.outline
        low, high = _shares_within(self.chain, q)
        starts, ends = (places[:-1] + share * np.diff(places) for share in (low, high))
        inside = low <= high
        # A step continues the arc of the one before if that is inside to its end, and this from its start.
        continues = inside[:-1] & inside[1:] & (high[:-1] == 1) & (low[1:] == 0)
        opens, closes = inside & ~np.append(False, continues), inside & ~np.append(continues, False)
        return np.column_stack([starts[opens], ends[closes]])

    def place_of(self, q: Floats) -> tuple[float, float]:
        """The place where the curve comes closest to q, and how close."""
        return closest_place(self.chain, *self.outline, q)


def closest_place(chain: Chain, places: Floats, points: Floats, q: Floats) -> tuple[float, float]:
    """The place where straight steps between these points come closest to q, and how close."""
    steps, away = np.diff(points, axis=0) / chain.scale, chain.difference(q, points[:-1])
    shares = np.clip(dot(away, steps) / np.maximum(dot(steps, steps), TINY), 0, 1)
    gaps = norm(away - shares[:, None] * steps)
    i = int(gaps.argmin())
    return float(places[i] + shares[i] * (places[i + 1] - places[i])), float(gaps[i])


def exact(constraint: Constraint, guesses: Floats) -> Floats:
    """The solution beside each guess, or the pose that comes closest to one."""
    return _settled(constraint, guesses)[0]


def solved(constraint: Constraint, guesses: Floats) -> Floats:
    """The solution beside each guess, or NaN if there is none."""
    q, arrived = _settled(constraint, guesses)
    return np.where(arrived[:, None], q, np.nan)


def _settled(constraint: Constraint, guesses: Floats) -> tuple[Floats, Bools]:
    """The guesses taken onto the curve, and which arrived. Where Newton's steps fail, `polish` takes over."""
    q, _, arrived = constraint.settled(guesses, steps=4)
    if len(late := np.flatnonzero(~arrived)):
        q[late], e = polish(constraint.chain, constraint.target.repeated(len(late)), guesses[late])
        arrived[late] = norm(e) <= constraint.slack
    return q, arrived


def _shares_within(chain: Chain, q: Floats) -> tuple[Floats, Floats]:
    """From where to where each step between these points is within the limits, as shares of it."""
    low, high = stops(chain) + np.array([[-ON_THE_LIMIT], [ON_THE_LIMIT]]) * chain.scale
    start, step = q[:-1], np.diff(q, axis=0)
    # Of the copies of a revolute joint's range a whole turn apart, the one that is nearest.
    bounded = chain.wraps & np.isfinite(low) & np.isfinite(high)
    middle = (np.where(bounded, low, 0) + np.where(bounded, high, 0)) / 2
    whole_turns = np.where(bounded, np.rint((start + step / 2 - middle) / TURN), 0.0)
    start = start - TURN * whole_turns
    step = np.where(np.abs(step) < _LEAST_STEP, _LEAST_STEP, step)
    enters, leaves = within_box(start, step, low, high)
    return np.maximum(enters, 0), np.minimum(leaves, 1)
