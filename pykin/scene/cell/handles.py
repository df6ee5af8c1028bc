"""Where the obstacle or the work frame that is being edited can be taken hold of."""

from dataclasses import dataclass

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import Placement, apply
from pykin.scene.arms.handles import Handles
from pykin.scene.overlay import in_space
from pykin.serial.forward import tool_pose
from pykin.setups.cell.obstacles import TOOL, Obstacle
from pykin.setups.setup import ArmSetup

# In pixels: how far beyond its shape a flat view has the handle that turns it.
_TURNING_HANDLE = 34
# The faces that have a handle in space. They are those that the arrows, along +x and +y, leave clear.
_FACES = np.diag([-1.0, -1.0, 1.0])


@dataclass(frozen=True, eq=False)
class Thing:
    """An obstacle, or without one a work frame. Its `origin` is in a frame that stands at `T_world_frame`."""

    name: str
    origin: Placement
    T_world_frame: Floats
    obstacle: Obstacle | None = None

    @property
    def pose(self) -> Floats:
        return self.T_world_frame @ self.origin.matrix

    @property
    def shape(self) -> str:
        return self.obstacle.shape if self.obstacle else "work frame"

    def handles(self, colour: str = "") -> Handles:
        """Its arrows and rings in the 3D view. A floor only goes up and down."""
        if self.shape == "floor":
            return Handles(self.pose[:3, 3], colour, self.pose[:3, 2:3].T)
        return Handles(self.pose[:3, 3], colour, rings=np.eye(3)[: 0 if self.shape == "sphere" else 3])

    def sizing_handles(self, flat: bool) -> Floats:
        """Their places in its own frame: a polygon's corners, or the middles of faces."""
        if not self.obstacle or self.shape in ("floor", "mesh"):
            return np.empty((0, 3))
        if self.shape == "polygon":
            return in_space(self.obstacle.points)
        faces = (np.eye(3) if flat else _FACES) * self.obstacle.size / 2
        return faces[
            {"box": [0, 1] if flat else [0, 1, 2], "sphere": [0]}.get(self.shape, [0] if flat else [0, 2])
        ]

    def turning_handle(self, pixel: float) -> complex | None:
        """The place of the handle that turns it in a planar scene, unless it is round or a floor."""
        if self.shape in ("floor", "sphere", "cylinder"):
            return None
        beyond = self.sizing_handles(flat=True)[:, 0].max(initial=0) + _TURNING_HANDLE * pixel
        return complex(*apply(self.pose, (beyond, 0, 0))[:2])


def things_of(setup: ArmSetup, q: tuple[float, ...] | None = None) -> list[Thing]:
    """The obstacles, and then the work frames. A shape on the tool is where the joint values q put it."""
    cell, frames = setup.cell, {name: placement.matrix for name, placement in setup.cell.frames}
    if any(each.frame == TOOL for each in cell.obstacles):
        frames[TOOL] = tool_pose(setup.chain, np.array(q or setup.joints))
    return [
        *(Thing(each.name, each.origin, frames.get(each.frame, np.eye(4)), each) for each in cell.obstacles),
        *(Thing(name, placement, np.eye(4)) for name, placement in cell.frames),
    ]


def thing_named(setup: ArmSetup, name: str) -> Thing | None:
    return next((thing for thing in things_of(setup) if thing.name == name), None)
