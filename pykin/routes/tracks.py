"""The branches along each stretch of a path. A *stretch* is what lies between two joint moves."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.rotations import TURN
from pykin.ik.batch import solve_batch
from pykin.ik.problem import problem_of
from pykin.ik.ragged import stacked
from pykin.routes.demands import Demands
from pykin.routes.linking import STEP, is_joined, is_singular, linked, step_sizes
from pykin.routes.path import SPACING, Path
from pykin.routes.steering import comes_after, on_targets, steered, without_jumps
from pykin.serial.limits import fit_to_limits, travel
from pykin.stepwise import Stepwise

# A joint jumps if it moves by over `_FLIP` between two points under `_CLOSE` apart, in sizes and radians.
_CLOSE, _FLIP = 0.1, np.radians(85)
# A branch that goes on is found again within so many of Newton's steps.
_QUICK_STEPS = 6


@dataclass(frozen=True, eq=False)
class Tracks:
    """Joint values (M, K, dof) at places. In each stretch, a column is one branch, and NaN once that ends.

    No angle is wrapped within a stretch, but whole turns may be added to all of it.
    """

    path: Path
    places: Floats
    q: Floats

    @cached_property
    def begins(self) -> Bools:
        """Which samples are the first of a stretch."""
        return np.append(True, ~is_joined(self.path, self.places))

    @cached_property
    def firsts(self) -> Ints:
        return np.flatnonzero(self.begins)

    @cached_property
    def lasts(self) -> Ints:
        return np.append(self.firsts[1:] - 1, len(self.places) - 1)

    @cached_property
    def reached(self) -> Ints:
        """How many samples of each stretch each branch gets through: (stretches, K)."""
        return np.asarray(np.add.reduceat(~np.isnan(self.q[..., 0]), self.firsts, axis=0, dtype=int))

    @cached_property
    def extremes(self) -> Floats:
        """Each joint's lowest and highest value in each stretch: (2, stretches, K, dof)."""
        return np.array([extreme.reduceat(self.q, self.firsts, axis=0) for extreme in (np.fmin, np.fmax)])


def tracks_along(path: Path, demands: Demands) -> Stepwise[Tracks]:
    if path.points.joints is not None:
        return Tracks(path, path.samples, path.points.joints[:, None])
    if _has_listed_solutions(path):
        places, q = yield from linked(path)
        places, q = yield from _mended(Tracks(path, places, q), demands)
    else:
        places, q = yield from without_jumps(path, path.samples, (yield from _all_steered(path, demands)))
    turns = np.rint(np.diff(q, axis=0) / TURN) * path.chain.wraps
    q[1:] -= TURN * np.where(np.isnan(turns), 0, turns).cumsum(axis=0)
    return Tracks(path, places, _without_flips(path, places, q))


def _without_flips(path: Path, places: Floats, q: Floats) -> Floats:
    """The poses, with each branch ended where a joint would whip round between two points that lie close."""
    rows = np.flatnonzero(places == places.astype(int))
    flips = np.abs(np.diff(q[rows], axis=0)) > _FLIP * path.chain.scale
    if not flips.any():
        return q
    breaks = np.zeros((len(q) - 1, q.shape[1]), bool)
    breaks[rows[:-1]] = flips.any(axis=2) & (~path.is_joint_move & (path.spans < _CLOSE))[:, None]
    return np.where(comes_after(breaks, is_joined(path, places))[..., None], np.nan, q)


def _has_listed_solutions(path: Path) -> bool:
    """Whether the targets have a few isolated solutions, all of which a solver finds."""
    problem = problem_of(path.chain, path.points.targets.task)
    if not problem.lists_all:
        return False
    if problem.method.rank == 6 or path.is_joint_move.all():
        return True
    # A five-joint arm that points down is singular all the way.
    targets = path.at(np.quantile(path.samples, [0.3, 0.5, 0.7], method="nearest"))
    q = solve_batch(path.chain, targets).q
    return not (q.size and is_singular(path.chain, targets, q[:, 0]).all())


def _mended(tracks: Tracks, demands: Demands) -> Stepwise[tuple[Floats, Floats]]:
    """The places and poses, with each branch that was lost among a family followed on by Newton's method."""
    path, places, q = tracks.path, tracks.places, tracks.q
    stretches, columns = np.nonzero((tracks.reached > 0) & np.isnan(q[tracks.lasts, :, 0]))
    if not len(stretches):
        return places, q
    rows, spans = tracks.firsts[stretches] + tracks.reached[stretches, columns] - 1, path.span_to(places)
    ahead = np.minimum(np.searchsorted(spans, spans[rows] + SPACING / 4), tracks.lasts[stretches])
    tried = on_targets(path.chain, path.at(places[ahead]), q[rows, columns], _QUICK_STEPS)
    if not (goes_on := step_sizes(path.chain, q[rows, columns], tried) <= STEP).any():
        return places, q
    for stretch, row, column in zip(stretches[goes_on], rows[goes_on], columns[goes_on], strict=True):
        rest = slice(row, tracks.lasts[stretch] + 1)
        q[rest, column] = (yield from steered(path, demands, places[rest], q[row, column][None]))[:, 0]
    return (yield from without_jumps(path, places, q))


def _all_steered(path: Path, demands: Demands) -> Stepwise[Floats]:
    """Each stretch from the solutions that the solver lists, and from those nearest to where the arm was."""
    chain, places, parts = path.chain, path.samples, list[Floats]()
    firsts, middle = np.flatnonzero(np.append(True, ~is_joined(path, places))), travel(chain).mean(axis=0)
    for first, until in pairwise([*firsts.tolist(), len(places)]):
        yield
        target = path.at(places[first : first + 1])
        starts = solve_batch(chain, target).q[0]
        if parts and len(before := parts[-1][-1, : parts[0].shape[1]]):
            starts = np.vstack([on_targets(chain, target.repeated(len(before)), before), starts])
        starts = fit_to_limits(chain, starts[~np.isnan(starts[:, 0])], middle)
        if until - first > 1 and len(starts):
            parts.append((yield from steered(path, demands, places[first:until], starts)))
        else:
            parts.append(np.repeat(starts[None], until - first, axis=0))
    return stacked([*parts, np.empty((0, 1, chain.dof))], chain.dof)
