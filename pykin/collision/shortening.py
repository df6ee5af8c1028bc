"""A free path made short: corners are cut, and those that are left are pulled taut."""

import numpy as np

from pykin.arrays import Floats
from pykin.collision.joint_space import JointSpace
from pykin.collision.sweeps import blocked
from pykin.stepwise import Stepwise

# Shortcuts are looked for among the corners, and so many more points at even steps along the path.
_POINTS = 7
# A move that grazes an obstacle counts as so much longer than one that keeps its distance.
_GRAZING = 1.2
# A shortcut must save at least this many arm sizes, or it is not worth a corner.
_CORNER = 0.03
# A corner is pulled by these shares of the way to the line between its neighbours, so many times over.
_PULLS, _ROUNDS = np.array([1, 0.6, 0.3, 0.1]), 3


def shortening(space: JointSpace, path: Floats) -> Stepwise[Floats]:
    """A path between the same ends that is proved free, if this one is. It yields between its steps."""
    if len(path) > 2:
        path = _with_shortcuts(space, path)
        for _ in range(_ROUNDS):
            yield
            path = _pulled(space, _pulled(space, path, 1), 2)
        yield
        path = _with_shortcuts(space, path)
    return path


def _costs(space: JointSpace, starts: Floats, ends: Floats) -> Floats:
    """The length of each straight move: more if it grazes an obstacle, and infinite if it looks blocked."""
    factors = np.where(space.looks_free(starts, ends), _GRAZING, np.inf)
    free = np.flatnonzero(np.isfinite(factors))
    factors[free[space.roomy.looks_free(starts[free], ends[free])]] = 1
    return np.asarray(factors * (space.length(ends - starts) + _CORNER))


def _with_shortcuts(space: JointSpace, path: Floats) -> Floats:
    """The cheapest way from point to later point of the path."""
    gone = np.append(0, space.length(np.diff(path, axis=0)).cumsum())
    places = np.union1d(gone, np.linspace(0, gone[-1], _POINTS + 2)[1:-1])
    points = np.column_stack([np.interp(places, gone, values) for values in path.T])
    first, last = np.triu_indices(len(points), 1)
    costs = np.full((len(points),) * 2, np.inf)
    costs[first, last] = _costs(space, points[first], points[last])
    # The path's own steps are known to be free.
    is_proved = np.eye(len(points), k=1, dtype=bool)
    costs[is_proved] = np.minimum(costs[is_proved], _GRAZING * (np.diff(places) + _CORNER))
    while True:
        stops = _cheapest_stops(costs)
        doubtful = ~is_proved[stops[:-1], stops[1:]]
        first, last = np.array(stops[:-1])[doubtful], np.array(stops[1:])[doubtful]
        is_blocked = blocked(space.checker, points[first], points[last])
        if not is_blocked.any():
            return points[stops]
        is_proved[first, last] = ~is_blocked
        costs[first[is_blocked], last[is_blocked]] = np.inf


def _cheapest_stops(costs: Floats) -> list[int]:
    """The indices on the cheapest way from the first point to the last, which only ever goes on."""
    totals, ways = [0.0], [[0]]
    for point in range(1, len(costs)):
        before = int((totals + costs[:point, point]).argmin())
        totals.append(totals[before] + costs[before, point])
        ways.append([*ways[before], point])
    return ways[-1]


def _pulled(space: JointSpace, path: Floats, first: int) -> Floats:
    """The path with every other corner, from the `first`, moved towards the line between its neighbours."""
    inner, dof = np.arange(first, len(path) - 1, 2), path.shape[1]
    if not len(inner):
        return path
    before, corners, after = (path[inner + step, None] for step in (-1, 0, 1))
    back, on = space.length(corners - before), space.length(after - corners)
    on_line = before + (after - before) * (back / (back + on))[..., None]
    # It may stay, go some of the way with all joints, or go all or half of the way with one joint.
    shares = np.vstack([np.zeros(dof), np.outer(_PULLS, np.ones(dof)), np.eye(dof), np.eye(dof) / 2])
    tried = corners + shares * (on_line - corners)
    neighbours = np.broadcast_to([before, after], (2, *tried.shape))
    costs = _costs(space, neighbours.reshape(-1, dof), np.tile(tried.reshape(-1, dof), (2, 1)))
    best = tried[np.arange(len(inner)), costs.reshape(2, *tried.shape[:2]).sum(axis=0).argmin(axis=1)]
    is_blocked = blocked(space.checker, neighbours[:, :, 0].reshape(-1, dof), np.tile(best, (2, 1)))
    is_free, pulled = ~is_blocked.reshape(2, -1).any(axis=0), path.copy()
    pulled[inner[is_free]] = best[is_free]
    return pulled
