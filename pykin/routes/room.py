"""A quick look at whether an arm reaches a job from some place, and with how much room."""

import numpy as np

from pykin.arrays import Floats
from pykin.collision.checker import Checker
from pykin.ik.batch import solve_batch
from pykin.ik.methods import usual_rank
from pykin.ik.problem import problem_of
from pykin.ik.solvers.search import scattered
from pykin.ik.target import Targets, Task, task_jacobian
from pykin.routes.demands import Demands
from pykin.routes.path import Path
from pykin.routes.steering import on_targets
from pykin.serial.chain import Chain
from pykin.serial.limits import fit_to_limits, travel
from pykin.stepwise import Stepwise

# So many of a path's points are looked at. An arm with joints to spare is solved from so many poses.
_POINTS, _SEEDS = 30, 6
_AT_ONCE = 200
# In radians or arm sizes: more room than this is no better.
AMPLE = 0.5
# A pose's least singular value, times this, is about how far its joints are from a singularity.
_PER_SINGULAR_VALUE = 2.5


def room_in(chain: Chain, task: Task, q: Floats) -> Floats:
    """How far each pose is from the nearest limit or singularity, up to `AMPLE`.

    It is negative past a limit.
    """
    low, high = chain.limits
    q = fit_to_limits(chain, q, travel(chain).mean(axis=0))
    room = np.minimum((np.minimum(q - low, high - q) / chain.scale).min(axis=1), AMPLE)
    J = task_jacobian(chain, task, q[room > 0])
    squares = np.linalg.eigvalsh(J.swapaxes(1, 2) @ J)[:, -usual_rank(chain, task)]
    room[room > 0] = np.minimum(room[room > 0], _PER_SINGULAR_VALUE * np.sqrt(np.abs(squares)))
    return np.asarray(room)


def some_points(path: Path) -> Targets:
    """A few of the points, from all along the path, with those that lie farthest out."""
    targets = path.points.targets
    outermost = np.append(targets.positions.argmin(axis=0), targets.positions.argmax(axis=0))
    return targets[np.union1d(np.linspace(0, path.last, _POINTS).round().astype(int), outermost)]


def reached_from(chain: Chain, targets: Targets, shifts: Floats, checker: Checker | None = None) -> Floats:
    """For each shift of all the targets, the least room that the best pose at any of them has: (S, 3) → (S,).

    It is negative if one of them has no pose that is within the limits, and that any `checker` finds free.
    The way between them is not looked at.
    """
    room, problem = np.full(len(shifts), AMPLE), problem_of(chain, targets.task)
    # Two points rule out most places, and the others are tried only in the rest.
    for some in (targets[np.array([0, -1])], targets):
        if not len(places := np.flatnonzero(room >= 0)):
            break
        moved = some[np.tile(np.arange(len(some)), len(places))]
        moved = Targets(
            some.task, moved.positions + shifts[places].repeat(len(some), axis=0), moved.directions
        )
        if not problem.lists_all:
            seeds = np.tile(scattered(chain, _SEEDS), (len(moved), 1))
            q = on_targets(chain, moved.repeated(_SEEDS), seeds).reshape(len(moved), _SEEDS, chain.dof)
        else:
            q = solve_batch(chain, moved).q
        each, is_there = np.full(q.shape[:2], -1.0), ~np.isnan(q[..., 0])
        each[is_there] = room_in(chain, targets.task, q[is_there])
        if checker and (is_within := each >= 0).any():
            each[is_within] = np.where(checker.collides(q[is_within]), -1, each[is_within])
        room[places] = each.max(axis=1, initial=-1).reshape(len(places), -1).min(axis=1)
    return room


def unusable_points(path: Path, demands: Demands) -> Stepwise[list[int]]:
    """The numbers of the points at which no branch is within the limits and free, if all are known."""
    chain, points, found = path.chain, path.points, set[int]()
    is_known = points.joints is None and problem_of(chain, points.targets.task).lists_all
    for first in range(0, (path.last + 1) * is_known, _AT_ONCE):
        yield
        solved = solve_batch(chain, points.targets[first : first + _AT_ONCE])
        is_usable = solved.within_limits.copy()
        if demands.checkers:
            is_usable[solved.within_limits] = ~demands.checkers[0].collides(solved.q[solved.within_limits])
        found.update(points.numbers[first : first + _AT_ONCE][~is_usable.any(axis=1)].tolist())
    return sorted(found)
