"""A picture in three dimensions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats, Ints
from pykin.scene.arms.handles import Handles
from pykin.scene.arms.solids import Part, PlacedVisual
from pykin.scene.canvas import Palette
from pykin.scene.lens import Lens
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import Stroke
from pykin.wording import round_step


@dataclass(frozen=True, eq=False)
class Surface:
    """Triangles, each by the indices of three of the `points`."""

    points: Floats
    faces: Ints
    is_floor: bool = False


class Solid(NamedTuple):
    """An obstacle's `surface`, at a `pose` in the frame of a carrier. With a `name`, it can be picked."""

    name: str
    surface: Surface
    pose: Floats
    colour: str
    opacity: float
    carrier: int = 0


class Film(NamedTuple):
    """A move at even steps: the carriers' poses, where any `object` is, and the carriers that collide."""

    frames: Floats
    object: Floats | None
    struck: Sequence[Sequence[int]] = ()


@dataclass(frozen=True, eq=False)
class Space:
    """The shapes of a 3D view.

    Attributes:
        low, high: Two corners of the box that the robot can sweep, which a stored camera counts from.
        guides: Thin lines that help to read the depth.
        parts: The robot's solids. `frames` has their carriers' poses, and `colour` is that of its links.
        ghosts: The other branches. Those that break a limit are dashed.
        visuals: What a URDF's links look like. With them, `ghost_frames` has each ghost's carriers.
        struck: The carriers whose links collide.
        spheres: Carriers, each with rows of x, y, z and radius that stand for a link.
    """

    lens: Lens
    low: Floats
    high: Floats
    floor: Stroke
    overlay: Overlay
    handles: Handles | None = None
    guides: Sequence[Stroke] = ()
    parts: tuple[Part, ...] = ()
    frames: Floats | None = None
    colour: str = ""
    ghosts: Sequence[Stroke] = ()
    visuals: tuple[PlacedVisual, ...] = ()
    ghost_frames: Floats | None = None
    film: Film | None = None
    solids: Sequence[Solid] = ()
    struck: Sequence[int] = ()
    spheres: Sequence[tuple[int, Floats]] = ()


def grid(low: Floats, high: Floats, height: float, palette: Palette) -> Stroke:
    reach, centre = float((high - low).max()) / 2, (low + high) / 2
    step, half = round_step(reach / 2.5), np.maximum((high - low) / 2, 0.6 * reach)
    xs, ys = (
        step * np.arange(np.floor((c - h) / step + 0.4), np.ceil((c + h) / step + 0.6))
        for c, h in zip(centre[:2], half, strict=False)
    )
    curves = [np.array([[x, ys[0], height], [x, ys[-1], height]]) for x in xs]
    curves += [np.array([[xs[0], y, height], [xs[-1], y, height]]) for y in ys]
    return Stroke("floor", curves, palette.outline, 1)


def skin_triangles(knots: Floats) -> Ints:
    """Triangles over a grid of points whose rows are closed rings, by the points' indices: (N, 3)."""
    index = np.arange(knots[..., 0].size).reshape(knots.shape[:2])
    a, b, c, d = (part.ravel() for rows in (index[:-1], index[1:]) for part in (rows, np.roll(rows, -1, 1)))
    return np.concatenate([np.stack([a, c, b], -1), np.stack([b, c, d], -1)])
