"""A `TimePlot` as a Plotly figure."""

from pykin.figures.traces import Json, axis, caption, figure, numbers, plain
from pykin.scene.canvas import Palette
from pykin.scene.time_plots import Series, TimePlot

_MARGIN = 46


def plot_figure(plot: TimePlot, palette: Palette) -> Json:
    times = numbers(plot.times)
    data = [
        {"type": "scatter", "mode": "lines", "name": series.name, "x": times, "y": numbers(series.values)}
        | {"yaxis": "y2" if series.on_right else "y", "line": _line(series)}
        for series in plot.series
    ]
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
        margin={"l": _MARGIN, "r": _MARGIN if has_right else 14, "t": 24, "b": 22},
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


def _line(series: Series) -> Json:
    return {
        "color": series.colour,
        "width": 2,
        "simplify": False,
        "dash": "dash" if series.on_right else "solid",
    }
