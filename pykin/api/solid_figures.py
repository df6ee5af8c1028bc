"""A `Space` as a Plotly figure, for notebooks."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Bools, Floats, Ints
from pykin.figures.traces import Json, figure, markup, numbers, packed
from pykin.geometry.transforms import apply
from pykin.geometry.vectors import Z, cross, norm, unit
from pykin.scene.arms.solids import Part
from pykin.scene.canvas import Palette
from pykin.scene.shapes import Dots, Stroke
from pykin.scene.space import Solid, Space, skin_triangles

# Plotly clips at the edges of its box, so the box is this many times larger than what must be seen.
_ROOM = 2.0


def solid_figure(space: Space, palette: Palette) -> Json:
    overlay, data = space.overlay, [_lines("floor", [space.floor], 1)]
    if space.frames is not None:
        data += [
            _lines("axes", space.guides, 2),
            _mesh(
                space.parts,
                space.frames,
                {"link": space.colour, "metal": palette.metal, "dark": palette.dark},
            ),
            *(_solid(solid, space.frames[solid.carrier]) for solid in space.solids),
            _lines("ghosts", [each for each in space.ghosts if each.dash == "solid"], 16) | {"opacity": 0.5},
            _lines("ghosts past a limit", [each for each in space.ghosts if each.dash != "solid"], 2)
            | {"opacity": 0.6},
        ]
    data += [
        _lines("thin", [stroke for stroke in overlay.strokes if stroke.width <= 2], 3),
        _lines("bold", [stroke for stroke in overlay.strokes if stroke.width > 2], 8),
        *map(_markers, overlay.dots),
        *([] if overlay.surface is None else [_surface(overlay.surface, palette)]),
    ]
    # Annotations are drawn over the picture, so a name is never hidden inside a link.
    annotations = [
        _point(label.at)
        | {
            "text": markup(label),
            "showarrow": False,
            "font": {"color": label.colour, "size": 14},
            "xanchor": "left",
        }
        | ({"bgcolor": palette.paper, "xshift": 12} if "=" in label.text else {})
        for label in overlay.labels
    ]
    scene = _box_and_camera(space) | {"dragmode": "turntable", "hovermode": False, "annotations": annotations}
    return figure(data, palette, space.lens.size, margin=dict.fromkeys("lrtb", 0), scene=scene)


def _box_and_camera(space: Space) -> Json:
    centre, half = (space.low + space.high) / 2, _ROOM * float((space.high - space.low).max()) / 2
    box = {
        f"{name}axis": {"range": [c - half, c + half], "visible": False}
        for name, c in zip("xyz", centre.tolist(), strict=True)
    }
    eye, look_at = (_point((point - centre) / (2 * half)) for point in (space.lens.eye, space.lens.centre))
    return box | {"aspectmode": "cube", "camera": {"center": look_at, "eye": eye, "up": _point(Z)}}


def _point(p: ArrayLike) -> Json:
    return dict(zip("xyz", np.asarray(p).tolist(), strict=True))


def _xyz(points: ArrayLike) -> Json:
    return dict(zip("xyz", map(numbers, np.transpose(points)), strict=True)) | {"hoverinfo": "skip"}


def _lines(name: str, strokes: Iterable[Stroke], width: float) -> Json:
    """Many strokes as one trace, since each trace costs WebGL more than its points do."""
    parts = [
        (np.vstack([curve, np.full(3, np.nan)]), each.colour) for each in strokes for curve in each.curves
    ]
    points = np.concatenate([np.empty((0, 3)), *(curve for curve, _ in parts)])
    line = {"width": width, "color": [colour for curve, colour in parts for _ in curve]}
    return _xyz(points) | {"type": "scatter3d", "name": name, "mode": "lines", "line": line}


def _markers(dots: Dots) -> Json:
    # Plotly draws these symbols much larger in 3D, and the cross most of all.
    size = dots.size * {"x": 0.25, "square": 0.55}.get(dots.symbol, 0.35)
    marker = {"size": size, "color": dots.colour, "symbol": dots.symbol}
    return _xyz(dots.points) | {"type": "scatter3d", "name": dots.name, "mode": "markers", "marker": marker}


def _surface(knots: Floats, palette: Palette) -> Json:
    """A see-through skin."""
    corners = dict(zip("ijk", skin_triangles(knots).T.tolist(), strict=True))
    look = {
        "color": palette.branch(4),
        "opacity": 0.16,
        "lighting": {"facenormalsepsilon": 0, "vertexnormalsepsilon": 0},
    }
    return _xyz(knots.reshape(-1, 3)) | corners | look | {"type": "mesh3d", "name": "envelope"}


def _solid(solid: Solid, T_world_carrier: Floats) -> Json:
    points = apply(T_world_carrier @ solid.pose, solid.surface.points)
    corners = dict(zip("ijk", solid.surface.faces.T.tolist(), strict=True))
    look = {"color": solid.colour, "opacity": solid.opacity, "flatshading": True}
    return _xyz(points) | corners | look | {"type": "mesh3d", "name": "obstacle"}


def _mesh(parts: Sequence[Part], frames: Floats, paints: Mapping[str, str]) -> Json:
    """Each prism has four rings of corners: the caps get their own, so that their edges stay sharp."""
    parts = [part for part in parts if part.shape != "ball"]
    starts, ends = np.array([apply(frames[list(part.carriers)], part.points) for part in parts]).swapaxes(
        0, 1
    )
    sides = np.array([4 if part.shape == "bar" else 14 for part in parts])
    radii = np.array([part.radius for part in parts]) / np.cos(np.pi / sides)
    colours = np.array([paints[part.paint] for part in parts])
    axes = np.where(norm(ends - starts)[:, None] > 0, unit(ends - starts), Z)
    u = np.array([frames[part.carriers[0], :3, :3] @ part.side for part in parts])
    owner, at_end, angles, triangles = _skin(tuple(sides.tolist()))
    offsets = np.cos(angles) * u[owner] + np.sin(angles) * cross(axes, u)[owner]
    points = np.where(at_end, ends[owner], starts[owner]) + radii[owner, None] * offsets
    lighting = {"ambient": 0.72, "diffuse": 0.55, "specular": 0.15, "roughness": 0.6, "fresnel": 0}
    # Plotly drops normals shorter than these, and a small arm's all are.
    lighting |= {"facenormalsepsilon": 0, "vertexnormalsepsilon": 0}
    corners = {name: packed(each, "u2") for name, each in zip("ijk", triangles.T, strict=True)}
    corners |= {name: packed(each, "f4") for name, each in zip("xyz", points.T, strict=True)}
    return corners | {
        "type": "mesh3d",
        "name": "arm",
        "vertexcolor": colours[owner].tolist(),
        "lighting": lighting,
    }


@lru_cache(maxsize=8)
def _skin(sides: tuple[int, ...]) -> tuple[Ints, Bools, Floats, Ints]:
    """For each corner: its prism, whether it is at the far end, and its angle. Then the triangles."""
    corners = [
        (prism, ring % 2, (i + 0.5) * 2 * np.pi / n)
        for prism, n in enumerate(sides)
        for ring in range(4)
        for i in range(n)
    ]
    owner, at_end, angles = map(np.array, zip(*corners, strict=True))
    triangles = [_triangles(n) + 4 * sum(sides[:prism]) for prism, n in enumerate(sides)]
    return owner, at_end[:, None] > 0, angles[:, None], np.concatenate(triangles)


def _triangles(n: int) -> Ints:
    walls = [t for i in range(n) for j in [(i + 1) % n] for t in ((i, j, n + j), (i, n + j, n + i))]
    caps = [
        t
        for i in range(1, n - 1)
        for t in ((2 * n, 2 * n + i + 1, 2 * n + i), (3 * n, 3 * n + i, 3 * n + i + 1))
    ]
    return np.array(walls + caps)
