"""Bounding trees, by which a search looks closely only where two things are near each other.

A link's tree has spheres around spheres. A mesh's has boxes around triangles, and a plain solid is one leaf.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Any

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.vectors import norm

# Each level of a tree halves its groups up to so many times, which gives up to eight children.
_HALVINGS = 3
NO_CHILD = -1


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes, on the last axis of each array, with the root first. Each is a box or cylinder in a `skin`.

    A sphere is a box of no size whose skin is its radius.

    Attributes:
        slack: How much farther away than the node the nearest of its leaves can be. A leaf has none.
        children: (8, nodes), filled up with `NO_CHILD`.
        corners: (3, 3, nodes), from the centre. A leaf that `is_triangle` is these, and not its box.
        lag: For the rail of a sliding joint at q, which stretches. The centre is lag·q back along the axis.
        growth: And the skin is thicker by growth·|q|.
    """

    centre: Floats
    half: Floats
    skin: Floats
    is_cylinder: Bools
    slack: Floats
    children: Ints
    is_triangle: Bools
    corners: Floats
    lag: Floats
    growth: Floats

    def __len__(self) -> int:
        return len(self.skin)

    def spheres(self, slid: Floats) -> Floats:
        """The x, y, z and radius of the leaves that are spheres, with a rail's joint moved by this vector."""
        rows = np.column_stack(
            [self.centre.T - np.outer(self.lag, slid), self.skin + self.growth * norm(slid)]
        )
        return rows.compress((self.slack == 0) & ~self.half.any(axis=0), axis=0)


def _nodes(centres: Floats, skins: Floats, **given: Any) -> Tree:
    """Nodes at these centres (N, 3). But for what is given, they are spheres and leaves."""
    count = len(centres)
    numbers, flags = np.zeros(count), np.zeros(count, bool)
    usual = Tree(
        centre=centres.T,
        half=np.zeros((3, count)),
        skin=skins,
        is_cylinder=flags,
        slack=numbers,
        children=np.full((2**_HALVINGS, count), NO_CHILD),
        is_triangle=flags,
        corners=np.zeros((3, 3, count)),
        lag=numbers,
        growth=numbers,
    )
    return replace(usual, **given)


def solid_tree(half: Sequence[float], skin: float = 0.0, *, is_cylinder: bool = False) -> Tree:
    """The tree of one box or cylinder about the origin."""
    return _nodes(
        np.zeros((1, 3)),
        np.array([skin]),
        half=np.array([half], float).T,
        is_cylinder=np.array([is_cylinder]),
    )


def sphere_tree(spheres: Floats, travel: float = 0.0) -> Tree:
    """The tree of rows of x, y, z and radius.

    A rail's rows go on with a lag and a growth, over its `travel`.
    """
    spheres = np.pad(spheres, [(0, 0), (0, 6 - spheres.shape[1])])
    order, levels = _grouped(np.column_stack([spheres[:, :3], travel * spheres[:, 4]]))
    centres, (radii, lags, growths) = spheres[order, :3], spheres[order, 3:].T
    nodes = []
    for starts in levels[:-1]:
        group = _group_of_each(starts, len(order))
        middle, _ = _box_around(centres - radii[:, None], centres + radii[:, None], starts)
        apart = norm(centres - middle[group])
        outer = np.maximum.reduceat(apart + radii, starts)
        # A ball of this radius lies within one of the leaves. It may be negative.
        inner = np.maximum.reduceat(radii - apart, starts)
        lag, growth = _box_around(lags - growths, lags + growths, starts)
        nodes.append(_nodes(middle, outer, slack=outer - inner, lag=lag, growth=growth))
    return _stacked([*nodes, _nodes(centres, radii, lag=lags, growth=growths)], levels)


def triangle_tree(triangles: Floats, skins: Floats) -> Tree:
    """The tree of triangles (N, 3 corners, 3), each in a skin of its own."""
    order, levels = _grouped(triangles.mean(axis=1))
    triangles, skins, nodes = triangles[order], skins[order], []
    for starts in levels[:-1]:
        middle, half = _box_around(triangles.min(axis=1), triangles.max(axis=1), starts)
        skin = np.maximum.reduceat(skins, starts)
        nodes.append(_nodes(middle, skin, half=half.T, slack=2 * norm(half) + skin))
    middle, half = _box_around(triangles.min(axis=1), triangles.max(axis=1), levels[-1])
    corners = (triangles - middle[:, None]).T
    leaves = _nodes(middle, skins, half=half.T, corners=corners, is_triangle=np.ones(len(order), bool))
    return _stacked([*nodes, leaves], levels)


def forest(trees: Sequence[Tree]) -> tuple[Tree, Ints]:
    """All the trees in one table of nodes, and the index of each one's root."""
    sizes = [len(tree) for tree in trees]
    roots, nodes = np.cumsum([0, *sizes[:-1]]), _joined(trees)
    nodes.children[:] += np.where(nodes.children == NO_CHILD, 0, np.repeat(roots, sizes))
    return nodes, roots


def _joined(trees: Sequence[Tree]) -> Tree:
    return Tree(*(np.concatenate([getattr(tree, each.name) for tree in trees], -1) for each in fields(Tree)))


def _grouped(points: Floats) -> tuple[Ints, list[Ints]]:
    """An order of the points in which groups are runs, and for each level where its groups start.

    Each group is halved across its longest side, again and again. The last level has a group for each point.
    """
    count = len(points)
    order, depth = np.arange(count), math.ceil(math.log2(count))

    def starts_after(halvings: int) -> Ints:
        return np.arange(count) if halvings == depth else np.arange(2**halvings) * count // 2**halvings

    for starts in map(starts_after, range(depth)):
        placed, group = points[order], _group_of_each(starts, count)
        longest = _box_around(placed, placed, starts)[1].argmax(axis=1)
        order = order[np.lexsort([placed[np.arange(count), longest[group]], group])]
    depths = np.linspace(0, depth, math.ceil(depth / _HALVINGS) + 1).round().astype(int)
    return order, [starts_after(each) for each in depths.tolist()]


def _group_of_each(starts: Ints, count: int) -> Ints:
    return np.repeat(np.arange(len(starts)), np.diff(starts, append=count))


def _box_around(lows: Floats, highs: Floats, starts: Ints) -> tuple[Floats, Floats]:
    """The middle and the half widths of each group's box."""
    low, high = np.minimum.reduceat(lows, starts), np.maximum.reduceat(highs, starts)
    return (low + high) / 2, (high - low) / 2


def _stacked(levels: Sequence[Tree], starts: Sequence[Ints]) -> Tree:
    """The levels as one tree. A node's children are the groups of the next level that start within it."""
    first_of_level = 0
    for level, (own, below) in zip(levels, pairwise(starts), strict=False):
        first_of_level += len(level)
        firsts = np.searchsorted(below, own)
        slots = np.arange(2**_HALVINGS)[:, None]
        is_taken = slots < np.diff(firsts, append=len(below))
        level.children[:] = np.where(is_taken, first_of_level + firsts + slots, NO_CHILD)
        # Leaves that coincide would leave a node without slack, which is the mark of a leaf.
        level.slack[:] = np.maximum(level.slack, np.finfo(float).tiny)
    return _joined(levels)
