"""Many poses at once."""

import numpy as np

from pykin.arrays import Floats
from pykin.ik.result import BatchResult
from pykin.ik.solutions import merged, verified
from pykin.ik.solve import problem_of, solve
from pykin.ik.target import POSE, Targets
from pykin.serial.chain import Chain
from pykin.serial.limits import fit_to_limits

# Poses are solved so many at a time, which bounds the memory. A search has hundreds of candidates for each.
_CHUNK, _SEARCH_CHUNK = 256, 16


def solve_batch(chain: Chain, targets: Targets) -> BatchResult:
    size = _CHUNK if problem_of(chain, POSE).method.complete else _SEARCH_CHUNK
    chunks = [_chunk(chain, targets[start : start + size]) for start in range(0, len(targets), size)]
    q = _stacked(chunks, chain.dof)
    count = np.isfinite(q[..., 0]).sum(axis=1)
    return BatchResult(count, q[:, : count.max(initial=0)])


def _chunk(chain: Chain, targets: Targets) -> Floats:
    """Poses near a singularity, which may have families, go one by one, as do a redundant arm's."""
    problem, zero = problem_of(chain, POSE), np.zeros(chain.dof)
    if problem.spare or problem.idle:
        return _stacked([_one(chain, targets[i : i + 1]) for i in range(len(targets))], chain.dof)
    q, errors, regular = verified(chain, problem.method, targets, zero)
    awkward = np.flatnonzero(~regular)
    errors[awkward] = np.inf
    q, errors = merged(chain, targets, q, errors)
    q = np.where(np.isfinite(errors)[..., None], fit_to_limits(chain, q, zero), np.nan)
    q = _stacked([q, *(_one(chain, targets[i : i + 1]) for i in awkward)], chain.dof)
    q[awkward] = q[len(targets) :]
    q = q[: len(targets)]
    # Sorting puts NaN last.
    order = np.lexsort(np.moveaxis(q.round(6), -1, 0)[::-1], axis=-1)
    return np.take_along_axis(q, order[..., None], 1)


def _one(chain: Chain, target: Targets) -> Floats:
    return np.reshape([branch.q for branch in solve(chain, target).branches], (1, -1, chain.dof))


def _stacked(parts: list[Floats], dof: int) -> Floats:
    """Arrays (N, K, dof) of different K, one under another and padded with NaN."""
    q = np.full((sum(map(len, parts)), max((part.shape[1] for part in parts), default=0), dof), np.nan)
    start = 0
    for part in parts:
        q[start : start + len(part), : part.shape[1]] = part
        start += len(part)
    return q
