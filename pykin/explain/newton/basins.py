"""Which branch the method lands in: from one start, and from each of a grid of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats, Ints
from pykin.explain.newton.iteration import Ending, Newton
from pykin.ik.result import IKResult
from pykin.serial.chain import Chain
from pykin.setups.setup import ArmSetup
from pykin.stepwise import Stepwise

# In place of a branch's index: the method found no solution, or one that is not listed.
NO_SOLUTION, UNLISTED = -1, -2
# In radians and arm sizes: how near a solution is to its branch, or to a sample of its self-motion.
_AT_A_BRANCH, _ON_A_CURVE = 0.05, 0.5
# So many starts are iterated together. An iteration of them takes some tens of milliseconds in the page.
_BATCH = 1024


class Destination(NamedTuple):
    """A branch as the values of its `joints`, by index: one row of them, or many along a self-motion."""

    label: str
    joints: list[int]
    values: Floats


def destinations(setup: ArmSetup, result: IKResult) -> list[Destination]:
    """The result's branches, without the joints that are free in each. A redundant arm's are only samples."""
    if setup.problem.redundancy:
        return []
    fixed = ([i for i in setup.problem.moving if i not in branch.free] for branch in result.branches)
    return [
        Destination(branch.label, joints, branch.q[None, joints])
        for branch, joints in zip(result.branches, fixed, strict=True)
    ]


def landings(chain: Chain, solutions: Floats, among: Sequence[Destination]) -> Ints:
    """For each solution (N, dof), the index of the destination that it is at, or else `UNLISTED`."""
    nearest, found = np.full(len(solutions), np.inf), np.full(len(solutions), UNLISTED)
    for index, (_, joints, values) in enumerate(among):
        here, there = _as_points(chain, joints, solutions[:, joints]), _as_points(chain, joints, values)
        # |a − b|² = |a|² + |b|² − 2·a·b, for all pairs in one product.
        squared_distances = (here**2).sum(axis=1) + ((there**2).sum(axis=1) - 2 * here @ there.T).min(axis=1)
        within = _AT_A_BRANCH if len(values) == 1 else _ON_A_CURVE
        is_nearer = squared_distances < np.minimum(nearest, within**2)
        nearest[is_nearer], found[is_nearer] = squared_distances[is_nearer], index
    return found


def _as_points(chain: Chain, joints: list[int], values: Floats) -> Floats:
    """Joint values as points that are as far apart as the poses are. An angle becomes its cosine and sine."""
    wraps, scaled = chain.wraps[joints], values / chain.scale[joints]
    return np.hstack([np.cos(scaled[:, wraps]), np.sin(scaled[:, wraps]), scaled[:, ~wraps]])


@dataclass(frozen=True, eq=False)
class Basins:
    """For each start of a grid (up, across): the index of its destination, and its count of iterations."""

    landings: Ints
    counts: Ints


def grid_of_starts(held: Floats, joints: Sequence[int], window: Floats, cells: int) -> Floats:
    """A start in the middle of each cell of a grid: (up, across, dof).

    Two `joints` run from the lows to the highs of a `window`. The others keep their values in `held`.
    """
    low, high = window
    across, up = (low + (np.arange(cells)[:, None] + 0.5) / cells * (high - low)).T
    starts = np.tile(held, (cells, cells, 1))
    starts[..., joints[0]], starts[..., joints[1]] = np.meshgrid(across, up)
    return starts


def basins(newton: Newton, grid: Floats, among: Sequence[Destination]) -> Stepwise[Basins]:
    """Runs the method from every start of a grid."""
    starts = grid.reshape(-1, grid.shape[-1])
    found, counts = np.full(len(starts), NO_SOLUTION), np.zeros(len(starts), int)
    for first in range(0, len(starts), _BATCH):
        for count, iterates in enumerate(newton.iterations(starts[first : first + _BATCH])):
            converged = iterates.endings == Ending.CONVERGED
            if converged.any():
                cells = first + iterates.starts[converged]
                found[cells] = landings(newton.equations.chain, iterates.q[converged], among)
                counts[cells] = count
            yield
    return Basins(found.reshape(grid.shape[:2]), counts.reshape(grid.shape[:2]))
