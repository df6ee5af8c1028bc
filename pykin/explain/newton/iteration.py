"""Plain Newton steps, θ ← θ + J⁺·e, from many starts at once, with no damping and no joint limits."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.explain.newton.equations import Equations
from pykin.geometry.vectors import norm
from pykin.ik.result import IKResult
from pykin.setups.setup import ArmSetup

MOST_ITERATIONS = 20
# In arm sizes and radians: the error at which a target is met.
TOLERANCE = 1e-6
# On the arm's scale: J is singular if the product of its singular values is below this.
_SINGULAR = 1e-7
# In arm sizes and radians: a step that is shorter changes nothing more.
_NO_STEP = 1e-9
# A prismatic joint has run away at so many times the arm's size, or the target's distance if that is more.
_RUNAWAY = 1e4
# In arm sizes and radians: what rounding leaves of no error.
_NOISE = 1e-13


class Ending(IntEnum):
    """Why the method stops. It is `GOING` until it does."""

    GOING = 0
    CONVERGED = 1
    SINGULAR = 2
    STALLED = 3
    DIVERGED = 4
    GAVE_UP = 5


class Iterates(NamedTuple):
    """One iteration of the `starts`, by index, that are still under way. Each field has a row for each.

    `J` has a column, and `step` an entry, for each joint that is not locked.
    """

    starts: Ints
    q: Floats
    e: Floats
    J: Floats
    step: Floats
    endings: Ints


@dataclass(frozen=True, eq=False)
class Newton:
    """The method for one target.

    Attributes:
        unlocked: The indices of the joints that it moves.
        rank: That of their Jacobian, away from singularities.
    """

    equations: Equations
    unlocked: list[int]
    rank: int
    tolerance: float = TOLERANCE

    @staticmethod
    def of(setup: ArmSetup, result: IKResult) -> "Newton":
        """The method for a setup's target. If the `result` only nearly meets that, so may the method."""
        chain, worst_error = setup.chain, max((branch.error for branch in result.branches), default=0.0)
        return Newton(
            Equations(chain, setup.target.for_solver(chain)),
            [joint for joint in range(chain.dof) if joint not in setup.locked],
            setup.problem.method.rank,
            max(TOLERANCE, 2 * worst_error),
        )

    def misses(self, e: Floats) -> tuple[Floats, Floats]:
        """The norms of each error's linear part and of its angular part."""
        is_length = self.equations.is_length
        return norm(e[..., is_length]), norm(e[..., ~is_length])

    def iterations(self, starts: Floats) -> Iterator[Iterates]:
        """Each iteration from the `starts` (N, dof), until all have ended."""
        chain, under_way, q = self.equations.chain, np.arange(len(starts)), starts
        scale, slides = chain.scale[self.unlocked], ~chain.turns
        # These factors make J dimensionless, so that one threshold suits any unit of length.
        to_arms_scale = scale / np.where(self.equations.is_length, chain.size, 1.0)[:, None]
        farthest = _RUNAWAY * max(chain.size, float(norm(self.equations.target.positions[0])))
        for count in range(MOST_ITERATIONS + 1):
            e, J = self.equations.linearised(q)
            J = J[..., self.unlocked]
            distance, angle = self.misses(e)
            is_met = np.maximum(distance / chain.size, angle) < self.tolerance
            runs_away = (np.abs(q[:, slides]) > farthest).any(axis=1)
            is_singular = _is_singular(J * to_arms_scale, self.rank)
            can_step, step = ~(is_met | runs_away | is_singular), np.zeros((len(q), len(scale)))
            step[can_step] = least_squares(J[can_step], e[can_step], self.rank)
            endings = np.select(
                [is_met, runs_away, is_singular, norm(step / scale) < _NO_STEP],
                [Ending.CONVERGED, Ending.DIVERGED, Ending.SINGULAR, Ending.STALLED],
                Ending.GOING if count < MOST_ITERATIONS else Ending.GAVE_UP,
            )
            yield Iterates(under_way, q, e, J, step, endings)
            going = endings == Ending.GOING
            if not going.any():
                return
            under_way, q = under_way[going], q[going]
            q[:, self.unlocked] += step[going]

    def run(self, start: Floats) -> "Run":
        """All iterations from one start."""
        _, q, e, J, steps, endings = map(np.concatenate, zip(*self.iterations(start[None]), strict=True))
        noise = _NOISE * np.where(self.equations.is_length, self.equations.chain.size, 1.0)
        return Run(q, np.where(np.abs(e) < noise, 0.0, e), J, steps, Ending(endings[-1]))


@dataclass(frozen=True, eq=False)
class Run:
    """The method from one start.

    Each array has a row for each iterate, and the last one's step is not taken.
    """

    q: Floats
    e: Floats
    J: Floats
    steps: Floats
    ending: Ending

    @property
    def count(self) -> int:
        """How many steps were taken."""
        return len(self.q) - 1


def _is_singular(J: Floats, rank: int) -> Bools:
    """Which of the Jacobians have less than this rank.

    The product of all singular values is √det(J·Jᵀ) or √det(Jᵀ·J), which is quicker than a decomposition.
    """
    (rows, columns), Jt = J.shape[1:], J.swapaxes(1, 2)
    if rank < min(rows, columns):
        return np.asarray(np.linalg.svd(J, compute_uv=False)[:, :rank].prod(axis=1) < _SINGULAR)
    if rows == columns:
        return np.asarray(np.abs(np.linalg.det(J)) < _SINGULAR)
    return np.asarray(np.linalg.det(J @ Jt if rows < columns else Jt @ J) < _SINGULAR**2)


def least_squares(J: Floats, e: Floats, rank: int) -> Floats:
    """J⁺·e for Jacobians of this rank: the shortest of the steps that bring J·step nearest to e.

    >>> least_squares(np.array([[[1.0, 1.0]]]), np.array([[4.0]]), rank=1)
    array([[2., 2.]])
    """
    (rows, columns), Jt, error = J.shape[1:], J.swapaxes(1, 2), e[..., None]
    # The closed forms are quicker. But in a unit that is far from the arm's size, rounding can make their
    # matrices singular, and then the singular value decomposition takes over.
    with suppress(np.linalg.LinAlgError):
        if rank == rows == columns:
            return np.asarray(np.linalg.solve(J, error)[..., 0])
        if rank == rows:
            return np.asarray((Jt @ np.linalg.solve(J @ Jt, error))[..., 0])
        if rank == columns:
            return np.asarray(np.linalg.solve(Jt @ J, Jt @ error)[..., 0])
    U, values, Vt = np.linalg.svd(J, full_matrices=False)
    components = (e[:, None] @ U)[:, 0, :rank] / values[:, :rank]
    return np.asarray((components[:, None] @ Vt[:, :rank])[:, 0])
