"""All branches along a path at once: each sample is solved, and each solution linked to the nearest next one.

A link counts only if it is a small step. Where it is not, or where two solutions are about equally near, the
path gets more samples. A solution that has no link in the end is where its branch ends.
"""

from itertools import pairwise

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.rotations import TURN
from pykin.ik.batch import solve_batch
from pykin.ik.polish import polish
from pykin.ik.problem import problem_of
from pykin.ik.ragged import extended, stacked
from pykin.ik.singular_values import comes_within
from pykin.ik.solutions import EXACT
from pykin.ik.target import Targets, error
from pykin.routes.path import Path
from pykin.serial.chain import Chain
from pykin.stepwise import Stepwise

# In radians or arm sizes: the most that a joint may move from one sample to the next.
STEP = 0.1
# In each round, a doubtful step is cut into so many parts, unless the path has this many samples already.
_PARTS, MOST_SAMPLES = (8, 16, 16), 200_000
# A link is clear if any other solution is so many times as far.
_CLEAR = 3
# Below this singular value, a solution may be one of a family, or a double root.
_SINGULAR = 1e-4
# So many targets are solved between two pauses: by a closed form, and by eigenvalues.
_AT_ONCE = {False: 2000, True: 64}
_NONE = -1


def linked(path: Path) -> Stepwise[tuple[Floats, Floats]]:
    """The places, and each branch's joint values there: (M, K, dof), with NaN from where it ends.

    After a joint move, all branches begin anew.
    """
    places = path.samples
    q = yield from _solved(path, places)
    successors, is_doubtful = _links(path, places, q)
    if is_doubtful.any():
        q = _with_singular_poses_from_neighbours(path, places, q, is_doubtful)
        successors, is_doubtful = _links(path, places, q)
    for parts in _PARTS:
        if not is_doubtful.any() or len(places) > MOST_SAMPLES:
            break
        more = cuts(places, is_doubtful, parts)
        order = np.argsort(np.append(places, more))
        q = stacked([q, (yield from _solved(path, more))], path.chain.dof)[order]
        places = np.append(places, more)[order]
        successors, is_doubtful = _links(path, places, q)
    return places, _chained(q, successors, is_joined(path, places))


def is_joined(path: Path, places: Floats) -> Bools:
    """Which steps between the places are along a line or an arc, and not joint moves."""
    return np.asarray(~path.is_joint_move[places[:-1].astype(int)])


def cuts(places: Floats, steps: Bools, parts: int) -> Floats:
    """The places that cut each of these steps into equal parts."""
    return np.asarray(np.linspace(places[:-1][steps], places[1:][steps], parts + 1)[1:-1].ravel())


def step_sizes(chain: Chain, before: Floats, after: Floats) -> Floats:
    """The most that any joint moves, the short way round. It is infinite if either pose is NaN."""
    steps = after - before
    steps -= np.rint(steps / TURN) * (TURN * chain.wraps)
    sizes = np.zeros(steps.shape[:-1])
    for joint, scale in enumerate(chain.scale.tolist()):
        np.maximum(sizes, np.abs(steps[..., joint]) / scale, out=sizes)
    return np.asarray(np.fmin(sizes, np.inf))


def _solved(path: Path, places: Floats) -> Stepwise[Floats]:
    chain, targets, parts = path.chain, path.at(places), []
    count = _AT_ONCE[problem_of(chain, targets.task).method.iterative]
    for start in range(0, len(places), count):
        parts.append(solve_batch(chain, targets[start : start + count]).q)
        yield
    return stacked([*parts, np.empty((0, 1, chain.dof))], chain.dof)


def _links(path: Path, places: Floats, q: Floats) -> tuple[Ints, Bools]:
    """The index of each solution's successor in the next sample, and which steps leave any doubt."""
    chain, is_there = path.chain, ~np.isnan(q[:-1, :, 0])
    successors = np.where(is_there, np.arange(q.shape[1]), _NONE)
    is_open = is_joined(path, places) & is_there.any(axis=1)
    if not problem_of(chain, path.points.targets.task).method.iterative:
        # A closed form keeps its solutions in one order, for as long as it has the same ones.
        is_kept = (step_sizes(chain, q[:-1], q[1:]) <= STEP) == is_there
        is_open &= ~is_kept.all(axis=1) | (is_there == np.isnan(q[1:, :, 0])).any(axis=1)
    rows, is_doubtful = np.flatnonzero(is_open), np.zeros(len(is_open), bool)
    distances = step_sizes(chain, q[rows, :, None], q[rows + 1, None])
    nearest = distances.min(axis=2)
    successors[rows] = np.where(nearest <= STEP, distances.argmin(axis=2), _NONE)
    rivals = (distances <= _CLEAR * nearest[..., None]).sum(axis=2)
    is_doubtful[rows] = (is_there[rows] & ((nearest > STEP) | (rivals > 1))).any(axis=1)
    return successors, is_doubtful


def is_singular(chain: Chain, targets: Targets, q: Floats) -> Bools:
    """Which poses are singular: (N, dof) → (N,)."""
    return comes_within(_SINGULAR, chain, targets, q[:, None], ~np.isnan(q[:, :1]))


def _with_singular_poses_from_neighbours(path: Path, places: Floats, q: Floats, is_doubtful: Bools) -> Floats:
    """The solutions, with each singular one replaced by those that the path's own branches come to there.

    A family is listed as any one of its members, and a double root once. But the path decides which member
    the arm must be in, and two branches set out from a double root.
    """
    chain, count = path.chain, q.shape[1]
    rows = np.flatnonzero(np.append(is_doubtful, False) | np.append(False, is_doubtful))
    targets = path.at(places[rows]).repeated(count)
    singular = is_singular(chain, targets, q[rows].reshape(-1, chain.dof)).reshape(-1, count)
    if not singular.any():
        return q
    has_one = singular.any(axis=1)
    rows, singular, targets = rows[has_one], singular[has_one], targets[has_one.repeat(count)]
    begins = ~np.append(False, is_joined(path, places))[rows]
    beside = q[np.where(begins, rows + 1, rows - 1)].reshape(-1, chain.dof)
    is_seed = ~np.isnan(beside[:, 0])
    found, misses = polish(chain, targets[is_seed], beside[is_seed], roots_only=True)
    is_new = (error(misses) <= EXACT) & is_singular(chain, targets[is_seed], found)
    beside[is_seed] = np.where(is_new[:, None], found, np.nan)
    new, q = beside.reshape(-1, count, chain.dof), q.copy()
    is_replaced = singular & ~np.isnan(new[..., 0]).all(axis=1, keepdims=True)
    q[rows] = np.where(is_replaced[..., None], np.nan, q[rows])
    return extended(q, rows, new)


def _chained(q: Floats, successors: Ints, joined: Bools) -> Floats:
    """The solutions in such an order that each column is one branch."""
    count, first = q.shape[1], np.arange(q.shape[1])
    is_plain = joined & (successors == np.where(np.isnan(q[:-1, :, 0]), _NONE, first)).all(axis=1)
    if is_plain.all() and not np.isnan(q[0]).any():
        return q
    # The index −1 leads to a further column, which is NaN and leads to itself.
    successors = np.column_stack([successors, np.full(len(successors), _NONE)])
    columns, current = np.empty(q.shape[:2], int), first
    for row, until in pairwise([0, *(np.flatnonzero(~is_plain) + 1).tolist(), len(q)]):
        current = successors[row - 1, current] if row and joined[row - 1] else first
        columns[row:until] = current = np.where(np.isnan(q[row, current % count, 0]), _NONE, current)
    return np.where(columns[..., None] == _NONE, np.nan, q[np.arange(len(q))[:, None], columns])
