"""The lines of an exported script that put its arm among the page's obstacles."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pykin.formats.exports.script import numbers_code
from pykin.geometry.transforms import Placement, apply
from pykin.setups.cell.obstacles import TOOL, Obstacle
from pykin.setups.lesson.lesson import Lesson
from pykin.setups.links import write_fragment
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.setup import ArmSetup
from pykin.setups.view import View

_FROM_A_LINK = """\
# This link has the arm and its cell, with all the shapes that the page checks for collisions.
arm = pykin.load(
{lines}
)"""
_LINK_WIDTH = 100


def whole_arm_code(setup: ArmSetup) -> str:
    """The line that loads the arm with its cell. It is empty if `cell_code` can build that cell instead."""
    cell = setup.cell
    has_own_shapes = isinstance(setup.mechanism, UrdfArm) and (cell.obstacles or cell.covers)
    calls = (_shape_code(each, cell.placement_of(each), setup.robot.flat) for each in cell.obstacles)
    if all(calls) and not (has_own_shapes or cell.exempt or cell.checked or cell.block):
        return ""
    plan = replace(setup.task.plan, waypoints=(), job=None)
    bare = replace(setup, lesson=Lesson(), view=View()).with_task(plan=plan)
    link = f"#{write_fragment(bare)}"
    pieces = (link[start : start + _LINK_WIDTH] for start in range(0, len(link), _LINK_WIDTH))
    return _FROM_A_LINK.format(lines="\n".join(f'    "{piece}"' for piece in pieces))


def cell_code(setup: ArmSetup) -> str:
    cell, lines = setup.cell, []
    for method, on_tool in (("with_obstacles", False), ("with_tool_shapes", True)):
        if shapes := [each for each in cell.obstacles if (each.frame == TOOL) == on_tool]:
            items = (_shape_code(each, cell.placement_of(each), setup.robot.flat) for each in shapes)
            lines += [f"arm = arm.{method}([", *(f"    {item}" for item in items), "])"]
    if lines and cell.margin:
        lines.append(f"arm = arm.with_margin({cell.margin:.15g})")
    return "".join(f"\n{line}" for line in lines)


def _shape_code(obstacle: Obstacle, at: Placement, flat: bool) -> str:
    """An item of a list: the call that makes this shape, or nothing if no call does."""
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
            return ""
    return f"pykin.{obstacle.shape}({', '.join(arguments)}, name={obstacle.name!a}),"


def _numbers(values: Iterable[float]) -> list[str]:
    return [f"{value:.15g}" for value in values]
