"""The picture of a scene. Each kind of mechanism has a module that draws it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.vectors import norm
from pykin.scene import linkage
from pykin.scene.arms import planar_arm, spatial_arm
from pykin.scene.canvas import Canvas
from pykin.scene.contents import Scene
from pykin.scene.shapes import Drawing
from pykin.scene.space import Space
from pykin.scene.time_plots import TimePlot
from pykin.scene.viewport import Viewport
from pykin.setups.configuration import Configuration
from pykin.setups.robot import ClosedRobot, Robot
from pykin.setups.setup import Setup, has_cell, is_checked

Picture = Drawing | Space | TimePlot


class Artist(Protocol):
    def picture(self, scene: Scene[Any, Any], canvas: Canvas, name: str) -> Drawing | Space:
        """The picture in the view "scene", which is the plane or the top view, or "side" or "solid"."""

    def viewport(self, setup: Any, canvas: Canvas, name: str) -> Viewport:
        """The window of a flat view. It depends on neither pose nor target, so the axes hold still."""

    def outlines(self, setup: Any, configurations: Sequence[Any]) -> list[list[Floats]]:
        """The links in each configuration, as curves in space."""


def artist(robot: Robot) -> Artist:
    if isinstance(robot, ClosedRobot):
        return linkage
    if robot.flat:
        return planar_arm
    return spatial_arm


def picture_of(scene: Scene[Any, Any], canvas: Canvas, name: str) -> Drawing | Space:
    """The robot's picture in a view, with whatever stands around it."""
    picture = artist(scene.setup.robot).picture(scene, canvas, name)
    picture = (
        replace(picture, grips=None, firm=True)
        if scene.overlay.drawn_on and isinstance(picture, Drawing)
        else picture
    )
    if not (has_cell(scene.setup) or is_checked(scene.setup)):
        return picture
    from pykin.scene.cell.drawing import with_cell  # door

    return with_cell(picture, scene, canvas, name)


def view_of(setup: Setup, canvas: Canvas) -> str:
    return "scene" if setup.robot.flat else canvas.view_of(setup.view.projection)


def points_of(setup: Setup, configurations: Sequence[Configuration], target: bool = True) -> Floats:
    """The corners of the links, and the target unless it is far out of reach: (N, 3)."""
    points = np.concatenate(
        [curve for curves in artist(setup.robot).outlines(setup, configurations) for curve in curves]
    )
    place = np.array((*setup.target.position, 0.0)[:3])
    return np.vstack([points, place]) if target and norm(points - place).min() < setup.robot.size else points
