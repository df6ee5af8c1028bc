"""Verification of every method's candidates: refine them, check them by FK, and merge duplicates."""

from functools import cache, lru_cache

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.rotations import TURN
from pykin.geometry.vectors import norm
from pykin.ik.methods import Method
from pykin.ik.partners import partners
from pykin.ik.polish import polish
from pykin.ik.ragged import extended, packed
from pykin.ik.solvers.search import generic_poses, spread
from pykin.ik.target import Targets, Task, at_poses, error, errors_of, linearise, residual
from pykin.serial.chain import Chain
from pykin.serial.forward import tool_pose

# A solution's residual is no more than this, in arm sizes or radians.
EXACT = 1e-9
# What an arm has too few joints to control need only agree this well, so that typed poses work.
NEAR_FIT = 1e-3
# Four typed decimals can also put a pose that far outside the reach of such an arm at full stretch.
_TYPED_POSE = 1e-4
# What it does control is judged by a Jacobian from this far aside, which mixes in this share of the rest.
_ASIDE, _MIXED_IN = 1e-4, 1e-2
# A closed form's candidate with a larger residual is its nearest approach, not a rounded solution.
_WORTH_POLISHING = 2e-2
# Where the formula is exact for the arm, only rounding blurs a solution. That holds unless there are more
# than its eight candidates, when some were sampled for an equation that any value meets.
_ROUNDING, _MOST_ROOTS = 1e-5, 8
# A small family may lie between two of those samples, which then miss by up to half their spacing.
_BETWEEN_SAMPLES = 0.3
# A candidate with no larger error has all the digits that Newton's method could give it.
NO_NEED_TO_POLISH = 1e-12
_PARTNER_SEARCHES = 3
# Two prismatic joints that extend far and cancel make the residual as small as one likes. A value of this
# many times the target's distance is no root.
_AT_INFINITY = 1e5
# For each arm size that a prismatic joint extends, its rounding adds this share of `EXACT`.
_ROUNDING_PER_SIZE = 1e-4
# Closer than this, two solutions are one.
SAME_SOLUTION = 2e-6
# At a double root, rounding splits one solution in two. They are one if they are this close…
SPLIT = 2e-3
# …and the pose halfway between them is no worse than they are, give or take this.
HALFWAY_SLACK = 1e-11


def verified(chain: Chain, method: Method, targets: Targets, near: Floats) -> tuple[Floats, Floats]:
    """The method's candidates made exact, (N, K, dof), and their errors, (N, K), infinite if wrong."""
    q = np.array(method.candidates(targets, near))
    errors = errors_of(chain, targets, q)
    if not (method.iterative and method.complete):
        return _made_exact(chain, method, targets, q, errors)
    # Where the eigenvalue method is inexact, it may not have told its roots apart.
    crowded = np.flatnonzero((errors > EXACT).any(axis=1))
    q, errors = _made_exact(chain, method, targets, q, errors)
    if not len(crowded):
        return q, errors
    more = _with_partners(chain, method, targets[crowded], q[crowded], errors[crowded])
    q[errors == np.inf], q[crowded] = np.nan, np.nan
    q = extended(q, crowded, more)
    return q, np.nan_to_num(errors_of(chain, targets, q), nan=np.inf)


def _with_partners(chain: Chain, method: Method, targets: Targets, q: Floats, errors: Floats) -> Floats:
    """The distinct solutions, with their partners and those partners' own, padded with NaN."""
    count = np.zeros(len(q), int)
    for search in range(_PARTNER_SEARCHES + 1):
        q, errors = merged(chain, targets, q, errors)
        before, count = count, (errors < np.inf).sum(axis=1)
        q, grown = packed(q, errors < np.inf), np.flatnonzero(count > before)
        if search == _PARTNER_SEARCHES or not len(grown):
            break
        q = extended(q, grown, partners(chain, targets[grown], q[grown]))
        q, errors = _made_exact(chain, method, targets, q, errors_of(chain, targets, q))
    return q


def _made_exact(
    chain: Chain, method: Method, targets: Targets, q: Floats, errors: Floats
) -> tuple[Floats, Floats]:
    """The candidates, polished where that may help, and their errors, infinite for those that still miss."""
    solves = errors <= NO_NEED_TO_POLISH
    unsure = errors < (np.inf if method.iterative else _WORTH_POLISHING)
    if method.complete and q.shape[1] > _MOST_ROOTS:
        sampled = np.count_nonzero(errors < np.inf, axis=1) > _MOST_ROOTS
        unsure |= sampled[:, None] & (errors < _BETWEEN_SAMPLES)
    # A prismatic joint's value may be exact and still at infinity, so that is always looked at.
    if chain.turns.all():
        unsure &= ~solves
    if np.count_nonzero(unsure) and q.shape[1] <= _MOST_ROOTS and is_exact(chain, method, targets.task):
        unsure &= errors < _ROUNDING
    if np.count_nonzero(unsure):
        row, column = np.nonzero(unsure)
        their_targets, their_q, their_errors = targets[row], q[row, column], errors[row, column]
        if (inexact := their_errors > NO_NEED_TO_POLISH).any():
            their_q[inexact], e = polish(chain, their_targets[inexact], their_q[inexact], roots_only=True)
            their_errors[inexact] = error(e)
        q[row, column], errors[row, column] = their_q, their_errors
        solves[row, column] = accepted(chain, method.rank, their_targets, their_q, their_errors)
    return q, np.where(solves, errors, np.inf)


@lru_cache(maxsize=64)
def is_exact(chain: Chain, method: Method, task: Task) -> bool:
    """Whether six joints fit their closed form to the last digit, as a table with 1.5708 in it may not."""
    if method.iterative or method.rank < 6:
        return False
    targets = at_poses(tool_pose(chain, generic_poses(chain, 5)), task)
    errors = errors_of(chain, targets, method.candidates(targets, np.zeros(chain.dof)))
    return bool((errors <= NO_NEED_TO_POLISH).any(axis=1).all())


def accepted(chain: Chain, rank: int, targets: Targets, q: Floats, errors: Floats) -> Bools:
    """Which rows of q meet their targets: exactly, or nearly in what the arm cannot control."""
    good: Bools = errors <= EXACT
    if not chain.turns.all():
        # A prismatic joint that extends far beyond the arm's size brings its own rounding.
        extensions = np.abs(q[:, ~chain.turns]).max(axis=1)
        span = chain.size + norm(targets.positions - chain.joints[0].origin[:3, 3])
        errors = np.where(extensions > _AT_INFINITY * span, np.inf, errors)
        good = errors <= EXACT * np.maximum(1, _ROUNDING_PER_SIZE * extensions / chain.size)
    # Six independent joints leave nothing uncontrolled.
    close = ~good & (errors <= NEAR_FIT) & (rank < 6)
    if close.any():
        # Just off q, the Jacobian also spans a direction that a singularity at q would hide.
        aside = _ASIDE * (spread(1, chain.dof) - 0.5) * chain.scale
        _, J = linearise(chain, targets[close], q[close] + aside)
        controlled = np.linalg.svd(J).U[..., :rank]
        e = residual(chain, targets[close], q[close])
        controlled_error = norm((e[:, None] @ controlled)[:, 0])
        slack = _TYPED_POSE if targets.task.kind == "pose" else EXACT
        good[close] = controlled_error <= slack + _MIXED_IN * errors[close]
    return good


def merged(chain: Chain, targets: Targets, q: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """The same arrays, with an infinite error for each solution that is the same as a better one."""
    # Equal solutions have checksums that differ by whole turns, which rules out most pairs cheaply.
    first, second = _pairs(q.shape[1])
    weights, tolerance = _checksum(chain)
    sums = np.where(np.inf > errors.T, weights @ q.transpose(1, 2, 0), np.nan)
    turns = sums[first] - sums[second]
    suspects = np.abs(turns - np.rint(turns)) <= tolerance
    if not np.count_nonzero(suspects):
        return q, errors

    pair, row = np.nonzero(suspects)
    first, second = first[pair], second[pair]
    better, worse = np.where(errors[row, first] <= errors[row, second], [first, second], [second, first])
    gaps = chain.difference(q[row, worse], q[row, better])
    apart = np.abs(gaps).max(axis=-1, initial=0)
    if not (close := apart < SPLIT).any():
        return q, errors

    # Halfway between the two halves of a double root is the root itself.
    row, better, worse, gaps, apart = row[close], better[close], worse[close], gaps[close], apart[close]
    halfway = q[row, better] + gaps * chain.scale / 2
    halfway_errors = error(residual(chain, targets[row], halfway))
    double = halfway_errors <= errors[row, worse] + HALFWAY_SLACK
    q[row[double], better[double]] = halfway[double]
    errors[row[double], better[double]] = halfway_errors[double]
    same = double | (apart < SAME_SOLUTION)
    errors[row[same], worse[same]] = np.inf
    return q, errors


@lru_cache(maxsize=64)
def _checksum(chain: Chain) -> tuple[Floats, float]:
    """Weights for a sum of joint values in turns, and how far the sums of two close solutions can differ.

    They are not all equal, since parallel joints have the same plain sum in both of their branches.
    """
    weights = 1 + np.arange(chain.dof) % 2
    return weights / (TURN * chain.scale), weights.sum() * SPLIT / TURN


@cache
def _pairs(count: int) -> tuple[Ints, ...]:
    """The first and the second index of every pair among `count` things."""
    return np.triu_indices(count, 1)
