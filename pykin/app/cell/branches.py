"""What the branches and the self-motions collide with."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.collision.branches import with_collisions
from pykin.collision.checker import Checker
from pykin.collision.sweeps import blocked
from pykin.ik.redundancy.best import best_place
from pykin.ik.redundancy.curves import Spline
from pykin.ik.result import IKResult
from pykin.scene.cell.model import checker_of
from pykin.serial.limits import breaks_limits
from pykin.setups.setup import ArmSetup

# A self-motion is checked in so many stretches. In a drag it is only looked at, at fewer places.
_STRETCHES, _LOOKS_IN_A_DRAG = 100, 20


def checked(setup: ArmSetup, result: IKResult) -> IKResult:
    """The result, with branches that know what they hit."""
    return _checked(checker_of(setup), result)


@lru_cache(maxsize=32)
def _checked(checker: Checker, result: IKResult) -> IKResult:
    return with_collisions(result, lambda: checker)


def of_the_pose(setup: ArmSetup) -> str:
    """What the present pose hits, in words, or nothing."""
    checker = checker_of(setup)
    (pair,) = checker.first_hits(np.array([setup.joints]))
    return "" if pair is None else checker.said(pair)


def whole_poses(setup: ArmSetup, q: Floats) -> Floats:
    """The whole arm's joint values for those of its self-motion."""
    whole = np.tile(np.array(setup.joints, float), (len(q), 1))
    whole[:, setup.problem.moving] = q
    return whole


def blocked_arcs(setup: ArmSetup, spline: Spline, start: float, dragging: bool) -> list[tuple[float, float]]:
    """The stretches of a strip in which the arm collides, as shares of it.

    The strip begins at the place `start`.
    """
    held = tuple(value for i, value in enumerate(setup.joints) if i not in setup.problem.moving)
    is_blocked = _blocked_stretches(
        checker_of(setup), spline, start, tuple(setup.problem.moving), held, dragging
    )
    changes = np.flatnonzero(np.diff(is_blocked, prepend=False, append=False)) / len(is_blocked)
    return [(begins, ends) for begins, ends in changes.reshape(-1, 2).tolist()]


@lru_cache(maxsize=32)
def _blocked_stretches(
    checker: Checker,
    spline: Spline,
    start: float,
    moving: Sequence[int],
    held: Sequence[float],
    dragging: bool,
) -> Bools:
    count = _LOOKS_IN_A_DRAG if dragging else _STRETCHES
    shares = np.linspace(0, 1, count + 1)
    chain = checker.carriers.chain
    q = np.empty((count + 1, chain.dof))
    q[:, moving] = spline.near((shares + start) % 1 if spline.closed else shares)
    q[:, [i for i in range(chain.dof) if i not in moving]] = held
    steps = chain.difference(q[1:], q[:-1]) * chain.scale
    return checker.collides(q[:-1] + steps / 2) if dragging else blocked(checker, q[:-1], q[:-1] + steps)


def free_place(setup: ArmSetup, spline: Spline, place: float) -> float:
    """The nearest place on a self-motion that is free and within the limits, or with none, this one."""
    places = np.append(place, spline.outline[0])
    q = spline.near(places)
    is_usable = ~(breaks_limits(spline.chain, q) | checker_of(setup).collides(whole_poses(setup, q)))
    if is_usable[0] or not is_usable.any():
        return place
    apart = np.abs(places - place)
    return float(
        places[np.where(is_usable, np.minimum(apart, 1 - apart) if spline.closed else apart, np.inf).argmin()]
    )


def clearest(setup: ArmSetup, splines: Sequence[Spline]) -> tuple[int, float]:
    """Which self-motion, and which place on it within the limits, is farthest from the obstacles.

    Of self-motions that are equally clear, it is the first.
    """
    checker, size = checker_of(setup), setup.robot.size

    def merit(q: Floats) -> Floats:
        whole = whole_poses(setup, q)
        # A pose in which the arm touches itself is worse than any other.
        return np.asarray(np.minimum(checker.clearance(whole), size) - 10 * size * checker.collides(whole))

    usable = [index for index, spline in enumerate(splines) if len(spline.arcs)] or [0]
    places = {index: best_place(splines[index], merit) for index in usable}
    return max(
        places.items(), key=lambda best: round(merit(splines[best[0]].at(np.array([best[1]])))[0] / size, 3)
    )
