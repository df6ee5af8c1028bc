"""Chooses how to solve a chain for a task, from its geometry alone."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.ik import planar
from pykin.ik.search import spread, starts
from pykin.ik.target import Targets, Task, at_poses, linearise
from pykin.serial.chain import Chain
from pykin.serial.forward import tool_pose
from pykin.serial.plane import plane_of

# A singular value below this, on the scale of the arm, at several arbitrary poses is a motion the arm lacks.
_NEVER_MOVES = 1e-7
_FAMILY_SAMPLES = 48
_SEARCH_STARTS = 400

Candidates = Callable[[Targets, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Method:
    """A way to make candidates (N, K, dof) from N targets and the present pose; NaN rows are none.

    `rank` is the rank of the task's Jacobian away from singularities. Candidates are `rough` if they may
    be far from a solution and still lead to one.
    """

    name: str
    candidates: Candidates
    rank: int
    complete: bool
    rough: bool = False


@lru_cache(maxsize=64)
def method_for(chain: Chain, task: Task) -> Method:
    rank = usual_rank(chain, task)
    redundant = rank < chain.dof
    plane = plane_of(chain)
    if plane and planar.has_closed_form(plane, planar.fixes_turn(plane, task.vectors)):

        def closed_form(targets: Targets, near: Floats) -> Floats:
            wishes = starts(chain, near, _FAMILY_SAMPLES) if redundant else near[None]
            return planar.planar_candidates(plane, targets, wishes)

        return Method("planar closed form", closed_form, rank, complete=not redundant)

    def search(targets: Targets, near: Floats) -> Floats:
        seeds = starts(chain, near, _FAMILY_SAMPLES if redundant else _SEARCH_STARTS)
        return np.broadcast_to(seeds, (len(targets), *seeds.shape))

    return Method("search", search, rank, complete=False, rough=True)


def usual_rank(chain: Chain, task: Task) -> int:
    """How many independent things the chain controls of what the task fixes."""
    if not chain.dof:
        return 0
    q = (6 * spread(5, chain.dof) - 3) * chain.scale
    _, J = linearise(chain, at_poses(tool_pose(chain, q), task), q)
    return int((np.linalg.svd(J, compute_uv=False) > _NEVER_MOVES).sum(axis=1).max())
