"""Pieces of Plotly figures, as plain dicts."""

import base64
import html
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pykin.app.screen import Palette
from pykin.app.widgets import Json
from pykin.arrays import Complexes

FONT = "system-ui, sans-serif"
CLEAR = "rgba(0,0,0,0)"


def plain(text: str) -> str:
    """Text that Plotly will not read as markup."""
    return html.escape(text, quote=False)


def numbers(values: ArrayLike) -> list[float | None]:
    """Values for JSON, to six digits of the largest, with None for the NaN that breaks a line."""
    array = np.asarray(values, float)
    largest = np.abs(array[np.isfinite(array)]).max(initial=0)
    rounded = array.round(6 - int(np.log10(largest))) if largest > 1e-200 else array
    return [None if x != x else x for x in rounded.tolist()]


def packed(values: ArrayLike, dtype: str) -> Json:
    """Many values as a typed array, "f4" or "u2", which takes a fraction of the time of writing them out."""
    return {"dtype": dtype, "bdata": base64.b64encode(np.asarray(values, f"<{dtype}").tobytes()).decode()}


def _xy(curves: Iterable[ArrayLike]) -> Json:
    gap = np.array([complex(np.nan, np.nan)])
    points = np.concatenate([gap, *(part for curve in curves for part in (np.ravel(curve), gap))])[1:-1]
    return {"type": "scatter", "x": numbers(points.real), "y": numbers(points.imag)}


def lines(
    name: str, curves: Iterable[ArrayLike], colour: str, width: float, dash: str = "solid", **more: Any
) -> Json:
    """Curves through points that are complex numbers."""
    line = {"color": colour, "width": width, "dash": dash, "simplify": False}
    return _xy(curves) | {"name": name, "mode": "lines", "line": line} | more


def shapes(name: str, polygons: Iterable[ArrayLike], fill: str, edge: str, width: float, **more: Any) -> Json:
    return lines(name, polygons, edge, width, fill="toself", fillcolor=fill, **more)


def markers(
    name: str, points: ArrayLike, size: float, fill: str, edge: str, width: float = 2, **more: Any
) -> Json:
    marker = {"size": size, "color": fill, "line": {"color": edge, "width": width}} | more
    return _xy([points]) | {"name": name, "mode": "markers", "marker": marker}


def texts(name: str, points: ArrayLike, words: Iterable[str], colour: str, size: float = 14) -> Json:
    font = {"color": colour, "size": size}
    return _xy([points]) | {"name": name, "mode": "text", "text": list(map(plain, words)), "textfont": font}


def backdrop(curves: Iterable[Complexes], edge: str, width: float, fill: str = CLEAR) -> Json:
    """A shape that lies under the grid. Overlapping anticlockwise curves fill their union."""
    path = "".join("M" + "L".join(f"{z.real:.5g},{z.imag:.5g}" for z in curve.tolist()) for curve in curves)
    style = {"line": {"color": edge, "width": width}, "fillcolor": fill, "fillrule": "nonzero"}
    return {"type": "path", "path": path.replace("e+", "e") or "M0,0", "layer": "below"} | style


def axis(palette: Palette, **more: Any) -> Json:
    grid = {"gridcolor": palette.grid, "zerolinecolor": palette.outline, "zerolinewidth": 1}
    return grid | {"fixedrange": True, "automargin": False, "exponentformat": "e"} | more


def caption(text: str, x: float, y: float, **more: Any) -> Json:
    """Text on the plotting area, whose corners run from (0, 0) at lower left to (1, 1)."""
    return {"text": plain(text), "x": x, "y": y, "xref": "paper", "yref": "paper", "showarrow": False} | more


def figure(data: list[Json], palette: Palette, size: tuple[float, float], **layout: Any) -> Json:
    common = {
        "width": size[0],
        "height": size[1],
        "font": {"family": FONT, "size": 12, "color": palette.faint},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "showlegend": False,
    }
    return {"data": data, "layout": common | layout}
