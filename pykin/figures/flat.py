"""A `Drawing` as a Plotly figure."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from pykin.figures.traces import Json, axis, caption, figure, markup, numbers, plain, tick_width
from pykin.scene.canvas import Palette
from pykin.scene.shapes import Axis, Dots, Drawing, Names, Shading, Shape, Stroke


def flat_figure(drawing: Drawing, palette: Palette) -> Json:
    def scale(of: Axis) -> Json:
        return axis(palette, range=[of.low, of.high]) | ({"dtick": of.step} if of.step else {})

    across, up = (
        f"{each.name} ({each.unit})" if each.unit else each.name for each in (drawing.across, drawing.up)
    )
    on_paper = {"bgcolor": palette.paper} if drawing.image else {}
    return figure(
        [_trace(shape, palette) for shape in drawing.shapes],
        palette,
        drawing.size,
        shapes=list(map(_backdrop, drawing.shading)),
        margin=dict(zip("lrtb", drawing.margins, strict=True)),
        xaxis=scale(drawing.across),
        yaxis=scale(drawing.up) | _inside_if_wide(drawing.up, drawing.margins[0]),
        annotations=[caption(across, 1, 0, **on_paper), caption(up, 0, 1, **on_paper)],
        meta={"target": drawing.target, "grips": drawing.grips} | ({"firm": True} if drawing.firm else {}),
        **({"images": [_behind(*drawing.image)]} if drawing.image else {}),
    )


def _behind(source: str, opacity: float) -> Json:
    place = {"x": 0, "y": 1, "sizex": 1, "sizey": 1, "sizing": "stretch", "layer": "below"}
    return {"source": source, "opacity": opacity} | place


def _inside_if_wide(up: Axis, margin: float) -> Json:
    """Numbers that are wider than the margin would lose their minus signs, so they stand inside the plot."""
    is_wide = up.step and tick_width(up.low, up.high, up.step) >= margin
    return {"ticklabelposition": "inside"} if is_wide else {}


def _trace(shape: Shape, palette: Palette) -> Json:
    halo = ", ".join([f"0 0 3px {palette.paper}"] * 3)
    match shape:
        case Stroke():
            return _lines(shape)
        case Dots():
            return _markers(shape, palette)
        case Names(name, points, words, colour):
            font: Json = {"color": colour, "size": 14, "shadow": halo}
            return _xy([points]) | {
                "name": name,
                "mode": "text",
                "text": list(map(plain, words)),
                "textfont": font,
            }
        case labels:
            font = {
                "color": [each.colour for each in labels],
                "size": [15 if each.is_symbol else 12 for each in labels],
                "shadow": halo,
            }
            text = {"text": list(map(markup, labels)), "textfont": font, "textposition": "top right"}
            return _xy([np.array([each.at for each in labels])]) | {"name": "labels", "mode": "text"} | text


def _xy(curves: Iterable[ArrayLike]) -> Json:
    gap = np.array([complex(np.nan, np.nan)])
    points = np.concatenate([gap, *(part for curve in curves for part in (np.ravel(curve), gap))])[1:-1]
    return {"type": "scatter", "x": numbers(points.real), "y": numbers(points.imag)}


def _lines(stroke: Stroke) -> Json:
    dash = stroke.dash if isinstance(stroke.dash, str) else "{:g}px,{:g}px".format(*stroke.dash)
    line = {"color": stroke.colour, "width": stroke.width, "dash": dash, "simplify": False}
    trace = _xy(stroke.curves) | {"name": stroke.name, "mode": "lines", "line": line}
    if stroke.fill:
        trace |= {"fill": "toself", "fillcolor": stroke.fill}
    if stroke.opacity < 1:
        trace["opacity"] = stroke.opacity
    return trace | {"cliponaxis": False} if stroke.overhangs else trace


def _markers(dots: Dots, palette: Palette) -> Json:
    edge = {"color": dots.edge or palette.paper, "width": dots.edge_width}
    marker: Json = {"size": dots.size, "color": dots.colour, "line": edge}
    if dots.symbol != "circle":
        marker["symbol"] = dots.symbol
    if dots.symbol == "arrow":
        marker["angle"] = dots.bearing
    if dots.opacity < 1:
        marker["opacity"] = dots.opacity
    return _xy([dots.points]) | {"name": dots.name, "mode": "markers", "marker": marker}


@lru_cache(maxsize=32)
def _backdrop(shading: Shading) -> Json:
    """Remembered, because an arm's reach is long to write out and the same in every frame of a drag."""
    path = "".join(
        "M" + "L".join(f"{z.real:.5g},{z.imag:.5g}" for z in curve.tolist()) for curve in shading.curves
    )
    style = {
        "line": {"color": shading.edge, "width": shading.width},
        "fillcolor": shading.fill,
        "fillrule": "nonzero",
    }
    return {"type": "path", "path": path.replace("e+", "e") or "M0,0", "layer": "below"} | style
