"""The plane of two joints' values: their limits, the singular curves, and the branches."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Complexes, Floats
from pykin.geometry.rotations import TURN
from pykin.loops.mobility import driven
from pykin.loops.solvers.assembly import assemblies
from pykin.scene.canvas import Canvas
from pykin.scene.contents import Solution
from pykin.scene.overlay import in_space
from pykin.scene.shapes import CLEAR, DOTTED, Axis, Drawing, Shading, Shape, Stroke, discs
from pykin.serial.limits import fit_to_limits, stops
from pykin.setups.robot import ClosedRobot, Robot
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup
from pykin.workspace.joint_plane import singular_second_joint_values
from pykin.workspace.outlines import outlines

MARGINS = (46, 10, 8, 24)
_CELLS = 160


class Region(NamedTuple):
    """Where the arm hits the thing with this name. The curves' points are values of the two joints."""

    name: str
    curves: list[Complexes]
    colour: str


def plane_joints(setup: Setup) -> list[int]:
    """The indices of the joints that run across and up."""
    across, up = setup.view.cell.across, setup.view.cell.up
    return [across, up] if across != up and 2 < setup.robot.actuators.dof > max(across, up) else [0, 1]


def joint_window(robot: Robot) -> Floats:
    """Rows of lows and highs: a whole turn around an angle's limits, and a little more than a length's."""
    low, high = robot.travel
    half = np.where(
        robot.actuators.turns, np.maximum(high - low, TURN) / 2, 0.6 * (high - low) + 1e-9 * robot.size
    )
    return np.asarray((low + high) / 2 + np.outer([-1, 1], half))


def singular_seconds(setup: ArmSetup, first: float) -> list[float]:
    """The values of an arm's second joint at which it is singular."""
    return singular_second_joint_values(
        setup.chain, setup.target_task, first, *joint_window(setup.robot)[:, 1].tolist()
    )


def _singular_curves(setup: Setup) -> list[Floats]:
    if isinstance(setup, LinkageSetup):
        return _edges_of_assembly(setup.robot)
    low, high = joint_window(setup.robot)[:, 0].tolist()
    if not setup.chain.coupled:
        # Turning or sliding the whole arm changes no singularity, so these are level lines.
        return [np.array([[low, second], [high, second]]) for second in singular_seconds(setup, 0.0)]
    firsts = np.linspace(low, high, 25).tolist()
    return [
        np.array([[start, second], [end, second]])
        for start, end in pairwise(firsts)
        for second in singular_seconds(setup, (start + end) / 2)
    ]


@lru_cache(maxsize=4)
def _edges_of_assembly(robot: ClosedRobot) -> list[Floats]:
    """Where the last two assembly modes meet and vanish. A group that is no dyad takes a coarser grid."""
    system, (low, high) = driven(robot.linkage), joint_window(robot)
    cells = _CELLS if all(group.is_dyad for group in system.groups) else _CELLS // 5
    grid = low + np.moveaxis(np.indices((cells + 1,) * 2), 0, -1) * (high - low) / cells
    assembles = np.zeros(grid.shape[:2], bool)
    for row, values in zip(assembles, grid, strict=True):
        row[assemblies(system, values).owners] = True
    # An outline also runs along the window's border, which is no singularity.
    inner = (np.where((each > 0) & (each < cells), each, np.nan) for each in outlines(assembles))
    return [low + each * (high - low) / cells for each in inner]


def joint_plane(
    setup: Setup, branches: Sequence[Solution], path: Floats, canvas: Canvas, regions: Sequence[Region] = ()
) -> Drawing:
    """The plane of two joints' values, with the branches and the joint values of the move's `path`."""
    actuators, drawn, palette = setup.robot.actuators, plane_joints(setup), canvas.palette
    kinds, whole = [setup.display.joints[i] for i in drawn], joint_window(setup.robot)
    window, symbols = whole[:, drawn], [actuators.symbols[i] for i in drawn]

    def plotted(q: Floats) -> Complexes:
        return np.asarray(q[..., 0] * kinds[0].number(1) + 1j * q[..., 1] * kinds[1].number(1))

    def inside(q: ArrayLike) -> Floats:
        return fit_to_limits(actuators, np.asarray(q), whole.mean(axis=0))[..., drawn]

    (left, bottom), (right, top) = np.clip(stops(actuators)[:, drawn], *window)
    box = np.array([[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])
    path = inside(path)
    wraps_round = actuators.turns[drawn] & (np.abs(np.diff(path, axis=0)) > TURN / 2)
    jumps = np.flatnonzero(wraps_round.any(axis=1)) + 1
    shapes: list[Shape] = [
        Stroke(
            "singular",
            list(map(plotted, _singular_curves(setup) if actuators.dof == 2 else [])),
            palette.warning,
            2,
            "dash",
            overhangs=True,
        ),
        Stroke("trace", np.split(plotted(path), jumps), palette.faint, 2, DOTTED),
        *(
            discs(
                each.label, plotted(inside(each.at.joints)), 12, palette.branch(each.colour), palette.paper, 1
            )
            for each in branches
        ),
        discs("present pose", plotted(inside(setup.joints)), 21, CLEAR, palette.ink),
    ]
    across, up = (
        Axis(
            symbol,
            kind.unit,
            low * kind.number(1),
            high * kind.number(1),
            90 if kind.angles == "deg" else None,
        )
        for symbol, kind, (low, high) in zip(symbols, kinds, window.T.tolist(), strict=True)
    )
    within_limits = Shading([plotted(box)], palette.outline, 1.5, palette.region)
    blocked = (
        Shading(
            [plotted(in_space(curve)) for curve in region.curves], palette.faint, 0.8, f"{region.colour}dd"
        )
        for region in regions
    )
    return Drawing(canvas.size("plane"), MARGINS, across, up, shapes, [within_limits, *blocked])
