"""What every reader of a robot's file gives: one neutral tree, and sentences on what was passed over."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

from pykin import inputs
from pykin.formats.xml_tree import Tag
from pykin.geometry.transforms import Placement
from pykin.inputs import InputError
from pykin.serial.bodies import MAX_PATH, Geometry
from pykin.serial.tree import MAX_SHAPES, Tree
from pykin.setups.cell.obstacles import Obstacle
from pykin.setups.mechanisms.visuals import mesh_path
from pykin.wording import counted

Written = TypeVar("Written")
Part = TypeVar("Part")

# Exporters write "no limit" as 1e16, as the largest float, or the like. No real limit comes near this.
UNLIMITED = 1e9
_MESH_ROOT = re.compile(r"package://|\$\(find|(?:\.\./){1,20}")


@dataclass(frozen=True)
class RobotModel:
    """A robot as its file describes it, before an arm is chosen in it.

    Attributes:
        format: The name of the file's format, such as "URDF".
        doubts: Pairs of a joint's name and a sentence on what was passed over in that joint.
        notes: Sentences on whatever else was passed over.
        free_links: Those that move freely in the world, as a trunk does. Each is the base of what it carries.
        obstacles: What stands around it, in the frame of its first link.
    """

    format: str
    name: str
    tree: Tree
    doubts: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    free_links: tuple[str, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()


class Includes(Protocol):
    """The files beside a robot's own, by their paths from its folder, and the limit on the work."""

    def has(self, path: str) -> bool: ...

    def load(self, path: str, wanted_by: Tag) -> Tag:
        """The root tag of an XML file. Its `file` is the path."""

    def spend(self, steps: int) -> None:
        """Counts so many microseconds' work, and raises once there has been far more than a robot needs."""


def readable(
    written: Sequence[Written], read: Callable[[Written], Part | None], noun: str, verb: str, notes: list[str]
) -> tuple[Part, ...]:
    """The shapes or masses that can be read. No pose needs them, so the others only add to `notes`."""
    parts, slips = [], []
    for each in written[:MAX_SHAPES]:
        try:
            if part := read(each):
                parts.append(part)
        except InputError as error:
            slips.append(str(error))
    if slips:
        notes.append(f"{counted(len(slips), noun)} cannot be {verb}. {slips[0]}")
    if len(written) > MAX_SHAPES:
        notes.append(f"Only the first {MAX_SHAPES} {noun}s are {verb}.")
    return tuple(parts)


def with_mesh(shape: Geometry, filename: str, where: str) -> Geometry:
    """The shape with the mesh file that a robot's file names."""
    path = inputs.text(mesh_path(filename), f"{where} filename", MAX_PATH)
    if not path:
        raise InputError(where, "has no filename.")
    root = _MESH_ROOT.match(filename.strip().replace("\\", "/").removeprefix("./"))
    return replace(shape, mesh=path, mesh_root=root[0].replace("$(find", "package://") if root else "")


def rounded(shape: Geometry, where: str) -> Geometry:
    """The shape to a micrometre and a thousandth of a degree, for a shorter shared URL."""
    size = tuple(inputs.number(float(f"{width:.6g}"), where) for width in shape.size)
    xyz = tuple(inputs.number(round(x, 6), where) for x in shape.origin.xyz)
    rpy = tuple(math.radians(round(math.degrees(angle), 3)) for angle in shape.origin.rpy)
    return replace(shape, size=size, origin=Placement(xyz, rpy))


def hex_colour(rgb: Sequence[float]) -> str:
    """Shares of red, green and blue, as the web writes them.

    >>> hex_colour([1, 0.5, 0])
    '#ff8000'
    """
    return "#" + "".join(f"{round(255 * min(max(share, 0), 1)):02x}" for share in rgb)
