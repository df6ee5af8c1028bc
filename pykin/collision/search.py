"""A free path of straight moves, by RRT-Connect: trees grow from the start and the goals until they meet.

Many shoots are grown in each round, since NumPy checks a hundred poses nearly as fast as one. Their edges
are only looked at. Those of a whole path are then proved free, and any that is not is cut off.
"""

import random
from itertools import pairwise

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.collision.joint_space import JointSpace
from pykin.collision.sweeps import blocked
from pykin.geometry.vectors import dot
from pykin.stepwise import Stepwise

# Each tree grows so many shoots in a round, each of up to so many looks.
_SHOOTS, _SHOOT_LOOKS = 12, 8
# So many of the new tips, the nearest to the other tree, are reached for from there.
_REACHES, _REACH_LOOKS = 8, 40
# In arm sizes: half of the shoots aim at a place this near to a node, which finds the way out of a shelf.
_NEARBY = 0.5
_ROOT = -1


class _Trees:
    """Both trees. Each node has its joint values, its parent, and whether it is of the goals' tree."""

    def __init__(self, space: JointSpace, start: Floats, goals: Floats) -> None:
        self.space, self.q = space, np.vstack([start, goals])
        self.parents: Ints = np.full(len(self.q), _ROOT)
        self.of_goal: Bools = np.arange(len(self.q)) > 0
        self.is_alive: Bools = np.ones(len(self.q), bool)

    def nearest(self, places: Floats, of_goal: Bools) -> Ints:
        """For each place, the nearest node of the one tree or the other."""
        nodes, aims = self.q * self.space.weights, places * self.space.weights
        is_offered = self.is_alive & (self.of_goal == of_goal[:, None])
        return np.asarray(np.where(is_offered, dot(nodes, nodes) - 2 * aims @ nodes.T, np.inf).argmin(axis=1))

    def grow(self, nodes: Ints, aims: Floats, looks: int) -> tuple[Ints, Floats]:
        """Grows each node towards its aim.

        The result has the tips, and the share of the way that each got.
        """
        shares = self.space.free_shares(self.q[nodes], aims, looks)
        grown, tips = shares > 0, nodes.copy()
        tips[grown] = len(self.q) + np.arange(grown.sum())
        self.q = np.vstack([self.q, (self.q[nodes] + shares[:, None] * (aims - self.q[nodes]))[grown]])
        self.parents = np.append(self.parents, nodes[grown])
        self.of_goal = np.append(self.of_goal, self.of_goal[nodes[grown]])
        self.is_alive = np.append(self.is_alive, grown[grown])
        return tips, shares

    def lineage(self, node: int) -> list[int]:
        """The node, its parent, and so on to its root."""
        nodes = [node]
        while (parent := int(self.parents[nodes[-1]])) != _ROOT:
            nodes.append(parent)
        return nodes

    def proved_path(self, tips: tuple[int, int]) -> Floats | None:
        """The path through two tips that are in one place, or None if an edge is blocked after all."""
        first, last = map(self.lineage, sorted(tips, key=lambda tip: self.of_goal[tip]))
        if not self.is_alive[first + last].all():
            return None
        children, parents = np.array([*pairwise(first), *pairwise(last)]).T
        if not (cut := children[blocked(self.space.checker, self.q[parents], self.q[children])]).size:
            return self.q[first[::-1] + last[1:]]
        while cut.size:
            self.is_alive[cut] = False
            cut = np.flatnonzero(np.isin(self.parents, cut))
        return None


def searching(space: JointSpace, start: Floats, goals: Floats, rounds: int) -> Stepwise[Floats | None]:
    """A path's corners, or None after so many rounds. It yields before each."""
    goals = goals[np.argsort(space.length(goals - start), kind="stable")]
    for goal in goals[space.looks_free(np.tile(start, (len(goals), 1)), goals)]:
        if not blocked(space.checker, start[None], goal[None])[0]:
            return np.array([start, goal])
    trees, chance = _Trees(space, start, goals), random.Random(0)
    of_goal, window = np.arange(2 * _SHOOTS) % 2 == 1, _window(space, trees.q)
    for _ in range(rounds):
        yield
        aims = _aims(trees, of_goal, window, chance)
        tips, shares = trees.grow(trees.nearest(aims, of_goal), aims, _SHOOT_LOOKS)
        tips = tips[shares > 0]
        others = trees.nearest(trees.q[tips], ~trees.of_goal[tips])
        closest = np.argsort(space.length(trees.q[tips] - trees.q[others]), kind="stable")[:_REACHES]
        reached, shares = trees.grow(others[closest], trees.q[tips[closest]], _REACH_LOOKS)
        for meeting in zip(tips[closest][shares == 1].tolist(), reached[shares == 1].tolist(), strict=True):
            if (path := trees.proved_path(meeting)) is not None:
                return path
    return None


def _window(space: JointSpace, ends: Floats) -> Floats:
    """The lows and highs to search in: within the limits, and half a turn or a size around the ends."""
    around = np.where(space.chain.turns, np.pi, space.chain.size)
    return np.asarray(np.clip([ends.min(axis=0) - around, ends.max(axis=0) + around], *space.chain.limits))


def _aims(trees: _Trees, of_goal: Bools, window: Floats, chance: random.Random) -> Floats:
    """A place for each shoot to grow towards. The first half are anywhere, and the others near a node."""
    low, high = window
    draws = np.reshape([chance.random() for _ in range(len(of_goal) * len(low))], (-1, len(low)))
    aims = low + draws * (high - low)
    for index in range(len(aims) // 2, len(aims)):
        own = np.flatnonzero(trees.is_alive & (trees.of_goal == of_goal[index]))
        node = trees.q[own[int(chance.random() * len(own))]]
        aims[index] = node + (2 * draws[index] - 1) * _NEARBY * chance.random() / trees.space.weights
    return np.asarray(aims.clip(low, high))
