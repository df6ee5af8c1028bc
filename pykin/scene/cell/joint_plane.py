"""The obstacles in configuration space: where in the plane of two joints the arm collides, and with what."""

import numpy as np

from pykin.arrays import Floats, Ints
from pykin.collision.checker import Checker
from pykin.scene.canvas import Palette
from pykin.scene.cell.drawing import colour_of
from pykin.scene.cell.model import checker_of
from pykin.scene.joint_plane import Region, joint_window, plane_joints
from pykin.setups.setup import ArmSetup
from pykin.workspace.fields import Field
from pykin.workspace.maps import Map, Slice
from pykin.workspace.outlines import outlines

# What the arm's collisions with itself are listed as.
ITSELF = "itself"


def question(setup: ArmSetup) -> object:
    """All that the picture depends on. The joints that are not drawn stand where they are."""
    drawn = plane_joints(setup)
    return checker_of(setup), drawn, [value for i, value in enumerate(setup.joints) if i not in drawn]


def window(setup: ArmSetup) -> Slice:
    low, high = joint_window(setup.robot)[:, plane_joints(setup)]
    return Slice((0, 1), 0.0, complex(*low), complex(*high))


def _levels_of_pairs(checker: Checker) -> tuple[list[str], Ints]:
    """The names of what can be hit, and for each pair the number of its own among them, from 1."""
    of_pairs = [checker.names(i)[1] if is_one else ITSELF for i, is_one in enumerate(checker.with_obstacle)]
    names = list(dict.fromkeys(of_pairs))
    return names, np.array([names.index(name) + 1 for name in of_pairs], int)


def field(setup: ArmSetup) -> Field:
    """For points whose x and y are the two joints' values: the number of the first thing that is hit."""
    checker, drawn = checker_of(setup), plane_joints(setup)
    of_pairs = np.append(_levels_of_pairs(checker)[1], 0)

    def levels(points: Floats) -> Ints:
        q = np.tile(np.array(setup.joints, float), (len(points), 1))
        q[:, drawn] = points[:, :2]
        return np.asarray(of_pairs[np.column_stack([checker.near(q), np.ones(len(q), bool)]).argmax(axis=1)])

    return Field(levels, quick=setup.chain.dof == 2)


def regions(setup: ArmSetup, found: Map, palette: Palette) -> list[Region]:
    names = _levels_of_pairs(checker_of(setup))[0]
    return [
        Region(
            name,
            [found.slice.place(*(curve.T / found.cells)) for curve in outlines(found.levels == level)],
            colour_of(setup, name) if name in setup.cell.names else palette.outline,
        )
        for level, name in enumerate(names, 1)
        if (found.levels == level).any()
    ]
