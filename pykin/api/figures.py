"""Pictures as plotly.py figures, for scripts and notebooks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pykin.api.solid_figures import solid_figure
from pykin.figures.pictures import figure_of
from pykin.figures.traces import Json, plain
from pykin.loops.cycles import Cycle
from pykin.motion.marks import Mark
from pykin.motion.polynomials import drawing_times
from pykin.motion.retimed import ArmMove
from pykin.scene.canvas import Canvas
from pykin.scene.contents import Scene, Solution
from pykin.scene.overlay import Overlay, in_space
from pykin.scene.space import Space
from pykin.scene.time_plots import Signal, TimePlot, time_plots
from pykin.scene.views import Picture, artist, picture_of, points_of
from pykin.setups.setup import DrawnSetup, LinkageSetup, Setup, is_checked
from pykin.text.quantities import Quantity

if TYPE_CHECKING:
    from plotly.graph_objects import Figure
CANVAS = Canvas({"scene": (640, 480), "side": (640, 480), "solid": (720, 520)})


def picture_json(picture: Picture) -> Json:
    """A picture as Plotly takes it, with no legend and nothing to point at."""
    drawn = (
        solid_figure(picture, CANVAS.palette)
        if isinstance(picture, Space)
        else figure_of(picture, CANVAS.palette)
    )
    return drawn | {"data": [trace | {"showlegend": False, "hoverinfo": "skip"} for trace in drawn["data"]]}


def picture_figure(picture: Picture, key: Mapping[str, str] | None = None, heading: str = "") -> "Figure":
    """A picture as a figure, with a legend of the colours in `key`. The `heading` goes over that."""
    solid, drawn = isinstance(picture, Space), picture_json(picture)
    nowhere: Json = {"type": "scatter3d", "z": [None]} if solid else {"type": "scatter"}
    nowhere |= {"x": [None], "y": [None], "mode": "lines", "showlegend": True}
    if key:
        drawn["data"] += [
            nowhere | {"name": plain(name), "line": {"color": colour, "width": 6}}
            for name, colour in key.items()
        ]
        place = {"x": 0, "y": 0, "yanchor": "bottom", "bgcolor": "#ffffffcc"}
        legend = {"itemclick": False, "itemdoubleclick": False, "title": {"text": plain(heading)}}
        drawn["layout"] |= {"showlegend": True, "legend": legend | place}
    elif heading:
        drawn["layout"]["title"] = {"text": plain(heading), "font": {"size": 13}, "y": 0.97}
    return as_plotly(drawn)


def as_plotly(drawn: Json) -> "Figure":
    try:
        from plotly.graph_objects import Figure  # door
    except ModuleNotFoundError:
        raise ModuleNotFoundError(
            "Figures need plotly. Install it, or pykin-web with its `plot` extra."
        ) from None
    drawn["layout"] |= {"template": "none", "paper_bgcolor": CANVAS.palette.paper}
    return Figure(drawn)


def solutions_figure(
    setup: Setup, solutions: Sequence[Solution], heading: str, *, target: bool = True
) -> "Figure":
    """The first solution solid and the others as ghosts. Without any, the robot is grey."""
    first = next(iter(solutions), None)
    shown = setup.moved_to(first.at) if first else setup
    fault = "breaks a limit or collides" if is_checked(setup) else "breaks a limit"
    key = {
        each.label if each.is_usable else f"{each.label} ({fault})": CANVAS.palette.branch(each.colour)
        for each in solutions
    }
    scene: Scene = Scene(shown, shown.configuration, first, solutions[1:], not first, Overlay(target=target))
    return picture_figure(_main_view(scene), key, heading)


def robot_figure(setup: Setup) -> "Figure":
    return picture_figure(_main_view(alone(setup, Overlay())))


def cycle_figure(setup: LinkageSetup, cycle: Cycle, traced: tuple[str, ...]) -> "Figure":
    if isinstance(setup, DrawnSetup):
        traced = traced or setup.view.linkage.traces(setup.mechanism)
    view = replace(setup.view.linkage, traced=traced or (cycle.chain.names[cycle.chain.output],))
    scene = replace(alone(setup.with_view(linkage=view), Overlay()), travel=cycle.outline)
    fit = in_space(cycle.chain.points(cycle.outline).ravel())
    return picture_figure(artist(setup.robot).picture(scene, replace(CANVAS, fit=fit), "scene"))


def map_figure(setup: Setup, view: str, overlay: Overlay, key: Mapping[str, str]) -> "Figure":
    return picture_figure(picture_of(alone(setup, overlay), CANVAS, view), key)


def alone(setup: Setup, overlay: Overlay) -> Scene:
    """The scene of the robot by itself, with no target."""
    posed = setup.with_task(target=setup.at_tool("position"))
    return Scene(
        posed,
        setup.configuration,
        Solution("", setup.configuration, 0),
        overlay=replace(overlay, target=False),
    )


def _main_view(scene: Scene) -> Picture:
    """The scene's first view, fitted to the robot and its ghosts."""
    fit = points_of(scene.setup, [scene.at, *(ghost.at for ghost in scene.ghosts)], scene.overlay.target)
    return picture_of(scene, replace(CANVAS, fit=fit), "scene" if scene.setup.robot.flat else "solid")


def plot_figure(plot: TimePlot) -> "Figure":
    """One plot, with a legend of its curves."""
    drawn = figure_of(replace(plot, size=(640, 320)), CANVAS.palette)
    data = [trace | {"showlegend": "meta" in trace} for trace in drawn["data"]]
    return as_plotly({"data": data, "layout": drawn["layout"] | {"showlegend": True}})


def move_figure(move: ArmMove, kinds: Mapping[str, Quantity], marks: Sequence[Mark]) -> "Figure":
    """The three plots one under another, on one time axis. `kinds` has each joint's, by its name."""
    times = drawing_times(move.times, 10 + len(move.times))
    values = np.reshape(move.sample(times), (3, len(times), -1))
    signals = [
        Signal(name, kind, CANVAS.palette.joint(i), values[..., i])
        for i, (name, kind) in enumerate(kinds.items())
    ]
    plots = [
        figure_of(plot, CANVAS.palette)
        for plot in time_plots(CANVAS, times, signals, move.times, marks).values()
    ]
    data, layout = [], plots[0]["layout"] | {"height": 620, "showlegend": True, "annotations": []}
    for row, plot in enumerate(plots):
        # Plotly numbers its axes from the second on.
        left, right, top = str(2 * row + 1) if row else "", str(2 * row + 2), 1 - 0.36 * row
        layout[f"yaxis{left}"] = plot["layout"]["yaxis"] | {
            "domain": [round(top - 0.28, 2), top],
            "anchor": "x",
        }
        layout[f"yaxis{right}"] = plot["layout"]["yaxis2"] | {"overlaying": f"y{left}", "anchor": "x"}
        layout["annotations"].append(plot["layout"]["annotations"][0] | {"y": top})
        data += [
            trace
            | {
                "yaxis": f"y{left if trace['yaxis'] == 'y' else right}",
                "legendgroup": trace["name"],
                "showlegend": not row,
            }
            for trace in plot["data"]
        ]
    layout |= {"xaxis": layout["xaxis"] | {"anchor": "y5"}, "legend": {"orientation": "h", "y": -0.06}}
    return as_plotly({"data": data, "layout": layout})
