"""From a chain and a target to labelled branches."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.vectors import norm
from pykin.ik import labels
from pykin.ik.anatomy import words_for
from pykin.ik.finding import branch_solutions
from pykin.ik.problem import Problem, problem_of
from pykin.ik.result import Branch, IKResult
from pykin.ik.singular.rounded import fitted
from pykin.ik.target import Targets, error, residual
from pykin.ik.unreached.no_branch import Unreached, second_look
from pykin.serial.chain import Chain
from pykin.serial.limits import fit_to_limits, overshoot

# Joint values are compared to so many decimals, so that rounding does not decide the order of branches.
_ORDER_DECIMALS = 6


def solve(
    chain: Chain,
    target: Targets,
    near: Floats | None = None,
    locked: Mapping[int, float] | None = None,
    seeds: Floats | None = None,
) -> IKResult:
    """Every branch for one target: nearest to `near` first, or without it in a stable order.

    Given `seeds`, the branches of a target close by, a search follows those and looks for no others.
    """
    # Only the joints that are neither locked nor idle are solved for.
    locked = locked or {}
    problem = problem_of(chain, target.task, tuple(sorted(locked.items())))
    own_target = target.for_task(problem.task)
    moving = problem.moving if locked or problem.idle else slice(None)
    present = np.zeros(chain.dof) if near is None else near

    def whole(q: Floats) -> Floats:
        """Joint values for the whole arm. An idle joint stays where it is, or goes to its nearest limit."""
        if q.shape[1] == chain.dof:
            return fit_to_limits(chain, q, present)
        full: Floats = np.empty((len(q), chain.dof))
        full[:] = present - overshoot(chain, present) if problem.idle else 0
        full[:, moving] = q
        full = fit_to_limits(chain, full, present)
        full[:, list(locked)] = list(locked.values())
        return full

    own_seeds = None if seeds is None else seeds[:, moving]
    found, errors = branch_solutions(problem, own_target, present[moving], own_seeds)
    complete = problem.method.complete and not problem.idle and not found.doubtful
    if not len(errors):
        outcome = second_look(problem, own_target, present[moving], stays=near is not None)
        if isinstance(outcome, Unreached):
            closest = whole(outcome.closest[None])[0]
            return IKResult((), outcome.reason, complete and outcome.certain, outcome.distance, closest)
        found, errors, complete = outcome, error(residual(problem.chain, own_target, outcome.q)), False

    q = whole(found.q)
    if problem.slack:
        # These are the nominal arm's solutions. Locked and idle joints get no slack, and so stay.
        slacks = np.zeros(chain.dof)
        slacks[problem.moving] = problem.slack
        q = fitted(chain, target, q, present, slacks)
        errors = error(residual(chain, target, q))

    words = [""] * len(q) if problem.redundancy else words_for(problem.chain, problem.task)(found.q)
    nearest_first = near is not None or bool(problem.idle)
    labelled = _labelled(chain, q, words, present, bool(problem.redundancy), nearest_first)
    free = _free_joints(problem, found.free)
    return IKResult(
        _branches(chain, q, labelled, found.singular.tolist(), free, errors.tolist()), None, complete
    )


def regular_result(
    chain: Chain, q: Floats, words: list[str], errors: Sequence[float], near: Floats | None
) -> IKResult:
    """The result that has these solutions, which are all that there are, and none of them singular."""
    present = np.zeros(chain.dof) if near is None else near
    q = fit_to_limits(chain, q, present)
    labelled = _labelled(chain, q, words, present, redundant=False, nearest_first=near is not None)
    return IKResult(
        _branches(chain, q, labelled, [False] * len(q), [()] * len(q), errors), None, complete=True
    )


def _branches(
    chain: Chain,
    q: Floats,
    labelled: list[tuple[int, str]],
    singular: Sequence[bool],
    free: Sequence[tuple[int, ...]],
    errors: Sequence[float],
) -> tuple[Branch, ...]:
    excess = np.abs(overshoot(chain, q))
    within = [not any(row) for row in excess.tolist()]
    return tuple(
        [Branch(q[i], label, within[i], excess[i], singular[i], free[i], errors[i]) for i, label in labelled]
    )


def _free_joints(problem: Problem, free: Bools) -> list[tuple[int, ...]]:
    """For each solution, the whole arm's indices of its `free` joints and of the idle ones."""
    if not np.count_nonzero(free):
        return [tuple(problem.idle)] * len(free)
    return [tuple(sorted([*compress(problem.moving, row), *problem.idle])) for row in free.tolist()]


def _labelled(
    chain: Chain, q: Floats, words: list[str], near: Floats, redundant: bool, nearest_first: bool
) -> list[tuple[int, str]]:
    """The index of each row of q with its label, in the result's order.

    A redundant arm's solutions are numbered by their distance from `near`. No other label depends on it.
    """
    distances = norm((q - near) / chain.scale).tolist() if redundant or nearest_first else []
    keys: list[Any] = distances if redundant else list(map(labels.listing_order, words))
    if not redundant and len(set(keys)) < len(keys):
        # Where the words do not settle the order, the joint values do.
        wrapped = chain.difference(q, np.zeros(chain.dof)).round(_ORDER_DECIMALS)
        keys = list(zip(keys, wrapped.tolist(), strict=True))
    order = sorted(range(len(q)), key=keys.__getitem__)
    names = labels.numbered([words[i] for i in order], "member" if redundant else "branch")
    labelled = list(zip(order, names, strict=True))
    return sorted(labelled, key=lambda pair: distances[pair[0]]) if nearest_first else labelled
