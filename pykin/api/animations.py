"""A robot in motion, as a Plotly figure with a button that plays it and a slider for the time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pykin.api.figures import CANVAS, alone, as_plotly, picture_json
from pykin.arrays import Complexes, Floats
from pykin.figures.traces import Json
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import Stroke
from pykin.scene.views import picture_of, points_of
from pykin.setups.configuration import Configuration
from pykin.setups.setup import Setup

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# A notebook stores every frame, so a long move gets fewer to the second.
_PER_SECOND, _FEWEST, _MOST = 20, 21, 101
# In pixels, under the picture.
_CONTROLS = 85


def frame_times(times: Floats, most: int = _MOST) -> Floats:
    """Evenly spaced times to draw a move at, from the first of its `times` to the last."""
    count = np.clip(round(_PER_SECOND * (times[-1] - times[0])) + 1, _FEWEST, _MOST)
    return np.linspace(times[0], times[-1], min(count, most))


def animation(
    setup: Setup, times: Floats, poses: Sequence[Configuration], travel: Complexes | None = None
) -> "Figure":
    """The robot in each pose at its time, with the tool's path. `travel` is a closed chain's states."""
    path = np.array([(*setup.moved_to(at).at_tool("position").position, 0.0)[:3] for at in poses])
    overlay = Overlay(strokes=[Stroke("tool path", [path], CANVAS.palette.highlight, 1.5)])
    canvas, view = (
        replace(CANVAS, fit=points_of(setup, poses, target=False)),
        "scene" if setup.robot.flat else "solid",
    )
    scenes = (replace(alone(setup.moved_to(at), overlay), travel=travel) for at in poses)
    pictures = [picture_json(picture_of(scene, canvas, view)) for scene in scenes]
    data, frames = _as_frames(pictures)
    layout = pictures[0]["layout"]
    layout |= _controls(times, redraw=not setup.robot.flat)
    layout |= {
        "height": layout["height"] + _CONTROLS,
        "margin": layout["margin"] | {"b": layout["margin"]["b"] + _CONTROLS},
    }
    return as_plotly({"data": data, "layout": layout, "frames": frames})


def _as_frames(pictures: list[Json]) -> tuple[list[Json], list[Json]]:
    """The first picture's traces, and a frame for each picture with only what moves.

    Plotly matches traces by their places in the list, so one that a picture lacks is hidden in its frame.
    """
    by_name = [_by_name(picture["data"]) for picture in pictures]
    every = {name: trace for traces in by_name for name, trace in traces.items()}
    rows = [
        [traces.get(name, other) | {"visible": name in traces} for name, other in every.items()]
        for traces in by_name
    ]
    changing = {
        index: keys
        for index, first in enumerate(rows[0])
        if (keys := {key for row in rows for key, value in row[index].items() if value != first.get(key)})
    }
    frames = [
        {
            "name": str(number),
            "traces": list(changing),
            "data": [
                {key: row[index].get(key) for key in ("type", *sorted(keys))}
                for index, keys in changing.items()
            ],
        }
        for number, row in enumerate(rows)
    ]
    return rows[0], frames


def _by_name(traces: list[Json]) -> dict[tuple[str, int], Json]:
    """Each trace by its name, and by how many before it have that name."""
    names = [trace["name"] for trace in traces]
    return {(name, names[:i].count(name)): traces[i] for i, name in enumerate(names)}


def _controls(times: Floats, *, redraw: bool) -> Json:
    """Plotly has to `redraw` a 3D view for each frame."""

    def showing(frames: list[str | None] | None, milliseconds: float = 0) -> Json:
        how = {"frame": {"duration": milliseconds, "redraw": redraw}, "transition": {"duration": 0}}
        return {"method": "animate", "args": [frames, how | {"mode": "immediate", "fromcurrent": True}]}

    below = {"y": 0, "yanchor": "top", "pad": {"t": 34}}
    buttons = [
        showing(None, 1000 * float(times[1] - times[0])) | {"label": "Play"},
        showing([None]) | {"label": "Pause"},
    ]
    steps = [showing([str(number)]) | {"label": f"{time:.2f} s"} for number, time in enumerate(times)]
    menu = {"type": "buttons", "direction": "left", "showactive": False, "x": 0, "xanchor": "left"}
    slider = {"x": 0.24, "len": 0.74, "currentvalue": {"visible": False}, "minorticklen": 0, "ticklen": 4}
    return {
        "updatemenus": [menu | below | {"buttons": buttons}],
        "sliders": [slider | below | {"steps": steps}],
    }
