"""From a path to all its routes.

Joint moves are checked for collisions only once a route uses them. If one is blocked, the sequence of
branches is chosen again without it.
"""

from collections.abc import Hashable, Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.collision.sweeps import blocked, touching_pairs
from pykin.ik.labels import numbered
from pykin.ik.solve import solve
from pykin.routes.demands import Demands
from pykin.routes.linking import STEP
from pykin.routes.path import Blends, Path, is_slight, merged_places, steps_along
from pykin.routes.route import Route, nearest_branch
from pykin.routes.sequence import FAULT, Choice, Sequences
from pykin.routes.timing import Spline, Timing, timed
from pykin.routes.tracks import Tracks, tracks_along
from pykin.stepwise import Stepwise

# The sequence is chosen at most so many times. So many steps, or joint moves, are checked for collisions
# between two pauses.
_ROUNDS, _AT_ONCE, _MOVES_AT_ONCE = 40, 500, 50
# In radians: how far the joints may stray to pass a slight corner between two joint moves.
_STRAY = 1e-3


def routes_along(path: Path, demands: Demands, *, best_only: bool = False) -> Stepwise[tuple[Route, ...]]:
    """A route for each branch of the first target. The feasible come first, and the quickest of those.

    Of the others, those that get farthest without a fault come first.

    If the `best_only` is wanted, others may be left out.
    """
    tracks = yield from tracks_along(path, demands)
    if not tracks.reached[0].any():
        return ()
    search = Sequences(tracks, demands, (yield from _costs_of_stretches(tracks, demands)))
    most = 1 if best_only and len(tracks.firsts) > 1 else None
    choices, tried = (yield from search.best(most)), set[Hashable]()
    for _ in range(_ROUNDS):
        # No detour can save a choice that has a fault already.
        if not (yield from _found_blocked(search, [each for each in choices if each.cost < FAULT], tried)):
            break
        choices = yield from search.best(most)
    branches, routes = solve(path.chain, path.points.targets[:1]).branches, []
    words = [nearest_branch(path, branches, tracks.q[0, choice.columns[0]]) for choice in choices]
    if len(set(words)) < len(words) and tracks.lasts[0]:
        # Routes that set out from one singular pose have the names of the branches that they go into.
        row = min(np.searchsorted(tracks.places, path.samples[1]), tracks.lasts[0])
        onward = solve(path.chain, path.at(tracks.places[row : row + 1])).branches
        words = [nearest_branch(path, onward, tracks.q[row, choice.columns[0]]) for choice in choices]
    for choice, label in zip(choices, numbered(words, "branch"), strict=True):
        routes.append((yield from _route(tracks, demands, choice, label)))
    return tuple(
        sorted(
            routes,
            key=lambda each: (
                not each.feasible,
                -each.clear_until,
                -each.places[-1],
                round(each.duration, 9),
            ),
        )
    )


def why_no_route(path: Path) -> str:
    return f"Point 1 cannot be reached. {solve(path.chain, path.points.targets[:1]).reason or ''}".rstrip()


def _costs_of_stretches(tracks: Tracks, demands: Demands) -> Stepwise[Floats]:
    """The time of each stretch in each branch, and more if it collides or a motor is too weak for it."""
    path, costs = tracks.path, np.zeros(tracks.reached.shape)
    if len(costs) == 1:
        return costs
    for column in range(tracks.q.shape[1]):
        yield
        rows = np.flatnonzero(~np.isnan(tracks.q[:, column, 0]))
        if len(rows) < 2:
            continue
        # Each pose is taken twice at the start of a stretch, which gives even a lone point a step of its own.
        rows = rows.repeat(1 + tracks.begins[rows])
        stretches, places = tracks.begins.cumsum()[rows] - 1, tracks.places[rows]
        is_within = np.diff(stretches) == 0
        is_edge = np.append(~is_within, True) | np.append(True, ~is_within)
        timing = _timing(
            path, demands, places, tracks.q[rows, column], _rests_at(places, path.rests) | is_edge
        )
        seconds = timing.seconds[:3].sum(axis=0) + FAULT * (timing.too_weak >= 0)
        seconds[list((yield from _hits(path, demands, places, timing, is_within)))] += FAULT
        costs[:, column] = np.minimum(np.bincount(stretches[1:], seconds * is_within, len(costs)), FAULT)
    return costs


class _JointMove(NamedTuple):
    """The move after a `stretch`, from the branch `before` it to the one `after`."""

    stretch: int
    before: int
    after: int
    start: Floats
    step: Floats
    grips: bool


def _joint_moves(search: Sequences, choice: Choice) -> Iterator[_JointMove]:
    """Those of a choice. Where a move has been blocked before, also those to the other branches."""
    tracks, (columns, shifts, _) = search.tracks, choice
    for stretch in range(len(columns) - 1):
        start = tracks.q[tracks.lasts[stretch], columns[stretch]] + shifts[stretch]
        ends = tracks.q[tracks.firsts[stretch + 1]] + shifts[stretch + 1]
        grips = bool(tracks.path.points.grips[int(tracks.places[tracks.lasts[stretch]])])
        others = np.flatnonzero(tracks.reached[stretch + 1] * (stretch in search.blocked))
        for after in {columns[stretch + 1], *others}:
            yield _JointMove(stretch, columns[stretch], after, start, search.steps(start, ends[after]), grips)


def _found_blocked(search: Sequences, choices: list[Choice], tried: set[Hashable]) -> Stepwise[bool]:
    """Checks the choices' joint moves that have not been `tried`, and tells the search which collide."""
    if not search.demands.checkers:
        return False
    every = (move for choice in choices for move in _joint_moves(search, choice))
    moves = {(each.stretch, each.before, *each.step.round(6).tolist()): each for each in every}
    is_any = False
    for grips, checker in enumerate(search.demands.checkers):
        own = [move for key, move in moves.items() if key not in tried and move.grips == grips]
        for first in range(0, len(own), _MOVES_AT_ONCE):
            yield
            some = own[first : first + _MOVES_AT_ONCE]
            starts, steps = np.array([each.start for each in some]), np.array([each.step for each in some])
            for move in compress(some, blocked(checker, starts, starts + steps)):
                search.blocked.setdefault(move.stretch, []).append((move.before, move.after, move.step))
                is_any = True
    tried.update(moves)
    return is_any


def _route(tracks: Tracks, demands: Demands, choice: Choice, label: str) -> Stepwise[Route]:
    yield
    path, stretches = tracks.path, tracks.begins.cumsum() - 1
    last = len(choice.columns) - 1
    rows = np.arange(tracks.firsts[last] + tracks.reached[last, choice.columns[last]])
    places = tracks.places[rows]
    q = tracks.q[rows, choice.columns[stretches[rows]]] + choice.shifts[stretches[rows]]
    at_points, rests = q[places == places.astype(int)], path.rests
    if last:
        places, q, rests = _with_joint_moves(path, places, q, at_points)
    if len(q) == 1:
        places, q = places.repeat(2), q.repeat(2, axis=0)
    timing = _timing(path, demands, places, q, _rests_at(places, rests))
    hits = yield from _hits(path, demands, places, timing, np.ones(len(q) - 1, bool))
    return Route(path, label, at_points, places, timing, hits)


def _with_joint_moves(
    path: Path, places: Floats, q: Floats, at_points: Floats
) -> tuple[Floats, Floats, Bools]:
    """The places and poses with those along the joint moves, and at which points the arm then rests."""
    steps, count = np.diff(at_points, axis=0), len(at_points)
    is_joint_move, scaled = path.is_joint_move[: count - 1], steps / path.chain.scale
    # A route that stops short rounds no corner at its end.
    blends = Blends(*(np.append(each[: count - 1], 0) for each in path.joint_blends))
    counts = np.where(is_joint_move, np.maximum(np.ceil(np.abs(scaled).max(axis=1) / STEP), 1), 1)
    between = merged_places(steps_along(counts.astype(int)), blends.places())
    between = between[(between != between.astype(int)) | (blends.before[between.astype(int)] > 0)]
    segment, share, of_next = blends.shares(between)
    following = steps[np.minimum(segment + 1, count - 2)]
    poses = at_points[segment] + share[:, None] * steps[segment] + of_next[:, None] * following
    places, kept = np.unique(np.append(between, places), return_index=True)

    rests = path.rests[:count].copy()
    flows = (blends.before[1:-1] > 0) | is_slight(scaled[:-1], scaled[1:], STEP, _STRAY)
    rests[1:-1] = np.where(is_joint_move[1:], path.must_rest[1 : count - 1] | ~flows, rests[1:-1])
    return places, np.vstack([poses, q])[kept], rests


def _rests_at(places: Floats, rests: Bools) -> Bools:
    points = places.astype(int)
    return np.asarray(rests[points] & (places == points))


def _timing(path: Path, demands: Demands, places: Floats, q: Floats, rests: Bools) -> Timing:
    points, at, spline = path.points, places.astype(int), Spline(path.chain, q, rests)
    towards = np.minimum(at[:-1] + 1, path.last)
    least_seconds = points.seconds[towards] * np.diff(places)
    waits = points.waits[at] * (places == at) * np.append(True, np.diff(places) > 0)
    # A move that goes nowhere spends its time waiting.
    waits[1:] += least_seconds * spline.is_still
    if np.isfinite(points.speeds).any():
        least_seconds = np.maximum(least_seconds, spline.tool_rates * spline.lengths / points.speeds[towards])
    # If no point grips, the payload is always there.
    carries = points.grips[at[:-1]] | ~points.grips.any()
    return timed(spline, demands, least_seconds, waits, carries)


def _hits(
    path: Path, demands: Demands, places: Floats, timing: Timing, wanted: Bools
) -> Stepwise[dict[int, str]]:
    """What touches in each of the wanted steps in which anything does."""
    hits, grips = dict[int, str](), path.points.grips[places[:-1].astype(int)]
    for is_gripping, checker in enumerate(demands.checkers or ()):
        steps = np.flatnonzero(wanted & (grips == is_gripping))
        for first in range(0, len(steps), _AT_ONCE):
            yield
            some = steps[first : first + _AT_ONCE]
            pairs = touching_pairs(checker, timing.spline.cubics, some)
            hits |= {
                step: checker.said(pair)
                for step, pair in zip(some.tolist(), pairs.tolist(), strict=True)
                if pair >= 0
            }
    return hits
