"""What a planned move collides with."""

from dataclasses import replace
from functools import lru_cache
from itertools import groupby

from pykin.app.motion.arm import PlannedArm
from pykin.app.motion.planned import Planned
from pykin.arrays import Floats
from pykin.collision.checker import Checker
from pykin.collision.sweeps import contacts
from pykin.motion.marks import Mark
from pykin.motion.retimed import Retimed
from pykin.scene.cell.carrying import checkers_between_waypoints
from pykin.scene.cell.drawing import carriers_of, struck_shapes
from pykin.scene.cell.model import checker_of
from pykin.setups.setup import ArmSetup


def move_marks(setup: ArmSetup, plan: Planned) -> list[Mark]:
    """A mark wherever the move first touches something."""
    assert isinstance(plan, PlannedArm)
    checkers = (checker_of(setup),) * (len(plan.arrivals) - 1) if setup.task.plan.alone else None
    marks = _marks(plan.based_on or plan, checkers or tuple(checkers_between_waypoints(setup)))
    if isinstance(plan.move, Retimed):
        return [replace(mark, time=float(plan.move.time_of(mark.time))) for mark in marks]
    return marks


@lru_cache(maxsize=8)
def _marks(plan: PlannedArm, checkers: tuple[Checker, ...]) -> list[Mark]:
    """The marks of a move that has a checker from each of its arrivals to the next."""
    assert not isinstance(plan.move, Retimed)
    marks = []
    for checker, run in groupby(range(len(checkers)), checkers.__getitem__):
        parts = list(run)
        for time, pair in contacts(checker, plan.move, plan.arrivals[parts[0]], plan.arrivals[parts[-1] + 1]):
            marks.append(plan.mark("collision", time, f"{checker.said(pair)}."))
    return marks


def struck_along(setup: ArmSetup, q: Floats) -> list[list[int]]:
    """For each pose, the carriers whose links collide."""
    return [carriers_of(setup, shapes) for shapes in struck_shapes(checker_of(setup), q)]
