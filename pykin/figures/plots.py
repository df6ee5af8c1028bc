"""A `TimePlot` as a Plotly figure."""

import math

import numpy as np

from pykin.figures.traces import Json, axis, caption, figure, numbers, plain, tick_width
from pykin.scene.canvas import Palette
from pykin.scene.time_plots import Series, TimePlot
from pykin.wording import round_step

_MARGIN = 46


def plot_figure(plot: TimePlot, palette: Palette) -> Json:
    times = numbers(plot.times)
    data = [_curve(series, times, plot.ceiling) for series in plot.series]
    data += [_level(series, plot) for series in plot.levels]
    left, right = ({"range": ends} if ends else {} for ends in plot.ranges)
    second = {"tickmode": "auto", "overlaying": "y", "side": "right", "showgrid": False, "zeroline": False}
    start, end = plot.times[[0, -1]].tolist()
    upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    ticks = {"dtick": 90} if plot.suffix == "°" and 270 < end - start <= 400 else {"nticks": 5}
    has_right = any(series.on_right for series in plot.series)
    return figure(
        data,
        palette,
        plot.size,
        margin={"l": _margin(plot, False), "r": _margin(plot, True) if has_right else 14, "t": 24, "b": 22},
        xaxis=axis(
            palette, range=[start, end if end > start else start + 1], ticksuffix=plain(plot.suffix), **ticks
        ),
        yaxis=axis(palette, nticks=6) | left,
        yaxis2=axis(palette, nticks=6) | second | right,
        shapes=[
            upright | {"x0": x, "x1": x, "line": {"color": colour, "width": 1, "dash": "dot"}}
            for x, colour in plot.rules
        ],
        annotations=[
            caption(plot.title, 0, 1, yanchor="bottom", xanchor="left", font={"color": palette.ink})
        ],
    )


def _curve(series: Series, times: list[float | None], ceiling: float) -> Json:
    """A series' trace. Its `meta` is for the page, which shows the values under the pointer."""
    meta: Json = {
        "name": series.name,
        "unit": series.unit if series.unit.startswith("°") else f" {series.unit}",
    }
    if math.isfinite(ceiling):
        # Rounding for JSON may leave a value that was cut off a little under the ceiling.
        meta["ceiling"] = 0.999 * ceiling
    return {
        "type": "scatter",
        "mode": "lines",
        "name": series.name,
        "x": times,
        "y": numbers(series.values.clip(-ceiling, ceiling)),
        "yaxis": "y2" if series.on_right else "y",
        "line": _line(series),
        "meta": meta,
    }


def _level(series: Series, plot: TimePlot) -> Json:
    """A line right across. It has no `meta`, so the page does not list it among the values."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": f"{series.name} rating",
        "x": numbers(plot.times[[0, -1]]),
        "y": numbers(series.values.repeat(2)),
        "yaxis": "y2" if series.on_right else "y",
        "line": _line(series) | {"width": 1.5, "dash": "dot"},
    }


def _margin(plot: TimePlot, on_right: bool) -> int:
    """The room that the numbers of one of the upright axes need, in pixels."""
    curves = [each.values for each in (*plot.series, *plot.levels) if each.on_right == on_right]
    values = np.ravel(plot.ranges[on_right] or np.concatenate([[], *curves]))
    finite = values[np.isfinite(values)]
    if not finite.size:
        return _MARGIN
    low, high = float(finite.min()), float(finite.max())
    # Plotly widens the axis of a constant by 1 each way, and has at most six ticks.
    return max(_MARGIN, tick_width(low, high, round_step((high - low) / 3 or 0.5)) + 3)


def _line(series: Series) -> Json:
    return {
        "color": series.colour,
        "width": 2,
        "simplify": False,
        "dash": "dash" if series.on_right else "solid",
    }
