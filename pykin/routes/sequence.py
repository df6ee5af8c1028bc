"""The best sequence of branches across joint moves, as a shortest path.

Each stretch has a *node* for each branch, and for each choice of whole turns that keeps it within the limits.
The cost of a node is its time, and that of an edge the time of the joint move. One pass from the end finds
the cheapest way on from every node.

A joint that can go round more than once multiplies the nodes. So it is first taken to go the short way. Only
if that winds it past a limit are its turns counted, and the pass is made again.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.rotations import TURN
from pykin.routes.demands import Demands
from pykin.routes.linking import step_sizes
from pykin.routes.timing import joint_move_seconds
from pykin.routes.tracks import Tracks
from pykin.serial.limits import widened_limits
from pykin.stepwise import Stepwise

# In seconds: what it costs to end a closed path in another branch, to have a fault, and to stop short.
_ASTRAY, FAULT, _STOPPING = 1e4, 1e6, 1e9
# So many choices of whole turns are tried for one joint. A pass pauses after so many edges.
_MOST_TURNS, _AT_ONCE = 4, 20_000
# In radians or arm sizes: poses this near to each other are the same.
SAME = 1e-4


class Choice(NamedTuple):
    """For each stretch that a route gets to: its branch, and the angles that are added to that, (S, dof)."""

    columns: Ints
    shifts: Floats
    cost: float


class _Nodes(NamedTuple):
    columns: Ints
    shifts: Floats
    costs: Floats


@dataclass(eq=False)
class Sequences:
    """The search.

    Attributes:
        costs: Those of each stretch in each branch, but for its limits: (stretches, K).
        has_node_per_turn: For each joint, whether its turns are counted, or it goes the short way.
        blocked: For the joint move after a stretch, those that collide: two branches, and the joints' steps.
    """

    tracks: Tracks
    demands: Demands
    costs: Floats
    blocked: dict[int, list[tuple[int, int, Floats]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        chain = self.tracks.path.chain
        self.has_node_per_turn: Bools = ~chain.wraps | (np.diff(chain.limits, axis=0)[0] < TURN)

    @cached_property
    def _turns(self) -> tuple[Floats, Floats]:
        return turns_within_limits(self.tracks, *self.tracks.extremes)

    @cached_property
    def _travel_weight(self) -> float:
        """Of equally quick moves, the shortest is taken.

        Nor is an elbow swung over to save a moment on a line.
        """
        return 1e-8 if self.tracks.path.is_joint_move.all() else 0.05

    def best(self, most: int | None) -> Stepwise[list[Choice]]:
        """The best choice from each branch of the first target, or only so many of the cheapest."""
        if self.tracks.path.points.joints is not None:
            return [Choice(np.zeros(len(self.costs), int), np.zeros_like(self.tracks.q[:, 0]), 0)]
        while True:
            choices, winds = list[Choice](), np.zeros(len(self.has_node_per_turn), bool)
            for choice in sorted((yield from self._shortest_paths()), key=lambda each: each.cost)[:most]:
                unwound, is_past = self._unwound(choice)
                choices, winds = [*choices, unwound], winds | is_past
            if not winds.any() or len(self.costs) == 1:
                return choices
            self.has_node_per_turn = self.has_node_per_turn | winds

    def _nodes(self, stretch: int) -> _Nodes:
        tracks, columns = self.tracks, np.flatnonzero(self.tracks.reached[stretch])
        fewest, most = (each[stretch, columns] for each in self._turns)
        costs = self.costs[stretch, columns] + FAULT * (fewest > most).any(axis=1)
        usual = _usual_turns(tracks, tracks.q[tracks.firsts[stretch], columns], fewest, most)
        counts = np.where(
            self.has_node_per_turn & np.isfinite(most - fewest), np.clip(most - fewest + 1, 1, _MOST_TURNS), 1
        )
        if (counts == 1).all():
            return _Nodes(columns, TURN * usual, costs)
        lowest = np.where(counts > 1, np.clip(usual - counts // 2, fewest, most - counts + 1), usual)
        options = np.array(list(product(*map(range, counts.max(axis=0).astype(int)))))
        which, option = np.nonzero((options < counts[:, None]).all(axis=2))
        return _Nodes(columns[which], TURN * (lowest[which] + options[option]), costs[which])

    def _shortest_paths(self) -> Stepwise[list[Choice]]:
        tracks, work = self.tracks, 0
        count = int(np.append(tracks.reached.any(axis=1), False).argmin())
        nodes, onward = list[_Nodes](), list[Ints]()
        starts = np.flatnonzero(tracks.reached[0])
        # A closed path should end as it began, so it has a column of costs for each start.
        to_go = np.zeros((0, len(starts) if tracks.path.points.closed else 1))
        for stretch in reversed(range(count)):
            own = self._nodes(stretch)
            ends = tracks.q[tracks.lasts[stretch], own.columns] + own.shifts
            goes_through = ~np.isnan(ends[:, 0])
            # To stop short costs a great deal, and the more the sooner that is.
            left = 1 - (tracks.firsts[stretch] + tracks.reached[stretch, own.columns]) / len(tracks.places)
            costs = np.repeat((_STOPPING * (left + (left > 0)))[:, None], to_go.shape[1], axis=1)
            successors = np.full(costs.shape, -1)
            if nodes:
                totals = self._edges(stretch, own, ends, nodes[-1])[goes_through, :, None] + to_go
                successors[goes_through], costs[goes_through] = totals.argmin(axis=1), totals.min(axis=1)
                work += totals.size + _AT_ONCE // 100
            elif tracks.path.points.closed:
                costs += _ASTRAY * (step_sizes(tracks.path.chain, ends[:, None], tracks.q[0, starts]) > SAME)
            to_go = costs + own.costs[:, None]
            nodes.append(own)
            onward.append(successors)
            if work > _AT_ONCE:
                work = 0
                yield
        choices = []
        for index, start in enumerate(starts.tolist()):
            aim = index % to_go.shape[1]
            node, taken = int(np.where(nodes[-1].columns == start, to_go[:, aim], np.inf).argmin()), []
            for own, successors in zip(reversed(nodes), reversed(onward), strict=True):
                taken.append((own.columns[node], own.shifts[node]))
                if (node := successors[node, aim]) < 0:
                    break
            columns, shifts = map(np.array, zip(*taken, strict=True))
            choices.append(Choice(columns, shifts, float(to_go[nodes[-1].columns == start, aim].min())))
        return choices

    def _edges(self, stretch: int, own: _Nodes, ends: Floats, following: _Nodes) -> Floats:
        """The cost of the joint move from each node of a stretch to each of the next."""
        starts = self.tracks.q[self.tracks.firsts[stretch + 1], following.columns] + following.shifts
        costs = joint_move_seconds(ends, starts, self.demands, ~self.has_node_per_turn, self._travel_weight)
        for first, second, step in self.blocked.get(stretch, ()):
            some, others = np.flatnonzero(own.columns == first), np.flatnonzero(following.columns == second)
            is_same = np.abs(self.steps(ends[some, None], starts[others]) - step).max(axis=2) < SAME
            costs[np.ix_(some, others)] += FAULT * is_same
        return costs

    def steps(self, starts: Floats, ends: Floats) -> Floats:
        """How far each joint goes. One whose turns are not counted goes the short way."""
        return np.asarray(ends - starts - TURN * np.rint((ends - starts) / TURN) * ~self.has_node_per_turn)

    def _unwound(self, choice: Choice) -> tuple[Choice, Bools]:
        """The choice with the turns of the joints that go the short way, and which of those pass a limit."""
        tracks, (columns, shifts, cost) = self.tracks, choice
        stretches = np.arange(len(columns))
        starts, ends = (tracks.q[rows[stretches], columns] + shifts for rows in (tracks.firsts, tracks.lasts))
        shifts = shifts.copy()
        shifts[1:] += (self.steps(ends[:-1], starts[1:]) - (starts[1:] - ends[:-1])).cumsum(axis=0)
        lows, highs = tracks.extremes[:, stretches, columns] + shifts
        fewest, most = turns_within_limits(tracks, lows.min(axis=0), highs.max(axis=0))
        turns = _usual_turns(tracks, starts[0], fewest, most) * ~self.has_node_per_turn
        return Choice(columns, TURN * (np.rint(shifts / TURN) + turns), cost), (
            fewest > most
        ) & ~self.has_node_per_turn


def turns_within_limits(tracks: Tracks, lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
    """The fewest and the most whole turns that bring each range within its joint's limits.

    If none do, the fewest are more than the most.
    """
    chain = tracks.path.chain
    low, high = widened_limits(chain)
    fits = (lows >= low) & (highs <= high)
    fewest, most = np.ceil((low - lows) / TURN), np.floor((high - highs) / TURN)
    return np.where(chain.wraps, fewest, 1.0 * ~fits), np.where(chain.wraps, most, 0)


def _usual_turns(tracks: Tracks, starts: Floats, fewest: Floats, most: Floats) -> Floats:
    """The turns that bring each start nearest to zero: within the limits all along, or else at first."""
    fits, alone = fewest <= most, turns_within_limits(tracks, starts, starts)
    fewest, most = np.where(fits, fewest, alone[0]), np.where(fits, most, alone[1])
    nearest = -np.rint(starts / TURN) * tracks.path.chain.wraps
    return np.asarray(np.where(fewest <= most, np.minimum(np.maximum(nearest, fewest), most), nearest))
