"""An arm's joint values as a planner sees them: distances, and quick looks along straight moves."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.collision.checker import Checker
from pykin.collision.sweeps import even_shares
from pykin.geometry.vectors import norm
from pykin.serial.chain import Chain

# In arm sizes: the most that any part moves from one look to the next. What they miss, `blocked` finds.
LOOK = 0.07
# In arm sizes: how much more than its margin a path keeps from obstacles, where it can.
_ROOM = 0.015
# No joint's move costs less than this share of the dearest one's, or a wrist would spin for nothing.
_LEAST_WEIGHT = 0.2


@dataclass(frozen=True, eq=False)
class JointSpace:
    checker: Checker

    @property
    def chain(self) -> Chain:
        return self.checker.carriers.chain

    @cached_property
    def weights(self) -> Floats:
        """How far a unit of each joint counts, in arm sizes.

        Those that move the most of the arm count most.
        """
        moves = self.checker.farthest_move(np.diag(self.chain.scale)) / self.chain.size
        return np.asarray(np.maximum(moves, _LEAST_WEIGHT * moves.max()) / self.chain.scale)

    @cached_property
    def roomy(self) -> "JointSpace":
        """The same space, with more room kept around the obstacles."""
        checker = self.checker
        return JointSpace(
            replace(checker, margins=checker.margins + _ROOM * self.chain.size * checker.with_obstacle)
        )

    def length(self, steps: Floats) -> Floats:
        return norm(steps * self.weights)

    def looks_free(self, starts: Floats, ends: Floats) -> Bools:
        """Which straight moves are free at a row of looks.

        Every fourth is taken first, which rules out most.
        """
        steps = ends - starts
        owners, shares = even_shares((self.length(steps) / LOOK).astype(int) + 1)
        is_free, is_first = np.ones(len(steps), bool), np.arange(len(owners)) % 4 == 0
        for batch in (is_first, ~is_first):
            own, share = owners[batch & is_free[owners]], shares[batch & is_free[owners]]
            is_free[own[self.checker.collides(starts[own] + share[:, None] * steps[own])]] = False
        return is_free

    def free_shares(self, starts: Floats, ends: Floats, most: int) -> Floats:
        """The share of each straight move that looks free from its start, within so many looks."""
        steps = ends - starts
        counts = np.ceil(self.length(steps) / LOOK).clip(1)
        looks, reached = np.arange(1, most + 1), np.minimum(counts, most)
        # Most moves end soon, so the far looks wait for the near ones.
        for batch in (looks[:3], looks[3:]):
            own, look = np.nonzero(batch <= reached[:, None])
            hits = self.checker.collides(starts[own] + (batch[look] / counts[own])[:, None] * steps[own])
            np.minimum.at(reached, own[hits], batch[look[hits]] - 1)
        return np.asarray(reached / counts)
