"""Joint values along a curve of the tool, on one branch, for as far as that branch goes.

Points are solved by Newton's method, many at once. They count only while each is a small step from the one
before, and the pose halfway between the two is near the curve. So the arm cannot jump to another branch.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.vectors import norm
from pykin.ik.methods import usual_rank
from pykin.ik.polish import CONVERGED, polish
from pykin.ik.problem import problem_of
from pykin.ik.solutions import EXACT, accepted
from pykin.ik.target import Targets, error, jacobian_for, linearise, met_by, residual
from pykin.motion.curves import Circle, Curve, curve_between
from pykin.motion.polynomials import Move, hermite, smooth_velocities
from pykin.motion.singular_passes import LOST
from pykin.serial.chain import Chain

# How many points are solved at once, and with how many of Newton's steps at most.
_BATCH, _NEWTON_STEPS = 32, 25
# If no more than this many of a batch's points count, the next batch takes shorter steps.
_FEW = 4
# In radians or arm sizes: the most that a joint may move from one point to the next.
_LONGEST_STEP = 0.2
# Leaving a fold, where the tool moves with the square of the joints, the halfway pose is off by a quarter.
_OFF_CURVE = 0.3
# Where the tool stands still, that pose may still be off by rounding.
_ROUNDING = 1e-12
# The most that a step along the self-motion may bulge, as a share of its length.
_BENT = 0.15
# A fraction of the curve. If not even this much can be followed, the branch ends here.
_SHORTEST_STEP = 1e-7
_MOST_BATCHES = 60
# A start with a singular value below this is at a fold, such as a straight elbow.
_NEARLY_SINGULAR = 0.01
# How many times its slack the nominal arm's joints may be from the given arm's.
_SLACKS = 10
# The fraction of the curve over which derivatives are taken by central differences.
_SPAN = 2e-4


@dataclass(frozen=True, eq=False)
class Track:
    """Joint values `q` at rising `shares` of a curve. The last share is below 1 if the arm has to stop."""

    chain: Chain
    curve: Curve
    shares: Floats
    q: Floats

    @property
    def arrives(self) -> bool:
        return bool(self.shares[-1] >= 1)

    @cached_property
    def redundant(self) -> bool:
        """Whether the arm has a self-motion all along the track, if only because it is singular there."""
        return rank_along(self.chain, self.curve.at(self.shares), self.q) < self.chain.dof

    @cached_property
    def _interpolant(self) -> Move:
        """Cubics through the track's points, as a function of the share."""
        slopes = np.gradient(self.q, self.shares, axis=0, edge_order=2 if len(self.q) > 2 else 1)
        # For a redundant arm, the curve between the points is part of the answer, and not just a seed.
        if self.redundant:
            slopes = smooth_velocities(self.shares, self.q, slopes)
        return hermite(self.shares, self.q, slopes)

    def joint_values(self, share: Floats) -> Floats:
        """The exact joint values at shares that the track covers: (N,) → (N, dof)."""
        if len(self.q) == 1:
            return self.q.repeat(len(share), axis=0)
        return self._on_curve(share, self._interpolant.sample(share)[0])

    def _on_curve(self, share: Floats, seeds: Floats) -> Floats:
        """The solutions nearest to the seeds.

        Rounding in the normal equations can push a redundant arm along its self-motion, which would show as
        noise in its accelerations. So its first step, δ = V·σ/(σ² + |e|)·Uᵀe, is taken by the SVD.
        """
        targets = self.curve.at(share)
        if self.redundant:
            e, J = linearise(self.chain, targets, seeds)
            U, values, Vt = np.linalg.svd(J, full_matrices=False)
            gains = values / (values**2 + norm(e)[:, None] + CONVERGED)
            seeds = seeds + ((e[:, None] @ U * gains[:, None]) @ Vt)[:, 0] * self.chain.scale
        return polish(self.chain, targets, seeds)[0]

    def at(self, share: Floats) -> tuple[Floats, Floats, Floats]:
        """Joint values, and their first two derivatives by the share. Past its end, the arm stands still.

        The derivatives are central differences of exact solutions, with q₋ and q₊ a step h to each side:
        q′ = (q₊ − q₋)/2h and q″ = (q₊ − 2q + q₋)/h².
        """
        end = float(self.shares[-1])
        if not (end and self.chain.dof):
            still = np.zeros((len(share), self.chain.dof))
            return self.q[0] + still, still, still
        h, here = _SPAN * end, np.clip(share, 0, end)
        # At the ends of the track, the differences are taken a little inside it.
        middle = np.clip(here, h, end - h)
        q, slope, bend = self._interpolant.sample(middle)
        around = [q + step * slope + step**2 / 2 * bend for step in (-h, 0, h)]
        seeds = np.concatenate([self._interpolant.sample(here)[0], *around])
        shares = np.concatenate([here, middle - h, middle, middle + h])
        exact, before, at, after = np.split(self._on_curve(shares, seeds), 4)
        second = (after - 2 * at + before) / h**2
        first = (after - before) / (2 * h) + second * (here - middle)[:, None]
        moving = ((share <= end) | self.arrives)[:, None]
        return exact, np.where(moving, first, 0.0), np.where(moving, second, 0.0)


def rank_along(chain: Chain, targets: Targets, q: Floats) -> int:
    """The highest rank of the task's Jacobian at these poses. It is below the usual one on a family."""
    usual = usual_rank(chain, targets.task)
    if not usual:
        return 0
    values = np.linalg.svd(jacobian_for(chain, targets, q), compute_uv=False)
    return int((values[:, :usual].max(axis=0) > LOST).sum())


def setting_out(
    chain: Chain, start: Floats, end: Targets, circle: Circle | None
) -> tuple[Chain, Curve, Floats]:
    """The arm to follow the tool's curve with, that curve, and the joint values at its start.

    Rounded right angles turn a family of solutions into near misses, which cannot be followed. If the tool
    keeps an orientation that has such families, the nominal arm stands in for the given one.
    """
    here = met_by(chain, end.task, start)
    for arm in filter(None, problem_of(chain, end.task).nominal_arms):
        if np.abs(here.directions - end.directions).max(initial=0) > arm.slack:
            continue
        aligned = replace(here, directions=end.directions)
        q, e = polish(arm.chain, aligned, start[None])
        is_beside = np.abs(chain.difference(q[0], start)).max() < _SLACKS * arm.slack
        solves = is_beside and error(e)[0] <= EXACT
        if solves and rank_along(arm.chain, aligned, q) < usual_rank(chain, end.task):
            return arm.chain, curve_between(arm.chain, aligned, end, circle), q[0]
    return chain, curve_between(chain, here, end, circle), start


def follow(chain: Chain, curve: Curve, start: Floats, towards: Floats) -> Track:
    """The track along a curve from the joint values `start`, for as far as their branch goes.

    Where there is a choice, the arm leans `towards` other joint values.

    This is a predictor and a corrector. A batch of places `ahead`, as shares of the curve, gets `seeds` along
    the last `slope`, and those are polished onto the curve. The step doubles after a batch that all held, and
    shrinks after one of which few did.
    """
    if not chain.dof:
        covered = np.array([0.0, 1.0] if curve.length + curve.angle < EXACT else [0.0])
        return Track(chain, curve, covered, np.empty((len(covered), 0)))
    shares, poses = [0.0], [start]
    slope: Floats = towards - start
    step = 1 / _BATCH
    ahead: Floats = step * np.arange(1, _BATCH + 1)
    seeds: Floats = start + ahead[:, None] * slope
    if _least_singular_value(chain, curve, start) < _NEARLY_SINGULAR:
        # From a fold, the joints move with the root of the way, and the branch may end at once.
        ahead = np.geomspace(_SHORTEST_STEP, step, _BATCH)
        seeds = start + np.sqrt(ahead)[:, None] * slope
    for _ in range(_MOST_BATCHES):
        found = _continuing(chain, curve, np.append(shares[-1], ahead), np.vstack([poses[-1], seeds]))
        # The next step starts from the longer of the last that counted and the first that did not.
        step = float(np.diff([shares[-1], *ahead[: len(found) + 1]])[-2:].max())
        if len(found) == len(ahead):
            step *= 2
        elif len(found) <= _FEW:
            step /= 4
        shares += ahead[: len(found)].tolist()
        poses += list(found)
        if shares[-1] >= 1 or step < _SHORTEST_STEP:
            break
        if len(found):
            slope = (poses[-1] - poses[-2]) / (shares[-1] - shares[-2])
        ahead = shares[-1] + step * np.arange(1, _BATCH + 1)
        ahead = np.append(ahead[ahead < 1 - step / 2], 1.0)[:_BATCH]
        seeds = poses[-1] + (ahead - shares[-1])[:, None] * slope
    return Track(chain, curve, np.array(shares), np.array(poses))


def is_unbroken(chain: Chain, curve: Curve, shares: Floats, q: Floats) -> bool:
    """Whether these joint values follow the curve without a jump."""
    return len(_continuing(chain, curve, shares, q.copy())) == len(q) - 1


def _least_singular_value(chain: Chain, curve: Curve, q: Floats) -> float:
    values = np.linalg.svd(jacobian_for(chain, curve.start, q[None])[0], compute_uv=False)
    return float(values[usual_rank(chain, curve.start.task) - 1])


def _continuing(chain: Chain, curve: Curve, shares: Floats, q: Floats) -> Floats:
    """The solutions from the seeds q[1:] that go on from q[0] without a break."""
    targets = curve.at(shares[1:])
    q[1:], e = polish(chain, targets, q[1:], _NEWTON_STEPS, roots_only=True)
    # Take out jumps of a whole turn.
    q[1:] = q[0] + (chain.difference(q[1:], q[:-1]) * chain.scale).cumsum(axis=0)
    on_curve = accepted(chain, usual_rank(chain, targets.task), targets, q[1:], error(e))
    small = np.abs(np.diff(q, axis=0) / chain.scale).max(axis=1) <= _LONGEST_STEP

    # Halfway through a step the tool is near the curve, in proportion to how far it goes in that step.
    middles = (shares[1:] + shares[:-1]) / 2
    off_curve = norm(residual(chain, curve.at(middles), (q[1:] + q[:-1]) / 2))
    progress = np.diff(shares) * np.hypot(curve.length / chain.size, curve.angle)
    joined = off_curve <= _OFF_CURVE * progress + 2 * norm(e) + _ROUNDING
    unsure = np.flatnonzero(on_curve & small & ~joined)
    if len(unsure) and rank_along(chain, targets[unsure], q[unsure + 1]) < chain.dof:
        joined[unsure] = _are_joined_by_a_swing(chain, curve.at(middles[unsure]), q[unsure], q[unsure + 1])
    first_break = int(np.append(on_curve & small & joined, False).argmin())
    return q[1 : 1 + first_break]


def _are_joined_by_a_swing(chain: Chain, between: Targets, q: Floats, following: Floats) -> Bools:
    """Which steps from `q` to the `following` poses go along the self-motion, and so are no jumps.

    Such a step is bent, however little the tool moves. Its middle is then off the curve, but a solution of
    the target `between` its ends lies beside it. In a jump there is none.
    """
    middles = (q + following) / 2
    solutions, e = polish(chain, between, middles, 8, roots_only=True)
    aside, step = norm((solutions - middles) / chain.scale), norm((following - q) / chain.scale)
    solves = accepted(chain, usual_rank(chain, between.task), between, solutions, error(e))
    return np.asarray(solves & (aside <= _BENT * step))
