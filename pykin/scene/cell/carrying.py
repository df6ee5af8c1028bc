"""The block that Grip carries: where it is during a move, and the checker of the arm that holds it."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.collision import TOLERANCE, pairs
from pykin.collision.checker import Checker
from pykin.collision.sweeps import RESOLUTION
from pykin.geometry.transforms import Placement, transform
from pykin.scene.cell.model import CellModel, model_of, shape_on_tool
from pykin.serial.forward import tool_pose
from pykin.setups.cell.cell import BLOCK
from pykin.setups.cell.obstacles import TOOL, Obstacle
from pykin.setups.setup import ArmSetup, carries_block

Pose = tuple[float, ...]

# In arm sizes. Where it is picked up or set down, a block may be nearer to an obstacle than the margin. It
# may then come that near all along, and nearer by this much.
_PLAY = 3 * RESOLUTION


def block_in_tool(setup: ArmSetup) -> Floats:
    """T_tool_block. The block is at the tool's origin, and square with the world as it is first gripped."""
    first = next(each for each in setup.task.plan.waypoints if each.grip)
    return transform(tool_pose(setup.chain, np.array(first.at.joints))[:3, :3].T)


def block_poses(setup: ArmSetup, held_at: Floats) -> Floats:
    """The block's poses, from the arm's joint values as it holds it or as it last held it: (N, 4, 4)."""
    return np.asarray(tool_pose(setup.chain, held_at) @ block_in_tool(setup))


def checkers_between_waypoints(setup: ArmSetup) -> list[Checker]:
    """The checker for each part of the move, which has the block wherever that is held."""
    model, waypoints = model_of(setup), setup.task.plan.waypoints
    if not carries_block(setup):
        return [model.checker] * (len(waypoints) - 1 if setup.task.plan.has_route else 1)
    grips = [each.grip for each in waypoints]
    changes = tuple(
        each.at.joints for each, was in zip(waypoints, [False, *grips], strict=False) if each.grip != was
    )
    with_block = holding(model, Placement.of(block_in_tool(setup)), changes)
    return [with_block if grip else model.checker for grip in grips[:-1]]


@lru_cache(maxsize=4)
def holding(model: CellModel, in_tool: Placement, changes: Sequence[Pose]) -> Checker:
    """The checker with the block. `changes` are the poses in which it is picked up or set down."""
    carriers, size = model.links.carriers, model.robot.size
    block = shape_on_tool(model.links, Obstacle(BLOCK, "box", model.cell.block, in_tool, TOOL))
    shapes = [*model.shapes, block]
    around = {shape.name for shape in shapes if shape.is_obstacle}
    own = [pair for pair in pairs.named_pairs(shapes) if pair[0] == BLOCK]
    of_arm = [pair for pair in own if pair[1] not in around]
    exempt = pairs.always_touching(carriers, shapes, of_arm)
    margins = {pair: model.cell.margin * (pair[1] in around) for pair in own if pair not in exempt}
    for pair in (pair for pair in own if pair[1] in around):
        both = [shape for shape in shapes if shape.name in pair]
        gap = float(pairs.checker_of(carriers, both, {pair: 0.0}).clearance(np.array(changes)).min())
        # The spheres stick out of a block that rests on something, but by no more than their tolerance.
        margins[pair] = min(margins[pair], max(gap, -TOLERANCE * size) - _PLAY * size)
    return pairs.checker_of(carriers, shapes, model.margins | margins)
