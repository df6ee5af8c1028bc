"""What a tab adds to the scene, as lines, dots and words in space. Each view draws them in its own way."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from pykin.app import figures
from pykin.app.screen import Palette
from pykin.app.widgets import Json
from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import as_complex
from pykin.geometry.vectors import Z, cross, norm, perpendicular, unit

_SUBSCRIPT = r"<sub>\1</sub>"


@dataclass(frozen=True, eq=False)
class Stroke:
    name: str
    curves: list[Floats]
    colour: str
    width: float
    dash: str = "solid"


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    at: Floats
    colour: str
    # Such as "θ_1" or "x_w".
    is_symbol: bool = False
    # The flat views that see what it names edge on, by the axis that runs up them.
    not_in: tuple[int, ...] = ()

    @property
    def markup(self) -> str:
        text = figures.plain(self.text)
        return f"<b>{re.sub(r'_([A-Za-z0-9]+)', _SUBSCRIPT, text)}</b>" if self.is_symbol else text


@dataclass(frozen=True, eq=False)
class Dots:
    """`symbol` is one that Plotly has in both 2D and 3D, and `size` is in pixels."""

    name: str
    points: Floats
    colour: str
    symbol: str
    size: float


@dataclass(eq=False)
class Overlay:
    """`backdrops` has Plotly shapes for each flat view, and `surface` is a grid of points for the 3D one.

    The switches say what the scene keeps of its own: the other branches, the target, the joints' names, and
    unless it is `grey`, the colour of the present branch.
    """

    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    backdrops: dict[str, list[Json]] = field(default_factory=dict)
    surface: Floats | None = None
    ghosts: bool = True
    target: bool = True
    named: bool = True
    grey: bool = False

    def flattened(self, axes: list[int], palette: Palette, facing: complex | None = None) -> list[Json]:
        """Its traces in a view of two coordinates."""

        def seen(points: Floats) -> Complexes:
            return projected(points, axes, facing)

        data = [
            figures.lines(s.name, map(seen, s.curves), s.colour, s.width, s.dash)
            for s in self.strokes
            if s.curves
        ]
        data += [
            figures.markers(d.name, seen(d.points), d.size, d.colour, palette.paper, 1, symbol=d.symbol)
            for d in self.dots
        ]
        # Labels that fall on one place in this view become one.
        merged: dict[complex, Label] = {}
        for label in (label for label in self.labels if axes[1] not in label.not_in):
            other = merged.get(place := complex(seen(label.at)))
            merged[place] = replace(label, text=f"{other.text}; {label.text.strip()}") if other else label
        if merged:
            shown = list(merged.values())
            words = figures.texts("labels", list(merged), [], palette.ink)
            font = {
                "color": [each.colour for each in shown],
                "size": [15 if each.is_symbol else 12 for each in shown],
                "shadow": ", ".join([f"0 0 3px {palette.paper}"] * 3),
            }
            data.append(
                words
                | {"text": [each.markup for each in shown], "textfont": font, "textposition": "top right"}
            )
        return data


def projected(points: Floats, axes: list[int], facing: complex | None = None) -> Complexes:
    """Two coordinates of each point. A side view has the level direction `facing` in place of x."""
    if facing and axes[1] == 2:
        return np.asarray(points[..., :2] @ [facing.real, facing.imag] + 1j * points[..., 2])
    return as_complex(points[..., axes])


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
