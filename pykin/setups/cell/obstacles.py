"""The things that stand around an arm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np

from pykin.fields.codec import Scope
from pykin.fields.lists import ListOf
from pykin.fields.plain import Name, Text
from pykin.fields.quantities import LENGTH, POINT, Numbers
from pykin.fields.records import Record
from pykin.geometry.transforms import Placement
from pykin.inputs import SMALLEST, InputError
from pykin.serial.bodies import MAX_PATH
from pykin.setups.cell.covers import COVER, Cover
from pykin.wording import quoted

Shape = Literal["floor", "box", "cylinder", "sphere", "capsule", "polygon", "mesh"]
# In place of a work frame's name: the shape is fixed to the tool, and is part of the arm.
TOOL = "tool"
MAX_CORNERS = 100


@dataclass(frozen=True, repr=False)
class Obstacle:
    """A solid, centred on its `origin` in a work `frame`, or else in the world.

    Attributes:
        shape: A floor is all that is under the xy plane of its origin. A polygon lies in that plane.
        size: The whole width along x, y and z, as for a link's `Geometry`. For a mesh, its scale.
        points: A polygon's corners.
        mesh: The name of a mesh's file. Once that has been read, the `cover` stands for it.
    """

    name: Name
    shape: Shape
    size: Annotated[tuple[float, ...], Numbers([LENGTH] * 3)] = ()
    origin: Placement = Placement()  # noqa: RUF009
    frame: Name = ""
    points: Annotated[tuple[complex, ...], ListOf(POINT, most=MAX_CORNERS)] = ()
    mesh: Annotated[str, Text(MAX_PATH)] = ""
    cover: Annotated[Cover | None, COVER] = None

    def __repr__(self) -> str:
        return (
            f"<Obstacle {quoted(self.name)}: a {self.shape}>" if self.name else f"<Obstacle: a {self.shape}>"
        )


def check_obstacle(obstacle: Obstacle, where: str, scope: Scope | None = None) -> None:
    """Raises if it lacks what its shape needs."""
    shape, size = obstacle.shape, obstacle.size
    if obstacle.frame == TOOL and shape in ("floor", "polygon", "mesh"):
        raise InputError(
            where, f"is a {shape}, which cannot be on the tool. Use a box, a cylinder or a sphere."
        )
    if shape == "polygon":
        check_polygon(obstacle.points, f"{where} points")
    elif shape == "mesh":
        if not (obstacle.cover.triangles if obstacle.cover else obstacle.mesh):
            raise InputError(where, "is a mesh, and has neither a file's name nor triangles.")
        if min(map(abs, size), default=0) < SMALLEST:
            raise InputError(f"{where} size", "must scale the mesh by three numbers other than zero.")
    elif shape != "floor":
        if min(size, default=0) < SMALLEST:
            raise InputError(f"{where} size", "must be above zero in every direction.")
        if shape in ("cylinder", "capsule") and size[0] != size[1]:
            raise InputError(
                f"{where} size", f"must be as wide along x as along y, since a {shape} is round."
            )


def check_polygon(points: Sequence[complex], where: str) -> None:
    if not 3 <= len(points) <= MAX_CORNERS:
        raise InputError(where, f"a polygon has from 3 to {MAX_CORNERS} corners, not {len(points)}.")
    if len(set(points)) < len(points):
        raise InputError(where, "has the same corner twice. List each once, and the polygon closes itself.")
    if _crosses_itself(tuple(points)):
        raise InputError(where, "has sides that cross. List the corners in their order round it.")


@lru_cache(maxsize=64)
def _crosses_itself(points: tuple[complex, ...]) -> bool:
    """Two sides cross if each has the other's ends on its two hands, or if a corner lies on another side."""
    starts = np.array(points)
    sides = (np.roll(starts, -1) - starts)[:, None]
    hands = np.sign((sides.conj() * (starts - starts[:, None])).imag) * (1 - np.eye(len(points), k=1))
    hands[-1, 0] = 0
    parts = hands * np.roll(hands, -1, axis=1) < 0
    shares = (starts - starts[:, None]) / sides
    is_on = (np.abs(shares.imag) < SMALLEST) & (np.abs(shares.real - 0.5) < 0.5 - SMALLEST)
    return bool((parts & parts.T).any() or is_on.any())


OBSTACLE = Record(Obstacle).checked(check_obstacle)
