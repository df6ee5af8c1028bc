"""The lines of an exported script that put its arm among the page's obstacles."""

from collections.abc import Iterable

import numpy as np

from pykin.formats.exports.script import numbers_code
from pykin.geometry.transforms import Placement, apply
from pykin.setups.cell.obstacles import TOOL, Obstacle
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.setup import ArmSetup

_SAVED = 'pykin.load("setup.json") of the saved setup'


def cell_code(setup: ArmSetup) -> str:
    cell, lines = setup.cell, []
    for method, on_tool in (("with_obstacles", False), ("with_tool_shapes", True)):
        if shapes := [each for each in cell.obstacles if (each.frame == TOOL) == on_tool]:
            items = (_shape_code(each, cell.placement_of(each), setup.robot.flat) for each in shapes)
            lines += [f"arm = arm.{method}([", *(f"    {item}" for item in items), "])"]
    if lines and cell.margin:
        lines.append(f"arm = arm.with_margin({cell.margin:.15g})")
    if lines and (isinstance(setup.mechanism, UrdfArm) or cell.exempt or cell.checked):
        lines.append(
            f"# These links have their drawn thickness and the usual exempt pairs. {_SAVED} has the page's."
        )
    return "".join(f"\n{line}" for line in lines)


def _shape_code(obstacle: Obstacle, at: Placement, flat: bool) -> str:
    """An item of a list: a call, or a comment for a shape that no call makes."""
    pose, size = f"pykin.pose({numbers_code(at.xyz)}, rpy={numbers_code(at.rpy, True)})", obstacle.size
    up = 1 if flat else 2
    match obstacle.shape:
        case "box":
            arguments = [numbers_code(size), pose]
        case "cylinder":
            arguments = [*_numbers([size[0] / 2, size[2]]), pose]
        case "sphere" if len(set(size)) == 1:
            arguments = [*_numbers([size[0] / 2]), numbers_code(at.xyz)]
        case "floor" if at.matrix[up, 2] > 1 - 1e-12:
            arguments = _numbers([at.xyz[up]])
        case "polygon":
            corners = apply(at.matrix, np.array([(z.real, z.imag, 0) for z in obstacle.points]))[:, :2]
            arguments = [f"[{', '.join(map(numbers_code, corners))}]"]
        case _:
            return f"# The {obstacle.shape} {obstacle.name!a} is missing here. {_SAVED} has it."
    return f"pykin.{obstacle.shape}({', '.join(arguments)}, name={obstacle.name!a}),"


def _numbers(values: Iterable[float]) -> list[str]:
    return [f"{value:.15g}" for value in values]
