"""A `Space` as the page's 3D view takes it. `web/app/types.d.ts` gives the form."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Floats
from pykin.figures.traces import Json, numbers, packed
from pykin.scene.arms.solids import Part, PlacedVisual
from pykin.scene.canvas import Palette
from pykin.scene.lens import FIELD_OF_VIEW
from pykin.scene.shapes import Stroke
from pykin.scene.space import Solid, Space, Surface, skin_triangles

_COLOURS = ("metal", "dark", "shadow", "paper", "highlight", "warning")


def space_figure(space: Space, palette: Palette) -> Json:
    reach, overlay, lens = float((space.high - space.low).max()) / 2, space.overlay, space.lens
    decimals = 6 - math.floor(math.log10(reach))

    def flat(points: ArrayLike) -> list[float]:
        return np.ravel(points).round(decimals).tolist()  # type: ignore[no-any-return]

    def stroke(of: Stroke) -> Json:
        look = {"name": of.name, "colour": of.colour, "width": of.width, "dash": _dashes(of)}
        return look | {"curves": list(map(flat, of.curves))}

    figure: Json = {
        "camera": {"eye": flat(lens.eye), "centre": flat(lens.centre), "fov": math.degrees(FIELD_OF_VIEW)},
        "reach": reach,
        "colours": {"link": space.colour or palette.outline}
        | {name: getattr(palette, name) for name in _COLOURS},
        "fixed": overlay.fixed,
        "floor": _floor(space.floor),
        "parts": _parts(space.parts),
        "frames": [] if space.frames is None else _poses(space.frames),
        "ghosts": list(map(stroke, space.ghosts)),
        "guides": list(map(stroke, space.guides)),
        "strokes": [stroke(each) for each in overlay.strokes if each.curves],
        "dots": [
            {"name": d.name, "colour": d.colour, "symbol": d.symbol, "size": d.size, "points": flat(d.points)}
            for d in overlay.dots
        ],
        "labels": [
            {"text": each.text, "colour": each.colour, "symbol": each.is_symbol, "at": flat(each.at)}
            for each in overlay.labels
        ],
        "grips": list(map(flat, overlay.grips)),
    }
    if space.ghost_frames is not None:
        figure["visuals"] = _visuals(space.visuals)
        for ghost, poses in zip(figure["ghosts"], _poses(space.ghost_frames), strict=True):
            ghost["frames"] = poses
    if handles := space.handles:
        arrows, rings = (
            [_axis(each, palette) for each in axes.tolist()] for axes in (handles.arrows, handles.rings)
        )
        figure["handles"] = {
            "position": flat(handles.position),
            "colour": handles.colour,
            "arrows": arrows,
            "rings": rings,
        }
    if overlay.surface is not None:
        figure["surface"] = {
            "points": flat(overlay.surface),
            "triangles": skin_triangles(overlay.surface).ravel().tolist(),
            "colour": palette.branch(4),
        }
    if space.film:
        frames, carried, struck = space.film
        figure["film"] = {"frames": _poses(frames), "object": None if carried is None else flat(carried)}
        figure["film"]["struck"] = struck
    if space.solids or space.struck or space.spheres:
        spheres = [
            {"carrier": carrier, "rows": packed(rows, "f4"), "colour": palette.branch(4)}
            for carrier, rows in space.spheres
        ]
        figure |= {"solids": list(map(_solid, space.solids)), "struck": space.struck, "spheres": spheres}
    return figure


def _solid(solid: Solid) -> Json:
    look = {"name": solid.name, "colour": solid.colour, "opacity": solid.opacity, "carrier": solid.carrier}
    surface = solid.surface
    return look | {"matrix": _poses(solid.pose), "isFloor": surface.is_floor} | _packed_surface(surface)


@lru_cache(maxsize=256)
def _packed_surface(surface: Surface) -> Json:
    return {"points": packed(surface.points, "f4"), "faces": packed(surface.faces, "u2")}


def _dashes(stroke: Stroke) -> Sequence[float]:
    """The pixels of a dash and of a gap."""
    named = {"solid": (), "dash": (7, 6), "dot": (2, 5)}
    return named[stroke.dash] if isinstance(stroke.dash, str) else stroke.dash


def _axis(direction: list[float], palette: Palette) -> Json:
    """An arrow or a ring's axis, in the colour of the world's axis that it is nearest to."""
    nearest = max(range(3), key=lambda i: abs(direction[i]))
    return {"direction": direction, "name": "xyz"[nearest], "colour": palette.axes[nearest]}


def _poses(frames: Floats) -> Any:
    """The upper three rows of each 4×4, as twelve numbers."""
    return frames[..., :3, :].reshape(*frames.shape[:-2], 12).round(7).tolist()


@lru_cache(maxsize=4)
def _floor(floor: Stroke) -> Json:
    return {"colour": floor.colour, "points": numbers(np.ravel(np.array(floor.curves)))}


@lru_cache(maxsize=4)
def _parts(parts: tuple[Part, ...]) -> list[Json]:
    return [
        {"shape": part.shape, "carriers": part.carriers, "radius": part.radius, "paint": part.paint}
        | {"points": numbers(part.points.ravel()), "side": numbers(part.side), "body": part.body}
        for part in parts
    ]


@lru_cache(maxsize=4)
def _visuals(visuals: tuple[PlacedVisual, ...]) -> list[Json]:
    return [
        {"shape": each.visual.shape, "mesh": each.visual.mesh, "colour": each.visual.colour}
        | {"carrier": each.carrier, "body": each.body, "matrix": each.matrix[:3].ravel().round(12).tolist()}
        for each in visuals
    ]
