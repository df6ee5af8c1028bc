"""The exit that every candidate of every method passes: polish, verify by FK, merge duplicates."""

from functools import cache

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.vectors import norm
from pykin.ik.methods import Method
from pykin.ik.polish import polish
from pykin.ik.solvers.search import spread
from pykin.ik.target import Targets, error, linearise, residual
from pykin.serial.chain import Chain

# A solution misses by no more than this, in arm sizes or radians.
EXACT = 1e-9
# A singular value below this, on the scale of the arm, is a lost direction.
SINGULAR = 1e-5
# What an arm has too few joints to control need only agree this well, so that typed poses work.
NEAR_FIT = 1e-3
# Four typed decimals can also put a pose that far outside the reach of such an arm at full stretch.
_TYPED_POSE = 1e-4
# A closed form's candidate that misses by more is its nearest approach, not a rounded solution.
_WORTH_POLISHING = 2e-2
_NO_NEED_TO_POLISH = 1e-12
# Two long slides that cancel come as close as one likes. This many times the target's distance is no root.
_AT_INFINITY = 1e5
# Closer than this, two solutions are one.
_SAME = 2e-6
# At a double root, rounding splits one solution in two. They are one if they are this close…
_SPLIT = 2e-3
# …and the pose halfway between them is no worse than they are, give or take this.
_HALFWAY_SLACK = 1e-11


def verified(chain: Chain, method: Method, targets: Targets, near: Floats) -> tuple[Floats, Floats, Bools]:
    """The method's candidates made exact, (N, K, dof); their errors, (N, K), which are infinite for a miss;
    and the targets, (N,), whose solutions are all surely regular.
    """
    q = np.array(method.candidates(targets, near))
    row, column = np.nonzero(np.isfinite(q).all(axis=-1))
    each, found = targets[row], q[row, column]
    e, J = linearise(chain, each, found)
    misses = error(e)
    unsure = (misses > _NO_NEED_TO_POLISH) & (method.rough | (misses < _WORTH_POLISHING))
    if unsure.any():
        found[unsure] = polish(chain, each[unsure], found[unsure], roots_only=True)[0]
        e, J[unsure] = linearise(chain, each[unsure], found[unsure])
        misses[unsure] = error(e)
    good = accepted(chain, method.rank, each, found, misses)
    errors, regular = np.full(q.shape[:2], np.inf), np.ones(len(q), bool)
    q[row, column], errors[row, column] = found, np.where(good, misses, np.inf)
    regular[row[good & ~_surely_regular(J)]] = False
    return q, errors, regular


def _surely_regular(J: Floats) -> Bools:
    """A quick test that passes only Jacobians whose singular values are all above `SINGULAR`.

    det JᵀJ is the product of their squares, and all but the least are bounded by their mean.
    """
    others = max(J.shape[2] - 1, 0)
    bound = ((J * J).sum(axis=(1, 2)) / max(others, 1)) ** others
    return np.asarray(np.linalg.det(J.swapaxes(1, 2) @ J) > SINGULAR**2 * bound)


def accepted(chain: Chain, rank: int, targets: Targets, q: Floats, errors: Floats) -> Bools:
    """Which rows of q meet their targets: exactly, or nearly in what the arm cannot control."""
    good: Bools = errors <= EXACT
    if not chain.turns.all():
        # A slide far longer than the arm brings its own rounding.
        slides = np.abs(q[:, ~chain.turns]).max(axis=1)
        span = chain.size + norm(targets.positions - chain.joints[0].origin[:3, 3])
        errors = np.where(slides > _AT_INFINITY * span, np.inf, errors)
        good = errors <= EXACT * np.maximum(1, 1e-4 * slides / chain.size)
    close = ~good & (errors <= NEAR_FIT)
    if close.any():
        # Just off q, the Jacobian also spans a direction that a singularity at q would hide.
        aside = 1e-4 * (spread(1, chain.dof) - 0.5) * chain.scale
        _, J = linearise(chain, targets[close], q[close] + aside)
        controlled = np.linalg.svd(J)[0][..., :rank]
        left = norm((residual(chain, targets[close], q[close])[:, None] @ controlled)[:, 0])
        slack = _TYPED_POSE if targets.task.kind == "pose" and rank < 6 else EXACT
        good[close] = left <= slack + 1e-2 * errors[close]
    return good


def merged(chain: Chain, targets: Targets, q: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """The same arrays cut to the distinct solutions, which come first in each row."""
    q, errors = _best_first(q, errors)
    first, second = _pairs(q.shape[1])
    gaps = chain.difference(q[:, second], q[:, first])
    apart = np.abs(gaps).max(axis=-1, initial=0)
    row, pair = np.nonzero((apart < _SPLIT) & np.isfinite(errors[:, second]))
    if not len(row):
        return q, errors
    kept, dropped = first[pair], second[pair]
    halfway = q[row, kept] + gaps[row, pair] * chain.scale / 2
    halfway_errors = error(residual(chain, targets[row], halfway))
    flat = halfway_errors <= errors[row, dropped] + _HALFWAY_SLACK
    same = flat | (apart[row, pair] < _SAME)
    # Halfway between the two halves of a double root is the root itself.
    q[row[flat], kept[flat]], errors[row[flat], kept[flat]] = halfway[flat], halfway_errors[flat]
    errors[row[same], dropped[same]] = np.inf
    return _best_first(q, errors)


@cache
def _pairs(count: int) -> tuple[Ints, ...]:
    return np.triu_indices(count, 1)


def _best_first(q: Floats, errors: Floats) -> tuple[Floats, Floats]:
    order = np.argsort(errors, axis=1, kind="stable")[:, : np.isfinite(errors).sum(axis=1).max(initial=0)]
    rows = np.arange(len(q))[:, None]
    return q[rows, order], errors[rows, order]
