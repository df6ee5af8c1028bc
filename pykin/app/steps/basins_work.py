"""The work on a map of Newton's basins: which joints it spans, and its grids from coarse to fine."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pykin.app.memory import lab_memory
from pykin.app.steps.newton import attempt_of
from pykin.arrays import Floats
from pykin.explain.newton.basins import Basins, basins, grid_of_starts
from pykin.explain.newton.working import Attempt
from pykin.scene.joint_plane import joint_window
from pykin.setups.setup import ArmSetup

# The cells a side of each grid in turn, for an arm of a few joints and for one of more.
_FEW_JOINTS, _GRIDS_OF_FEW, _GRIDS_OF_MORE = 3, (24, 64, 160), (16, 40, 80)


@dataclass(eq=False)
class MapInProgress:
    """A map, as far as it has been worked out.

    Attributes:
        question: All that the map depends on, with the arm first.
        steps: They give each grid's basins, and None in between.
        found: The finest basins so far.
        image: Their picture, or that of the question before.
    """

    question: tuple[object, ...]
    steps: Iterator[Basins | None]
    found: Basins | None = None
    image: str = ""
    finished: bool = False
    stopped: bool = False


def mapped_joints(setup: ArmSetup) -> list[int]:
    """The indices of the two joints that run across and up, or fewer if there are not two to move."""
    chosen, moving = [setup.view.steps.across, setup.view.steps.up], setup.problem.moving
    return chosen if len(set(chosen) & set(moving)) == 2 else moving[:2]


def has_map(setup: ArmSetup) -> bool:
    return len(mapped_joints(setup)) == 2 and bool(attempt_of(setup).result.branches)


def window_of(setup: ArmSetup) -> Floats:
    return joint_window(setup.robot)[:, mapped_joints(setup)]


def mapping_of(setup: ArmSetup) -> MapInProgress:
    """The work on this setup's map. Moving the start within the map asks nothing new."""
    attempt, joints, known = attempt_of(setup), mapped_joints(setup), lab_memory().last(MapInProgress)
    held = tuple(np.delete(attempt.start, joints).round(9).tolist())
    labels = tuple(each.label for each in attempt.destinations)
    question = (setup.chain, replace(setup.target, follows=False), setup.locked, tuple(joints), held, labels)
    if known and known.question == question:
        return known
    image = known.image if known and known.question[:1] == question[:1] else ""
    return lab_memory().keep(MapInProgress(question, _refined(attempt, joints), image=image))


def _refined(attempt: Attempt, joints: list[int]) -> Iterator[Basins | None]:
    for cells in _GRIDS_OF_FEW if attempt.setup.chain.dof <= _FEW_JOINTS else _GRIDS_OF_MORE:
        grid = grid_of_starts(attempt.start, joints, window_of(attempt.setup), cells)
        found = yield from basins(attempt.newton, grid, attempt.destinations)
        yield found


def is_left(setup: ArmSetup) -> bool:
    return has_map(setup) and not (mapping_of(setup).finished or mapping_of(setup).stopped)
