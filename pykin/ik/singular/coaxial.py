"""Families that are flat in joint space: joints on one axis undo each other, as in a straight wrist.

Such joints have equal or opposite columns in the Jacobian, and a joint that does not move the tool has a
column of zeros. A family's `basis`, (dof, dof), has a row for each joint that can be set at will: 1 for that
joint, and ∓1 for the first joint on its axis, which makes up for it. Its other rows are zero.
"""

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import TURN
from pykin.geometry.vectors import norm
from pykin.ik.singular.continuation import SETTLED
from pykin.ik.singular_values import SINGULAR
from pykin.ik.solutions import EXACT
from pykin.ik.solvers.features import SAMPLES, coefficients, features
from pykin.ik.solvers.search import spread
from pykin.ik.target import AS_NEAR, Targets, error, jacobian_for, linearise
from pykin.serial.chain import Chain
from pykin.serial.limits import overshoot

# At a multiple root, axes that should line up may be this far off.
_LINED_UP = 1e-3
# Two solutions that differ by less than this, their free joints aside, are on one family.
_SAME = 1e-5
# A family is checked at three places: a solution, and about these values of its free joints from there.
_PLACES, _PLACES_VARY = np.array([[0], [1.9], [-2.1]]), np.array([[0], [0.4], [0.4]])
_CORRECTIONS = 3
# Added to JᵀJ, these keep it solvable along a family, and for a pair of columns that never varies.
_DAMPING, _LEAST_DAMPING = 1e-9, 1e-14


def flat_families(
    chain: Chain, target: Targets, q: Floats, errors: Floats, J: Floats, singular: Bools
) -> tuple[Floats, Floats]:
    """The solutions, and each one's basis, (K, dof, dof), which is zero if it is on no flat family.

    A multiple root is known to few digits, so a solution is adjusted until it meets the target at three
    places of its family at once: Gauss–Newton steps on the three residuals, one under another.
    """
    bases = np.where(singular[:, None, None], _suggested_bases(J), 0.0)
    rows = np.flatnonzero(bases.any(axis=(1, 2)))
    if not len(rows):
        return q, bases
    amounts = (_PLACES + spread(3, chain.dof) * _PLACES_VARY) * chain.scale
    adjusted, offsets = q[rows], amounts @ bases[rows]
    for corrections in range(_CORRECTIONS + 1):
        e, jacobians = linearise(chain, target, (adjusted[:, None] + offsets).reshape(-1, chain.dof))
        worst = error(e).reshape(-1, 3).max(axis=1)
        unsettled = (worst > SETTLED) & (worst < 10 * _LINED_UP) & (errors[rows] <= EXACT)
        if corrections == _CORRECTIONS or not unsettled.any():
            break
        A, b = jacobians.reshape(len(rows), -1, chain.dof), e.reshape(len(rows), -1, 1)
        normal = A.swapaxes(1, 2) @ A + _DAMPING * np.eye(chain.dof)
        step = np.linalg.solve(normal, A.swapaxes(1, 2) @ b)[..., 0] * chain.scale
        adjusted += np.where(unsettled[:, None], step, 0.0)
    # A quarter of `EXACT` leaves a margin for the places between those three.
    is_family = worst <= np.maximum(EXACT / 4, errors[rows] * AS_NEAR)
    q = q.copy()
    q[rows[is_family]], bases[rows[~is_family]] = adjusted[is_family], 0
    return q, bases


def _suggested_bases(J: Floats) -> Floats:
    """The bases that J suggests, by its columns that are zero, or equal to ± an earlier one."""
    products, identity = J.swapaxes(1, 2) @ J, np.eye(J.shape[2])
    squares = products.diagonal(axis1=1, axis2=2)
    # The lesser of |a − b|² and |a + b|² is |a|² + |b|² − 2·|a·b|.
    alike = squares[:, None] + squares[..., None] - 2 * np.abs(products) < _LINED_UP**2
    # A column that is like no earlier one is first like itself, and so gets a row of zeros.
    first_alike = identity[alike.argmax(axis=2)] * np.sign(products)
    moves_tool = squares > _LINED_UP**2
    return identity - np.where(moves_tool[..., None], first_alike, 0.0)


def distinct_flat_families(chain: Chain, q: Floats, bases: Floats) -> dict[int, Bools]:
    """For one solution of each flat family, which rows of q are on that family."""
    found, waiting = {}, np.asarray(bases.any(axis=(1, 2)))
    while waiting.any():
        row = int(waiting.argmax())
        found[row] = distance_from_flat_family(chain, q[row], bases[row], q) < _SAME
        waiting &= ~(found[row] & (bases == bases[row]).all(axis=(1, 2)))
        waiting[row] = False
    return found


def crossings(chain: Chain, target: Targets, q: Floats, bases: Floats) -> Floats:
    """Places on these solutions' flat families where two more axes line up, so that another one crosses.

    Turning the links between two coaxial joints by t makes each column a + b·cos t + c·sin t. So the sum or
    difference of two columns is zero where a linear system in cos t and sin t holds.
    """
    # Only a family that carries two or more other joints round is searched.
    spans = np.arange(chain.dof) - np.abs(bases).argmax(axis=2)
    row, joint = np.nonzero(bases.any(axis=2) & (spans > 2) & chain.turns)
    if not len(row):
        return q[:0]
    starts, directions = q[row], bases[row, joint]
    samples = starts[:, None] + SAMPLES[:, None] * directions[:, None]
    J = jacobian_for(chain, target, samples.reshape(-1, chain.dof)).reshape(len(row), 3, -1, chain.dof)
    columns = coefficients(True, J.transpose(0, 3, 1, 2)).swapaxes(2, 3)
    # The sum and the difference of every two columns, as coefficients of (1, cos t, sin t).
    first, second = np.triu_indices(chain.dof, 1)
    pairs = np.concatenate([columns[:, first] + sign * columns[:, second] for sign in (1, -1)], axis=1)
    # Each is brought closest to zero by least squares: varying·(cos t, sin t) = −constant.
    constant, varying = pairs[..., :1], pairs[..., 1:]
    transposed = varying.swapaxes(2, 3)
    normal = transposed @ varying + _LEAST_DAMPING * np.eye(2)
    cos, sin = np.linalg.solve(normal, -transposed @ constant)[..., 0].T
    angles = np.arctan2(sin, cos).T
    vanishes = norm((pairs @ features(True, angles[..., None]))[..., 0]) < SINGULAR
    varies = np.abs(varying).max(axis=(2, 3)) > _LINED_UP
    line, pair = np.nonzero(vanishes & varies)
    return np.asarray(starts[line] + angles[line, pair, None] * directions[line])


def distance_from_flat_family(chain: Chain, solution: Floats, basis: Floats, q: Floats) -> Floats:
    """How far q is from the family of this solution, its free joints aside."""
    return norm(chain.difference(q - (q - solution) @ basis, solution))


def nearest_on_flat_family(chain: Chain, solution: Floats, basis: Floats, near: Floats) -> Floats:
    """The solution of the family that is nearest to `near`, within the limits if any is."""
    free = basis.any(axis=0)
    if chain.limited and not overshoot(chain, solution)[~free].any():
        inside = _nearest_between(chain, solution, basis, near, chain.limits)
        if inside is not None:
            return inside
    anywhere = _nearest_between(chain, solution, basis, near, np.outer([-np.inf, np.inf], chain.scale))
    assert anywhere is not None
    return anywhere


def _nearest_between(
    chain: Chain, solution: Floats, basis: Floats, near: Floats, limits: Floats
) -> Floats | None:
    """The solution of a flat family that is nearest to `near` within these limits; None if there is none."""
    q = np.where(basis.any(axis=0), np.clip(near, *limits), solution)
    for first in np.flatnonzero(basis.any(axis=0) & ~basis.any(axis=1)).tolist():
        # The joints on this axis keep their signed sum.
        signs = -basis[:, first]
        signs[first] = 1
        group = np.flatnonzero(signs)
        signs, total = signs[group], float(signs @ solution)
        low, high = np.sort(limits[:, group] * signs, axis=0)
        values = _with_sum(near[group] * signs, low, high, total, bool(chain.wraps[group].all()))
        if values is None:
            return None
        q[group] = values * signs
    return q


def _with_sum(wanted: Floats, low: Floats, high: Floats, total: float, wraps: bool) -> Floats | None:
    """The x nearest to `wanted` with low ≤ x ≤ high and Σx = total, give or take whole turns if it `wraps`.

    It is clip(wanted + λ), for a Lagrange multiplier λ. Its sum is piecewise linear in λ, with a kink
    wherever an entry meets a limit, so λ is interpolated between the kinks.
    """
    clipped = np.clip(wanted, low, high)
    shortfall = total - float(clipped.sum())
    changes = np.array([shortfall % TURN, shortfall % TURN - TURN] if wraps else [shortfall])
    # No entry has to change by more than the sum does. That makes infinite limits finite.
    most = np.abs(changes).max()
    low, high = np.maximum(low, clipped - most), np.minimum(high, clipped + most)
    kinks = np.sort(np.concatenate([low - wanted, high - wanted]))
    at_kinks = (np.clip(wanted + kinks[:, None], low, high) - clipped).sum(axis=1)
    possible = changes[(changes >= at_kinks[0] - SETTLED) & (changes <= at_kinks[-1] + SETTLED)]
    x = np.clip(wanted + np.interp(possible, at_kinks, kinks)[:, None], low, high)
    return x[norm(x - wanted).argmin()] if len(x) else None
