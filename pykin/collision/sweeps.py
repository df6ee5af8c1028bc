"""Whole moves, checked between their samples too, so that no thin wall is jumped.

In a stretch of a move, no shape goes farther than its levers allow. If every pair is farther apart than that
in the middle of the stretch, all of it is free. Any other stretch is divided, and tried again.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.collision.checker import Checker
from pykin.motion.polynomials import Move
from pykin.motion.tool_moves import ToolMove

# In arm sizes. A stretch in which the arm moves less than this, and may still touch, is taken to.
RESOLUTION = 5e-4
# A straight move starts as stretches of this many arm sizes, and a piece of any other as so many stretches.
_FIRST_STRETCH, _STRETCHES = 0.15, 8
# The parts that a stretch is divided into, and how often at most.
_PARTS, _MOST_ROUNDS = 4, 12
# A stretch is sampled at these half widths from its middle: just inside, since a piece may end there.
_SAMPLED = np.array([-1 + 1e-9, 0, 1 - 1e-9])

# For stretches, by their owners, middles and half widths: the joints in the middle, and how far they stray.
_Bounds = Callable[[Ints, Floats, Floats], tuple[Floats, Floats]]


class Contact(NamedTuple):
    """At a `time`, a pair of shapes begins to touch."""

    time: float
    pair: int


def blocked(checker: Checker, starts: Floats, ends: Floats) -> Bools:
    """Which of the straight moves of the joints, from each start to its end, touch anything: (N,)."""
    steps = ends - starts

    def bounds(owners: Ints, middles: Floats, halves: Floats) -> tuple[Floats, Floats]:
        return starts[owners] + middles[:, None] * steps[owners], halves[:, None] * np.abs(steps[owners])

    counts = (checker.farthest_move(steps) / (_FIRST_STRETCH * checker.carriers.chain.size)).astype(int) + 1
    owners, middles = even_shares(counts)
    times = _first_times(checker, bounds, owners, middles, 0.5 / counts[owners], earliest=False)
    return np.asarray(np.isfinite(times).any(axis=1))


def even_shares(counts: Ints) -> tuple[Ints, Floats]:
    """The middles of so many equal parts of each of several wholes: which whole, and at what share of it.

    >>> even_shares(np.array([1, 2]))
    (array([0, 1, 1]), array([0.5 , 0.25, 0.75]))
    """
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, (np.arange(len(owners)) - (counts.cumsum() - counts)[owners] + 0.5) / counts[owners]


def contact_times(checker: Checker, move: Move | ToolMove, edges: Floats) -> Floats:
    """When each pair first touches between each two of the times `edges`, or infinity: (edges − 1, P)."""
    pieces = np.linspace(move.times[:-1], move.times[1:], _STRETCHES + 1).ravel()
    # A track's points crowd where the joints have to hurry.
    times = np.union1d(np.append(pieces, edges), move.track_times if isinstance(move, ToolMove) else [])
    # A move of no duration still needs one stretch.
    times = times[(times >= edges[0]) & (times <= edges[-1])].repeat(1 if edges[0] < edges[-1] else 2)
    middles, halves = (times[:-1] + times[1:]) / 2, np.diff(times) / 2
    owners = np.searchsorted(edges[1:-1], middles)
    return _first_times(checker, partial(_bounds_of, move), owners, middles, halves, earliest=True)


def touching_pairs(checker: Checker, move: Move, pieces: Ints) -> Ints:
    """For some short pieces of a move, by their indices, a pair that touches in each, or else −1."""
    starts, ends, owners = move.times[pieces], move.times[pieces + 1], np.arange(len(pieces))
    bounds = partial(_bounds_of, move)
    times = _first_times(checker, bounds, owners, (starts + ends) / 2, (ends - starts) / 2, earliest=False)
    return np.asarray(np.column_stack([np.full(len(pieces), np.inf), times]).argmin(axis=1) - 1)


def _bounds_of(move: Move | ToolMove, owners: Ints, middles: Floats, halves: Floats) -> tuple[Floats, Floats]:
    times = middles + np.outer(_SAMPLED, halves)
    q, rates, accelerations = np.reshape(move.sample(times), (3, *times.shape, -1))
    # By Taylor's theorem, a joint strays by at most |q̇|·h + max|q̈|·h²/2.
    h = halves[:, None]
    taylor = np.abs(rates[1]) * h + np.abs(accelerations).max(axis=0) * h**2 / 2
    return q[1], np.fmax(taylor, np.abs(q - q[1]).max(axis=0))


def contacts(checker: Checker, move: Move | ToolMove, start: float, end: float) -> list[Contact]:
    """The first contact with each thing that the arm touches between two times of a move, in their order."""
    (times,) = contact_times(checker, move, np.array([start, end]))
    found: dict[str, Contact] = {}
    for pair in np.argsort(times, kind="stable")[: np.isfinite(times).sum()].tolist():
        found.setdefault(checker.names(pair)[1], Contact(float(times[pair]), pair))
    return list(found.values())


def _first_times(
    checker: Checker, bounds: _Bounds, owners: Ints, middles: Floats, halves: Floats, *, earliest: bool
) -> Floats:
    """For each owner of stretches and each pair, a time at which it touches, or infinity.

    Unless the `earliest` of each pair is wanted, an owner is done at the first that is found.
    """
    times = np.full((owners.max(initial=-1) + 1, len(checker.pairs)), np.inf)
    asked = np.ones((len(owners), len(checker.pairs)), bool)
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        if not len(owners):
            break
        q, sweeps = bounds(owners, middles, halves)
        near = checker.near(q, sweeps, asked)
        is_fine = checker.farthest_move(sweeps) < RESOLUTION * checker.carriers.chain.size
        # A stretch that is too short to divide counts as touching. A longer one does if its middle touches.
        touches, doubtful = near.copy(), near.any(axis=1) & ~is_fine & (rounds_left > 0)
        touches[doubtful] = checker.near(q[doubtful], None, near[doubtful])
        rows, pairs = np.nonzero(touches)
        np.minimum.at(times, (owners[rows], pairs), middles[rows])
        if earliest:
            near &= (middles - halves)[:, None] < times[owners]
        else:
            near &= np.isinf(times[owners]).all(axis=1, keepdims=True)
        again = np.flatnonzero(near.any(axis=1) & doubtful)
        offsets = np.outer(halves[again], (2 * np.arange(_PARTS) + 1) / _PARTS - 1)
        middles, again = (middles[again, None] + offsets).ravel(), again.repeat(_PARTS)
        owners, halves, asked = owners[again], halves[again] / _PARTS, near[again]
    return times
