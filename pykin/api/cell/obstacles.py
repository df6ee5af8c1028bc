"""Obstacles, as a program makes them for `Arm.with_obstacles`."""

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.api.poses import checked_placement
from pykin.api.weight.given import checked_vector
from pykin.fields.plain import NAME
from pykin.formats.mesh_folders import read_mesh
from pykin.geometry.transforms import Placement
from pykin.inputs import InputError
from pykin.scene.cell.meshes import checked_triangles, surface_of
from pykin.setups.cell.cell import MAX_OBSTACLES, Cell, check_cell
from pykin.setups.cell.obstacles import TOOL, Obstacle, check_obstacle, check_polygon
from pykin.setups.setup import ArmSetup
from pykin.setups.task.plan import above_zero
from pykin.wording import quoted


def box(size: ArrayLike, pose: ArrayLike | None = None, *, name: str = "") -> Obstacle:
    """A box with this whole `size` along x, y and z, centred on a 4×4 `pose` or a position.

    >>> box((0.4, 0.1, 0.3), (0.5, 0, 0.15), name="wall")
    <Obstacle 'wall': a box>
    """
    widths = tuple(above_zero(width, "size") for width in inputs.array(size, "size", (3,)).tolist())
    return Obstacle(NAME.read(name, "name"), "box", widths, _placement(pose))


def cylinder(radius: float, length: float, pose: ArrayLike | None = None, *, name: str = "") -> Obstacle:
    """A cylinder that is centred on a 4×4 `pose` or a position, and lies along its z axis."""
    width, height = 2 * _length(radius, "radius"), _length(length, "length")
    return Obstacle(NAME.read(name, "name"), "cylinder", (width, width, height), _placement(pose))


def sphere(radius: float, centre: ArrayLike = (0, 0, 0), *, name: str = "") -> Obstacle:
    """A sphere. With a `centre` of x and y, it is a disc for a planar arm."""
    place = Placement(tuple(checked_vector(centre, "centre").tolist()))
    return Obstacle(NAME.read(name, "name"), "sphere", (2 * _length(radius, "radius"),) * 3, place)


def floor(height: float = 0, *, name: str = "") -> Obstacle:
    """All that is below a `height`. That is along z, or along y for an arm of planar links."""
    place = Placement((0.0, 0.0, inputs.number(height, "height")))
    return Obstacle(NAME.read(name, "name"), "floor", origin=place)


def polygon(points: ArrayLike, *, name: str = "") -> Obstacle:
    """A polygon of the xy plane, by the x and y of its corners in their order. It may be concave."""
    rows = inputs.array(points, "points")
    if rows.ndim != 2 or rows.shape[1] != 2:
        raise InputError("points", "must be a list of corners, each with its x and y.")
    corners = [complex(x, y) for x, y in rows.tolist()]
    if corners[1:] and corners[0] == corners[-1]:
        corners.pop()
    check_polygon(corners, "points")
    return Obstacle(NAME.read(name, "name"), "polygon", points=tuple(corners))


def mesh(
    path: str | os.PathLike[str], pose: ArrayLike | None = None, *, scale: float = 1, name: str = ""
) -> Obstacle:
    """The surface in an STL, DAE, OBJ or glTF file, with its origin at `pose` and multiplied by `scale`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError("path", f"must be a file's path, not {quoted(path)}.")
    file, size, origin = Path(path), (_length(scale, "scale"),) * 3, _placement(pose)
    cover = surface_of(checked_triangles(read_mesh(file.parent, file.name), str(path)))
    return Obstacle(NAME.read(name or file.stem[:90], "name"), "mesh", size, origin, cover=cover)


def _length(value: object, field: str) -> float:
    return above_zero(inputs.number(value, field), field)


def _placement(pose: ArrayLike | None) -> Placement:
    if pose is not None and inputs.array(pose, "pose").ndim == 1:
        return Placement(tuple(checked_vector(pose, "pose").tolist()))
    return checked_placement(pose, "pose")


def with_shapes(setup: ArmSetup, given: Iterable[Obstacle], field: str, *, on_tool: bool) -> ArmSetup:
    """The setup with these in place of its obstacles, or of the shapes on its tool.

    Each gets its own name.
    """
    kept = tuple(each for each in setup.cell.obstacles if (each.frame == TOOL) != on_tool)
    shapes = inputs.sequence(given, field)
    if len(shapes) + len(kept) > MAX_OBSTACLES:
        raise InputError(field, f"{len(shapes) + len(kept)} are too many. The limit is {MAX_OBSTACLES}.")
    cell = replace(setup.cell, obstacles=kept)
    for index, each in enumerate(shapes):
        if not isinstance(each, Obstacle):
            makers = "pykin.box, cylinder, sphere, floor, polygon or mesh"
            raise InputError(f"{field}[{index}]", f"must be from {makers}, not {quoted(each)}.")
        placed = _placed(each, setup, cell, on_tool)
        check_obstacle(placed, f"{field}[{index}]")
        cell = replace(cell, obstacles=(*cell.obstacles, placed))
    check_cell(cell, field)
    return setup.with_task(cell=cell)


def _placed(obstacle: Obstacle, setup: ArmSetup, cell: Cell, on_tool: bool) -> Obstacle:
    usual = f"{obstacle.shape} on the tool" if on_tool else obstacle.shape
    obstacle = replace(obstacle, name=cell.new_name(obstacle.name.strip()[:95] or usual))
    if on_tool:
        return replace(obstacle, frame=TOOL)
    if obstacle.shape == "floor" and setup.robot.flat and not np.any(obstacle.origin.rpy):
        return replace(
            obstacle, origin=Placement((0.0, obstacle.origin.xyz[2], 0.0), (-math.pi / 2, 0.0, 0.0))
        )
    return obstacle
