"""What a tab adds to the scene, as lines, dots and words in space. Each view draws them in its own way."""

from dataclasses import dataclass, field, replace

import numpy as np

from pykin.app import figures
from pykin.app.screen import Palette
from pykin.app.widgets import Json
from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import as_complex
from pykin.geometry.vectors import Z, cross, norm, perpendicular, unit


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
    """`backdrops` has Plotly shapes for each flat view, and `surface` is a grid of points for the 3D one."""

    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    backdrops: dict[str, list[Json]] = field(default_factory=dict)
    surface: Floats | None = None

    def flattened(self, axes: list[int], palette: Palette) -> list[Json]:
        """Its traces in a view of two coordinates."""

        def seen(points: Floats) -> Complexes:
            return as_complex(points[..., axes])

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
        for label in self.labels:
            other = merged.get(place := complex(seen(label.at)))
            merged[place] = replace(label, text=f"{other.text}; {label.text.strip()}") if other else label
        if merged:
            words = figures.texts(
                "labels", list(merged), (each.text for each in merged.values()), palette.ink, 12
            )
            words["textfont"]["color"] = [each.colour for each in merged.values()]
            data.append(words | {"textposition": "top right"})
        return data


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
