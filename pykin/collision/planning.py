"""A smooth, short move that touches nothing. The same question always gets the same move."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.collision.checker import Checker
from pykin.collision.joint_space import JointSpace
from pykin.collision.search import searching
from pykin.collision.shortening import shortening
from pykin.collision.sweeps import RESOLUTION, contact_times
from pykin.geometry.rotations import TURN
from pykin.ik.polish import polish
from pykin.ik.problem import problem_of
from pykin.ik.solutions import EXACT
from pykin.ik.solve import solve
from pykin.ik.solvers.search import scattered
from pykin.ik.target import Targets, error
from pykin.inputs import InputError
from pykin.motion.marks import checking_times, limit_breaches
from pykin.motion.polynomials import Move, cubic
from pykin.serial.chain import Chain
from pykin.serial.limits import ON_THE_LIMIT, breaks_limits, fit_to_limits, widened_limits
from pykin.stepwise import Stepwise
from pykin.wording import listed

# The time allowed is counted in rounds of the search, so that a slow machine finds what a fast one does.
ROUNDS = 300
# A goal that is preferred has the search to itself for so many rounds.
_ROUNDS_FOR_PREFERRED = 30
# A redundant arm's goals are searched for from so many poses. The nearest so many goals are tried.
_SEEDS, _MOST_GOALS = 120, 24
# A cubic that touches is given more points so many times. After that, it stops at each corner.
_REFINEMENTS = 3
# The page turns an angle the short way, so no step between two points may come near half a turn.
_LONGEST_TURN = 0.95 * np.pi
# In seconds: the time of a move that goes hardly anywhere.
_SHORTEST = 0.1


class NoWay(InputError):
    """No free move was found, or its start or its goal is itself blocked."""


class Way(NamedTuple):
    """Cubics through `points` at `times`. Their velocities follow the rule "auto", or it `rests` at each."""

    times: Floats
    points: Floats
    rests: bool = False

    @property
    def move(self) -> Move:
        return cubic(self.times, self.points, np.zeros_like(self.points) if self.rests else "auto")

    def within(
        self, speeds: Sequence[float], accelerations: Sequence[float], least: float = _SHORTEST
    ) -> "Way":
        """The same path in the time that these limits allow, or in the `least` seconds if that is longer."""
        _, rates, second_rates = self.move.sample(checking_times(self.times))
        slower = max((np.abs(rates) / speeds).max(), np.sqrt((np.abs(second_rates) / accelerations).max()))
        # A round factor keeps the times short to write.
        return self._replace(
            times=self.times * math.ceil(10 * max(slower, least / self.times[-1]) - 1e-9) / 10
        )


def fault_of(checker: Checker, q: Floats) -> str:
    """Why no move can start or end in this pose, as the end of a sentence. It is empty if one can."""
    chain = checker.carriers.chain
    low, high = widened_limits(chain)
    if past := [chain.symbols[i] for i in np.flatnonzero((q < low) | (q > high))]:
        return f"is past the limits of {listed(past)}."
    touching = _too_near(checker, q[None])[0]
    return f"is itself blocked: {checker.said(int(touching.argmax()))}." if touching.any() else ""


def check_end(checker: Checker, q: Floats, field: str) -> None:
    if fault := fault_of(checker, q):
        raise NoWay(field, fault)


def _too_near(checker: Checker, q: Floats) -> Bools:
    """The pairs that touch, or are so near to it that a move cannot be proved to pass."""
    return replace(checker, margins=checker.margins + 2 * RESOLUTION * checker.carriers.chain.size).near(q)


def usable_goals(
    checker: Checker, target: Targets, start: Floats, locks: Mapping[int, float], field: str
) -> Floats:
    """The solutions for a target that are within the limits and free, the nearest first."""
    chain = checker.carriers.chain
    result = solve(chain, target, start, locks)
    if not result.branches:
        raise NoWay(field, f"cannot be reached. {result.reason}")
    q = np.array([branch.q for branch in result.branches])
    if (problem := problem_of(chain, target.task, tuple(sorted(locks.items())))).redundancy:
        aims = target.for_task(problem.task).repeated(_SEEDS)
        found, misses = polish(problem.chain, aims, scattered(problem.chain, _SEEDS))
        others = np.tile(q[0], (_SEEDS, 1))
        others[:, problem.moving] = found
        q = np.vstack([q, others[error(misses) <= EXACT]])
    q = fit_to_limits(chain, q[~breaks_limits(chain, q)], start)
    if not len(q):
        raise NoWay(field, "has no branch within the limits.")
    q = q[np.argsort(JointSpace(checker).length(q - start), kind="stable")]
    if (touching := _too_near(checker, q)).any(axis=1).all():
        said = checker.said(int(touching[0].argmax()))
        raise NoWay(field, f"is itself blocked, in every branch within the limits. In the nearest, {said}.")
    return q[~touching.any(axis=1)][:_MOST_GOALS]


def with_other_turns(chain: Chain, goals: Floats, start: Floats) -> Floats:
    """The goals, and each again with one joint going the other way round, where its limits allow that."""
    turns = -TURN * np.sign(goals - start)[:, None] * np.eye(chain.dof)[chain.wraps]
    others = (goals[:, None] + turns)[turns.any(axis=2)]
    low, high = chain.limits
    return np.vstack([goals, others[((others >= low) & (others <= high)).all(axis=1)]])


def free_path(
    checker: Checker, start: Floats, goals: Floats, preferred: Floats | None = None
) -> Stepwise[Floats]:
    """The corners of a short, free path to one of the goals. It yields between its steps."""
    space, path = JointSpace(checker), None
    if preferred is not None:
        path = yield from searching(space, start, preferred, _ROUNDS_FOR_PREFERRED)
    if path is None:
        path = yield from searching(space, start, goals, ROUNDS)
    if path is None:
        raise NoWay("Move", "no way round was found in the time allowed. There may still be a narrow one.")
    return (yield from shortening(space, path))


def smoothed(legs: Sequence[tuple[Checker, Floats, float]]) -> tuple[Way, list[int]]:
    """The cubics along free paths that follow each other, each with its checker and its seconds.

    The result also has the index of the point at which each leg ends.
    """
    chain = legs[0][0].carriers.chain
    times, points, owners = [0.0], [legs[0][1][0]], list[int]()
    for index, (checker, path, seconds) in enumerate(legs):
        # A short step gets more than its share, since the arm has to speed up and slow down.
        lengths = np.sqrt(JointSpace(checker).length(np.diff(path, axis=0))) + ON_THE_LIMIT
        spans = np.maximum((seconds * lengths / lengths.sum()).round(2), 0.02) if len(path) > 2 else [seconds]
        times += (times[-1] + np.cumsum(spans)).tolist()
        points, owners = [*points, *path[1:]], owners + [index] * len(lengths)
    way, of_steps = Way(np.array(times), np.array(points)), np.array(owners)
    while (too_far := _long_turns(chain, way)).any():
        way, of_steps = _halved(way, too_far), of_steps.repeat(1 + too_far)
    straight, of_straight_steps = way, of_steps
    for _ in range(_REFINEMENTS + 1):
        if not (faulty := _faulty_steps(way, [legs[owner][0] for owner in of_steps])).any():
            break
        way, of_steps = _halved(way, faulty), of_steps.repeat(1 + faulty)
    else:
        # From rest to rest, a cubic keeps to the straight line, which is known to be free.
        way, of_steps = straight._replace(rests=True), of_straight_steps
    return way, np.bincount(of_steps).cumsum().tolist()


def _long_turns(chain: Chain, way: Way) -> Bools:
    turns = np.abs(np.diff(way.points, axis=0)) * chain.wraps
    return np.asarray((turns > _LONGEST_TURN).any(axis=1))


def _faulty_steps(way: Way, checkers: Sequence[Checker]) -> Bools:
    """Between which points the cubics touch something, or swing past a limit."""
    move, faulty = way.move, np.zeros(len(checkers), bool)
    for checker in set(checkers):
        touches = np.isfinite(contact_times(checker, move, way.times)).any(axis=1)
        faulty |= touches & np.array([each is checker for each in checkers])
    times = checking_times(way.times)
    for time, _, _ in limit_breaches(checkers[0].carriers.chain, times, move.sample(times)[0]):
        faulty[np.searchsorted(way.times[1:-1], time, side="right")] = True
    return faulty


def _halved(way: Way, steps: Bools) -> Way:
    """The way with one more point in the middle of each of these steps."""
    after = np.flatnonzero(steps) + 1
    times, points = (
        np.insert(x, after, (x[after - 1] + x[after]) / 2, axis=0) for x in (way.times, way.points)
    )
    return Way(times, points)
