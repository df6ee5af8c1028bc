"""The 3D view: a solid arm on a floor grid, among the ghosts of the other branches."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from pykin.app import figures
from pykin.app.arms.sketch import Sketch
from pykin.app.overlay import Dots, Label, Stroke
from pykin.app.screen import Palette, Screen
from pykin.app.viewport import round_step
from pykin.app.widgets import Json
from pykin.arrays import Floats, Ints
from pykin.formats.setup import Camera, Setup
from pykin.geometry.vectors import X, Y, Z, across, cross, norm, perpendicular, unit
from pykin.serial.forward import joint_axes

# Plotly clips at the edges of its box, so the box is this many times larger than what the arm sweeps.
_ROOM = 2.0
_EYE = np.array([0.25, -0.49, 0.23])
_ROUND, _SQUARE = 14, 4

# From, to, radius, sides and colour.
Prism = tuple[Floats, Floats, float, int, str]


def figure(setup: Setup, screen: Screen, drawn: Sketch) -> Json:
    palette, centre = screen.palette, (drawn.low + drawn.high) / 2
    floor = float(drawn.arm[0, 2])
    foot = np.array([*drawn.target[:2], floor])
    grid, axes, names = _floor(drawn, floor, palette)
    allowed, barred = (
        [ghost for ghost in drawn.ghosts if (ghost.dash == "solid") == kind] for kind in (True, False)
    )
    plumb = Stroke("plumb line", [np.array([drawn.target, foot])], drawn.target_colour, 1, "dot")
    strokes, surface = drawn.strokes + drawn.overlay.strokes, drawn.overlay.surface
    marker = {"size": 5, "color": drawn.target_colour}
    data = [
        _lines("floor", [grid], 1),
        _lines("axes", [axes, plumb], 2),
        _mesh(_prisms(setup, drawn, palette)),
        _lines("ghosts", allowed, 16, opacity=0.5),
        _lines("ghosts past a limit", barred, 5, opacity=0.6),
        _lines("thin", [stroke for stroke in strokes if stroke.width <= 2], 2),
        _lines("bold", [stroke for stroke in strokes if stroke.width > 2], 8),
        _xyz(drawn.target[None])
        | {"type": "scatter3d", "name": "target", "mode": "markers", "marker": marker},
        *map(_dots, drawn.overlay.dots),
        *([] if surface is None else [_surface(surface, palette)]),
    ]
    # Annotations are drawn over the picture, so a name is never hidden inside a link.
    annotations = [
        dict(zip("xyz", label.at.tolist(), strict=True))
        | {"text": figures.plain(label.text), "showarrow": False, "font": {"color": label.colour, "size": 14}}
        | ({"bgcolor": palette.paper, "xanchor": "left", "xshift": 12} if "=" in label.text else {})
        | ({"xanchor": "left"} if label in drawn.overlay.labels else {})
        for label in [*names, *drawn.labels, *drawn.overlay.labels]
    ]
    half = _ROOM * drawn.reach
    box = {
        f"{n}axis": {"range": [c - half, c + half], "visible": False}
        for n, c in zip("xyz", centre.tolist(), strict=True)
    }
    # Look at the arm's usual working height rather than at the middle of all that it could sweep.
    look_at = Z * (floor + 0.33 * (drawn.high[2] - floor) - centre[2]) / (2 * half)
    width, height = screen.size("solid")
    eye = look_at + _EYE * max(1, 1.15 * height / width)
    if setup.camera:
        eye, look_at = (np.array(point) / (2 * _ROOM) for point in (setup.camera.eye, setup.camera.centre))
    camera = {"center": _point(look_at), "eye": _point(eye), "up": _point(Z)}
    scene = box | {"aspectmode": "cube", "camera": camera, "dragmode": "turntable", "hovermode": False}
    margin = dict.fromkeys("lrtb", 0)
    return figures.figure(
        data, palette, (width, height), margin=margin, scene=scene | {"annotations": annotations}
    )


def turned(setup: Setup, camera: Json | None) -> Setup:
    """The setup with the camera that Plotly reports, to a hundredth of a reach. None puts it back."""
    if not camera:
        return replace(setup, camera=None)
    eye, centre = (
        tuple(round(2 * _ROOM * camera[key][axis], 2) + 0.0 for axis in "xyz") for key in ("eye", "center")
    )
    return setup if eye == centre else replace(setup, camera=Camera(eye, centre))


def _point(p: Floats) -> Json:
    return dict(zip("xyz", p.tolist(), strict=True))


def _xyz(points: Floats) -> Json:
    return dict(zip("xyz", map(figures.numbers, points.T), strict=True)) | {"hoverinfo": "skip"}


def _lines(name: str, strokes: Iterable[Stroke], width: float, **more: Any) -> Json:
    """Many strokes as one trace, since each trace costs WebGL more than its points do."""
    parts = [
        (np.vstack([curve, np.full(3, np.nan)]), stroke.colour)
        for stroke in strokes
        for curve in stroke.curves
    ]
    points = np.concatenate([np.empty((0, 3)), *(curve for curve, _ in parts)])
    line = {"width": width, "color": [colour for curve, colour in parts for _ in curve]}
    return _xyz(points) | {"type": "scatter3d", "name": name, "mode": "lines", "line": line} | more


def _dots(dots: Dots) -> Json:
    # Plotly draws these symbols much larger in 3D, and the cross most of all.
    marker = {
        "size": dots.size * (0.25 if dots.symbol == "x" else 0.55 if dots.symbol == "square" else 0.35),
        "color": dots.colour,
        "symbol": dots.symbol,
    }
    return _xyz(dots.points) | {"type": "scatter3d", "name": dots.name, "mode": "markers", "marker": marker}


def _surface(knots: Floats, palette: Palette) -> Json:
    """A see-through skin over a grid of points whose rows are closed rings."""
    index = np.arange(knots[..., 0].size).reshape(knots.shape[:2])
    a, b, c, d = (part.ravel() for rows in (index[:-1], index[1:]) for part in (rows, np.roll(rows, -1, 1)))
    corners = {
        key: np.concatenate(parts).tolist()
        for key, parts in zip("ijk", ((a, b), (c, c), (b, d)), strict=True)
    }
    look = {
        "color": palette.branch(4),
        "opacity": 0.16,
        "lighting": {"facenormalsepsilon": 0, "vertexnormalsepsilon": 0},
    }
    return _xyz(knots.reshape(-1, 3)) | corners | look | {"type": "mesh3d", "name": "envelope"}


def _floor(drawn: Sketch, height: float, palette: Palette) -> tuple[Stroke, Stroke, list[Label]]:
    """The grid, and the x and y axes on it with their names."""
    step, centre = round_step(drawn.reach / 2.5), (drawn.low + drawn.high) / 2
    half = np.maximum((drawn.high - drawn.low) / 2, 0.6 * drawn.reach)
    xs, ys = (
        step * np.arange(np.floor((c - h) / step + 0.4), np.ceil((c + h) / step + 0.6))
        for c, h in zip(centre[:2], half, strict=False)
    )
    lines = [np.array([[x, ys[0], height], [x, ys[-1], height]]) for x in xs]
    lines += [np.array([[xs[0], y, height], [xs[-1], y, height]]) for y in ys]
    base = drawn.arm[0]
    tips = [base + 0.8 * drawn.reach * axis for axis in (X, Y)]
    names = [
        Label(name, tip + 0.07 * (tip - base), palette.faint) for name, tip in zip("xy", tips, strict=True)
    ]
    axes = Stroke("axes", [np.array([base, tip]) for tip in tips], palette.faint, 2)
    return Stroke("floor", lines, palette.outline, 1), axes, names


def _prisms(setup: Setup, drawn: Sketch, palette: Palette) -> list[Prism]:
    """Round links that taper towards the tool, drums for turns, blocks for slides, and a gripper."""
    r, base = 0.036 * drawn.reach, drawn.arm[0]
    spans = norm(np.diff(drawn.arm, axis=0))
    # The line stops short of the tool's origin, which lies between the fingers.
    corners = drawn.arm[np.append(True, spans > 1e-6 * drawn.reach)]
    approach = unit(corners[-1] - corners[-2]) if len(corners) > 1 else drawn.frames[-1, :3, 2]
    tip, palm = corners[-1].copy(), corners[-1] - 1.5 * r * approach
    corners[-1] = palm
    prisms: list[Prism] = [(base - 0.5 * r * Z, base, 2.8 * r, _ROUND, palette.metal)]
    for start, end, taper in zip(corners, corners[1:], np.linspace(1, 0.62, len(corners)), strict=False):
        prisms.append((start - 0.3 * r * unit(end - start), end, r * taper, _ROUND, drawn.colour))
    axes, origins = joint_axes(setup.chain, drawn.frames)
    for axis, origin, turns, taper in zip(
        axes, origins, setup.chain.revolute, np.linspace(1, 0.62, len(axes)), strict=True
    ):
        half = 1.6 * r * taper * axis
        prisms.append(
            (
                origin - half,
                origin + half,
                r * taper * (1.4 if turns else 2),
                _ROUND if turns else _SQUARE,
                palette.metal,
            )
        )
    sideways = min(drawn.frames[-1, :3, [1, 0]], key=lambda axis: round(abs(axis @ approach), 1))
    side = 1.1 * r * unit(across(sideways, approach))
    prisms.append((palm - 1.2 * side, palm + 1.2 * side, 0.45 * r, _SQUARE, palette.metal))
    return prisms + [
        (palm + s, tip + s + 0.6 * r * approach, 0.3 * r, _SQUARE, palette.metal) for s in (side, -side)
    ]


def _mesh(prisms: list[Prism]) -> Json:
    """Each prism has four rings of corners: the caps get their own, so that their edges stay sharp."""
    points, triangles = [], []
    colours: list[str] = []
    for start, end, radius, sides, colour in prisms:
        axis = unit(end - start) if norm(end - start) else Z
        u = perpendicular(axis)
        angles = (np.arange(sides) + 0.5) * 2 * np.pi / sides
        ring = radius * (np.outer(np.cos(angles), u) + np.outer(np.sin(angles), cross(axis, u)))
        triangles.append(_triangles(sides) + len(colours))
        points += [start + ring, end + ring] * 2
        colours += [colour] * 4 * sides
    lighting = {"ambient": 0.72, "diffuse": 0.55, "specular": 0.15, "roughness": 0.6, "fresnel": 0}
    # Plotly drops normals shorter than these, and a small arm's all are.
    lighting |= {"facenormalsepsilon": 0, "vertexnormalsepsilon": 0}
    corners = dict(zip("ijk", np.concatenate(triangles).T.tolist(), strict=True))
    return (
        _xyz(np.concatenate(points))
        | corners
        | {"type": "mesh3d", "name": "arm", "vertexcolor": colours, "lighting": lighting}
    )


@cache
def _triangles(n: int) -> Ints:
    walls = [t for i in range(n) for j in [(i + 1) % n] for t in ((i, j, n + j), (i, n + j, n + i))]
    caps = [
        t
        for i in range(1, n - 1)
        for t in ((2 * n, 2 * n + i + 1, 2 * n + i), (3 * n, 3 * n + i, 3 * n + i + 1))
    ]
    return np.array(walls + caps)
