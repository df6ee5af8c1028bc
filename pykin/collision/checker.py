"""An arm among obstacles: which pairs touch, and how far the arm is from the nearest obstacle."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.collision.carriers import Carriers
from pykin.collision.distances import to_solid, to_triangles
from pykin.collision.trees import NO_CHILD, Tree, forest
from pykin.geometry.transforms import inverse

# About so many pairs, over all poses, are searched at once. That bounds the memory.
_BATCH = 20_000


@dataclass(frozen=True, eq=False)
class Shape:
    """A link, a part of one, or an obstacle. Its tree stands at `pose` in the frame of its carrier."""

    name: str
    tree: Tree
    carrier: int = 0
    pose: Floats = field(default_factory=lambda: np.eye(4))
    is_obstacle: bool = False


@dataclass(frozen=True, eq=False)
class Checker:
    """Shapes, and the pairs of them that must keep apart.

    Attributes:
        pairs: (P, 2), by the shapes' indices. The first of a pair moves, and has a tree of spheres.
        margins: For each pair, the distance at which it counts as touching.
    """

    carriers: Carriers
    shapes: Sequence[Shape]
    pairs: Ints
    margins: Floats

    def names(self, pair: int) -> tuple[str, str]:
        first, second = self.pairs[pair]
        return self.shapes[first].name, self.shapes[second].name

    def said(self, pair: int) -> str:
        """That a pair touches, in words."""
        return (" is too close to " if self.margins[pair] > 0 else " hits ").join(self.names(pair))

    @cached_property
    def with_obstacle(self) -> Bools:
        """Which pairs have an obstacle, and not two parts of the arm."""
        return np.array([self.shapes[second].is_obstacle for second in self.pairs[:, 1]], bool)

    def first_hits(self, q: Floats) -> list[int | None]:
        """For each pose, the first of the pairs that touch, if any does."""
        return [row.index(True) if True in row else None for row in self.near(q).tolist()]

    def collides(self, q: Floats) -> Bools:
        """Which poses have any pair that touches: (N, dof) → (N,)."""
        return np.asarray(self.near(q, one_is_enough=True).any(axis=1))

    def near(
        self,
        q: Floats,
        sweeps: Floats | None = None,
        asked: Bools | None = None,
        *,
        one_is_enough: bool = False,
    ) -> Bools:
        """Which pairs may touch with each joint up to `sweeps` either way from q: (N, P).

        Only the pairs that are `asked` for are looked at. Without sweeps, the answer is exact for the shapes.
        """
        found = np.zeros((len(q), len(self.pairs)), bool)
        for some in self._batches(len(q)):
            search = _Search(self, q[some], None if sweeps is None else sweeps[some])
            search.mark_near(found[some], None if asked is None else asked[some], one_is_enough)
        return found

    def clearance(self, q: Floats) -> Floats:
        """The least distance from a moving link to an obstacle, which is infinite with none: (N,)."""
        least = np.full(len(q), np.inf)
        for some in self._batches(len(q)):
            least[some] = _Search(self, q[some], None).least_gap(self.with_obstacle)
        return least

    def farthest_move(self, steps: Floats) -> Floats:
        """About the most that any part of the arm moves in these steps of the joints: (..., dof) → (...)."""
        return np.asarray(np.abs(steps) @ self._longest_levers)

    def _batches(self, count: int) -> list[slice]:
        step = _BATCH // max(len(self.pairs), 1) + 1
        return [slice(start, start + step) for start in range(0, count if len(self.pairs) else 0, step)]

    @cached_property
    def _longest_levers(self) -> Floats:
        size = self.carriers.chain.size
        of_joints = np.maximum(self.tables.levers.max(axis=1), 0.01 * size) if self.shapes else size
        return np.asarray(np.abs(self.carriers.coupling[0]) @ np.where(self.carriers.slides, 1, of_joints))

    @cached_property
    def tables(self) -> "_Tables":
        return _Tables(self)


class _Tables:
    """All that a search looks up, as arrays by node, by shape and by pair."""

    def __init__(self, checker: Checker) -> None:
        shapes, carriers = checker.shapes, checker.carriers
        self.carriers = carriers
        self.nodes, self.roots = forest([shape.tree for shape in shapes])
        self.carrier_of_shape = np.array([shape.carrier for shape in shapes])
        self.carrier_of_node = np.repeat(self.carrier_of_shape, [len(shape.tree) for shape in shapes])
        self.poses = np.array([shape.pose for shape in shapes])
        self.has_triangles, self.has_rails = bool(self.nodes.is_triangle.any()), bool(self.nodes.growth.any())
        self.axis_of_carrier = np.array([np.zeros(3), *(joint.axis for joint in carriers.joints)]).T
        self.carriers_of_pairs = self.carrier_of_shape[checker.pairs.T]

    @cached_property
    def levers(self) -> Floats:
        """The most that the centres of a node's leaves move for a unit step of a joint: (joints, nodes)."""
        nodes, carriers = self.nodes, self.carriers
        levers, spread = np.zeros((len(nodes), len(carriers.joints))), np.where(nodes.slack, nodes.skin, 0)
        for carrier in set(self.carrier_of_shape.tolist()) - {0}:
            own, turns_it = self.carrier_of_node == carrier, carriers.moved_by[carrier] & ~carriers.slides
            levers[own] = carriers.levers(carrier, nodes.centre.T[own]) + np.outer(spread[own], turns_it)
        return levers.T.copy()

    @cached_property
    def between(self) -> Bools:
        """Which joints move the shapes of each pair against each other: (P, joints).

        A rail stretches with its own slide, so that slide counts even where it moves both shapes.
        """
        first, second = self.carriers.moved_by[self.carriers_of_pairs]
        return np.asarray((first ^ second) | (first & self.carriers.slides & self.has_rails))


class _Search:
    """One descent of the trees, for many poses and pairs at once.

    A row is a pose with a pair. The search holds three lists: a row, and a node from each of its two trees.
    """

    def __init__(self, checker: Checker, q: Floats, sweeps: Floats | None) -> None:
        self.checker, self.tables, self.nodes = checker, checker.tables, checker.tables.nodes
        self.values = checker.carriers.values(q)
        self.sweeps = None if sweeps is None else sweeps @ np.abs(checker.carriers.coupling[0])
        self.frames = checker.carriers.frames(q)[:, self.tables.carrier_of_shape] @ self.tables.poses

    def mark_near(self, found: Bools, asked: Bools | None, one_is_enough: bool) -> None:
        """Sets `found` for the pairs that come within their margin."""
        checker, tables = self.checker, self.tables
        limits = np.broadcast_to(checker.margins, found.shape) + self._swing_of_slides()
        doubtful = self._root_gaps() <= limits + self._root_motion()
        poses, pairs = np.nonzero(doubtful if asked is None else doubtful & asked)
        rows, first, second = self._start(poses, pairs)
        limits = limits[poses, pairs]
        sweeps = None if self.sweeps is None else (self.sweeps[poses] * tables.between[pairs]).T
        # A hit ends the search of its whole pose if one is enough, and otherwise only that of its pair.
        questions = poses if one_is_enough else rows
        is_answered = np.zeros(len(found) if one_is_enough else len(rows), bool)
        while len(rows):
            gaps, slack = self._gaps(rows, first, second)
            gaps -= limits[rows]
            if sweeps is not None:
                levers = tables.levers.take(first, 1) + tables.levers.take(second, 1)
                gaps -= (sweeps.take(rows, 1) * levers).sum(axis=0)
            sure = rows[gaps + slack <= 0]
            found[poses[sure], pairs[sure]] = is_answered[questions[sure]] = True
            is_open = (gaps <= 0) & ~is_answered[questions[rows]]
            rows, first, second = self._descended(rows[is_open], first[is_open], second[is_open])

    def least_gap(self, counted: Bools) -> Floats:
        """Each pose's least distance over the pairs that are counted, by branch and bound."""
        poses, pairs = np.nonzero(np.broadcast_to(counted, (len(self.frames), len(counted))))
        rows, first, second = self._start(poses, pairs)
        least = np.full(len(self.frames), np.inf)
        while len(rows):
            gaps, slack = self._gaps(rows, first, second)
            np.minimum.at(least, poses[rows], gaps + slack)
            is_open = gaps < least[poses[rows]]
            rows, first, second = self._descended(rows[is_open], first[is_open], second[is_open])
        return least

    def _root_gaps(self) -> Floats:
        """The distance between the two roots of each pair in each pose, which rules out most: (N, P)."""
        nodes, roots, (first, second) = self.nodes, self.tables.roots, self.checker.pairs.T
        centres = np.einsum("nsij,js->ins", self.frames[..., :3, :3], nodes.centre[:, roots])
        centres += self.frames[..., :3, 3].transpose(2, 0, 1)
        # A root is either a sphere, which looks the same from any side, or else fixed in the world.
        turned = self.tables.poses[second, :3, :3]
        offsets = np.einsum("pji,jnp->inp", turned, centres[..., first] - centres[..., second])
        a, b = roots[first], roots[second]
        gaps = to_solid(offsets, nodes.half[:, None, b], nodes.is_cylinder[b]) - nodes.skin[a] - nodes.skin[b]
        return np.where(nodes.growth[a] + nodes.growth[b], -np.inf, gaps) if self.tables.has_rails else gaps

    def _root_motion(self) -> Floats | float:
        if self.sweeps is None:
            return 0.0
        tables = self.tables
        levers = tables.levers[:, tables.roots[self.checker.pairs]].sum(axis=2)
        return np.asarray(self.sweeps @ (levers * tables.between.T))

    def _swing_of_slides(self) -> Floats | float:
        """What the levers leave out: a slide that is out by d adds d to the lever of each turn before it."""
        carriers = self.checker.carriers
        if self.sweeps is None or not carriers.slides.any():
            return 0.0
        extensions = (np.abs(self.values) + self.sweeps) * carriers.slides
        extra_levers = (extensions @ carriers.moved_by[1:]) * ~carriers.slides
        return np.asarray((self.sweeps * extra_levers) @ self.tables.between.T)

    def _start(self, poses: Ints, pairs: Ints) -> tuple[Ints, Ints, Ints]:
        """The search's first lists. It keeps T_second_first for each row."""
        first, second = self.checker.pairs[pairs].T
        T_second_first = inverse(self.frames[poses, second]) @ self.frames[poses, first]
        self.poses, self.relative = poses, T_second_first[:, :3].transpose(1, 2, 0).copy()
        return np.arange(len(poses)), self.tables.roots[first], self.tables.roots[second]

    def _gaps(self, rows: Ints, first: Ints, second: Ints) -> tuple[Floats, Floats]:
        """The distance between two nodes, and how much more that between their nearest leaves can be."""
        nodes, T = self.nodes, self.relative.take(rows, 2)
        (own, own_skin, own_slack), (other, skin, slack) = (self._placed(rows, at) for at in (first, second))
        offsets = T[:, 0] * own[0] + T[:, 1] * own[1] + T[:, 2] * own[2] + T[:, 3] - other
        distances = to_solid(offsets, nodes.half.take(second, 1), nodes.is_cylinder[second])
        if self.tables.has_triangles and (flat := nodes.is_triangle[second]).any():
            distances[flat] = to_triangles(offsets[:, flat], nodes.corners.take(second[flat], 2))
        return distances - own_skin - skin, own_slack + slack

    def _placed(self, rows: Ints, at: Ints) -> tuple[Floats, Floats, Floats]:
        """The centres, skins and slacks of nodes, with any rail stretched as its joint has it."""
        nodes, tables = self.nodes, self.tables
        centres, skins, slacks = nodes.centre.take(at, 1), nodes.skin[at], nodes.slack[at]
        if not tables.has_rails:
            return centres, skins, slacks
        carriers = tables.carrier_of_node[at]
        out = self.values[self.poses[rows], carriers - 1]
        grown = nodes.growth[at] * np.abs(out)
        centres = centres - nodes.lag[at] * out * tables.axis_of_carrier[:, carriers]
        return centres, skins + grown, np.where(slacks, slacks + 2 * grown, 0)

    def _descended(self, rows: Ints, first: Ints, second: Ints) -> tuple[Ints, Ints, Ints]:
        """The lists with the vaguer of each two nodes replaced by its children."""
        opens_first = self.nodes.slack[first] >= self.nodes.slack[second]
        children = self.nodes.children.take(np.where(opens_first, first, second), 1)
        is_child = children != NO_CHILD
        parents, children = np.nonzero(is_child)[1], children[is_child]
        opens_first = opens_first[parents]
        return (
            rows[parents],
            np.where(opens_first, children, first[parents]),
            np.where(opens_first, second[parents], children),
        )
