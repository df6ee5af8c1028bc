"""An arm that stands still: how much it can carry, and in which poses its joints have most to hold."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats, Ints
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.ik.solvers.search import scattered
from pykin.serial.limits import fit_to_limits, stops, travel

# An effort below this share of the largest is what rounding leaves of zero.
_NOISE = 1e-9
# The search for the worst poses tries so many, and climbs from the best few in at most so many steps.
_TRIED, _CLIMBED, _STEPS = 800, 10, 60
# The climb ends when no step raises an effort by this share.
_LEVEL = 1e-6
# In radians or arm sizes: the step of the differences that give slopes and curvatures.
_NUDGE = 1e-2
# Each step of the climb tries these multiples of the move that the slopes suggest.
_STRIDES = np.array([0, 0.1, 0.3, 0.6, 1, 1.6])


class Capacity(NamedTuple):
    """The heaviest payload in kilograms, and the index of the joint whose rating sets it, for each pose.

    It is infinite if no rating does. If that joint cannot even hold the arm itself, it is negative, and the
    more so the weaker the joint is.
    """

    kilograms: Floats
    joint: Ints


def capacity(arm: ArmDynamics, q: Floats) -> Capacity:
    """What the arm can hold still in these poses, at its payload's centre.

    Each effort is τ₀ + m·τ₁, with τ₀ for the empty arm and τ₁ for each kilogram. It grows in the direction
    of τ₁, until it reaches the rating there.
    """
    empty, with_one = np.moveaxis(arm.efforts(q[..., None, :], carried=np.array([0.0, 1.0])), -2, 0)
    per_kilogram, ratings = with_one - empty, arm.chain.effort_limits
    typical_effort = np.linalg.norm(arm.gravity) * np.where(arm.chain.turns, arm.chain.size * arm.metres, 1)
    room = ratings - np.sign(per_kilogram) * empty
    is_loaded = np.abs(per_kilogram) > _NOISE * typical_effort
    kilograms = np.divide(room, np.abs(per_kilogram), out=np.full(room.shape, np.inf), where=is_loaded)
    # Of joints that are too weak already, the weakest is named.
    kilograms = np.where(np.abs(empty) > ratings, -np.abs(empty) / ratings, kilograms)
    return Capacity(kilograms.min(axis=-1), kilograms.argmin(axis=-1))


class WorstPoses(NamedTuple):
    """For each joint, the pose within the limits in which it has most to hold, and how much that is."""

    q: Floats
    efforts: Floats


@lru_cache(maxsize=4)
def worst_poses(arm: ArmDynamics) -> WorstPoses:
    """The best of several local maxima for each joint, each climbed to from one of many scattered poses."""
    chain, joints = arm.chain, np.arange(arm.chain.dof)
    bounds = np.where(chain.turns, stops(chain), travel(chain))

    def own_efforts(q: Floats) -> Floats:
        """The size of joint j's effort in the poses q[j]: (dof, ..., dof) → (dof, ...)."""
        return np.asarray(np.abs(arm.efforts(q))[joints, ..., joints])

    tried = scattered(chain, _TRIED)
    q = tried[np.argsort(-np.abs(arm.efforts(tried)).T, axis=1)[:, :_CLIMBED]]
    nudges = _NUDGE * np.vstack([np.zeros(chain.dof), np.diag(chain.scale), -np.diag(chain.scale)])
    for _ in range(_STEPS):
        here, ahead, behind = np.split(own_efforts(q[..., None, :] + nudges), [1, 1 + chain.dof], axis=-1)
        uphill = _to_the_crest(here, ahead, behind) * chain.scale
        trials = np.clip(q[..., None, :] + _STRIDES[:, None] * uphill[..., None, :], *bounds)
        efforts = own_efforts(trials)
        q = np.take_along_axis(trials, efforts.argmax(axis=-1)[..., None, None], axis=-2)[..., 0, :]
        if (efforts.max(axis=-1, keepdims=True) <= here * (1 + _LEVEL) + _NOISE * here.max()).all():
            break
    efforts = efforts.max(axis=-1)
    worst, best = efforts.max(axis=1), q[joints, efforts.argmax(axis=1)]
    return WorstPoses(
        fit_to_limits(chain, best, np.zeros(chain.dof)), np.where(worst > _NOISE * worst.max(), worst, 0)
    )


def _to_the_crest(here: Floats, ahead: Floats, behind: Floats) -> Floats:
    """How far each joint, moving alone, is from the highest effort.

    A holding torque is a sinusoid of each angle, whose crest is atan2(slope, −curvature) away.
    """
    slope, curvature = (ahead - behind) / (2 * _NUDGE), (ahead - 2 * here + behind) / _NUDGE**2
    matters = np.hypot(slope, curvature) > _NOISE / _NUDGE**2 * here
    return np.where(matters, np.arctan2(slope, -curvature), 0)


def worst_pose_near(arm: ArmDynamics, joint: int, present: Floats) -> Floats:
    """A joint's worst pose, in which the joints that make no difference have their `present` values."""
    worst = worst_poses(arm)
    q, present = worst.q[joint], fit_to_limits(arm.chain, present, present)
    for other in range(len(q)):
        kept = np.where(np.arange(len(q)) == other, np.clip(present, *arm.chain.limits), q)
        if abs(arm.efforts(kept)[joint]) >= worst.efforts[joint] * (1 - _NOISE):
            q = kept
    return fit_to_limits(arm.chain, q, present)
