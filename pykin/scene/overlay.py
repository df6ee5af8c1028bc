"""What a tab adds to the scene, as lines, dots and words in space. Each view draws them in its own way."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import as_complex
from pykin.geometry.vectors import Z, cross, norm, perpendicular, unit
from pykin.scene.shapes import Dots, Label, Shading, Shape, Stroke

# The coordinates that run across and up each flat view.
AXES = {"scene": [0, 1], "side": [0, 2]}


@dataclass(eq=False)
class Overlay:
    """What a tab draws over the scene. `shading` is for each flat view, and `surface` for the 3D one.

    The switches say what the scene keeps of its own: the shading of its reach, the other branches, the
    target, the joints' names, and unless it is `grey`, the colour of the present branch. Unless it is
    `fixed`, the robot can be taken hold of, and so can the points in `grips`. `block` is the pose of the
    block that Grip carries, if that has a size. If a flat view is `drawn_on`, any drag in it is for the pen.
    A `colour` is the robot's, in place of its branch's.
    """

    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    shading: dict[str, list[Shading]] = field(default_factory=dict)
    surface: Floats | None = None
    reach: bool = True
    ghosts: bool = True
    target: bool = True
    named: bool = True
    grey: bool = False
    colour: str = ""
    fixed: bool = False
    grips: list[Floats] = field(default_factory=list)
    block: Floats | None = None
    drawn_on: bool = False

    def flattened(self, axes: list[int], facing: complex | None = None) -> list[Shape]:
        """The overlay's shapes as a view of two coordinates sees them."""
        shapes: list[Shape] = [flattened(stroke, axes, facing) for stroke in self.strokes if stroke.curves]
        shapes += [replace(dots, points=projected(dots.points, axes, facing)) for dots in self.dots]
        # Labels that fall on one place in this view become one.
        merged: dict[complex, Label] = {}
        for label in (label for label in self.labels if axes[1] not in label.not_in):
            other = merged.get(place := complex(projected(label.at, axes, facing)))
            merged[place] = replace(
                label, at=place, text=f"{other.text}; {label.text.strip()}" if other else label.text
            )
        return [*shapes, list(merged.values())] if merged else shapes


def projected(points: ArrayLike, axes: list[int], facing: complex | None = None) -> Complexes:
    """Two coordinates of each point. A side view has the level direction `facing` in place of x."""
    xyz = np.asarray(points)
    if facing and axes[1] == 2:
        return np.asarray(xyz[..., :2] @ [facing.real, facing.imag] + 1j * xyz[..., 2])
    return as_complex(xyz[..., axes])


def arrow(start: Floats, vector: Floats, head: float) -> list[Floats]:
    """A shaft with two crossed pairs of barbs, so that it reads from any side. Too short a one is nothing."""
    length = float(norm(vector))
    if length < head / 20:
        return []
    along, tip, size = vector / length, start + vector, min(head, 0.45 * length)
    side = unit(cross(along, Z)) if abs(along[2]) < 0.99 else perpendicular(along)
    barbs = (
        np.array([tip - size * (along + 0.45 * s), tip, tip - size * (along - 0.45 * s)])
        for s in (side, cross(along, side))
    )
    return [np.array([start, tip]), *barbs]


def turning_arrow(centre: Floats, axis: Floats, radius: float) -> list[Floats]:
    """Three quarters of a turn about a unit axis, by the right-hand rule."""
    u, angles = perpendicular(axis), np.linspace(0, 1.5 * np.pi, 28)[:, None]
    arc = centre + radius * (np.cos(angles) * u + np.sin(angles) * cross(axis, u))
    return [arc, *arrow(arc[-1], 0.9 * radius * u, 0.4 * radius)]


def flattened(stroke: Stroke, axes: list[int], facing: complex | None = None) -> Stroke:
    return replace(stroke, curves=[projected(curve, axes, facing) for curve in stroke.curves])


def in_space(points: ArrayLike) -> Floats:
    """Complex numbers as points of the xy plane."""
    z = np.asarray(points)
    return np.stack([z.real, z.imag, 0 * z.real], -1)
