"""The values of one joint at which an arm is singular, while its other joints are held.

They are the zeros of the Jacobian's least singular value σ, which has a V at each. So σ is sampled over the
joint's whole range, and each V is closed in on.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.rotations import wrap
from pykin.geometry.vectors import norm, unit
from pykin.ik.methods import usual_rank
from pykin.ik.solvers.search import generic_poses
from pykin.ik.target import Task
from pykin.serial.chain import Chain
from pykin.serial.forward import scaled_jacobian
from pykin.velocity.task import task_rows

_SAMPLES = 241
# Each round of closing in samples σ at these shares of its width, and the next is an eighth as wide.
_ROUNDS, _OFFSETS = 7, np.linspace(-1, 1, 17)
# A smaller σ is zero, but for right angles that were rounded.
_ZERO = 1e-4
# A larger σ is clearly not zero. Between the two, an answer of three digits could not tell.
_NOT_ZERO = 3e-3
# Next to a V's tip, a sample is at most half of its higher neighbour. This allows for a bend.
_DIP = 0.75
# Within so many samples of a zero, σ is looked at closely, since the samples could miss a second one there.
_NEARBY = np.linspace(-3, 3, 49)
# A sweep with more singularities than this is not asked about.
_MOST_VALUES = 6
_USUAL_POSES = 2


@dataclass(frozen=True, eq=False)
class Sweep:
    """An arm at `q`, of which one `joint` takes any value, whatever its limits."""

    chain: Chain
    task: Task
    q: Floats
    joint: int

    def poses(self, values: Floats) -> Floats:
        """The joints' values with this one at each of these: (..., dof)."""
        return np.where(np.arange(self.chain.dof) == self.joint, values[..., None], self.q)

    def _jacobians(self, values: Floats) -> Floats:
        q = self.poses(values)
        return task_rows(self.chain, self.task, q) @ scaled_jacobian(self.chain, q)

    @cached_property
    def _rank(self) -> int:
        return usual_rank(self.chain, self.task)

    def _sigma(self, values: Floats) -> Floats:
        return np.asarray(np.linalg.svd(self._jacobians(values), compute_uv=False)[..., self._rank - 1])

    @cached_property
    def singular_at(self) -> Floats:
        """The joint's values at which the arm is singular, in order.

        There are none if it is singular at every value, or if one of them is unclear.
        """
        turns, none = self.chain.turns[self.joint], np.zeros(0)
        # No part of the arm is farther than this from another, so a longer slide lines nothing up.
        reach = 2 * (self.chain.size + np.abs(self.q[~self.chain.turns]).sum())
        step = 2 * (np.pi if turns else reach) / _SAMPLES
        # The samples overlap at half a turn, so that a V there lies well within them.
        samples = step * (np.arange(-2, _SAMPLES + 2) - _SAMPLES // 2)
        sigma = self._sigma(samples)
        before, here, after = sigma[:-2], sigma[1:-1], sigma[2:]
        dips = samples[1:-1][(here <= before) & (here <= after) & (here < _DIP * np.maximum(before, after))]
        if sigma.max() < _NOT_ZERO or not len(dips):
            return none
        for width in step / 8.0 ** np.arange(_ROUNDS):
            dips = dips + width * _OFFSETS[self._sigma(dips[:, None] + width * _OFFSETS).argmin(axis=1)]
        values = dips[self._sigma(dips) < _NOT_ZERO]
        return self._distinct(values) if all(self._is_clear(each, step) for each in values) else none

    def _is_clear(self, value: float, step: float) -> bool:
        """Whether σ is zero at this value, and has no other dip nearby."""
        sigma = self._sigma(value + step * _NEARBY)
        before, here, after = sigma[:-2], sigma[1:-1], sigma[2:]
        is_alone = np.count_nonzero((here <= before) & (here <= after)) == 1
        return bool(is_alone and sigma.min() < _ZERO < sigma[[0, -1]].min() / 2)

    def _distinct(self, values: Floats) -> Floats:
        """The values in order and each once, with half a turn as +π."""
        scale = self.chain.scale[self.joint]
        if self.chain.turns[self.joint]:
            values = wrap(values - _NOT_ZERO) + _NOT_ZERO
        values = np.sort(values)
        values = values[np.diff(values, prepend=-np.inf) > _NOT_ZERO * scale]
        return values if len(values) <= _MOST_VALUES else np.zeros(0)

    @cached_property
    def lost_directions(self) -> Floats | None:
        """For each singular pose, the unit vector along which the tool cannot move: (N, 3).

        It is that of the force F with Jᵀ·F = 0, which the structure carries alone. There is none if the tool
        loses several motions, or one that mixes moving and turning, as at a wrist.
        """
        if not len(self.singular_at):
            return None
        U, values, _ = np.linalg.svd(self._jacobians(self.singular_at))
        if U.shape[-1] != self._rank or values[:, : self._rank - 1].min(initial=1) < _NOT_ZERO:
            return None
        rows = task_rows(self.chain, self.task, self.poses(self.singular_at))
        wrenches = (U[:, None, :, -1] @ rows)[:, 0]
        forces, moments = wrenches[:, :3], wrenches[:, 3:]
        # A wrench is a pure force, along some line, if its moment is at right angles to its force.
        pitches = np.abs((forces * moments).sum(axis=1))
        if norm(forces).min() < _NOT_ZERO or (pitches > _ZERO * norm(forces) ** 2).any():
            return None
        # Of its two signs, each has the one whose largest component is positive.
        largest = np.take_along_axis(forces, np.abs(forces).round(6).argmax(axis=1)[:, None], axis=1)
        return unit(np.sign(largest) * forces)


def sweeps(chain: Chain, task: Task, q: Floats) -> Iterator[Sweep]:
    """The sweeps from this pose that meet a singularity."""
    every = (Sweep(chain, task, q, joint) for joint in range(chain.dof))
    return (sweep for sweep in every if len(sweep.singular_at))


def with_zeros(q: Floats, joints: Sequence[int]) -> Floats:
    return np.where(np.isin(np.arange(len(q)), joints), 0, q)


def usual_poses(chain: Chain, zeroed: Sequence[int]) -> list[Floats]:
    """A few poses with nothing special about them, but that these joints are at zero."""
    return [with_zeros(q, zeroed) for q in generic_poses(chain, _USUAL_POSES)]


@lru_cache(maxsize=16)
def held_at_zero(chain: Chain, task: Task) -> tuple[int, ...] | None:
    """The joints that must be at zero for one more to make the arm singular. It is None if that never helps.

    Most arms need none. A redundant one is singular only where several of its joints line up.
    """
    if chain.dof < 2 or not usual_rank(chain, task):
        return None
    later = tuple(range(1, chain.dof))
    for zeroed in [(), *((joint,) for joint in later), later]:
        if any(any(sweeps(chain, task, q)) for q in usual_poses(chain, zeroed)):
            return zeroed
    return None
