"""The target in a planar scene: its ring, and the handle that turns it."""

import math
from dataclasses import replace

import numpy as np

from pykin.geometry.circles import turn
from pykin.geometry.rotations import wrap
from pykin.scene.canvas import Palette
from pykin.scene.contents import Scene
from pykin.scene.shapes import Dots, Shape, Stroke, discs
from pykin.scene.viewport import Viewport
from pykin.setups.task.target import Target
from pykin.wording import round_step

# In pixels: the target's radius, and its handle's distance.
_RING, _HANDLE = 17, 48


def marker(target: Target, tool: complex, view: Viewport, palette: Palette, missed: bool) -> list[Shape]:
    """The target's ring and handle, or an arrow at the edge if it is out of view."""
    colour, position = palette.warning if missed else palette.target, complex(*target.position)
    shown = view.clamped(position, inset=10)
    shapes: list[Shape] = [Stroke("gap", [[tool, shown]] if missed else [], colour, 1.5, (4, 4))]
    if shown != position:
        bearing = 90 - math.degrees(np.angle(position - view.centre))
        return [
            *shapes,
            Dots(
                name="target",
                points=shown,
                colour=colour,
                symbol="arrow",
                size=14,
                edge=colour,
                edge_width=2,
                bearing=bearing,
            ),
        ]
    shapes += [
        discs("target ring", position, 2 * _RING, palette.halo, colour, 1.5),
        discs("target", position, 6, colour, colour, 0),
    ]
    if (handle := _handle(target, view)) is not None:
        stem = [position + (handle - position) * _RING / _HANDLE, handle]
        shapes += [
            Stroke("handle stem", [stem], colour, 1.5),
            discs("handle", handle, 13, palette.paper, colour),
        ]
    return shapes


def grips(scene: Scene, view: Viewport) -> tuple[complex | None, list[complex]]:
    """The target's place if it can be taken hold of; and its handle, and the overlay's grips."""
    if scene.overlay.fixed:
        return None, []
    handle, points = _handle(scene.setup.target, view), [complex(*point[:2]) for point in scene.overlay.grips]
    if not scene.overlay.target:
        return None, points
    return complex(*scene.setup.target.position), points + ([] if handle is None else [handle])


def on_target(target: Target, view: Viewport, point: complex, touch: bool) -> bool:
    return view.is_near(view.clamped(complex(*target.position), inset=10), point, touch, _RING + 2)


def _handle(target: Target, view: Viewport) -> complex | None:
    if target.angle is None:
        return None
    return complex(*target.position) + _HANDLE * view.pixel * complex(turn(target.angle))


def on_handle(target: Target, view: Viewport, point: complex, touch: bool) -> bool:
    return (handle := _handle(target, view)) is not None and view.is_near(handle, point, touch)


def placed(target: Target, view: Viewport, point: complex) -> Target:
    at = view.rounded(view.clamped(point))
    return replace(target, position=(at.real, at.imag))


def turned_to(target: Target, point: complex) -> Target:
    """The target, turned towards a point, to whole degrees."""
    return replace(
        target, values=(math.radians(round(math.degrees(np.angle(point - complex(*target.position))))),)
    )


def nudged(target: Target, size: float, right: float, up: float, anticlockwise: float) -> Target:
    """The target, moved by steps of about a hundredth of the robot's size, and turned by degrees."""
    at = complex(*target.position) + complex(right, up) * round_step(size / 80)
    moved = replace(target, position=(at.real, at.imag))
    if anticlockwise and target.angle is not None:
        return replace(moved, values=(float(wrap(target.angle + math.radians(anticlockwise))),))
    return moved
