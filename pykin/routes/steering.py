"""Poses along a path by Newton's method, for an arm whose solutions cannot all be listed.

Each pose is the nearest to the one before. If that runs into trouble and the arm has joints to spare, a beam
search also tries swings along the self-motion, and keeps the cheapest few poses at each step.
"""

from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.vectors import dot
from pykin.ik.methods import usual_rank
from pykin.ik.polish import polish
from pykin.ik.problem import problem_of
from pykin.ik.solutions import accepted
from pykin.ik.target import Targets, error, jacobian_for
from pykin.motion.polynomials import hermite
from pykin.routes.demands import Demands
from pykin.routes.linking import MOST_SAMPLES, STEP, cuts, is_joined, step_sizes
from pykin.routes.path import Path
from pykin.serial.chain import Chain
from pykin.stepwise import Stepwise

# In arm sizes and radians: the search's steps along the path, with joints to spare and without.
_STRIDE = {True: 0.05, False: 0.015}
# In radians or arm sizes: a swing in one step, the size of a cell that holds one pose, and the longest step.
_SWING, _CELL, _LEAP = 0.13, 0.12, 1.2
# So many poses are kept for each start. At most so many directions of the self-motion are tried.
_BEAM, _MOST_DIRECTIONS = 14, 3
# Nearer than this to a limit, or with a singular value below this, a pose begins to cost more.
_ROOM, _LEAST_SINGULAR_VALUE = 0.12, 0.04
# What a pose costs that is past a limit or collides. A step costs the square of its length.
_FAULT = 1e3
_NEWTON_STEPS, _AT_ONCE = 25, 4000
# A step that is too long is cut into so many parts, in so many rounds at most.
_PARTS, _ROUNDS = 4, 6


class _Beam(NamedTuple):
    """Poses at one step.

    Each has the index of its start, of its pose at the step before, and its cost so far.
    """

    q: Floats
    starts: Ints
    parents: Ints
    costs: Floats


def on_targets(chain: Chain, targets: Targets, seeds: Floats, steps: int = _NEWTON_STEPS) -> Floats:
    """The solution that each seed leads to, or else NaN: (N, dof)."""
    found, is_seed = np.full(seeds.shape, np.nan), ~np.isnan(seeds[:, 0])
    q, misses = polish(chain, targets[is_seed], seeds[is_seed], steps, roots_only=True)
    errors, slack = error(misses), problem_of(chain, targets.task).slack
    solves = accepted(chain, usual_rank(chain, targets.task), targets[is_seed], q, errors) | (errors <= slack)
    found[is_seed] = np.where(solves[:, None], q, np.nan)
    return found


def steered(path: Path, demands: Demands, places: Floats, starts: Floats) -> Stepwise[Floats]:
    """The joint values along a stretch without joint moves, from each of the starts: (M, K, dof)."""
    chain, spans = path.chain, path.span_to(places)
    spare = min(chain.dof - usual_rank(chain, path.points.targets.task), _MOST_DIRECTIONS)
    strides = ((spans - spans[0]) / _STRIDE[spare > 0]).astype(int)
    rows = np.union1d(np.unique(strides, return_index=True)[1], len(places) - 1)
    coarse, costs = yield from _searched(path, demands, places[rows], starts, 0)
    if spare and len(again := np.flatnonzero(costs >= _FAULT)):
        coarse[:, again], _ = yield from _searched(path, demands, places[rows], starts[again], spare)
    seeds = np.full((len(places), *starts.shape), np.nan)
    # Points that coincide still need a rising clock.
    clock = spans + 1e-9 * np.arange(len(places))
    for column, count in enumerate((~np.isnan(coarse[..., 0])).sum(axis=0).tolist()):
        known, end = coarse[:count, column], rows[min(count, len(rows) - 1)] + 1
        seeds[:end, column] = known[-1]
        if count > 1:
            slopes = np.gradient(known, clock[rows[:count]], axis=0)
            seeds[:end, column] = hermite(clock[rows[:count]], known, slopes).sample(clock[:end])[0]
    return (yield from _polished(path, places, seeds))


def _searched(
    path: Path, demands: Demands, places: Floats, starts: Floats, spare: int
) -> Stepwise[tuple[Floats, Floats]]:
    """The cheapest of the ways from each start that get farthest, and its cost.

    It is infinite if that stops.
    """
    chain, targets, every = path.chain, path.at(places), np.arange(len(starts))
    beams, grips = [_Beam(starts, every, every, np.zeros(len(starts)))], path.points.grips[places.astype(int)]
    for step in range(1, len(places)):
        yield
        beam, count = beams[-1], len(beams[-1].q)
        _, values, Vt = np.linalg.svd(jacobian_for(chain, targets[step - 1 : step].repeated(count), beam.q))
        least = values[:, usual_rank(chain, targets.task) - 1]
        # The last rows of Vᵀ are the directions of the self-motion.
        along = _SWING * Vt[:, chain.dof - spare :] * chain.scale
        seeds = beam.q[:, None] + np.concatenate([np.zeros((count, 1, chain.dof)), along, -along], axis=1)
        parents = np.arange(count).repeat(seeds.shape[1])
        q = on_targets(chain, targets[step : step + 1].repeated(len(parents)), seeds.reshape(-1, chain.dof))
        moves = (q - beam.q[parents]) / chain.scale
        goes_on = np.abs(moves).max(axis=1) <= _LEAP
        if not goes_on.any():
            break
        q, parents, moves = q[goes_on], parents[goes_on], moves[goes_on]
        costs = beam.costs[parents] + dot(moves, moves) + _shortfall(least[parents], _LEAST_SINGULAR_VALUE)
        costs += _trouble(chain, demands, q, bool(grips[step]))
        beams.append(_best_of(chain, _Beam(q, beam.starts[parents], parents, costs)))
    return _traced_back(beams, len(places))


def _shortfall(values: Floats, wanted: float) -> Floats:
    return np.asarray(np.maximum(1 - values / wanted, 0) ** 2)


def _trouble(chain: Chain, demands: Demands, q: Floats, grips: bool) -> Floats:
    """What each pose costs for being near a limit or an obstacle, or past it."""
    low, high = chain.limits
    room = np.minimum(q - low, high - q) / chain.scale
    costs = _shortfall(room, _ROOM).sum(axis=1) + _FAULT * (room < 0).any(axis=1)
    if demands.checkers:
        checker = demands.checkers[grips]
        # With the sweep of half a swing, this also looks at what lies between two steps.
        is_near = checker.near(q, np.broadcast_to(_SWING / 4 * chain.scale, q.shape), one_is_enough=True).any(
            axis=1
        )
        costs += is_near
        costs[is_near] += _FAULT * checker.collides(q[is_near])
    return np.asarray(costs)


def _best_of(chain: Chain, beam: _Beam) -> _Beam:
    """The cheapest few poses from each start, with no two of them in one cell."""
    order = np.lexsort((beam.costs, beam.starts))
    cells = np.column_stack([beam.starts, np.rint(beam.q / chain.scale / _CELL).astype(int)])
    order = order[np.sort(np.unique(cells[order], axis=0, return_index=True)[1])]
    ranks = np.arange(len(order)) - np.searchsorted(beam.starts[order], beam.starts[order])
    kept = order[ranks < _BEAM]
    return _Beam(beam.q[kept], beam.starts[kept], beam.parents[kept], beam.costs[kept])


def _traced_back(beams: list[_Beam], steps: int) -> tuple[Floats, Floats]:
    q, costs = np.full((steps, *beams[0].q.shape), np.nan), np.full(len(beams[0].q), np.inf)
    for start in range(len(costs)):
        last = max(step for step, beam in enumerate(beams) if start in beam.starts)
        # A beam is in order of cost.
        index = int((beams[last].starts == start).argmax())
        if last == steps - 1:
            costs[start] = beams[last].costs[index]
        for step in reversed(range(last + 1)):
            q[step, start], index = beams[step].q[index], beams[step].parents[index]
    return q, costs


def _polished(path: Path, places: Floats, seeds: Floats) -> Stepwise[Floats]:
    targets, flat = path.at(places).repeated(seeds.shape[1]), seeds.reshape(-1, path.chain.dof).copy()
    for start in range(0, len(flat), _AT_ONCE):
        yield
        some = slice(start, start + _AT_ONCE)
        flat[some] = on_targets(path.chain, targets[some], flat[some])
    return flat.reshape(seeds.shape)


def without_jumps(path: Path, places: Floats, q: Floats) -> Stepwise[tuple[Floats, Floats]]:
    """The places and poses, with more where a step is long. A branch ends at a step that stays long."""
    chain = path.chain
    for rounds_left in reversed(range(_ROUNDS + 1)):
        joined = is_joined(path, places)
        is_long = joined[:, None] & ~np.isnan(q[:-1, :, 0]) & (step_sizes(chain, q[:-1], q[1:]) > STEP)
        if not (rounds_left and is_long.any()) or len(places) > MOST_SAMPLES:
            break
        rows = np.asarray(is_long.any(axis=1))
        steps = np.nan_to_num(chain.difference(q[1:][rows], q[:-1][rows]) * chain.scale)
        seeds = q[:-1][rows] + np.arange(1, _PARTS)[:, None, None, None] / _PARTS * steps
        more = cuts(places, rows, _PARTS)
        order = np.argsort(np.append(places, more))
        q = np.concatenate([q, (yield from _polished(path, more, seeds.reshape(-1, *q.shape[1:])))])[order]
        places = np.append(places, more)[order]
    return places, np.where(comes_after(is_long, joined)[..., None], np.nan, q)


def comes_after(breaks: Bools, joined: Bools) -> Bools:
    """Which samples have a break in one of the steps since the last joint move: (M − 1, K) → (M, K)."""
    counts = np.vstack([np.zeros(breaks.shape[1], int), breaks.cumsum(axis=0)])
    began = np.maximum.accumulate(np.where(np.append(False, joined), 0, np.arange(len(counts))))
    return np.asarray(counts > counts[began])
